import type { Service } from './catalog.js';
import { MultipleErrors, ServiceError } from './errors.js';
import type { Owner, Shared } from './owner.js';
import { quote } from './service-id.js';

// Where the platform has no such symbols, compilers fall back to these.
export const ASYNC_DISPOSE: typeof Symbol.asyncDispose = Symbol.asyncDispose ?? Symbol.for('Symbol.asyncDispose');
const DISPOSE: typeof Symbol.dispose = Symbol.dispose ?? Symbol.for('Symbol.dispose');

const DONE = Promise.resolve();

interface Failure {
  readonly service: Service;
  readonly error: unknown;
}

/** Disposes of what an owner built. A second call waits for the first, which alone reports failures. */
export function dispose(owner: Owner): Promise<void> {
  if (owner.phase !== 'open') return owner.records?.disposal ?? DONE;
  if (!owner.records && owner.isScope) {
    owner.phase = 'closed';
    return DONE;
  }
  return close(owner).then((failures) => {
    if (failures.length === 0) return;
    const { environment } = owner.shared;
    const lines = failures.map(({ service, error }) => `\n  ${quote(service.name)}: ${environment.describe(error)}`);
    const errors = failures.map(({ error }) => error);
    throw new MultipleErrors('DISPOSAL_FAILED', `Not every service could be disposed of:${lines.join('')}`, errors);
  });
}

function close(owner: Owner): Promise<Failure[]> {
  owner.phase = 'closing';
  const closing = DONE.then(() => release(owner));
  owner.ledger.disposal = closing.then(() => undefined);
  return closing;
}

async function release(owner: Owner): Promise<Failure[]> {
  const { shared, ledger } = owner;
  const failures: Failure[] = [];
  if (owner === shared.root) {
    for (const scope of shared.openScopes) {
      if (scope.phase === 'open') failures.push(...(await close(scope)));
      else await scope.ledger.disposal;
    }
  }
  while (ledger.inFlight.size > 0) await Promise.allSettled(ledger.inFlight);

  const spared = sparedBy(owner);
  // A disposer may make more through a lazy argument, hence the outer loop.
  while (ledger.owned.length > 0) {
    // Services are numbered after their dependencies, lazy ones too, which the order of creation would miss.
    const batch = ledger.owned.splice(0).reverse();
    for (const { service, instance } of batch.sort((a, b) => b.service.index - a.service.index)) {
      if (spared.has(instance) || (owner.isScope && belongsToContainer(shared, instance))) continue;
      try {
        const disposer = disposerOf(service, instance);
        if (!disposer) continue;
        spared.add(instance);
        const result: unknown = disposer.call(instance);
        if (result !== instance) await result;
      } catch (error) {
        failures.push({ service, error });
      }
    }
  }

  owner.phase = 'closed';
  shared.openScopes.delete(owner);
  if (owner === shared.root) shared.lent.instances.clear();
  (owner === shared.root ? shared.singletons : owner.scoped).length = 0;
  return failures;
}

/** A factory may return an object that was provided or is to be kept, which is still not ours to close. */
function sparedBy({ shared, scoped, ledger }: Owner): Set<unknown> {
  const spared = new Set(shared.given.values());
  for (const service of shared.catalog.scopedSynthetics) spared.add(scoped[service.slot]);
  for (const { service, instance } of ledger.owned) if (service.entry.dispose === false) spared.add(instance);
  return spared;
}

function belongsToContainer({ lent, root }: Shared, instance: unknown): boolean {
  const { owned } = root.ledger;
  while (lent.count < owned.length) lent.instances.add(owned[lent.count++]!.instance);
  return lent.instances.has(instance);
}

export function isDisposable(service: Service, instance: unknown): boolean {
  return Boolean(service.entry.dispose) && disposerOf(service, instance) !== undefined;
}

/** The build cannot see what a factory returns, and shutdown is too late to learn of a misspelt method. */
export function assertDisposer(service: Service, instance: unknown): void {
  if (instance === null || instance === undefined || disposerOf(service, instance)) return;
  const problem = `Service ${quote(service.name)} has no method ${String(service.entry.dispose)}() to dispose of it with.`;
  throw new ServiceError('METHOD_NOT_FOUND', problem, [], { hint: 'Correct its "dispose".' });
}

function disposerOf({ entry: { dispose: how } }: Service, instance: unknown): (() => unknown) | undefined {
  const methods = instance as Record<PropertyKey, unknown> | null | undefined;
  const disposer = typeof how === 'string' ? methods?.[how] : (methods?.[ASYNC_DISPOSE] ?? methods?.[DISPOSE]);
  return typeof disposer === 'function' ? (disposer as () => unknown) : undefined;
}
