import type { Blueprint } from './blueprint.js';
import { Catalog, type Service } from './catalog.js';
import type { Container, ContainerOptions, ContainerTypes, DisposeOptions, ScopeOptions } from './container-types.js';
import { dispose } from './disposal.js';
import { ASYNC_DISPOSE } from './disposers.js';
import { ServiceError } from './errors.js';
import { override, provide } from './given-services.js';
import { get, getAsync, has } from './lookup.js';
import { Owner } from './owner.js';
import { Shared } from './shared.js';
import { warnDeprecated } from './platform.js';
import { quote, type ServiceId } from './service-id.js';
import { didYouMean } from './suggest.js';

const catalogs = new WeakMap<() => Blueprint, Catalog>();

/** For generated modules, whose `createContainer` calls it. The blueprint is read late, when circular imports are done. */
export function instantiate<Types extends ContainerTypes>(
  blueprint: () => Blueprint,
  options: ContainerOptions = {},
): Container<Types> {
  refuseMisspelt(options);
  let catalog = catalogs.get(blueprint);
  if (!catalog) catalogs.set(blueprint, (catalog = new Catalog(blueprint())));
  return Object.freeze(new KilnContainer(catalog, options)) as Container<Types>;
}

/** Other names pass, so that one object can hold the options of the builder and of the container. */
function refuseMisspelt(options: ContainerOptions): void {
  for (const name in options) {
    const hint = didYouMean(name, ['env', 'projectDir', 'provide', 'overrides']);
    if (hint) throw new ServiceError('INVALID_ARGUMENT', `Option ${quote(name)} is not defined.`, [], { hint });
  }
}

class KilnContainer {
  readonly #shared: Shared;
  readonly #singletons: readonly unknown[];
  /** Emptied by disposal, so that the fast path needs no check for it. */
  #direct: ReadonlyMap<ServiceId, Service>;
  #draining: Promise<void> | undefined;

  constructor(catalog: Catalog, options: ContainerOptions) {
    const shared = new Shared(catalog, this, options.env, options.projectDir);
    this.#shared = shared;
    this.#singletons = shared.singletons;
    this.#direct = catalog.direct;
    if (options.overrides) override(shared, options.overrides);
    if (options.provide) provide(shared.root, options.provide);
  }

  get(id: ServiceId): unknown {
    const service = this.#direct.get(id);
    if (service !== undefined) {
      const built = this.#singletons[service.index];
      if (built !== undefined) return built;
      if (service.get !== undefined && !service.needsScope) return service.get(this.#shared.loose);
    }
    return get(this.#shared.loose, id);
  }

  getAsync(id: ServiceId): Promise<unknown> {
    return getAsync(this.#shared.loose, id);
  }

  has(id: ServiceId): boolean {
    return has(this.#shared.root, id);
  }

  getParameter(name: string): unknown {
    const { catalog, root } = this.#shared;
    if (root.phase === 'closed') throw root.disposed();
    const deprecated = catalog.parameters.get(name)?.[2];
    if (deprecated) warnDeprecated(deprecated);
    return this.#shared.parameter(name);
  }

  hasParameter(name: string): boolean {
    return this.#shared.catalog.parameters.has(name);
  }

  createScope(options?: ScopeOptions): KilnScope {
    this.#shared.root.assertOpen();
    return new KilnScope(this.#shared, options);
  }

  async warmUp(): Promise<void> {
    const { root, catalog } = this.#shared;
    root.assertOpen();
    const singletons = catalog.services.filter((service) => service.lifetime === 'singleton' && !service.synthetic);
    await catalog.hooks.prepare?.(root, singletons);
    root.assertOpen();
    for (const service of singletons) root.service(service.index);
  }

  checkEnv(): void {
    this.#shared.environment?.checkAll();
  }

  dispose(options?: DisposeOptions): Promise<void> {
    const shared = this.#shared;
    if (this.#draining) return this.#draining.then(() => dispose(shared.root));
    if (options?.drain && shared.scopeCount > 0) {
      this.#draining = new Promise<void>((resolve) => {
        const timer = setTimeout(resolve, options.drain);
        shared.onDrained = () => (clearTimeout(timer), resolve());
      });
      return this.#draining.then(() => ((this.#direct = new Map()), dispose(shared.root)));
    }
    this.#direct = new Map();
    return dispose(this.#shared.root);
  }

  [ASYNC_DISPOSE](): Promise<void> {
    return this.dispose();
  }
}

class KilnScope {
  readonly #owner: Owner;

  constructor(shared: Shared, options: (ScopeOptions & { overrides?: unknown }) | undefined) {
    this.#owner = new Owner(
      shared,
      this,
      shared.scopeTemplate?.slice() ?? new Array<unknown>(shared.catalog.scopeSize),
    );
    if (options?.overrides) throw new ServiceError('CANNOT_OVERRIDE', 'Pass "overrides" to createContainer().');
    if (options?.provide) provide(this.#owner, options.provide);
    shared.scopeCount++;
  }

  run<T>(work: () => T): T {
    return work();
  }

  get(id: ServiceId): unknown {
    const owner = this.#owner;
    const { catalog, root } = owner.shared;
    const service = catalog.direct.get(id);
    if (service === undefined || owner.phase !== 'open' || root.phase !== 'open') return get(owner, id);
    return service.get !== undefined ? service.get(owner) : owner.singleton(service.index);
  }

  getAsync(id: ServiceId): Promise<unknown> {
    return getAsync(this.#owner, id);
  }

  has(id: ServiceId): boolean {
    return has(this.#owner, id);
  }

  dispose(): Promise<void> {
    return dispose(this.#owner);
  }

  [ASYNC_DISPOSE](): Promise<void> {
    return this.dispose();
  }
}
