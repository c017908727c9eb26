import { parseExpression } from '@babel/parser';
import type { ObjectExpression, ObjectProperty, StringLiteral } from '@babel/types';

/** Adds members to one section of the text of a package.json, and changes no other character of it. */
export function addToManifest(
  text: string,
  section: 'scripts' | 'dependencies',
  entries: Readonly<Record<string, string>>,
): string {
  const root = parseExpression(text, { errorRecovery: true }) as ObjectExpression;
  const members = root.properties as ObjectProperty[];
  const [first] = members;
  const newline = text.includes('\r\n') ? '\r\n' : '\n';
  const step = first ? /\n([ \t]*)$/.exec(text.slice(root.start!, first.start!))?.[1] : '  ';
  const colon = first ? text.slice(first.key.end!, first.value.start!) : ': ';
  // A file on one line stays on one line.
  const breakAt = (depth: number): string =>
    step === undefined ? colon.replace(/^.*:/s, '') : newline + step.repeat(depth);

  const append = (object: ObjectExpression, depth: number, added: readonly string[]): string => {
    const last = object.properties.at(-1);
    const isOneLine = last !== undefined && !text.slice(object.start!, object.end!).includes('\n');
    const separator = isOneLine ? colon.replace(/^.*:/s, '') : breakAt(depth);
    const body = added.map((member) => separator + member).join(',');
    if (last) return `${text.slice(0, last.end!)},${body}${text.slice(last.end!)}`;
    return `${text.slice(0, object.start!)}{${body}${breakAt(depth - 1)}}${text.slice(object.end!)}`;
  };

  const added = Object.entries(entries).map(([name, value]) => JSON.stringify(name) + colon + JSON.stringify(value));
  const existing = members.findLast(({ key }) => (key as StringLiteral).value === section);
  if (existing) return append(existing.value as ObjectExpression, 2, added);
  return append(root, 1, [
    `"${section}"${colon}{${added.map((member) => breakAt(2) + member).join(',')}${breakAt(1)}}`,
  ]);
}
