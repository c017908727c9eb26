import { BuildContext, buildForCaller } from './build-context.js';
import { disposeOf } from './disposal.js';
import { ASYNC_DISPOSE } from './disposers.js';
import { ServiceError } from './errors.js';
import { give } from './given-services.js';
import { hooksOf } from './hooks.js';
import { getService, getServiceAsync, hasService } from './lookup.js';
import type { ServiceId } from './service-id.js';
import { ScopeState, type ContainerState } from './state.js';

/** The `Scope` that the user holds. */
export class KilnScope {
  readonly #context: BuildContext;

  constructor(container: ContainerState, options: { provide?: unknown; overrides?: unknown } | undefined) {
    const slots = container.scopedOverrides?.slice() ?? new Array<unknown>(container.catalog.scopedCount);
    const scope = new ScopeState(container, this, slots);
    this.#context = new BuildContext(scope, 'built', 'scope');
    if (options?.overrides) throw new ServiceError('CANNOT_OVERRIDE', 'Pass "overrides" to createContainer().');
    if (options?.provide) give(scope, 'provide', options.provide);
    container.openScopeCount++;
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

  /** Without an ambient service, nothing could ask which scope is current. */
  run<T>(work: () => T): T {
    const { scope } = this.#context;
    const { runInScope } = hooksOf(scope);
    return runInScope ? runInScope(scope, work) : work();
  }

  dispose(): Promise<void> {
    return disposeOf(this.#context.scope);
  }

  [ASYNC_DISPOSE](): Promise<void> {
    return this.dispose();
  }
}
