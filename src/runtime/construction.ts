import type { Service } from './catalog.js';
import { ServiceError } from './errors.js';
import type { Owner } from './owner.js';
import { quote } from './service-id.js';

/** The instance of a service that has no `get` function of its own, built if need be. */
export function supply(owner: Owner, service: Service): unknown {
  if (owner.holds(service)) return owner.slotsOf(service)[service.slot];
  owner.assertNotClosed();

  if (service.isRow) return construct(owner, service);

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
      if (trail.length === 0) return owner.holds(service) ? supply(owner, service) : construct(owner, service);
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
  const { hooks } = owner.shared.catalog;
  if (service.isRow) return hooks.buildRow(owner, service);
  if (service.synthetic) {
    const call = service.lifetime === 'scoped' ? 'createScope' : 'createContainer';
    throw new ServiceError('NOT_PROVIDED', `Service ${quote(name)} is synthetic, and was not provided.`, [name], {
      hint: `Pass it in the "provide" option of ${call}().`,
    });
  }
  if (entry.async && !owner.records?.cycles?.isBuilding(service)) throw hooks.notBuiltYet(service);
  if (entry.cycle !== undefined && !entry.lazy) return hooks.cycles(owner).build(service);
  const instance = entry.lazy ? hooks.lazyProxy(owner, service) : owner.own(service.index, create(owner, service));
  owner.keep(service, instance);
  return instance;
}

/** Runs a constructor or factory, which must not ask for its own result through a lazy argument. */
export function create(owner: Owner, service: Service): unknown {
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
