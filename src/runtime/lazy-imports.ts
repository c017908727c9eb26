import type { LazyId, LazyModules } from './blueprint.js';
import type { Listing, Service } from './catalog.js';
import { ServiceError } from './errors.js';
import type { Identified, Importer } from './hooks.js';
import { dependenciesOf, namesLeadingTo, reach, type Reached } from './reach.js';
import { nameOf, quote, type ServiceId } from './service-id.js';
import type { ContainerState, ScopeState } from './state.js';

const importers = /* @__PURE__ */ new WeakMap<ContainerState, ModuleImporter>();

export function importerOf(container: ContainerState): Importer {
  let importer = importers.get(container);
  if (!importer) importers.set(container, (importer = new ModuleImporter(container)));
  return importer;
}

function notImportedError(name: string, hint: string): ServiceError {
  return new ServiceError('NOT_IMPORTED', `Service ${quote(name)} needs a module that has not been imported yet.`, [], {
    hint,
  });
}

/** A module to import, and how to name those who need it should that fail. */
type Imports = Map<number, () => readonly string[]>;

/** The containers of one dump share its modules, but what each has to import depends on its overrides. */
class ModuleImporter implements Importer {
  readonly unknownClassHint =
    'With lazy imports, a class that a bundler has renamed is known only once getAsync() has been awaited for it.';
  readonly #container: ContainerState;
  readonly #modules: LazyModules;
  /** The services that have all their modules, and those of their dependencies. */
  readonly #complete = new Set<Service>();

  constructor(container: ContainerState) {
    this.#container = container;
    this.#modules = container.catalog.blueprint.lazyModules!;
    this.#modules.loaded.length = this.#modules.loaders.length;
  }

  hasImported(service: Service): boolean {
    return this.#complete.has(service) || this.#missingFor([service]).size === 0;
  }

  assertImported(service: Service, call?: string): void {
    if (this.hasImported(service)) return;
    if (this.#modules.isSync) return this.#require(this.#missingFor([service]));
    const isOutOfReach = service.entry.lazy && !service.entry.public;
    throw isOutOfReach
      ? notImportedError(service.name, 'Await warmUp() first, or take "lazy" off the service.')
      : this.notImported(service.name, call);
  }

  whenImported(scope: ScopeState, service: Service, build: () => Promise<void> | void): Promise<void> | void {
    // A lazy case is left out of its switch's imports, but here it is what was asked for.
    const wanted = [service];
    const { conditions, given } = this.#container;
    for (const each of wanted)
      if (each.entry.switch && !given.has(each)) wanted.push(scope.serviceAt(conditions!.chosenBy(each)));
    const missing = this.#missingFor(wanted);
    if (missing.size === 0) return build();
    return this.#import(missing).then(() => {
      scope.assertOpen();
      return build();
    });
  }

  importAll(services: readonly Service[]): Promise<void> {
    const all = new Set(services);
    const wanted = this.#container.catalog.listings.filter(({ entry, service }) => entry.public && all.has(service));
    return this.#import(new Map([...this.#missingIds(wanted), ...this.#missingFor(services)]));
  }

  find<Item extends Identified>(items: readonly Item[], id: ServiceId): Item | undefined {
    if (typeof id !== 'function') return undefined;
    let found = this.#findImported(items, id);
    if (!this.#modules.isSync) return found;
    for (const candidates of this.#searches(items, id)) {
      if (found) break;
      this.#require(this.#missingIds(candidates));
      found = this.#findImported(candidates, id);
    }
    return found;
  }

  namesakes<Item extends Identified>(items: readonly Item[], id: ServiceId): Item[] {
    return typeof id === 'function' ? items.filter((item) => this.#unreadId(item)?.name === id.name) : [];
  }

  candidates<Item extends Identified>(items: readonly Item[], id: ServiceId): Item[] {
    const found = this.find(items, id);
    return found ? [found] : this.namesakes(items, id);
  }

  admit(id: ServiceId, listing: Listing): void {
    const { catalog, root, shortcuts } = this.#container;
    if (!catalog.listingsById.has(id) && this.#unreadId(listing)) throw this.notImported(nameOf(id));
    const { entry, service } = listing;
    if (!entry.deprecated && root.phase === 'open' && this.hasImported(service)) shortcuts.set(id, service);
  }

  identifyListed(id: ServiceId): Promise<void> | undefined {
    const { catalog, shortcuts } = this.#container;
    const isKnown = typeof id !== 'function' || shortcuts.has(id) || catalog.listingsById.has(id);
    return isKnown || this.find(catalog.listings, id) ? undefined : this.identify(catalog.listings, id);
  }

  async identify(items: readonly Identified[], id: ServiceId): Promise<void> {
    if (typeof id !== 'function') return;
    for (const candidates of this.#searches(items, id)) {
      await this.#import(this.#missingIds(candidates));
      if (this.#findImported(candidates, id)) return;
    }
  }

  notImported(name: string, call = 'getAsync()'): Error {
    return notImportedError(name, `Await ${call} for ${quote(name)} first, or warmUp().`);
  }

  /**
   * Where to look for a class, likeliest first. Only its identity tells for sure, which takes an import. A bundler may
   * have added to its name, and a minifier may have replaced the name.
   */
  *#searches<Item extends Identified>(items: readonly Item[], id: Exclude<ServiceId, string>): Generator<Item[]> {
    yield this.namesakes(items, id);
    const unread = items.filter((item) => this.#unreadId(item) && item.entry.public);
    yield unread.filter((item) => id.name.includes((item.entry.id as LazyId).name));
    yield unread;
  }

  #findImported<Item extends Identified>(items: readonly Item[], id: ServiceId): Item | undefined {
    return items.find(
      ({ entry }) => typeof entry.id === 'object' && this.#isLoaded(entry.id.module) && entry.id.read() === id,
    );
  }

  #unreadId({ entry: { id } }: Identified): LazyId | undefined {
    return typeof id === 'object' && !this.#isLoaded(id.module) ? id : undefined;
  }

  #isLoaded(module: number): boolean {
    return module in this.#modules.loaded;
  }

  #missingIds(items: readonly Identified[]): Imports {
    const missing: Imports = new Map();
    for (const item of items) {
      const id = this.#unreadId(item);
      if (id) missing.set(id.module, () => [item.entry.name ?? id.name]);
    }
    return missing;
  }

  #missingFor(wanted: readonly Service[]): Imports {
    const { given } = this.#container;
    const reached: Reached = reach(
      wanted,
      (service) =>
        dependenciesOf(this.#container, service, service.entry.importsWith ?? []).filter(
          ({ entry }) => !entry.lazy || entry.waits || entry.alsoWaits,
        ),
      (service) => !this.#complete.has(service) && !given.has(service),
    );
    const missing: Imports = new Map();
    for (const service of reached.keys()) {
      for (const module of service.entry.imports ?? []) {
        if (this.#isLoaded(module) || missing.has(module)) continue;
        missing.set(module, () => [...namesLeadingTo(service, reached), service.name]);
      }
    }
    if (missing.size === 0) for (const service of reached.keys()) this.#complete.add(service);
    return missing;
  }

  /** A failure is not remembered, so the next call tries again. */
  async #import(imports: Imports): Promise<void> {
    const { loaders, loaded, isSync } = this.#modules;
    if (isSync) return this.#require(imports);
    await Promise.all(
      Array.from(imports, async ([module, pathTo]) => {
        try {
          loaded[module] = await loaders[module]!();
        } catch (error) {
          throw this.#importFailed(pathTo(), error);
        }
      }),
    );
  }

  #require(imports: Imports): void {
    const { loaders, loaded } = this.#modules;
    for (const [module, pathTo] of imports) {
      try {
        loaded[module] = loaders[module]!();
      } catch (error) {
        throw this.#importFailed(pathTo(), error);
      }
    }
  }

  #importFailed(path: readonly string[], cause: unknown): ServiceError {
    const problem = `A module of service ${quote(path.at(-1)!)} could not be imported: ${this.#container.describe(cause)}`;
    return new ServiceError('IMPORT_FAILED', problem, path, { cause });
  }
}
