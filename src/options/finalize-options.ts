import { splitPlaceholders } from '../model/placeholder-text.js';
import { formatLocation } from '../support/fault-report.js';
import { NOWHERE } from '../support/source-location.js';
import { Placeholder } from '../model/wire.js';
import { unmetBound, type MemberRule, type OptionRule } from '../runtime/option-rule.js';
import { didYouMean } from '../runtime/suggest.js';
import { noteService } from './naming-options.js';
import { normalize } from './normalize-options.js';
import { deferredIn, unescaped, type Deferred } from './option-placeholders.js';
import { atKey, type OptionScope } from './option-scope.js';
import { describeType, isCollection, isJsonScalar, type OptionSpec, type SpecOf } from './option-spec.js';
import { option } from './option.js';
import { runValidators } from './run-validators.js';
import {
  dataOf,
  isRefused,
  leaf,
  listSetting,
  mapLeaves,
  mapParts,
  mapSetting,
  someLeaf,
  toSetting,
  type MapSetting,
  type Place,
  type Setting,
} from './setting.js';
import { applySchema, schemaDefault } from './standard/apply-schema.js';

const BY_DEFAULT: Place = { source: 'default' };
const ANYTHING = option.variable().spec;

/** Fills in the defaults of the merged value and checks its rules. A placeholder takes its rules along to run time. */
export function finalize(spec: OptionSpec, merged: Setting, scope: OptionScope): Setting {
  if (isRefused(merged)) return merged;
  const deferred = deferredIn(merged);
  if (deferred && spec.type !== 'schema') return defer(spec, merged, deferred, scope);
  if (spec.type === 'service') noteService(spec, merged, scope);
  const faultsBefore = scope.faults.length;
  const setting = finalizeParts(spec, merged, scope);
  if (setting.kind === 'leaf' && setting.value instanceof Placeholder) return setting;
  // The author's defaults are trusted, and tests are spared values that are known to be wrong.
  if (setting.source === 'default' || scope.faults.length > faultsBefore || someLeaf(setting, isRefused))
    return setting;
  const value = unescaped(dataOf(setting));
  if (spec.type === 'enum' && !spec.values.includes(value as string) && !(value === null && spec.nullable)) {
    const words = spec.values.filter((allowed) => typeof allowed === 'string');
    return scope.mustBe(describeType(spec), setting, typeof value === 'string' ? didYouMean(value, words) : undefined);
  }
  const unmet = unmetBound(spec, value);
  return unmet === undefined ? runValidators(spec, setting, scope) : scope.mustBe(unmet, setting);
}

function finalizeParts(spec: OptionSpec, merged: Setting, scope: OptionScope): Setting {
  if (spec.type === 'schema') return applySchema(spec, merged, scope);
  if (spec.type === 'object' && merged.kind === 'map') return finalizeMembers(spec, merged, scope);
  const item = isCollection(spec) ? spec.item : ANYTHING;
  return mapParts(merged, (part, key) => finalize(item, part, scope.child(key, spec)));
}

/** The value of an option that no file sets, if it has one. */
export function defaultOf(spec: OptionSpec, scope: OptionScope, inSectionThatIsOff = false): Setting | undefined {
  if (spec.default === null) return leaf(null, BY_DEFAULT);
  if (spec.default !== undefined) {
    const declared = scope.within({ defaultAt: spec.defaultAt });
    return finalize(spec, normalize(spec, toSetting(spec.default, BY_DEFAULT), declared), declared);
  }
  if (spec.type === 'schema') return schemaDefault(spec.schema);
  if (spec.type === 'list') return listSetting([], BY_DEFAULT);
  if (spec.type === 'map') return mapSetting([], BY_DEFAULT);
  if (spec.type !== 'object' || !spec.addDefaults) return undefined;
  return finalizeMembers(spec, mapSetting([], BY_DEFAULT), scope, inSectionThatIsOff);
}

function finalizeMembers(spec: SpecOf<'object'>, merged: MapSetting, scope: OptionScope, outerIsOff = false): Setting {
  const enabled = merged.entries.get('enabled');
  const isOn = enabled?.kind === 'leaf' ? enabled.value === true : spec.toggle === 'on';
  const isOff = outerIsOff || (spec.toggle !== undefined && !isOn);
  if (enabled?.kind === 'leaf' && enabled.implied?.over) warnOfSwitch(enabled, enabled.implied.over, scope);
  const entries = new Map<string, Setting>();
  for (const [name, member] of spec.members) {
    const inner = (isOff ? scope.within({ isOff }) : scope).child(name, spec);
    const part = merged.entries.get(name);
    if (!part && member.required && !isOff) {
      const hint = `Set ${inner.name} to ${describeType(member)}.${member.info ? `\n${member.info}` : ''}`;
      scope.refuse(
        'MISSING_OPTION',
        `Option ${JSON.stringify(name)} is required under ${scope.name}.`,
        atKey(merged),
        hint,
      );
      continue;
    }
    const value = part ? finalize(member, part, inner) : defaultOf(member, inner, isOff);
    if (value) entries.set(name, value);
  }
  for (const [key, extra] of merged.entries) {
    if (spec.members.has(key)) continue;
    const inner = scope.child(key, spec);
    entries.set(key, finalize(ANYTHING, normalize(ANYTHING, extra, inner), inner));
  }
  return mapSetting(entries, merged);
}

function warnOfSwitch(on: Place, off: Place, scope: OptionScope): void {
  const first = scope.locate(off);
  const where = first ? `at ${formatLocation(first, scope.context.projectDir ?? process.cwd())}` : 'earlier';
  const message = `Setting a key of option ${scope.name} switches it on again, though it was switched off ${where}.`;
  scope.warn('SECTION_SWITCHED_ON', message, on, 'Say here whether it is "enabled".');
}

function defer(spec: OptionSpec, setting: Setting, { text }: Deferred, scope: OptionScope): Setting {
  const obstacles: string[] = [];
  const rule = ruleOf(spec, scope, obstacles);
  if (obstacles[0]) {
    const message = `Option ${scope.name} cannot be ${JSON.stringify(text)} as a whole, because ${obstacles[0]}.`;
    return scope.refuse('STATIC_OPTION', message, setting, 'Write it out; each value in it may be an %env()%.');
  }
  const location = scope.locate(setting) ?? NOWHERE;
  const { validators } = spec;
  return leaf(new Placeholder({ kind: 'checked', text, path: scope.path, rule, validators, location }), setting);
}

/** What can be asked of the value at run time. `obstacles` gets whatever cannot. */
function ruleOf(spec: OptionSpec, scope: OptionScope, obstacles: string[]): OptionRule {
  const { nullable, notEmpty, min, max } = spec;
  const limits = withoutUndefined({ nullable, notEmpty, min, max });
  const partRule = (part: OptionSpec, inner: OptionScope): OptionRule => {
    if (part.validators.length > 0) obstacles.push(`the validator of ${inner.name} would not run`);
    return ruleOf(part, inner, obstacles);
  };
  switch (spec.type) {
    case 'path':
      return { type: 'string', ...limits };
    case 'service':
    case 'code':
    case 'schema':
      obstacles.push(`the ${spec.type} of ${scope.name} would not be checked`);
      return { type: 'variable' };
    case 'enum':
      return { type: 'enum', values: spec.values, ...limits };
    case 'list':
    case 'map':
      return { type: spec.type, item: partRule(spec.item, scope.child('*', spec)), ...limits };
    case 'object': {
      const members = [...spec.members].map(([name, member]): MemberRule => {
        const inner = scope.child(name, spec);
        const fallback = member.required ? undefined : defaultOf(member, inner);
        const value = fallback && dataOf(mapLeaves(fallback, unescaped));
        if (
          fallback &&
          someLeaf(
            fallback,
            (part) => !isSettled(part.value) || scope.context.uses?.paths.has(part.value as string) === true,
          )
        )
          obstacles.push(`the default of ${inner.name} is not plain data`);
        return withoutUndefined({ name, rule: partRule(member, inner), required: member.required, default: value });
      });
      return withoutUndefined({ type: 'object', members, extraKeys: spec.extraKeys, ...limits } as const);
    }
    default:
      return { type: spec.type, ...limits };
  }
}

function withoutUndefined<T extends object>(record: T): T {
  return Object.fromEntries(Object.entries(record).filter(([, value]) => value !== undefined)) as T;
}

/** Whether JSON can hold the value, with nothing left to resolve. */
function isSettled(value: unknown): boolean {
  if (typeof value === 'string') return splitPlaceholders(value).every((part) => part.kind === 'text');
  return isJsonScalar(value);
}
