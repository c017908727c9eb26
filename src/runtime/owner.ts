import type { Context, OptionTest, ServiceIterator, ServiceLocator, Supplier } from './blueprint.js';
import type { Service } from './catalog.js';
import { supply } from './construction.js';
import type { Cycles } from './cycles.js';
import { discard } from './disposal.js';
import { assertDisposer, isDisposable, type Failure, type Owned } from './disposers.js';
import { ServiceError } from './errors.js';
import type { OptionRule } from './option-rule.js';
import { quote, type ServiceId } from './service-id.js';
import type { Shared } from './shared.js';

/** What an owner rarely needs, kept apart so that opening a scope allocates little. */
class Ledger {
  readonly owned: Owned[] = [];
  readonly constructing = new Set<Service>();
  /** By service, or by knot. */
  readonly pending = new Map<Service | number, Promise<unknown>>();
  readonly inFlight = new Set<Promise<unknown>>();
  /** Services whose async dependencies are all built. */
  readonly ready = new Set<Service>();
  cycles: Cycles | undefined;
  disposal: Promise<void> | undefined;
  /** The outcome of disposal, until a caller has been given it. */
  unreported: Promise<Failure[]> | undefined;
  /** The latest disposal of abandoned instances. */
  discarding: Promise<unknown> | undefined;
}

/** The container or one of its scopes, as generated code and the rest of the runtime see it. */
export class Owner implements Context {
  readonly singletons: unknown[];
  phase: 'open' | 'closing' | 'closed' = 'open';
  records: Ledger | undefined = undefined;

  constructor(
    readonly shared: Shared,
    readonly container: unknown,
    readonly scoped: unknown[],
  ) {
    this.singletons = shared.singletons;
  }

  get isScope(): boolean {
    return this !== this.shared.root && this !== this.shared.loose;
  }

  /** Whose disposal waits for this owner's work. */
  get keeper(): Owner {
    return this.isScope ? this : this.shared.root;
  }

  get ledger(): Ledger {
    return (this.records ??= new Ledger());
  }

  get projectDir(): string {
    return this.shared.projectDir;
  }

  serviceAt(index: number): Service {
    return this.shared.catalog.services[index]!;
  }

  /** Who builds and keeps a service that this owner asks for. */
  ownerOf(service: Service): Owner {
    return service.lifetime === 'singleton' ? this.shared.root : this;
  }

  slotsOf(service: Service): unknown[] {
    return service.lifetime === 'scoped' ? this.scoped : this.singletons;
  }

  /** An empty slot is a hole, so null and undefined are values like any other. */
  holds(service: Service): boolean {
    return service.slot in this.slotsOf(service);
  }

  keep(service: Service, instance: unknown): void {
    if (service.lifetime !== 'transient') this.slotsOf(service)[service.slot] = instance;
  }

  singleton(index: number): unknown {
    return this.singletons[index] ?? this.service(index);
  }

  service(index: number): unknown {
    const service = this.serviceAt(index);
    return service.get ? service.get(this) : supply(this.ownerOf(service), service);
  }

  optional(index: number): unknown {
    return this.holds(this.serviceAt(index)) ? this.service(index) : null;
  }

  fresh(index: number): Promise<[unknown]> {
    return this.shared.catalog.hooks.fresh(this, this.serviceAt(index));
  }

  own<T>(index: number, instance: T): T {
    const service = this.serviceAt(index);
    assertDisposer(service, instance);
    // Short-lived instances are kept only if there is something to do with them.
    if (service.lifetime !== 'singleton' && (this === this.shared.loose || !isDisposable(service, instance)))
      return instance;
    // Its own constructor may have disposed of the scope.
    if (this.phase === 'closed') this.abandon(index, instance);
    else {
      this.ledger.owned.push({ service, instance });
      if (this.isScope) this.shared.openScopes.add(this);
    }
    return instance;
  }

  abandon(index: number, instance: unknown): void {
    discard(this, [{ service: this.serviceAt(index), instance }]);
  }

  /** Runs code of the user's that disposal waits for. */
  callOut<T>(work: () => T): T {
    const { shared } = this;
    const outer = shared.caller;
    shared.caller = this;
    try {
      return work();
    } finally {
      shared.caller = outer;
    }
  }

  failed(index: number, error: unknown): ServiceError {
    const { name } = this.serviceAt(index);
    if (error instanceof ServiceError) return error.neededBy([name]);
    const problem = `Service ${quote(name)} could not be built: ${this.shared.describe(error)}`;
    return new ServiceError('CONSTRUCTION_FAILED', problem, [name], { cause: error });
  }

  assertOpen(): void {
    if (this.phase !== 'open' || this.shared.root.phase !== 'open') throw this.disposed();
  }

  /** Disposers may still use their lazy arguments and proxies, so only the end of disposal stops those. */
  assertNotClosed(): void {
    if (this.phase === 'closed' || this.shared.root.phase === 'closed') throw this.disposed();
  }

  disposed(): ServiceError {
    const what = this.shared.root.phase === 'open' ? 'scope' : 'container';
    return new ServiceError('DISPOSED', `This ${what} has been disposed of.`, [], { hint: `Create a new ${what}.` });
  }

  closure(supplier: Supplier): () => never {
    return this.shared.catalog.hooks.closure(this, supplier) as never;
  }

  forward(supplier: Supplier, method?: PropertyKey): never {
    return this.shared.catalog.hooks.forward(this, supplier, method) as never;
  }

  iterator(suppliers: readonly Supplier[], keys?: readonly string[]): ServiceIterator<never> {
    return this.shared.catalog.hooks.iterator(this, suppliers, keys) as never;
  }

  locator(suppliers: readonly Supplier[], keys: readonly ServiceId[]): ServiceLocator<never> {
    return this.shared.catalog.hooks.locator(this, suppliers, keys) as never;
  }

  parameter(name: string): unknown {
    return this.shared.parameter(name);
  }

  env(expression: string): unknown {
    return this.shared.environment!.read(expression);
  }

  envText(expression: string): string {
    return this.shared.environment!.read(`string:${expression}`) as string;
  }

  option(path: string, source: string, value: unknown, rule: OptionRule, tests: readonly OptionTest[] = []): unknown {
    return this.shared.environment!.checkOption(path, source, value, rule, tests);
  }

  key(key: unknown): never {
    return this.shared.catalog.hooks.safeKey(key) as never;
  }
}
