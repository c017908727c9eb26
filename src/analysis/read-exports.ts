import type { Node, SourceFile } from 'typescript/ast';
import type { Symbol } from 'typescript/sync';
import type { CodeKind } from '../model/code.js';
import { fail } from '../support/fault.js';
import { isDeclarationFile, isTypeScript } from '../support/file-kinds.js';
import { SourceFile as SourceText, type SourceLocation } from '../support/source-location.js';
import { sideBySide, together } from './batches.js';
import { declarationOf, exportsOf, findExport, moduleSymbolOf, type DeclaringModule } from './find-declaration.js';
import type { Reading } from './reading.js';
import { firstSyntaxError, hasModifier, initializerOf, isClassNode, locationOf, nameOfNode } from './syntax.js';
import { classNodeOf } from './type-names.js';
import { ast, ts } from './typescript.js';

const { ModifierFlags, SymbolFlags, TypeFlags } = ts;

/** What the source says that an export is. */
export type ExportFact =
  /** `identity` is the same for every export of one declaration, and `name` is the one that it has when it runs. */
  | { readonly kind: CodeKind; readonly identity: string; readonly name: string; readonly declaredIn?: string }
  | { readonly kind: 'type' }
  /** `found` is how many of the names exist, and `choices` are those that could have come next. */
  | { readonly kind: 'missing'; readonly found: number; readonly choices: readonly string[] }
  | { readonly kind: 'unknown'; readonly reason: string };

/** A class or function that a scan finds. */
export interface ScannedExport {
  readonly name: string;
  readonly isClass: boolean;
  readonly location: SourceLocation;
}

export function readExport(reading: Reading, module: DeclaringModule, names: readonly string[]): ExportFact {
  const exported = findExport(reading, module, names);
  const symbol = declarationOf(reading, exported);
  if (!symbol)
    return exported ? unknown('it comes from an import that leads nowhere') : whyMissing(reading, module, names);
  if (!(symbol.flags & SymbolFlags.Value) || isErased(reading, exported!, symbol)) return { kind: 'type' };

  const kind = kindOf(reading, symbol);
  if (!kind) return unknown('its type is not known');
  const isMember = !(symbol.flags & (SymbolFlags.Class | SymbolFlags.Function | SymbolFlags.Variable));
  // A member's symbol is shared by every object of its type.
  const identity = isMember ? [module.file ?? module.ambientName, ...names].join('#') : reading.keyOf(symbol);
  const named =
    kind === 'class' && !(symbol.flags & SymbolFlags.Class) ? reading.typeOf(symbol).getSymbol() : undefined;
  const ownName = named && named.flags & SymbolFlags.Class ? reading.nameOf(named) : '';
  const name = ownName || nameOfNode(initializerOf(symbol.valueDeclaration?.resolve())) || reading.nameOf(symbol);
  return {
    kind,
    identity,
    name: name === 'export=' || name === '' ? 'default' : name,
    declaredIn: reading.fileOf(symbol),
  };
}

/** Whether a value is exported only as a type. JavaScript has no way to say that of its own declarations. */
function isErased(reading: Reading, exported: Symbol, declared: Symbol): boolean {
  if (exported === declared) return false;
  const file = exported.declarations[0]?.path;
  if (file !== undefined && !isTypeScript(file) && file === declared.declarations[0]?.path) return false;
  return !(reading.checker.getSymbolFlags(exported, true) & SymbolFlags.Value);
}

function unknown(reason: string): ExportFact {
  return { kind: 'unknown', reason };
}

function kindOf(reading: Reading, symbol: Symbol): CodeKind | undefined {
  if (symbol.flags & SymbolFlags.Class) return 'class';
  const node = symbol.valueDeclaration?.resolve();
  const value = initializerOf(node) ?? node;
  if (isClassNode(value)) return 'class';
  if (value && ast.isFunctionLike(value) && !ast.isGetAccessorDeclaration(value)) {
    const isPlain = !ast.isArrowFunction(value) && !ast.isMethodDeclaration(value);
    return isPlain && !hasModifier(value, ModifierFlags.Async) ? 'function' : 'arrow';
  }
  const type = reading.typeOf(symbol);
  if (type.flags & TypeFlags.Any) return undefined;
  const [calls, constructs] = together(
    () => type.getCallSignatures(),
    () => type.getConstructSignatures(),
  );
  if (calls.length > 0) return 'function';
  return constructs.length > 0 ? 'class' : 'object';
}

/** Only TypeScript source shows all that a module has: declarations may be incomplete, and CommonJS computes. */
function whyMissing(reading: Reading, module: DeclaringModule, names: readonly string[]): ExportFact {
  const { file } = module;
  const tree = file === undefined ? undefined : reading.treeOf(file);
  if (file === undefined || !tree) return unknown('no declarations of it were found');
  const isComplete = !isDeclarationFile(file) && (isTypeScript(file) || tree.externalModuleIndicator !== undefined);
  const hasLostStar = tree.statements.some(
    (each) => ast.isExportDeclaration(each) && !each.exportClause && !reading.symbolAt(each.moduleSpecifier!),
  );
  if (!isComplete || hasLostStar) return unknown('its source does not show that export');
  assertParses(reading, file);

  const found = names.findIndex((_, at) => !findExport(reading, module, names.slice(0, at + 1)));
  if (found === 0) {
    const holder = moduleSymbolOf(reading, module);
    const values = [...(holder ? exportsOf(reading, holder) : [])].filter(
      ([, symbol]) => (reading.targetOf(symbol)?.flags ?? 0) & SymbolFlags.Value,
    );
    return { kind: 'missing', found, choices: values.map(([name]) => name) };
  }
  const owner = reading.targetOf(findExport(reading, module, names.slice(0, found)));
  const type = owner && reading.typeOf(owner);
  if (!type || type.flags & TypeFlags.Any || type.getStringIndexType()) return unknown('its members are not declared');
  return {
    kind: 'missing',
    found,
    choices: type
      .getProperties()
      .map(({ name }) => name)
      .filter((name) => name !== 'prototype'),
  };
}

const parsedWell = new WeakSet<SourceFile>();

/** A file that does not parse would be read as less than it is. */
export function assertParses(reading: Reading, file: string): void {
  const tree = reading.treeOf(file);
  if (!tree || parsedWell.has(tree)) return;
  const error = firstSyntaxError(reading.program, file);
  if (!error) return void parsedWell.add(tree);
  const isUtf16 = /^\ufffd{2}[^]?\0/.test(reading.project.files.text(file) ?? '');
  const location = new SourceText(file, tree.text).at(isUtf16 ? 0 : error.pos);
  fail(
    'IMPORT_FAILED',
    `Cannot read this file: ${error.text}`,
    location,
    'Mend the file, or exclude it from the scan.',
  );
}

/**
 * The concrete classes, and the functions that `isFactory` picks, which a file declares and exports; with
 * `withReexports`, also those that it hands on. One with several names comes once, by its own if it can.
 */
export function scanExports(
  reading: Reading,
  module: DeclaringModule,
  isFactory: (name: string) => boolean,
  withReexports: boolean,
): ScannedExport[] {
  const holder = moduleSymbolOf(reading, module);
  const found = new Map<Symbol, ScannedExport & { exportedAt: ScannedExport['location'] }>();
  const candidates = sideBySide([...(holder ? exportsOf(reading, holder) : [])], ([name, exported]) => {
    const symbol = declarationOf(reading, exported);
    if (!symbol || !(symbol.flags & SymbolFlags.Value)) return [];
    if (!withReexports && reading.fileOf(symbol) !== module.file) return [];
    if (isErased(reading, exported, symbol)) return [];
    const declaration = classNodeOf(symbol) ?? symbol.valueDeclaration?.resolve();
    const node = initializerOf(declaration) ?? declaration;
    const ownName = reading.nameOf(symbol);
    const isClass = isClassNode(node);
    const isWanted = isClass
      ? isConcrete(node)
      : isFactory(name === 'default' ? ownName : name) && reading.typeOf(symbol).getCallSignatures().length > 0;
    const place = node && ((isClass ? node : (declaration as { name?: Node })).name ?? node);
    return place && isWanted ? { name, ownName, exported, symbol, isClass, place } : [];
  });
  for (const { name, ownName, exported, symbol, isClass, place } of candidates.flat()) {
    const known = found.get(symbol);
    if (known && known.name !== 'default' && name !== ownName) continue;
    const exportedAt = known?.exportedAt ?? locationOf(exported.declarations[0]?.resolve() ?? place);
    found.set(symbol, { name, isClass, location: locationOf(place), exportedAt });
  }
  // The order of a scan is that of every list made from it.
  return [...found.values()].sort(({ exportedAt: a }, { exportedAt: b }) =>
    a.file === b.file ? a.line - b.line || a.column - b.column : a.file.localeCompare(b.file),
  );
}

function isConcrete(node: Node): boolean {
  const isDeclaredOnly = hasModifier(node, ModifierFlags.Ambient) && !node.getSourceFile().isDeclarationFile;
  return !hasModifier(node, ModifierFlags.Abstract) && !isDeclaredOnly;
}
