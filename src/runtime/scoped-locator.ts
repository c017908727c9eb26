import type { ScopedLocator, ServiceLocator } from './blueprint.js';
import { INNERMOST } from './catalog.js';
import { hooksOf } from './hooks.js';
import type { LazyLocator } from './locator.js';
import { KilnScope } from './scope.js';
import type { ServiceId } from './service-id.js';
import type { ScopeState } from './state.js';

/** A locator that uses each of its services in a new scope. */
export function inScopes<T>(holder: ScopeState, locator: ServiceLocator<T>): ScopedLocator<T> {
  return {
    size: locator.size,
    has: (key) => locator.has(key),
    keys: () => locator.keys(),
    run: (key: ServiceId, work: (service: T) => unknown, options?: { readonly provide?: unknown }) =>
      KilnScope.runIn(parentFor(holder), [
        { provide: options?.provide },
        async (scope: KilnScope) => work(await (locator as LazyLocator<T>).getIn(KilnScope.stateOf(scope), key)),
      ]) as Promise<never>,
  };
}

/** The new scope shares the outer levels of the one that asks for it, such as its tenant. */
function parentFor(holder: ScopeState): ScopeState {
  const asking = hooksOf(holder).currentWithin?.(holder) ?? holder;
  return asking.depth === INNERMOST ? asking.parent! : asking;
}
