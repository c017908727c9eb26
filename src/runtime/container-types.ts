import type { AsWritten, CheckedEntries, Made, MadeFor, ServiceValues } from './given-types.js';
import type { Class, Factory, MadeBy, Resolved, ServiceId, Token } from './service-id.js';

/** What a container holds, as types. A dump declares its own; the defaults allow any id. */
export interface ContainerTypes {
  readonly services: object;
  /** The ids that are classes or functions. */
  readonly classes: Class | Factory;
  readonly parameters: object;
}

interface AnyTypes {
  readonly services: Record<string, unknown>;
  readonly classes: Class | Factory;
  readonly parameters: Record<string, unknown>;
}

/** The services that an option takes, by id. The dumps of Kiln 0.1.0 do not say, and so allow any. */
type Given<Types, Option extends 'provide' | 'provideToScope' | 'overrides'> = Option extends keyof Types
  ? Types[Option]
  : Record<string, unknown>;

export interface ContainerOptions<Types extends ContainerTypes = AnyTypes> {
  /** The variables that `%env(...)%` reads, and no others. By default, `process.env`. */
  readonly env?: object;
  /** `%kernel.project_dir%`. By default, the working directory. */
  readonly projectDir?: string;
  /** The values of synthetic services. */
  readonly provide?: ServiceValues<Given<Types, 'provide'>>;
  /** Test doubles, which every consumer gets. Private services can be overridden too. */
  readonly overrides?: ServiceValues<Given<Types, 'overrides'>>;
}

/** The options of a dump's `createContainer`, which also check the entries that they are given. */
export type CheckedOptions<Types extends ContainerTypes, Provide, Overrides> = ContainerOptions<Types> & {
  readonly provide?: CheckedEntries<Provide, Given<Types, 'provide'>>;
  readonly overrides?: CheckedEntries<Overrides, Given<Types, 'overrides'>, Made<Types>>;
};

export interface ScopeOptions<Types extends ContainerTypes = AnyTypes> {
  /** The values of scoped synthetic services. */
  readonly provide?: ServiceValues<Given<Types, 'provideToScope'>>;
}

/** For each level between singleton and `scoped`, the services that it can be given. */
type Levels<Types> = 'levels' extends keyof Types
  ? Types['levels']
  : string extends keyof Given<Types, 'provideToScope'>
    ? Record<string, Record<string, unknown>>
    : unknown;

type LevelOptions<Services, Level, Provide> = Level extends keyof Services
  ? {
      /** One of the config's `scopes`, further in than the level of the parent. */
      readonly level: Level;
      /** The values of the synthetic services of that level. */
      readonly provide?: ServiceValues<Services[Level]> & CheckedEntries<Provide, Services[Level]>;
    }
  : never;

type KeysOfAny<Services> = Services extends unknown ? keyof Services : never;

/** Without a `level` to tell the options apart, `tsc` would let the ids of every level pass. */
type NoneOfOuterLevels<Types> = 'levels' extends keyof Types
  ? { readonly [Id in KeysOfAny<Types['levels'][keyof Types['levels']]>]?: never }
  : unknown;

/** The options of a scope at any level, which also check the entries that they are given. */
type OpeningOptions<Types extends ContainerTypes, Provide> =
  | (ScopeOptions<Types> & {
      readonly level?: 'scoped';
      readonly provide?: CheckedEntries<Provide, Given<Types, 'provideToScope'>> & NoneOfOuterLevels<Types>;
    })
  | LevelOptions<Levels<Types>, keyof Levels<Types>, Provide>;

/** What a container and a scope have in common. */
export interface ServiceSource<Types extends ContainerTypes = AnyTypes> extends AsyncDisposable {
  get<T>(id: Token<T>): T;
  get<Id extends keyof Types['services']>(id: Id): Types['services'][Id];
  get<Id extends Types['classes'] & Made<Types>[0]>(id: Id): MadeFor<Id, Made<Types>>;
  get<Id extends Types['classes'] & Factory>(id: Id): MadeBy<Id>;
  get<Id extends Types['classes']>(id: Id): Id['prototype'];
  /** Like `get`, but first builds the async services that it needs. */
  getAsync<T>(id: Token<T>): Promise<T>;
  getAsync<Id extends keyof Types['services']>(id: Id): Promise<Types['services'][Id]>;
  getAsync<Id extends Types['classes'] & Made<Types>[0]>(id: Id): Promise<MadeFor<Id, Made<Types>>>;
  getAsync<Id extends Types['classes'] & Factory>(id: Id): Promise<MadeBy<Id>>;
  getAsync<Id extends Types['classes']>(id: Id): Promise<Id['prototype']>;
  /** Whether a public service has this id, and is not off. */
  has(id: ServiceId): boolean;
  createScope<Provide extends AsWritten>(options?: OpeningOptions<Types, Provide>): Scope<Types>;
  /** Opens a scope, makes it current, calls `work`, makes the scope succeed if that resolves, and disposes of it. */
  runInScope<Result>(work: (scope: Scope<Types>) => Result): Promise<Resolved<Result>>;
  runInScope<Result, Provide extends AsWritten>(
    options: OpeningOptions<Types, Provide>,
    work: (scope: Scope<Types>) => Result,
  ): Promise<Resolved<Result>>;
  /** Disposes of the scopes inside it, and then of what was built here, dependents first. */
  dispose(): Promise<void>;
}

/** One unit of work, such as a request, with its own instances of the scoped services. */
export interface Scope<Types extends ContainerTypes = AnyTypes> extends ServiceSource<Types> {
  /** Makes this the current scope for `work` and all that it awaits, so that closures of ambient services find it. */
  run<T>(work: () => T): T;
  /** Calls each `on_success`, dependents first. A scope that is disposed of without this has failed. */
  succeed(): Promise<void>;
  /** Whether the container has any `on_success` or `on_failure`. If not, `succeed()` does nothing. */
  readonly hasOutcome: boolean;
}

export interface DisposeOptions {
  /**
   * Milliseconds to wait first for the open scopes to be disposed of. Everything keeps working meanwhile. It is also the
   * deadline of the whole disposal, after which the disposers have one more second.
   */
  readonly drain?: number;
}

export interface Container<Types extends ContainerTypes = AnyTypes> extends ServiceSource<Types> {
  getParameter<Name extends keyof Types['parameters']>(name: Name): Types['parameters'][Name];
  hasParameter(name: string): boolean;
  /** Checks the variables, and then starts each service that has a `start`, after all that it depends on. */
  start(): Promise<void>;
  /** Builds every singleton that is not lazy, so that start-up fails early and `get` works for async services. */
  warmUp(): Promise<void>;
  /** Reads every environment variable in use, and throws one error for all that are missing or malformed. */
  checkEnv(): void;
  /** Stops what was started. Then disposes of the scopes that are still open, and of the singletons, dependents first. */
  dispose(options?: DisposeOptions): Promise<void>;
}
