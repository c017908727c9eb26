import type { Service } from './catalog.js';
import { ServiceError } from './errors.js';
import type { Owner } from './owner.js';
import type { Shared } from './shared.js';
import { quote } from './service-id.js';

// Where the platform has no such symbols, compilers fall back to these.
export const ASYNC_DISPOSE: typeof Symbol.asyncDispose = Symbol.asyncDispose ?? Symbol.for('Symbol.asyncDispose');
const DISPOSE: typeof Symbol.dispose = Symbol.dispose ?? Symbol.for('Symbol.dispose');

/** The proxies of lazy services. */
export const standIns = new WeakSet<object>();

export interface Owned {
  readonly service: Service;
  readonly instance: unknown;
}

export interface Failure {
  readonly service: Service;
  readonly error: unknown;
}

/** Empties `owned`, also of what a disposer adds to it. Adds each instance that it disposes of to `spared`. */
export async function disposeInOrder(owner: Owner, owned: Owned[], spared: Set<unknown>): Promise<Failure[]> {
  const { shared } = owner;
  const failures: Failure[] = [];
  const due: Owned[] = [];
  /** A factory may return another service, which goes when the last of those that it stands for does. */
  const servicesOf = new Map<unknown, { services: Service[]; left: number }>();
  while (owned.length > 0 || due.length > 0) {
    if (owned.length > 0) {
      for (const each of owned.splice(0)) {
        const { service, instance } = each;
        if (service.entry.dispose === false) spared.add(instance);
        if (!servicesOf.has(instance)) servicesOf.set(instance, { services: [], left: 0 });
        servicesOf.get(instance)!.services.push(service);
        servicesOf.get(instance)!.left++;
        due.push(each);
      }
      // Services are numbered after their dependencies, lazy ones too, which the order of creation would miss.
      due.sort((a, b) => a.service.index - b.service.index);
    }
    const { service, instance } = due.pop()!;
    const users = servicesOf.get(instance)!;
    if (--users.left > 0 || spared.has(instance) || (owner.isScope && belongsToContainer(shared, instance))) continue;
    try {
      const disposer = users.services.map((each) => disposerOf(each, instance)).findLast(Boolean);
      if (!disposer) continue;
      spared.add(instance);
      const result = owner.callOut(() => disposer.call(instance));
      if (result !== instance) await result;
    } catch (error) {
      failures.push({ service, error });
    }
  }
  return failures;
}

function belongsToContainer({ lent, root }: Shared, instance: unknown): boolean {
  const { owned } = root.ledger;
  while (lent.count < owned.length) lent.instances.add(owned[lent.count++]!.instance);
  return lent.instances.has(instance);
}

export function isDisposable(service: Service, instance: unknown): boolean {
  return Boolean(service.entry.dispose ?? service.lifetime === 'singleton') && !!disposerOf(service, instance);
}

/** The build cannot see what a factory returns, and shutdown is too late to learn of a misspelt method. */
export function assertDisposer(service: Service, instance: unknown): void {
  if (typeof service.entry.dispose !== 'string' || instance === null || instance === undefined) return;
  if (disposerOf(service, instance) || standIns.has(instance)) return;
  const problem = `Service ${quote(service.name)} has no method ${service.entry.dispose}() to dispose of it with.`;
  throw new ServiceError('METHOD_NOT_FOUND', problem, [], { hint: 'Correct its "dispose".' });
}

function disposerOf({ entry: { dispose: how } }: Service, instance: unknown): (() => unknown) | undefined {
  // The real object has its own owner, and asking the proxy would build it.
  if (standIns.has(instance as object)) return undefined;
  const methods = instance as Record<PropertyKey, unknown> | null | undefined;
  try {
    const disposer = typeof how === 'string' ? methods?.[how] : (methods?.[ASYNC_DISPOSE] ?? methods?.[DISPOSE]);
    return typeof disposer === 'function' ? (disposer as () => unknown) : undefined;
  } catch {
    // A strict object, such as validated settings, throws when asked for what it lacks.
    return undefined;
  }
}
