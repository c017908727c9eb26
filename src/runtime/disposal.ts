import { disposeInOrder } from './disposal-order.js';
import { isDisposable } from './disposers.js';
import { MultipleErrors } from './errors.js';
import { quote } from './service-id.js';
import type { ContainerState, DisposalFailure, OwnedInstance, ScopeState } from './state.js';

const DONE = Promise.resolve();
/** A timer set for longer than this fires at once. */
const LONGEST_TIMEOUT = 2 ** 31 - 1;

/** Disposes of what a scope built. A second call waits for the first, which alone reports failures. */
export function disposeOf(scope: ScopeState): Promise<void> {
  if (scope.recordsIfAny !== undefined || scope.isRoot) return disposeOfRecorded(scope);
  markClosed(scope);
  return DONE;
}

function disposeOfRecorded(scope: ScopeState): Promise<void> {
  const { records, container } = scope;
  if (scope.phase === 'open') records.unreported = startClosing(scope);
  if (isCalledFromWithin(scope)) return DONE;
  const closing = records.unreported;
  if (!closing) return records.disposal ?? DONE;
  records.unreported = undefined;
  return closing.then((failures) => {
    if (failures.length === 0) return;
    const lines = failures.map(({ service, error }) => `\n  ${quote(service.name)}: ${container.describe(error)}`);
    const errors = failures.map(({ error }) => error);
    throw new MultipleErrors('DISPOSAL_FAILED', `Not every service could be disposed of:${lines.join('')}`, errors);
  });
}

/** Disposal waits for the disposer or `init` that is calling, which therefore cannot wait for disposal. */
export function isCalledFromWithin(scope: ScopeState): boolean {
  const caller = scope.container.runningUserCode;
  return caller !== undefined && (caller === scope || scope.isRoot);
}

/** Waits until no scope is open, or the time is up. */
export function drainScopes(container: ContainerState, milliseconds: number): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, Math.min(milliseconds, LONGEST_TIMEOUT));
    container.onLastScopeClosed = () => {
      clearTimeout(timer);
      resolve();
    };
  });
}

/** Makes a scope the one to dispose of an instance. */
export function adopt(scope: ScopeState, owned: OwnedInstance): void {
  // Its own constructor may have disposed of the scope.
  if (scope.phase === 'closed') return discard(scope, [owned]);
  scope.records.owned.push(owned);
  if (!scope.isRoot) scope.container.scopesToDispose.add(scope);
}

/** Makes disposal wait for some work. */
export function delayDisposal<T>(scope: ScopeState, work: Promise<T>): Promise<T> {
  const { inFlight, owned } = scope.records;
  const { scopesToDispose } = scope.container;
  const tracked: Promise<T> = work.finally(() => {
    inFlight.delete(tracked);
    if (inFlight.size === 0 && owned.length === 0 && scope.phase !== 'closing') scopesToDispose.delete(scope);
  });
  inFlight.add(tracked);
  if (!scope.isRoot) scopesToDispose.add(scope);
  return tracked;
}

/**
 * Disposes of instances that no one will get. This does not wait for shutdown, or each retry would leak what its
 * constructor opened. A disposer may well throw on a half-wired instance, and the first failure is the one to report.
 */
export function discard(scope: ScopeState, instances: readonly OwnedInstance[]): void {
  const due = instances.filter(({ service, instance }) => isDisposable(service, instance));
  if (due.length === 0) return;
  const { records } = scope;
  const skipped = givenInstances(scope);
  for (const { instance } of records.owned) skipped.add(instance);
  const work = (records.discarding ?? DONE).then(() => disposeInOrder(scope, due, skipped));
  records.discarding = delayDisposal(scope, work);
}

function startClosing(scope: ScopeState): Promise<DisposalFailure[]> {
  scope.phase = 'closing';
  if (scope.isRoot) scope.container.dropShortcuts();
  const closing = DONE.then(() => release(scope));
  scope.records.disposal = closing.then(() => undefined);
  return closing;
}

async function release(scope: ScopeState): Promise<DisposalFailure[]> {
  const { container, records, isRoot } = scope;
  const failures: DisposalFailure[] = [];
  let skipped: Set<unknown> | undefined;
  // Each step may give the others more to do, through a lazy argument.
  for (;;) {
    if (isRoot && container.scopesToDispose.size > 0) await closeScopes(container, failures);
    else if (records.inFlight.size > 0) await Promise.allSettled(records.inFlight);
    else if (records.owned.length === 0) break;
    else failures.push(...(await disposeInOrder(scope, records.owned, (skipped ??= givenInstances(scope)))));
  }

  markClosed(scope);
  container.scopesToDispose.delete(scope);
  if (isRoot) container.forgetInstances();
  else scope.scoped.length = 0;
  return failures;
}

function markClosed(scope: ScopeState): void {
  if (scope.phase === 'closed') return;
  scope.phase = 'closed';
  if (!scope.isRoot && --scope.container.openScopeCount === 0) scope.container.onLastScopeClosed?.();
}

async function closeScopes({ scopesToDispose }: ContainerState, failures: DisposalFailure[]): Promise<void> {
  for (const scope of scopesToDispose) {
    if (scope.phase === 'open') failures.push(...(await startClosing(scope)));
    else await (scope.phase === 'closing' ? scope.records.disposal : Promise.allSettled(scope.records.inFlight));
  }
}

/** A factory may return an object that was provided, which is still not ours to close. */
function givenInstances({ container, scoped }: ScopeState): Set<unknown> {
  const given = new Set(container.given.values());
  for (const service of container.catalog.scopedServices) if (service.isSynthetic) given.add(scoped[service.slot]);
  return given;
}
