import type { Plan, PlannedService } from '../plan.js';
import { ServiceGraph } from './service-graph.js';

/** The services that are needed from outside the graph. `exposePrivate` makes nothing needed. */
export function rootsOf(plan: Plan): PlannedService[] {
  const { services, aliases, envProcessors, constants } = plan;
  const held = [...aliases.filter((alias) => alias.public && !alias.isExposed), ...envProcessors, ...constants];
  const own = services.filter(
    ({ public: isPublic, isKept, spec }) => (isPublic && !spec.isExposed) || isKept || spec.synthetic,
  );
  return withTheirSwitches(plan, [...own, ...held.map(({ service }) => service)]);
}

/** A switch that nothing uses still says which of its cases is on, if one of them is used. */
export function withTheirSwitches({ services }: Plan, roots: Iterable<PlannedService>): PlannedService[] {
  const all = new Set(roots);
  const switches = services.filter((service) => service.switch && !service.spec.isBypass);
  for (let isGrowing = switches.length > 0; isGrowing;) {
    const reached = ServiceGraph.reach(all);
    const deciding = switches.filter((each) => !reached.has(each) && each.edges.some(({ to }) => reached.has(to)));
    for (const each of deciding) all.add(each);
    isGrowing = deciding.length > 0;
  }
  return [...all];
}
