import type { ServiceIterator, Supplier } from './blueprint.js';
import { buildForCaller } from './build-context.js';
import type { Service } from './catalog.js';
import { hooksOf } from './hooks.js';
import { resolveWith, supplyAsync } from './lookup.js';
import type { ScopeState } from './state.js';

/** Runs a lazy argument. */
export function callSupplier<T>(scope: ScopeState, supplier: Supplier<T>): T {
  scope.assertNotClosed();
  return buildForCaller(scope, supplier);
}

export function closure(scope: ScopeState, supplier: Supplier): () => unknown {
  return () => callSupplier(scope, supplier);
}

/** A service that is itself a promise is what the closure promises. */
export function asyncClosure(holder: ScopeState, service: Service, isAmbient?: boolean): () => Promise<unknown> {
  return () =>
    new Promise((resolve, reject) => {
      const scope = isAmbient ? hooksOf(holder).ambientScope(holder, service) : holder;
      scope.assertNotClosed();
      supplyAsync(scope, service, reject, (instance) =>
        instance instanceof Promise ? resolve(instance) : resolveWith(resolve, service.name, instance),
      );
    });
}

export function forward(scope: ScopeState, supplier: Supplier, method: PropertyKey | undefined): unknown {
  type Callable = (...args: unknown[]) => unknown;
  return (...args: unknown[]) => {
    const target = callSupplier(scope, supplier);
    return method === undefined
      ? (target as Callable)(...args)
      : (target as Record<PropertyKey, Callable>)[method]!(...args);
  };
}

export class LazyIterator<T> implements ServiceIterator<T> {
  readonly #scope: ScopeState;
  readonly #suppliers: readonly Supplier<T>[];
  readonly #keys: readonly string[] | undefined;

  constructor(scope: ScopeState, suppliers: readonly Supplier<T>[], keys: readonly string[] | undefined) {
    this.#scope = scope;
    this.#suppliers = suppliers;
    this.#keys = keys;
  }

  get size(): number {
    return this.#suppliers.length;
  }

  *[Symbol.iterator](): IterableIterator<T> {
    for (const supplier of this.#suppliers) yield callSupplier(this.#scope, supplier);
  }

  *entries(): IterableIterator<[string | number, T]> {
    for (const [position, supplier] of this.#suppliers.entries()) {
      yield [this.#keys?.[position] ?? position, callSupplier(this.#scope, supplier)];
    }
  }
}
