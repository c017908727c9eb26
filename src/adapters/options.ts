/** What the adapters need of a scope. It is structural, so that a dump with its own copy of the runtime fits. */
export interface DisposableScope {
  run?<T>(work: () => T): T;
  readonly hasOutcome?: boolean;
  succeed?(): Promise<void>;
  dispose(): Promise<void>;
}

export interface ScopeSource {
  createScope(options?: never): DisposableScope;
}

export type ScopeOf<Source extends ScopeSource> = ReturnType<Source['createScope']>;

/** The options of an outer level name that level, and are not those of a request. */
type ProvidedTo<Source extends ScopeSource> = Source['createScope'] extends (options?: infer Options) => unknown
  ? Options extends { readonly level: unknown }
    ? never
    : Options extends { readonly provide?: infer Values }
      ? Values
      : never
  : never;

/** Named as a list, so that `tsc` takes each entry for a pair. */
type Entries = readonly (readonly [id: string | object, value: unknown])[];

/** What `provide` may return. */
export type Provided<Source extends ScopeSource> =
  ProvidedTo<Source> | Entries | PromiseLike<ProvidedTo<Source> | Entries>;

type UnknownIds<Values, Source extends ScopeSource> =
  Values extends Iterable<unknown>
    ? never
    : string extends keyof Values
      ? never
      : Exclude<keyof Values, keyof Exclude<ProvidedTo<Source>, Iterable<unknown> | undefined>>;

/** TypeScript does not look for excess properties in what a callback returns, so a misspelt id would compile. */
type WithKnownIds<Result, Source extends ScopeSource> = [UnknownIds<Awaited<Result>, Source>] extends [never]
  ? unknown
  : { readonly 'is not a scoped synthetic service': UnknownIds<Awaited<Result>, Source> };

type Parent<Source extends ScopeSource> = ScopeOf<Source> | null | undefined;

export interface AdapterOptions<Source extends ScopeSource, Request, Result = Provided<Source>> {
  /** Gives the scope, of an outer level, to open the request's scope in. With none, it is opened in the container. */
  readonly parent?: (request: Request) => Parent<Source> | PromiseLike<Parent<Source>>;
  /** Gives the values of the scoped synthetic services. If it fails, the request goes to the error handler. */
  readonly provide?: (request: Request) => (Result & WithKnownIds<Result, Source>) | Promise<Entries>;
  /** Is told when a disposer fails. By default, the error is logged. */
  readonly onError?: (error: unknown, request: Request) => unknown;
}

export interface NodeAdapterOptions<Source extends ScopeSource, Request, Result> extends AdapterOptions<
  Source,
  Request,
  Result
> {
  /** How many milliseconds a callback has to answer a client that has left. By default, 10,000. */
  readonly abortTimeout?: number;
}

export const DEFAULT_ABORT_TIMEOUT = 10_000;
const LONGEST_TIMER = 2 ** 31 - 1;

/** Fails when the application is set up, and not at its first request. */
export function checkArguments(container: unknown, options: object, names: readonly string[]): void {
  if (typeof (container as Partial<ScopeSource> | undefined)?.createScope !== 'function') {
    throw new TypeError('requestScope() needs a container, as in requestScope(createContainer(), { provide }).');
  }
  if (typeof options !== 'object' || options === null) {
    throw new TypeError('The second argument of requestScope() is an object, as in { provide: (request) => ({}) }.');
  }
  for (const [name, value] of Object.entries(options)) {
    if (!names.includes(name)) {
      throw new TypeError(`requestScope() has no option "${name}". Its options are: ${names.join(', ')}.`);
    }
    if (value === undefined) continue;
    if (name !== 'abortTimeout') {
      if (typeof value !== 'function') throw new TypeError(`Option "${name}" of requestScope() must be a function.`);
    } else if (typeof value !== 'number' || !(value >= 0 && value <= LONGEST_TIMER)) {
      throw new TypeError(`Option "${name}" of requestScope() must be from 0 to ${LONGEST_TIMER} milliseconds.`);
    }
  }
}
