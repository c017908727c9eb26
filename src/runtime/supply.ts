import type { Service } from './catalog.js';
import type { Construction } from './construction.js';
import { ServiceError } from './errors.js';
import { hooksOf } from './hooks.js';
import { quote } from './service-id.js';
import type { ScopeState } from './state.js';

/** The instance of a service that has no `get` function of its own, built if need be. */
export function supply(consumer: Construction, service: Service): unknown {
  const { scope } = consumer;
  if (!scope.holds(service)) {
    scope.homeOf(service).assertNotClosed();
    if (service.isRow) return construct(consumer, service);
    if (service.entry.needs) buildNeeds(consumer, service);
    // In a cycle, building its dependencies may have built the service too.
    if (!scope.holds(service)) return construct(consumer, service);
  }
  return scope.slotsOf(service)[service.slot];
}

/** Builds dependencies in a loop, deepest first, so that a chain of any length fits on the stack. */
function buildNeeds(consumer: Construction, wanted: Service): void {
  const { scope } = consumer;
  const trail = [{ service: wanted, needs: wanted.entry.needs, next: 0 }];
  try {
    for (;;) {
      const step = trail.at(-1)!;
      const index = step.needs?.[step.next++];
      if (index !== undefined) {
        const service = scope.serviceAt(index);
        if (!scope.holds(service)) trail.push({ service, needs: service.entry.needs, next: 0 });
        continue;
      }
      const { service } = trail.pop()!;
      if (trail.length === 0) return;
      // A transient is only a way through: its consumer makes it.
      if (service.lifetime === 'transient' || scope.holds(service)) continue;
      if (service.get) service.get(consumer);
      else construct(consumer, service);
    }
  } catch (error) {
    throw error instanceof ServiceError ? error.neededBy(trail.map((step) => step.service.name)) : error;
  }
}

function construct(consumer: Construction, service: Service): unknown {
  const { entry } = service;
  const scope = consumer.scope.homeOf(service);
  const hooks = hooksOf(scope);
  if (hooks.isAway?.(scope, service)) return hooks.makeCurrent!(scope, () => construct(consumer, service));
  if (service.isRow) return hooks.buildRow(consumer.begin(service), service);
  if (service.isSynthetic) throw notProvided(scope, service);
  if (entry.async && !hooks.cyclesOf?.(scope).isBuilding(service)) throw hooks.notBuiltYet(service);
  if (entry.cycle !== undefined && !entry.lazy) return hooks.cyclesOf!(scope).build(consumer, service);
  let instance: unknown;
  if (entry.lazy) instance = hooks.lazyService(consumer, service);
  else {
    const construction = consumer.begin(service);
    instance = createInstance(construction, service);
    construction.finish(service, instance);
  }
  scope.keep(service, instance);
  return instance;
}

/** Runs a constructor or factory, which must not ask for its own result through a lazy argument. */
export function createInstance(construction: Construction, service: Service): unknown {
  const constructing = (construction.scope.constructing ??= []);
  if (service.lifetime !== 'transient' && constructing.includes(service)) {
    const problem = `Service ${quote(service.name)} was asked for while it was being built.`;
    throw new ServiceError('CIRCULAR_REFERENCE', problem, [service.name], {
      hint: 'A constructor in this chain uses a lazy service, closure, iterator or locator at once. Use it later.',
    });
  }
  constructing.push(service);
  try {
    return service.entry.create!(construction);
  } catch (error) {
    construction.fail();
    throw construction.failed(service.index, error);
  } finally {
    constructing.pop();
  }
}

function notProvided(scope: ScopeState, service: Service): ServiceError {
  const { name } = service;
  return new ServiceError('NOT_PROVIDED', `Service ${quote(name)} is synthetic, and was not provided.`, [name], {
    hint: `Pass it in the "provide" option of ${scope.callFor(service)}.`,
  });
}
