import { deprecationText } from '../../model/service-spec.js';
import { PROJECT_DIR } from '../../model/parameter-resolver.js';
import { NOWHERE } from '../../support/source-location.js';
import type { Value } from '../../model/value.js';
import { quote } from '../../model/id.js';
import type { EnvUser, PlannedParameter } from '../plan.js';
import { DataLinker } from './data-linker.js';
import type { LinkContext } from './link-context.js';

/** Up to this many items, a parameter is written out where it is used, where `tsc` can check it. */
const LARGEST_REPEATED = 50;

/** Resolves every parameter, used or not. Those named like `.hidden` exist only while building. */
export function linkParameters(context: LinkContext): PlannedParameter[] {
  const { registry, parameters, faults, input } = context.compilation;
  const expanded = new Map<string, Value>();
  for (const [name, { location }] of registry.parameters) {
    const variable = /^env\(.*:(.*)\)$/.exec(name)?.[1];
    if (variable !== undefined) {
      const message = `Parameter ${quote(name)} is no default, since it names a processor.`;
      input.warn({ code: 'INVALID_ENV', message, location, hint: `Name it "env(${variable})".` });
    }
    const value = faults.attempt(() => parameters.get(name, location, `Parameter ${quote(name)}`));
    if (!value || /^\.\w/.test(name)) continue;
    expanded.set(name, value);
    if (parameters.measure(value).size > LARGEST_REPEATED && !context.largeParameters.has(value))
      context.largeParameters.set(value, name);
  }

  const planned: PlannedParameter[] = [];
  if (!expanded.has(PROJECT_DIR))
    planned.push({ name: PROJECT_DIR, value: { kind: 'projectDir' }, env: [], options: [], location: NOWHERE });
  for (const [name, source] of expanded) {
    const { location, deprecated } = registry.parameters.get(name)!;
    const user = `Parameter ${quote(name)}`;
    const uses: EnvUser = { env: [], options: [] };
    const value = faults.attempt(() =>
      new DataLinker(context, user, uses).linkExpanded(source, context.largeParameters.get(source) === name),
    );
    if (value)
      planned.push({
        name,
        value,
        ...uses,
        location,
        deprecated: deprecated && deprecationText(user, name, deprecated),
      });
  }
  return planned;
}
