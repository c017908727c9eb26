import type { ForeignClass, Hook } from '../../analysis/foreign/foreign-class.js';
import { formatLocation } from '../../support/fault-report.js';
import type { Compilation } from '../compilation.js';
import type { PlannedService } from '../plan.js';
import { Advice, alsoFor, fixOf } from './advice.js';
import { groupBy } from './disputes.js';
import { coveredMembers, type ForeignService } from './foreign-service.js';

const EFFECTS: Readonly<Record<Hook['key'], string>> = {
  init: '\nThe service is then async, so get it with getAsync(), or after warmUp().',
  start: '\nIt is then called by container.start().',
  stop: '',
  dispose: '',
};

/** Warns of each start or stop hook that nothing calls. */
export function checkHooks(compilation: Compilation, services: readonly ForeignService[]): void {
  const all = services.flatMap(({ service, said }) => said.hooks.map((hook) => ({ service, hook, said })));
  const unnamed = all.filter(({ service, hook }) => !isSettled(compilation, service, hook));
  const covered = coveredMembers(compilation, unnamed);
  const uncalled = unnamed.filter(({ service, hook }) => !covered.get(service)!.has(hook.method));

  for (const group of groupBy(uncalled, ({ hook }) => `${hook.key} ${formatLocation(hook.location, '')}`)) {
    const { service, hook } = group[0]!;
    const { key, method, container, location } = hook;
    const advices = group.map((each) => new Advice(compilation, each.service));
    const setting = { key, value: method };
    const rivals = group.map((each) => rivalOf(each.service, each.hook, each.said));
    const way =
      rivals[0] === undefined
        ? advices[0]!.hint('To have it called', setting) + EFFECTS[key]
        : `A service has only one "${key}" method. Call ${method}() from ${rivals[0]}().`;
    service.warnings.push({
      code: 'FOREIGN_HOOK',
      message: `The method ${method}() of service ${advices[0]!.name} is a hook of ${container}, which Kiln does not call.`,
      location,
      hint: way + alsoFor(advices),
      fix: rivals.some(Boolean) ? undefined : fixOf(advices.map((advice) => advice.addition(setting))),
    });
  }
}

/** `dispose: false` and a disposing function are the user's own word. What a service factory builds is its caller's. */
function isSettled({ copies }: Compilation, { spec, callArguments }: PlannedService, { key, method }: Hook): boolean {
  const said = spec[key];
  const isCallers = copies.has(spec) && callArguments !== undefined && key !== 'init';
  return isCallers || said === method || (key === 'dispose' && (said === false || typeof said === 'object'));
}

/** The method that has the key already, or that is first to be given it. */
function rivalOf({ spec }: PlannedService, hook: Hook, { hooks, disposer }: ForeignClass): string | undefined {
  const said = spec[hook.key];
  if (typeof said === 'string') return said;
  if (hook.key === 'dispose' && disposer !== undefined) return disposer;
  const first = hooks.find(({ key }) => key === hook.key)!;
  return first === hook ? undefined : first.method;
}
