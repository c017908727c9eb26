import type { Compilation } from './compilation.js';
import { checkCaptiveDependencies } from './graph/check-captive-dependencies.js';
import { markAsync } from './graph/mark-async.js';
import { ServiceGraph } from './graph/service-graph.js';
import { checkCycles } from './graph/check-cycles.js';
import { structureOf } from './graph/structure.js';
import { checkMembers } from './link/check-members.js';
import { link } from './link/link.js';
import type { PlannedService, Report } from './plan.js';

/** Makes public each service that would not fail the build if it were. A trial of the whole graph tells which. */
export async function exposePrivate(compilation: Compilation): Promise<void> {
  const plan = link(compilation);
  const graph = new ServiceGraph(plan.services);
  checkCycles(graph, compilation.faults);
  await checkMembers(compilation, plan, ServiceGraph.reach(plan.services));
  const report: Report = (service, fault) => service.faults.push(fault);
  checkCaptiveDependencies(graph, report);
  markAsync(graph, structureOf(graph), report);
  const isFaulty = ({ faults, spec }: PlannedService): boolean => faults.length > 0 || compilation.broken.has(spec);
  const unsound = graph.reachBack(plan.services.filter(isFaulty));
  // What the compiler made, or what is written inline, has no id that a test could know.
  for (const service of plan.services)
    if (!unsound.has(service) && service.spec.origin !== 'inline') service.spec.public = true;
  for (const { id, service } of plan.aliases)
    if (!unsound.has(service)) compilation.registry.aliases.get(id)!.public = true;
}
