import type { ServiceSpec } from './service-spec.js';

/** Where a key can be written. Each place takes all the keys of the places after it. */
const PLACES = ['service', 'resource', 'rule', 'defaults'] as const;
export type Place = (typeof PLACES)[number];

/** One way to write a setting in YAML and XML. */
export interface Spelling {
  /** As in YAML. An XML attribute has dashes for its underscores. */
  readonly key: string;
  /** The child element that says it in XML. Without one, it is an attribute. */
  readonly element?: string;
  /** The last of `PLACES` that takes it. */
  readonly upTo: Place;
}

/** `copied` fills the setting where the service leaves it unsaid; `custom` has code of its own, as lists do. */
type Handover = 'copied' | 'custom' | 'no';

export interface Setting {
  /**
   * A `flag` is true or false, and a `method` is a method's name: every format reads and prints these from the row alone.
   * A `custom` setting has code in each format. An `internal` one has no key of its own.
   */
  readonly kind: 'flag' | 'method' | 'custom' | 'internal';
  readonly written: readonly Spelling[];
  readonly parent: Handover;
  /** From `_instanceof` or autoconfiguration. */
  readonly rule: Handover;
  /** In `kiln debug`: a flag as a `trait`, which `kiln graph` shows too; on a labelled `line`; or in a `custom` way. */
  readonly shown: 'trait' | 'line' | 'custom' | 'no';
}

function scalar<Key extends string>(key: Key, upTo: Place): { key: Key; element: undefined; upTo: Place } {
  return { key, element: undefined, upTo };
}

function nested<Key extends string>(
  key: Key,
  element: string,
  upTo: Place,
): { key: Key; element: string; upTo: Place } {
  return { key, element, upTo };
}

const INTERNAL = { kind: 'internal', written: [], parent: 'no', rule: 'no', shown: 'no' } as const;

/** Every setting of a service. Messages list the keys in this order, the scalar ones first. */
export const SETTINGS = {
  class: { kind: 'custom', written: [scalar('class', 'service')], parent: 'copied', rule: 'no', shown: 'line' },
  value: { kind: 'custom', written: [scalar('value', 'service')], parent: 'copied', rule: 'no', shown: 'line' },
  parent: { kind: 'custom', written: [scalar('parent', 'resource')], parent: 'no', rule: 'no', shown: 'no' },
  abstract: { kind: 'flag', written: [scalar('abstract', 'resource')], parent: 'no', rule: 'no', shown: 'no' },
  synthetic: { kind: 'flag', written: [scalar('synthetic', 'service')], parent: 'no', rule: 'no', shown: 'custom' },
  public: { kind: 'flag', written: [scalar('public', 'defaults')], parent: 'copied', rule: 'copied', shown: 'custom' },
  autowire: {
    kind: 'flag',
    written: [scalar('autowire', 'defaults')],
    parent: 'copied',
    rule: 'copied',
    shown: 'custom',
  },
  autoconfigure: {
    kind: 'flag',
    written: [scalar('autoconfigure', 'defaults')],
    parent: 'no',
    rule: 'no',
    shown: 'no',
  },
  lifetime: {
    kind: 'custom',
    written: [scalar('shared', 'rule'), scalar('lifetime', 'defaults')],
    parent: 'custom',
    rule: 'copied',
    shown: 'line',
  },
  lazy: { kind: 'flag', written: [scalar('lazy', 'rule')], parent: 'copied', rule: 'copied', shown: 'custom' },
  lazyInterface: { kind: 'custom', written: [scalar('lazy', 'rule')], parent: 'copied', rule: 'no', shown: 'line' },
  ambient: { kind: 'flag', written: [scalar('ambient', 'rule')], parent: 'copied', rule: 'copied', shown: 'trait' },
  fallback: { kind: 'flag', written: [scalar('fallback', 'defaults')], parent: 'no', rule: 'copied', shown: 'trait' },
  internal: { kind: 'flag', written: [scalar('internal', 'defaults')], parent: 'no', rule: 'copied', shown: 'trait' },
  arguments: {
    kind: 'custom',
    written: [nested('arguments', 'argument', 'resource')],
    parent: 'custom',
    rule: 'no',
    shown: 'custom',
  },
  typeArguments: {
    kind: 'custom',
    written: [nested('type_arguments', 'type-argument', 'resource')],
    parent: 'copied',
    rule: 'no',
    shown: 'line',
  },
  factory: {
    kind: 'custom',
    written: [scalar('constructor', 'rule'), nested('factory', 'factory', 'resource')],
    parent: 'copied',
    rule: 'copied',
    shown: 'line',
  },
  async: { kind: 'flag', written: [scalar('async', 'rule')], parent: 'copied', rule: 'copied', shown: 'custom' },
  init: { kind: 'method', written: [scalar('init', 'rule')], parent: 'copied', rule: 'copied', shown: 'line' },
  dispose: { kind: 'custom', written: [scalar('dispose', 'rule')], parent: 'copied', rule: 'copied', shown: 'line' },
  start: { kind: 'custom', written: [scalar('start', 'rule')], parent: 'copied', rule: 'copied', shown: 'line' },
  stop: { kind: 'method', written: [scalar('stop', 'rule')], parent: 'copied', rule: 'copied', shown: 'line' },
  onSuccess: {
    kind: 'method',
    written: [scalar('on_success', 'rule')],
    parent: 'copied',
    rule: 'copied',
    shown: 'line',
  },
  onFailure: {
    kind: 'method',
    written: [scalar('on_failure', 'rule')],
    parent: 'copied',
    rule: 'copied',
    shown: 'line',
  },
  dependsOn: {
    kind: 'custom',
    written: [nested('depends_on', 'depends-on', 'rule')],
    parent: 'custom',
    rule: 'custom',
    shown: 'line',
  },
  if: { kind: 'custom', written: [scalar('if', 'rule')], parent: 'copied', rule: 'copied', shown: 'line' },
  switch: { kind: 'custom', written: [scalar('switch', 'service')], parent: 'no', rule: 'no', shown: 'line' },
  cases: { kind: 'custom', written: [nested('cases', 'case', 'service')], parent: 'no', rule: 'no', shown: 'custom' },
  defaultCase: {
    kind: 'custom',
    written: [nested('default', 'default', 'service')],
    parent: 'no',
    rule: 'no',
    shown: 'custom',
  },
  decorates: {
    kind: 'custom',
    written: [
      scalar('decorates', 'service'),
      scalar('decoration_priority', 'service'),
      scalar('decoration_inner_name', 'service'),
      scalar('decoration_on_invalid', 'service'),
    ],
    parent: 'no',
    rule: 'no',
    shown: 'no',
  },
  deprecated: {
    kind: 'custom',
    written: [nested('deprecated', 'deprecated', 'resource')],
    parent: 'copied',
    rule: 'no',
    shown: 'line',
  },
  properties: {
    kind: 'custom',
    written: [nested('properties', 'property', 'rule')],
    parent: 'custom',
    rule: 'custom',
    shown: 'custom',
  },
  calls: {
    kind: 'custom',
    written: [nested('calls', 'call', 'rule')],
    parent: 'custom',
    rule: 'custom',
    shown: 'custom',
  },
  interceptors: {
    kind: 'custom',
    written: [nested('intercept', 'intercept', 'rule')],
    parent: 'custom',
    rule: 'custom',
    shown: 'custom',
  },
  configurator: {
    kind: 'custom',
    written: [nested('configurator', 'configurator', 'rule')],
    parent: 'copied',
    rule: 'copied',
    shown: 'line',
  },
  tags: { kind: 'custom', written: [nested('tags', 'tag', 'defaults')], parent: 'no', rule: 'custom', shown: 'custom' },
  bindings: {
    kind: 'custom',
    written: [nested('bind', 'bind', 'defaults')],
    parent: 'custom',
    rule: 'custom',
    shown: 'no',
  },
  // A stack is a kind of declaration, as an alias and a resource are.
  stack: INTERNAL,
  declaredType: { ...INTERNAL, parent: 'copied' },
  lifetimeAt: { ...INTERNAL, rule: 'copied' },
  outerIfs: INTERNAL,
  isBypass: INTERNAL,
  isExposed: INTERNAL,
  fileRules: INTERNAL,
  origin: INTERNAL,
  extension: INTERNAL,
  location: INTERNAL,
} as const satisfies Record<keyof ServiceSpec, Setting>;

type Table = typeof SETTINGS;
type Name = keyof Table;

/** The settings whose rows match. A record that `satisfies Record<SettingWhere<…>, …>` cannot leave one out. */
export type SettingWhere<Match> = { [N in Name]: Table[N] extends Match ? N : never }[Name];

type CustomSetting = SettingWhere<{ kind: 'custom' }>;
type Spelt<N extends Name, Element> = Extract<Table[N]['written'][number], { element: Element }>;
type SettingSpelt<Element> = { [N in CustomSetting]: [Spelt<N, Element>] extends [never] ? never : N }[CustomSetting];

/** The custom settings that are an attribute in XML, and their keys. */
export type ScalarSetting = SettingSpelt<undefined>;
export type ScalarKey = Spelt<CustomSetting, undefined>['key'];
/** The custom settings that are child elements in XML, and their keys. */
export type NestedSetting = SettingSpelt<string>;
export type NestedKey = Spelt<CustomSetting, string>['key'];

const ROWS = Object.entries(SETTINGS) as [Name, Setting][];

export function settingsWhere<const Match extends Partial<Setting>>(match: Match): SettingWhere<Match>[] {
  const columns = Object.keys(match) as (keyof Setting)[];
  const rows = ROWS.filter(([, row]) => columns.every((column) => row[column] === match[column]));
  return rows.map(([name]) => name as SettingWhere<Match>);
}

export const INHERITED = settingsWhere({ parent: 'copied' });
export const SET_BY_RULES = settingsWhere({ rule: 'copied' });
export const TRAITS = settingsWhere({ shown: 'trait' });
export const METHODS = settingsWhere({ kind: 'method' });
/** In the order that they are printed, which starts with visibility. */
export const FLAGS = [...new Set(['public' as const, ...settingsWhere({ kind: 'flag' })])];

export type Flag = (typeof FLAGS)[number];
export type MethodSetting = (typeof METHODS)[number];

/** How YAML spells a flag or a method. */
export function keyOf(name: Flag | MethodSetting): string {
  return SETTINGS[name].written[0].key;
}

/** What a place takes: keys that are attributes in XML, the other keys, and the elements that XML has for those. */
export function spellingsIn(place: Place): { scalars: string[]; nested: string[]; elements: string[] } {
  const taken = ROWS.flatMap(([, row]) => row.written).filter(
    ({ upTo }) => PLACES.indexOf(upTo) >= PLACES.indexOf(place),
  );
  return {
    scalars: [...new Set(taken.filter(({ element }) => !element).map(({ key }) => key))],
    nested: taken.filter(({ element }) => element).map(({ key }) => key),
    elements: taken.flatMap(({ element }) => element ?? []),
  };
}

export function recordOf<N extends Name, T>(names: readonly N[], valueOf: (name: N) => T): Record<N, T> {
  const record = {} as Record<N, T>;
  for (const name of names) record[name] = valueOf(name);
  return record;
}
