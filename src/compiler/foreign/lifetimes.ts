import { levelIn } from '../../model/lifetime.js';
import { formatLocation } from '../../support/fault-report.js';
import type { Compilation } from '../compilation.js';
import { followsDependencies } from '../graph/assign-lifetimes.js';
import { isHeld, ServiceGraph } from '../graph/service-graph.js';
import type { PlannedService } from '../plan.js';
import { Advice, alsoFor, fixOf } from './advice.js';
import { groupBy } from './disputes.js';
import type { ForeignService } from './foreign-service.js';

/** Warns of each class whose decorator states another lifetime than its service has. */
export function checkLifetimes(
  compilation: Compilation,
  services: readonly ForeignService[],
  used: readonly PlannedService[],
): void {
  const stating = services.filter(({ service, said }) => said.lifetime && !hasOwnLifetime(service));
  if (stating.length === 0) return;
  const graph = new ServiceGraph(used);
  const inScope = graph.reachBack(used.filter(isScoped), (edge, from) => isHeld(edge) && followsDependencies(from));
  const lifetimeOf = (service: PlannedService): string =>
    service.spec.lifetime === 'transient' ? 'transient' : inScope.has(service) ? 'scoped' : 'singleton';
  const differing = stating.filter(({ service, said }) => said.lifetime!.lifetime !== lifetimeOf(service));

  // In NestJS, what holds a service of a request is itself built for each request.
  const scoping = new Set(
    differing.flatMap(({ service, said }) => (said.lifetime!.lifetime === 'scoped' ? service : [])),
  );
  const holdersOf = (group: readonly PlannedService[]): PlannedService[] =>
    [...graph.reachBack(group, (edge, from) => isHeld(edge) && !isScoped(from) && !scoping.has(from)).keys()].filter(
      (each) => !group.includes(each) && !followsDependencies(each),
    );

  for (const group of groupBy(differing, ({ said }) => formatLocation(said.lifetime!.location, ''))) {
    const { service, said } = group[0]!;
    const { text, lifetime, container, location } = said.lifetime!;
    const advices = group.map((each) => new Advice(compilation, each.service));
    const isExact = lifetime !== 'resolution';
    const setting = { key: 'lifetime', value: isExact ? lifetime : 'transient' } as const;
    const opening = isExact ? 'To say the same' : 'Kiln has no instance for each get(). For one for each consumer';
    const holders = lifetime === 'scoped' ? holdersOf(group.map((each) => each.service)) : [];
    const following = holders.map((each) => new Advice(compilation, each));
    const mayFollow = holders.length === 0 || (container === 'NestJS' && !holders.some(hasOwnLifetime));
    const additions = [
      ...advices.map((advice) => advice.addition(setting)),
      ...following.map((advice) => advice.addition({ key: 'lifetime', value: 'auto' })),
    ];
    const current = lifetimeOf(service);
    service.warnings.push({
      code: 'FOREIGN_LIFETIME',
      message: `Service ${advices[0]!.name} is ${current === 'singleton' ? 'a singleton' : current}, since ${text} is ignored.`,
      location,
      hint: advices[0]!.hint(opening, setting) + holdersHint(following) + alsoFor(advices),
      fix: isExact && mayFollow ? fixOf(additions) : undefined,
    });
  }
}

/** As against one that a scan or `_defaults` gives to all alike. */
function hasOwnLifetime({ spec }: PlannedService): boolean {
  if (spec.lifetime === undefined || spec.origin === 'scan') return false;
  const defaults = spec.fileRules?.defaults;
  return spec.lifetime !== defaults?.lifetime || spec.lifetimeAt !== defaults.lifetimeAt;
}

function isScoped({ spec }: PlannedService): boolean {
  return spec.lifetime === 'scoped' || levelIn(spec.lifetime) !== undefined;
}

function holdersHint(holders: readonly Advice[]): string {
  if (holders.length === 0) return '';
  const names = holders.slice(0, 3).map(({ name }) => name);
  const rest = holders.length > names.length ? `, and ${holders.length - names.length} more` : '';
  return `\nThe singletons that hold it then need the lifetime "auto": ${names.join(', ')}${rest}.`;
}
