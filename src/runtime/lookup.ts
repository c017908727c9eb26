import { deliver, freshInstance, needsPreparing, prepare } from './async-services.js';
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
    const isFresh = service.entry.async && service.lifetime === 'transient';
    if (!isFresh && !needsPreparing(owner, service)) return deliver(resolve, service, owner.service(service.index));
    prepare(owner, [service])
      .then(async () => {
        const made = isFresh ? await freshInstance(owner, service) : undefined;
        // A transient from the container itself is the caller's to dispose of, so it has to be handed over.
        if (!made || owner.isScope) owner.assertOpen();
        deliver(resolve, service, made ? made[0] : owner.service(service.index));
      })
      .catch(reject);
  });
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

function findListed({ shared: { catalog, environment } }: Owner, id: ServiceId): Service {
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
  const name = environment.describe(nameOf(id));
  throw notFound('SERVICE_NOT_FOUND', `Service ${quote(name)} is not defined.`, id, catalog.direct.keys());
}

export function notFound(code: string, problem: string, id: ServiceId, known: Iterable<ServiceId>): ServiceError {
  const hint =
    didYouMean(nameOf(id), Array.from(known, nameOf)) ??
    'A private service that nothing uses is removed when compiling; if this is one, make it public.';
  return new ServiceError(code, problem, [], { hint });
}
