import type { ServiceSpec } from '../../model/service-spec.js';
import { visitSpec } from '../../model/walk-values.js';
import type { Fault } from '../../support/fault.js';
import { calleeOf, typeSourcesOf } from '../arguments/creators.js';
import { probeResults } from '../arguments/probe-results.js';
import { ServiceTypes } from '../arguments/service-types.js';
import type { Compilation } from '../compilation.js';
import type { Compiled } from '../pipeline.js';
import type { Code } from '../plan.js';
import { ValueDescriber } from './describe-value.js';
import { ServiceTypeCheck } from './service-type-check.js';

/** Warns of each value in a sound plan that is not of the type which its code declares. */
export async function checkTypes({ compilation, plan }: Compiled): Promise<Fault[]> {
  const specs = plan.services.map(({ spec }) => spec);
  const codes = specs.flatMap((spec) => codeIn(compilation, spec));
  await compilation.code.trace(codes);
  const { reflection } = compilation;
  const readable = codes.filter(({ site, value }) => site !== undefined || typeof value === 'function');
  if (!readable.some((code) => reflection.mayDeclareTypes(code))) return [];
  reflection.preload(readable);
  probeResults(compilation, specs);

  const types = new ServiceTypes(compilation);
  const values = new ValueDescriber(compilation, types);
  const warnings = plan.services.flatMap((service) => new ServiceTypeCheck(compilation, types, values, service).run());
  // A parent's argument, or a binding, is one mistake however many services it reaches.
  const causeOf = ({ location, message }: Fault): string =>
    [location?.file, location?.line, location?.column, message.replace(/^Service ".*?" /, '')].join('\0');
  return [...new Map(warnings.toReversed().map((warning) => [causeOf(warning), warning])).values()].sort(byPlace);
}

function byPlace({ location: a }: Fault, { location: b }: Fault): number {
  return a!.file.localeCompare(b!.file) || (a!.line ?? 0) - (b!.line ?? 0) || (a!.column ?? 0) - (b!.column ?? 0);
}

function codeIn(compilation: Compilation, spec: ServiceSpec): Code[] {
  const { code } = compilation;
  const found = [
    ...typeSourcesOf(compilation, spec),
    spec.configurator && calleeOf(compilation, spec.configurator, spec).code,
    typeof spec.dispose === 'object' ? code.peek(spec.dispose) : undefined,
  ];
  visitSpec(spec, (value) => value.kind === 'constant' && found.push(code.peek(value.code)));
  return found.filter((each) => each !== undefined);
}
