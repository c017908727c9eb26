import type { Block } from '../../model/declarations.js';
import type { ScopeLevels } from '../../model/lifetime.js';
import { FLAGS, keyOf, METHODS, type Flag, type MethodSetting, type ScalarKey } from '../../model/service-settings.js';
import type { Deprecation, ServiceSpec, TypeRule } from '../../model/service-spec.js';
import type { CollectionValue, Entry, LiteralValue, MapValue, TaggedValue, Value } from '../../model/value.js';
import { keyedByIds } from '../syntax/value-forms.js';
import { cannotConvert, type PrintContext } from './print-context.js';

// What is a key with a scalar in YAML and an attribute in XML. Names are in their YAML spelling.

export type PlainSetting = readonly [name: string, value: string | number | boolean | null];

export function settings(record: Readonly<Record<string, PlainSetting[1] | undefined>>): PlainSetting[] {
  return Object.entries(record).filter((entry): entry is [string, PlainSetting[1]] => entry[1] !== undefined);
}

/** `shared` is printed as the `lifetime` that it means. */
type PrintedKey = Exclude<ScalarKey, 'shared'>;

export function serviceSettings(spec: ServiceSpec, context: PrintContext): PlainSetting[] {
  const { value, parent, decorates, factory } = spec;
  if (value && value.kind !== 'constant') {
    cannotConvert(
      'Only TypeScript can write the value of a service in place.',
      value.location,
      "Export it and name it: value('./file.ts#name').",
    );
  }
  const byKey = (names: readonly (Flag | MethodSetting)[]): Record<string, string | boolean | undefined> =>
    Object.fromEntries(names.map((name) => [keyOf(name), spec[name]]));
  return settings({
    class: spec.class && context.code(spec.class),
    value: value && context.code(value.code),
    parent: parent && context.id(parent.id, parent.location),
    constructor: factory?.kind === 'static' && !factory.class ? factory.method : undefined,
    ...byKey(FLAGS),
    lazy: spec.lazyInterface ? context.code(spec.lazyInterface) : spec.lazy,
    lifetime: spec.lifetime,
    ...byKey(METHODS),
    dispose: typeof spec.dispose === 'object' ? context.code(spec.dispose) : spec.dispose,
    start: spec.start,
    if: spec.if && conditionSetting(spec.if),
    switch: spec.switch && conditionSetting(spec.switch),
    decorates: decorates && context.id(decorates.id, decorates.location),
    decoration_priority: decorates?.priority,
    decoration_inner_name: decorates?.innerName,
    decoration_on_invalid:
      decorates?.onMissing === 'null' ? null : decorates?.onMissing === 'ignore' ? 'ignore' : undefined,
  } satisfies Record<PrintedKey, unknown>);
}

function conditionSetting(value: Value): PlainSetting[1] {
  if (value.kind === 'expression') return `@=${value.source}`;
  if (value.kind === 'checked') return value.text;
  if (value.kind === 'literal' && !String(value.value).startsWith('@=')) return scalarOf(value);
  return cannotConvert('Only TypeScript can write this as a condition.', value.location, 'Use a placeholder.');
}

/** YAML and XML have room for one list of levels in a block. */
export function scopeLevelsOf({ scopes: [first, second] }: Block): ScopeLevels | undefined {
  if (second) cannotConvert('There are two lists of scopes.', second.location, 'Merge them.');
  return first;
}

/** The factory, unless the setting `constructor` says it. */
export function separateFactory({ factory }: ServiceSpec): ServiceSpec['factory'] {
  return factory?.kind === 'static' && !factory.class ? undefined : factory;
}

/** All but `exclude`, which is a list. */
export function taggedSettings(value: TaggedValue): PlainSetting[] {
  return settings({
    tag: value.tag,
    index_by: value.indexBy,
    default_index_method: value.defaultIndexMethod,
    default_priority_method: value.defaultPriorityMethod,
    exclude_self: value.excludeSelf ? undefined : false,
  });
}

export function deprecationSettings({ package: name, version, message }: Deprecation): PlainSetting[] {
  return settings({ package: name, version, message });
}

/** The value of a literal that YAML and XML can hold. */
export function scalarOf({ value, location }: LiteralValue): PlainSetting[1] {
  if (value === undefined)
    cannotConvert('Only TypeScript can write undefined.', location, 'Use null, or leave it out.');
  if (typeof value === 'bigint')
    cannotConvert('Only TypeScript can write a bigint.', location, 'Use a number or a string.');
  return value;
}

/** A finite number as every format reads it, with the digits that it was written with where they allow. */
export function spellNumber(value: number, text?: string): string {
  if (Object.is(value, -0)) return '-0.0';
  if (text !== undefined && /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?$/.test(text)) return text;
  return Number.isInteger(value) && !Number.isSafeInteger(value) ? value.toExponential() : String(value);
}

/** YAML and XML have room for one rule for each type. */
export function checkRules(rules: readonly TypeRule[], context: PrintContext): void {
  const types = new Set<string>();
  for (const { type } of rules) {
    const name = context.code(type);
    if (types.has(name)) cannotConvert(`There are two rules for "${name}".`, type.location, 'Merge them.');
    types.add(name);
  }
}

/** YAML and XML take keys that count from 0 for no keys, and then key a locator's references by their ids. */
export function checkLocatorKeys({ shape, items, location }: CollectionValue): void {
  if (shape !== 'locator' || items.kind !== 'map') return;
  const read = keyedByIds(items.entries);
  const changed = items.entries.find(({ key }, position) => key !== read[position]!.key);
  if (changed)
    cannotConvert(`Only TypeScript can give a service the key "${changed.key}" here.`, location, 'Choose another key.');
}

/** In an extension's block, a member that is undefined was not said. */
export function saidEntries({ entries }: MapValue): Entry[] {
  return entries.filter(({ value }) => value.kind !== 'literal' || value.value !== undefined);
}
