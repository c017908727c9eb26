import type { ServiceSpec } from '../../model/service-spec.js';
import { formatChain } from '../../runtime/chain.js';
import { nameOf, quote, type Id } from '../../model/id.js';
import type { Compilation } from '../compilation.js';
import { inherit } from '../inherit.js';

/** Completes each child from its ancestors, and gives the rest the visibility, autowiring and lifetime of their `_defaults`. */
export function resolveParents(compilation: Compilation): void {
  const { services } = compilation.registry;
  for (const spec of services.values()) {
    const defaults = spec.fileRules?.defaults;
    if (!defaults) continue;
    for (const flag of ['fallback', 'internal'] as const) if (defaults[flag]) spec[flag] ??= true;
    if (spec.parent) continue;
    spec.public ??= defaults.public;
    spec.autowire ??= defaults.autowire;
  }
  for (const [id, spec] of services) if (spec.parent) resolveLine(compilation, id, spec);
  for (const spec of services.values()) {
    const { lifetime, lifetimeAt } = spec.fileRules?.defaults ?? {};
    if (lifetime && !spec.lifetime && !spec.switch) Object.assign(spec, { lifetime, lifetimeAt });
  }
}

function resolveLine(compilation: Compilation, id: Id, spec: ServiceSpec): void {
  const line = new Map<Id, ServiceSpec>();
  let ancestor: [Id, ServiceSpec] | undefined = [id, spec];
  while (ancestor?.[1].parent && !line.has(ancestor[0])) {
    line.set(...ancestor);
    ancestor = parentOf(compilation, ...ancestor);
  }
  if (ancestor?.[1].parent) {
    const names = [...line.keys(), ancestor[0]];
    const ring = formatChain(names.slice(names.indexOf(ancestor[0])).map(nameOf));
    compilation.reject(...ancestor, 'CIRCULAR_REFERENCE', `is its own ancestor: ${ring}`, {
      hint: 'Take out one "parent".',
    });
  }

  let parent = ancestor?.[1];
  for (const [childId, child] of [...line].reverse()) {
    const sound = parent && !compilation.broken.has(parent) ? parent : undefined;
    if (!sound || !compilation.faults.attempt(() => inherit(child, sound, `Service ${quote(childId)}`)))
      compilation.broken.add(child);
    child.parent = undefined;
    child.public ??= false;
    child.autowire ??= child.fileRules?.defaults?.autowire;
    parent = child;
  }
}

function parentOf(compilation: Compilation, id: Id, spec: ServiceSpec): [Id, ServiceSpec] | undefined {
  const { registry, ids, faults } = compilation;
  const { id: written, location } = spec.parent!;
  const parentId = faults.attempt(() => ids.follow(ids.resolve(written, location)));
  if (parentId === undefined) return undefined;
  const parent = registry.services.get(parentId);
  if (parent) return [parentId, parent];
  const hint = ids.suggest(registry.identify(written)) ?? 'Define it, or import the file that does.';
  compilation.reject(id, spec, 'SERVICE_NOT_FOUND', `has the parent ${quote(written)}, which is not defined`, {
    location,
    hint,
  });
  return undefined;
}
