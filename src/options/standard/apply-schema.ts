import { Wire } from '../../model/wire.js';
import type { StandardSchema } from '../../runtime/standard-schema.js';
import { didYouMean } from '../../runtime/suggest.js';
import { holdsEnv } from '../option-placeholders.js';
import { atKey, type OptionScope } from '../option-scope.js';
import type { SpecOf } from '../option-spec.js';
import { isRefused, mapParts, partAt, partsOf, refused, someLeaf, type Setting } from '../setting.js';
import { conform } from './conform.js';
import { DeferredSchema } from './defer-schema.js';
import { keysAsked, runSchema, sureComplaints, type Complaint } from './run-schema.js';
import { resultSetting } from './schema-result.js';
import { PROJECT_DIR } from '../../model/parameter-resolver.js';
import { quietly } from '../../support/quietly.js';

/** Gives what the schema makes of the merged value, and reports each complaint at the line that it is about. */
export function applySchema(spec: SpecOf<'schema'>, merged: Setting, scope: OptionScope): Setting {
  const { schema } = spec;
  if (merged.kind === 'leaf' && merged.value === null && spec.nullable) return merged;
  if (someLeaf(refuseWires(merged, scope), isRefused)) return refused(merged);
  return scope.guard(merged, () => {
    const input = conform(schema, merged, scope);
    const { result, complaints } = holdsEnv(input)
      ? { complaints: sureComplaints(schema, input) }
      : runSchema(schema, input);
    for (const complaint of complaints) report(complaint, input, scope);
    if (complaints.length > 0) return refused(input);
    const output = result ? resultSetting(result.value, input) : new DeferredSchema(spec, input, scope).result();
    warnOfIgnored(input, output, keysAsked(schema, input), scope);
    if (result) warnOfRewrittenFolder(input, output, scope);
    return output;
  });
}

/** What the schema makes of nothing at all. */
export function schemaDefault(schema: StandardSchema): Setting | undefined {
  const value = quietly(() => runSchema(schema, undefined))?.result?.value;
  return value === undefined ? undefined : resultSetting(value, undefined);
}

function refuseWires(setting: Setting, scope: OptionScope): Setting {
  if (setting.kind === 'leaf' && setting.value instanceof Wire)
    return scope.mustBe('data that its schema can check', setting, 'Write the value itself.');
  return mapParts(setting, (part, key) => refuseWires(part, scope.child(key, {})));
}

function report({ keys, message, isOfKey }: Complaint, input: Setting, outer: OptionScope): void {
  let [nearest, scope, isSet] = [input, outer, true];
  for (const key of keys) {
    const part: Setting | undefined = isSet ? partAt(nearest, key) : undefined;
    [nearest, scope, isSet] = [part ?? nearest, scope.child(key, {}), part !== undefined];
  }
  const [code, problem] = isSet
    ? [isOfKey ? 'UNKNOWN_OPTION' : 'INVALID_OPTION', 'is not valid']
    : ['MISSING_OPTION', 'is not set'];
  const place = isSet && !isOfKey && nearest.kind === 'leaf' ? nearest : atKey(nearest);
  scope.refuse(code, `Option ${scope.name} ${problem}: ${message.replace(/\.$/, '')}.`, place);
}

/** The project's folder is known only at run time, so a schema sees its placeholder. */
function warnOfRewrittenFolder(input: Setting, output: Setting | undefined, scope: OptionScope): void {
  for (const [key, part] of partsOf(input))
    warnOfRewrittenFolder(part, output && partAt(output, key), scope.child(key, {}));
  const holdsFolder = ({ kind, ...rest }: Setting): boolean =>
    kind === 'leaf' && 'value' in rest && String(rest.value).includes(`%${PROJECT_DIR}%`);
  if (!output || !holdsFolder(input) || someLeaf(output, holdsFolder)) return;
  const message = `The schema of ${scope.name} has changed the text %${PROJECT_DIR}%, and not the folder that it stands for.`;
  scope.warn(
    'NORMALIZED_PLACEHOLDER',
    message,
    input,
    'Write the path without that parameter, or take it from a variable.',
  );
}

/** Most schemas drop a key that they do not know, which would hide a typo. */
function warnOfIgnored(
  input: Setting,
  output: Setting | undefined,
  asked: ReadonlyMap<Setting, ReadonlySet<string>>,
  scope: OptionScope,
): void {
  const known = asked.get(input);
  for (const [key, part] of partsOf(input)) {
    const kept = output && partAt(output, key);
    if (kept || !known?.size || known.has(key)) warnOfIgnored(part, kept, asked, scope.child(key, {}));
    else {
      const message = `Unknown option ${JSON.stringify(key)} under ${scope.name} is ignored by its schema.`;
      scope.warn('UNKNOWN_OPTION', message, atKey(part), didYouMean(key, known) ?? 'Take it out.');
    }
  }
}
