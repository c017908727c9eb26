import type { Usage } from './blueprint.js';
import type { Service } from './catalog.js';
import type { ContainerState } from './state.js';

/**
 * The services that the container would build: none that is given or off, and none that only those need. `failures` is
 * as for `Conditions.needed`.
 */
export function servicesInUse(container: ContainerState, failures?: unknown[]): readonly Service[] {
  const { catalog, given, conditions } = container;
  const needed =
    conditions?.needed(failures) ?? (given.size > 0 && catalog.blueprint.usage && reachFromRoots(container));
  return catalog.services.filter((service) => !given.has(service) && (!needed || needed.has(service.index)));
}

/** `keep` picks those of a service's dependencies to go on to. For the roots, it is given no service. */
export function reachFromRoots(
  { catalog, given }: ContainerState,
  keep: (indexes: readonly number[], from?: Service) => readonly number[] = (indexes) => indexes,
): Set<number> {
  const { roots, uses } = JSON.parse(catalog.blueprint.usage!) as Usage;
  const reached = new Set(keep(roots));
  for (const index of reached) {
    const service = catalog.services[index]!;
    if (!given.has(service))
      for (const next of keep(uses[index] ?? service.entry.needs ?? [], service)) reached.add(next);
  }
  return reached;
}
