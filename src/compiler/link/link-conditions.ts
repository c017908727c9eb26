import { conditionsOf } from '../../model/condition.js';
import { quote } from '../../model/id.js';
import { casesOf, type ServiceValue } from '../../model/service-spec.js';
import type { Value } from '../../model/value.js';
import { fail } from '../../support/fault.js';
import type { SourceLocation } from '../../support/source-location.js';
import type { Expression } from '../expression.js';
import type { Making, PlannedCondition, PlannedService, PlannedSwitch, PlanValue } from '../plan.js';
import type { LinkContext } from './link-context.js';
import { WiringLinker } from './wiring-linker.js';

const CONDITION_HINT = `Write '%env(bool:NAME)%' or '%env(defined:NAME)%'. To compare, write "@=env('NAME') == 'value'".`;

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
    const text = value.kind === 'expression' ? textAsBoolean(value.expression, isBoolean) : undefined;
    if (text) {
      const hint = `Write env('bool:${text}'), or env('defined:${text}') to ask whether it is set.`;
      refuse(service, `takes the text env('${text}') for true or false, where "false" would be true`, location, hint);
    }
    return { value, source, key: source, env, location };
  }
  const isFit = value?.kind === 'scalar' ? typeof value.value === 'boolean' : value?.kind !== 'text';
  const source = value && (isFit || !isBoolean) ? sourceOf(value) : undefined;
  if (source !== undefined) return { value: value!, source, key: keyOf(value!) ?? source, env, location };
  return isBoolean
    ? refuse(service, 'is neither true nor false', location, CONDITION_HINT)
    : refuse(service, 'is not text, a number or a boolean', location, "Write '%env(NAME)%'.");
}

/** A variable that is text, where the expression needs a boolean. */
function textAsBoolean(part: Expression<PlanValue>, isBoolean: boolean): string | undefined {
  const isTruth = (each: Expression<PlanValue>): boolean => each.kind === 'literal' && typeof each.value === 'boolean';
  switch (part.kind) {
    case 'leaf':
      return isBoolean && part.leaf.kind === 'env' && part.leaf.types.join() === 'string'
        ? part.leaf.expression
        : undefined;
    case 'unary':
      return textAsBoolean(part.operand, part.operator === '!');
    case 'conditional':
      return textAsBoolean(part.test, true) ?? textAsBoolean(part.yes, isBoolean) ?? textAsBoolean(part.no, isBoolean);
    case 'binary': {
      const { operator, left, right } = part;
      const passesOn = isBoolean && ['&&', '||', '??'].includes(operator);
      const compares = /^[=!]=/.test(operator) && (isTruth(left) || isTruth(right));
      return textAsBoolean(left, passesOn || compares) ?? textAsBoolean(right, passesOn || compares);
    }
    default:
      return undefined;
  }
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
  if (planned && service.faults.length === 0) checkCaseNames(service, planned);
  return { kind: 'value', value: { kind: 'chosen', service } };
}

function checkCaseNames(service: PlannedService, { by, cases, otherwise }: PlannedSwitch): void {
  const { value, source, location } = by;
  if (value.kind === 'scalar' && !otherwise && !cases.has(source)) {
    const asVariable = /^[A-Z][A-Z\d_]+$/.test(source) ? ` To read a variable, write '%env(${source})%'.` : '';
    const hint = `Set it to one of: ${[...cases.keys()].join(', ')}.${asVariable}`;
    refuse(service, `is ${quote(source)}, which is none of its cases`, location, hint);
  }
  const isBoolean = value.kind === 'env' && value.types.join() === 'boolean';
  for (const { key, location: at } of service.spec.cases ?? []) {
    if (isBoolean && key !== 'true' && key !== 'false')
      refuse(service, `can never be ${quote(key)}`, at, `The cases of ${source} are true and false.`);
    if (key !== 'default' || otherwise) continue;
    service.warnings.push({
      code: 'INVALID_CONDITION',
      message: `Service ${quote(service.name)} has a case for the text "default", and none for other values.`,
      location: at,
      hint: 'To catch other values, put "default" beside "cases", not inside.',
    });
  }
}
