import path from 'node:path';
import type { Node } from 'typescript/ast';
import type { Checker, Program, Symbol, Type } from 'typescript/sync';
import { GLOBAL_MODULE, type TypeKey } from '../model/code-identity.js';
import { isInstalled } from '../support/file-kinds.js';
import { memo } from '../support/memo.js';
import { relativePath } from '../support/relative-specifier.js';
import { compiler } from './compiler.js';
import type { Project } from './project.js';
import { nameOfNode } from './syntax.js';
import { ast, ts } from './typescript.js';

const STANDARD_LIBRARY = /[\\/]@typescript[\\/][^\\/]+[\\/]lib[\\/]lib\.[^\\/]*$/;
const { SymbolFlags } = ts;
const HOLDS_MEMBERS = SymbolFlags.Namespace | SymbolFlags.Class;

/** One program, and the answers that it has given. Each answer is a call to another process, so none is asked twice. */
export class Reading {
  readonly checker: Checker;
  readonly files: ReadonlySet<string>;
  /** Set once a type that was asked about turns out to be unresolved. */
  hasLostType = false;
  /** The compiler names a file in lower case where the disk ignores case. */
  readonly #byLowerCase: Map<string, string>;
  readonly #types = new Map<Symbol, Type>();
  readonly #keys = new Map<Symbol, TypeKey>();
  readonly #arguments = new Map<Type, readonly Type[]>();

  constructor(
    readonly program: Program,
    readonly project: Project,
    /** Without it, the checker forgets that a type was declared to allow `null` or `undefined`. */
    readonly hasStrictNulls: boolean,
    private readonly touched: Set<string>,
  ) {
    this.checker = program.getProject().checker;
    this.files = new Set(program.getSourceFileNames().map((file) => path.normalize(file)));
    this.#byLowerCase = new Map(Array.from(this.files, (file) => [file.toLowerCase(), file]));
  }

  typeOf(symbol: Symbol): Type {
    return memo(this.#types, symbol, () => this.checker.getTypeOfSymbol(symbol));
  }

  typesOf(symbols: readonly Symbol[]): Type[] {
    const unknown = symbols.filter((symbol) => !this.#types.has(symbol));
    if (unknown.length > 0)
      for (const [at, type] of this.checker.getTypeOfSymbol(unknown).entries()) this.#types.set(unknown[at]!, type);
    return symbols.map((symbol) => this.typeOf(symbol));
  }

  /** Fetches the signatures of many classes and functions in a few calls. */
  preloadSignatures(symbols: readonly Symbol[]): void {
    const api = compiler();
    const types = this.typesOf(symbols);
    const isClass = (at: number): boolean => (symbols[at]!.flags & SymbolFlags.Class) !== 0;
    const signatures = api
      .batch(...types.map((type, at) => (isClass(at) ? type.getConstructSignatures : type.getCallSignatures).gen()))
      .flat();
    api.batch(...signatures.map((signature) => signature.getReturnType.gen()));
    this.typesOf(api.batch(...signatures.map((signature) => signature.getParameters.gen())).flat());
  }

  /** The type arguments of a class or interface, in the order of its parameters. */
  argumentsOf(type: Type): readonly Type[] {
    if (!type.isTypeReference()) return [];
    return memo(this.#arguments, type, () => {
      const count = type.getTarget().getTypeParameters().length;
      return count === 0 ? [] : this.checker.getTypeArguments(type).slice(0, count);
    });
  }

  /** Past imports and re-exports. `undefined` if one leads nowhere. */
  targetOf(symbol: Symbol | undefined): Symbol | undefined {
    if (!symbol || !(symbol.flags & SymbolFlags.Alias)) return symbol;
    const target = this.checker.getAliasedSymbol(symbol);
    return this.checker.isUnknownSymbol(target) ? undefined : target;
  }

  symbolAt(node: Node): Symbol | undefined {
    return this.targetOf(this.checker.getSymbolAtLocation(node));
  }

  fileOf(symbol: Symbol): string | undefined {
    const declared = symbol.declarations[0]?.path;
    if (declared === undefined) return undefined;
    const named = path.normalize(declared);
    const file = this.files.has(named) ? named : (this.#byLowerCase.get(named.toLowerCase()) ?? named);
    if (isInstalled(file) && !STANDARD_LIBRARY.test(file)) this.touched.add(file);
    return file;
  }

  isStandard(symbol: Symbol | undefined): boolean {
    return symbol?.declarations.some((declaration) => STANDARD_LIBRARY.test(declaration.path)) === true;
  }

  keyOf(symbol: Symbol): TypeKey {
    return memo(this.#keys, symbol, () => {
      const file = this.fileOf(symbol);
      if (file === undefined) return `(no source ${symbol.id})#${symbol.name}`;
      if (this.isStandard(symbol)) return `${GLOBAL_MODULE}#${this.#qualifiedName(symbol, true)}`;
      const relative = relativePath(this.project.dir, file).replaceAll('\\', '/');
      return `${relative.replace(/^(?!\.\.\/)/, './')}#${this.#qualifiedName(symbol, false)}`;
    });
  }

  /** As it is declared, also for a default export. Empty if it has none. */
  nameOf(symbol: Symbol): string {
    if (symbol.name !== 'default' && !symbol.name.startsWith('__')) return symbol.name;
    const node = symbol.declarations[0]?.resolve();
    const isVariable = node && ast.isClassExpression(node) && ast.isVariableDeclaration(node.parent);
    return nameOfNode(node) ?? (isVariable ? nameOfNode(node.parent) : undefined) ?? '';
  }

  /** A name inside a function, or none, is told from others by its place in the file. */
  #qualifiedName(symbol: Symbol, isStandard: boolean): string {
    const { index, kind, path: file } = symbol.declarations[0]!;
    const isAnonymous = symbol.name.startsWith('__') && kind !== ast.SyntaxKind.ClassExpression;
    const name = isAnonymous ? '' : this.nameOf(symbol);
    if (name === '') return symbol.name === 'default' ? 'default' : `${index}:`;
    const parent = symbol.getParent();
    if (parent) {
      const isModule = parent.name.startsWith('"') || parent.name === '__global';
      if (isModule) return name;
      // An augmentation makes the namespace that re-exports a type its parent, which must not change its key.
      const isAround = parent.declarations.some((each) => each.path === file);
      if (parent.flags & HOLDS_MEMBERS && isAround) return `${this.#qualifiedName(parent, isStandard)}.${name}`;
    }
    return isStandard || isAtTop(symbol.declarations[0]!.resolve()!) ? name : `${index}:${name}`;
  }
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
