import { isClass, isConstructor, isStandIn } from '../../model/code-identity.js';
import type { Registry } from '../../model/registry.js';
import { codeRef, type Value } from '../../model/value.js';
import { visitSpec } from '../../model/walk-values.js';
import type { ServiceSpec } from '../../model/service-spec.js';
import { interfaceNamed, namesCode } from '../../execution/class-ids.js';
import type { ServiceId } from '../../runtime/service-id.js';
import type { Compilation } from '../compilation.js';

/** Gives each definition its class as a value. A service whose id is a class needs to name no other. */
export async function loadClasses(compilation: Compilation): Promise<void> {
  const { registry, code } = compilation;
  await identifyGivenClasses(compilation);
  await settleOwnIds(compilation);
  for (const spec of registry.services.values())
    if (spec.class?.kind === 'named') compilation.reflection.siteNamed(spec.class.reference, spec.class.location);
  // A plain function could be a class too, so whether it is its own service's factory has to be known first.
  const ownFactories = [...registry.services].flatMap(([id, { factory }]) =>
    typeof id === 'function' && !isClass(id) && factory?.kind === 'function' ? factory.code : [],
  );
  await code.load(ownFactories);
  const named = [];
  for (const [id, spec] of registry.services) {
    const isBare = !spec.factory && !spec.value && !spec.parent && !spec.synthetic && !spec.abstract;
    if (isBare && !spec.class && isFactoryId(registry, id))
      spec.factory = { kind: 'function', code: codeRef(id, spec.location), location: spec.location };
    const isMadeById = spec.factory?.kind === 'function' && code.peek(spec.factory.code)?.value === id;
    const idIsClass =
      (typeof id === 'function' && !isMadeById && isConstructor(id)) ||
      (isBare && namesCode(id) && !registry.typeIds.has(id));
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

/** A function that cannot be called with `new`, or that a scan took for a factory, makes the service that it names. */
function isFactoryId({ discarded }: Registry, id: ServiceId): boolean {
  if (typeof id !== 'function' || isClass(id)) return false;
  const isScanned = ({ origin, factory }: ServiceSpec): boolean =>
    origin === 'scan' && factory?.kind === 'function' && factory.code.kind === 'given' && factory.code.value === id;
  return !isConstructor(id) || discarded.some(isScanned);
}

/** When reading, a class that was given as a value and the same class that a file names are one service. */
async function identifyGivenClasses({ registry, code, input }: Compilation): Promise<void> {
  if (input.importServices) return;
  const given = [...registry.services, ...registry.aliases].map(([value, { location }]) => ({ value, location }));
  for (const spec of registry.services.values()) {
    const note = (value: Value): unknown =>
      value.kind === 'reference' && given.push({ value: value.id, location: value.location });
    visitSpec(spec, note);
    if (spec.class?.kind === 'given') given.push(spec.class as (typeof given)[number]);
  }
  for (const { target } of registry.aliases.values()) given.push({ value: target.id, location: target.location });
  const real = given.filter(({ value }) => typeof value === 'function' && !isStandIn(value));
  await code.trace(real);
  for (const { value } of real) input.reflection().identify(value, true);
  for (const id of [...registry.ids()]) if (registry.identify(id) !== id) rename(registry, id, registry.identify(id));
}

function rename(registry: Registry, id: ServiceId, to: ServiceId): void {
  const [spec, alias] = [registry.services.get(id), registry.aliases.get(id)];
  registry.services.delete(id);
  registry.aliases.delete(id);
  if (spec) registry.setService(to, spec);
  if (alias) registry.setAlias(to, alias);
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
    if (settled !== id) rename(registry, id, settled);
  }
}
