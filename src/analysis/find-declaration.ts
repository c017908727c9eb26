import type { Node, SourceFile } from 'typescript/ast';
import type { Symbol } from 'typescript/sync';
import { GLOBAL_MODULE } from '../model/code.js';
import { memo } from '../support/memo.js';
import { sideBySide } from './batches.js';
import { compiler } from './compiler.js';
import type { Reading } from './reading.js';
import { descendantsOf, initializerOf, isClassNode, locationOf, nameOfNode } from './syntax.js';
import { ast, ts } from './typescript.js';

const { SymbolFlags } = ts;

/** A module as the compiler knows it: a file, or the name in a `declare module`. */
export interface DeclaringModule {
  readonly file?: string;
  readonly ambientName?: string;
}

/** A file's tree and its own symbols outlive a program for as long as the file is unchanged. */
const modules = new WeakMap<SourceFile, Symbol | undefined>();

export function moduleSymbolOf(reading: Reading, { file, ambientName }: DeclaringModule): Symbol | undefined {
  const tree = file === undefined ? undefined : reading.treeOf(file);
  const own = tree && memo(modules, tree, () => compiler().getSymbol(tree));
  if (own || ambientName === undefined) return own;
  return reading.checker.getAmbientModules().find(({ name }) => name === `"${ambientName}"`);
}

/** The symbol of an export and then of its members, not yet followed to its declaration. */
export function findExport(reading: Reading, module: DeclaringModule, names: readonly string[]): Symbol | undefined {
  const [name, ...members] = names as [string, ...string[]];
  const holder = moduleSymbolOf(reading, module);
  const start =
    module.ambientName === GLOBAL_MODULE
      ? reading.checker.resolveName(name, SymbolFlags.Value | SymbolFlags.Type)
      : holder && exportOf(reading, holder, name);
  return members.reduce<Symbol | undefined>((owner, member) => owner && memberOf(reading, owner, member), start);
}

function exportOf(reading: Reading, module: Symbol, name: string): Symbol | undefined {
  const own = module.getExports();
  const whole = own.get('export=' as never);
  return (
    own.get(name as never) ??
    (whole
      ? (memberOf(reading, whole, name) ?? (name === 'default' ? whole : undefined))
      : reading.checker.getMemberInModuleExports(reading.checker.getMergedSymbol(module), name))
  );
}

function memberOf(reading: Reading, owner: Symbol, name: string): Symbol | undefined {
  const target = reading.targetOf(owner);
  if (!target) return undefined;
  const inNamespace = target.flags & SymbolFlags.Namespace ? exportOf(reading, target, name) : undefined;
  if (inNamespace || !(target.flags & SymbolFlags.Value)) return inNamespace;
  const member = reading.typeOf(target).getProperty(name);
  return name in Function.prototype && reading.isStandard(member) ? undefined : member;
}

/** Every export by its name, re-exports included. */
export function exportsOf(reading: Reading, module: Symbol): Map<string, Symbol> {
  const own = module.getExports();
  const whole = own.get('export=' as never);
  const hasStars = own.has('__export' as never);
  const listed = hasStars ? reading.checker.getExportsOfModule(module) : [...own.values()];
  const target = whole && reading.targetOf(whole);
  const isObject = target && !(target.flags & (SymbolFlags.Class | SymbolFlags.Function));
  const members = isObject ? reading.typeOf(target).getProperties() : [];
  return new Map([...members, ...listed].map((symbol) => [symbol === whole ? 'default' : symbol.name, symbol]));
}

/** The names by which a module exports a declaration, if it does. */
export function pathIn(reading: Reading, module: DeclaringModule, symbol: Symbol): string[] | undefined {
  const place = reading.placeOf(symbol);
  const isIt = (found: Symbol | undefined): boolean =>
    [reading.targetOf(found), declarationOf(reading, found)].some((each) => each && reading.placeOf(each) === place);
  const names = reading.qualifiedName(symbol).split('.');
  // `export =` takes the outermost namespace out of the path.
  const own = names.map((_, at) => names.slice(at)).find((path) => isIt(findExport(reading, module, path)));
  const holder = own ? undefined : moduleSymbolOf(reading, module);
  const renamed = [...(holder ? exportsOf(reading, holder).keys() : [])].map((name) => [name, ...names.slice(1)]);
  return own ?? renamed[sideBySide(renamed, (path) => isIt(findExport(reading, module, path))).indexOf(true)];
}

/** The declaration behind a symbol: past imports, and past `const Other = Name` and `{ Name }`. */
export function declarationOf(reading: Reading, symbol: Symbol | undefined, depth = 0): Symbol | undefined {
  const target = reading.targetOf(symbol);
  const mayBeAnotherName = target && target.flags & (SymbolFlags.Variable | SymbolFlags.Property) && depth < 20;
  const node = mayBeAnotherName ? target.valueDeclaration?.resolve() : undefined;
  if (!node) return target;
  const value = initializerOf(node);
  const isName = value && (ast.isIdentifier(value) || ast.isPropertyAccessExpression(value));
  const next = ast.isShorthandPropertyAssignment(node)
    ? reading.checker.getShorthandAssignmentValueSymbol(node)
    : isName
      ? reading.checker.getSymbolAtLocation(value)
      : undefined;
  const found = next && declarationOf(reading, next, depth + 1);
  // Any other value may be changed, or differ for each of its holders.
  return found && (found.flags & (SymbolFlags.Class | SymbolFlags.Function) || isCodeVariable(found)) ? found : target;
}

function isCodeVariable(symbol: Symbol): boolean {
  const node = symbol.flags & SymbolFlags.Variable ? symbol.valueDeclaration?.resolve() : undefined;
  const value = initializerOf(node);
  return value !== undefined && (isClassNode(value) || ast.isFunctionLike(value));
}

/** A class or function that its file need not export. `line` is where it was handed over, if that is in the file. */
interface LocalCode {
  readonly file: string;
  readonly name: string;
  readonly isClass: boolean;
  readonly line?: number;
}

const declarationsByName = new WeakMap<SourceFile, Map<string, Node[]>>();

/** Of several with one name, the innermost that is in reach of `line`; else none. */
export function findLocal(reading: Reading, { file, name, isClass, line = 0 }: LocalCode): Symbol | undefined {
  const tree = reading.treeOf(file);
  if (!tree) return undefined;
  const candidates = (memo(declarationsByName, tree, () => indexDeclarations(tree)).get(name) ?? []).filter(
    (node) => isClass === isClassNode(initializerOf(node) ?? node),
  );
  const isInReach = (node: Node): boolean => {
    let block = node.parent;
    while (!ast.isBlock(block) && !ast.isSourceFile(block)) block = block.parent;
    return locationOf(block).line <= line && line <= tree.getLineAndCharacterOfPosition(block.end).line + 1;
  };
  const chosen = candidates.length === 1 ? candidates[0] : candidates.findLast(isInReach);
  return chosen && reading.checker.getSymbolOfNode(chosen);
}

function indexDeclarations(tree: SourceFile): Map<string, Node[]> {
  const index = new Map<string, Node[]>();
  for (const node of descendantsOf(tree)) {
    const value = ast.isVariableDeclaration(node) || ast.isPropertyAssignment(node) ? initializerOf(node) : undefined;
    const isUnnamedCode = value && (isClassNode(value) || ast.isFunctionLike(value)) && !nameOfNode(value);
    const isFunction =
      (ast.isFunctionDeclaration(node) || ast.isFunctionExpression(node) || ast.isMethodDeclaration(node)) && node.body;
    const name = isUnnamedCode || isFunction || isClassNode(node) ? nameOfNode(node) : undefined;
    if (name !== undefined) memo(index, name, () => []).push(node);
  }
  return index;
}
