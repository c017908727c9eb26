import type { PlannedService, Report } from '../plan.js';
import { checkCaptiveDependencies } from './check-captive-dependencies.js';
import { checkConditions } from './check-conditions.js';
import { checkLifetimes } from './check-lifetimes.js';
import { markAsync } from './mark-async.js';
import type { ServiceGraph } from './service-graph.js';
import type { Structure } from './structure.js';

/** The checks that need the whole graph. `roots` are the services that can be asked for. */
export function checkGraph(
  graph: ServiceGraph,
  structure: Structure,
  { roots, levels }: { readonly roots: readonly PlannedService[]; readonly levels: readonly string[] },
  report: Report,
): void {
  checkLifetimes(graph, report);
  checkCaptiveDependencies(graph, levels, report);
  checkConditions(graph, roots, report);
  markAsync(graph, structure, report);
}
