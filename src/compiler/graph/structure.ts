import type { PlannedService } from '../plan.js';
import { anyEdge, isEager, isForConstruction, type Components, type ServiceGraph } from './service-graph.js';

/** How services reach one another. */
export interface Structure {
  /** In any way. */
  readonly cycles: Components;
  /** Without any laziness. */
  readonly eagerCycles: Components;
  /** Dependencies first, so that disposal can simply go backwards. */
  readonly order: readonly PlannedService[];
}

export function structureOf(graph: ServiceGraph): Structure {
  // One that holds the container may get any public service from it, so it goes after all that do not.
  const holders = graph.reachBack(graph.services.filter((service) => service.usesContainer));
  for (const holder of holders.keys())
    holder.containerUsers = [...new Set(holder.edges.map(({ to }) => to).filter((to) => holders.has(to)))];
  const cycles = graph.components(
    anyEdge,
    holders.size > 0
      ? [...graph.services.filter((service) => !holders.has(service)), ...holders.keys()]
      : graph.services,
  );
  if (cycles.cycles.length === 0) return { cycles, eagerCycles: cycles, order: cycles.groups.flat() };
  const eagerCycles = graph.components(isEager);
  const construction = graph.components(isForConstruction);
  const inside = (a: PlannedService, b: PlannedService): number =>
    eagerCycles.rankOf(a) - eagerCycles.rankOf(b) || construction.rankOf(a) - construction.rankOf(b);
  return { cycles, eagerCycles, order: cycles.groups.flatMap((group) => group.toSorted(inside)) };
}
