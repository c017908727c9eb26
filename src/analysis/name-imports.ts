import type { Node, SourceFile } from 'typescript/ast';
import { parseReference } from '../model/code-reference.js';
import { didYouMean } from '../runtime/suggest.js';
import { isProjectCode } from '../support/file-kinds.js';
import { stringLiteral } from '../support/js-syntax.js';
import type { Project } from './project.js';
import { hasModifier, initializerOf, isClassNode, nameOfNode, textOfName } from './syntax.js';
import { ast, ts } from './typescript.js';
import { withTree } from './with-tree.js';
import { importsOf, writtenArguments, type WrittenArgument } from './written-arguments.js';

/** The calls to which a code reference means the same as the class or function itself. */
const TAKES_REFERENCE = new Set([
  ...['register', 'setAlias', 'ref', 'inline', 'class', 'parent', 'decorates', 'dependsOn', 'intercept', 'switch'],
  ...['factory', 'configurator', 'dispose', 'closure', 'serviceClosure', 'serviceFactory', 'typeArguments', 'stack'],
  ...['instanceof', 'registerForAutoconfiguration', 'registerEnvProcessor', 'findServiceIdsOfType'],
  ...['has', 'hasDefinition', 'getDefinition', 'removeDefinition', 'removeAlias'],
]);
const MAY_BE_CONFIG =
  /kiln-di|export default|\b(?:register|setAlias|ref|inline|instanceof|getDefinition|findServiceIdsOfType)\w*[(<]/;

/**
 * A config script in which each import of the project's classes and functions is a code reference instead, if the script
 * only hands them to Kiln. It then says the same, and their modules do not run. Its lines stay where they are.
 */
export function withImportsNamed(project: Project, file: string): string | undefined {
  const text = project.files.read(file) ?? '';
  if (!MAY_BE_CONFIG.test(text)) return undefined;
  return withTree(file, text, (tree) => {
    const uses = writtenArguments(tree).filter(({ form }) => form === 'import');
    const loops = loopsOverLists(tree);
    const isOnlyNamed = (use: WrittenArgument): boolean =>
      loops.some(({ pos, end }) => pos <= use.start && use.end <= end) || use.isIdle || isHandedOver(use, text);
    let named = text;
    for (const node of [...tree.statements].filter(ast.isImportDeclaration).reverse()) {
      const used = [...importsOf(node)].filter(([, reference]) => uses.some((use) => use.text === reference));
      const canBeNamed = ([, reference]: [string, string]): boolean =>
        uses.every((use) => use.text !== reference || isOnlyNamed(use)) && isOwnCode(project, reference, file);
      const hasNamespace = node.importClause?.namedBindings && ast.isNamespaceImport(node.importClause.namedBindings);
      if (used.length === 0 || hasNamespace || !used.every(canBeNamed)) continue;
      const start = node.getStart(tree);
      const constants = used.map(([name, reference]) => `const ${name} = ${stringLiteral(reference)};`).join(' ');
      named =
        named.slice(0, start) + constants + text.slice(start, node.end).replace(/[^\r\n]/g, '') + named.slice(node.end);
    }
    return named === text ? undefined : named;
  });
}

/** Also to a call that is half typed or misspelt, which will only throw. */
function isHandedOver({ call }: WrittenArgument, text: string): boolean {
  if (!call || TAKES_REFERENCE.has(call.name)) return call !== undefined;
  const { name, from } = call;
  const isBegun = !/^(?:set|get|find|remove)$/.test(name) && [...TAKES_REFERENCE].some((each) => each.startsWith(name));
  const isDeclared =
    from !== undefined || ['function', 'const', 'let'].some((word) => text.includes(`${word} ${name}`));
  return !isDeclared && (isBegun || didYouMean(name, TAKES_REFERENCE) !== undefined);
}

/** The lists of `for (const each of [A, B])`, where the loop only hands `each` to Kiln. */
function loopsOverLists(root: Node): Node[] {
  const lists: Node[] = [];
  const visit = (node: Node): void => {
    if (ast.isForOfStatement(node) && ast.isArrayLiteralExpression(node.expression)) {
      const [declared] = ast.isVariableDeclarationList(node.initializer) ? node.initializer.declarations : [];
      const name = nameOfNode(declared);
      const isPlain = [...node.expression.elements].every(ast.isIdentifier);
      if (name !== undefined && isPlain && !usesOtherwise(node.statement, name)) lists.push(node.expression);
    }
    node.forEachChild(visit);
  };
  visit(root);
  return lists;
}

function usesOtherwise(node: Node, name: string): boolean {
  if (!ast.isIdentifier(node)) return node.forEachChild((child) => usesOtherwise(child, name) || undefined) === true;
  const callee = ast.isCallExpression(node.parent) ? node.parent.expression : node;
  return (
    node.text === name && (callee === node || !TAKES_REFERENCE.has(nameOfNode(callee) ?? textOfName(callee) ?? ''))
  );
}

/** Whether a reference plainly leads to a class or a function of the project, perhaps through files that hand it on. */
function isOwnCode(project: Project, reference: string, from: string, passed = new Set<string>()): boolean {
  const { specifier, name } = parseReference(reference);
  const file = project.resolver.resolve(specifier, from, 'import')?.module;
  if (file === undefined || !isProjectCode(file) || passed.has(`${file}#${name}`)) return false;
  passed.add(`${file}#${name}`);
  const { declares, sources } = withTree(file, project.files.text(file) ?? '', (tree) => exportIn(tree, name));
  return declares || sources.some((source) => isOwnCode(project, source, file, passed));
}

/** Whether a file declares that export as a class or a function, and else the references that it may hand on under that name. */
function exportIn(tree: SourceFile, name: string): { declares: boolean; sources: string[] } {
  const statements = [...tree.statements];
  const sources: string[] = [];
  const locals: (string | undefined)[] = [];
  for (const node of statements) {
    if (ast.isExportAssignment(node) && name === 'default') locals.push(textOfName(node.expression));
    if (!ast.isExportDeclaration(node)) continue;
    const { moduleSpecifier, exportClause } = node;
    const listed = exportClause && ast.isNamedExports(exportClause) ? [...exportClause.elements] : [];
    const inner = listed
      .filter((each) => nameOfNode(each) === name)
      .map((each) => textOfName(each.propertyName) ?? name);
    if (!moduleSpecifier) locals.push(...inner);
    else sources.push(...(exportClause ? inner : [name]).map((each) => `${textOfName(moduleSpecifier)}#${each}`));
  }
  const declaresIt = (statement: Node): boolean => {
    const declared = ast.isVariableStatement(statement) ? [...statement.declarationList.declarations] : [statement];
    const names = declared
      .filter((each) => isClassNode(each) || ast.isFunctionLike(initializerOf(each) ?? each))
      .map(nameOfNode);
    if (hasModifier(statement, ts.ModifierFlags.Default)) return name === 'default' && names.length > 0;
    const isExported = hasModifier(statement, ts.ModifierFlags.Export);
    return names.some((each) => each !== undefined && ((isExported && each === name) || locals.includes(each)));
  };
  return { declares: statements.some(declaresIt), sources };
}
