import type { Compilation } from '../compilation.js';
import { assignLifetimes } from '../graph/assign-lifetimes.js';
import type { Plan } from '../plan.js';
import { defaultDisposal } from './default-disposal.js';
import { linkAliases } from './link-aliases.js';
import { linkConditions } from './link-conditions.js';
import { LinkContext } from './link-context.js';
import { linkEnvHelpers } from './link-env-helpers.js';
import { linkParameters } from './link-parameters.js';
import { declareServices, linkServices } from './link-services.js';

/** Turns definitions into a graph: parameters replaced, aliases followed, references pointing at nodes. */
export function link(compilation: Compilation): Plan {
  const context = new LinkContext(compilation);
  declareServices(context);
  const aliases = linkAliases(context);
  const parameters = linkParameters(context);
  linkConditions(context);
  linkServices(context);

  const services = [...context.services.values()];
  const { levels } = compilation;
  assignLifetimes(services, levels);
  for (const service of services) if (!service.disposer) service.dispose ??= defaultDisposal(service);
  return { services, aliases, parameters, levels, ...linkEnvHelpers(compilation, services) };
}
