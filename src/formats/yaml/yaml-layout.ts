import type { Commentable } from '../printing/place-comments.js';
import { spellNumber, type PlainSetting } from '../printing/plain-settings.js';

/** A node of the output. As a member of a map it has a key. */
export interface YamlNode extends Commentable {
  key?: string;
  tag?: string;
  /** A scalar, spelled. */
  readonly text?: string;
  /** The lines of text that reads best as a block. */
  readonly lines?: readonly string[];
  readonly members?: readonly YamlNode[];
  readonly isMap?: boolean;
  /** `block` never goes on one line; `spaced` also has a blank line around each member of several lines. */
  readonly style?: 'block' | 'spaced';
}

const WIDTH = 100;
const LONGEST_IMPLICIT_KEY = 1000;
const PLAIN = /^(?:[\p{L}$/]|\.\.?\/|_[\w.]*[.])[\p{L}\p{N}_$./#()-]*(?:(?:::?| (?!#))[\p{L}\p{N}_$./#()-]+)*$/u;
const RESERVED_WORD = /^(?:null|true|false|y|n|yes|no|on|off)$/i;
const NEEDS_ESCAPE = /[\p{Cc}\p{Cs}\u2028\u2029\ufeff\ufffe\uffff]/u;

export function spellText(text: string): string {
  if (text.length <= LONGEST_IMPLICIT_KEY && PLAIN.test(text) && !RESERVED_WORD.test(text)) return text;
  if (!NEEDS_ESCAPE.test(text))
    return text.includes("'") && !/["\\]/.test(text) ? `"${text}"` : `'${text.replaceAll("'", "''")}'`;
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(text).replace(new RegExp(NEEDS_ESCAPE, 'gu'), escape);
}

export function scalar(value: PlainSetting[1], written?: string): YamlNode {
  if (typeof value === 'string') {
    const lines = value.split('\n');
    const isBlock = lines.length > 2 && /^\S/.test(value) && !value.endsWith('\n\n') && lines.every(fitsInBlock);
    return { text: spellText(value), lines: isBlock ? lines : undefined };
  }
  if (typeof value !== 'number') return { text: String(value) };
  return {
    text: Number.isFinite(value) ? spellNumber(value, written) : value > 0 ? '.inf' : value < 0 ? '-.inf' : '.nan',
  };
}

export function list(members: readonly YamlNode[], style?: YamlNode['style']): YamlNode {
  return { members, style };
}

/** Of members with one key, the last takes the place of the first. */
export function map(members: readonly YamlNode[], style?: YamlNode['style']): YamlNode {
  return { members: [...new Map(members.map((member) => [member.key, member])).values()], isMap: true, style };
}

export function keyed(key: string, node: YamlNode, location = node.location): YamlNode {
  return { ...node, key: spellText(key), location };
}

export function commentLines(comments: readonly string[] = []): string[] {
  return comments.map((line) => `# ${line}`.trimEnd());
}

/** The lines of a list or map in block style. */
export function layOut(parent: YamlNode, indent = ''): string[] {
  let previous: string[] = [];
  return parent.members!.flatMap((member, index) => {
    const lines = commentLines(member.comments)
      .map((line) => indent + line)
      .concat(layOutMember(member, indent));
    const isApart = parent.style === 'spaced' && index > 0 && (lines.length > 1 || previous.length > 1);
    previous = lines;
    return isApart ? ['', ...lines] : lines;
  });
}

function layOutMember(node: YamlNode, indent: string): string[] {
  const { key, tag, lines } = node;
  const lead = key === undefined ? '-' : key.length > LONGEST_IMPLICIT_KEY ? `? ${key}\n${indent}:` : `${key}:`;
  const head = indent + lead + (tag ? ` ${tag}` : '');
  const inner = `${indent}  `;
  if (lines) {
    const endsWithBreak = lines.at(-1) === '';
    return [
      `${head} |${endsWithBreak ? '' : '-'}`,
      ...lines.slice(0, endsWithBreak ? -1 : undefined).map((line) => line && inner + line),
    ];
  }
  const flow = node.members?.length ? inFlow(node, WIDTH - head.length - 1) : inFlow(node, Infinity);
  if (flow !== undefined) return [`${head} ${flow}`];
  const body = layOut(node, inner);
  const startsOnDash = key === undefined && !tag && !node.members![0]!.comments;
  return startsOnDash ? body.with(0, `${head} ${body[0]!.slice(inner.length)}`) : [head, ...body];
}

/** The node on one line, without its own key and tag, if it fits. */
function inFlow(node: YamlNode, room: number): string | undefined {
  if (!node.members) return node.text!.length <= room && !node.lines ? node.text : undefined;
  if (node.members.length === 0) return node.isMap ? '{}' : '[]';
  if (node.style) return undefined;
  const parts: string[] = [];
  let left = room - 4;
  for (const member of node.members) {
    const lead = (member.key === undefined ? '' : `${member.key}: `) + (member.tag ? `${member.tag} ` : '');
    const text = member.comments || left < lead.length ? undefined : inFlow(member, left - lead.length);
    if (text === undefined) return undefined;
    parts.push(lead + text);
    left -= lead.length + text.length + 2;
  }
  return node.isMap ? `{ ${parts.join(', ')} }` : `[${parts.join(', ')}]`;
}

function fitsInBlock(line: string): boolean {
  return !NEEDS_ESCAPE.test(line) && line === line.trimEnd();
}
