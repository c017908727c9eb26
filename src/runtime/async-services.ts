import type { Service } from './catalog.js';
import { cyclesOf } from './construction.js';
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

/** Whether `prepare` has anything to do. */
export function needsPreparing(owner: Owner, service: Service): boolean {
  const { async, waits, alsoWaits } = service.entry;
  return Boolean(async ?? waits ?? alsoWaits) && !isReady(owner, service);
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
    await cyclesOf(owner).buildAsync(service);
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

/** Fulfils a promise with a service. A promise would call the service's own `then`, so that is hidden for a moment. */
export function deliver(resolve: (value: unknown) => void, service: Service, instance: unknown): void {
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
