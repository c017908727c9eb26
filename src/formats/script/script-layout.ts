import type { SourceLocation } from '../../support/source-location.js';
import { stringLiteral } from '../../support/js-syntax.js';
import type { Commentable } from '../printing/place-comments.js';

/** A piece of code: text, brackets around a list of parts, or a chain of calls. */
export interface ScriptNode extends Commentable {
  readonly kind: 'text' | 'group' | 'chain';
  /** The text, all up to and including the opening bracket, or what the chain starts from. */
  readonly open: string;
  readonly parts: readonly ScriptNode[];
  readonly close: string;
}

const WIDTH = 100;

export function text(open: string): ScriptNode {
  return { kind: 'text', open, parts: [], close: '' };
}

export function call(name: string, parts: readonly ScriptNode[], location?: SourceLocation): ScriptNode {
  return { kind: 'group', open: `${name}(`, parts, close: ')', location };
}

export function array(parts: readonly ScriptNode[]): ScriptNode {
  return { kind: 'group', open: '[', parts, close: ']' };
}

export function object(members: readonly (readonly [key: string, value: ScriptNode])[]): ScriptNode {
  const parts = members.map(([key, value]) => {
    // Written plainly, "__proto__" would set the prototype.
    const name =
      key === '__proto__' ? `[${spellString(key)}]` : /^[A-Za-z_$][\w$]*$/.test(key) ? key : spellString(key);
    return { ...value, open: `${name}: ${value.open}` };
  });
  return { kind: 'group', open: '{', parts, close: '}' };
}

/** `head`, then calls whose names start with a dot, but for the first when there is no head. */
export function chain(head: string, parts: readonly ScriptNode[], location?: SourceLocation): ScriptNode {
  return { kind: 'chain', open: head, parts, close: '', location };
}

export function spellString(value: string): string {
  const literal = stringLiteral(value);
  // As Prettier has it, since people go on to edit this file.
  return value.includes("'") && !value.includes('"') ? `"${literal.slice(1, -1).replaceAll("\\'", "'")}"` : literal;
}

export function commentLines(comments: readonly string[] = [], indent = ''): string[] {
  return comments.map((line) => `${indent}// ${line}`.trimEnd());
}

/** The code, from the start of a line, with its comments above it. */
export function layOut(code: ScriptNode, indent: string): string {
  return [...commentLines(code.comments, indent), indent + continueLine(code, indent, WIDTH - indent.length)].join(
    '\n',
  );
}

function continueLine(code: ScriptNode, indent: string, room: number): string {
  const { kind, open, parts, close } = code;
  const flat = onOneLine(code, parts.length === 0 ? Infinity : room - 1);
  if (flat !== undefined) return flat;
  const inner = `${indent}  `;
  const [first, last] = [parts[0]!, parts.at(-1)!];
  if (kind === 'chain') {
    const joinsHead = !first.comments && (parts.length === 1 || !first.open.startsWith('.'));
    const head = open + (joinsHead ? continueLine(first, indent, room - open.length) : '');
    return [head, ...parts.slice(joinsHead ? 1 : 0).map((part) => layOut(part, inner))].join('\n');
  }
  // A list or an object that ends a call opens on the call's own line.
  if (close === ')' && /^[[{]$/.test(last.open) && last.parts.length > 0 && !last.comments) {
    const lead = onOneLine({ ...code, parts: parts.with(-1, text('')), close: '' }, room - 1);
    if (lead !== undefined) return lead + continueLine(last, indent, room - lead.length - 1) + close;
  }
  return [open, ...parts.map((part) => `${layOut(part, inner)},`), indent + close].join('\n');
}

function onOneLine({ kind, open, parts, close }: ScriptNode, room: number): string | undefined {
  const padding = close === '}' && parts.length > 0 ? ' ' : '';
  let line = open + padding;
  for (const [index, part] of parts.entries()) {
    if (index > 0 && kind === 'group') line += ', ';
    const flat = part.comments || line.length > room ? undefined : onOneLine(part, room - line.length);
    if (flat === undefined) return undefined;
    line += flat;
  }
  line += padding + close;
  return line.length <= room ? line : undefined;
}
