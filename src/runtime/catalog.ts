import { FORMAT, type Blueprint, type Context, type Lifetime, type ServiceEntry } from './blueprint.js';
import type { Hooks } from './hooks.js';
import { KilnError } from './kiln-error.js';
import { nameOf, type ServiceId } from './service-id.js';

/** A service, with what the hot paths read in one fixed shape. */
export class Service {
  readonly lifetime: Lifetime;
  readonly needsScope: boolean;
  readonly get: ((c: Context) => unknown) | undefined;

  constructor(
    readonly index: number,
    readonly entry: ServiceEntry,
  ) {
    this.lifetime = entry.lifetime ?? 'singleton';
    this.needsScope = entry.needsScope === true;
    this.get = entry.get;
  }

  get name(): string {
    return this.entry.name ?? nameOf(this.entry.id);
  }

  /** Its place among the singletons, or among a scope's instances. */
  get slot(): number {
    return this.entry.slot ?? this.index;
  }

  get synthetic(): boolean {
    return !this.entry.create && !this.get && !this.isRow;
  }

  get isRow(): boolean {
    return 'row' in this.entry;
  }
}

/** A way to ask for a service: its id, an alias, or the name of a class that is either. */
export interface Listing {
  readonly service: Service;
  readonly name?: string;
  readonly public?: boolean;
  readonly deprecated?: string;
}

/** A blueprint, indexed once for all the containers made from it. */
export class Catalog {
  readonly services: readonly Service[];
  /** The public ids that need no further thought. */
  readonly direct = new Map<ServiceId, Service>();
  /** Only those that the dump asked for are there. */
  readonly hooks: Hooks;
  readonly scopeSize: number;
  readonly scopedSynthetics: readonly Service[];
  readonly parameters: ReadonlyMap<string, NonNullable<Blueprint['parameters']>[number]>;
  #listings: Map<ServiceId, Listing> | undefined;

  constructor(readonly blueprint: Blueprint) {
    if (blueprint.format !== FORMAT) {
      throw new KilnError(
        'UNSUPPORTED_FORMAT',
        `This container was dumped in format ${blueprint.format}, and this kiln-di reads format ${FORMAT}.\n  Upgrade kiln-di, or dump the container again.`,
      );
    }
    this.hooks = Object.assign({}, ...(blueprint.features ?? []).map((feature) => feature.hooks)) as Hooks;
    this.services = (this.hooks.entries?.(blueprint) ?? blueprint.services).map((entry, index) => {
      const service = new Service(index, entry);
      if (entry.public && !entry.deprecated) this.direct.set(entry.id, service);
      return service;
    });
    const scoped = this.services.filter((service) => service.lifetime === 'scoped');
    this.scopeSize = scoped.length;
    this.scopedSynthetics = scoped.filter((service) => service.synthetic);
    for (const alias of blueprint.aliases ?? []) {
      if (alias.public && !alias.deprecated) this.direct.set(alias.id, this.services[alias.service]!);
    }
    this.parameters = new Map(blueprint.parameters?.map((parameter) => [parameter[0], parameter]));
  }

  /** Every id, private ones too. */
  get listings(): ReadonlyMap<ServiceId, Listing> {
    return (this.#listings ??= this.#list());
  }

  #list(): Map<ServiceId, Listing> {
    const listings = new Map<ServiceId, Listing>();
    const byClassName = new Map<string, Listing | undefined>();
    const add = (entry: Pick<ServiceEntry, 'id' | 'name' | 'public' | 'deprecated'>, service: Service): void => {
      const listing = { service, name: entry.name, public: entry.public, deprecated: entry.deprecated };
      listings.set(entry.id, listing);
      if (entry.name) byClassName.set(entry.name, byClassName.has(entry.name) ? undefined : listing);
    };
    for (const service of this.services) add(service.entry, service);
    for (const alias of this.blueprint.aliases ?? []) add(alias, this.services[alias.service]!);
    for (const [name, listing] of byClassName) if (listing && !listings.has(name)) listings.set(name, listing);
    return listings;
  }
}
