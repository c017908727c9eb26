import { quote } from '../../model/id.js';
import type { Fault } from '../../support/fault.js';
import type { Compilation } from '../compilation.js';
import type { Plan, PlannedService } from '../plan.js';
import { foldRepeats } from './fold-repeats.js';
import { rootsOf, withTheirSwitches } from './roots.js';
import { ServiceGraph, trailFrom } from './service-graph.js';

const MOST_CHAINS = 100;
const AUTOWIRING = ['AUTOWIRE_FAILED', 'AUTOWIRE_AMBIGUOUS'];

type Used = ReturnType<typeof ServiceGraph.reach>;

export function findUsed(plan: Plan): Used {
  const exposed = [
    ...plan.services.filter(({ spec }) => spec.isExposed),
    ...plan.aliases.flatMap((alias) => (alias.isExposed ? alias.service : [])),
  ];
  const roots = rootsOf(plan);
  return ServiceGraph.reach(exposed.length > 0 ? withTheirSwitches(plan, [...roots, ...exposed]) : roots);
}

/** Drops the private services that nothing uses. Their faults become warnings; those of the rest fail the build. */
export function removeUnused(compilation: Compilation, plan: Plan, used: Used): Plan {
  const { registry, faults, input, removed } = compilation;
  // What a broken definition would have used is not known, so no one can be called unused.
  const isSure =
    compilation.broken.size === 0 &&
    plan.services.every((service) => service.faults.length === 0 || !used.has(service));

  const [failures, warnings]: [Fault[], Fault[]] = [[], []];
  const report = (service: PlannedService): void => {
    const hasChain = service.faults.length > 0 && failures.length < MOST_CHAINS;
    const chain = hasChain
      ? trailFrom(service, used)
          .map((step) => step.name)
          .reverse()
      : undefined;
    for (const fault of service.faults) failures.push({ ...fault, chain });
    warnings.push(...service.warnings);
  };
  const remove = ({ id, name, spec, faults: own }: PlannedService): void => {
    removed.set(id, { spec, by: 'removeUnused, since it is private and nothing uses it' });
    registry.services.delete(id);
    // A scan is expected to find more than is needed, and a bundle to offer more.
    if (!isSure || spec.origin === 'scan' || spec.origin === 'copied' || spec.extension !== undefined) return;
    const hint = 'Inject it somewhere, make it public, or take it out.';
    if (!spec.origin)
      warnings.push({
        code: 'UNUSED_SERVICE',
        message: `Service ${quote(name)} is private, and nothing uses it.`,
        location: spec.location,
        hint,
      });
    // To make a scanned class private is to say that it need not be a service, as an entity is not.
    const isSetAside = spec.origin === 'refined' && spec.public === false;
    warnings.push(...own.filter(({ code }) => !(isSetAside && AUTOWIRING.includes(code))));
  };
  for (const service of plan.services) (used.has(service) ? report : remove)(service);
  for (const fault of foldRepeats(failures)) faults.add(fault);
  for (const warning of foldRepeats(warnings)) input.warn(warning);

  for (const { id, service } of plan.aliases) if (!used.has(service)) registry.aliases.delete(id);
  for (const [id, spec] of registry.services) {
    if (spec.abstract) removed.set(id, { spec, by: 'removeUnused, since it is abstract' });
  }
  return {
    ...plan,
    services: plan.services.filter((service) => used.has(service)),
    aliases: plan.aliases.filter(({ service }) => used.has(service)),
  };
}
