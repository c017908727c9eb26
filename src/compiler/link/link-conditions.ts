import { conditionsOf } from '../../model/condition.js';
import { quote } from '../../model/id.js';
import { casesOf, type ServiceValue } from '../../model/service-spec.js';
import type { Value } from '../../model/value.js';
import { fail } from '../../support/fault.js';
import type { SourceLocation } from '../../support/source-location.js';
import type { Making, PlannedCondition, PlannedService, PlanValue } from '../plan.js';
import type { LinkContext } from './link-context.js';
import { WiringLinker } from './wiring-linker.js';

/** Finds the services that may be off. It comes first, since that changes how their consumers are linked. */
export function linkConditions(context: LinkContext): void {
  const { services, compilation } = context;
  for (const service of services.values()) {
    const { spec } = service;
    if (!(spec.if ?? spec.outerIfs ?? spec.switch) || compilation.broken.has(spec)) continue;
    const linker = new WiringLinker(context, service);
    const link = (value: Value, isBoolean: boolean): PlannedCondition | undefined =>
      linker.attempt(() => linkCondition(service, linker, value, isBoolean), undefined);
    const conditions = conditionsOf(spec)
      .flatMap((each) => link(each, true) ?? [])
      .filter(({ key }) => key !== 'true');
    if (conditions.length > 0) service.conditions = conditions;
    const by = spec.switch && link(spec.switch, spec.isBypass === true);
    if (by) service.switch = { by, cases: new Map() };
    for (const each of spec.isBypass ? [] : casesOf(spec)) {
      const target = each.kind === 'reference' ? services.get(compilation.ids.targetOf(each)) : undefined;
      if (target) target.isCase = true;
    }
  }
}

function linkCondition(
  service: PlannedService,
  linker: WiringLinker,
  written: Value,
  isBoolean: boolean,
): PlannedCondition {
  const { location } = written;
  const [faultsBefore, envBefore] = [service.faults.length, service.env.length];
  let value = linker.link(written);
  if (service.edges.splice(0).length > 0 || service.usesContainer)
    refuse(service, 'names a service', location, 'A condition can read only variables and parameters.');
  if (service.faults.length > faultsBefore) value = { kind: 'scalar', value: true };
  if (value?.kind === 'env' && value.types.some((type) => type === 'list' || type === 'map'))
    refuse(service, 'is a list or a map', location, 'Pick one item with key:.');
  if (isBoolean && value?.kind === 'env' && value.types.join() !== 'boolean') {
    // The text "false" must not count as true.
    value = { kind: 'env', expression: `bool:${value.expression}`, types: ['boolean'] };
    service.env.splice(-1, 1, value);
  }
  const env = service.env.slice(envBefore);
  if (value && written.kind === 'expression') {
    const source = `@=${written.source.trim()}`;
    return { value, source, key: source, env, location };
  }
  const isFit = value?.kind === 'scalar' ? typeof value.value === 'boolean' : value?.kind !== 'text';
  const source = value && (isFit || !isBoolean) ? sourceOf(value) : undefined;
  if (source !== undefined) return { value: value!, source, key: keyOf(value!) ?? source, env, location };
  return isBoolean
    ? refuse(service, 'is neither true nor false', location, "Write '%env(bool:NAME)%' or '%env(defined:NAME)%'.")
    : refuse(service, 'is not text, a number or a boolean', location, "Write '%env(NAME)%'.");
}

function sourceOf(value: PlanValue | string): string | undefined {
  if (typeof value === 'string') return value;
  switch (value.kind) {
    case 'scalar':
      return String(value.value);
    case 'env':
      return `%env(${value.expression})%`;
    case 'text':
      return value.parts.map(sourceOf).join('');
    case 'option':
      return `the option "${value.path}" (${value.source})`;
    default:
      return undefined;
  }
}

/** An option is the variable that it is set to, unless a schema may change that. */
function keyOf(value: PlanValue): string | undefined {
  return value.kind === 'option' && !value.parsed ? sourceOf(value.value) : undefined;
}

function refuse({ name }: PlannedService, problem: string, location: SourceLocation, hint: string): never {
  return fail('INVALID_CONDITION', `Service ${quote(name)} has a condition that ${problem}.`, location, hint);
}

/** Gives a switch an edge to each of its cases. */
export function linkCases(service: PlannedService, linker: WiringLinker): Making {
  const { spec, switch: planned } = service;
  const link = (value: ServiceValue, name: string | null): PlannedService | undefined => {
    const linked = linker.link(value.kind === 'reference' ? { ...value, onMissing: 'error' } : value);
    if (linked?.kind === 'container') refuse(service, 'chooses the container', value.location, 'Name a service.');
    if (linked?.kind !== 'service') return undefined;
    linker.markLastEdge({ case: name });
    return linked.service;
  };
  for (const { key, value } of spec.cases ?? []) {
    const target = link(value, key);
    if (target) planned?.cases.set(key, target);
  }
  const otherwise = spec.defaultCase && link(spec.defaultCase, null);
  if (planned) planned.otherwise = otherwise;
  const isKnown = planned?.by.value.kind === 'scalar' && service.faults.length === 0;
  if (isKnown && !otherwise && !planned.cases.has(planned.by.source)) {
    const hint = `Set it to one of: ${[...planned.cases.keys()].join(', ')}.`;
    refuse(service, `is ${quote(planned.by.source)}, which is none of its cases`, planned.by.location, hint);
  }
  return { kind: 'value', value: { kind: 'chosen', service } };
}
