import { inBatches } from '../../analysis/batches.js';
import { guarded } from '../../analysis/doubt.js';
import type { CodeUse } from '../../model/code.js';
import type { ServiceSpec } from '../../model/service-spec.js';
import { visitSpec } from '../../model/walk-values.js';
import type { Fault } from '../../support/fault.js';
import { calleeOf, typeSourcesOf } from '../arguments/creators.js';
import { choosesByType } from '../arguments/open-arguments.js';
import { probeResults } from '../arguments/probe-results.js';
import type { Compilation } from '../compilation.js';
import type { Compiled } from '../pipeline.js';
import type { PlannedService } from '../plan.js';
import { ValueDescriber } from './describe-value.js';
import { ServiceTypeCheck } from './service-type-check.js';

/** Warns of each value in a sound plan that is not of the type which its code declares. */
export async function checkTypes({ compilation, plan }: Compiled): Promise<Fault[]> {
  const specs = plan.services.map(({ spec }) => spec);
  const codes = specs.flatMap((spec) => codeIn(compilation, spec));
  const { facts, tracer } = compilation.reflection;
  await tracer.trace(codes);
  if (!codes.some(({ code }) => facts.statesTypes(code))) return [];
  compilation.forgetTypes();
  // A build that chose by type has probed all there is.
  if (!choosesByType(compilation)) probeResults(compilation, true);

  const values = new ValueDescriber(compilation, compilation.types);
  const check = (service: PlannedService): Fault[] =>
    new ServiceTypeCheck(compilation, compilation.types, values, service).run();
  const warnings = inBatches(plan.services, (service) => guarded(service.spec.location, () => check(service))).flat();
  // A parent's argument, or a binding, is one mistake however many services it reaches.
  const causeOf = ({ location, message }: Fault): string =>
    [location?.file, location?.line, location?.column, message.replace(/^Service ".*?" /, '')].join('\0');
  return [...new Map(warnings.toReversed().map((warning) => [causeOf(warning), warning])).values()].sort(byPlace);
}

function byPlace({ location: a }: Fault, { location: b }: Fault): number {
  return a!.file.localeCompare(b!.file) || (a!.line ?? 0) - (b!.line ?? 0) || (a!.column ?? 0) - (b!.column ?? 0);
}

function codeIn(compilation: Compilation, spec: ServiceSpec): CodeUse[] {
  const { code } = compilation;
  const configurator = spec.configurator && calleeOf(compilation, spec.configurator, spec).code;
  const found = [
    ...typeSourcesOf(compilation, spec),
    configurator && { code: configurator, location: spec.configurator!.location },
    typeof spec.dispose === 'object' ? code.peek(spec.dispose) : undefined,
  ];
  visitSpec(spec, (value) => value.kind === 'constant' && found.push(code.peek(value.code)));
  return found.filter((each) => each !== undefined);
}
