import type { Service } from './catalog.js';
import { create } from './construction.js';
import { standIns } from './disposers.js';
import { ServiceError } from './errors.js';
import { lazyProxy } from './lazy-proxy.js';
import type { Owner } from './owner.js';
import { quote } from './service-id.js';

/** The proxy of a lazy service. */
export function lazyService(owner: Owner, service: Service): object {
  const proxy = lazyProxy(service.entry.lazy!, (forget) => realise(owner, service, forget));
  standIns.add(proxy);
  return proxy;
}

function realise(owner: Owner, service: Service, forget: () => void): object {
  owner.assertNotClosed();
  const cycles = owner.records?.cycles;
  const instance = cycles ? cycles.apart(service, () => create(owner, service)) : create(owner, service);
  if (Object(instance) !== instance) {
    const problem = `Service ${quote(service.name)} is lazy, but it is not an object, so no proxy can stand in for it.`;
    throw new ServiceError('CONSTRUCTION_FAILED', problem, [service.name], { hint: 'Use a service closure instead.' });
  }
  if (!cycles?.join({ service, instance, forget })) owner.own(service.index, instance);
  return instance as object;
}
