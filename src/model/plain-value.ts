import { isPlainObject, setOwn } from '../runtime/plain-data.js';
import { sharedTable } from '../support/across-copies.js';
import { fail } from '../support/fault.js';
import { LIMITS } from '../support/limits.js';
import type { SourceLocation } from '../support/source-location.js';
import { publicValue } from './stand-in.js';
import { codeRef, literal, type Entry, type Scalar, type Value } from './value.js';
import { TypeRef } from './type-ref.js';
import { Placeholder, Reference, Wire } from './wire.js';

/** Where an item of a list or map made by `toPlain` was written. */
export interface Origin {
  readonly location: SourceLocation;
  readonly keyLocation?: SourceLocation;
  /** Untyped text as it was written, when it was read as something other than a string. */
  readonly text?: string;
}

// Kept beside the data, so that users' code sees ordinary arrays and objects.
const origins = sharedTable<object, Value>('origins');
const entriesByKey = new WeakMap<object, Map<string, Entry>>();

/** Turns what a program wrote into a value. */
export function toValue(input: unknown, location: SourceLocation, depth = 0): Value {
  if (input instanceof Wire) return input.node;
  if (input instanceof TypeRef) return { kind: 'constant', code: codeRef(input, location), location };
  if (input === null || !['object', 'function', 'symbol'].includes(typeof input))
    return literal(input as Scalar, location);
  if (depth > LIMITS.nesting) {
    const hint = 'A value cannot contain itself. To pass an object as it is, export it and use constant().';
    fail('LIMIT_EXCEEDED', `This value is nested more than ${LIMITS.nesting} levels deep.`, location, hint);
  }
  const itemOf = (container: object, key: string | number, item: unknown): Value =>
    toValue(item, originOf(container, key)?.location ?? location, depth + 1);
  if (Array.isArray(input)) {
    return { kind: 'list', items: Array.from(input, (item, index) => itemOf(input, index, item)), location };
  }
  if (isPlainObject(input)) {
    const entries = Object.entries(input).map(([key, item]) => ({ key, value: itemOf(input, key, item), location }));
    return { kind: 'map', entries, location };
  }
  if (Object.prototype.toString.call(input) === '[object Uint8Array]') {
    return { kind: 'bytes', base64: Buffer.from(input as Uint8Array).toString('base64'), location };
  }
  return { kind: 'constant', code: { kind: 'given', value: input, location }, location };
}

/** Turns a value into what a program reads: plain data, with wires for the rest. `toValue` turns it back. */
export function toPlain(value: Value): unknown {
  switch (value.kind) {
    case 'literal':
      return value.value;
    case 'list':
      return remember(value.items.map(toPlain), value);
    case 'map':
      return remember(entriesToPlain(value.entries), value);
    case 'bytes':
      return new Uint8Array(Buffer.from(value.base64, 'base64'));
    case 'constant':
      return value.code.kind === 'given' ? publicValue(value.code.value) : new Wire(value);
    case 'reference':
      return new Reference(value);
    case 'checked':
      return new Placeholder(value);
    default:
      return new Wire(value);
  }
}

export function entriesToPlain(entries: readonly Entry[]): Record<string, unknown> {
  const plain = {};
  for (const { key, value } of entries) setOwn(plain, key, toPlain(value));
  return plain;
}

function remember(plain: object, value: Value): object {
  origins.set(plain, value);
  return plain;
}

/** Where `container[key]` was written, if `toPlain` made the container. */
export function originOf(container: object, key: string | number): Origin | undefined {
  const node = origins.get(container);
  if (node?.kind === 'list') {
    const item = node.items[Number(key)];
    return item && originAt(item);
  }
  if (node?.kind !== 'map') return undefined;
  let entries = entriesByKey.get(node);
  if (!entries) entriesByKey.set(node, (entries = new Map(node.entries.map((entry) => [entry.key, entry]))));
  const entry = entries.get(String(key));
  return entry && originAt(entry.value, entry.location);
}

function originAt(value: Value, keyLocation?: SourceLocation): Origin {
  return { location: value.location, keyLocation, text: value.kind === 'literal' ? value.text : undefined };
}

export function toEntries(record: Readonly<Record<string, unknown>>, location: SourceLocation): Entry[] {
  return Object.entries(record).map(([key, input]) => ({ key, value: toValue(input, location), location }));
}
