import type { Catalog, Service } from './catalog.js';
import { waitFor } from './deadline.js';
import { disposerOf } from './disposers.js';
import type { DisposalFailure, OwnedInstance, ScopeState } from './state.js';

/** A factory may return another service, which goes when the last of those that it stands for does. */
interface Roles {
  readonly instance: unknown;
  readonly services: Service[];
  left: number;
  isSpared: boolean;
}

/** Disposes of `owned`, dependents first, and empties it, also of what a disposer adds to it. */
export class DisposalQueue {
  readonly failures: DisposalFailure[];
  readonly #scope: ScopeState;
  readonly #owned: OwnedInstance[];
  /** How many of `owned` are in order, and have their roles noted. */
  #sorted = 0;
  /** Many a scope has one disposable instance, so the map is made only for a second. */
  #latest: Roles | undefined;
  #earlier: Map<unknown, Roles> | undefined;

  constructor(scope: ScopeState, owned: OwnedInstance[], failures: DisposalFailure[] = []) {
    this.failures = failures;
    this.#scope = scope;
    this.#owned = owned;
  }

  /** Gives a promise only if a disposer returns something to await. */
  run(): Promise<void> | undefined {
    const scope = this.#scope;
    while (this.#owned.length > 0) {
      const settling = scope.records.outcome?.settleBefore(this.#owned);
      if (settling) return settling.then(() => this.run());
      const { service, instance } = this.#takeNext();
      const roles = this.#rolesOf(instance)!;
      if (--roles.left > 0 || roles.isSpared || scope.hasBorrowed(instance)) continue;
      let disposer: (() => unknown) | undefined;
      for (const each of roles.services) disposer = disposerOf(each, instance) ?? disposer;
      if (!disposer) continue;
      roles.isSpared = true;
      try {
        const result = scope.runUserCode(disposer);
        if (result !== undefined && result !== instance) return this.#runAfter(result, service);
      } catch (error) {
        this.failures.push({ service, error });
      }
    }
    return undefined;
  }

  async #runAfter(result: unknown, service: Service): Promise<void> {
    try {
      await waitFor(this.#scope, result, service, 'disposer', true);
    } catch (error) {
      this.failures.push({ service, error });
    }
    return this.run();
  }

  #takeNext(): OwnedInstance {
    const owned = this.#owned;
    const needsSorting = owned.length > this.#sorted && owned.length > 1;
    while (this.#sorted < owned.length) this.#noteRole(owned[this.#sorted++]!);
    if (needsSorting) sortDependenciesFirst(owned, this.#scope.container.catalog);
    this.#sorted--;
    return owned.pop()!;
  }

  #noteRole({ service, instance }: OwnedInstance): void {
    let roles = this.#rolesOf(instance);
    if (roles) roles.services.push(service);
    else {
      if (this.#latest) (this.#earlier ??= new Map()).set(this.#latest.instance, this.#latest);
      roles = this.#latest = { instance, services: [service], left: 0, isSpared: false };
    }
    roles.left++;
    roles.isSpared ||= service.dispose === false;
  }

  #rolesOf(instance: unknown): Roles | undefined {
    return this.#latest && Object.is(this.#latest.instance, instance) ? this.#latest : this.#earlier?.get(instance);
  }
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
