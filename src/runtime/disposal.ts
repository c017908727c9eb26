import { INNERMOST } from './catalog.js';
import { waitFor } from './deadline.js';
import { DisposalQueue } from './disposal-order.js';
import { isDisposable } from './disposers.js';
import { MultipleErrors } from './errors.js';
import { hooksOf } from './hooks.js';
import { quote } from './service-id.js';
import type { DisposalFailure, OwnedInstance, ScopeRecords, ScopeState } from './state.js';

const DONE = Promise.resolve();

/** Disposes of what a scope built. A second call waits for the first, which alone reports failures. */
export function disposeOf(scope: ScopeState): Promise<void> {
  if (scope.recordsIfAny || scope.isRoot) return disposeOfRecorded(scope);
  markClosed(scope);
  return DONE;
}

function disposeOfRecorded(scope: ScopeState): Promise<void> {
  const { records, container } = scope;
  if (scope.phase === 'open') void startClosing(scope);
  if (!records.disposal || isCalledFromWithin(scope)) return DONE;
  const { isReported } = records;
  records.isReported = true;
  return records.disposal.then((failures) => {
    if (isReported || failures.length === 0) return;
    const lines = new Set(
      failures.map(({ service, error }) => `\n  ${quote(service.name)}: ${container.describe(error)}`),
    );
    const errors = failures.map(({ error }) => error);
    throw new MultipleErrors(
      'DISPOSAL_FAILED',
      `Not every service could be disposed of:${[...lines].join('')}`,
      errors,
    );
  });
}

/** Disposal waits for the disposer or `init` that is calling, which therefore cannot wait for disposal. */
export function isCalledFromWithin(scope: ScopeState): boolean {
  const caller = scope.container.runningUserCode;
  return caller !== undefined && (caller === scope || scope.isRoot);
}

/** Waits until no unit of work is under way, or the deadline has passed. */
export function drainScopes(root: ScopeState): Promise<unknown> | undefined {
  const { container } = root;
  if (container.openScopeCount === 0) return undefined;
  const drained = new Promise<void>((resolve) => (container.onLastScopeClosed = resolve));
  return waitFor(root, drained);
}

/** Makes a scope the one to dispose of an instance. */
export function adopt(scope: ScopeState, owned: OwnedInstance): void {
  // Its own constructor may have disposed of the scope.
  if (scope.phase === 'closed') return discard(scope, [owned]);
  scope.records.owned.push(owned);
  scope.records.enlist();
}

/** Makes disposal wait for some work. */
export function delayDisposal<T>(scope: ScopeState, work: Promise<T>): Promise<T> {
  const { records } = scope;
  const inFlight = (records.inFlight ??= new Set());
  const tracked: Promise<T> = work.finally(() => {
    inFlight.delete(tracked);
    const isIdle = scope.phase === 'open' && scope.depth === INNERMOST && records.owned.length === 0;
    if (inFlight.size === 0 && (isIdle || scope.phase === 'closed')) records.delist();
  });
  inFlight.add(tracked);
  records.enlist();
  return tracked;
}

/**
 * Disposes of instances that no one will get. This does not wait for shutdown, or each retry would leak what its
 * constructor opened. A disposer may well throw on a half-wired instance, and the first failure is the one to report.
 */
export function discard(scope: ScopeState, instances: readonly OwnedInstance[]): void {
  const disposable = instances.filter(({ service, instance }) => isDisposable(service, instance));
  if (disposable.length === 0) return;
  const { records } = scope;
  const kept = new Set(records.owned.map(({ instance }) => instance));
  const due = disposable.filter(({ instance }) => !kept.has(instance));
  const work = (records.discarding ?? DONE).then(() => new DisposalQueue(scope, due).run());
  records.discarding = delayDisposal(scope, work);
}

function startClosing(scope: ScopeState): Promise<DisposalFailure[]> {
  const { records } = scope;
  scope.phase = 'closing';
  if (scope.isRoot) scope.container.dropShortcuts();
  // Not at once: the caller may be a constructor, whose instance is yet to be adopted.
  return (records.disposal = DONE.then(() =>
    release(scope, new DisposalQueue(scope, records.owned, records.failures)),
  ));
}

/** Not an async function, since a server comes here for every request, and often has nothing to wait for. */
function release(scope: ScopeState, queue: DisposalQueue): DisposalFailure[] | Promise<DisposalFailure[]> {
  const { records, isRoot } = scope;
  // Each step may give the others more to do, through a lazy argument.
  for (;;) {
    const { children } = records;
    let waiting: Promise<unknown> | undefined;
    if (children && children.next !== children) waiting = closeWithParent(children.next, queue.failures);
    else if (records.inFlight?.size) waiting = Promise.allSettled(records.inFlight);
    else if (records.owned.length > 0) waiting = (isRoot && hooksOf(scope).stop?.(scope.container)) || queue.run();
    else break;
    if (waiting) return waiting.then(() => release(scope, queue));
  }

  markClosed(scope);
  records.delist();
  if (isRoot) scope.container.forgetInstances();
  else while (scope.scoped.length > 0) scope.scoped.pop();
  return queue.failures;
}

function markClosed(scope: ScopeState): void {
  if (scope.phase === 'closed') return;
  scope.phase = 'closed';
  if (scope.depth === INNERMOST) scope.container.endUnitOfWork();
}

async function closeWithParent(records: ScopeRecords, failures: DisposalFailure[]): Promise<void> {
  const { scope } = records;
  if (scope.phase === 'open') {
    records.isReported = true;
    failures.push(...(await startClosing(scope)));
  } else await (scope.phase === 'closing' ? records.disposal : Promise.allSettled(records.inFlight!));
}
