import type { Service } from './catalog.js';
import { track } from './disposal.js';
import { ServiceError } from './errors.js';
import type { Owner } from './owner.js';
import { quote } from './service-id.js';

// Only services with an async factory or `init` are built asynchronously. Once those that a service can reach are in
// their slots, the same synchronous code as ever builds the rest.

/** Builds all the async services that `wanted` can reach, independent ones in parallel; or those `below` a number. */
export async function prepare(owner: Owner, wanted: readonly Service[], below = Infinity): Promise<void> {
  const reached = walk(owner, wanted, ({ entry }) => [...(entry.waits ?? []), ...(entry.alsoWaits ?? [])]);
  await startAll(owner, reached, (service) => service.index < below && isKeptAsync(service));
  for (const service of reached.keys()) if (service.index < below) owner.ownerOf(service).ledger.ready.add(service);
}

export function getAsync(
  owner: Owner,
  service: Service,
  deliver: (instance: unknown) => void,
): Promise<void> | undefined {
  const { async, waits, alsoWaits } = service.entry;
  const isFresh = async && service.lifetime === 'transient';
  if (!isFresh && (!(async ?? waits ?? alsoWaits) || isReady(owner, service))) return undefined;
  return prepare(owner, [service]).then(async () => {
    const made = isFresh ? await freshInstance(owner, service) : undefined;
    // A transient from the container itself is the caller's to dispose of, so it has to be handed over.
    if (!made || owner.isScope) owner.assertOpen();
    deliver(made ? made[0] : owner.service(service.index));
  });
}

export function notBuiltYet({ name, lifetime }: Service): Error {
  return new ServiceError('ASYNC_SERVICE', `Service ${quote(name)} is async, and has not been built yet.`, [name], {
    hint: `Use getAsync()${lifetime === 'singleton' ? ', or await warmUp() first' : ''}.`,
  });
}

function isReady(owner: Owner, service: Service): boolean {
  return owner.shared.given.has(service) || owner.ownerOf(service).records?.ready.has(service) === true;
}

const isKeptAsync = (service: Service): boolean => service.entry.async === true && service.lifetime !== 'transient';

/** Each service that can be reached and is not ready, with the one that led to it. */
type Reached = Map<Service, Service | undefined>;

function walk(owner: Owner, starts: readonly Service[], next: (service: Service) => readonly number[]): Reached {
  const reached: Reached = new Map(starts.filter((start) => !isReady(owner, start)).map((start) => [start, undefined]));
  for (const service of reached.keys()) {
    for (const index of next(service)) {
      const target = owner.serviceAt(index);
      if (!reached.has(target) && !isReady(owner, target)) reached.set(target, service);
    }
  }
  return reached;
}

async function startAll(owner: Owner, reached: Reached, wanted: (service: Service) => boolean): Promise<void> {
  const due = [...reached.keys()].filter((service) => wanted(service) && !owner.holds(service));
  let failure: Error | undefined;
  await Promise.all(
    due.map((service) =>
      build(owner.ownerOf(service), service).catch((error: ServiceError) => {
        const names = [];
        for (let by = reached.get(service); by && !failure; by = reached.get(by)) names.push(by.name);
        throw (failure ??= error.neededBy(names.reverse()));
      }),
    ),
  );
}

/** The members of a knot are built as one. */
const unitOf = (service: Service): Service | number => service.entry.knot ?? service;

async function build(owner: Owner, service: Service): Promise<void> {
  const { pending } = owner.ledger;
  const unit = unitOf(service);
  // An override may cut a knot in two, so that building one member leaves another unbuilt.
  while (!owner.holds(service)) {
    if (!pending.has(unit))
      pending.set(
        unit,
        freshInstance(owner, service).finally(() => pending.delete(unit)),
      );
    await pending.get(unit);
  }
}

/** Builds an async service. Disposal waits for it, so that what it opens is closed. */
export function freshInstance(owner: Owner, service: Service): Promise<[unknown]> {
  return track(owner, construct(owner, service));
}

async function construct(owner: Owner, service: Service): Promise<[unknown]> {
  // Unwinds the stack, which a long chain of async services would otherwise fill.
  await Promise.resolve();
  const isApart = (other: Service): boolean => isKeptAsync(other) && unitOf(other) !== unitOf(service);
  const nearest = walk(owner, [service], (at) => (isApart(at) ? [] : (at.entry.waits ?? [])));
  const { waitsBelow } = service.entry;
  await Promise.all([startAll(owner, nearest, isApart), waitsBelow && prepare(owner, [service], waitsBelow)]);
  owner.assertOpen();
  if (service.entry.knot !== undefined) {
    await owner.shared.catalog.hooks.cycles(owner).buildAsync(service);
    return [owner.service(service.index)];
  }
  try {
    const made = await owner.callOut(() => service.entry.create!(owner) as Promise<[unknown]>);
    owner.keep(service, owner.own(service.index, made[0]));
    return made;
  } catch (error) {
    throw owner.failed(service.index, error);
  }
}
