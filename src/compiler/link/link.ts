import type { Compilation } from '../compilation.js';
import type { Plan } from '../plan.js';
import { linkAliases } from './link-aliases.js';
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
  linkServices(context);

  const services = [...context.services.values()];
  return { services, aliases, parameters, ...linkEnvHelpers(compilation, services) };
}
