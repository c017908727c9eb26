import { buildForCaller, callerContext } from './build-context.js';
import type { Service } from './catalog.js';
import type { Construction } from './construction.js';
import { waitFor } from './deadline.js';
import { delayDisposal } from './disposal.js';
import { ServiceError } from './errors.js';
import { hooksOf } from './hooks.js';
import { resolveWith } from './lookup.js';
import { dependenciesOf, namesLeadingTo, reach, type Reached } from './reach.js';
import { quote } from './service-id.js';
import type { AsyncProgress, ScopeState } from './state.js';

// Only services with an async factory or `init` are built asynchronously. Once those that a service can reach are in
// their slots, the same synchronous code as ever builds the rest.

function progressOf(scope: ScopeState): AsyncProgress {
  return (scope.asyncProgress ??= { pending: new Map(), ready: new Set() });
}

/** Builds all the async services that `wanted` can reach, independent ones in parallel; or those `below` a number. */
export async function prepare(scope: ScopeState, wanted: readonly Service[], below = Infinity): Promise<void> {
  const reached = reachUnready(scope, wanted, ({ entry }) => [...(entry.waits ?? []), ...(entry.alsoWaits ?? [])]);
  await startAll(scope, reached, (service) => service.index < below && isKeptAsync(service));
  for (const service of reached.keys()) if (service.index < below) progressOf(scope.homeOf(service)).ready.add(service);
}

export function deliverAsync(
  scope: ScopeState,
  service: Service,
  deliver: (instance: unknown) => void,
): Promise<void> | undefined {
  const { async, waits, alsoWaits } = service.entry;
  const isFresh = async && service.lifetime === 'transient' && !scope.holds(service);
  if (!isFresh && (!(async ?? waits ?? alsoWaits) || isReady(scope, service))) return undefined;
  return prepare(scope, [service]).then(async () => {
    const made = isFresh ? await buildFresh(callerContext(scope), service) : undefined;
    // A transient from the container itself is the caller's to dispose of, so it has to be handed over.
    if (!made || !scope.isRoot) scope.assertOpen();
    deliver(made ? made[0] : buildForCaller(scope, service.index));
  });
}

/** Serves a call of a service factory. */
export function buildOnCall(scope: ScopeState, service: Service, callArguments: readonly unknown[]): Promise<unknown> {
  return new Promise((resolve, reject) => {
    buildFresh(callerContext(scope), service, callArguments)
      .then(([instance]) => resolveWith(resolve, service.name, instance))
      .catch(reject);
  });
}

export function notBuiltYet({ name, lifetime }: Service): Error {
  return new ServiceError('ASYNC_SERVICE', `Service ${quote(name)} is async, and has not been built yet.`, [name], {
    hint: `Use getAsync()${lifetime === 'singleton' ? ', or await warmUp() first' : ''}.`,
  });
}

function isReady(scope: ScopeState, service: Service): boolean {
  return scope.container.given.has(service) || scope.homeOf(service).asyncProgress?.ready.has(service) === true;
}

function isKeptAsync(service: Service): boolean {
  return service.entry.async === true && service.lifetime !== 'transient';
}

function reachUnready(
  scope: ScopeState,
  starts: readonly Service[],
  next: (service: Service) => readonly number[],
): Reached {
  return reach(
    starts,
    (service) => dependenciesOf(scope.container, service, next(service)),
    (service) => !isReady(scope, service),
  );
}

async function startAll(scope: ScopeState, reached: Reached, isWanted: (service: Service) => boolean): Promise<void> {
  const due = [...reached.keys()].filter((service) => isWanted(service) && !scope.holds(service));
  let failure: Error | undefined;
  await Promise.all(
    due.map((service) =>
      buildOnce(scope.homeOf(service), service).catch((error: ServiceError) => {
        throw (failure ??= error.neededBy(namesLeadingTo(service, reached)));
      }),
    ),
  );
}

function unitOf(service: Service): Service | number {
  return service.entry.knot ?? service;
}

async function buildOnce(scope: ScopeState, service: Service): Promise<void> {
  const { pending } = progressOf(scope);
  const unit = unitOf(service);
  // An override may cut a cycle in two, so that building one member leaves another unbuilt.
  while (!scope.holds(service)) {
    if (!pending.has(unit)) {
      const building = buildFresh(callerContext(scope), service);
      pending.set(
        unit,
        building.finally(() => pending.delete(unit)),
      );
    }
    await pending.get(unit);
  }
}

/** Builds a new instance of an async service. Disposal waits for it, so that what it opens is closed. */
export function buildFresh(
  consumer: Construction,
  service: Service,
  callArguments: readonly unknown[] = [],
): Promise<[unknown]> {
  const { scope } = consumer;
  if (scope.holds(service)) return Promise.resolve([consumer.service(service.index)]);
  const hooks = hooksOf(scope);
  const build = (): Promise<[unknown]> => constructAsync(consumer, service, callArguments);
  const building = hooks.isAway?.(scope, service) ? hooks.makeCurrent!(scope, build) : build();
  // Its failure is for those who wait for the service to hear.
  delayDisposal(scope, waitFor(scope, building, service, 'construction')).catch(() => undefined);
  return building;
}

async function constructAsync(
  consumer: Construction,
  service: Service,
  callArguments: readonly unknown[],
): Promise<[unknown]> {
  const { scope } = consumer;
  // Unwinds the stack, which a long chain of async services would otherwise fill.
  await Promise.resolve();
  const isApart = (other: Service): boolean => isKeptAsync(other) && unitOf(other) !== unitOf(service);
  const nearest = reachUnready(scope, [service], (at) => (isApart(at) ? [] : (at.entry.waits ?? [])));
  const { waitsBelow, knot: eagerCycle, create } = service.entry;
  await Promise.all([startAll(scope, nearest, isApart), waitsBelow && prepare(scope, [service], waitsBelow)]);
  scope.assertOpen();
  if (eagerCycle !== undefined) {
    await hooksOf(scope).cyclesOf!(scope).buildAsync(consumer, service);
    return [consumer.service(service.index)];
  }
  const construction = consumer.begin(service);
  try {
    const made = await scope.runUserCode(
      () => create!(construction, ...(callArguments as never[])) as Promise<[unknown]>,
    );
    construction.finish(service, made[0]);
    scope.keep(service, made[0]);
    return made;
  } catch (error) {
    construction.fail();
    throw construction.failed(service.index, error);
  }
}
