import type { Blueprint, Context, Feature, NamedEntry, ServiceEntry } from './blueprint.js';
import type { Catalog, Listing, Service } from './catalog.js';
import type { Construction, UnfinishedInstance } from './construction.js';
import type { Environment } from './environment.js';
import type { ServiceId } from './service-id.js';
import type { Conditions, ContainerState, Outcome, ScopeState } from './state.js';

/**
 * The core reaches these only through the features that a dump hands it, so that a bundler can drop the rest. An
 * optional one is called if it is there; any other only for a dump that has asked for its feature.
 */
export interface Hooks {
  // withEnv
  environment?(catalog: Catalog, context: Context, variables: object | undefined): Environment;
  checkEnv?(container: ContainerState): void;

  // withAsync
  /** Builds the async services that `wanted` can reach. */
  prepare?(scope: ScopeState, wanted: readonly Service[]): Promise<void>;
  /** `undefined` if there is nothing to wait for. */
  deliverAsync?(scope: ScopeState, service: Service, deliver: (instance: unknown) => void): Promise<void> | undefined;
  notBuiltYet(service: Service): Error;

  // withCycles
  cyclesOf?(scope: ScopeState): CycleBuilder;

  // withProxies
  lazyService(consumer: Construction, service: Service): object;

  // withAmbient
  readonly makeCurrent?: <T>(scope: ScopeState, work: () => T) => T;
  /** The current scope if it lies inside `holder`, and else `holder`. */
  currentWithin?(holder: ScopeState): ScopeState;
  /** Where the closure of an ambient service builds it. */
  ambientScope(holder: ScopeState, service: Service): ScopeState;
  /** Whether `home` has to be made current to build the service, so that it keeps no shorter-lived scope. */
  isAway?(home: ScopeState, service: Service): boolean;

  // withLevels
  /** Refuses a level that is not inside that of `parent`. */
  readonly openAtLevel?: (parent: ScopeState, level: string, options: object | undefined) => object;

  // withOutcomes
  readonly outcomeOf?: (scope: ScopeState) => Outcome;

  // withConditions
  conditions?(container: ContainerState): Conditions;

  // withStarting
  start?(container: ContainerState): Promise<void>;
  /** `undefined` if there is nothing to stop. */
  stop?(container: ContainerState): Promise<void> | undefined;

  // withTable
  entriesOf?(blueprint: Blueprint): readonly ServiceEntry[];
  buildRow(construction: Construction, service: Service): unknown;

  // withLazyImports
  importerOf?(container: ContainerState): Importer;
}

export interface FeatureWithContext extends Feature {
  /** The methods of `Context` that only this feature's generated code calls. */
  readonly context?: object;
}

export function hooksOf({ container }: ScopeState): Hooks {
  return container.hooks as Hooks;
}

/** Only a dump with lazy imports has one. */
export function importerFor(scope: ScopeState): Importer | undefined {
  return hooksOf(scope).importerOf?.(scope.container);
}

/** Builds the services of one scope that reach themselves. */
export interface CycleBuilder {
  isBuilding(service: Service): boolean;
  build(consumer: Construction, service: Service): unknown;
  /** Wires an eager cycle, but keeps it from others until every member's `init` is done. */
  buildAsync(consumer: Construction, service: Service): Promise<void>;
  /** Builds a service out of sight of an async cycle that it is not in, or it would hold on to members that may fail. */
  apart<T>(service: Service, work: () => T): T;
  /** A lazy service that is first used while its cycle is being built shares the fate of the rest. */
  join(unfinished: UnfinishedInstance): boolean;
}

/** Imports the modules of a dump with lazy imports. */
export interface Importer {
  readonly unknownClassHint: string;
  hasImported(service: Service): boolean;
  /** `call` is what the user should have awaited. A CommonJS dump imports here and now. */
  assertImported(service: Service, call?: string): void;
  /** Calls `build` once the service has its modules, which may be at once. */
  whenImported(scope: ScopeState, service: Service, build: () => Promise<void> | void): Promise<void> | void;
  /** Also imports the classes that are their public ids. */
  importAll(services: readonly Service[]): Promise<void>;
  /** The item whose lazy id is known to be `id`. */
  find<Item extends Identified>(items: readonly Item[], id: ServiceId): Item | undefined;
  /** The items whose lazy ids have the name of `id`, and may turn out to be it. */
  namesakes<Item extends Identified>(items: readonly Item[], id: ServiceId): Item[];
  /** What `find` gives, or else the namesakes. */
  candidates<Item extends Identified>(items: readonly Item[], id: ServiceId): Item[];
  /** Refuses a public listing that is only a namesake of `id`, and gives `get` a shortcut to one that is imported. */
  admit(id: ServiceId, listing: Listing): void;
  /** `identify` for an id of the container. `undefined` if there is nothing to wait for. */
  identifyListed(id: ServiceId): Promise<void> | undefined;
  /** Imports what it takes for `find` to give its last word. */
  identify(items: readonly Identified[], id: ServiceId): Promise<void>;
  notImported(name: string, call?: string): Error;
}

export interface Identified {
  readonly entry: NamedEntry;
}
