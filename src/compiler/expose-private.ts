import type { Compilation } from './compilation.js';
import { checkGraph } from './graph/check-graph.js';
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
  // What the compiler made, or what is written inline, has no id that a test could know.
  const named = plan.services.filter(({ spec }) => spec.origin !== 'inline');
  checkGraph(graph, structureOf(graph), { roots: named, levels: plan.levels }, report);
  const isFaulty = ({ faults, spec }: PlannedService): boolean => faults.length > 0 || compilation.broken.has(spec);
  const unsound = graph.reachBack(plan.services.filter(isFaulty));
  const entries = [
    ...named.flatMap((service) => (unsound.has(service) ? [] : service.spec)),
    ...plan.aliases.flatMap(({ id, service }) => (unsound.has(service) ? [] : compilation.registry.aliases.get(id)!)),
  ];
  for (const entry of entries) if (!entry.public) Object.assign(entry, { public: true, isExposed: true });
}
