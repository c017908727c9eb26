import type { Service } from './catalog.js';
import type { Construction } from './construction.js';
import { lazyProxies } from './disposers.js';
import { ServiceError } from './errors.js';
import { hooksOf, importerFor } from './hooks.js';
import { lazyProxy } from './lazy-proxy.js';
import { quote } from './service-id.js';
import { createInstance } from './supply.js';

/** The proxy of a lazy service. */
export function lazyService(consumer: Construction, service: Service): object {
  const { lazy, lazyClass } = service.entry;
  const type = lazyClass && importerFor(consumer.scope)!.hasImported(service) ? lazyClass() : lazy!;
  // A singleton's proxy must not hold on to the scope that first asked for it.
  const origin = service.lifetime === 'transient' ? consumer : consumer.begin(service);
  const proxy = lazyProxy(type, (forget) => buildReal(origin.begin(service), service, forget));
  lazyProxies.add(proxy);
  return proxy;
}

function buildReal(construction: Construction, service: Service, forget: () => void): object {
  const { scope } = construction;
  const hooks = hooksOf(scope);
  if (hooks.isAway?.(scope, service)) return hooks.makeCurrent!(scope, () => buildReal(construction, service, forget));
  scope.assertNotClosed();
  importerFor(scope)?.assertImported(service);
  const cycles = hooks.cyclesOf?.(scope);
  const create = (): unknown => createInstance(construction, service);
  const instance = cycles ? cycles.apart(service, create) : create();
  if (Object(instance) !== instance) {
    construction.fail();
    const problem = `Service ${quote(service.name)} is lazy, but it is not an object, so no proxy can stand in for it.`;
    throw new ServiceError('CONSTRUCTION_FAILED', problem, [service.name], { hint: 'Use a service closure instead.' });
  }
  if (!cycles?.join({ service, instance, construction, forget })) construction.finish(service, instance);
  return instance as object;
}
