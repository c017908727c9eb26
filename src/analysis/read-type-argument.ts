import path from 'node:path';
import type { CallExpression, Identifier, Node, SourceFile as Tree, TypeNode } from 'typescript/ast';
import type { Program, Symbol } from 'typescript/sync';
import { SourceFile, type SourceLocation } from '../support/source-location.js';
import { isCurrent, programFor } from './compiler.js';
import { descendantsOf, textOfName } from './syntax.js';
import { ast, ts } from './typescript.js';

/** The export that a type argument names. With no specifier, it is the file's own. */
export interface WrittenName {
  readonly specifier?: string;
  /** The export, then its members. */
  readonly names: readonly string[];
}

export type TypeArgumentProblem = 'no name' | 'has arguments' | 'type parameter' | 'not exported' | 'not imported';

export type WrittenTypeArgument = { readonly text: string } & (WrittenName | { readonly problem: TypeArgumentProblem });

/** One file, with the calls in it that take nothing but a type. */
interface Caller {
  readonly source: SourceFile;
  readonly program: Program;
  readonly tree: Tree;
  readonly calls: readonly CallExpression[];
}

const NAME = 'caller';
const { AnyKeyword, NeverKeyword, UnknownKeyword } = ast.SyntaxKind;
/** tsc wants arguments for a generic type, so these stand for none. */
const OPEN_ARGUMENTS = new Set([AnyKeyword, NeverKeyword, UnknownKeyword]);

let last: Caller | undefined;

/**
 * The type argument of the call at a place in a text, if it has one. The checker sees that one file and no other. It only
 * has to find the import, which a build then follows as it follows any reference.
 */
export function readTypeArgument(text: string, place: SourceLocation): WrittenTypeArgument | undefined {
  const caller = callerOf(text, path.extname(place.file));
  const offset = caller.source.startOf(place.line) + place.column - 1;
  // Hosts differ in which part of a call they report.
  const call = caller.calls.findLast((each) => each.getStart(caller.tree) <= offset && offset < each.end);
  const type = call?.typeArguments?.[0];
  if (!type) return undefined;
  const found = exportNamedBy(type, caller);
  return { text: type.getText(caller.tree), ...(typeof found === 'string' ? { problem: found } : found) };
}

function callerOf(text: string, ending: string): Caller {
  const file = path.resolve(`/__kiln_caller__${ending}`);
  if (last?.source.file === file && last.source.text === text && isCurrent(NAME, last.program)) return last;
  const options = { noResolve: true, noLib: true, types: [] };
  const program = programFor(NAME, { roots: [file], options, files: new Map([[file, text]]), changed: [file] });
  const tree = program.getSourceFile(file)!;
  const calls = descendantsOf(tree)
    .filter(ast.isCallExpression)
    .filter((call) => call.arguments.length === 0 && call.typeArguments?.length === 1);
  return (last = { source: new SourceFile(file, text), program, tree, calls });
}

function exportNamedBy(type: TypeNode, caller: Caller): WrittenName | TypeArgumentProblem {
  if (ast.isParenthesizedTypeNode(type)) return exportNamedBy(type.type, caller);
  if (!ast.isTypeReferenceNode(type) && !(ast.isImportTypeNode(type) && !type.isTypeOf)) return 'no name';
  if (type.typeArguments?.some(({ kind }) => !OPEN_ARGUMENTS.has(kind))) return 'has arguments';
  if (ast.isImportTypeNode(type)) {
    const specifier = ast.isLiteralTypeNode(type.argument) ? textOfName(type.argument.literal) : undefined;
    return specifier === undefined ? 'no name' : { specifier, names: partsOf(type.qualifier).map(({ text }) => text) };
  }
  return exportAt(partsOf(type.typeName), caller);
}

/** `A.B.C`, from the left. */
function partsOf(name: Node | undefined): Identifier[] {
  return name ? descendantsOf(name).filter(ast.isIdentifier) : [];
}

function exportAt([first, ...rest]: readonly Identifier[], caller: Caller): WrittenName | TypeArgumentProblem {
  const symbol = caller.program.getProject().checker.getSymbolAtLocation(first!);
  const declaration = symbol?.declarations[0]?.resolve();
  if (!symbol || !declaration) return 'not imported';
  if (symbol.flags & ts.SymbolFlags.TypeParameter) return 'type parameter';
  const found = importedBy(declaration, caller) ?? ownExportOf(symbol, caller);
  return typeof found === 'string' ? found : { ...found, names: [...found.names, ...rest.map(({ text }) => text)] };
}

function importedBy(declaration: Node, caller: Caller): WrittenName | TypeArgumentProblem | undefined {
  if (ast.isImportEqualsDeclaration(declaration)) {
    const { moduleReference } = declaration;
    return ast.isExternalModuleReference(moduleReference)
      ? { specifier: textOfName(moduleReference.expression), names: [] }
      : exportAt(partsOf(moduleReference), caller);
  }
  const statement = [...caller.tree.statements].find(({ pos, end }) => pos <= declaration.pos && declaration.pos < end);
  if (!statement || !ast.isImportDeclaration(statement)) return undefined;
  const specifier = textOfName(statement.moduleSpecifier);
  if (ast.isNamespaceImport(declaration)) return { specifier, names: [] };
  const name = ast.isImportSpecifier(declaration) ? (declaration.propertyName ?? declaration.name).text : 'default';
  return { specifier, names: [name] };
}

function ownExportOf(symbol: Symbol, { program, tree }: Caller): WrittenName | TypeArgumentProblem {
  const { checker } = program.getProject();
  const isIt = (exported: Symbol): boolean => {
    const target = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
    return target.declarations.some(({ index }) => index === symbol.declarations[0]!.index);
  };
  const exported = [...(checker.getSymbolAtLocation(tree)?.getExports().values() ?? [])].find(isIt);
  return exported ? { names: [exported.name] } : 'not exported';
}
