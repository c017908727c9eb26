import type { ServiceId } from '../../runtime/service-id.js';
import type { Compilation } from '../compilation.js';

/** The id at the end of a chain of aliases, whose targets may still be bare class names or references. */
export function followAliases({ registry, ids }: Compilation, start: ServiceId): ServiceId {
  const passed = new Set<ServiceId>();
  let id = start;
  for (let alias; (alias = registry.aliases.get(id)) && !passed.has(id); id = ids.resolveQuietly(alias.target))
    passed.add(id);
  return id;
}
