import type { Blueprint, Context, Lifetime, NamedEntry, ServiceEntry } from './blueprint.js';
import { nameOf, type ServiceId } from './service-id.js';

/** The depth of a scope of the level `scoped`. The container's is 0, and the levels between count from 1. */
export const INNERMOST = 1e9;

/** A service, with what `get` reads in one fixed shape. */
export class Service {
  readonly index: number;
  readonly entry: ServiceEntry;
  readonly lifetime: Lifetime;
  /** That of the outermost scope which can give it. */
  readonly depth: number;
  readonly get: ((c: Context) => unknown) | undefined;
  readonly dispose: ServiceEntry['dispose'];
  /** Its place among the singletons, or among a scope's instances. */
  readonly slot: number;

  constructor(entry: ServiceEntry, index: number) {
    this.index = index;
    this.entry = entry;
    this.lifetime = entry.lifetime ?? 'singleton';
    this.depth = entry.level ?? (entry.needsScope ? INNERMOST : 0);
    this.get = entry.get;
    this.dispose = entry.dispose;
    this.slot = entry.slot ?? index;
  }

  get name(): string {
    return this.entry.name ?? nameOf(this.entry.id as ServiceId);
  }

  get isSynthetic(): boolean {
    return !this.entry.create && !this.get && !this.isRow;
  }

  get isRow(): boolean {
    return 'row' in this.entry;
  }
}

/** A way to ask for a service: its own entry, or that of an alias. */
export interface Listing {
  readonly entry: NamedEntry;
  readonly service: Service;
}

/** A blueprint, indexed once for all the containers that are made from it. */
export class Catalog {
  readonly blueprint: Blueprint;
  readonly services: readonly Service[];
  /** The services by their public ids, but for ids that are deprecated, imported lazily, or may be off. */
  readonly publicServices = new Map<ServiceId, Service>();
  readonly scopedCount: number;
  /** Where a scope keeps the values that are provided to it. */
  readonly providedSlots: readonly number[];
  readonly parameters: ReadonlyMap<string, NonNullable<Blueprint['parameters']>[number]>;
  #listings: readonly Listing[] | undefined;
  #listingsById: ReadonlyMap<ServiceId, Listing> | undefined;

  /** `entries` are those of the blueprint, with the rows of its table among them. */
  constructor(blueprint: Blueprint, entries: readonly ServiceEntry[]) {
    this.blueprint = blueprint;
    this.services = entries.map((entry, index) => {
      const service = new Service(entry, index);
      if (entry.public) this.#publish(entry, service);
      return service;
    });
    const scoped = this.services.filter((service) => service.lifetime === 'scoped');
    this.scopedCount = scoped.length;
    this.providedSlots = scoped.filter((service) => service.isSynthetic).map((service) => service.slot);
    for (const alias of blueprint.aliases ?? []) if (alias.public) this.#publish(alias, this.services[alias.service]!);
    this.parameters = new Map(blueprint.parameters?.map((parameter) => [parameter[0], parameter]));
  }

  #publish({ id, deprecated }: NamedEntry, service: Service): void {
    if (typeof id !== 'object' && !deprecated && !service.entry.mayBeOff) this.publicServices.set(id, service);
  }

  /** Of every service and alias, private ones too. */
  get listings(): readonly Listing[] {
    return (this.#listings ??= [
      ...this.services.map((service) => ({ entry: service.entry, service })),
      ...(this.blueprint.aliases ?? []).map((entry) => ({ entry, service: this.services[entry.service]! })),
    ]);
  }

  /** A class is also found by its name, unless that is an id or another class has it too. */
  get listingsById(): ReadonlyMap<ServiceId, Listing> {
    return (this.#listingsById ??= indexListings(this.listings));
  }
}

function indexListings(listings: readonly Listing[]): Map<ServiceId, Listing> {
  const byId = new Map<ServiceId, Listing>();
  const byName = new Map<string, Listing | undefined>();
  for (const listing of listings) {
    const { id, name } = listing.entry;
    if (typeof id !== 'object') byId.set(id, listing);
    if (name) byName.set(name, byName.has(name) ? undefined : listing);
  }
  for (const [name, listing] of byName) if (listing && !byId.has(name)) byId.set(name, listing);
  return byId;
}
