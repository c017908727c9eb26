import { auditHooks } from './audit-hooks.mjs';
import { isMadeOnCall, leads } from './model.mjs';

/** Neither the container nor a scope keeps a transient, or what a service factory built. */
const isUnshared = ({ service, instance }) => service.lifetime === 'transient' || !!instance.given;

/** Once the container is disposed of: all that it owned went, dependents first, and no singleton was built twice. */
export function audit(world) {
  const { graph } = world;
  const callers = ownedByCallers(world);
  const singletons = new Set();
  for (const record of world.records.values()) {
    const { service, instance, label, disposals } = record;
    if (!disposals && !callers.has(record) && !(isUnshared(record) && isBehindUnsharedProxy(graph, service))) {
      world.problem(`never-disposed-${instance.given ? 'made' : service.lifetime}`, label);
    }
    if (service.lifetime === 'singleton' && !instance.given) {
      if (singletons.has(service) && !world.failures) world.problem('singleton-twice', service.id);
      singletons.add(service);
    }
    for (const dep of disposals ? [...world.heldBy(instance), ...record.after] : []) {
      if (dep.disposalBegan < record.disposalEnded && !leads(graph, dep.service, service)) {
        world.problem(world.failures ? 'order-after-failure' : 'order', `${dep.label} went before ${label}`);
      }
    }
    auditParents(world, record);
  }
  auditHooks(world);
}

/** Nothing of a scope's parents goes before the scope's own instances. */
function auditParents(world, { owner, label, disposalEnded }) {
  for (const other of owner?.parent ? world.records.values() : []) {
    if (other.owner && owner.parent.at(other.owner.level) === other.owner && other.disposalBegan < disposalEnded) {
      world.problem('parent-first', `${other.label} went before ${label}`);
    }
  }
}

/** The unshared instances that callers were handed, and the unshared ones that those hold. */
function ownedByCallers(world) {
  const owned = new Set(
    world.handed.map((value) => world.records.get(value)).filter((each) => each && isUnshared(each)),
  );
  for (const { instance } of owned) {
    for (const dep of world.heldBy(instance)) if (isUnshared(dep)) owned.add(dep);
  }
  return owned;
}

/** A caller may own such a service through a lazy proxy, which has no record to follow. */
function isBehindUnsharedProxy(graph, service) {
  return graph.services.some(
    (each) =>
      each.lazy && (each.lifetime === 'transient' || isMadeOnCall(graph.services, each)) && leads(graph, each, service),
  );
}
