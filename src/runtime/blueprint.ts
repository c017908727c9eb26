import type { ServiceValues } from './given-types.js';
import type { OptionRule } from './option-rule.js';
import type { Class, Resolved, ServiceId } from './service-id.js';
import type { SchemaRule } from './standard-schema.js';

// What a generated module and the runtime promise each other. Users keep dumps, so nothing in this file may change its
// meaning. An addition that an older runtime can ignore keeps the format; any other needs a new one.

/**
 * Format 2 adds lazy imports, ambient services, function disposers and async service factories. Format 3 adds schemas and
 * interceptors. Format 4 adds conditions, starting and stopping, levels of scope, outcomes, scoped locators, closures that
 * give a promise or null, and `%env(*)%`.
 */
export const LATEST_FORMAT = 4;

/** A part of the runtime that only some dumps need. */
export interface Feature {
  readonly name: string;
}

export type Lifetime = 'singleton' | 'scoped' | 'transient';

/** Makes `tsc` read a literal as a tuple. As an array, one of a thousand different types is too complex for it. */
type LongList<T> = readonly T[] | readonly [T];

/** A whole container. Services are known by their index, and come after those that they depend on. */
export interface Blueprint {
  readonly format: number;
  /**
   * Its code looks in `Context.transientOverrides`, and leaves to the runtime each scoped service that takes a
   * transient. The dumps of Kiln 0.1.0 do neither.
   */
  readonly tracksTransients?: boolean;
  readonly features?: readonly Feature[];
  readonly services: LongList<ServiceEntry>;
  /** A faster way to the public scoped services than their ids in a map. It gives `undefined` for any other id. */
  readonly getScoped?: (c: Context, id: unknown) => unknown;
  /** The services from this index on can reach the container itself, and so may fetch one another from it. */
  readonly firstContainerUser?: number;
  readonly table?: ServiceTable;
  readonly lazyModules?: LazyModules;
  readonly aliases?: LongList<AliasEntry>;
  /** Kiln 0.1.0 spelt the type of a package by the path to its file. This has the end of each such path. */
  readonly formerIds?: readonly (readonly [ending: string, id: string])[];
  readonly abstractClasses?: LongList<AbstractClassEntry>;
  /** A function computes the value. The third item is a deprecation message. */
  readonly parameters?: readonly (readonly [name: string, value: unknown, deprecated?: string])[];
  /** Each `%env()%` expression with those who need it. */
  readonly env?: readonly (readonly [expression: string, ...users: string[]])[];
  /** Each option that gets its value from the environment. */
  readonly options?: readonly ((c: Context) => unknown)[];
  readonly envProcessors?: readonly (readonly [prefix: string, service: number, method: string])[];
  readonly constants?: readonly (readonly [name: string, service: number])[];
  /** A `Usage` as JSON, which costs nothing until an override or a condition calls for it. */
  readonly usage?: string;
  /** The levels of scope between singleton and `scoped`, the outermost first. */
  readonly levels?: readonly string[];
}

/** Who needs what, so that a container can leave out what only an overridden service, or one that is off, needs. */
export interface Usage {
  /** The services that are needed from outside: the public ones, and those that start. */
  readonly roots: readonly number[];
  /** The dependencies of each service. A row of the table has its own. */
  readonly uses: Readonly<Record<number, readonly number[] | undefined>>;
  /** For each of `Blueprint.env`, the services that read it. None if only a parameter does. */
  readonly env: readonly (readonly number[])[];
  /** The same, for `Blueprint.options`. */
  readonly options: readonly (readonly number[])[];
}

/** What a service, an alias and an abstract class have in common. */
export interface NamedEntry {
  readonly id: ServiceId | LazyId;
  /** The name of a class id, which a minifier cannot change. Beside a string, it names a class that is not imported. */
  readonly name?: string;
  readonly public?: boolean;
  readonly deprecated?: string;
}

export interface ServiceEntry extends NamedEntry {
  readonly lifetime?: Lifetime;
  /** Counts `Blueprint.levels` from 1: the level that it lives at, or the innermost one that a transient needs. */
  readonly level?: number;
  /** Its place in `Context.scoped`. */
  readonly slot?: number;
  /** Does everything itself: caching, owning and reporting failure. A synthetic service has neither this nor `create`. */
  readonly get?: (c: Context) => unknown;
  /** Makes an instance. When `async`, promises a list of one, so that a service's own `then` is left alone. */
  readonly create?: (c: Context, ...callArguments: never[]) => unknown;
  /** Properties and calls, apart from `create` for a service in a cycle. */
  readonly setUp?: (c: Context, instance: never) => void;
  /** Apart from `create` in an async eager cycle, whose members are wired synchronously and then initialised. */
  readonly init?: (instance: never) => unknown;
  readonly async?: boolean;
  readonly lazy?: Class | true;
  /** In place of a class in `lazy`, when that class is imported lazily. */
  readonly lazyClass?: () => Class;
  /** A method, a function, or whether to look for the dispose symbols. By default, only singletons are looked at. */
  readonly dispose?: string | boolean | ((instance: never) => unknown);
  /** A service factory builds it, and the container keeps no instance. */
  readonly callerOwned?: boolean;
  readonly needsScope?: boolean;
  /** The lazy modules that its own code reads. */
  readonly imports?: readonly number[];
  /** The dependencies whose modules it needs too. */
  readonly importsWith?: readonly number[];
  /** Its dependencies that can reach the container itself, and that come before it. */
  readonly containerUsers?: readonly number[];
  /** What to build first, in a loop, where recursion would run deep. */
  readonly needs?: readonly number[];
  /** The dependencies that lead to async services. They form no cycle through an async service. */
  readonly waits?: readonly number[];
  /** The lazy dependencies that would form such a cycle. */
  readonly alsoWaits?: readonly number[];
  /** Some of its `waits` are behind an ambient service, where a condition may cut them off. */
  readonly waitsBehind?: boolean;
  /** Services numbered below this cannot reach it, so it waits for them by way of `alsoWaits` too. */
  readonly waitsBelow?: number;
  /** Services that reach one another in any way share a `cycle`; they are forgotten together when one fails. */
  readonly cycle?: number;
  /** The number of its eager cycle: the services that need one another without any laziness. */
  readonly knot?: number;
  /** Its `setUp` needs its own eager cycle, and so waits until no constructor in that cycle is running. */
  readonly defers?: boolean;
  /** It has `conditions`, or is a case. */
  readonly mayBeOff?: boolean;
  /** It is off unless all of these are true. */
  readonly conditions?: readonly Condition[];
  /** It is off unless a switch chooses it, or a service requires it. */
  readonly isCase?: boolean;
  /** The dependencies that it does without when they are off. */
  readonly mayUse?: readonly number[];
  readonly switch?: Switch;
  /** A method, or true for none. */
  readonly start?: string | true;
  readonly stop?: string;
  readonly outcome?: { readonly success?: string; readonly failure?: string };
}

/** A value that is known only at run time, and how the config spells it. */
export type Condition = readonly [read: (c: Context) => unknown, source: string];

/** How a service chooses the one that it stands for. */
export interface Switch {
  readonly by: Condition;
  readonly cases: readonly (readonly [value: string, service: number])[];
  readonly otherwise?: number;
}

/** Plain singletons as data, which starts faster than code. */
export interface ServiceTable {
  /** JSON: one `TableRow` for each service, or 0 for the next of `Blueprint.services`. */
  readonly rows: string;
  readonly modules: LongList<object>;
}

/** An id of 0 is the class itself. An argument is the index of a singleton, or a scalar in a list. */
export type TableRow = [id: string | 0, module: number, name: string, isPublic: 0 | 1, ...args: (number | [unknown])[]];

export interface AliasEntry extends NamedEntry {
  readonly service: number;
}

/** A class that is no id, but that parameters asked for. It can key an override. */
export interface AbstractClassEntry extends NamedEntry {
  /** What autowiring gave those parameters. */
  readonly services: readonly number[];
}

/** The modules that are imported on first need. */
export interface LazyModules {
  readonly loaders: LongList<() => unknown>;
  /** The runtime puts each module here, at the position of its loader, for the generated code to read. */
  readonly loaded: unknown[];
  /** The loaders use `require`, and so give no promise. */
  readonly isSync?: boolean;
}

/** A class or a function that is an id, and cannot be read until its module is imported. */
export interface LazyId {
  /** Its `name` property. */
  readonly name: string;
  readonly module: number;
  readonly read: () => unknown;
}

/** The index of a service, or a function that gives a value. */
export type Supplier<T = unknown> = number | ((c: Context) => T);

export type Supplied<S> = S extends (c: Context) => infer T ? T : never;

/** A lazy, repeatable sequence of services. */
export interface ServiceIterator<T> extends Iterable<T> {
  readonly size: number;
  /** Keys are positions, unless the collection is indexed. */
  entries(): IterableIterator<[string | number, T]>;
}

/** A lazy map of services. A service whose id is a class is found by that class, or by its name. */
export interface ServiceLocator<T> {
  readonly size: number;
  get(key: ServiceId): T;
  /** Like `get`, but first imports the modules and builds the async services that it needs. */
  getAsync(key: ServiceId): Promise<T>;
  has(key: ServiceId): boolean;
  keys(): IterableIterator<string>;
}

/** A lazy map of services, each of which is used in a scope of its own. A singleton may hold one. */
export interface ScopedLocator<T> {
  readonly size: number;
  /** Opens a scope, calls `work` with the service, makes the scope succeed if that resolves, and disposes of it. */
  run<Result>(
    key: ServiceId,
    work: (service: T) => Result,
    options?: { readonly provide?: ServiceValues },
  ): Promise<Resolved<Result>>;
  has(key: ServiceId): boolean;
  keys(): IterableIterator<string>;
}

/** What generated code calls. Not for use by hand. */
export interface Context {
  readonly scoped: unknown[];
  /** The container or scope that is building. */
  readonly container: unknown;
  readonly projectDir: string;
  /** By the index of the service. */
  readonly transientOverrides: ReadonlyMap<number, unknown> | undefined;
  singleton(index: number): unknown;
  service(index: number): unknown;
  /** What the scope of an outer level has in a slot. */
  outer(level: number, slot: number): unknown;
  /** A synthetic service, or null if it was not provided. */
  optional(index: number): unknown;
  isOn(index: number): boolean;
  /** The index of the service that a switch stands for. */
  chosen(index: number): number;
  /** A new instance of an async transient service. */
  fresh(index: number): Promise<[unknown]>;
  /** A call of a service factory whose service is async. */
  buildAsync(index: number, callArguments: readonly unknown[]): Promise<unknown>;
  /** Makes this container or scope the one to dispose of an instance. */
  own<T>(index: number, instance: T): T;
  /** Disposes of an instance that could not be set up or initialised. */
  abandon(index: number, instance: unknown): void;
  failed(index: number, error: unknown): Error;
  closure<S extends Supplier>(supplier: S): () => Supplied<S>;
  /** A closure that builds in the current scope, unless it was itself made in a scope. */
  ambient<S extends Supplier>(supplier: S, index: number): () => Supplied<S>;
  /** Gives null where no scope is current, or that scope has ended. */
  ambient<S extends Supplier>(supplier: S, index: number, orNull: true): () => Supplied<S> | null;
  /** A closure that first imports and builds what the service needs. */
  asyncClosure(index: number, isAmbient?: boolean): () => Promise<never>;
  /** A function that calls a service, or one of its methods, which is not built until then. */
  forward<S extends Supplier>(supplier: S): Supplied<S>;
  forward<S extends Supplier, Method extends keyof Supplied<S>>(supplier: S, method: Method): Supplied<S>[Method];
  iterator<S extends Supplier>(suppliers: readonly S[], keys?: readonly string[]): ServiceIterator<Supplied<S>>;
  /** `indexes` are those of the services that `getAsync` may have to wait for, and null for other items. */
  locator<S extends Supplier>(
    suppliers: readonly S[],
    keys: readonly LocatorKey[],
    indexes?: readonly (number | null)[],
  ): ServiceLocator<Supplied<S>>;
  inScopes<T>(locator: ServiceLocator<T>): ScopedLocator<T>;
  parameter(name: string): unknown;
  env(expression: string): unknown;
  /** An `%env()%` that is part of a longer text. */
  envText(expression: string): string;
  option(
    path: string,
    source: string,
    value: unknown,
    rule: OptionRule | SchemaRule,
    validators?: readonly OptionTest[],
  ): unknown;
  /** Refuses the computed property names that would lead an expression out of its data. */
  key(key: unknown): never;
}

export type LocatorKey = ServiceId | { readonly id: LazyId; readonly name: string };

export type OptionTest = readonly [test: (value: never) => boolean, expected: string];
