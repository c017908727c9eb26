import { hasOutcome } from '../../model/service-spec.js';
import { quote } from '../../model/id.js';
import { formatChain } from '../../runtime/chain.js';
import type { PlannedService, Report } from '../plan.js';
import { decidingChain } from './assign-lifetimes.js';
import type { ServiceGraph } from './service-graph.js';

/** Refuses each setting that means nothing for the lifetime which its service turned out to have. */
export function checkLifetimes({ services }: ServiceGraph, report: Report): void {
  for (const service of services) {
    const [problem, hint] = problemOf(service) ?? [];
    if (problem === undefined) continue;
    const message = `Service ${quote(service.name)} ${problem}.`;
    report(service, { code: 'INVALID_DEFINITION', message, location: service.spec.location, hint });
  }
}

function problemOf(service: PlannedService): [problem: string, hint: string] | undefined {
  const { spec, lifetime, depth, decidedBy } = service;
  if (spec.ambient && (spec.switch ? depth === 0 : lifetime !== 'scoped'))
    return ['is ambient, but only a scoped service can be', 'Add "lifetime: scoped", or take out "ambient".'];
  // A switch has been refused these already.
  if (spec.switch) return undefined;
  if (hasOutcome(spec) && lifetime !== 'scoped') {
    const key = spec.onSuccess ? 'on_success' : 'on_failure';
    return [
      `has "${key}", but only a service in a scope has an outcome`,
      `Add "lifetime: scoped", or take out "${key}".`,
    ];
  }
  if (!(spec.start || spec.stop) || lifetime === 'singleton') return undefined;
  const chain = formatChain(decidingChain(service).map(({ name }) => name));
  return [
    `has "${spec.start ? 'start' : 'stop'}", but only a singleton starts and stops`,
    decidedBy && lifetime === 'scoped'
      ? `It needs a scoped service: ${chain}. Give it a ScopedLocator of that, or open a scope with runInScope().`
      : 'Use "init" and "dispose", or make it a singleton.',
  ];
}
