import path from 'node:path';
import type { SourceLocation } from '../support/source-location.js';
import type { ServiceId } from '../runtime/service-id.js';
import { literal, reference, type Entry, type Value } from '../model/value.js';
import { keysOf } from './option-keys.js';
import { isCollection, keyAttributeOf, takesAsTyped, type OptionSpec, type SpecOf } from './option-spec.js';

type Move = (relative: string, writtenAt: SourceLocation) => string;

/**
 * Makes strings of the untyped text, such as `1.10`, that a block gives to options which take it as it was typed.
 * A converted block needs this, since TypeScript has no untyped text and the other formats type it differently.
 * It also marks the maps that are objects of options, and has `move` respell each path that starts from the file.
 */
export function settleText(value: Value, spec: OptionSpec, nullIsText: boolean, move: Move): Value {
  const settle = (part: Value, option: OptionSpec | undefined): Value =>
    option ? settleText(part, option, nullIsText, move) : part;
  // A list stands for the items of a collection, and anything else given to a list for one item.
  if (value.kind === 'list') {
    return isCollection(spec) ? { ...value, items: value.items.map((item) => settle(item, spec.item)) } : value;
  }
  if (spec.type === 'list') return value.kind === 'literal' && value.value === null ? value : settle(value, spec.item);
  if (value.kind === 'map') {
    const owner = isOneEntry(spec, value.entries) ? spec.item : spec;
    const entries = value.entries.map((entry) => ({
      ...entry,
      value: settle(entry.value, optionAt(owner, entry.key)),
    }));
    return { ...value, entries, isRecord: owner.type === 'object' };
  }
  if (spec.type === 'service' && value.kind === 'constant' && value.code.kind === 'given')
    return reference(value.code.value as ServiceId, value.location);
  if (value.kind === 'literal' && typeof value.value === 'string')
    return { ...value, value: moved(spec, value.value, (relative) => move(relative, value.location)) };
  if (value.kind !== 'literal' || value.text === undefined || (value.value === null && !nullIsText)) return value;
  return takesAsTyped(spec, value.value, value.text) ? literal(value.text, value.location) : value;
}

function moved({ type }: OptionSpec, text: string, move: (relative: string) => string): string {
  if (type === 'path')
    return /^(?:%kernel\.project_dir%|%env\(|$)/.test(text) || path.isAbsolute(text) ? text : move(text);
  const relative = type === 'service' ? /(?<=^@\??)\.\.?\/[^#]*/ : type === 'code' ? /^\.\.?\/[^#]*/ : undefined;
  return relative ? text.replace(relative, move) : text;
}

/** XML writes an entry of a map as an element that has its key in an attribute. */
function isOneEntry(spec: OptionSpec, entries: readonly Entry[]): spec is SpecOf<'map'> {
  const attribute = spec.type === 'map' ? keyAttributeOf(spec) : undefined;
  return entries.some(({ key, value }) => key === attribute && value.kind === 'literal');
}

/** The text of an element that has attributes is under `value`. */
function optionAt(spec: OptionSpec, key: string): OptionSpec | undefined {
  if (spec.type === 'object') return keysOf(spec).get(key)?.member;
  return spec.type === 'map' ? spec.item : key === 'value' ? spec : undefined;
}
