import type { Node, SourceFile } from 'typescript/ast';
import { isTypeScript } from '../support/file-kinds.js';
import { inBatches, sideBySide } from './batches.js';
import type { Reading } from './reading.js';
import { descendantsOf, fileOf, hasModifier, isClassNode, isRead, textOfName } from './syntax.js';
import { ast, ts } from './typescript.js';

/** What a module does while it loads. */
export interface Loading {
  /** The specifiers that it imports at run time, in order. */
  readonly imports: readonly string[];
  /** The files, or else the specifiers, whose exports it uses at once: in `extends`, a static field or the like. */
  readonly uses: readonly ({ readonly file: string; readonly isCalled: boolean } | { readonly specifier: string })[];
}

export function readLoading(reading: Reading, files: readonly string[]): Map<string, Loading> {
  // Only the emitted code shows which imports are of types alone, and are dropped.
  const emitted = new Map<string, string>();
  for (const [name, { text, sourceFileName }] of reading.program.getJavaScriptEmit(files.filter(isTypeScript))
    .outputFiles)
    if (sourceFileName !== undefined && !name.endsWith('.map')) emitted.set(sourceFileName, text);

  const trees = files.flatMap((file) => reading.treeOf(file) ?? []);
  const loadings = inBatches(trees, (tree) => loadingOf(reading, tree, emitted.get(tree.fileName) ?? tree.text));
  return new Map(trees.map((tree, at) => [fileOf(tree), loadings[at]!]));
}

function loadingOf(reading: Reading, tree: SourceFile, code: string): Loading {
  const nodes = descendantsOf(tree, runsAtOnce).flatMap((node) => [node, ...decoratorsWithin(node)]);
  // A string that only holds an import is among the emitted code too.
  const strings = descendantsOf(tree).filter((node) => ast.isStringLiteralLikeNode(node) && /['"]/.test(node.text));
  const bareCode = strings.reduce((text, node) => text.replace(node.getText(), ''), code);
  const isKept = (specifier: string): boolean =>
    [`'${specifier}'`, `"${specifier}"`].some((each) => bareCode.includes(each));
  const imports = nodes.flatMap((node) => specifierOf(node) ?? []).filter(isKept);

  const bindings = new Map<string, Node>();
  for (const node of tree.statements) {
    const clause = ast.isImportDeclaration(node) && isKept(specifierOf(node)!) ? node.importClause : undefined;
    for (const name of clause ? descendantsOf(clause).filter(ast.isIdentifier) : []) bindings.set(name.text, name);
  }
  const uses = sideBySide(nodes, (node) => {
    const specifier = ast.isCallExpression(node) ? specifierOf(node) : undefined;
    // What `require` gives is read at once, unless it is only kept for later.
    if (specifier !== undefined && isReadAtOnce(node, nodes)) return { specifier };
    if (!ast.isIdentifier(node) || !bindings.has(node.text) || !isRead(node)) return [];
    const { parent } = node;
    const isOfNamespace =
      ast.isNamespaceImport(bindings.get(node.text)!.parent) && ast.isPropertyAccessExpression(parent);
    const symbol = reading.symbolAt(isOfNamespace ? parent.name : bindings.get(node.text)!);
    const file = symbol && symbol.flags & ts.SymbolFlags.Value ? reading.fileOf(symbol) : undefined;
    const user = isOfNamespace ? parent.parent : parent;
    const isCalled = ast.isCallExpression(user) || ast.isNewExpression(user) || ast.isDecorator(user);
    return file === undefined ? [] : { file, isCalled };
  });
  return { imports, uses: uses.flat() };
}

/** The decorators of a method, a field or their parameters run with the class, though their code does not. */
function decoratorsWithin(node: Node): Node[] {
  if (!isClassNode(node.parent) || runsAtOnce(node)) return [];
  const holders = [node, ...((node as { parameters?: Iterable<Node> }).parameters ?? [])];
  const decorators = holders.flatMap((each) => [...((each as { modifiers?: Iterable<Node> }).modifiers ?? [])]);
  return decorators.filter(ast.isDecorator).flatMap((each) => descendantsOf(each, runsAtOnce));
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
