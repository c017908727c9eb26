import type { LocatorKey, ServiceLocator, Supplier } from './blueprint.js';
import type { Service } from './catalog.js';
import { ServiceError } from './errors.js';
import { importerFor, type Identified } from './hooks.js';
import { callSupplier } from './lazy-arguments.js';
import { fulfil, resolveWith } from './lookup.js';
import { nameOf, quote, type ServiceId } from './service-id.js';
import type { ScopeState } from './state.js';
import { didYouMean } from './suggest.js';

const LOCATOR_CALL = "the locator's getAsync()";

export class LazyLocator<T> implements ServiceLocator<T> {
  readonly #scope: ScopeState;
  readonly #suppliers: readonly Supplier<T>[];
  readonly #indexes: readonly (number | null)[] | undefined;
  readonly #names: readonly string[];
  readonly #positions = new Map<ServiceId, number>();
  /** The keys that are classes from lazily imported modules. */
  readonly #lazyKeys: (Identified & { readonly position: number })[] = [];

  constructor(
    scope: ScopeState,
    suppliers: readonly Supplier<T>[],
    keys: readonly LocatorKey[],
    indexes: readonly (number | null)[] | undefined,
  ) {
    this.#scope = scope;
    this.#suppliers = suppliers;
    this.#indexes = indexes;
    this.#names = keys.map((key, position) => {
      if (typeof key === 'object') this.#lazyKeys.push({ entry: { ...key, public: true }, position });
      else this.#positions.set(key, position);
      const name = this.#nameOf(key);
      this.#positions.set(name, position);
      return name;
    });
  }

  get size(): number {
    return this.#names.length;
  }

  get(key: ServiceId): T {
    const position = this.#positionOf(key) ?? this.#refuse(key);
    const service = this.#serviceAt(position);
    if (service && !service.entry.lazy) importerFor(this.#scope)?.assertImported(service, LOCATOR_CALL);
    return callSupplier(this.#scope, this.#suppliers[position]!);
  }

  getAsync(key: ServiceId): Promise<T> {
    return this.getIn(this.#scope, key);
  }

  getIn(scope: ScopeState, key: ServiceId): Promise<T> {
    return new Promise<unknown>((resolve, reject) => {
      const serve = (): void => {
        scope.assertNotClosed();
        const position = this.#positionOf(key) ?? this.#refuse(key);
        const service = this.#serviceAt(position);
        if (service) fulfil(scope, service, resolve, reject);
        else resolveWith(resolve, nameOf(key), callSupplier(scope, this.#suppliers[position]!));
      };
      const importer = this.#positionOf(key) === undefined ? importerFor(this.#scope) : undefined;
      if (importer) importer.identify(this.#lazyKeys, key).then(serve).catch(reject);
      else serve();
    }) as Promise<T>;
  }

  has(key: ServiceId): boolean {
    return this.#positionOf(key) !== undefined || this.#mayHave(key);
  }

  keys(): IterableIterator<string> {
    return this.#names.values();
  }

  #nameOf(key: LocatorKey): string {
    if (typeof key !== 'function') return typeof key === 'string' ? key : key.name;
    return this.#scope.container.catalog.listingsById.get(key)?.entry.name ?? nameOf(key);
  }

  #positionOf(key: ServiceId): number | undefined {
    return this.#positions.get(key) ?? importerFor(this.#scope)?.find(this.#lazyKeys, key)?.position;
  }

  #mayHave(key: ServiceId): boolean {
    return Boolean(importerFor(this.#scope)?.namesakes(this.#lazyKeys, key).length);
  }

  #serviceAt(position: number): Service | undefined {
    const index = this.#indexes?.[position];
    return typeof index === 'number' ? this.#scope.serviceAt(index) : undefined;
  }

  #refuse(key: ServiceId): never {
    if (this.#mayHave(key)) throw importerFor(this.#scope)!.notImported(nameOf(key), LOCATOR_CALL);
    const hint = didYouMean(nameOf(key), this.#names) ?? `It has: ${this.#names.slice(0, 20).join(', ') || 'nothing'}.`;
    // The key is often the value of a variable.
    const name = this.#scope.container.describe(nameOf(key));
    throw new ServiceError('SERVICE_NOT_FOUND', `This locator has no service ${quote(name)}.`, [], { hint });
  }
}
