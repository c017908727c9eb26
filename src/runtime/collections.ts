import type { ServiceIterator, ServiceLocator, Supplier } from './blueprint.js';
import { ServiceError } from './errors.js';
import type { Owner } from './owner.js';
import { nameOf, quote, type ServiceId } from './service-id.js';
import { didYouMean } from './suggest.js';

/** Runs a lazy argument. */
function resolve<T>(owner: Owner, supplier: Supplier<T>): T {
  const { root, loose } = owner.shared;
  owner.assertNotClosed();
  const builder = owner === root ? loose : owner;
  return typeof supplier === 'number' ? (builder.service(supplier) as T) : supplier(builder);
}

export function closure(owner: Owner, supplier: Supplier): () => unknown {
  return () => resolve(owner, supplier);
}

export function forward(owner: Owner, supplier: Supplier, method: PropertyKey | undefined): unknown {
  type Method = (...args: unknown[]) => unknown;
  return (...args: unknown[]) => {
    const target = resolve(owner, supplier);
    return method === undefined
      ? (target as Method)(...args)
      : (target as Record<PropertyKey, Method>)[method]!(...args);
  };
}

export class LazyIterator<T> implements ServiceIterator<T> {
  readonly #owner: Owner;
  readonly #suppliers: readonly Supplier<T>[];
  readonly #keys: readonly string[] | undefined;

  constructor(owner: Owner, suppliers: readonly Supplier<T>[], keys: readonly string[] | undefined) {
    this.#owner = owner;
    this.#suppliers = suppliers;
    this.#keys = keys;
  }

  get size(): number {
    return this.#suppliers.length;
  }

  *[Symbol.iterator](): IterableIterator<T> {
    for (const supplier of this.#suppliers) yield resolve(this.#owner, supplier);
  }

  *entries(): IterableIterator<[string | number, T]> {
    for (const [position, supplier] of this.#suppliers.entries()) {
      yield [this.#keys?.[position] ?? position, resolve(this.#owner, supplier)];
    }
  }
}

export class LazyLocator<T> implements ServiceLocator<T> {
  readonly #owner: Owner;
  readonly #names: readonly string[];
  readonly #suppliers = new Map<ServiceId, Supplier<T>>();

  constructor(owner: Owner, suppliers: readonly Supplier<T>[], keys: readonly ServiceId[]) {
    this.#owner = owner;
    this.#names = keys.map((key, position) => {
      const name = typeof key === 'string' ? key : (owner.shared.catalog.listings.get(key)?.name ?? nameOf(key));
      this.#suppliers.set(key, suppliers[position]!).set(name, suppliers[position]!);
      return name;
    });
  }

  get size(): number {
    return this.#names.length;
  }

  get(key: ServiceId): T {
    const supplier = this.#suppliers.get(key);
    if (supplier !== undefined) return resolve(this.#owner, supplier);
    const hint = didYouMean(nameOf(key), this.#names) ?? `It has: ${this.#names.slice(0, 20).join(', ') || 'nothing'}.`;
    // The key is often the value of a variable.
    const name = this.#owner.shared.describe(nameOf(key));
    throw new ServiceError('SERVICE_NOT_FOUND', `This locator has no service ${quote(name)}.`, [], { hint });
  }

  has(key: ServiceId): boolean {
    return this.#suppliers.has(key);
  }

  keys(): IterableIterator<string> {
    return this.#names.values();
  }
}
