import { quote } from '../../model/id.js';
import type { Edge, PlannedCondition, PlannedService, Report } from '../plan.js';
import { ServiceGraph, trailFrom } from './service-graph.js';

/** Proves that no service which can be needed while a condition is false requires a service with that condition. */
export function checkConditions({ services }: ServiceGraph, roots: readonly PlannedService[], report: Report): void {
  const conditions = new Map(services.flatMap((service) => service.conditions ?? []).map((each) => [each.key, each]));
  const reported = new Set<Edge>();
  for (const [key, condition] of conditions) {
    const isOff = (service: PlannedService): boolean => service.conditions?.some((own) => own.key === key) === true;
    const isTaken = (edge: Edge, from: PlannedService): boolean =>
      from.switch?.by.key !== key || !needsTrue(edge, from);
    const needed = ServiceGraph.reach(
      roots.filter((root) => !isOff(root)),
      (edge, from) => !isOff(edge.to) && isTaken(edge, from),
    );
    for (const service of needed.keys()) {
      for (const edge of service.edges) {
        if (!isOff(edge.to) || edge.isOptional || !isTaken(edge, service) || reported.has(edge)) continue;
        reported.add(edge);
        report(service, {
          code: 'SERVICE_OFF',
          message: `Service ${quote(service.name)} requires ${quote(edge.to.name)}, which is off unless ${condition.source} is true.`,
          location: edge.location,
          chain: trailFrom(service, needed)
            .map(({ name }) => name)
            .reverse(),
          hint: hintFor(service, edge, condition),
        });
      }
    }
  }
}

/** Whether a switch on a boolean takes this edge only when that is true. */
function needsTrue(edge: Edge, from: PlannedService): boolean {
  return edge.case === null ? from.switch!.cases.has('false') : edge.case !== 'false';
}

function hintFor({ name }: PlannedService, edge: Edge, { source }: PlannedCondition): string {
  if (edge.case !== undefined) return 'A case needs no "if": it is off unless it is chosen.';
  return `Make the parameter optional, or give ${quote(name)} the same "if". To use another service meanwhile, inject a "switch" on ${source} with the cases true and false.`;
}
