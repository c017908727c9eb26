import type { Supplier } from './blueprint.js';
import type { Service } from './catalog.js';
import { ServiceError } from './errors.js';
import { callSupplier, closure } from './lazy-arguments.js';
import { createAsyncStorage, type AsyncStorage } from './platform.js';
import { quote } from './service-id.js';
import type { ScopeState } from './state.js';

/** The current scope of each container. One storage serves them all, since each storage slows every promise. */
let currentScopes: AsyncStorage<readonly ScopeState[]> | undefined;

export function runInScope<T>(scope: ScopeState, work: () => T): T {
  currentScopes ??= createAsyncStorage();
  if (currentScopes) {
    const outer = currentScopes.getStore();
    if (outer?.includes(scope)) return work();
    const others = outer?.filter(({ container }) => container !== scope.container);
    return currentScopes.run(others ? [scope, ...others] : [scope], work);
  }
  throw new ServiceError(
    'UNSUPPORTED_PLATFORM',
    'Ambient services need AsyncLocalStorage, which is not available here.',
    [],
    {
      hint: 'Turn on Node compatibility, or set globalThis.AsyncLocalStorage to the class from node:async_hooks.',
    },
  );
}

export function ambientClosure(scope: ScopeState, supplier: Supplier, service: Service): () => unknown {
  if (!scope.isRoot) return closure(scope, supplier);
  return () => {
    const current = currentScopes?.getStore()?.find(({ container }) => container === scope.container);
    if (current) return callSupplier(current, supplier);
    throw new ServiceError(
      'SCOPE_REQUIRED',
      `Service ${quote(service.name)} is ambient, and no scope is current.`,
      [],
      {
        hint: 'Call its closure inside scope.run(() => ...).',
      },
    );
  };
}
