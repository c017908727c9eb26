import { escapeXml, UNFIT_FOR_XML } from '../../model/xml-vocabulary.js';
import { NOWHERE, type SourceLocation } from '../../support/source-location.js';
import type { Commentable } from '../printing/place-comments.js';
import type { PlainSetting } from '../printing/plain-settings.js';
import { cannotConvert } from '../printing/print-context.js';

/** An element of the output. It has text or children, never both. */
export interface XmlNode extends Commentable {
  readonly name: string;
  readonly attributes: readonly PlainSetting[];
  readonly content: string | readonly XmlNode[];
}

const WIDTH = 120;
const SPACED = ['container', 'services', 'when'];

export function element(
  name: string,
  attributes: readonly PlainSetting[],
  content: XmlNode['content'] = [],
  location?: SourceLocation,
): XmlNode {
  return { name, attributes, content, location };
}

export function dashed(all: readonly PlainSetting[]): PlainSetting[] {
  return all.map(([name, value]) => [name.replaceAll('_', '-'), value]);
}

/** False for text with characters that XML cannot hold, even as numbers. */
export function fitsInXml(text: string): boolean {
  return text.search(UNFIT_FOR_XML) < 0;
}

/** Whether a key can be the name of an element or an attribute. */
export function isXmlName(key: string): boolean {
  return /^(?!xml)[a-z_][\w.-]*$/i.test(key);
}

export function childrenOf({ content }: XmlNode): readonly XmlNode[] {
  return typeof content === 'string' ? [] : content;
}

export function commentLines(comments: readonly string[] = [], indent = ''): string[] {
  const lines = comments.map((line) => line.replace(/-(?=-)/g, '- '));
  if (lines.length <= 1) return lines.map((line) => `${indent}<!-- ${line} -->`);
  return [`${indent}<!--`, ...lines.map((line) => line && `${indent}  ${line}`), `${indent}-->`];
}

export function layOut(node: XmlNode, indent = '', around = NOWHERE): string[] {
  const { name, content, location = around } = node;
  const inner = `${indent}  `;
  const attributes = node.attributes.map(
    ([key, value]) => `${key}="${escape(String(value), /[&<"\t\n\r]/g, location)}"`,
  );
  const isLong = attributes.length > 1 && indent.length + name.length + attributes.join(' ').length + 4 > WIDTH;
  const start = [`${indent}<${name}`, ...attributes].join(isLong ? `\n${inner}  ` : ' ');
  const lines = commentLines(node.comments, indent);
  if (content.length === 0) return [...lines, `${start}/>`];
  if (typeof content === 'string') return [...lines, `${start}>${escape(content, /[&<>\r]/g, location)}</${name}>`];

  let previous: string[] = [];
  const body = content.flatMap((child, index) => {
    const childLines = layOut(child, inner, location);
    const isApart = index > 0 && SPACED.includes(name) && (childLines.length > 1 || previous.length > 1);
    previous = childLines;
    return isApart ? ['', ...childLines] : childLines;
  });
  return [...lines, `${start}>`, ...body, `${indent}</${name}>`];
}

function escape(text: string, special: RegExp, location: SourceLocation): string {
  if (!fitsInXml(text)) {
    cannotConvert(
      `XML cannot hold a character of ${JSON.stringify(text)} here.`,
      location,
      'Rename it, or use another format.',
    );
  }
  return escapeXml(text, special);
}
