import type { SourceLocation } from '../../support/source-location.js';
import { literal, type LiteralValue } from '../../model/value.js';

const WORDS = new Map<string, null | boolean | number>([
  ...['', '~', 'null', 'Null', 'NULL'].map((word) => [word, null] as const),
  ...['true', 'True', 'TRUE'].map((word) => [word, true] as const),
  ...['false', 'False', 'FALSE'].map((word) => [word, false] as const),
  ...['.nan', '.NaN', '.NAN'].map((word) => [word, NaN] as const),
  ...['.inf', '.Inf', '.INF'].flatMap((word) => [
    [word, Infinity] as const,
    [`+${word}`, Infinity] as const,
    [`-${word}`, -Infinity] as const,
  ]),
]);

const NUMBER = /^(?:[-+]?(?:\.\d+|\d+(?:\.\d*)?)(?:[eE][-+]?\d+)?|0o[0-7]+|0x[\da-fA-F]+)$/;
const INTEGER = /^(?:[-+]?\d+$|0[ox])/;

/** Types text without quotes as YAML 1.2's core schema does. */
export function readPlainScalar(text: string, location: SourceLocation): LiteralValue {
  const value = NUMBER.test(text) ? Number(text) : text.length <= 5 ? WORDS.get(text) : undefined;
  return value === undefined ? literal(text, location) : { kind: 'literal', value, location, text };
}

/** True for an integer that reading has rounded, or a number beyond the largest. */
export function isTooBig({ value, text }: LiteralValue): boolean {
  if (typeof value !== 'number' || text === undefined || Number.isSafeInteger(value)) return false;
  return INTEGER.test(text) || (!Number.isFinite(value) && !WORDS.has(text));
}
