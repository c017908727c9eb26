import { isDeepStrictEqual } from 'node:util';
import { splitPlaceholders } from '../model/placeholder-text.js';
import { Placeholder } from '../model/wire.js';
import { deferredIn } from './option-placeholders.js';
import type { OptionScope } from './option-scope.js';
import { dataOf, mapLeaves, partsOf, rewrite, someLeaf, type Setting } from './setting.js';

const ENV = /%%|(%env\([^%\s]*\)%)/g;
/** What shorthands are split at or told apart by. */
const MARKS = 'aZ://b@c:1/d?e=f&g,h;i|j k.l-m_n';

/**
 * A normaliser may carry a placeholder along, as `(dsn) => ({ dsn })` does. One that reads the text sees the name of the
 * variable and not its value. It shows itself by losing the placeholder, or by treating other text differently.
 */
export function warnIfEaten(
  written: Setting,
  converted: Setting,
  convert: (data: unknown) => unknown,
  scope: OptionScope,
): void {
  const [part, ...more] = deferredParts(written);
  if (!part) return;
  const lost = [part, ...more].find((each) => !isKept(each, converted));
  if (!lost && isBlind(written, converted, convert)) return;
  const shown = JSON.stringify(dataOf(lost ?? part));
  const message = `The shorthand of option ${scope.name} was applied to the text ${shown}, and not to what the variable holds.`;
  const hint =
    'Write the value itself, or use a processor that gives its full form, such as int:, bool:, csv: or json:.';
  scope.warn('NORMALIZED_PLACEHOLDER', message, lost ?? part, hint);
}

function deferredParts(setting: Setting): Setting[] {
  return deferredIn(setting) ? [setting] : partsOf(setting).flatMap(([, part]) => deferredParts(part));
}

function isKept(part: Setting, converted: Setting): boolean {
  const holds = (value: unknown, expression: string): boolean =>
    (typeof value === 'string' || value instanceof Placeholder) && String(value).includes(`${expression})%`);
  return splitPlaceholders(deferredIn(part)!.text).every(
    (piece) => piece.kind !== 'env' || someLeaf(converted, ({ value }) => holds(value, piece.expression)),
  );
}

function isBlind(written: Setting, converted: Setting, convert: (data: unknown) => unknown): boolean {
  const mapText = (setting: Setting, change: (text: string) => string): Setting =>
    mapLeaves(setting, (value) => (typeof value === 'string' ? change(value) : value));
  const marked = mapText(written, (text) =>
    text.replace(ENV, (whole, env?: string) => (env ? env + MARKS + env : whole)),
  );
  const unmark = (text: string): string =>
    text.replace(/(%env\([^%\s]*\)%)(.+?)\1/g, (whole, env: string, between) => (between === MARKS ? env : whole));
  try {
    return isDeepStrictEqual(dataOf(mapText(rewrite(marked, convert), unmark)), dataOf(converted));
  } catch {
    return false;
  }
}
