import type { Context, Supplier } from './blueprint.js';
import type { Service } from './catalog.js';
import type { Construction } from './construction.js';
import { adopt, discard } from './disposal.js';
import { assertDisposer, isDisposable } from './disposers.js';
import { ServiceError } from './errors.js';
import { hooksOf } from './hooks.js';
import { quote } from './service-id.js';
import type { OwnedInstance, ScopeState } from './state.js';
import { didYouMean } from './suggest.js';
import { supply } from './supply.js';

/** Who gets the transients of a construction that succeeds: the one that it is part of, its scope, or the user. */
type Recipient = BuildContext | 'scope' | 'caller';

/** The `c` of generated code. */
export class BuildContext implements Construction {
  readonly scope: ScopeState;
  readonly scoped: unknown[];
  readonly singletons: unknown[];
  readonly recipient: Recipient;
  outcome: 'building' | 'built' | 'failed';
  /** `undefined` as long as none has come, and none can come later. */
  transients: OwnedInstance[] | undefined = undefined;

  // A feature brings each of these, so that a bundler drops it with the feature.
  declare readonly outer: Context['outer'];
  declare readonly isOn: Context['isOn'];
  declare readonly chosen: Context['chosen'];
  declare readonly fresh: Context['fresh'];
  declare readonly buildAsync: Context['buildAsync'];
  declare readonly closure: Context['closure'];
  declare readonly ambient: Context['ambient'];
  declare readonly asyncClosure: Context['asyncClosure'];
  declare readonly forward: Context['forward'];
  declare readonly iterator: Context['iterator'];
  declare readonly locator: Context['locator'];
  declare readonly inScopes: Context['inScopes'];
  declare readonly key: Context['key'];
  declare readonly env: Context['env'];
  declare readonly envText: Context['envText'];
  declare readonly option: Context['option'];

  /** A transient that the user asks of the container itself is the user's to dispose of. One asked of a scope is not. */
  constructor(
    scope: ScopeState,
    outcome: 'building' | 'built',
    recipient: Recipient = scope.isRoot ? 'caller' : 'scope',
  ) {
    this.scope = scope;
    this.scoped = scope.scoped;
    this.singletons = scope.container.singletons;
    this.recipient = recipient;
    this.outcome = outcome;
  }

  // Who disposes of what.

  begin(service: Service): Construction {
    return new BuildContext(this.scope.homeOf(service), 'building', service.lifetime === 'transient' ? this : 'scope');
  }

  finish(service: Service, instance: unknown): void {
    try {
      this.own(service.index, instance);
    } catch (error) {
      this.fail();
      throw error;
    }
    this.succeed();
  }

  succeed(): void {
    this.outcome = 'built';
    if (this.transients) for (const owned of this.transients.splice(0)) this.receive(owned);
  }

  fail(): void {
    this.outcome = 'failed';
    if (this.transients) discard(this.scope, this.transients.splice(0));
  }

  /** An async or lazy transient may arrive after the outcome is known. */
  receive(transient: OwnedInstance): void {
    if (this.outcome === 'building') (this.transients ??= []).push(transient);
    else if (this.outcome === 'failed') discard(this.scope, [transient]);
    else if (this.recipient === 'scope') adopt(this.scope, transient);
    else if (this.recipient !== 'caller') this.recipient.receive(transient);
  }

  own<T>(index: number, instance: T): T {
    const { scope } = this;
    const service = scope.serviceAt(index);
    // Short-lived instances are kept only if there is something to do with them.
    const isKept = service.lifetime === 'singleton' || service.entry.outcome;
    if (isKept || service.entry.callerOwned || !isDisposable(service, instance)) {
      assertDisposer(service, instance);
      if (!isKept) return instance;
    }
    // In an older dump, this transient may have gone into a scoped service that outlives a failure here.
    const isTracked = scope.isRoot || scope.container.catalog.blueprint.tracksTransients;
    if (service.entry.outcome) hooksOf(scope).outcomeOf!(scope).add({ service, instance });
    if (service.lifetime === 'transient' && isTracked) this.receive({ service, instance });
    else adopt(scope, { service, instance });
    return instance;
  }

  abandon(index: number, instance: unknown): void {
    discard(this.scope, [{ service: this.scope.serviceAt(index), instance }]);
  }

  failed(index: number, error: unknown): ServiceError {
    const { name } = this.scope.serviceAt(index);
    if (error instanceof ServiceError) return error.neededBy([name]);
    const problem = `Service ${quote(name)} could not be built: ${this.scope.container.describe(error)}`;
    return new ServiceError('CONSTRUCTION_FAILED', problem, [name], { cause: error });
  }

  // Services.

  get container(): unknown {
    return this.scope.publicObject;
  }

  get transientOverrides(): ReadonlyMap<number, unknown> | undefined {
    return this.scope.container.transientOverrides;
  }

  singleton(index: number): unknown {
    return this.singletons[index] ?? this.service(index);
  }

  service(index: number): unknown {
    const service = this.scope.serviceAt(index);
    if (service.get) return service.get(this);
    // A lazy one keeps this context until it is first used.
    if (service.lifetime === 'transient') this.transients ??= [];
    return supply(this, service);
  }

  optional(index: number): unknown {
    return this.scope.holds(this.scope.serviceAt(index)) ? this.service(index) : null;
  }

  // Parameters.

  get projectDir(): string {
    return this.scope.container.projectDir;
  }

  /** Lists and maps are made anew for each caller, so that none can change another's. */
  parameter(name: string): unknown {
    const { parameters } = this.scope.container.catalog;
    const parameter = parameters.get(name);
    if (!parameter) {
      const hint = didYouMean(String(name), parameters.keys());
      throw new ServiceError('PARAMETER_NOT_FOUND', `Parameter ${quote(name)} is not defined.`, [], { hint });
    }
    const [, value] = parameter;
    return typeof value === 'function' ? (value as (c: Context) => unknown)(this) : value;
  }
}

/** The context for a request that has no transients of its own to hold, since its service starts a construction. */
export function callerContext(scope: ScopeState): BuildContext {
  return new BuildContext(scope, 'built');
}

/** Serves a `get`, or a call of a lazy argument. A context that is left with nothing to hold serves the next one too. */
export function buildForCaller<T>(scope: ScopeState, supplier: Supplier<T>): T {
  const context = (scope.idleContext as BuildContext | undefined) ?? new BuildContext(scope, 'building');
  scope.idleContext = undefined;
  try {
    const result = typeof supplier === 'number' ? (context.service(supplier) as T) : supplier(context);
    if (context.transients) context.succeed();
    else scope.idleContext = context;
    return result;
  } catch (error) {
    context.fail();
    throw error;
  }
}
