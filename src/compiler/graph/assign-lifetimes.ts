import { hasOutcome } from '../../model/service-spec.js';
import { INNERMOST } from '../../runtime/catalog.js';
import type { PlannedService } from '../plan.js';
import { isHeld, ServiceGraph } from './service-graph.js';

/** Gives each service its lifetime and its depth. A transient, and `lifetime: auto`, follow their deepest dependency. */
export function assignLifetimes(services: readonly PlannedService[], levels: readonly string[]): void {
  for (const service of services) {
    const written = writtenLifetimeOf(service);
    service.depth = written === 'scoped' ? INNERMOST : levels.indexOf(written) + 1;
    service.lifetime = written === 'transient' ? written : service.depth > 0 ? 'scoped' : 'singleton';
  }
  const inScopes = services.filter(({ depth }) => depth > 0);
  if (inScopes.length === 0) return;

  const graph = new ServiceGraph(services);
  for (const depth of [INNERMOST, ...levels.map((_, at) => levels.length - at)]) {
    const seeds = inScopes.filter((service) => service.depth === depth);
    const led = graph.reachBack(seeds, (edge, from) => from.depth === 0 && followsDependencies(from) && isHeld(edge));
    for (const [service, decidedBy] of led) {
      Object.assign(service, { depth, decidedBy });
      if (service.lifetime === 'singleton') service.lifetime = 'scoped';
    }
  }
  // A service that lives no longer than an ambient one has it at hand, in a scope of its own.
  for (const { lifetime, depth, edges } of services) {
    for (const [at, edge] of lifetime === 'scoped' ? edges.entries() : [])
      if (edge.via === 'ambient' && edge.to.depth <= depth) edges[at] = { ...edge, via: undefined };
  }
}

/** An outcome is that of one unit of work. Left to its dependencies, a transaction would last as long as its pool. */
function writtenLifetimeOf({ spec }: PlannedService): string {
  if (spec.switch) return 'transient';
  return spec.lifetime === 'auto' && hasOutcome(spec) ? 'scoped' : (spec.lifetime ?? 'singleton');
}

export function followsDependencies(service: PlannedService): boolean {
  return ['transient', 'auto'].includes(writtenLifetimeOf(service));
}

/** The service, and the dependencies that gave it its depth, down to the one whose lifetime is written. */
export function decidingChain(service: PlannedService): PlannedService[] {
  const chain = [];
  for (let at: PlannedService | undefined = service; at; at = at.decidedBy) chain.push(at);
  return chain;
}

/** The word that a config would give it: its lifetime, or the name of its level. */
export function lifetimeWordOf({ lifetime, depth }: PlannedService, levels: readonly string[]): string {
  return lifetime === 'scoped' ? (levels[depth - 1] ?? lifetime) : lifetime;
}
