import type { ServiceSpec } from '../../definition/service-spec.js';
import { reference } from '../../definition/value.js';
import { rewriteSpec } from '../../definition/walk-values.js';
import type { Compilation } from '../compilation.js';

/** Gives each inline service an id, so that it is a private service like any other. */
export function hoistInlineServices({ registry, ids }: Compilation): void {
  const hoisted = new Map<ServiceSpec, string>();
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
          registry.setService(id, { ...value.spec, public: false, origin: 'inline' });
        }
        return reference(id, value.location);
      });
    }
  }
}
