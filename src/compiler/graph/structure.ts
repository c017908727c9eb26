import type { PlannedService } from '../plan.js';
import { anyEdge, isEager, isForConstruction, type Components, type ServiceGraph } from './service-graph.js';

/** How services reach one another: in any way, without laziness, and to be constructed. */
export interface Structure {
  readonly cycles: Components;
  readonly knots: Components;
  /** Dependencies first, so that disposal can simply go backwards. */
  readonly order: readonly PlannedService[];
}

export function structureOf(graph: ServiceGraph): Structure {
  // One that holds the container may get any public service from it, so it goes after all that do not.
  const holders = graph.reachBack(graph.services.filter((service) => service.usesContainer));
  const cycles = graph.components(
    anyEdge,
    holders.size > 0
      ? [...graph.services.filter((service) => !holders.has(service)), ...holders.keys()]
      : graph.services,
  );
  if (cycles.cycles.length === 0) return { cycles, knots: cycles, order: cycles.groups.flat() };
  const knots = graph.components(isEager);
  const construction = graph.components(isForConstruction);
  const inside = (a: PlannedService, b: PlannedService): number =>
    knots.rankOf(a) - knots.rankOf(b) || construction.rankOf(a) - construction.rankOf(b);
  return { cycles, knots, order: cycles.groups.flatMap((group) => group.toSorted(inside)) };
}
