import type { StandardSchema } from '../../runtime/standard-schema.js';
import { quietly } from '../../support/quietly.js';
import { withDashes } from '../option-keys.js';
import { deferredIn } from '../option-placeholders.js';
import type { OptionScope } from '../option-scope.js';
import { isXml, leaf, listSetting, mapParts, mapSetting, partsOf, type Setting } from '../setting.js';
import { keysAsked, runSchema, settingAt, type Keys } from './run-schema.js';

/**
 * Reads what a file leaves open in the way that the schema takes it: `base-url` as `baseUrl`, `1.10` as text, and one XML
 * element as a list. Each step can open up another part of the schema, so they repeat until nothing changes.
 */
export function conform(schema: StandardSchema, written: Setting, scope: OptionScope): Setting {
  const tried = new Set<string>();
  for (let setting = written; ;) {
    const next = retype(schema, respell(setting, keysAsked(schema, setting)), tried, scope);
    if (next === setting) return setting;
    setting = next;
  }
}

function respell(setting: Setting, asked: ReadonlyMap<Setting, ReadonlySet<string>>): Setting {
  const parts = partsOf(setting);
  const wanted = [...(asked.get(setting) ?? [])].filter((key) => !parts.some(([own]) => own === key));
  const respelled = parts.map(
    ([key, part]) => [wanted.find((name) => withDashes(name) === key) ?? key, respell(part, asked)] as const,
  );
  if (respelled.every(([key, part], at) => key === parts[at]![0] && part === parts[at]![1])) return setting;
  return setting.kind === 'map'
    ? mapSetting(respelled, setting)
    : listSetting(
        respelled.map(([, part]) => part),
        setting,
      );
}

function retype(schema: StandardSchema, written: Setting, tried: Set<string>, scope: OptionScope): Setting {
  const refusedIn = (setting: Setting): Keys[] | undefined =>
    quietly(() => runSchema(schema, setting).complaints.map(({ keys }) => keys));
  let setting = written;
  for (const keys of refusedIn(written) ?? []) {
    const [place, part] = [JSON.stringify(keys), settingAt(setting, keys)];
    if (!part || tried.has(place)) continue;
    tried.add(place);
    const isTaken = (whole: Setting): boolean =>
      refusedIn(whole)?.every((each) => JSON.stringify(each) !== place) === true;
    const others = otherReadings(part, keys, scope).map((reading) => replaceAt(setting, keys, reading));
    setting = others.find(isTaken) ?? setting;
  }
  return setting;
}

function otherReadings(part: Setting, keys: Keys, scope: OptionScope): Setting[] {
  const isBlank = part.kind === 'leaf' && part.value === null;
  const asText =
    part.kind === 'leaf' && part.text !== undefined && (!isBlank || isXml(part)) ? [leaf(part.text, part)] : [];
  const expression = deferredIn(part)?.expression;
  const types = expression === undefined ? [] : (quietly(() => scope.context.envTypes(expression)) ?? []);
  const mayBeList = part.kind === 'list' || types.includes('list') || types.includes('unknown');
  // The index of an item is never a name, so an item is not made a list of its own again and again.
  const isElement = isXml(part) && !/^\d+$/.test(keys.at(-1) ?? '0');
  return isElement && !isBlank && !mayBeList ? [...asText, listSetting([part], part)] : asText;
}

function replaceAt(setting: Setting, [first, ...rest]: Keys, reading: Setting): Setting {
  if (first === undefined) return reading;
  return mapParts(setting, (part, key) => (key === first ? replaceAt(part, rest, reading) : part));
}
