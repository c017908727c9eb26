import { mayBeOff } from '../compiler/graph/service-graph.js';
import type { PlannedCondition, PlannedService, PlannedSwitch } from '../compiler/plan.js';
import { list, object, stringLiteral } from '../support/js-syntax.js';
import type { ModuleContext } from './module-context.js';
import { ValueWriter } from './value-writer.js';

/** The members of a service's entry that say when it is on, and what it does without. */
export function conditionMembers(module: ModuleContext, service: PlannedService): string[] {
  const { conditions, isCase, switch: choice, edges } = service;
  const members = mayBeOff(service) ? ['mayBeOff: true'] : [];
  if (conditions) members.push(`conditions: ${list(conditions.map((each) => conditionLiteral(module, each)))}`);
  if (isCase) members.push('isCase: true');
  if (choice) members.push(`switch: ${switchLiteral(module, choice)}`);
  if (service.waitsBehind) members.push('waitsBehind: true');
  if (!edges.some(({ isOptional }) => isOptional)) return members;
  const mayUse = new Set(edges.map(({ to }) => to));
  for (const { isOptional, to } of edges) if (!isOptional) mayUse.delete(to);
  return [...members, `mayUse: [${Array.from(mayUse, (each) => module.indexOf(each)).join(', ')}]`];
}

function conditionLiteral(module: ModuleContext, { value, source }: PlannedCondition): string {
  return list([ValueWriter.thunk(module, value), stringLiteral(source)]);
}

function switchLiteral(module: ModuleContext, { by, cases, otherwise }: PlannedSwitch): string {
  const pairs = Array.from(cases, ([value, service]) => `[${stringLiteral(value)}, ${module.indexOf(service)}]`);
  return object([
    `by: ${conditionLiteral(module, by)}`,
    `cases: ${list(pairs)}`,
    ...(otherwise ? [`otherwise: ${module.indexOf(otherwise)}`] : []),
  ]);
}
