import { isUtf8 } from 'node:buffer';
import type { SourceLocation } from '../../support/source-location.js';
import { serviceFactoryValue } from '../../model/consumer-and-factory.js';
import {
  codeRef,
  literal,
  type Callable,
  type Entry,
  type InlineValue,
  type ListValue,
  type MapValue,
  type ReferenceValue,
  type Value,
} from '../../model/value.js';
import { stringIn } from './data-node.js';
import { invalid, quoteText } from './file-faults.js';

// What the values that both YAML and XML can write mean, once their parts are read.

export type CallableRole = 'factory' | 'configurator' | 'closure';

/** Reads `'./file.ts#function'`, `'./file.ts#Class::method'`, a service, an expression, or a pair with a method. */
export function readCallable(value: Value, role: CallableRole): Callable {
  const { location } = value;
  if (value.kind === 'expression' && role === 'factory') return { kind: 'expression', source: value.source, location };
  if (value.kind === 'expression') invalid(`A ${role} cannot be an expression.`, location);
  if (value.kind === 'constant') return { kind: 'function', code: value.code, location };

  const text = stringIn(value);
  if (text) {
    const split = text.lastIndexOf('::');
    if (split < 0) return { kind: 'function', code: codeRef(text, location), location };
    const [owner, method] = [text.slice(0, split), text.slice(split + 2)];
    if (owner && method) return { kind: 'static', class: codeRef(owner, location), method, location };
  }

  const [target, name, extra] = value.kind === 'list' ? value.items : [value];
  const method = stringIn(name);
  if (target && !extra && (method || !name)) {
    if (target.kind === 'reference' || target.kind === 'inline')
      return { kind: 'method', service: target, method, location };
    const owner = stringIn(target);
    if (method && owner) return { kind: 'static', class: codeRef(owner, target.location), method, location };
    if (method && target.kind === 'constant') return { kind: 'static', class: target.code, method, location };
    const ownClass = target.kind === 'literal' && target.value === null && role === 'factory';
    if (method && ownClass) return { kind: 'static', method, location };
  }
  return invalid(`A ${role} must be a function, a service, or a pair of a class or service and a method.`, location);
}

export function toServiceClosure(value: Value, location: SourceLocation): Value {
  return { kind: 'serviceClosure', service: soleService(value, 'A service closure', location), location };
}

export function toServiceFactory(
  value: Value,
  parameters: readonly string[] | undefined,
  location: SourceLocation,
): Value {
  return serviceFactoryValue(soleService(value, 'A service factory', location), parameters, location);
}

/** A list of one stands for its item, since YAML allows a node only one tag. */
function soleService(value: Value, needer: string, location: SourceLocation): ReferenceValue | InlineValue {
  const service = value.kind === 'list' && value.items.length === 1 ? value.items[0]! : value;
  if (service.kind === 'reference' || service.kind === 'inline') return service;
  return invalid(`${needer} needs a reference to a service, or an inline service.`, location);
}

export function toCollection(
  shape: 'iterator' | 'locator',
  items: ListValue | MapValue,
  location: SourceLocation,
): Value {
  if (shape === 'iterator' || items.kind === 'list') return { kind: 'collection', shape, items, location };
  return { kind: 'collection', shape, items: { ...items, entries: keyedByIds(items.entries) }, location };
}

/** In a locator that mixes items with and without keys, a reference without one is keyed by its id. */
export function keyedByIds(entries: readonly Entry[]): Entry[] {
  let position = 0;
  return entries.map((entry) => {
    if (entry.key !== String(position)) return entry;
    position++;
    return entry.value.kind === 'reference' ? { ...entry, key: entry.value.id as string } : entry;
  });
}

export function toConstant(reference: string, location: SourceLocation): Value {
  if (!reference) invalid("A constant needs a name, such as './http.ts#Method.Head'.", location);
  return { kind: 'constant', code: codeRef(reference, location), location };
}

/** Bytes that are UTF-8 are text. */
export function decodeBinary(text: string, location: SourceLocation): Value {
  const digits = text.replace(/\s+/g, '');
  const unpadded = digits.replace(/==?$/, '');
  if (/[^A-Za-z\d+/]/.test(unpadded) || unpadded.length % 4 === 1)
    invalid(`${quoteText(digits)} is not base64.`, location);
  const bytes = Buffer.from(digits, 'base64');
  return isUtf8(bytes)
    ? literal(bytes.toString(), location)
    : { kind: 'bytes', base64: bytes.toString('base64'), location };
}

export function integerTooBig(text: string, location: SourceLocation, cure: string): never {
  return invalid(`The integer ${quoteText(text)} is too big for a JavaScript number to hold exactly.`, location, cure);
}
