import type { Node } from 'typescript/ast';
import type { Type } from 'typescript/sync';
import { importedName } from '../model/code.js';
import { classNodesOf } from './read-class.js';
import { textOfName } from './syntax.js';
import { ast } from './typescript.js';

// A package with no declarations gives the checker no types. Its classes are known by the names that import them.

/** For a type, or an `extends` clause, that is just an imported name: `specifier#Name`. */
export function importedNameAt(node: Node): string | undefined {
  if (!(ast.isTypeReferenceNode(node) || ast.isExpressionWithTypeArguments(node)) || node.typeArguments)
    return undefined;
  const local = node.getText();
  for (const { importClause, moduleSpecifier } of node.getSourceFile().statements.filter(ast.isImportDeclaration)) {
    const bindings = importClause?.namedBindings;
    const elements = bindings && ast.isNamedImports(bindings) ? bindings.elements : [];
    const element = elements.find(({ name }) => name.text === local);
    const name = importClause?.name?.text === local ? 'default' : textOfName(element?.propertyName ?? element?.name);
    const specifier = textOfName(moduleSpecifier)!;
    if (name !== undefined) return importedName(specifier, name);
  }
  return undefined;
}

/** Those of all that a class extends and implements from a package. */
export function importedParentsOf(instance: Type): string[] {
  const clauses = classNodesOf(instance).flatMap((node) => [...(node.heritageClauses ?? [])]);
  const names = clauses.flatMap(({ types }) => [...types] as Node[]).flatMap((parent) => importedNameAt(parent) ?? []);
  return names.filter((name) => !name.startsWith('.'));
}
