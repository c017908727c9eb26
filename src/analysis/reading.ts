import path from 'node:path';
import type { Node, SourceFile } from 'typescript/ast';
import type { Checker, Program, Symbol, Type } from 'typescript/sync';
import { GLOBAL_MODULE, type ExportSite, type TypeKey } from '../model/code.js';
import { isStandardLibrary } from '../support/file-kinds.js';
import { memo } from '../support/memo.js';
import { relativePath } from '../support/relative-specifier.js';
import { inBatches, together } from './batches.js';
import { packageKeyOf } from './package-keys.js';
import type { Project } from './project.js';
import { isClassNode, nameOfNode, textOfName } from './syntax.js';
import type { TypeProgram } from './type-program.js';
import { ast, ts } from './typescript.js';

const { SymbolFlags } = ts;
const HOLDS_MEMBERS = SymbolFlags.Namespace | SymbolFlags.Class;

/** One program, and the names of its declarations. */
export class Reading {
  readonly checker: Checker;
  readonly files: ReadonlySet<string>;
  /** Set once a type that was asked about turns out to be unresolved. */
  hasLostType = false;
  /** The compiler names a file in lower case where the disk ignores case. */
  readonly #byLowerCase: Map<string, string>;
  readonly symbolsAt = new Map<ExportSite, Symbol | undefined>();
  readonly #trees = new Map<string, SourceFile | undefined>();
  readonly #types = new Map<Symbol, Type>();
  readonly #targets = new Map<Symbol, Symbol | undefined>();
  readonly #symbols = new Map<Node, Symbol | undefined>();
  readonly #decoratorNames = new Map<Node, Map<string | undefined, Node>>();
  readonly #keys = new Map<Symbol, TypeKey>();
  readonly #arguments = new Map<Type, readonly Type[]>();

  constructor(
    readonly program: Program,
    readonly project: Project,
    /** Without it, the checker forgets that a type was declared to allow `null` or `undefined`. */
    readonly hasStrictNulls: boolean,
    readonly owner: TypeProgram,
  ) {
    this.checker = program.getProject().checker;
    this.files = new Set(program.getSourceFileNames().map((file) => path.normalize(file)));
    this.#byLowerCase = new Map(Array.from(this.files, (file) => [file.toLowerCase(), file]));
  }

  treeOf(file: string): SourceFile | undefined {
    return memo(this.#trees, file, () => this.program.getSourceFile(file));
  }

  typeOf(symbol: Symbol): Type {
    return memo(this.#types, symbol, () => this.checker.getTypeOfSymbol(symbol));
  }

  typesOf(symbols: readonly Symbol[]): Type[] {
    return inBatches(symbols, (symbol) => this.typeOf(symbol));
  }

  /** The type arguments of a class or interface, in the order of its parameters. */
  argumentsOf(type: Type): readonly Type[] {
    if (!type.isTypeReference()) return [];
    return memo(this.#arguments, type, () => {
      const target = type.getTarget();
      // A class with no type parameters is its own target, and has nothing more to ask for.
      const [parameters, args] = together(
        () => target.getTypeParameters(),
        () => (target === type ? undefined : this.checker.getTypeArguments(type)),
      );
      return parameters.length === 0 ? [] : (args ?? this.checker.getTypeArguments(type)).slice(0, parameters.length);
    });
  }

  /** Past imports and re-exports. `undefined` if one leads nowhere. */
  targetOf(symbol: Symbol | undefined): Symbol | undefined {
    if (!symbol || !(symbol.flags & SymbolFlags.Alias)) return symbol;
    return memo(this.#targets, symbol, () => {
      const target = this.checker.getAliasedSymbol(symbol);
      return target.declarations.length === 0 && this.checker.isUnknownSymbol(target) ? undefined : target;
    });
  }

  symbolAt(node: Node): Symbol | undefined {
    return memo(this.#symbols, node, () => this.targetOf(this.checker.getSymbolAtLocation(this.#firstAlike(node))));
  }

  /** A class may name one decorator for each of its parameters, and the name means the same each time. */
  #firstAlike(node: Node): Node {
    const decorated = ast.isIdentifier(node) ? classDecoratedBy(node) : undefined;
    if (!decorated) return node;
    const names = memo(this.#decoratorNames, decorated, () => new Map());
    return memo(names, textOfName(node), () => node);
  }

  fileOf(symbol: Symbol): string | undefined {
    const declared = symbol.declarations[0]?.path;
    if (declared === undefined) return undefined;
    const named = path.normalize(declared);
    return this.files.has(named) ? named : (this.#byLowerCase.get(named.toLowerCase()) ?? named);
  }

  isStandard(symbol: Symbol | undefined): boolean {
    return symbol?.declarations.some((declaration) => isStandardLibrary(declaration.path)) === true;
  }

  keyOf(symbol: Symbol): TypeKey {
    return memo(this.#keys, symbol, () => {
      const place = this.placeOf(symbol);
      return place.includes('/node_modules/') ? packageKeyOf(this, symbol, place) : place;
    });
  }

  /** The declaring file from the project's root, then the declared name. Unlike a key, it tells two builds apart. */
  placeOf(symbol: Symbol): string {
    const file = this.fileOf(symbol);
    if (file === undefined) return `(no source ${symbol.id})#${symbol.name}`;
    if (this.isStandard(symbol)) return `${GLOBAL_MODULE}#${this.qualifiedName(symbol)}`;
    const relative = relativePath(this.project.dir, file).replaceAll('\\', '/');
    return `${relative.replace(/^(?!\.\.\/)/, './')}#${this.qualifiedName(symbol)}`;
  }

  /** As it is declared, also for a default export. Empty if it has none. */
  nameOf(symbol: Symbol): string {
    if (symbol.name !== 'default' && !symbol.name.startsWith('__')) return symbol.name;
    const node = symbol.declarations[0]?.resolve();
    const isVariable = node && ast.isClassExpression(node) && ast.isVariableDeclaration(node.parent);
    return nameOfNode(node) ?? (isVariable ? nameOfNode(node.parent) : undefined) ?? '';
  }

  /** A name inside a function, or none, is told from others by its place in the file. */
  qualifiedName(symbol: Symbol): string {
    const { index, kind, path: file } = symbol.declarations[0]!;
    if (kind === ast.SyntaxKind.SourceFile) return '*';
    const isAnonymous = symbol.name.startsWith('__') && kind !== ast.SyntaxKind.ClassExpression;
    const name = isAnonymous ? '' : this.nameOf(symbol);
    if (name === '') return symbol.name === 'default' ? 'default' : `${index}:`;
    const parent = symbol.getParent();
    if (parent) {
      const isModule = parent.name.startsWith('"') || parent.name === '__global';
      if (isModule) return name;
      // An augmentation makes the namespace that re-exports a type its parent, which must not change its key.
      const isAround = parent.declarations.some((each) => each.path === file);
      if (parent.flags & HOLDS_MEMBERS && isAround) return `${this.qualifiedName(parent)}.${name}`;
    }
    return this.isStandard(symbol) || isAtTop(symbol.declarations[0]!.resolve()!) ? name : `${index}:${name}`;
  }
}

/** For the `name` of `@name()` on a member or a parameter. The compiler looks that up outside the member. */
function classDecoratedBy({ parent }: Node): Node | undefined {
  if (!ast.isCallExpression(parent) || !ast.isDecorator(parent.parent)) return undefined;
  const holder = parent.parent.parent;
  const member = ast.isParameterDeclaration(holder) ? holder.parent : holder;
  return !isClassNode(member) && isClassNode(member.parent) ? member.parent : undefined;
}

function isAtTop(node: Node): boolean {
  const { parent } = node;
  const isInVariable = ast.isVariableDeclaration(parent) || ast.isVariableDeclarationList(parent);
  if (isInVariable || ast.isVariableStatement(parent)) return isAtTop(parent);
  return ast.isSourceFile(parent) || (ast.isModuleBlock(parent) && !isNamespace(parent.parent));
}

/** As against `declare global` and `declare module 'name'`. */
function isNamespace(node: Node): boolean {
  return ast.isModuleDeclaration(node) && ast.isIdentifier(node.name) && node.name.text !== 'global';
}
