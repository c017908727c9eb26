import { setOwn } from '../../runtime/plain-data.js';
import { keysOfIssue, leadsThrough, parseBy, type StandardSchema } from '../../runtime/standard-schema.js';
import { quietly } from '../../support/quietly.js';
import { deferredIn, unescaped } from '../option-placeholders.js';
import { partAt, partsOf, type Setting } from '../setting.js';
import { keysRefusedBy, refusesKey } from './schema-parts.js';

export type Keys = readonly string[];

export interface Complaint {
  readonly keys: Keys;
  readonly message: string;
  /** It refuses the key itself, whatever its value. */
  readonly isOfKey?: boolean;
}

export interface Verdict {
  /** Absent if there is any complaint. */
  readonly result?: { readonly value: unknown };
  readonly complaints: readonly Complaint[];
}

/** Stands in for what a variable will hold. Few schemas accept it, so the checks that would read it do not run. */
const UNREAD = Symbol('an environment variable');

/** Throws what the schema throws. A trial run may ignore that, since it is reported where the real input is parsed. */
export function runSchema(schema: StandardSchema, setting: Setting | undefined): Verdict {
  const result = parseBy(schema, setting && viewOf(setting));
  if (!result) throw new Error('its schema is async, and has to answer at once.');
  if (!result.issues) return { result: { value: result.value }, complaints: [] };
  const complaints = Array.from(result.issues).flatMap((issue): Complaint[] => {
    const [keys, { message }] = [keysOfIssue(issue), issue];
    const refused = keysRefusedBy(issue)?.map((key) => ({ keys: [...keys, key], message, isOfKey: true }));
    return refused ?? [{ keys, message, isOfKey: refusesKey(issue) }];
  });
  return { complaints };
}

/** What a schema says of input with variables in it, but for all that a variable's value could change. */
export function sureComplaints(schema: StandardSchema, setting: Setting): Complaint[] {
  const variables = variablesIn(setting);
  const isSure = ({ keys, isOfKey }: Complaint): boolean =>
    isOfKey === true || !variables.some(([own]) => leadsThrough(keys, own) || leadsThrough(own, keys));
  return quietly(() => runSchema(schema, setting).complaints.filter(isSure)) ?? [];
}

/** The keys that a schema looks for in each map of the setting. */
export function keysAsked(schema: StandardSchema, setting: Setting): Map<Setting, Set<string>> {
  const asked = new Map<Setting, Set<string>>();
  const watch = (view: object, map: Setting): object => {
    const keys = new Set<string>();
    asked.set(map, keys);
    const note = (key: string | symbol): unknown =>
      typeof key === 'string' && (Object.hasOwn(view, key) || !(key in view || key === 'then')) && keys.add(key);
    return new Proxy(view, {
      get: (target, key): unknown => (note(key), Reflect.get(target, key)),
      has: (target, key) => (note(key), key in target),
    });
  };
  quietly(() => parseBy(schema, viewOf(setting, watch)));
  return asked;
}

export function variablesIn(setting: Setting, keys: Keys = []): (readonly [keys: Keys, text: string])[] {
  const deferred = deferredIn(setting);
  return deferred
    ? [[keys, deferred.text]]
    : partsOf(setting).flatMap(([key, part]) => variablesIn(part, [...keys, key]));
}

export function settingAt(setting: Setting, keys: Keys): Setting | undefined {
  return keys.reduce<Setting | undefined>((outer, key) => outer && partAt(outer, key), setting);
}

function viewOf(setting: Setting, watch?: (view: object, map: Setting) => object): unknown {
  if (setting.kind === 'leaf') return deferredIn(setting) ? UNREAD : unescaped(setting.value);
  const view = setting.kind === 'list' ? [] : {};
  for (const [key, part] of partsOf(setting)) setOwn(view, key, viewOf(part, watch));
  return watch && setting.kind === 'map' ? watch(view, setting) : view;
}
