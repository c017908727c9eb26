import { disposeInOrder, isDisposable, type Failure, type Owned } from './disposers.js';
import { MultipleErrors } from './errors.js';
import type { Owner } from './owner.js';
import type { Shared } from './shared.js';
import { quote } from './service-id.js';

const DONE = Promise.resolve();

/** Disposes of what an owner built. A second call waits for the first, which alone reports failures. */
export function dispose(owner: Owner): Promise<void> {
  if (!owner.records && owner.isScope) {
    markClosed(owner);
    return DONE;
  }
  const { ledger, shared } = owner;
  if (owner.phase === 'open') ledger.unreported = close(owner);
  // Disposal waits for the disposer or `init` that is calling, which therefore cannot wait for it.
  if (shared.caller && (shared.caller === owner || owner === shared.root)) return DONE;
  const closing = ledger.unreported;
  if (!closing) return ledger.disposal ?? DONE;
  ledger.unreported = undefined;
  return closing.then((failures) => {
    if (failures.length === 0) return;
    const lines = failures.map(({ service, error }) => `\n  ${quote(service.name)}: ${shared.describe(error)}`);
    const errors = failures.map(({ error }) => error);
    throw new MultipleErrors('DISPOSAL_FAILED', `Not every service could be disposed of:${lines.join('')}`, errors);
  });
}

/** Makes disposal wait for some work. */
export function track<T>({ keeper }: Owner, work: Promise<T>): Promise<T> {
  const { inFlight, owned } = keeper.ledger;
  const { openScopes } = keeper.shared;
  const tracked: Promise<T> = work.finally(() => {
    inFlight.delete(tracked);
    if (inFlight.size === 0 && owned.length === 0 && keeper.phase !== 'closing') openScopes.delete(keeper);
  });
  inFlight.add(tracked);
  if (keeper.isScope) openScopes.add(keeper);
  return tracked;
}

/**
 * Disposes of instances that no one will get. This does not wait for shutdown, or each retry would leak what its
 * constructor opened. A disposer may well throw on a half-wired instance, and the first failure is the one to report.
 */
export function discard({ keeper }: Owner, instances: readonly Owned[]): void {
  const due = instances.filter(({ service, instance }) => isDisposable(service, instance));
  if (due.length === 0) return;
  const { ledger } = keeper;
  const spared = sparedBy(keeper);
  for (const { instance } of ledger.owned) spared.add(instance);
  const work = (ledger.discarding ?? DONE).then(() => disposeInOrder(keeper, due, spared));
  ledger.discarding = track(keeper, work);
}

function markClosed(owner: Owner): void {
  if (owner.phase === 'closed') return;
  owner.phase = 'closed';
  if (owner.isScope && --owner.shared.scopeCount === 0) owner.shared.onDrained?.();
}

function close(owner: Owner): Promise<Failure[]> {
  owner.phase = 'closing';
  const closing = DONE.then(() => release(owner));
  owner.ledger.disposal = closing.then(() => undefined);
  return closing;
}

async function release(owner: Owner): Promise<Failure[]> {
  const { shared, ledger } = owner;
  const isRoot = owner === shared.root;
  const failures: Failure[] = [];
  let spared: Set<unknown> | undefined;
  // Each step may give the others more to do, through a lazy argument.
  for (;;) {
    if (isRoot && shared.openScopes.size > 0) await closeScopes(shared, failures);
    else if (ledger.inFlight.size > 0) await Promise.allSettled(ledger.inFlight);
    else if (ledger.owned.length === 0) break;
    else failures.push(...(await disposeInOrder(owner, ledger.owned, (spared ??= sparedBy(owner)))));
  }

  markClosed(owner);
  shared.openScopes.delete(owner);
  if (isRoot) shared.lent.instances.clear();
  (isRoot ? shared.singletons : owner.scoped).length = 0;
  return failures;
}

async function closeScopes({ openScopes }: Shared, failures: Failure[]): Promise<void> {
  for (const scope of openScopes) {
    if (scope.phase === 'open') failures.push(...(await close(scope)));
    else await (scope.phase === 'closing' ? scope.ledger.disposal : Promise.allSettled(scope.ledger.inFlight));
  }
}

/** A factory may return an object that was provided, which is still not ours to close. */
function sparedBy({ shared, scoped }: Owner): Set<unknown> {
  const spared = new Set(shared.given.values());
  for (const service of shared.catalog.scopedSynthetics) spared.add(scoped[service.slot]);
  return spared;
}
