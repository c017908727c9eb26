import type { Supplier } from './blueprint.js';
import { INNERMOST, type Service } from './catalog.js';
import { ServiceError } from './errors.js';
import { callSupplier } from './lazy-arguments.js';
import { levelOf } from './levels.js';
import { createAsyncStorage, type AsyncStorage } from './platform.js';
import { quote } from './service-id.js';
import type { ScopeState } from './state.js';

/** The current scope of each container. One storage serves them all, since each storage slows every promise. */
let currentScopes: AsyncStorage<readonly ScopeState[]> | undefined;

export function makeCurrent<T>(scope: ScopeState, work: () => T): T {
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

function currentScope({ container }: ScopeState): ScopeState {
  return currentScopes?.getStore()?.find((scope) => scope.container === container) ?? container.root;
}

/** One tenant's service must never be given what belongs to another tenant's request. */
export function currentWithin(holder: ScopeState): ScopeState {
  const current = currentScope(holder);
  return current.atDepth(holder.depth) === holder ? current : holder;
}

export function isAway(home: ScopeState, service: Service): boolean {
  return service.lifetime !== 'transient' && home.depth !== INNERMOST && currentScope(home) !== home;
}

function scopeFor(holder: ScopeState, service: Service): ScopeState {
  return holder.depth >= service.depth ? holder : currentWithin(holder);
}

export function ambientScope(holder: ScopeState, service: Service): ScopeState {
  const scope = scopeFor(holder, service);
  if (scope.depth >= service.depth) return scope;
  const level = service.depth === INNERMOST ? '' : ` of the level ${quote(levelOf(holder, service.depth))}`;
  const inside = holder.isRoot
    ? ''
    : ` inside the ${quote(levelOf(holder, holder.depth))} scope that holds its closure`;
  const problem = `Service ${quote(service.name)} is ambient, and no scope${level} is current${inside}.`;
  throw new ServiceError('SCOPE_REQUIRED', problem, [], { hint: 'Call its closure inside scope.run(() => ...).' });
}

export function ambientClosure(
  holder: ScopeState,
  supplier: Supplier,
  service: Service,
  orNull?: boolean,
): () => unknown {
  if (!orNull) return () => callSupplier(ambientScope(holder, service), supplier);
  return () => {
    const scope = scopeFor(holder, service);
    const isThere = scope.atDepth(service.depth) && scope.phase !== 'closed' && scope.parent?.phase !== 'closed';
    return isThere ? callSupplier(scope, supplier) : null;
  };
}
