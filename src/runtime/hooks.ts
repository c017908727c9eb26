import type { Blueprint, ServiceEntry, ServiceIterator, ServiceLocator, Supplier } from './blueprint.js';
import type { Service } from './catalog.js';
import type { Cycles } from './cycles.js';
import type { Environment, Variables } from './environment.js';
import type { Owner } from './owner.js';
import type { Shared } from './shared.js';
import type { ServiceId } from './service-id.js';

/** The core reaches these only through the features that a dump hands it, so that a bundler can drop the rest. */
export interface Hooks {
  environment(shared: Shared, variables: Variables | undefined): Environment;
  /** Builds the async services that `wanted` can reach. */
  prepare(owner: Owner, wanted: readonly Service[]): Promise<void>;
  /** `undefined` if there is nothing to wait for. */
  getAsync(owner: Owner, service: Service, deliver: (instance: unknown) => void): Promise<void> | undefined;
  fresh(owner: Owner, service: Service): Promise<[unknown]>;
  notBuiltYet(service: Service): Error;
  cycles(owner: Owner): Cycles;
  lazyProxy(owner: Owner, service: Service): object;
  closure(owner: Owner, supplier: Supplier): () => unknown;
  forward(owner: Owner, supplier: Supplier, method: PropertyKey | undefined): unknown;
  iterator(owner: Owner, suppliers: readonly Supplier[], keys: readonly string[] | undefined): ServiceIterator<unknown>;
  locator(owner: Owner, suppliers: readonly Supplier[], keys: readonly ServiceId[]): ServiceLocator<unknown>;
  safeKey(key: unknown): string;
  entries(blueprint: Blueprint): readonly ServiceEntry[];
  buildRow(root: Owner, service: Service): unknown;
}
