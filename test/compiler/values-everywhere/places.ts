// The columns of the table. In all text, `VALUE` is the value, and `~` and `#Name` are as in values.ts.

/** What a place holds when its value was left out. */
export const ABSENT = '(absent)';

export interface Place {
  /** The definition of the service that is given the value. That is `~holder`, unless it is inline. */
  readonly receiver: string;
  /** The service is written inline, as the argument of `~holder`. */
  readonly isInline?: boolean;
  readonly services?: string[];
  /** How `~user`, the public service, gets `~holder`. */
  readonly reachedBy?: string;
  /** Finds the value in the instance of `~holder`. */
  readonly find?: (holder: any) => unknown;
  /** An optional reference to nothing is left out, where elsewhere it is null. */
  readonly omitsMissing?: boolean;
  /** No declaration gives the place a type. */
  readonly isUntyped?: boolean;
}

export const member = (object, key: string | number) => (key in object ? object[key] : ABSENT);

export const PLACES: Record<string, Place> = {
  'an argument': { receiver: 'class: #Takes, arguments: [VALUE]' },
  'a named argument': { receiver: 'class: #Takes, arguments: { $value: VALUE }' },
  'a binding': { receiver: 'class: #Takes, bind: { $value: VALUE }' },
  'an item of a list': {
    receiver: 'class: #TakesList, arguments: [[VALUE]]',
    find: ({ value }) => member(value, 0),
    omitsMissing: true,
  },
  'an entry of a map': {
    receiver: 'class: #TakesMap, arguments: [{ key: VALUE }]',
    find: ({ value }) => member(value, 'key'),
    omitsMissing: true,
  },
  'a member of an object': {
    receiver: 'class: #TakesObject, arguments: [{ label: a, key: VALUE }]',
    find: ({ value }) => member(value, 'key'),
    omitsMissing: true,
  },
  'an item of a list in a map': {
    receiver: 'class: #TakesLists, arguments: [{ key: [VALUE] }]',
    find: ({ value }) => member(value.key, 0),
    omitsMissing: true,
  },
  'an item of an iterator': {
    receiver: 'class: #TakesAnything, arguments: [!iterator [VALUE]]',
    find: ({ value }) => member([...value], 0),
    omitsMissing: true,
    isUntyped: true,
  },
  'an entry of a locator': {
    receiver: 'class: #TakesAnything, arguments: [!service_locator { key: VALUE }]',
    find: ({ value }) => (value.has('key') ? value.get('key') : ABSENT),
    omitsMissing: true,
    isUntyped: true,
  },
  'a property': { receiver: 'class: #Has, properties: { value: VALUE }', omitsMissing: true },
  'a property with a setter': { receiver: 'class: #Has, properties: { guarded: VALUE }', omitsMissing: true },
  'an item of a list in a property': {
    receiver: 'class: #Has, properties: { list: [VALUE] }',
    find: ({ list }) => (list ? list[0] : ABSENT),
    omitsMissing: true,
  },
  'an argument of a call': { receiver: 'class: #Has, calls: [[set, [VALUE]]]', omitsMissing: true },
  'an argument of a factory': { receiver: 'factory: #make, arguments: [VALUE]' },
  "an argument of a service's method as a factory": {
    receiver: "factory: ['@~maker', make], arguments: [VALUE]",
    services: ['~maker: { class: #Maker }'],
  },
  'an argument of an expression factory': {
    receiver: "factory: '@={ value: arg(0) }', arguments: [VALUE]",
    isUntyped: true,
  },
  'an argument of an inline service': {
    receiver: 'class: #Takes, arguments: [VALUE]',
    isInline: true,
    find: ({ value }) => value.value,
  },
  'an argument of a service that an expression gets': {
    receiver: 'class: #Takes, arguments: [VALUE]',
    reachedBy: `"@=service('~holder')"`,
  },
};
