import { BuildContext, buildForCaller } from './build-context.js';
import { INNERMOST } from './catalog.js';
import { disposeOf } from './disposal.js';
import { ASYNC_DISPOSE } from './disposers.js';
import { ServiceError } from './errors.js';
import { give } from './given-services.js';
import { hooksOf } from './hooks.js';
import { getService, getServiceAsync, hasService } from './lookup.js';
import { warn } from './platform.js';
import { quote, type ServiceId } from './service-id.js';
import { ScopeState } from './state.js';

export interface NewScopeOptions {
  readonly level?: string;
  readonly provide?: unknown;
  readonly overrides?: unknown;
}

type Work = (scope: never) => unknown;
export type RunArguments = [options: NewScopeOptions | undefined, work: Work] | [work: Work];

export function openScope(parent: ScopeState, options: NewScopeOptions | undefined): KilnScope {
  parent.assertOpen();
  const level = options?.level ?? 'scoped';
  const { openAtLevel } = hooksOf(parent);
  if (openAtLevel) return openAtLevel(parent, level, options) as KilnScope;
  if (level !== 'scoped' || !parent.isRoot) throw noSuchLevel(level);
  return new KilnScope(parent, INNERMOST, options);
}

export function noSuchLevel(level: string, hint?: string): ServiceError {
  return new ServiceError('INVALID_ARGUMENT', `No scope of the level ${quote(level)} can be opened here.`, [], {
    hint,
  });
}

/** The `Scope` that the user holds. */
export class KilnScope {
  readonly #context: BuildContext;

  constructor(parent: ScopeState, depth: number, options: NewScopeOptions | undefined) {
    const { container } = parent;
    const slots = container.scopedOverrides?.slice() ?? new Array<unknown>(container.catalog.scopedCount);
    const scope = new ScopeState(container, parent, depth, this, slots);
    this.#context = new BuildContext(scope, 'built', 'scope');
    if (options?.overrides) throw new ServiceError('CANNOT_OVERRIDE', 'Pass "overrides" to createContainer().');
    if (options?.provide) give(scope, 'provide', options.provide);
    if (depth === INNERMOST) container.openScopeCount++;
    else scope.records.enlist();
  }

  static stateOf(scope: KilnScope): ScopeState {
    return scope.#context.scope;
  }

  /** Runs `work` as one unit of work, in a new scope inside `parent`.  */
  static async runIn(parent: ScopeState, [first, second]: RunArguments): Promise<unknown> {
    const opened = openScope(parent, second && (first as NewScopeOptions));
    const { scope } = opened.#context;
    scope.container.openScopeCount++;
    try {
      const result = await opened.run(() => (second ?? (first as Work))(opened as never));
      await opened.succeed();
      await opened.dispose();
      return result;
    } catch (error) {
      // The caller has to know why the work failed, so a disposal that fails too is a warning of the process.
      await opened.dispose().catch(warn);
      throw error;
    } finally {
      scope.container.endUnitOfWork();
    }
  }

  get(id: ServiceId): unknown {
    const context = this.#context;
    const { scope } = context;
    const { container } = scope;
    if (scope.phase !== 'open') return getService(scope, id);
    const scoped = container.getScoped?.(context, id);
    if (scoped !== undefined) return scoped;
    const service = container.shortcuts.get(id);
    if (service === undefined) return getService(scope, id);
    if (service.get === undefined) return context.singleton(service.index);
    return service.lifetime === 'scoped' ? service.get(context) : buildForCaller(scope, service.get);
  }

  getAsync(id: ServiceId): Promise<unknown> {
    return getServiceAsync(this.#context.scope, id);
  }

  has(id: ServiceId): boolean {
    return hasService(this.#context.scope, id);
  }

  createScope(options?: NewScopeOptions): KilnScope {
    return openScope(this.#context.scope, options);
  }

  runInScope(...args: RunArguments): Promise<unknown> {
    return KilnScope.runIn(this.#context.scope, args);
  }

  /** Without an ambient service, nothing could ask which scope is current. */
  run<T>(work: () => T): T {
    const { scope } = this.#context;
    const { makeCurrent } = hooksOf(scope);
    return makeCurrent ? makeCurrent(scope, work) : work();
  }

  get hasOutcome(): boolean {
    return Boolean(hooksOf(this.#context.scope).outcomeOf);
  }

  async succeed(): Promise<void> {
    const { scope } = this.#context;
    await hooksOf(scope).outcomeOf?.(scope).succeed();
  }

  dispose(): Promise<void> {
    return disposeOf(this.#context.scope);
  }

  [ASYNC_DISPOSE](): Promise<void> {
    return this.dispose();
  }
}
