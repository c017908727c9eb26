import type { Blueprint } from './blueprint.js';
import type { Catalog, Service } from './catalog.js';
import type { Environment } from './environment.js';
import { ServiceError } from './errors.js';
import { quote, type ServiceId } from './service-id.js';

/** An instance that has to be disposed of. */
export interface OwnedInstance {
  readonly service: Service;
  readonly instance: unknown;
}

export interface DisposalFailure {
  readonly service: Service;
  readonly error: unknown;
}

export interface AsyncProgress {
  /** The constructions under way: by service, or by the number of an eager cycle, whose members are built as one. */
  readonly pending: Map<Service | number, Promise<unknown>>;
  /** The services whose async dependencies are all built. */
  readonly ready: Set<Service>;
}

/** What the conditions of one container have decided. Each method throws if a condition that it needs cannot be read. */
export interface Conditions {
  isOn(service: Service): boolean;
  assertOn(service: Service): void;
  chosenBy(service: Service): number;
  /** Those of a service's dependencies that it gets. */
  dependenciesOf(service: Service, indexes: readonly number[]): readonly number[];
  /** The indexes of the services that are on and that something needs. Given `failures`, it puts there what it would throw. */
  needed(failures?: unknown[]): ReadonlySet<number>;
}

/** What a container shares with its scopes. */
export class ContainerState {
  readonly catalog: Catalog;
  /** What the dump's features add to the runtime. `hooksOf` gives it its type. */
  readonly hooks: object;
  readonly projectDir: string;
  /** An empty slot is a hole, so null and undefined are values like any other. */
  readonly singletons: unknown[];
  /** The container as a scope: the one that builds the singletons, and disposes of them. */
  readonly root: ScopeState;
  /** The ids that `get` can serve with no check. Disposal empties it. */
  shortcuts: Map<ServiceId, Service>;
  /** Disposal takes this away too. */
  getScoped: Blueprint['getScoped'];
  /** Only a container that reads variables has one. */
  environment: Environment | undefined;
  /** Only a container with an `if` or a `switch` has them. */
  conditions: Conditions | undefined;

  /** The overrides, and the values that were provided to the container. */
  readonly given = new Map<Service, unknown>();
  /** The slots that each scope starts with. */
  scopedOverrides: unknown[] | undefined = undefined;
  transientOverrides: Map<number, unknown> | undefined = undefined;

  /** The units of work that are under way. A scope of an outer level is one only while `runInScope` has it. */
  openScopeCount = 0;
  onLastScopeClosed?: () => void;
  /** The timer of the first deadline that `dispose()` was given. */
  deadline?: ReturnType<typeof setTimeout>;
  /** Set once that has passed: the time up to which what is left may take. */
  graceEnd?: number;
  /** The scope whose disposer, async factory or `init` is on the stack. */
  runningUserCode: ScopeState | undefined = undefined;
  readonly #rootInstances = new Set<unknown>();
  #rootInstancesIndexed = 0;

  constructor(catalog: Catalog, hooks: object, publicObject: unknown, projectDir: string) {
    this.catalog = catalog;
    this.hooks = hooks;
    this.projectDir = projectDir;
    this.singletons = new Array<unknown>(catalog.services.length);
    this.root = new ScopeState(this, undefined, 0, publicObject, []);
    this.shortcuts = catalog.blueprint.lazyModules ? new Map<ServiceId, Service>() : catalog.publicServices;
    this.getScoped = catalog.blueprint.getScoped;
  }

  /** Whether the container itself will dispose of an instance. */
  owns(instance: unknown): boolean {
    const { owned } = this.root.records;
    while (this.#rootInstancesIndexed < owned.length)
      this.#rootInstances.add(owned[this.#rootInstancesIndexed++]!.instance);
    return this.#rootInstances.has(instance);
  }

  /** Sends every `get` the long way, which checks that the container is open. */
  dropShortcuts(): void {
    this.shortcuts = new Map();
    this.getScoped = undefined;
  }

  forgetInstances(): void {
    this.singletons.length = 0;
    this.#rootInstances.clear();
    if (this.deadline) clearTimeout(this.deadline);
  }

  endUnitOfWork(): void {
    if (--this.openScopeCount === 0) this.onLastScopeClosed?.();
  }

  /** The message of an error from the user's code, without the values of the variables read so far. */
  describe(error: unknown): string {
    const message: unknown = (error as Error | undefined)?.message ?? error;
    const text = typeof message === 'object' && message !== null ? 'it threw an object' : String(message);
    return this.environment?.secrets.hideIn(text) ?? text;
  }
}

/** Whether a scope has succeeded, for the services that have to be told. */
export interface Outcome {
  add(owned: OwnedInstance): void;
  succeed(): Promise<void>;
  /** Tells those that have not been told, if `due` is all that the scope owns. Gives a promise only if there are any. */
  settleBefore(due: readonly OwnedInstance[]): Promise<void> | undefined;
}

/** What only some scopes need, kept apart so that opening a scope allocates little. */
export class ScopeRecords {
  readonly scope: ScopeState;
  /**
   * Heads a circular list of the scopes inside this one that have something to dispose of. A `Set` that every request
   * passed through would chain its outgrown tables, and keep closed scopes alive until a full collection.
   */
  children?: ScopeRecords;
  previous: ScopeRecords = this;
  next: ScopeRecords = this;
  readonly owned: OwnedInstance[] = [];
  /** What its disposal reports. For the container, that is also what failed to stop, or did not finish in time. */
  readonly failures: DisposalFailure[] = [];
  /** The async work that disposal waits for. */
  inFlight: Set<Promise<unknown>> | undefined = undefined;
  /** One for each wait that a deadline would cut short. */
  onDeadline?: Set<() => void>;
  outcome?: Outcome;
  disposal: Promise<DisposalFailure[]> | undefined = undefined;
  /** Whether a caller has been promised the failures of disposal. */
  isReported = false;
  /** The latest disposal of instances that a failed construction left. */
  discarding: Promise<unknown> | undefined = undefined;

  constructor(scope: ScopeState) {
    this.scope = scope;
  }

  /** Makes its parent dispose of the scope if it is left open. Any other scope can simply be dropped. */
  enlist(): void {
    const { parent } = this.scope;
    if (!parent || this.next !== this) return;
    const head = (parent.records.children ??= new ScopeRecords(parent));
    this.previous = head.previous;
    this.next = head;
    this.previous.next = head.previous = this;
  }

  delist(): void {
    this.previous.next = this.next;
    this.next.previous = this.previous;
    this.previous = this.next = this;
  }
}

/** One scope, or the container as the scope of its singletons. */
export class ScopeState {
  readonly container: ContainerState;
  readonly parent: ScopeState | undefined;
  readonly depth: number;
  /** The `Container` or `Scope` that the user holds. */
  readonly publicObject: unknown;
  readonly scoped: unknown[];
  phase: 'open' | 'closing' | 'closed' = 'open';
  recordsIfAny: ScopeRecords | undefined = undefined;
  asyncProgress: AsyncProgress | undefined = undefined;
  /** The services whose constructors are on the stack. */
  constructing: Service[] | undefined = undefined;
  /** `buildForCaller` gives it its type. */
  idleContext: object | undefined = undefined;

  constructor(
    container: ContainerState,
    parent: ScopeState | undefined,
    depth: number,
    publicObject: unknown,
    scoped: unknown[],
  ) {
    this.container = container;
    this.parent = parent;
    this.depth = depth;
    this.publicObject = publicObject;
    this.scoped = scoped;
  }

  get isRoot(): boolean {
    return this.depth === 0;
  }

  get records(): ScopeRecords {
    return (this.recordsIfAny ??= new ScopeRecords(this));
  }

  serviceAt(index: number): Service {
    return this.container.catalog.services[index]!;
  }

  /** The scope that builds a service when this one asks for it. */
  homeOf(service: Service): ScopeState {
    const home = service.lifetime === 'transient' ? this : this.atDepth(service.depth);
    if (home) return home;
    throw this.cannotGive(service.name, service);
  }

  /** `id` is what the service was asked for by. */
  cannotGive(id: ServiceId, service: Service): ServiceError {
    const reason = service.lifetime === 'scoped' ? 'is scoped' : 'needs a scoped service';
    const problem = `Service ${quote(id)} ${reason}, so ${this.isRoot ? 'the container itself' : 'this scope'} cannot give it.`;
    const hint = `Get it from a scope: container.${this.callFor(service)}.get(...).`;
    return new ServiceError('SCOPE_REQUIRED', problem, [], { hint });
  }

  /** The call that opens a scope of the service's level, as a hint shows it. */
  callFor({ depth }: Service): string {
    const level = this.container.catalog.blueprint.levels?.[depth - 1];
    return depth > 0 ? `createScope(${level ? `{ level: '${level}' }` : ''})` : 'createContainer()';
  }

  /** This scope or one around it. There is none if that level was skipped. */
  atDepth(depth: number): ScopeState | undefined {
    return this.depth === depth ? this : this.parent?.atDepth(depth);
  }

  slotsOf(service: Service): unknown[] {
    const { singletons, scopedOverrides } = this.container;
    return service.lifetime === 'scoped' ? (this.atDepth(service.depth)?.scoped ?? scopedOverrides ?? []) : singletons;
  }

  /** The override of a transient is kept among the singletons. */
  holds(service: Service): boolean {
    return service.slot in this.slotsOf(service);
  }

  keep(service: Service, instance: unknown): void {
    if (service.lifetime !== 'transient') this.slotsOf(service)[service.slot] = instance;
  }

  /** A factory may return an object that was provided, or a longer-lived service, which is still not this scope's to close. */
  hasBorrowed(instance: unknown): boolean {
    const { container } = this;
    if (container.given.size > 0 && [...container.given.values()].includes(instance)) return true;
    for (const slot of container.catalog.providedSlots) if (this.scoped[slot] === instance) return true;
    for (let outer = this.parent; outer; outer = outer.parent) if (outer.scoped.includes(instance)) return true;
    return !this.isRoot && container.owns(instance);
  }

  /** Runs code of the user's that disposal waits for. */
  runUserCode<T>(work: () => T): T {
    const { container } = this;
    const outer = container.runningUserCode;
    container.runningUserCode = this;
    try {
      return work();
    } finally {
      container.runningUserCode = outer;
    }
  }

  assertOpen(): void {
    if (this.phase !== 'open') throw disposedError(this);
    this.parent?.assertOpen();
  }

  /** Disposers may still use their lazy arguments and proxies, so only the end of disposal stops those. */
  assertNotClosed(): void {
    if (this.phase === 'closed') throw disposedError(this);
    this.parent?.assertNotClosed();
  }
}

function disposedError({ container }: ScopeState): ServiceError {
  const what = container.root.phase === 'open' ? 'scope' : 'container';
  return new ServiceError('DISPOSED', `This ${what} has been disposed of.`, [], { hint: `Create a new ${what}.` });
}
