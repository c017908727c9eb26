import { escapePercent } from '../../model/placeholder-text.js';
import { casesOf, type ServiceSpec } from '../../model/service-spec.js';
import { literal, type Value } from '../../model/value.js';
import { rewriteSpec, visitSpec } from '../../model/walk-values.js';
import type { Id } from '../../model/id.js';
import { memo } from '../../support/memo.js';
import type { Compilation } from '../compilation.js';

/** Gives each consumer of a service that uses `!consumer` a copy of its own, with its name written in. */
export function resolveConsumers(compilation: Compilation): void {
  const { registry } = compilation;
  const templates = findTemplates(compilation);
  if (templates.size === 0) return;

  const copies = new Map<Id, Map<string, string>>();
  const targetOf = (value: Value): Id | undefined =>
    value.kind === 'reference' ? compilation.ids.targetOf(value) : undefined;

  /** `name` is that of `spec`'s consumer. What a decorator wraps has the same consumer as the decorator. */
  function specialise(id: Id, spec: ServiceSpec, name: string): void {
    rewriteSpec(spec, (value) => {
      if (value.kind === 'consumer') return literal(escapePercent(name), value.location);
      const target = targetOf(value);
      if (target === undefined || value.kind !== 'reference' || !templates.has(target)) return value;
      const isWrapped = templates.has(id) && (spec.switch ?? wraps(compilation, templates.get(id)!, target));
      return { ...value, id: copyFor(target, isWrapped ? name : consumerName(compilation, id, spec)) };
    });
  }

  function copyFor(id: Id, name: string): string {
    const byName = memo(copies, id, () => new Map<string, string>());
    if (byName.has(name)) return byName.get(name)!;
    const original = registry.services.get(id)!;
    const copy = { ...templates.get(id)! };
    const copyId = compilation.addCopy(id, copy, `${compilation.ids.nameOf(id)} for ${name}`);
    byName.set(name, copyId);
    compilation.shareFindings(original, copy);
    specialise(id, copy, name);
    return copyId;
  }

  // Asked for directly, a service is its own consumer. A switch keeps its own cases, which it turns on and off.
  for (const [id, spec] of [...registry.services])
    if (!spec.switch || spec.isBypass) specialise(id, spec, consumerName(compilation, id, spec));
}

/** The services that use `!consumer`, and the transient decorators and the switches around them, as they are written. */
function findTemplates(compilation: Compilation): Map<Id, ServiceSpec> {
  const { registry, sharedIds } = compilation;
  const templates = new Map<Id, ServiceSpec>();
  const shared = new Set<Id | undefined>();
  for (const [id, spec] of registry.services) {
    let use: Value | undefined;
    visitSpec(spec, (value) => (use = value.kind === 'consumer' ? value : use));
    if (!use || spec.abstract) continue;
    templates.set(id, { ...spec });
    shared.add(sharedIds.get(spec));
    if (spec.lifetime === 'transient') continue;
    const hint = 'Add "lifetime: transient", so that each consumer gets an instance of its own.';
    compilation.reject(id, spec, 'INVALID_DEFINITION', 'uses !consumer, but one instance of it serves every consumer', {
      location: use.location,
      hint,
      offers: [{ spec, setting: { key: 'lifetime', value: 'transient' } }],
    });
  }
  for (const [id, spec] of templates.size > 0 ? registry.services : []) {
    if (sharedIds.has(spec) && shared.has(sharedIds.get(spec)) && spec.lifetime === 'transient')
      templates.set(id, { ...spec });
  }
  const isTemplate = (each: Value): boolean =>
    each.kind === 'reference' && templates.has(compilation.ids.targetOf(each));
  for (let count = 0; count < templates.size;) {
    count = templates.size;
    for (const [id, spec] of registry.services)
      if (spec.switch && !templates.has(id) && casesOf(spec).some(isTemplate)) templates.set(id, { ...spec });
  }
  for (const [id, template] of templates) {
    const sharedId = sharedIds.get(registry.services.get(id)!);
    if (sharedId !== undefined) sharedIds.set(template, sharedId);
  }
  return templates;
}

function wraps({ registry, sharedIds }: Compilation, spec: ServiceSpec, inner: Id): boolean {
  return sharedIds.has(spec) && sharedIds.get(spec) === sharedIds.get(registry.services.get(inner)!);
}

/** The name that the user knows a service by, which the compiler may have moved, copied or hoisted. */
export function consumerName(compilation: Compilation, id: Id, spec: ServiceSpec): string {
  const { ids, copies, holders, formerIds } = compilation;
  const own = copies.get(spec) ?? formerIds.get(spec) ?? id;
  const type = compilation.code.of(spec.class);
  return ids.nameOf(holders.has(own) ? (type ?? holders.get(own)!) : own);
}
