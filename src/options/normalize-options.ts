import { hasLeadingZero } from '../model/value.js';
import { didYouMean } from '../runtime/suggest.js';
import { warnIfEaten } from './eaten-placeholders.js';
import { mergeSettings } from './merge-options.js';
import { normalizeCode, normalizePath, normalizeService, resolvePath } from './naming-options.js';
import { keysOf, withDashes, withUnderscores } from './option-keys.js';
import {
  admit,
  deferredIn,
  fits,
  mentionsEnv,
  takesUnsetParameter,
  unescaped,
  spelledOut,
} from './option-placeholders.js';
import { atKey, type OptionScope } from './option-scope.js';
import {
  describeType,
  isContainer,
  keyAttributeOf,
  takesAsTyped,
  takesNull,
  type OptionSpec,
  type SpecOf,
} from './option-spec.js';
import {
  isRefused,
  isXml,
  leaf,
  listSetting,
  mapParts,
  mapSetting,
  partsOf,
  placeOf,
  refused,
  rewrite,
  toSetting,
  type LeafSetting,
  type MapSetting,
  type Setting,
} from './setting.js';
import { conform } from './standard/conform.js';

/** Brings what one file says of an option to its one canonical form, and checks the types in it. */
export function normalize(spec: OptionSpec, written: Setting, scope: OptionScope): Setting {
  if (spec.deprecated !== undefined && written.source !== 'default') {
    scope.warn('DEPRECATED', `Option ${scope.name} is deprecated. ${spec.deprecated}`.trim(), atKey(written));
  }
  const setting = scope.guard(written, () => expand(spec, respell(spec, spelledOut(spec, written, scope)), scope));
  if (isRefused(setting)) return setting;
  if (scope.context.substitute && !takesUnsetParameter(spec, setting, scope)) return refused(setting);
  const deferred = deferredIn(setting);
  if (deferred)
    return admit(spec, spec.type === 'path' ? resolvePath(deferred.text, setting, scope) : setting, deferred, scope);
  if (spec.type === 'variable') return normalizeAnything(spec, setting, scope);
  if (setting.kind === 'leaf' && setting.value === null && takesNull(spec)) return setting;
  if (spec.type === 'schema') return conform(spec.schema, normalizeAnything(spec, setting, scope), scope);
  if (spec.type === 'service') return normalizeService(spec, setting, scope);
  if (spec.type === 'code') return normalizeCode(spec, setting, scope);
  if (spec.type === 'path') return normalizePath(spec, setting, scope);
  if (!isContainer(spec)) {
    return setting.kind === 'leaf' ? normalizeScalar(spec, setting, scope) : scope.mustBe(describeType(spec), setting);
  }
  const isBlank = setting.kind === 'leaf' ? setting.value === null || setting.value === true : !partsOf(setting).length;
  switch (spec.type) {
    case 'list': {
      if (isBlank) return listSetting([], setting);
      if (setting.kind !== 'list') return scope.mustBe('a list', setting, listHint(setting));
      return mapParts(setting, (item, index) => normalize(spec.item, item, scope.child(index, spec)));
    }
    case 'map':
      return isBlank ? mapSetting([], setting) : normalizeMap(spec, setting, scope);
    case 'object':
      if (!isBlank && setting.kind !== 'map') return scope.mustBe('a map', setting);
      return normalizeObject(spec, setting.kind === 'map' ? setting : mapSetting([], setting), scope);
  }
}

function listHint(setting: Setting): string {
  return isXml(setting)
    ? 'An element that is written once is not a list. Put its items in a <list> of the namespace urn:kiln:services.'
    : 'Put it in brackets for a list of one.';
}

/** Undoes dashes first, so that a custom normaliser meets one spelling. */
function respell(spec: OptionSpec, setting: Setting): Setting {
  if (setting.kind !== 'map' || spec.keepDashes || setting.source === 'default') return setting;
  if (spec.type !== 'object' && spec.type !== 'map') return setting;
  const respelled = [...setting.entries].map(([key, part]) => {
    const target = spec.type === 'object' ? keysOf(spec).get(key) : undefined;
    const name = target ? (target.singular ? target.member.singular! : target.name) : withUnderscores(key);
    return [setting.entries.has(name) || key.includes('%') ? key : name, part] as const;
  });
  return mapSetting(respelled, setting);
}

/** Applies the shorthands. A placeholder for the whole value is not text that they could work on. */
function expand(spec: OptionSpec, written: Setting, scope: OptionScope): Setting {
  const deferred = deferredIn(written);
  if (deferred && fits(spec, deferred, scope)) return written;
  let setting = written;
  for (const { when, convert } of spec.normalizers) {
    const kind = setting.kind === 'leaf' ? typeof setting.value : setting.kind;
    if (when !== undefined && when !== kind) continue;
    const converted = rewrite(setting, convert as (data: unknown) => unknown);
    warnIfEaten(setting, converted, convert as (data: unknown) => unknown, scope);
    setting = spelledOut(spec, converted, scope);
  }
  if (setting.kind === 'leaf' && spec.equivalents.has(setting.value)) {
    return spelledOut(spec, toSetting(spec.equivalents.get(setting.value), placeOf(setting)), scope);
  }
  const isLoneItem =
    setting.kind === 'leaf' ? setting.value !== null : setting.kind === 'map' && setting.entries.size > 0;
  return spec.castToList && isLoneItem ? listSetting([setting], setting) : setting;
}

function normalizeAnything(spec: OptionSpec, written: Setting, scope: OptionScope): Setting {
  const setting = spelledOut(spec, written, scope);
  const deferred = deferredIn(setting);
  if (deferred) return admit(spec, setting, deferred, scope);
  const inner: OptionSpec = spec.static === 'keys' ? { ...spec, static: undefined } : spec;
  return mapParts(setting, (part, key) =>
    spec.type === 'schema' && mentionsEnv(key)
      ? refuseEnvKey(key, part, scope)
      : normalizeAnything(inner, part, scope.child(key, spec)),
  );
}

function refuseEnvKey(key: string, part: Setting, scope: OptionScope): Setting {
  const message = `The keys of option ${scope.name} are needed while the container is built, so none can be ${JSON.stringify(key)}.`;
  return scope.refuse('STATIC_OPTION', message, atKey(part));
}

function normalizeScalar(spec: OptionSpec, setting: LeafSetting, scope: OptionScope): Setting {
  const { value, text } = setting;
  const type = typeof value;
  switch (spec.type) {
    case 'string':
      if (type === 'string') return setting;
      // YAML can quote the word null; an XML attribute cannot.
      if (text !== undefined && (value !== null || isXml(setting))) return leaf(text, setting);
      break;
    case 'boolean':
      if (type === 'boolean') return setting;
      if (value === null) return leaf(true, setting);
      break;
    case 'integer':
      if (Number.isSafeInteger(value)) return setting;
      break;
    case 'float':
      if (type === 'number' && !Number.isNaN(value)) return setting;
      break;
    default:
      if (text !== undefined && takesAsTyped(spec, value, text)) return leaf(text, setting);
      // Whether an enum lists the value is asked of the merged result.
      if (value === null || type === 'string' || type === 'number' || type === 'boolean') return setting;
  }
  return scope.mustBe(describeType(spec), setting, scalarHint(spec, setting));
}

function scalarHint(spec: OptionSpec, setting: LeafSetting): string | undefined {
  const { value } = setting;
  if (spec.type === 'string' && value === null) {
    const empty = isXml(setting) ? 'an empty attribute, or a <string/> of the namespace urn:kiln:services' : "''";
    return `Give it a value, or leave it out. The empty string is ${empty}.`;
  }
  if (spec.type === 'boolean') return `Write true or false${typeof value === 'string' ? ', without quotes' : ''}.`;
  if (typeof value !== 'string') return undefined;
  if (hasLeadingZero(value)) return 'Write it without the leading zero. In YAML, an octal number starts with 0o.';
  const isNumber = spec.type === 'integer' ? /^-?[1-9]\d{0,14}$|^0$/ : /^-?(?:[1-9]\d{0,14}|0)(?:\.\d+)?$/;
  return isNumber.test(value) ? 'Write it without quotes.' : undefined;
}

function normalizeMap(spec: SpecOf<'map'>, setting: Setting, scope: OptionScope): Setting {
  const attribute = setting.kind === 'list' ? keyAttributeOf(spec) : spec.keyAttribute;
  if (setting.kind === 'leaf' || (setting.kind === 'list' && attribute === undefined)) {
    return scope.mustBe('a map', setting);
  }
  const entries = new Map<string, Setting>();
  for (const [writtenKey, part] of partsOf(setting)) {
    const named = attribute === undefined ? undefined : takeKey(spec, attribute, part, setting.kind === 'list');
    if (!named && setting.kind === 'list') {
      scope.refuse('MISSING_OPTION', `Each item of option ${scope.name} needs a "${attribute}" to name it.`, part);
      continue;
    }
    const [key, item] = named ?? [writtenKey, part];
    const shown = JSON.stringify(key);
    if (entries.has(key)) {
      scope.refuse('DUPLICATE_KEY', `Option ${scope.name} has the key ${shown} twice.`, atKey(item));
    } else if (mentionsEnv(key)) refuseEnvKey(key, item, scope);
    else entries.set(key, normalize(spec.item, item, scope.child(key, spec)));
  }
  return mapSetting(entries, setting);
}

/** Splits `{ name: main, size: 2 }` into its key and its item, which is the bare `value` if nothing else is left. */
function takeKey(
  { item }: SpecOf<'map'>,
  attribute: string,
  part: Setting,
  inList: boolean,
): [string, Setting] | undefined {
  const declares = (name: string): boolean => item.type === 'object' && item.members.has(name);
  if (part.kind !== 'map' || (declares(attribute) && !inList)) return undefined;
  const written = [...part.entries.keys()].find((key) => key === attribute || key === withDashes(attribute));
  const key = written === undefined ? undefined : part.entries.get(written);
  if (key?.kind !== 'leaf' || !['string', 'number', 'boolean'].includes(typeof key.value)) return undefined;
  const rest = [...part.entries].filter(([name]) => name !== written || declares(attribute));
  const bare = rest.length === 1 && rest[0]![0] === 'value' && !declares('value') ? rest[0]![1] : undefined;
  return [key.text ?? String(key.value), bare ?? mapSetting(rest, part)];
}

function normalizeObject(spec: SpecOf<'object'>, setting: MapSetting, scope: OptionScope): Setting {
  const entries = new Map<string, Setting>();
  const spellings = new Set<string>();
  const misspelled = new Set<string>();
  for (const [key, part] of setting.entries) {
    const target = keysOf(spec).get(key);
    if (!target) {
      if (spec.extraKeys === 'keep') entries.set(key, part);
      else if (!spec.extraKeys) misspelled.add(refuseKey(spec, key, part, scope));
      continue;
    }
    const { name, member, singular } = target;
    const spelling = `${singular}:${name}`;
    if (spellings.has(spelling)) {
      scope.refuse('DUPLICATE_KEY', `Option ${scope.name} has the key "${name}" twice, spelled two ways.`, atKey(part));
      continue;
    }
    spellings.add(spelling);
    const inner = scope.child(name, spec);
    const value = normalize(member, singular && part.kind !== 'list' ? listSetting([part], part) : part, inner);
    const earlier = entries.get(name);
    entries.set(name, earlier ? mergeSettings({ ...member, noDeepMerge: false }, earlier, value, inner) : value);
  }
  for (const [name, { required }] of spec.members) {
    if (required && !entries.has(name) && misspelled.has(suggestion(name))) entries.set(name, refused(setting));
  }
  if (spec.toggle === 'off' && !entries.has('enabled'))
    entries.set('enabled', { ...leaf(true, atKey(setting)), implied: {} });
  return mapSetting(entries, setting);
}

function suggestion(name: string): string {
  return `Did you mean ${JSON.stringify(name)}?`;
}

/** Returns the hint that it gave. */
function refuseKey(spec: SpecOf<'object'>, key: string, part: Setting, scope: OptionScope): string {
  const names = [...spec.members.keys()];
  const singulars = [...spec.members.values()].flatMap((member) => member.singular ?? []);
  const hint =
    didYouMean(key, [...names, ...singulars]) ??
    (names.length > 0 ? `The options there are: ${names.join(', ')}.` : 'It has no options.');
  const message = `Unknown option ${JSON.stringify(unescaped(key))} under ${scope.name}.`;
  scope.refuse('UNKNOWN_OPTION', message, atKey(part), hint);
  return hint;
}
