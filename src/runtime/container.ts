import { LATEST_FORMAT } from './blueprint.js';
import type { Blueprint } from './blueprint.js';
import { BuildContext, buildForCaller, callerContext } from './build-context.js';
import { Catalog } from './catalog.js';
import type { Container, ContainerOptions, ContainerTypes, DisposeOptions } from './container-types.js';
import { setDeadline } from './deadline.js';
import { disposeOf, drainScopes, isCalledFromWithin } from './disposal.js';
import { ASYNC_DISPOSE } from './disposers.js';
import { ServiceError } from './errors.js';
import { give } from './given-services.js';
import { hooksOf, importerFor, type FeatureWithContext, type Hooks } from './hooks.js';
import { KilnError } from './kiln-error.js';
import { getService, getServiceAsync, hasService } from './lookup.js';
import { warnDeprecated, workingDirectory } from './platform.js';
import { KilnScope, openScope, type NewScopeOptions, type RunArguments } from './scope.js';
import { quote, type ServiceId } from './service-id.js';
import { ContainerState } from './state.js';
import { didYouMean } from './suggest.js';
import { servicesInUse } from './usage.js';

interface ReadBlueprint {
  readonly catalog: Catalog;
  readonly hooks: Hooks;
}

const readBlueprints = new WeakMap<() => Blueprint, ReadBlueprint>();

/** For generated modules, whose `createContainer` calls it. The blueprint is read late, when circular imports are done. */
export function instantiate<Types extends ContainerTypes>(
  blueprint: () => Blueprint,
  options: ContainerOptions<Types> = {},
): Container<Types> {
  refuseMisspelt(options);
  let read = readBlueprints.get(blueprint);
  if (!read) readBlueprints.set(blueprint, (read = readBlueprint(blueprint())));
  return Object.freeze(new KilnContainer(read, options)) as Container<Types>;
}

function readBlueprint(blueprint: Blueprint): ReadBlueprint {
  if (!(blueprint.format >= 1 && blueprint.format <= LATEST_FORMAT)) {
    throw new KilnError(
      'UNSUPPORTED_FORMAT',
      `This container was dumped in format ${blueprint.format}, and this kiln-di reads formats up to ${LATEST_FORMAT}.\n  Upgrade kiln-di, or dump the container again.`,
    );
  }
  const features: readonly FeatureWithContext[] = blueprint.features ?? [];
  for (const { context } of features) Object.assign(BuildContext.prototype, context);
  const hooks = Object.assign({}, ...features) as Hooks;
  return { catalog: new Catalog(blueprint, hooks.entriesOf?.(blueprint) ?? blueprint.services), hooks };
}

/** Other names pass, so that one object can hold the options of the builder and of the container. */
function refuseMisspelt(options: object): void {
  for (const name in options) {
    const hint = didYouMean(name, ['env', 'projectDir', 'provide', 'overrides']);
    if (hint) throw new ServiceError('INVALID_ARGUMENT', `Option ${quote(name)} is not defined.`, [], { hint });
  }
}

/** The `Container` that the user holds. */
class KilnContainer {
  readonly #state: ContainerState;
  /** Stopping and draining, during which everything still works. */
  #windingDown: Promise<unknown> | undefined;

  constructor({ catalog, hooks }: ReadBlueprint, options: ContainerOptions) {
    const state = new ContainerState(catalog, hooks, this, options.projectDir ?? workingDirectory());
    this.#state = state;
    state.environment = hooks.environment?.(catalog, callerContext(state.root), options.env);
    state.conditions = hooks.conditions?.(state);
    if (options.overrides) give(state.root, 'override', options.overrides);
    if (options.provide) give(state.root, 'provide', options.provide);
  }

  get(id: ServiceId): unknown {
    const state = this.#state;
    const service = state.shortcuts.get(id);
    if (service !== undefined) {
      const built = state.singletons[service.index];
      if (built !== undefined) return built;
      if (service.get !== undefined && service.depth === 0) return buildForCaller(state.root, service.get);
    }
    return getService(state.root, id);
  }

  getAsync(id: ServiceId): Promise<unknown> {
    return getServiceAsync(this.#state.root, id);
  }

  has(id: ServiceId): boolean {
    return hasService(this.#state.root, id);
  }

  getParameter(name: string): unknown {
    const { catalog, root } = this.#state;
    root.assertNotClosed();
    const deprecated = catalog.parameters.get(name)?.[2];
    if (deprecated) warnDeprecated(deprecated);
    return callerContext(root).parameter(name);
  }

  hasParameter(name: string): boolean {
    return this.#state.catalog.parameters.has(name);
  }

  createScope(options?: NewScopeOptions): KilnScope {
    return openScope(this.#state.root, options);
  }

  runInScope(...args: RunArguments): Promise<unknown> {
    return KilnScope.runIn(this.#state.root, args);
  }

  async start(): Promise<void> {
    const { root } = this.#state;
    root.assertOpen();
    this.checkEnv();
    await hooksOf(root).start?.(this.#state);
  }

  async warmUp(): Promise<void> {
    const { root } = this.#state;
    root.assertOpen();
    const services = servicesInUse(this.#state);
    const importer = importerFor(root);
    if (importer) await importer.importAll(services);
    const singletons = services.filter((service) => service.lifetime === 'singleton' && !service.isSynthetic);
    await hooksOf(root).prepare?.(root, singletons);
    root.assertOpen();
    const context = callerContext(root);
    for (const service of singletons) context.service(service.index);
  }

  checkEnv(): void {
    hooksOf(this.#state.root).checkEnv?.(this.#state);
  }

  dispose(options?: DisposeOptions): Promise<void> {
    const state = this.#state;
    const { root } = state;
    const drain = options?.drain ?? 0;
    if (typeof drain !== 'number' || !(drain >= 0))
      return Promise.reject(
        new ServiceError('INVALID_ARGUMENT', 'Option "drain" must be a number of milliseconds, 0 or more.'),
      );
    if (drain > 0 && root.phase !== 'closed') setDeadline(state, drain);
    if (root.phase !== 'open') return disposeOf(root);
    const drainIfAsked = (): Promise<unknown> | undefined => (drain > 0 ? drainScopes(root) : undefined);
    this.#windingDown ??= hooksOf(root).stop?.(state)?.then(drainIfAsked) ?? drainIfAsked();
    if (!this.#windingDown) return disposeOf(root);
    if (!isCalledFromWithin(root)) return this.#windingDown.then(() => disposeOf(root));
    // As without `drain`, failures are left for the next caller.
    void this.#windingDown.then(() => root.runUserCode(() => disposeOf(root)));
    return Promise.resolve();
  }

  [ASYNC_DISPOSE](): Promise<void> {
    return this.dispose();
  }
}
