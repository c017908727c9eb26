import { inBatches } from '../../analysis/batches.js';
import { guarded } from '../../analysis/doubt.js';
import { quote, type Id } from '../../model/id.js';
import { casesOf, type ServiceSpec } from '../../model/service-spec.js';
import type { Fault } from '../../support/fault.js';
import type { Compilation } from '../compilation.js';

/** A switch that says its type is given for that type, so each of its cases has to be of it. */
export function checkCases(compilation: Compilation): void {
  const { registry, broken, faults } = compilation;
  const switches = [...registry.services].filter(
    ([, spec]) => spec.switch && !spec.isBypass && (spec.class ?? spec.declaredType) && !broken.has(spec),
  );
  const found = inBatches(switches, ([id, spec]) =>
    faults.attempt(() => guarded(spec.location, () => misfitsOf(compilation, id, spec))),
  );
  for (const [at, [, spec]] of switches.entries())
    for (const fault of found[at] ?? []) compilation.deferredFaults(spec).add(fault);
}

function misfitsOf({ registry, types, ids, code, reflection }: Compilation, id: Id, spec: ServiceSpec): Fault[] {
  const own = code.of(spec.class);
  const wanted = !own || reflection.facts.statesTypes(own) ? types.offerOf(spec)?.type : undefined;
  if (!wanted) return [];
  // Loaded on first use, since it needs the compiler.
  const { findMismatches } =
    require('../../analysis/find-mismatches.js') as typeof import('../../analysis/find-mismatches.js');
  return casesOf(spec).flatMap((each) => {
    const target = each.kind === 'reference' ? ids.targetOf(each) : undefined;
    const chosen = target === undefined ? undefined : registry.services.get(target);
    const type = chosen && types.mayHaveTypes(chosen) ? types.offerOf(chosen)?.type : undefined;
    const { location } = each;
    if (!type || findMismatches({ kind: 'typed', type, shown: '', location }, wanted).length === 0) return [];
    const message = `Service ${quote(id)} has the case ${quote(target!)}, which is of the type ${type.label}, not ${wanted.label}.`;
    return { code: 'TYPE_MISMATCH', message, location, hint: `Make it a ${wanted.label}, or name another service.` };
  });
}
