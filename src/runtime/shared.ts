import type { Context } from './blueprint.js';
import type { Catalog, Service } from './catalog.js';
import type { Environment, Variables } from './environment.js';
import { ServiceError } from './errors.js';
import { Owner } from './owner.js';
import { workingDirectory } from './platform.js';
import { quote } from './service-id.js';
import { didYouMean } from './suggest.js';

/** What a container shares with its scopes. */
export class Shared {
  readonly singletons: unknown[];
  readonly root: Owner;
  /** Builds the transients that are asked of the container itself: they belong to whoever asked. */
  readonly loose: Owner;
  /** Provided and overriding values, by service. */
  readonly given = new Map<Service, unknown>();
  /** The overrides that each scope starts with. */
  scopeTemplate: unknown[] | undefined;
  /** Only the scopes with something to dispose of are kept, so that the others can simply be dropped. */
  readonly openScopes = new Set<Owner>();
  /** All that have been opened and not disposed of. */
  scopeCount = 0;
  onDrained: (() => void) | undefined;
  readonly projectDir: string;
  /** Only a container that reads variables has one. */
  readonly environment: Environment | undefined;
  /** The first `count` of the instances that the container owns. A scope that was handed one must not dispose of it. */
  readonly lent = { instances: new Set<unknown>(), count: 0 };
  /** The owner whose disposer, async factory or `init` is on the stack. */
  caller: Owner | undefined;

  constructor(
    readonly catalog: Catalog,
    container: unknown,
    variables: Variables | undefined,
    projectDir: string | undefined,
  ) {
    this.singletons = new Array<unknown>(catalog.services.length);
    this.root = new Owner(this, container, []);
    this.loose = new Owner(this, container, []);
    this.projectDir = projectDir ?? workingDirectory();
    this.environment = catalog.hooks.environment?.(this, variables);
  }

  /** Lists and maps are made anew for each caller, so that none can change another's. */
  parameter(name: string): unknown {
    const parameter = this.catalog.parameters.get(name);
    if (!parameter) {
      const hint = didYouMean(String(name), this.catalog.parameters.keys());
      throw new ServiceError('PARAMETER_NOT_FOUND', `Parameter ${quote(name)} is not defined.`, [], { hint });
    }
    const [, value] = parameter;
    return typeof value === 'function' ? (value as (c: Context) => unknown)(this.loose) : value;
  }

  /** The message of an error from the user's code, without the values of the variables read so far. */
  describe(error: unknown): string {
    const message: unknown = (error as Error | undefined)?.message ?? error;
    const text = typeof message === 'object' && message !== null ? 'it threw an object' : String(message);
    return this.environment?.hideValues(text) ?? text;
  }
}
