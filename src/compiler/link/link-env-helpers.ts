import { CONSTANT_TAG, ENV_PROCESSOR_TAG, ENV_TYPES } from '../../model/env-types.js';
import { tagAttribute, type Tag } from '../../model/service-spec.js';
import { quote } from '../../model/id.js';
import type { Compilation } from '../compilation.js';
import { mayBeOff } from '../graph/service-graph.js';
import type { Plan, PlannedService } from '../plan.js';
import { constantOf } from '../arguments/creators.js';

/** Finds the services that are tagged as env processors or as constants. */
export function linkEnvHelpers(
  compilation: Compilation,
  services: readonly PlannedService[],
): Pick<Plan, 'envProcessors' | 'constants'> {
  const envProcessors = [];
  const constants = [];
  for (const service of services) {
    for (const tag of service.spec.tags) {
      if (tag.name === CONSTANT_TAG) constants.push({ name: helperName(compilation, service, tag, 'as'), service });
      if (tag.name !== ENV_PROCESSOR_TAG) continue;
      const method = String(tagAttribute(tag, 'method') ?? 'process');
      envProcessors.push({ prefix: helperName(compilation, service, tag, 'prefix'), service, method });
    }
  }
  return { envProcessors, constants };
}

/** Checks a service that env processing uses, and gives the name that it is used under. */
function helperName(compilation: Compilation, service: PlannedService, tag: Tag, attribute: string): string {
  const name = tagAttribute(tag, attribute);
  const type = tagAttribute(tag, 'type');
  const but = (problem: string, hint: string): void => refuse(compilation, service, tag, problem, hint);
  if (typeof name !== 'string' || !/^[^:%\s]+$/.test(name))
    but(`has no usable "${attribute}"`, 'Give the tag that attribute: a word with no colon, space or percent sign.');
  if (type !== undefined && !ENV_TYPES.some((known) => known === type))
    but(`"${type}" is not a type`, `Use one of: ${ENV_TYPES.join(', ')}.`);
  if (service.lifetime === 'scoped')
    but('is scoped', 'Variables are read once for each container, so make it a singleton.');
  if (mayBeOff(service)) but('may be off', 'Conditions are read with its help, so take out its own.');
  return String(name);
}

export function checkProcessor(compilation: Compilation, { service, method }: Plan['envProcessors'][number]): void {
  const constant = constantOf(compilation, service.spec);
  const code = constant ?? service.class?.code;
  if (
    !code ||
    !compilation.reflection.facts.isPlainlyAsync(
      code,
      constant ? { kind: 'function' } : { kind: 'method', name: method },
    )
  )
    return;
  const tag = service.spec.tags.find(({ name }) => name === ENV_PROCESSOR_TAG)!;
  refuse(compilation, service, tag, 'is async', 'A variable is read at once. Use an async factory instead.');
}

function refuse({ faults }: Compilation, service: PlannedService, tag: Tag, problem: string, hint: string): void {
  const message = `Service ${quote(service.name)} is tagged "${tag.name}", but ${problem}.`;
  faults.add({ code: 'INVALID_DEFINITION', message, location: tag.location, hint });
}
