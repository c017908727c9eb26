import { quote } from '../../model/id.js';
import type { PlannedService, Report } from '../plan.js';
import { decidingChain, followsDependencies, lifetimeWordOf } from './assign-lifetimes.js';
import { isHeld, type ServiceGraph } from './service-graph.js';

/** A service that held a shorter-lived one would leak one request's or tenant's state into the next. */
export function checkCaptiveDependencies(graph: ServiceGraph, levels: readonly string[], report: Report): void {
  const captures = graph.services.flatMap((holder) => {
    const edges = holder.edges.filter((edge) => edge.to.depth > holder.depth && isHeld(edge));
    const [edge] = edges.sort((a, b) => b.to.depth - a.to.depth);
    return edge ? { holder, edge } : [];
  });
  /** The depth that each service is told to move to. It is told once, and the deepest counts. */
  const told = new Map(captures.map(({ holder, edge }) => [holder, edge.to.depth]));
  for (const { holder, edge } of captures.sort((a, b) => b.edge.to.depth - a.edge.to.depth)) {
    const chain = [holder, ...decidingChain(edge.to)];
    const captive = chain.at(-1)!;
    const isTooLong = (service: PlannedService): boolean => (told.get(service) ?? service.depth) < captive.depth;
    const above = [...graph.reachBack([holder], (each, from) => isHeld(each) && isTooLong(from)).keys()].slice(1);
    for (const service of above) told.set(service, captive.depth);

    const [own, wanted] = [holder, captive].map((service) => lifetimeWordOf(service, levels)) as [string, string];
    const between = wanted === 'scoped' ? 'scopes' : `${quote(wanted)} scopes`;
    report(holder, {
      code: 'CAPTIVE_DEPENDENCY',
      message: `The ${kindOf(own)} ${quote(holder.name)} would hold the ${kindOf(wanted)} ${quote(captive.name)}, and share it between ${between}.`,
      location: edge.location,
      chain: chain.map(({ name }) => name),
      hint: hintFor(holder, edge.to, wanted, above),
      offers: [{ spec: holder.spec, setting: { key: 'lifetime', value: wanted } }],
    });
  }
}

function kindOf(lifetime: string): string {
  return lifetime === 'singleton' ? lifetime : `${lifetime} service`;
}

function hintFor(
  holder: PlannedService,
  held: PlannedService,
  wanted: string,
  above: readonly PlannedService[],
): string {
  const change =
    wanted === 'scoped' ? `Make ${quote(holder.name)} scoped too` : `Give ${quote(holder.name)} "lifetime: ${wanted}"`;
  const closure = held.spec.ambient
    ? 'take it as a function, as `() => T`, which gives the current one'
    : 'make that one "ambient" and take it as a service closure';
  const hint = `${change}, or pass the scoped service to its methods, or ${closure}.`;
  const names = above.filter((service) => !followsDependencies(service)).map(({ name }) => quote(name));
  if (names.length === 0) return hint;
  return `${hint}\nIf its lifetime changes, so must that of what holds it: ${names.join(', ')}. "lifetime: auto" in "_defaults" does that for you.`;
}
