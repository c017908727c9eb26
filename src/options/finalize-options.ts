import { splitPlaceholders } from '../model/placeholder-text.js';
import { NOWHERE } from '../support/source-location.js';
import { Placeholder } from '../model/wire.js';
import { unmetBound, type MemberRule, type OptionRule } from '../runtime/option-rule.js';
import { didYouMean } from '../runtime/suggest.js';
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

const BY_DEFAULT: Place = { source: 'default' };
const ANYTHING = option.variable().spec;

/** Fills in the defaults of the merged value and checks its rules. A placeholder takes its rules along to run time. */
export function finalize(spec: OptionSpec, merged: Setting, scope: OptionScope): Setting {
  if (isRefused(merged)) return merged;
  const deferred = deferredIn(merged);
  if (deferred) return defer(spec, merged, deferred, scope);
  const faultsBefore = scope.faults.length;
  const setting =
    spec.type === 'object' && merged.kind === 'map'
      ? finalizeMembers(spec, merged, scope)
      : mapParts(merged, (part, key) =>
          finalize(isCollection(spec) ? spec.item : ANYTHING, part, scope.child(key, spec)),
        );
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

/** The value of an option that no file sets, if it has one. */
export function defaultOf(spec: OptionSpec, scope: OptionScope, inSectionThatIsOff = false): Setting | undefined {
  if (spec.default === null) return leaf(null, BY_DEFAULT);
  if (spec.default !== undefined)
    return finalize(spec, normalize(spec, toSetting(spec.default, BY_DEFAULT), scope), scope);
  if (spec.type === 'list') return listSetting([], BY_DEFAULT);
  if (spec.type === 'map') return mapSetting([], BY_DEFAULT);
  if (spec.type !== 'object' || !spec.addDefaults) return undefined;
  return finalizeMembers(spec, mapSetting([], BY_DEFAULT), scope, inSectionThatIsOff);
}

function finalizeMembers(spec: SpecOf<'object'>, merged: MapSetting, scope: OptionScope, outerIsOff = false): Setting {
  const enabled = merged.entries.get('enabled');
  const isOn = enabled?.kind === 'leaf' ? enabled.value === true : spec.toggle === 'on';
  const isOff = outerIsOff || (spec.toggle !== undefined && !isOn);
  const entries = new Map<string, Setting>();
  for (const [name, member] of spec.members) {
    const inner = scope.child(name, spec);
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
        if (fallback && someLeaf(fallback, (part) => !isSettled(part.value)))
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
