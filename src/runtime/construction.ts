import type { Context } from './blueprint.js';
import type { Service } from './catalog.js';
import type { ScopeState } from './state.js';

/**
 * The building of one service. It holds the disposable transients that are made for the service until its outcome is
 * known, so that a failure leaves none of them open.
 */
export interface Construction extends Context {
  readonly scope: ScopeState;
  /** Starts on a dependency. */
  begin(service: Service): Construction;
  /** Passes the instance, and the transients that went into it, to whoever is to dispose of them. */
  finish(service: Service, instance: unknown): void;
  /** Disposes of the transients. */
  fail(): void;
}

/** An instance that is made, in a construction that is not finished. */
export interface UnfinishedInstance {
  readonly service: Service;
  readonly instance: unknown;
  readonly construction: Construction;
  /** Makes the proxy of a lazy service let go of the instance. */
  readonly forget?: () => void;
}
