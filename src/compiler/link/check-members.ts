import { fail } from '../../support/fault.js';
import type { ServiceSpec } from '../../model/service-spec.js';
import type { SourceLocation } from '../../support/source-location.js';
import { quote } from '../../runtime/service-id.js';
import { didYouMean } from '../../runtime/suggest.js';
import type { Compilation } from '../compilation.js';
import type { Code, PlannedService } from '../plan.js';

/** Of a class like this, only an evident typo can be refused. */
const MAY_ADD_MEMBERS = /\bthis\[|\(this[,)]|\breturn new\b|\[native code\]/;

const sourceOf = (type: unknown): string => Function.prototype.toString.call(type);

/** The code, if it can be used as a class, or as a function to call. */
export function functionIn(code: Code, user: string, use: 'class' | 'function' | 'type'): Code {
  const { value, location } = code;
  if (typeof value !== 'function') {
    const hint =
      value === undefined
        ? 'If it is imported, look for a circular import or a wrong export name.'
        : 'To use an export as it is, write "value".';
    fail(
      'INVALID_CLASS',
      `${user} needs a ${use === 'function' ? use : 'class'} here, but this is ${value === null ? 'null' : typeof value}.`,
      location,
      hint,
    );
  }
  if (use === 'class' && !isConstructor(value)) {
    fail(
      'INVALID_CLASS',
      `${user} has a function as its class, which cannot be called with new.`,
      location,
      'Use it as the "factory".',
    );
  }
  if (use === 'function' && /^class\b[^(]/.test(sourceOf(value))) {
    fail(
      'INVALID_CLASS',
      `${user} would call a class without new.`,
      location,
      'Use it as the "class", or name a static method: Class::method.',
    );
  }
  return code;
}

function isConstructor(value: object): boolean {
  try {
    new new Proxy(value as new () => object, { construct: () => value })();
    return true;
  } catch {
    return false;
  }
}

export function checkStaticMethod(
  { value }: Code,
  { method, location }: { method: string; location: SourceLocation },
  user: string,
): void {
  const owner = Object(value) as Record<string, unknown>;
  if (typeof owner[method] === 'function') return;
  const hint =
    didYouMean(method, Object.getOwnPropertyNames(owner)) ??
    'For a method of an instance, name the service instead of its class.';
  fail(
    'METHOD_NOT_FOUND',
    `${user} calls the static method ${method}(), which that class does not have.`,
    location,
    hint,
  );
}

/** Refuses a method that the service surely lacks. What a factory or a wither returns is not known. */
export function checkMethod(
  { code }: Compilation,
  spec: ServiceSpec,
  method: string,
  location: SourceLocation,
  user: string,
): void {
  const type = code.peek(spec.class)?.value;
  if (
    typeof type !== 'function' ||
    spec.factory ||
    spec.value ||
    spec.synthetic ||
    spec.calls.some((call) => call.returnsClone)
  )
    return;
  const prototype = Object(type.prototype) as object;
  if (method in prototype || spec.properties.some((property) => property.key === method)) return;
  // A field is not on the prototype.
  const sources = lineOf(type).map(sourceOf);
  if (sources.some((source) => source.includes(method))) return;
  const hint = didYouMean(
    method,
    lineOf(type).flatMap((owner) => Object.getOwnPropertyNames(Object(owner.prototype))),
  );
  if (!hint && sources.some((source) => MAY_ADD_MEMBERS.test(source))) return;
  fail(
    'METHOD_NOT_FOUND',
    `${user} calls ${method}(), which the class ${type.name} does not have.`,
    location,
    hint ?? 'Correct the name.',
  );
}

/** Only TypeScript says which parameters are required, and it is read only when the count is in doubt. */
export function warnOfMissingArguments(
  { reflection }: Compilation,
  { name, spec, making, warnings }: PlannedService,
): void {
  if (making.kind !== 'new') return;
  const type = making.class.value as NewableFunction;
  if (making.args.length >= type.length || !/\.[cm]?tsx?$/.test(reflection.siteOf(type)?.module ?? '')) return;
  const parameters = reflection.signatureOf(type, { kind: 'constructor' })?.parameters ?? [];
  const missing = parameters
    .slice(making.args.length)
    .find(({ optional, hasDefault, rest }) => !optional && !hasDefault && !rest);
  if (!missing) return;
  const message = `Service ${quote(name)} gives its constructor no argument for ${missing.name ? `"${missing.name}"` : 'its options'}, which is required.`;
  warnings.push({
    code: 'INVALID_ARGUMENT',
    message,
    location: spec.location,
    hint: 'Give it, or turn on "autowire".',
  });
}

/** Only a warning, since the work may be meant to go on in the background. */
export function warnOfUnawaited({ name, warnings }: PlannedService, what: string, location: SourceLocation): void {
  const message = `Service ${quote(name)} calls ${what}, which is async, and nothing awaits it.`;
  warnings.push({ code: 'ASYNC_CONFLICT', message, location, hint: 'Use an "init" method, or an async factory.' });
}

/** A class and those that it extends. */
function lineOf(type: unknown): { prototype: unknown }[] {
  const line = [];
  for (let owner = type; typeof owner === 'function' && 'prototype' in owner; owner = Object.getPrototypeOf(owner))
    line.push(owner);
  return line;
}

export function prototypeOf(type: unknown): unknown {
  return (type as { prototype?: unknown } | undefined)?.prototype;
}

export function isAsyncFunction(value: unknown): boolean {
  return Object.prototype.toString.call(value) === '[object AsyncFunction]';
}

/** By descriptor, since a getter on a prototype cannot be run without an instance. */
export function inheritedValue(start: unknown, name: string): unknown {
  for (let owner = start; owner; owner = Object.getPrototypeOf(owner)) {
    const descriptor = Object.getOwnPropertyDescriptor(owner, name);
    if (descriptor) return descriptor.value;
  }
  return undefined;
}
