import { quote } from '../../model/id.js';
import type { Edge, Report } from '../plan.js';
import { trailFrom, type ServiceGraph } from './service-graph.js';

const isHeld = ({ via }: Edge): boolean => via !== 'ambient';

/** A singleton that held a scoped service would leak one request's state into the next. */
export function checkCaptiveDependencies(graph: ServiceGraph, report: Report): void {
  const scoped = graph.services.filter((service) => service.lifetime === 'scoped');
  const needingScope = graph.reachBack(scoped, (edge, from) => from.lifetime === 'transient' && isHeld(edge));
  for (const service of needingScope.keys()) service.needsScope = true;

  for (const holder of graph.services) {
    if (holder.spec.ambient && holder.lifetime !== 'scoped') {
      report(holder, {
        code: 'INVALID_DEFINITION',
        message: `Service ${quote(holder.name)} is ambient, but only a scoped service can be.`,
        location: holder.spec.location,
        hint: 'Add "lifetime: scoped", or take out "ambient".',
      });
    }
    const edge =
      holder.lifetime === 'singleton' ? holder.edges.find((each) => each.to.needsScope && isHeld(each)) : undefined;
    if (!edge) continue;
    const chain = [holder, ...trailFrom(edge.to, needingScope)].map((service) => service.name);
    report(holder, {
      code: 'CAPTIVE_DEPENDENCY',
      message: `The singleton ${quote(holder.name)} would hold the scoped service ${quote(chain.at(-1)!)}, and share it between scopes.`,
      location: edge.location,
      chain,
      hint: `Make ${quote(holder.name)} scoped too, or pass the scoped service to its methods, or make that one "ambient" and take it as a service closure.`,
    });
  }
}
