import { typeNamed } from '../../execution/ids.js';
import type { ExportSite } from '../../model/code.js';
import type { TypeArgument } from '../../model/service-spec.js';
import { isTypeKeyword } from '../../model/type-argument.js';
import { codeRef } from '../../model/value.js';
import { fail } from '../../support/fault.js';
import type { Compilation } from '../compilation.js';

/** Finds where each type argument is exported, since both the checker and a dump have to name it. */
export async function loadTypeArguments(compilation: Compilation): Promise<void> {
  const { registry, typeArguments, broken, faults } = compilation;
  for (const spec of registry.services.values()) {
    if (!spec.typeArguments || spec.abstract || typeArguments.has(spec)) continue;
    try {
      const types = [];
      for (const argument of spec.typeArguments) types.push(await load(compilation, argument));
      typeArguments.set(spec, types);
    } catch (error) {
      faults.absorb(error);
      broken.add(spec);
    }
  }
}

async function load({ code, reflection }: Compilation, { type, location }: TypeArgument): Promise<string | ExportSite> {
  if (typeof type === 'string' && isTypeKeyword(type)) return type;
  const ref = code.withoutParameters(codeRef(type, location));
  if (ref.kind === 'given') await reflection.tracer.trace([code.get(ref)]);
  const site = ref.kind === 'given' ? code.of(ref)!.site : (await typeNamed(ref, reflection))?.site;
  const hint = 'Name a class, an interface or a type alias that a module exports.';
  return site ?? fail('INVALID_DEFINITION', 'This type argument is not an exported type.', location, hint);
}
