import { deprecationText } from '../../model/service-spec.js';
import { formatChain } from '../../runtime/chain.js';
import { CONTAINER_ID } from '../../runtime/service-id.js';
import { nameOf, quote, type Id } from '../../model/id.js';
import type { PlannedAlias } from '../plan.js';
import type { LinkContext } from './link-context.js';

/** Follows every alias to its service. One that is private and leads nowhere is a fault only where it is used. */
export function linkAliases(context: LinkContext): PlannedAlias[] {
  const { compilation, services, aliasTargets } = context;
  const { registry, ids, faults, input } = compilation;
  const planned = [];
  for (const [id, alias] of registry.aliases) {
    if (!aliasTargets.has(id)) follow(context, id);
    const target = aliasTargets.get(id);
    if (target === undefined) continue;
    const service = services.get(target);
    const name = ids.nameOf(id);
    if (service) {
      const deprecated = alias.deprecated
        ? deprecationText(`Alias ${quote(name)}`, name, alias.deprecated)
        : service.deprecated;
      const typeId = registry.typeIdOf(id);
      const { isExposed, location } = alias;
      planned.push({ id, typeId, name, service, public: alias.public === true, isExposed, deprecated, location });
    } else if (alias.public || (target !== CONTAINER_ID && !compilation.removed.has(target))) {
      const [code, problem, hint] = registry.services.has(target)
        ? ['ABSTRACT_SERVICE', 'is abstract', 'Define a service with it as "parent", and use that.']
        : target === CONTAINER_ID
          ? ['INVALID_DEFINITION', 'can have no public alias', 'Make the alias private.']
          : ['SERVICE_NOT_FOUND', 'is not defined', ids.suggest(target) ?? 'Define it, or take the alias out.'];
      const fault = {
        code,
        message: `Alias ${quote(name)} leads to ${quote(target)}, which ${problem}.`,
        location: alias.target.location,
        hint,
      };
      if (alias.public) faults.add(fault);
      else input.warn(fault);
    }
  }
  return planned;
}

function follow({ compilation: { registry, ids, faults }, aliasTargets }: LinkContext, first: Id): void {
  const line = new Set<Id>();
  let at: Id | undefined = first;
  while (at !== undefined && registry.aliases.has(at) && !aliasTargets.has(at) && !line.has(at)) {
    line.add(at);
    const { target } = registry.aliases.get(at)!;
    at = faults.attempt<Id>(() => ids.resolve(target.id, target.location));
  }
  if (at !== undefined && line.has(at)) {
    const names = [...line, at];
    const message = `Aliases lead to one another in a ring: ${formatChain(names.slice(names.indexOf(at)).map(nameOf))}.`;
    faults.add({
      code: 'CIRCULAR_REFERENCE',
      message,
      location: registry.aliases.get(at)!.location,
      hint: 'Point one of them at a service.',
    });
    at = undefined;
  }
  const end = at !== undefined && aliasTargets.has(at) ? aliasTargets.get(at) : at;
  for (const id of line) aliasTargets.set(id, end);
}
