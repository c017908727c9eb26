import type { SourceLocation } from '../../support/source-location.js';
import { literal, type LiteralValue } from '../../model/value.js';
import { trimXml } from '../../model/xml-vocabulary.js';
import { invalid, quoteText } from '../syntax/file-faults.js';
import { integerTooBig } from '../syntax/value-forms.js';

const BOOLEANS = new Map(Object.entries({ true: true, 1: true, false: false, 0: false }));
const SPECIAL_FLOATS = new Map(Object.entries({ INF: Infinity, '-INF': -Infinity, NaN: NaN }));

/** The text of a `<string>`, `<integer>`, `<float>` or `<boolean>`, spelled as in XML Schema. */
export function readTypedScalar(type: string, content: string, location: SourceLocation): LiteralValue {
  if (type === 'string') return literal(content, location);
  const text = trimXml(content);
  const value = type === 'boolean' ? BOOLEANS.get(text) : type === 'float' ? floatIn(text) : integerIn(text, location);
  if (value !== undefined) return literal(value, location);
  const expected = type === 'boolean' ? 'true, false, 1 or 0' : type === 'float' ? 'a number' : 'an integer';
  const hint = text.includes('%') ? 'Put a placeholder in <string>: as a whole value it keeps its type.' : undefined;
  return invalid(
    `<${type}> must hold ${expected}, not ${quoteText(text)}.`,
    location,
    text ? hint : 'Write xsi:nil="true" for null.',
  );
}

export function readNil(text: string | undefined, location: SourceLocation): boolean {
  if (text === undefined) return false;
  return (
    BOOLEANS.get(trimXml(text)) ?? invalid(`"xsi:nil" must be true, false, 1 or 0, not ${quoteText(text)}.`, location)
  );
}

function integerIn(text: string, location: SourceLocation): number | undefined {
  if (!/^[-+]?\d+$/.test(text)) return undefined;
  const value = Number(text) || 0;
  return Number.isSafeInteger(value) ? value : integerTooBig(text, location, 'Use <string> to keep it as text.');
}

function floatIn(text: string): number | undefined {
  const isNumber = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?$/.test(text) && Number.isFinite(Number(text));
  return isNumber ? Number(text) : SPECIAL_FLOATS.get(text);
}
