import { fail } from '../support/fault.js';
import { LIMITS } from '../support/limits.js';
import { originOf } from '../model/plain-value.js';
import { sourceOf, type SourceLocation } from '../support/source-location.js';
import { isPlainObject, setOwn } from '../runtime/plain-data.js';

export interface Place {
  readonly source: SourceLocation | 'default';
  readonly keyLocation?: SourceLocation;
}

/** Config data that knows where each part of it was written. */
export type Setting = LeafSetting | ListSetting | MapSetting;

export interface LeafSetting extends Place {
  readonly kind: 'leaf';
  readonly value: unknown;
  /** Untyped text as it was written. */
  readonly text?: string;
  /** It is an `enabled` that no file wrote. `over` is the `false` of an earlier file that it replaced. */
  readonly implied?: { readonly over?: Place };
}

export interface ListSetting extends Place {
  readonly kind: 'list';
  readonly items: readonly Setting[];
}

export interface MapSetting extends Place {
  readonly kind: 'map';
  readonly entries: ReadonlyMap<string, Setting>;
}

const REFUSED = Symbol('refused');

export function placeOf({ source, keyLocation }: Place): Place {
  return { source, keyLocation };
}

export function leaf(value: unknown, place: Place): LeafSetting {
  return { kind: 'leaf', value, ...placeOf(place) };
}

export function listSetting(items: readonly Setting[], place: Place): ListSetting {
  return { kind: 'list', items, ...placeOf(place) };
}

export function mapSetting(entries: Iterable<readonly [string, Setting]>, place: Place): MapSetting {
  return { kind: 'map', entries: new Map(entries), ...placeOf(place) };
}

/** Stands in for a value whose fault has been reported, so that it causes no second one. */
export function refused(place: Place): Setting {
  return leaf(REFUSED, place);
}

export function isRefused(setting: Setting): boolean {
  return setting.kind === 'leaf' && setting.value === REFUSED;
}

/** By its text, since an import can give a file of any name the type `xml`. YAML may open with `<<`. */
export function isXml({ source }: Setting): boolean {
  return source !== 'default' && /^\s*<(?!<)/.test(sourceOf(source)?.text ?? '');
}

export function partsOf(setting: Setting): (readonly [string, Setting])[] {
  if (setting.kind === 'leaf') return [];
  return setting.kind === 'map' ? [...setting.entries] : setting.items.map((item, index) => [String(index), item]);
}

/** The same list or map with each part replaced. */
export function mapParts(setting: Setting, replace: (part: Setting, key: string) => Setting): Setting {
  if (setting.kind === 'leaf') return setting;
  const parts = partsOf(setting).map(([key, part]) => [key, replace(part, key)] as const);
  if (setting.kind === 'map') return mapSetting(parts, setting);
  const items = parts.map(([, part]) => part);
  return listSetting(items, setting);
}

export function mapLeaves(setting: Setting, replace: (value: unknown) => unknown): Setting {
  if (setting.kind === 'leaf') return leaf(replace(setting.value), setting);
  return mapParts(setting, (part) => mapLeaves(part, replace));
}

export function someLeaf(setting: Setting, test: (leaf: LeafSetting) => boolean): boolean {
  return setting.kind === 'leaf' ? test(setting) : partsOf(setting).some(([, part]) => someLeaf(part, test));
}

type Lead = Place & { readonly text?: string };
type FindLead = (container: object, key: string | number, item: unknown, outer: Lead) => Lead;

const recordedOrigin: FindLead = (container, key, _item, outer) => {
  const origin = outer.source === 'default' ? undefined : originOf(container, key);
  return origin ? { source: origin.location, keyLocation: origin.keyLocation, text: origin.text } : placeOf(outer);
};

/** A key whose value is `undefined` counts as not written. */
export function toSetting(value: unknown, lead: Lead, findLead = recordedOrigin, depth = 0): Setting {
  if (depth > LIMITS.nesting) {
    const location = lead.source === 'default' ? undefined : lead.source;
    fail('LIMIT_EXCEEDED', `This value is nested more than ${LIMITS.nesting} levels deep.`, location);
  }
  const part = (key: string | number, item: unknown): Setting =>
    toSetting(item, findLead(value as object, key, item, lead), findLead, depth + 1);
  if (Array.isArray(value)) {
    const items = Array.from(value, (item, index) => part(index, item));
    return listSetting(items, lead);
  }
  if (!isPlainObject(value)) return { ...leaf(value ?? null, lead), text: lead.text };
  const entries = Object.entries(value).flatMap(([key, item]) => (item === undefined ? [] : [[key, part(key, item)]]));
  return mapSetting(entries as [string, Setting][], lead);
}

/** Fresh plain data. `made` is told of each value and the setting that it stands for. */
export function dataOf(setting: Setting, made?: (data: unknown, setting: Setting) => void): unknown {
  const data = setting.kind === 'leaf' ? setting.value : setting.kind === 'list' ? [] : {};
  for (const [key, part] of partsOf(setting)) setOwn(data as object, key, dataOf(part, made));
  made?.(data, setting);
  return data;
}

/**
 * Hands a copy of the data to `convert`, and finds where each part of the result came from: the same key if it still
 * holds the same value, else the same value anywhere, else the place of what it replaced.
 */
export function rewrite(setting: Setting, convert: (data: unknown) => unknown): Setting {
  const byData = new Map<unknown, Setting>();
  const data = dataOf(setting, (value, part) => byData.has(value) || byData.set(value, part));
  const result = convert(data);
  const leadFor = (value: unknown, before: Setting | undefined, outer: Place): Lead => {
    if (before?.kind === 'leaf' && before.value === value) return before;
    const moved = byData.get(value);
    if (moved) return moved;
    // A new list or map is most likely a copy, whose keys still lead somewhere.
    return before && before.kind !== 'leaf' ? before : placeOf(before ?? outer);
  };
  return toSetting(result, leadFor(result, setting, setting), (_container, key, item, outer) =>
    leadFor(item, partAt(outer, key), outer),
  );
}

export function partAt(outer: Place | Setting, key: string | number): Setting | undefined {
  if (!('kind' in outer) || outer.kind === 'leaf') return undefined;
  return outer.kind === 'map' ? outer.entries.get(String(key)) : outer.items[Number(key)];
}
