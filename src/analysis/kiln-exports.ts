import type { Node } from 'typescript/ast';
import type { Symbol } from 'typescript/sync';
import { isKilnSpecifier } from '../support/kiln-packages.js';
import type { Reading } from './reading.js';
import { textOfName } from './syntax.js';
import { ast } from './typescript.js';

export function isKilnSymbol(reading: Reading, symbol: Symbol | undefined): boolean {
  const file = symbol && reading.fileOf(symbol);
  if (file === undefined || !/[\\/](?:dist|src)[\\/](?:decorators|runtime)[\\/]/.test(file)) return false;
  return isKilnSpecifier(reading.project.files.packageOf(file)?.name);
}

/** The name of the function of Kiln's that an expression refers to, through any barrel or renaming. */
export function kilnExportAt(reading: Reading, node: Node): string | undefined {
  const symbol = reading.symbolAt(node);
  if (symbol) return isKilnSymbol(reading, symbol) ? symbol.name : undefined;
  // Kiln may be run from elsewhere than the project, where the compiler does not find it.
  const imported = importOf(reading, node);
  return imported && isKilnSpecifier(imported.specifier) ? imported.name : undefined;
}

/** The import that declares an identifier. `*` is a whole module. */
export function importOf(reading: Reading, node: Node): { specifier: string; name: string } | undefined {
  const declaration = reading.checker.getSymbolAtLocation(node)?.declarations[0]?.resolve();
  let statement: Node | undefined = declaration;
  while (statement && !ast.isImportDeclaration(statement) && !ast.isSourceFile(statement)) statement = statement.parent;
  if (!declaration || !statement || !ast.isImportDeclaration(statement)) return undefined;
  const name = ast.isImportSpecifier(declaration)
    ? textOfName(declaration.propertyName ?? declaration.name)!
    : ast.isNamespaceImport(declaration)
      ? '*'
      : 'default';
  return { specifier: textOfName(statement.moduleSpecifier)!, name };
}
