import { isPlainObject } from '../runtime/plain-data.js';
import { fail } from '../support/fault.js';
import type { SourceLocation } from '../support/source-location.js';
import { toServiceValue, type ServiceInput } from './callable.js';
import { toValue } from './plain-value.js';
import type { Interception } from './service-spec.js';

export interface InterceptOptions {
  /** By default, every public method. */
  readonly methods?: readonly string[];
  /** The interceptor gets these with each call. They may hold what an argument may. */
  readonly options?: object;
}

export function toInterception(
  interceptor: ServiceInput,
  { methods, options }: InterceptOptions,
  location: SourceLocation,
): Interception {
  const isName = (method: unknown): boolean => typeof method === 'string' && method !== '';
  if (methods !== undefined && !(Array.isArray(methods) && methods.length > 0 && methods.every(isName)))
    refuseMethods(location);
  if (options !== undefined && !isPlainObject(options)) refuseOptions(location);
  return {
    with: toServiceValue(interceptor, location),
    methods: methods?.slice() as string[] | undefined,
    options: options && toValue(options, location),
    location,
  };
}

export function refuseMethods(location: SourceLocation): never {
  const hint = 'To intercept every public method, leave it out.';
  return fail('INVALID_VALUE', '"methods" is a list of one or more names.', location, hint);
}

export function refuseOptions(location: SourceLocation): never {
  return fail('INVALID_VALUE', 'The "options" of an interceptor are a map.', location, 'Write: { times: 3 }');
}

/** Those of a rule or a parent go around the service's own. */
export function joinInterceptors(
  outer: readonly Interception[] | undefined,
  inner: readonly Interception[] | undefined,
): readonly Interception[] | undefined {
  return outer && inner ? [...outer, ...inner] : (outer ?? inner);
}
