import type { Service } from './catalog.js';
import { ServiceError } from './errors.js';
import type { Owner } from './owner.js';
import { warnDeprecated } from './platform.js';
import { CONTAINER_ID, nameOf, quote, type ServiceId } from './service-id.js';
import { didYouMean } from './suggest.js';

// `get`, `getAsync` and `has`, for a container and for a scope, once their fast paths have missed.

export function has(owner: Owner, id: ServiceId): boolean {
  const { catalog } = owner.shared;
  const listing = catalog.direct.has(id) ? undefined : catalog.listings.get(id);
  const service = listing?.public ? listing.service : catalog.direct.get(id);
  return service ? !service.synthetic || owner.holds(service) : id === CONTAINER_ID;
}

export function get(owner: Owner, id: ServiceId): unknown {
  owner.assertOpen();
  return id === CONTAINER_ID ? owner.container : owner.service(find(owner, id).index);
}

export function getAsync(owner: Owner, id: ServiceId): Promise<unknown> {
  return new Promise((resolve, reject) => {
    if (id === CONTAINER_ID) return resolve(get(owner, id));
    owner.assertOpen();
    const service = find(owner, id);
    const give = (instance: unknown): void => deliver(resolve, service, instance);
    const waiting = owner.shared.catalog.hooks.getAsync?.(owner, service, give);
    if (waiting) waiting.catch(reject);
    else give(owner.service(service.index));
  });
}

/** Fulfils a promise with a service. A promise would call the service's own `then`, so that is hidden for a moment. */
function deliver(resolve: (value: unknown) => void, service: Service, instance: unknown): void {
  if (typeof (instance as PromiseLike<unknown> | null | undefined)?.then !== 'function') return resolve(instance);
  const thenable = instance as object;
  const own = Reflect.getOwnPropertyDescriptor(thenable, 'then');
  if (!Reflect.defineProperty(thenable, 'then', { value: undefined, configurable: own?.configurable ?? true })) {
    const problem = `Service ${quote(service.name)} is frozen and has a "then" method, so no promise can carry it.`;
    throw new ServiceError('THENABLE_SERVICE', problem, [], { hint: 'Await warmUp(), then use get().' });
  }
  resolve(thenable);
  if (own) Reflect.defineProperty(thenable, 'then', own);
  else Reflect.deleteProperty(thenable, 'then');
}

function find(owner: Owner, id: ServiceId): Service {
  const { catalog } = owner.shared;
  const service = catalog.direct.get(id) ?? findListed(owner, id);
  if (service.needsScope && !owner.isScope) {
    const reason = service.lifetime === 'scoped' ? 'is scoped' : 'needs a scoped service';
    throw new ServiceError(
      'SCOPE_REQUIRED',
      `Service ${quote(id)} ${reason}, so the container itself cannot give it.`,
      [],
      {
        hint: 'Get it from a scope: container.createScope().get(...).',
      },
    );
  }
  return service;
}

function findListed({ shared }: Owner, id: ServiceId): Service {
  const { catalog } = shared;
  const listing = catalog.listings.get(id);
  if (listing?.public) {
    if (listing.deprecated) warnDeprecated(listing.deprecated);
    return listing.service;
  }
  if (listing) {
    throw new ServiceError('SERVICE_PRIVATE', `Service ${quote(id)} is private.`, [], {
      hint: 'Inject it into the service that needs it, or make it public.',
    });
  }
  const name = shared.describe(nameOf(id));
  throw notFound(`Service ${quote(name)} is not defined.`, id, catalog.direct.keys());
}

export function notFound(problem: string, id: ServiceId, known: Iterable<ServiceId>): ServiceError {
  const hint =
    didYouMean(nameOf(id), Array.from(known, nameOf)) ??
    'A private service that nothing uses is removed when compiling; if this is one, make it public.';
  return new ServiceError('SERVICE_NOT_FOUND', problem, [], { hint });
}
