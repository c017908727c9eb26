import type { Node, SourceFile } from 'typescript/ast';
import type { Project } from './project.js';
import { filesWithMethodsRead, hasModifier, syntaxErrorIn } from './syntax.js';
import { ast, ts } from './typescript.js';
import { withTree } from './with-tree.js';

const MAY_IMPORT = /\b(?:import|require)\b/;

/**
 * Whether a file's new text differs from its tree only where no fact can come from: inside methods that state their result,
 * of a file whose methods nothing has read.
 */
export function isIdleEdit(project: Project, file: string, before: SourceFile, text: string): boolean {
  if (filesWithMethodsRead.has(file)) return false;
  // Such a search decides whether they are read.
  const has = (source: string, sign: RegExp | string): boolean =>
    typeof sign === 'string' ? source.includes(sign) : sign.test(source);
  if ([...project.kept!.signs].some((sign) => has(before.text, sign) !== has(text, sign))) return false;
  return withTree(file, text, outlineOf) === outlineOf(before) && !syntaxErrorIn(file, text);
}

function outlineOf(tree: SourceFile): string {
  let [outline, done] = ['', 0];
  const visit = (node: Node): void => {
    const body =
      ast.isMethodDeclaration(node) && node.type && ast.isClassDeclaration(node.parent) ? node.body : undefined;
    if (!body || hasModifier(node, ts.ModifierFlags.Static) || MAY_IMPORT.test(tree.text.slice(body.pos, body.end)))
      return void node.forEachChild(visit);
    outline += `${tree.text.slice(done, body.pos)}{}`;
    done = body.end;
  };
  visit(tree);
  return outline + tree.text.slice(done);
}
