import type { Class, ServiceId } from '../runtime/service-id.js';
import { fail } from '../support/fault.js';
import type { SourceLocation } from '../support/source-location.js';
import { toServiceId } from './registry.js';
import { codeRef, reference, type Callable, type InlineValue, type ReferenceValue } from './value.js';
import { Wire } from './wire.js';
import type { TypeRef } from './type-ref.js';

export type AnyFunction = (...args: never[]) => unknown;

/**
 * A function, or `'./file.ts#name'`; a static method, as `[Class, 'method']`, `'./file.ts#Class::method'` or, for the
 * service's own class, `[null, 'method']`; a service's method, as `[ref('id'), 'method']`; a service that is a function;
 * or an `expr()`.
 */
export type CallableInput =
  AnyFunction | string | Wire<unknown> | readonly [Class | string | TypeRef | Wire<unknown> | null, string];

export function toCallable(input: CallableInput, location: SourceLocation): Callable {
  if (input instanceof Wire) {
    if (input.node.kind === 'expression') return { kind: 'expression', source: input.node.source, location };
    if (input.node.kind === 'constant') return { kind: 'function', code: input.node.code, location };
    return { kind: 'method', service: serviceIn(input, location), location };
  }
  if (typeof input === 'string') {
    const [, owner, method] = /^(.+)::([^:/#]+)$/.exec(input) ?? [];
    if (owner && method) return { kind: 'static', class: codeRef(owner, location), method, location };
  }
  if (typeof input === 'string' || typeof input === 'function')
    return { kind: 'function', code: codeRef(input, location), location };
  if (!Array.isArray(input) || typeof input[1] !== 'string') {
    fail(
      'INVALID_DEFINITION',
      'This is not something that can be called.',
      location,
      "Give a function, [Class, 'method'] or [ref('id'), 'method'].",
    );
  }
  const [owner, method] = input as readonly [unknown, string];
  if (owner instanceof Wire && owner.node.kind !== 'constant')
    return { kind: 'method', service: serviceIn(owner, location), method, location };
  return { kind: 'static', class: owner === null ? undefined : codeRef(owner, location), method, location };
}

/** A `ref()`, an `inline()` or a definition; or an id. */
export type ServiceInput = Wire<unknown> | ServiceId | TypeRef;

export function toServiceValue(input: ServiceInput, location: SourceLocation): ReferenceValue | InlineValue {
  return input instanceof Wire ? serviceIn(input, location) : reference(toServiceId(input, location), location);
}

export function serviceIn(wire: Wire<unknown>, location: SourceLocation): ReferenceValue | InlineValue {
  const { node } = wire;
  if (node.kind === 'reference' || node.kind === 'inline') return node;
  return fail('INVALID_DEFINITION', 'A service is needed here.', location, 'Give ref(id) or inline(Class).');
}
