import type { ServiceSpec } from '../../model/service-spec.js';
import { reference } from '../../model/value.js';
import { rewriteSpec } from '../../model/walk-values.js';
import type { Id } from '../../model/id.js';
import type { Compilation } from '../compilation.js';

/** Gives each inline service an id, so that it is a private service like any other. */
export function hoistInlineServices({ registry, ids, holders }: Compilation): void {
  const hoisted = new Map<ServiceSpec, string>();
  const held = new Map<Id, Id[]>();
  let someAreTagged = false;
  // Iterating a Map also visits what is added meanwhile, which covers inline services inside inline services.
  for (const [holder, spec] of registry.services) {
    let count = 0;
    for (const part of spec.stack ?? [spec]) {
      rewriteSpec(part, (value) => {
        if (value.kind !== 'inline') return value;
        let id = hoisted.get(value.spec);
        if (id === undefined) {
          do id = `${ids.nameOf(holder)}.inline${++count}`;
          while (registry.has(id));
          hoisted.set(value.spec, id);
          holders.set(id, holders.get(holder) ?? holder);
          registry.setService(id, { ...value.spec, public: false, origin: 'inline', extension: spec.extension });
          followHolder(registry.services.get(id)!, spec);
          if (!held.has(holder)) held.set(holder, []);
          held.get(holder)!.push(id);
          someAreTagged ||= value.spec.tags.length > 0;
        }
        return reference(id, value.location);
      });
    }
  }
  if (someAreTagged) moveBeforeHolders(registry.services, held);
}

/** No `_defaults` reach an inline service, but where they leave lifetimes to Kiln, its own is left to Kiln too. */
function followHolder(inline: ServiceSpec, holder: ServiceSpec): void {
  const isAuto = holder.fileRules?.defaults?.lifetime === 'auto' || holder.lifetime === 'auto';
  if (isAuto && !inline.switch && !inline.parent) inline.lifetime ??= 'auto';
}

/** Tagged services are collected in the order of their definitions, and an inline one is defined where it is written. */
function moveBeforeHolders(services: Map<Id, ServiceSpec>, held: ReadonlyMap<Id, Id[]>): void {
  const waiting = new Map(services);
  services.clear();
  const place = (id: Id): void => {
    held.get(id)?.forEach(place);
    services.set(id, waiting.get(id)!);
    waiting.delete(id);
  };
  for (const id of waiting.keys()) place(id);
}
