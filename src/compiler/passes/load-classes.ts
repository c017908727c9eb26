import { codeRef } from '../../model/value.js';
import type { ServiceSpec } from '../../model/service-spec.js';
import { interfaceNamed, namesCode } from '../../reflection/class-ids.js';
import type { ServiceId } from '../../runtime/service-id.js';
import type { Compilation } from '../compilation.js';

/** Gives each definition its class as a value. A service whose id is a class needs to name no other. */
export async function loadClasses(compilation: Compilation): Promise<void> {
  const { registry, code } = compilation;
  await settleOwnIds(compilation);
  const named = [];
  for (const [id, spec] of registry.services) {
    const isBare = !spec.factory && !spec.value && !spec.parent && !spec.synthetic && !spec.abstract;
    const idIsClass = typeof id === 'function' || (isBare && namesCode(id) && !registry.typeIds.has(id));
    if (!spec.class && !spec.stack && idIsClass) spec.class = codeRef(id, spec.location);
    if (spec.factory ?? spec.value ?? spec.synthetic) takeInterface(compilation, spec);
    if (spec.class?.kind === 'named') named.push(spec);
  }
  await code.load(named.map((spec) => spec.class!));
  for (const spec of named) {
    const loaded = code.peek(spec.class);
    if (typeof loaded?.value === 'function')
      spec.class = { kind: 'given', value: loaded.value, location: loaded.location };
  }
}

/** A service that is not made with `new` may say that it is of an interface. */
function takeInterface({ reflection }: Compilation, spec: ServiceSpec): void {
  if (spec.class?.kind !== 'named') return;
  const { reference, location } = spec.class;
  const key = interfaceNamed(reference, location, reflection);
  if (key !== undefined) Object.assign(spec, { class: undefined, declaredType: { reference, key, location } });
}

/** Files settle their ids as they load, but `register('./mailer.ts#Mailer')` cannot wait for an import. */
async function settleOwnIds({ registry, ids, faults }: Compilation): Promise<void> {
  const unsettled = [];
  for (const id of registry.ids()) {
    if (!namesCode(id) || registry.typeIds.has(id)) continue;
    unsettled.push({ id, location: (registry.services.get(id) ?? registry.aliases.get(id))!.location });
  }
  await ids.settle(unsettled);
  for (const { id, location } of unsettled) {
    const settled: ServiceId = faults.attempt(() => ids.resolve(id, location)) ?? id;
    if (settled === id) continue;
    const [spec, alias] = [registry.services.get(id), registry.aliases.get(id)];
    registry.services.delete(id);
    registry.aliases.delete(id);
    if (spec) registry.setService(settled, spec);
    if (alias) registry.setAlias(settled, alias);
  }
}
