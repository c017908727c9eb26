import { loadType } from '../../execution/ids.js';
import type { Code, TypeKey } from '../../model/code.js';
import { quote, type Id } from '../../model/id.js';
import type { ServiceOption } from '../../model/option-uses.js';
import type { ServiceSpec } from '../../model/service-spec.js';
import { rewriteSpec } from '../../model/walk-values.js';
import { CONTAINER_ID } from '../../runtime/service-id.js';
import { BuildError, type Fault } from '../../support/fault.js';
import { ServiceTypes } from '../arguments/service-types.js';
import type { Compilation } from '../compilation.js';

/** Checks that each `option.service()` names a service, and one of its type, whether or not the extension used it. */
export async function checkServiceOptions(compilation: Compilation): Promise<void> {
  const { registry, ids, faults } = compilation;
  for (const option of registry.optionUses.services) {
    const { id, location } = option.reference;
    const target = faults.attempt(() => ids.follow(ids.resolve(id, location)));
    const spec = target === undefined ? undefined : registry.services.get(target);
    if (spec) await checkType(compilation, option, spec).catch((error) => faults.absorb(error));
    else if (target !== undefined && target !== CONTAINER_ID) reportMissing(compilation, option, target);
  }
}

function subjectOf({ path, reference, isDefault }: ServiceOption): string {
  return `Option "${path}" ${isDefault ? 'defaults to' : 'names'} the service ${quote(reference.id)}`;
}

function reportMissing(compilation: Compilation, option: ServiceOption, target: Id): void {
  const { registry, ids, faults } = compilation;
  const { id, location, onMissing } = option.reference;
  if (onMissing !== 'error') return;
  const hint = ids.suggest(target) ?? `Define it, or set "${option.path}" to another service.`;
  const fault: Fault = {
    code: 'SERVICE_NOT_FOUND',
    message: `${subjectOf(option)}, which is not defined.`,
    location,
    hint,
  };
  if (!option.isDefault) faults.add(fault);
  // This fault takes the place of the one that each user of the reference would have.
  for (const spec of registry.services.values()) {
    rewriteSpec(spec, (value) => {
      const isIt = value.kind === 'reference' && value.location === location && value.id === id;
      if (!isIt || value.onMissing !== 'error') return value;
      if (option.isDefault) compilation.deferredFaults(spec).add(fault);
      return { ...value, onMissing: 'null' };
    });
  }
}

async function checkType(compilation: Compilation, option: ServiceOption, spec: ServiceSpec): Promise<void> {
  const { reflection, code, broken, sharedIds, faults } = compilation;
  const { type, reference } = option;
  if (!type || broken.has(spec)) return;
  const found = type.kind === 'given' ? code.of(type)! : await loadType(type, reflection);
  const wanted = 'key' in found ? found.key : found;
  // A decorating service is taken for what it decorates.
  const layers = sharedIds.has(spec)
    ? [...sharedIds.keys()].filter((each) => sharedIds.get(each) === sharedIds.get(spec))
    : [spec];
  await reflection.tracer.trace([code.peek(type), ...layers.map((layer) => code.peek(layer.class))]);
  const answers = await reflection.facts.learn(layers, (layer) => mayBeOfType(compilation, layer, wanted));
  for (const answer of answers) if (answer instanceof BuildError) throw answer;
  if (answers.includes(true)) return;
  const message = `${subjectOf(option)}, which is not of the type ${found.name}.`;
  const hint = `Name a service whose class ${'key' in found ? 'implements' : 'extends or implements'} ${found.name}.`;
  faults.add({ code: 'INVALID_OPTION', message, location: reference.location, hint });
}

/** True where the source cannot tell, as for a factory in plain JavaScript, or such a class and an interface. */
function mayBeOfType(compilation: Compilation, spec: ServiceSpec, wanted: Code | TypeKey): boolean {
  const { facts } = compilation.reflection;
  const own = compilation.code.of(spec.class);
  if (spec.class) return !own || facts.isA(own, wanted) || (typeof wanted === 'string' && !facts.statesTypes(own));
  const type = compilation.reflection.analysis.typeMeantBy(wanted);
  const offer = new ServiceTypes(compilation).offerOf(spec);
  return !type || !offer || offer.type.match(type.present()) !== undefined;
}
