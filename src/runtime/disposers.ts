import type { Service } from './catalog.js';
import { ServiceError } from './errors.js';
import { quote } from './service-id.js';

// Where the platform has no such symbols, compilers fall back to these.
export const ASYNC_DISPOSE: typeof Symbol.asyncDispose = Symbol.asyncDispose ?? Symbol.for('Symbol.asyncDispose');
const DISPOSE: typeof Symbol.dispose = Symbol.dispose ?? Symbol.for('Symbol.dispose');

/** The proxies of lazy services. */
export const lazyProxies = new WeakSet<object>();

export function isDisposable(service: Service, instance: unknown): boolean {
  const isLookedAt = service.dispose ?? service.lifetime === 'singleton';
  return isLookedAt !== false && disposerOf(service, instance) !== undefined;
}

/** The build cannot see what a factory returns, and shutdown is too late to learn of a misspelt method. */
export function assertDisposer(service: Service, instance: unknown): void {
  if (typeof service.dispose !== 'string' || instance === null || instance === undefined) return;
  if (disposerOf(service, instance) || lazyProxies.has(instance)) return;
  const problem = `Service ${quote(service.name)} has no method ${service.dispose}() to dispose of it with.`;
  throw new ServiceError('METHOD_NOT_FOUND', problem, [], { hint: 'Correct its "dispose".' });
}

/** A function that disposes of the instance, if there is a way to. */
export function disposerOf({ dispose }: Service, instance: unknown): (() => unknown) | undefined {
  // The real object behind a proxy is disposed of by itself, and asking the proxy would build it.
  if (instance === null || instance === undefined || lazyProxies.has(instance)) return undefined;
  if (typeof dispose === 'function') return () => dispose(instance as never);
  const method =
    typeof dispose === 'string'
      ? methodOf(instance, dispose)
      : (methodOf(instance, ASYNC_DISPOSE) ?? methodOf(instance, DISPOSE));
  return method && (() => method.call(instance));
}

function methodOf(instance: unknown, key: PropertyKey): (() => unknown) | undefined {
  try {
    const method = (instance as Record<PropertyKey, unknown>)[key];
    return typeof method === 'function' ? (method as () => unknown) : undefined;
  } catch {
    // A strict object, such as validated settings, throws when asked for what it lacks.
    return undefined;
  }
}
