import type * as t from '@babel/types';
import { isExports } from './common-js-exports.js';
import { isCode, isTypeScript } from '../support/file-kinds.js';
import type { Project } from './project.js';
import { keyOf, requiredBy } from './syntax.js';

/** Parsing a bundle takes longer than a shorter import is worth. */
const LARGEST_FILE = 200_000;
const DEFINED = /defineProperty\s*\(\s*(?:module\.)?exports\s*,\s*['"]([^'"]+)['"]/g;
const PLAIN_GETTER =
  /^Object\.defineProperty\(exports, ['"]([\w$]+)['"], \{\s*enumerable: true,\s*get: function \(\) \{\s*return [\w$]+(?:\.[\w$]+)?;\s*\}\s*\}\)$/;

/**
 * The names that Node is sure to offer to `import { name }` from a CommonJS file. It finds them by scanning the text
 * for a few patterns; these are the ones that people and compilers write.
 */
export function lexedExports(project: Project, entry: string): Set<string> {
  const names = new Set<string>();
  const files = new Set([entry]);
  for (const file of files) {
    const text = isCode(file) && !isTypeScript(file) ? project.disk.text(file) : undefined;
    if (text === undefined || text.length > LARGEST_FILE) continue;
    const found: Found = { names: new Set(), getters: new Set(), reexports: [], text };
    for (const statement of project.sources.programOf(file)?.body ?? [])
      if (statement.type === 'ExpressionStatement') scan(statement.expression, found);
    // Any other getter, such as a minified one, makes Node drop the name.
    for (const [, name] of text.matchAll(DEFINED)) found.names.delete(name!);
    for (const name of [...found.names, ...found.getters]) names.add(name);
    for (const specifier of found.reexports)
      files.add(project.resolver.resolve(specifier, file, 'require')?.module ?? entry);
  }
  return names;
}

interface Found {
  readonly names: Set<string>;
  readonly getters: Set<string>;
  reexports: string[];
  readonly text: string;
}

function scan(node: t.Node, found: Found): void {
  // esbuild and swc list their exports in `0 && (module.exports = { … })`.
  if (node.type === 'LogicalExpression') return scan(node.right, found);
  if (node.type === 'CallExpression') {
    const text = found.text.slice(node.start!, node.end!);
    const getter = PLAIN_GETTER.exec(text)?.[1];
    if (getter !== undefined) found.getters.add(getter);
    if (/^(?:[\w$]+\.)?__exportStar\(require\(/.test(text)) found.reexports.push(...specifierIn(node.arguments[0]!));
  }
  if (node.type !== 'AssignmentExpression' || node.operator !== '=') return;
  const { left, right } = node;
  if (left.type === 'MemberExpression' && isExports(left)) {
    found.reexports = specifierIn(right);
    if (right.type === 'ObjectExpression') scanLiteral(right, found);
  } else if (left.type === 'MemberExpression' && isExports(left.object)) found.names.add(keyOf(left) ?? '');
  scan(right, found);
}

/** Node stops at the first property that is more than `name` or `name: word`. */
function scanLiteral({ properties }: t.ObjectExpression, { names, text }: Found): void {
  for (const property of properties) {
    const name = /^([\w$]+)(?:: [A-Za-z_$][\w$]*)?$/.exec(text.slice(property.start!, property.end!))?.[1];
    if (name === undefined || /^\d/.test(name)) return;
    names.add(name);
    if (text[property.end!] !== ',') return;
  }
}

function specifierIn(node: t.Node): string[] {
  const specifier = requiredBy(node);
  return specifier === undefined ? [] : [specifier];
}
