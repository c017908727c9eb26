import type { Catalog, Service } from './catalog.js';
import { disposerOf } from './disposers.js';
import type { DisposalFailure, OwnedInstance, ScopeState } from './state.js';

/**
 * Disposes of `owned`, dependents first, and empties it, also of what a disposer adds to it. It skips the instances in
 * `skipped`, and adds those that it disposes of.
 */
export async function disposeInOrder(
  scope: ScopeState,
  owned: OwnedInstance[],
  skipped: Set<unknown>,
): Promise<DisposalFailure[]> {
  const failures: DisposalFailure[] = [];
  const due: OwnedInstance[] = [];
  /** A factory may return another service, which goes when the last of those that it stands for does. */
  const roles = new Map<unknown, { readonly services: Service[]; left: number }>();
  while (owned.length > 0 || due.length > 0) {
    if (owned.length > 0) {
      for (const each of owned.splice(0)) {
        const { service, instance } = each;
        if (service.entry.dispose === false) skipped.add(instance);
        const role = roles.get(instance) ?? { services: [], left: 0 };
        role.services.push(service);
        role.left++;
        roles.set(instance, role);
        due.push(each);
      }
      sortDependenciesFirst(due, scope.container.catalog);
    }
    const { service, instance } = due.pop()!;
    const role = roles.get(instance)!;
    if (--role.left > 0 || skipped.has(instance) || (!scope.isRoot && scope.container.owns(instance))) continue;
    const disposer = role.services.map((each) => disposerOf(each, instance)).findLast(Boolean);
    if (!disposer) continue;
    skipped.add(instance);
    try {
      const result = scope.runUserCode(disposer);
      if (result !== instance) await result;
    } catch (error) {
      failures.push({ service, error });
    }
  }
  return failures;
}

/**
 * Services are numbered after their dependencies, lazy ones too, which the order of creation would miss. But the build
 * cannot see what a service fetches from the container. So the services that can reach the container come last, in the
 * order of their creation, and each no earlier than its dependencies.
 */
function sortDependenciesFirst(instances: OwnedInstance[], { services, blueprint }: Catalog): void {
  const { firstContainerUser = services.length } = blueprint;
  const ranks = new Map<number, number>();
  const rankOf = (index: number): number => ranks.get(index) ?? -1;
  for (const [position, { service }] of instances.entries())
    if (service.index >= firstContainerUser) ranks.set(service.index, position);
  for (const { index, entry } of ranks.size > 1 ? services.slice(firstContainerUser) : []) {
    for (const dependency of entry.containerUsers ?? []) ranks.set(index, Math.max(rankOf(index), rankOf(dependency)));
  }
  instances.sort(({ service: a }, { service: b }) => rankOf(a.index) - rankOf(b.index) || a.index - b.index);
}
