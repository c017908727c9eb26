import { waitFor } from './deadline.js';
import { hooksOf } from './hooks.js';
import { callMethod } from './call-method.js';
import type { DisposalFailure, Outcome, OwnedInstance, ScopeState } from './state.js';

export function outcomeOf(scope: ScopeState): Outcome {
  return (scope.records.outcome ??= new ScopeOutcome(scope));
}

/** Calls exactly one of `on_success` and `on_failure` for each instance, dependents first. */
class ScopeOutcome implements Outcome {
  readonly #scope: ScopeState;
  readonly #untold: OwnedInstance[] = [];
  #hasSucceeded = false;
  #telling: Promise<void> | undefined;
  #succeeding: Promise<void> | undefined;

  constructor(scope: ScopeState) {
    this.#scope = scope;
  }

  add(owned: OwnedInstance): void {
    this.#untold.push(owned);
    // A deadline gave up on its construction, and it is about to be discarded.
    if (this.#scope.phase === 'closed') void this.#settle([]);
  }

  succeed(): Promise<void> {
    return (this.#succeeding ??= this.#succeed());
  }

  async #succeed(): Promise<void> {
    // While the container drains, its requests still succeed. Once this scope's turn has come, it is too late.
    if (this.#scope.phase !== 'open') this.#scope.assertOpen();
    this.#hasSucceeded = true;
    const failures: DisposalFailure[] = [];
    await this.#settle(failures);
    if (failures.length > 0) throw failures[0]!.error;
    // A deadline ended the wait, so nobody knows whether the work was kept.
    if (!this.#hasSucceeded) this.#scope.assertOpen();
  }

  /** What a failed construction leaves is disposed of long before the outcome of its scope is known. */
  settleBefore(due: readonly OwnedInstance[]): Promise<void> | undefined {
    const { records, phase } = this.#scope;
    return due === records.owned || phase === 'closed' ? this.#settle(records.failures) : undefined;
  }

  #settle(failures: DisposalFailure[]): Promise<void> | undefined {
    if (this.#telling || this.#untold.length === 0) return this.#telling;
    const scope = this.#scope;
    const { makeCurrent } = hooksOf(scope);
    const tellAll = (): Promise<void> => this.#tellAll(failures);
    return (this.#telling = makeCurrent ? makeCurrent(scope, tellAll) : tellAll());
  }

  async #tellAll(failures: DisposalFailure[]): Promise<void> {
    const scope = this.#scope;
    // Not at once, so that a method which ends its own scope finds this under way.
    await Promise.resolve();
    while (this.#untold.length > 0) {
      const { service, instance } = this.#untold.sort((a, b) => a.service.index - b.service.index).pop()!;
      const { success, failure } = service.entry.outcome!;
      const [method, key] = this.#hasSucceeded ? [success, 'on_success'] : [failure, 'on_failure'];
      if (method === undefined) continue;
      try {
        const telling = callMethod(scope, service, instance, method, key);
        if (await waitFor(scope, telling, service, `"${key}"`, true)) this.#hasSucceeded = false;
      } catch (error) {
        this.#hasSucceeded = false;
        failures.push({ service, error });
        // The rest are told when the scope is disposed of, which can report what they throw.
        if (key === 'on_success') break;
      }
    }
    this.#telling = undefined;
  }
}
