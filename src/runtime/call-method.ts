import type { Service } from './catalog.js';
import { ServiceError } from './errors.js';
import { quote } from './service-id.js';
import type { ScopeState } from './state.js';

/** The method that the config names under `key`. The build cannot always see what a factory returns. */
export function namedMethod(service: Service, instance: unknown, method: string, key: string): () => unknown {
  const found = (instance as Record<string, unknown> | null | undefined)?.[method];
  if (typeof found === 'function') return found as () => unknown;
  const problem = `Service ${quote(service.name)} has no method ${method}().`;
  throw new ServiceError('METHOD_NOT_FOUND', problem, [], { hint: `Correct its "${key}".` });
}

/** Gives what to await. A method that returns its own object, which may have a `then`, is done. */
export function callMethod(
  scope: ScopeState,
  service: Service,
  instance: unknown,
  method: string,
  key: string,
): unknown {
  const result = scope.runUserCode(() => namedMethod(service, instance, method, key).call(instance));
  return result === instance ? undefined : result;
}
