import type { Service } from './catalog.js';
import { Cycles } from './cycles.js';
import { ServiceError } from './errors.js';
import { lazyProxy } from './lazy-proxy.js';
import type { Owner } from './owner.js';
import { quote } from './service-id.js';
import { buildRow, RowEntry } from './table.js';

/** The instance of a service that has no `get` function of its own, built if need be. */
export function supply(owner: Owner, service: Service): unknown {
  if (owner.holds(service)) return owner.slotsOf(service)[service.slot];
  owner.assertNotClosed();

  if (service.entry instanceof RowEntry) return buildRow(owner, service);

  // Dependencies first, in a loop, so that a chain of any length fits on the stack.
  const trail = [{ service, needs: service.entry.needs, next: 0 }];
  try {
    for (;;) {
      const step = trail[trail.length - 1]!;
      const index = step.needs?.[step.next++];
      if (index !== undefined) {
        const need = owner.serviceAt(index);
        if (!owner.holds(need)) trail.push({ service: need, needs: need.entry.needs, next: 0 });
        continue;
      }
      trail.pop();
      if (trail.length === 0 && !owner.holds(service)) return construct(owner, service);
      if (trail.length === 0) return owner.slotsOf(service)[service.slot];
      // A transient is only a way through: its consumer makes it.
      if (step.service.lifetime === 'transient' || owner.holds(step.service)) continue;
      if (step.service.get) step.service.get(owner);
      else construct(owner.ownerOf(step.service), step.service);
    }
  } catch (error) {
    throw error instanceof ServiceError && trail.length > 0
      ? error.neededBy(trail.map((step) => step.service.name))
      : error;
  }
}

function construct(owner: Owner, service: Service): unknown {
  const { entry, name } = service;
  if (entry instanceof RowEntry) return buildRow(owner, service);
  if (service.synthetic) {
    const call = service.lifetime === 'scoped' ? 'createScope' : 'createContainer';
    throw new ServiceError('NOT_PROVIDED', `Service ${quote(name)} is synthetic, and was not provided.`, [name], {
      hint: `Pass it in the "provide" option of ${call}().`,
    });
  }
  if (entry.async && !owner.records?.cycles?.isBuilding(service)) {
    throw new ServiceError('ASYNC_SERVICE', `Service ${quote(name)} is async, and has not been built yet.`, [name], {
      hint: 'Use getAsync(), or await warmUp() first.',
    });
  }
  if (entry.cycle !== undefined && !entry.lazy) return cyclesOf(owner).build(service);
  const instance = entry.lazy
    ? lazyProxy(entry.lazy, (forget) => realise(owner, service, forget))
    : owner.own(service.index, create(owner, service));
  owner.keep(service, instance);
  return instance;
}

export function cyclesOf(owner: Owner): Cycles {
  return (owner.ledger.cycles ??= new Cycles(owner, create));
}

function realise(owner: Owner, service: Service, forget: () => void): object {
  owner.assertNotClosed();
  const cycles = owner.records?.cycles;
  const instance = cycles ? cycles.apart(service, () => create(owner, service)) : create(owner, service);
  if (Object(instance) !== instance) {
    const problem = `Service ${quote(service.name)} is lazy, but it is not an object, so no proxy can stand in for it.`;
    throw new ServiceError('CONSTRUCTION_FAILED', problem, [service.name], { hint: 'Use a service closure instead.' });
  }
  if (!cycles?.join({ service, instance, forget })) owner.own(service.index, instance);
  return instance as object;
}

/** Runs a constructor or factory, which must not ask for its own result through a lazy argument. */
function create(owner: Owner, service: Service): unknown {
  const { constructing } = owner.ledger;
  if (constructing.has(service)) {
    const problem = `Service ${quote(service.name)} was asked for while it was being built.`;
    throw new ServiceError('CIRCULAR_REFERENCE', problem, [service.name], {
      hint: 'A constructor in this chain uses a lazy service, closure, iterator or locator at once. Use it later.',
    });
  }
  if (service.lifetime !== 'transient') constructing.add(service);
  try {
    return service.entry.create!(owner);
  } catch (error) {
    throw owner.failed(service.index, error);
  } finally {
    constructing.delete(service);
  }
}
