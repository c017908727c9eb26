import type { Node, SourceFile } from 'typescript/ast';
import { isTypeScript } from '../support/file-kinds.js';
import type { Reading } from './reading.js';
import { descendantsOf, hasModifier, textOfName } from './syntax.js';
import { ast, ts } from './typescript.js';

/** What a module does while it loads. */
export interface Loading {
  /** The specifiers that it imports at run time, in order. */
  readonly imports: readonly string[];
  /** The files, or else the specifiers, whose exports it uses at once: in `extends`, a static field or the like. */
  readonly uses: readonly ({ readonly file: string } | { readonly specifier: string })[];
}

export function readLoading(reading: Reading, files: readonly string[]): Map<string, Loading> {
  // Only the emitted code shows which imports are of types alone, and are dropped.
  const emitted = new Map<string, string>();
  for (const [name, { text, sourceFileName }] of reading.program.getJavaScriptEmit(files.filter(isTypeScript))
    .outputFiles)
    if (sourceFileName !== undefined && !name.endsWith('.map')) emitted.set(sourceFileName, text);

  const loadings = new Map<string, Loading>();
  for (const file of files) {
    const tree = reading.program.getSourceFile(file);
    if (tree) loadings.set(file, loadingOf(reading, tree, emitted.get(tree.fileName) ?? tree.text));
  }
  return loadings;
}

function loadingOf(reading: Reading, tree: SourceFile, code: string): Loading {
  const nodes = descendantsOf(tree, runsAtOnce);
  const isKept = (specifier: string): boolean => code.includes(`'${specifier}'`) || code.includes(`"${specifier}"`);
  const imports = nodes.flatMap((node) => specifierOf(node) ?? []).filter(isKept);

  const bindings = new Map<string, Node>();
  const uses: Loading['uses'][number][] = [];
  for (const node of tree.statements) {
    const clause = ast.isImportDeclaration(node) && isKept(specifierOf(node)!) ? node.importClause : undefined;
    for (const name of clause ? descendantsOf(clause).filter(ast.isIdentifier) : []) bindings.set(name.text, name);
  }
  for (const node of nodes) {
    const specifier = ast.isCallExpression(node) ? specifierOf(node) : undefined;
    // What `require` gives is read at once, unless it is only kept for later.
    if (specifier !== undefined && isReadAtOnce(node, nodes)) uses.push({ specifier });
    if (!ast.isIdentifier(node) || !bindings.has(node.text) || !isRead(node)) continue;
    const { parent } = node;
    const isOfNamespace =
      ast.isNamespaceImport(bindings.get(node.text)!.parent) && ast.isPropertyAccessExpression(parent);
    const symbol = reading.symbolAt(isOfNamespace ? parent.name : bindings.get(node.text)!);
    const file = symbol && symbol.flags & ts.SymbolFlags.Value ? reading.fileOf(symbol) : undefined;
    if (file !== undefined) uses.push({ file });
    if (!isOfNamespace) bindings.delete(node.text);
  }
  return { imports, uses };
}

/** Whether the code below a node runs when its module does. */
function runsAtOnce(node: Node): boolean {
  if (ast.isExpressionWithTypeArguments(node)) return true;
  if (ast.isHeritageClause(node)) return node.token === ast.SyntaxKind.ExtendsKeyword;
  if (ast.isPropertyDeclaration(node)) return hasModifier(node, ts.ModifierFlags.Static);
  const isErased = ast.isTypeNode(node) || ast.isInterfaceDeclaration(node) || ast.isTypeAliasDeclaration(node);
  return !(isErased || ast.isFunctionLike(node) || ast.isImportDeclaration(node) || ast.isExportDeclaration(node));
}

function specifierOf(node: Node): string | undefined {
  if (ast.isImportDeclaration(node) || ast.isExportDeclaration(node)) return textOfName(node.moduleSpecifier);
  if (ast.isExternalModuleReference(node)) return textOfName(node.expression);
  const isRequire =
    ast.isCallExpression(node) && ast.isIdentifier(node.expression) && node.expression.text === 'require';
  return isRequire && node.arguments[0] && ast.isStringLiteral(node.arguments[0]) ? node.arguments[0].text : undefined;
}

function isReadAtOnce({ parent }: Node, nodes: readonly Node[]): boolean {
  if (ast.isExpressionStatement(parent)) return false;
  const kept = ast.isVariableDeclaration(parent) ? textOfName(parent.name) : undefined;
  return kept === undefined || nodes.some((node) => ast.isIdentifier(node) && node.text === kept && isRead(node));
}

/** As against being declared, or being the name of a member. */
function isRead(identifier: Node): boolean {
  const { parent } = identifier;
  return ast.isShorthandPropertyAssignment(parent) || (parent as { name?: Node }).name !== identifier;
}
