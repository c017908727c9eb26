import { buildForCaller } from './build-context.js';
import type { Listing, Service } from './catalog.js';
import { ServiceError } from './errors.js';
import { hooksOf, importerFor, type Identified } from './hooks.js';
import { warnDeprecated } from './platform.js';
import { CONTAINER_ID, nameOf, quote, type ServiceId } from './service-id.js';
import type { ScopeState } from './state.js';
import { didYouMean } from './suggest.js';

// `has`, `get` and `getAsync`, for a container and for a scope.

export function hasService(scope: ScopeState, id: ServiceId): boolean {
  const { catalog, conditions } = scope.container;
  const service =
    catalog.publicServices.get(id) ?? possibleListings(scope, id).find(({ entry }) => entry.public)?.service;
  if (!service) return id === CONTAINER_ID;
  return conditions?.isOn(service) !== false && (!service.isSynthetic || scope.holds(service));
}

export function getService(scope: ScopeState, id: ServiceId): unknown {
  scope.assertOpen();
  if (id === CONTAINER_ID) return scope.publicObject;
  const service = findPublic(scope, id);
  // The proxy of a lazy service can be made without its module.
  if (!service.entry.lazy) importerFor(scope)?.assertImported(service);
  return buildForCaller(scope, service.index);
}

export function getServiceAsync(scope: ScopeState, id: ServiceId): Promise<unknown> {
  return new Promise((resolve, reject) => {
    if (id === CONTAINER_ID) return resolve(getService(scope, id));
    scope.assertOpen();
    const serve = (): void => fulfil(scope, findPublic(scope, id), resolve, reject);
    const identifying = importerFor(scope)?.identifyListed(id);
    if (identifying) identifying.then(serve).catch(reject);
    else serve();
  });
}

/** Settles a promise with a service. */
export function fulfil(
  scope: ScopeState,
  service: Service,
  resolve: (value: unknown) => void,
  reject: (error: unknown) => void,
): void {
  supplyAsync(scope, service, reject, (instance) => resolveWith(resolve, service.name, instance));
}

/** Delivers a service, once its modules are imported and the async services that it needs are built. */
export function supplyAsync(
  scope: ScopeState,
  service: Service,
  reject: (error: unknown) => void,
  deliver: (instance: unknown) => void,
): void {
  const build = (): Promise<void> | void =>
    hooksOf(scope).deliverAsync?.(scope, service, deliver) ?? deliver(buildForCaller(scope, service.index));
  const importer = importerFor(scope);
  const waiting = importer ? importer.whenImported(scope, service, build) : build();
  waiting?.catch(reject);
}

/** A promise would call the service's own `then`, so that is hidden for a moment. */
export function resolveWith(resolve: (value: unknown) => void, name: string, instance: unknown): void {
  if (!isThenable(instance)) return resolve(instance);
  const own = Reflect.getOwnPropertyDescriptor(instance, 'then');
  Reflect.defineProperty(instance, 'then', { value: undefined, configurable: own?.configurable ?? true });
  // A frozen object refuses, and a proxy may go on answering with a function.
  const isHidden = typeof instance.then !== 'function';
  if (isHidden) resolve(instance);
  if (own) Reflect.defineProperty(instance, 'then', own);
  else Reflect.deleteProperty(instance, 'then');
  if (isHidden) return;
  const problem = `Service ${quote(name)} has a "then" method and is frozen or a proxy, so no promise can carry it.`;
  const refusal = new ServiceError('THENABLE_SERVICE', problem, [], { hint: 'Await warmUp(), then use get().' });
  if (!own?.get) throw refusal;
  // Such a getter, as Fastify's, gives the object itself once it is ready, and hides for that moment.
  const settle = (value: unknown): void => resolve(value === instance ? instance : Promise.reject(refusal));
  void instance.then(settle, (error: Error) => resolve(Promise.reject(error)));
}

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | null | undefined)?.then === 'function';
}

/** The listing of an id. For a class whose module the dump has not imported yet, all that have its name. */
export function possibleListings(scope: ScopeState, id: ServiceId): Listing[] {
  const { catalog } = scope.container;
  const former = catalog.blueprint.formerIds?.find(([ending]) => nameOf(id).endsWith(`modules/${ending}`));
  const listing = catalog.listingsById.get(former?.[1] ?? id);
  return listing ? [listing] : unimportedAmong(scope, catalog.listings, id);
}

/** The entries that may stand for a class which the dump imports lazily, or knows only by its name. */
export function unimportedAmong<Item extends Identified>(
  scope: ScopeState,
  items: readonly Item[],
  id: ServiceId,
): Item[] {
  const lazy = importerFor(scope)?.candidates(items, id) ?? [];
  return lazy.length > 0 || typeof id !== 'function'
    ? lazy
    : items.filter(({ entry }) => typeof entry.id === 'string' && entry.name === id.name);
}

function findPublic(scope: ScopeState, id: ServiceId): Service {
  const service = scope.container.shortcuts.get(id) ?? findListed(scope, id);
  if (scope.depth >= service.depth) return service;
  throw scope.cannotGive(id, service);
}

function findListed(scope: ScopeState, id: ServiceId): Service {
  const { container } = scope;
  const listings = possibleListings(scope, id);
  const listing = listings.find(({ entry }) => entry.public);
  if (listing) {
    container.conditions?.assertOn(listing.service);
    importerFor(scope)?.admit(id, listing);
    if (listing.entry.deprecated) warnDeprecated(listing.entry.deprecated);
    return listing.service;
  }
  if (listings.length > 0) {
    throw new ServiceError('SERVICE_PRIVATE', `Service ${quote(id)} is private.`, [], {
      hint: 'Inject it into the service that needs it, or make it public.',
    });
  }
  const known = container.catalog.listings.filter(({ entry }) => entry.public && !entry.deprecated);
  throw notFound(scope, `Service ${quote(container.describe(nameOf(id)))} is not defined.`, id, known);
}

/** `known` are the listings that may have been meant. */
export function notFound(scope: ScopeState, problem: string, id: ServiceId, known: readonly Listing[]): ServiceError {
  const names = known.map(({ entry }) => entry.name ?? nameOf(entry.id as ServiceId));
  const hint =
    (typeof id === 'function' ? classHint(scope, id.name) : undefined) ??
    didYouMean(nameOf(id), names) ??
    'A private service that nothing uses is removed when compiling; if this is one, make it public.';
  return new ServiceError('SERVICE_NOT_FOUND', problem, [], { hint });
}

function classHint(scope: ScopeState, name: string): string | undefined {
  if (scope.container.catalog.listings.some(({ entry: { id } }) => typeof id !== 'string' && id.name === name))
    return 'The container has another class of the same name. If its module was loaded twice, as a dev server or a bundler may do, import the class and the dump in the same way.';
  return importerFor(scope)?.unknownClassHint;
}
