import { inBatches } from '../../analysis/batches.js';
import { isOffered } from '../arguments/ownership.js';
import type { Compilation } from '../compilation.js';
import type { PlannedService } from '../plan.js';
import { disputesAmong } from './disputes.js';
import { checkFields } from './fields.js';
import { quietly, type ForeignService } from './foreign-service.js';
import { checkHooks } from './hooks.js';
import { checkLifetimes } from './lifetimes.js';
import { checkParameters } from './parameters.js';
import { tokenUsesOf } from './token-uses.js';

/** Warns where the decorators of another container say what the config does not. `used` is closed under its edges. */
export async function checkForeign(compilation: Compilation, used: readonly PlannedService[]): Promise<void> {
  const { reflection } = compilation;
  // What a factory makes, and what a bundle defines, is not the config's to complete.
  const built = used.filter(({ making, spec }) => making.kind === 'new' && !isOffered(spec));
  await reflection.tracer.trace(built.map((service) => service.class));
  compilation.forgetTypes();
  const typed = built.filter((service) => reflection.facts.statesTypes(service.class!.code));
  const services = inBatches(typed, (service): ForeignService | [] => {
    const said = quietly(service, () => reflection.analysis.foreignClassOf(service.class!.code));
    return said ? { service, said } : [];
  }).flat();
  for (const { service, said } of services) service.inaccessible = said.inaccessible;

  const uses = tokenUsesOf(compilation, services);
  const disputes = disputesAmong(uses);
  checkParameters(compilation, disputes);
  checkFields(compilation, uses, disputes);
  checkHooks(compilation, services);
  checkLifetimes(compilation, services, used);
}
