import type { ImportDeclaration, Node, SourceFile } from 'typescript/ast';
import { readDecorations, type Decorations } from './compiled-decorators.js';
import type { Project } from './project.js';
import { descendantsOf, hasModifier, isClassNode, textOfName } from './syntax.js';
import { ast, ts } from './typescript.js';
import { withTree } from './with-tree.js';

/** What the parser alone can say of a file. Unlike a search of its text, it is not misled by a comment or a string. */
export interface ModuleSyntax {
  /** The specifiers that it imports, requires or exports from. */
  readonly imports: readonly string[];
  /** The specifier of each name in its `import` statements. */
  readonly importedNames: ReadonlyMap<string, string>;
  /** Its identifiers, but for the names of classes' members, and the strings that are not merely stored. */
  readonly words: ReadonlySet<string>;
  /** The names that its own `export` statements give. */
  readonly exported: ReadonlySet<string>;
  readonly hasEsExport: boolean;
  /** It has `export =`, or sets `module.exports`. */
  readonly exportsWhole: boolean;
  readonly declaresClass: boolean;
  /** It awaits while it loads. */
  readonly awaitsAtTop: boolean;
  readonly hasJsDocTypes: boolean;
  /** For a script. */
  readonly decorations: Decorations;
}

const TYPE_TAGS = new Set(
  'param return returns type typedef callback implements extends augments satisfies'.split(' '),
);

export function readSyntax({ program, files }: Project, file: string): ModuleSyntax {
  const tree = program?.treeIfRead(file);
  return tree ? syntaxOf(tree) : withTree(file, files.peek(file) ?? '', syntaxOf);
}

function syntaxOf(tree: SourceFile): ModuleSyntax {
  const statements = [...tree.statements];
  let nodes: Node[] | undefined;
  let decorations: Decorations | undefined;
  let words: Set<string> | undefined;
  const all = (): Node[] => (nodes ??= descendantsOf(tree));
  const isWhole = (node: Node): boolean => ast.isExportAssignment(node) && node.isExportEquals === true;
  const isExport = (node: Node): boolean =>
    ast.isExportDeclaration(node) || ast.isExportAssignment(node) || hasModifier(node, ts.ModifierFlags.Export);
  // Most callers want one of these, and a walk of a large tree is slow.
  return {
    get imports() {
      return tree.imports.map((node) => textOfName(node) ?? '');
    },
    get importedNames() {
      const namesIn = (node: ImportDeclaration): (readonly [string, string])[] =>
        descendantsOf(node)
          .filter(ast.isIdentifier)
          .map(({ text }) => [text, textOfName(node.moduleSpecifier)!] as const);
      return new Map(statements.filter(ast.isImportDeclaration).flatMap(namesIn));
    },
    get words() {
      const isIdle = (node: Node): boolean =>
        isNameOfParent(node)
          ? isClassNode(node.parent.parent)
          : node !== tree && ast.isVariableDeclaration(node.parent);
      return (words ??= new Set(all().flatMap((node) => (isIdle(node) ? [] : (textOfName(node) ?? [])))));
    },
    get exported() {
      const inside = statements
        .filter(isExport)
        .flatMap((node) => descendantsOf(node, (each) => !ast.isExpression(each)));
      return new Set(inside.filter(isNameOfParent).flatMap((node) => textOfName(node) ?? []));
    },
    get hasEsExport() {
      return statements.some(isExport) && !statements.some(isWhole);
    },
    get exportsWhole() {
      const setsIt = (node: Node): boolean => ast.isBinaryExpression(node) && node.left.getText() === 'module.exports';
      return statements.some(isWhole) || all().some(setsIt);
    },
    get declaresClass() {
      return all().some(isClassNode);
    },
    get awaitsAtTop() {
      return descendantsOf(tree, (node) => !ast.isFunctionLike(node)).some(awaits);
    },
    get decorations() {
      return (decorations ??= readDecorations(tree));
    },
    get hasJsDocTypes() {
      const tagsOf = (doc: Node): Node[] => (ast.isJSDoc(doc) ? [...(doc.tags ?? [])] : []);
      const isTyped = (tag: Node): boolean => TYPE_TAGS.has(textOfName((tag as { tagName?: Node }).tagName) ?? '');
      return all().some((node) => node.jsDoc?.some((doc) => tagsOf(doc).some(isTyped)));
    },
  };
}

function isNameOfParent(node: Node): boolean {
  return (node.parent as { name?: Node } | undefined)?.name === node;
}

function awaits(node: Node): boolean {
  return (
    ast.isAwaitExpression(node) ||
    (ast.isForOfStatement(node) && node.awaitModifier !== undefined) ||
    (ast.isVariableDeclarationList(node) && node.getText().startsWith('await'))
  );
}
