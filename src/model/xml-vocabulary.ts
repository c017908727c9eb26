import type { SourceLocation } from '../support/source-location.js';
import { literal, type LiteralValue } from './value.js';

// What the XML loader, the XML printer, the XSD writer and the XSD check must agree on.

export const KILN_NAMESPACE = 'urn:kiln:services';
export const SYMFONY_NAMESPACE = 'http://symfony.com/schema/dic/services';
export const XSI_NAMESPACE = 'http://www.w3.org/2001/XMLSchema-instance';

const WORDS = new Map(Object.entries({ null: null, true: true, false: false }));
const DECIMAL = /^[ \t\n\r]*[-+]?(?:(?:0|[1-9]\d*)(\.\d*)?|(\.\d+))([eE][-+]?\d+)?[ \t\n\r]*$/;
const OTHER_BASE = /^(?:0[xX][\da-fA-F]+|0b[01]+)$/;

/** Types XML text that has no type of its own. Digits that a number would not give back stay text: `007`, `-0`. */
export function readUntypedText(text: string, location: SourceLocation): LiteralValue {
  const word = text.length <= 5 ? WORDS.get(text.toLowerCase()) : undefined;
  const value = word === undefined ? numberIn(text) : word;
  return value === undefined ? literal(text, location) : { kind: 'literal', value, location, text };
}

function numberIn(text: string): number | undefined {
  const decimal = DECIMAL.exec(text);
  if (!decimal && !OTHER_BASE.test(text)) return undefined;
  const value = Number(text);
  if (decimal && (decimal[1] ?? decimal[2] ?? decimal[3])) return Number.isFinite(value) ? value : undefined;
  return Number.isSafeInteger(value) && !Object.is(value, -0) ? value : undefined;
}

/** The second name that a dashed attribute of a tag is known by. */
export function underscoredTwin(name: string): string | undefined {
  return name.includes('-') && !name.includes('_') ? name.replaceAll('-', '_') : undefined;
}

/** Without the white space of XML, which is less than that of `String.prototype.trim`. */
export function trimXml(text: string): string {
  let [start, end] = [0, text.length];
  while (start < end && text.charCodeAt(start) <= 0x20) start++;
  while (end > start && text.charCodeAt(end - 1) <= 0x20) end--;
  return text.slice(start, end);
}

/** The characters that XML can name without a DOCTYPE, by name. */
export const XML_ENTITIES: ReadonlyMap<string, string> = new Map(
  Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" }),
);

/** Characters that XML cannot hold, even as numbers. Global, so use it with `search` or `replace`. */
// eslint-disable-next-line no-control-regex
export const UNFIT_FOR_XML = /[\0-\x08\v\f\x0e-\x1f\ufffe\uffff\p{Cs}]/gu;

const ENTITY_NAMES = new Map(Array.from(XML_ENTITIES, ([name, character]) => [character, name]));

/** By default, fit both for an attribute and for the text of an element. */
export function escapeXml(text: string, special = /[&<>"\t\n\r]/g): string {
  return text.replace(special, (character) => `&${ENTITY_NAMES.get(character) ?? `#${character.charCodeAt(0)}`};`);
}
