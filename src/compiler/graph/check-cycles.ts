import type { Faults } from '../../support/fault.js';
import { formatChain } from '../../runtime/chain.js';
import type { PlannedService } from '../plan.js';
import { isForConstruction, pathAround, type EdgeFilter, type ServiceGraph } from './service-graph.js';

const betweenTransients: EdgeFilter = (edge, from) =>
  edge.kind !== 'lazy' && from.lifetime === 'transient' && edge.to.lifetime === 'transient';

/** Refuses cycles of constructors, in which none can go first, and cycles of transients, which would never end. */
export function checkCycles(graph: ServiceGraph, faults: Faults): void {
  const reported = new Set<PlannedService>();
  const check = (follows: EdgeFilter, problem: string, hint: string): void => {
    for (const cycle of graph.components(follows).cycles) {
      if (cycle.some((service) => reported.has(service))) continue;
      for (const service of cycle) reported.add(service);
      const { names, edge } = pathAround(cycle, follows);
      const fault = {
        code: 'CIRCULAR_REFERENCE',
        message: `${problem}: ${formatChain(names)}.`,
        location: edge.location,
        hint,
      };
      // A scan also finds data classes that refer to one another, and that nobody asks for.
      // As in Symfony, a cycle of transients also counts only if it is used.
      if (follows === betweenTransients || cycle.some((service) => service.spec.origin === 'scan'))
        cycle[0]!.faults.push(fault);
      else faults.add(fault);
    }
  };
  check(
    isForConstruction,
    'Services need one another in order to be constructed',
    'Break the cycle with a setter call, a service closure or "lazy: true".',
  );
  if (graph.services.some((service) => service.lifetime === 'transient')) {
    check(
      betweenTransients,
      'Transient services need one another without end',
      'Share one of them, or use a service closure.',
    );
  }
}
