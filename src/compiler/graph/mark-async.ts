import { formatChain } from '../../runtime/chain.js';
import { quote } from '../../model/id.js';
import type { Edge, PlannedService, Report } from '../plan.js';
import { isEager, mayBeOff, pathAround, ServiceGraph } from './service-graph.js';
import type { Structure } from './structure.js';

/** Finds the services that are built asynchronously, and the ways that lead to them. */
export function markAsync(graph: ServiceGraph, structure: Structure, report: Report): void {
  const own = graph.services.filter((service) => service.awaited || service.spec.init !== undefined);
  if (own.length === 0) return;
  // A new instance of an async transient cannot be built ahead, so its consumer has to await it.
  for (const service of graph.reachBack(own, (edge) => isAwaitable(edge) && edge.to.lifetime === 'transient').keys())
    service.async = true;
  for (const service of graph.services) checkLaziness(service, report);
  for (const members of structure.eagerCycles.cycles) markEagerCycle(members, report);

  const { cycles, order } = structure;
  const firstOfCycle = new Map(order.map((service, place) => [cycles.rankOf(service), place] as const).reverse());
  const asyncServices = graph.services.filter((service) => service.async);
  const asyncCycles = new Set(asyncServices.map((service) => cycles.rankOf(service)));
  const leading = graph.reachBack(asyncServices, (edge) => !edge.isAwaited);
  const hasConditions = graph.services.some((service) => mayBeOff(service) || service.switch);
  for (const service of leading.keys()) {
    if (hasConditions && service.edges.some(({ via }) => via === 'ambient')) service.waitsBehind = true;
    const wouldDeadlock = ({ kind, to }: Edge): boolean =>
      kind === 'lazy' && cycles.rankOf(to) === cycles.rankOf(service) && asyncCycles.has(cycles.rankOf(to));
    const edges = service.edges.flatMap(edgesToWaitOn).filter(({ to }) => leading.has(to));
    service.waits = [...new Set(edges.filter((edge) => !wouldDeadlock(edge)).map(({ to }) => to))];
    service.alsoWaits = [...new Set(edges.filter(wouldDeadlock).map(({ to }) => to))];
  }
  // An `init` may use the lazy arguments of what it is given, so it waits for all that cannot be waiting for it.
  for (const service of graph.reachBack(graph.services.filter(({ alsoWaits }) => alsoWaits?.length)).keys())
    if (service.async) service.waitsBelow = firstOfCycle.get(cycles.rankOf(service));
}

/** The scope of an ambient service is not known in advance, so only the singletons behind it can be waited for. */
function edgesToWaitOn(edge: Edge): Edge[] {
  if (edge.isAwaited) return [];
  if (edge.via !== 'ambient') return [edge];
  const behind = ServiceGraph.reach(
    [edge.to],
    ({ via, isAwaited }, from) => from.lifetime !== 'singleton' && !from.lazy && via !== 'locator' && !isAwaited,
  );
  return [...behind.keys()].filter(({ lifetime }) => lifetime === 'singleton').map((to) => ({ ...edge, to }));
}

function isAwaitable(edge: Edge): boolean {
  return edge.kind !== 'lazy' && !edge.conditional;
}

function checkLaziness(service: PlannedService, report: Report): void {
  const { name, lazy, async, edges, spec } = service;
  if (lazy && async) {
    const message = `Service ${quote(name)} is lazy and async, but a proxy cannot wait.`;
    report(service, {
      code: 'ASYNC_CONFLICT',
      message,
      location: spec.location,
      hint: 'Take out "lazy": an async service is already built only when needed.',
    });
  }
  for (const { to, location } of edges.filter((edge) => edge.cannotWait && edge.to.async)) {
    const message = `Service ${quote(name)} takes a function that builds ${quote(to.name)}, which is async, but the function's type returns no promise.`;
    report(service, {
      code: 'ASYNC_CONFLICT',
      message,
      location,
      hint: 'Declare its result as a Promise, and await it.',
    });
  }
  for (const edge of edges) {
    if (
      isAwaitable(edge) ||
      edge.isAwaited ||
      edge.via === 'serviceFactory' ||
      !edge.to.async ||
      edge.to.lifetime !== 'transient'
    )
      continue;
    const message = `Service ${quote(name)} reaches the async transient ${quote(edge.to.name)} lazily or in an expression, where it cannot be awaited.`;
    report(service, {
      code: 'ASYNC_CONFLICT',
      message,
      location: edge.location,
      hint: 'Inject it directly, or make it a singleton or scoped.',
    });
  }
}

/** An eager cycle is wired in one synchronous go, after which its members' `init` methods are awaited. */
function markEagerCycle(members: readonly PlannedService[], report: Report): void {
  if (!members.some((service) => service.async)) return;
  const awaits = (service: PlannedService): boolean =>
    service.awaited || service.edges.some(({ to }) => to.async && to.lifetime === 'transient');
  const obstacle = members.find((service) => service.lifetime === 'transient' || awaits(service));
  for (const service of members) service.async = true;
  if (!obstacle) return;
  report(obstacle, {
    code: 'ASYNC_CONFLICT',
    message: `An async cycle can hold no async factory and no transient, but ${quote(obstacle.name)} is in one: ${formatChain(pathAround(members, isEager).names)}.`,
    location: obstacle.spec.location,
    hint: 'Break the cycle with a service closure, or use an "init" method in place of the factory.',
  });
}
