import type { Faults } from '../../support/fault.js';
import { quote } from '../../runtime/service-id.js';
import { trailFrom, type ServiceGraph } from './service-graph.js';

/** A singleton that held a scoped service would leak one request's state into the next. */
export function checkCaptiveDependencies(graph: ServiceGraph, faults: Faults): void {
  const scoped = graph.services.filter((service) => service.lifetime === 'scoped');
  const needingScope = graph.reachBack(scoped, (_, from) => from.lifetime === 'transient');
  for (const service of needingScope.keys()) service.needsScope = true;
  for (const [slot, service] of scoped.entries()) service.slot = slot;

  for (const holder of graph.services) {
    const edge = holder.lifetime === 'singleton' ? holder.edges.find(({ to }) => to.needsScope) : undefined;
    if (!edge) continue;
    const chain = [holder, ...trailFrom(edge.to, needingScope)].map((service) => service.name);
    faults.add({
      code: 'CAPTIVE_DEPENDENCY',
      message: `The singleton ${quote(holder.name)} would hold the scoped service ${quote(chain.at(-1)!)}, and share it between scopes.`,
      location: edge.location,
      chain,
      hint: `Make ${quote(holder.name)} scoped too, or pass the scoped service to its methods.`,
    });
  }
}
