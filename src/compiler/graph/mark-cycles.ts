import type { Structure } from './structure.js';

/** Marks the services that have to be handed out before they are set up. Comes after `markAsync`. */
export function markCycles({ cycles, eagerCycles }: Structure): void {
  let count = 0;
  for (const cycle of cycles.cycles) {
    for (const service of cycle) service.inCycle = true;
    // The plain getter of a scoped service would not notice being asked for while it runs.
    if (!cycle.some(({ setUp, lifetime, lazy }) => !lazy && (setUp.length > 0 || lifetime === 'scoped'))) continue;
    for (const service of cycle) if (!service.async && !service.callArguments) service.cycle = count;
    count++;
  }
  for (const [number, members] of eagerCycles.cycles.entries()) {
    // An async eager cycle is built apart from the services that it reaches lazily.
    const ownCycle = members[0]!.async ? count++ : undefined;
    for (const service of members) {
      service.eagerCycle = number;
      service.cycle ??= ownCycle;
      service.defers = service.edges.some(
        ({ kind, to }) => kind === 'setUp' && eagerCycles.rankOf(to) === eagerCycles.rankOf(service),
      );
    }
  }
}
