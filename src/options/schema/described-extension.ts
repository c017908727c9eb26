import { Placeholder } from '../../model/wire.js';
import { withDashes } from '../option-keys.js';
import {
  isContainer,
  isJsonScalar,
  keyAttributeOf,
  type OptionSpec,
  type Shorthands,
  type SpecOf,
} from '../option-spec.js';
import type { Configuration } from '../option-types.js';
import { option } from '../option.js';
import { optionsOf } from '../options-of.js';
import { dataOf, mapLeaves, someLeaf, toSetting } from '../setting.js';
import { outlined } from '../standard/outline.js';

/** What the schemas need to know of an extension. */
export interface DescribedExtension {
  readonly alias: string;
  readonly namespace: string;
  readonly configuration?: Configuration;
}

/** The same extension may come from several environments. */
export function distinct(extensions: readonly DescribedExtension[], key: 'alias' | 'namespace'): DescribedExtension[] {
  return extensions.filter((one, index) => extensions.findIndex((other) => other[key] === one[key]) === index);
}

export function treeOf(extension: DescribedExtension): OptionSpec {
  return outlined((optionsOf(extension) ?? option.variable()).spec);
}

/** Whether a custom normaliser gets values of this kind, so that nothing can be said of them. */
export function rewrites(spec: OptionSpec, kind: keyof Shorthands): boolean {
  return spec.normalizers.some(({ when }) => when === undefined || when === kind);
}

export function rewritesAll(spec: OptionSpec): boolean {
  return spec.type === 'variable' || spec.normalizers.some(({ when }) => when === undefined);
}

/** Which of null, true and false the option takes as a shorthand, besides the values of its type. */
export function shorthandWords(spec: OptionSpec): (null | boolean)[] {
  const words = new Set(spec.equivalents.keys() as Iterable<null | boolean>);
  if (spec.nullable || spec.type === 'boolean' || isContainer(spec)) words.add(null);
  if (isContainer(spec)) words.add(true);
  return [...words];
}

const keyedItems = new WeakMap<OptionSpec, OptionSpec>();

/** An entry of a map when it gives its own key: `{ name: main, size: 2 }`, or `{ name: Accept, value: text }`. */
export function keyedItemOf(spec: SpecOf<'map'>): OptionSpec | undefined {
  const attribute = keyAttributeOf(spec);
  if (attribute === undefined) return undefined;
  if (!keyedItems.has(spec)) {
    const { item } = spec;
    const key = option.string().info('The key of this entry.').spec;
    const own = item.type === 'object' ? item : undefined;
    const members = new Map([[attribute, key], ['value', item], ...(own?.members ?? [])]);
    if (own?.keepDashes && !members.has(withDashes(attribute))) members.set(withDashes(attribute), key);
    const isOpen = rewrites(item, 'map') || item.type === 'variable' || (isContainer(item) && !own);
    const base = own ?? option.object({}).spec;
    keyedItems.set(spec, { ...base, type: 'object', members, extraKeys: isOpen ? 'keep' : own?.extraKeys });
  }
  return keyedItems.get(spec);
}

/** A default or an example as JSON data, or `undefined` if JSON cannot hold it. */
export function asJson(value: unknown): unknown {
  if (value === undefined) return undefined;
  const written = toSetting(value, { source: 'default' });
  const setting = mapLeaves(written, (data) => (data instanceof Placeholder ? String(data) : data));
  return someLeaf(setting, (leaf) => !isJsonScalar(leaf.value)) ? undefined : dataOf(setting);
}

/** Hands out names made of safe characters, each only once. */
export class UniqueNames {
  readonly #taken: Set<string>;

  constructor(reserved: Iterable<string> = []) {
    this.#taken = new Set(Array.from(reserved, (name) => name.toLowerCase()));
  }

  /** Case does not tell two names apart, since some become file names. */
  next(wanted: string): string {
    const base = wanted.replace(/[^\w.-]+/g, '_').slice(0, 100);
    let name = base;
    for (let count = 2; this.#taken.has(name.toLowerCase()); count++) name = `${base}-${count}`;
    this.#taken.add(name.toLowerCase());
    return name;
  }
}
