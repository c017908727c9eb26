import { CONSTANT_TAG, ENV_PROCESSOR_TAG, ENV_TYPES } from '../../definition/env-types.js';
import { tagAttribute, type Tag } from '../../definition/service-spec.js';
import { quote } from '../../runtime/service-id.js';
import type { Compilation } from '../compilation.js';
import type { Plan, PlannedService } from '../plan.js';
import { linkAliases } from './link-aliases.js';
import { LinkContext } from './link-context.js';
import { linkParameters } from './link-parameters.js';
import { declareServices, linkServices } from './link-services.js';

/** Turns definitions into a graph: parameters replaced, aliases followed, references pointing at nodes. */
export function link(compilation: Compilation): Plan {
  const context = new LinkContext(compilation);
  declareServices(context);
  const aliases = linkAliases(context);
  const parameters = linkParameters(context);
  linkServices(context);

  const services = [...context.services.values()];
  const envProcessors = [];
  const constants = [];
  for (const service of services) {
    for (const tag of service.spec.tags) {
      if (tag.name === CONSTANT_TAG) constants.push({ name: helperName(compilation, service, tag, 'as'), service });
      if (tag.name !== ENV_PROCESSOR_TAG) continue;
      envProcessors.push({
        prefix: helperName(compilation, service, tag, 'prefix'),
        service,
        method: String(tagAttribute(tag, 'method') ?? 'process'),
      });
    }
  }
  return { services, aliases, parameters, envProcessors, constants };
}

/** Checks a service that env processing uses, and gives the name that it is used under. */
function helperName({ faults }: Compilation, service: PlannedService, tag: Tag, attribute: string): string {
  const name = tagAttribute(tag, attribute);
  const type = tagAttribute(tag, 'type');
  const refuse = (problem: string, hint: string): void =>
    faults.add({
      code: 'INVALID_DEFINITION',
      message: `Service ${quote(service.name)} is tagged "${tag.name}", but ${problem}.`,
      location: tag.location,
      hint,
    });
  if (typeof name !== 'string' || !/^[^:%\s]+$/.test(name))
    refuse(`has no usable "${attribute}"`, 'Give the tag that attribute: a word with no colon, space or percent sign.');
  if (type !== undefined && !ENV_TYPES.some((known) => known === type))
    refuse(`"${type}" is not a type`, `Use one of: ${ENV_TYPES.join(', ')}.`);
  if (service.lifetime === 'scoped')
    refuse('is scoped', 'Variables are read once for each container, so make it a singleton.');
  return String(name);
}
