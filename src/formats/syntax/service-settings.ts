import {
  FLAGS,
  keyOf,
  METHODS,
  recordOf,
  SETTINGS,
  spellingsIn,
  type ScalarSetting,
} from '../../model/service-settings.js';
import type { AliasSpec, Decoration, Defaults, Deprecation, IdRef, ServiceSpec } from '../../model/service-spec.js';
import type { SourceLocation } from '../../support/source-location.js';
import type { ImportDeclaration } from '../../model/declarations.js';
import { isLevelName, LIFETIME_WORDS } from '../../model/lifetime.js';
import { isCodeReference, literal, type OnMissing, type TaggedValue, type Value } from '../../model/value.js';
import { isNull, stringIn } from './data-node.js';
import type { Fields, Shape } from './fields.js';
import { invalid, quoteText } from './file-faults.js';

// The settings that are a key in YAML and an attribute in XML, and that both formats read with the code below.

/** What a resource says about its scan, beside the settings of the services that it finds. */
export const SCAN_KEYS = ['resource', 'exclude', 'factories', 'namespace'];
const METHOD_KEYS = METHODS.map((name) => [name, keyOf(name)] as const);
const FLAG_KEYS = FLAGS.map((name) => [name, keyOf(name)] as const);
const DEFAULT_FLAGS = FLAGS.filter((flag) => spellingsIn('defaults').scalars.includes(keyOf(flag)));
const DECORATION_DETAILS = SETTINGS.decorates.written.slice(1).map(({ key }) => key);
export const TAGGED_OPTIONS = [
  'tag',
  'index_by',
  'default_index_method',
  'default_priority_method',
  'exclude',
  'exclude_self',
];
export const IMPORT: Shape = { name: 'an import', keys: ['resource', 'type', 'ignore_errors'] };

/** What a reader found for each of these settings, of which it cannot forget one. */
export type Said<Name extends keyof ServiceSpec> = Partial<ServiceSpec> & Record<Name, unknown>;

/** As `Object.assign`, but what was not said stays absent. */
export function assignSaid<Target>(target: Target, said: Partial<Target>): Target {
  for (const key in said) if (said[key] !== undefined) target[key] = said[key];
  return target;
}

/** Call it once the spec has its factory. */
export function readSettings(spec: ServiceSpec, fields: Fields): ServiceSpec {
  const value = fields.code('value');
  const lazyInterface = isCodeReference(stringIn(fields.node('lazy')) ?? '') ? fields.code('lazy') : undefined;
  // Faults on one line are reported in the order in which their keys are read here.
  const said: Said<Exclude<ScalarSetting, 'dispose' | 'factory'>> = {
    class: fields.code('class'),
    value: value && { kind: 'constant', code: value, location: value.location },
    lifetime: readLifetime(fields),
    lifetimeAt: fields.node('lifetime')?.location,
    parent: readBareId(fields, 'parent'),
    decorates: readDecoration(fields),
    lazyInterface,
    start: fields.flagOr('start', "a method's name", () => true),
    if: readCondition(fields, 'if'),
    switch: readCondition(fields, 'switch'),
  };
  for (const [name, key] of METHOD_KEYS) if (fields.node(key)) said[name] = fields.text(key);
  said.dispose = readDispose(fields);
  for (const [name, key] of FLAG_KEYS)
    if (fields.node(key)) said[name] = name === 'lazy' && lazyInterface ? true : fields.flag(key);
  said.factory = readConstructor(fields, spec);
  return assignSaid<ServiceSpec>(spec, said);
}

/** Defaults are read as a service is, with fewer keys. */
export function toDefaults({ tags, bindings, location, lifetime, lifetimeAt, ...spec }: ServiceSpec): Defaults {
  const flags = recordOf(DEFAULT_FLAGS, (flag) => spec[flag]);
  return assignSaid<Defaults>({ tags, bindings, location }, { ...flags, lifetime, lifetimeAt });
}

export function readAlias(fields: Fields, deprecated: Deprecation | undefined, location: SourceLocation): AliasSpec {
  const target = readId(fields, 'alias') ?? { id: '', location };
  return assignSaid<AliasSpec>({ target, location }, { public: fields.flag('public'), deprecated });
}

/** `text` is the message where it is not a key. */
export function readDeprecation(fields: Fields, text?: string): Deprecation {
  const detail = (key: string): string | undefined =>
    stringIn(fields.node(key)) === '' ? undefined : fields.text(key);
  return assignSaid<Deprecation>(
    {},
    { package: detail('package'), version: detail('version'), message: text || detail('message') },
  );
}

export function readImport(fields: Fields, location: SourceLocation): ImportDeclaration {
  if (!fields.node('resource')) invalid('An import needs a "resource".', location);
  const ignoreErrors = fields.flagOr('ignore_errors', 'not_found', (word) => word === 'not_found');
  return {
    resource: fields.text('resource') ?? '',
    type: fields.text('type'),
    ignoreErrors: ignoreErrors as ImportDeclaration['ignoreErrors'],
    location,
  };
}

export function readTagged(
  fields: Fields,
  spelling: string,
  exclude: readonly string[],
  location: SourceLocation,
): TaggedValue {
  if (!fields.node('tag')) invalid(`${spelling} needs a "tag".`, location);
  return {
    kind: 'tagged',
    shape: spelling.includes('locator') ? 'locator' : 'iterator',
    tag: fields.text('tag') ?? '',
    indexBy: fields.text('index_by'),
    defaultIndexMethod: fields.text('default_index_method'),
    defaultPriorityMethod: fields.text('default_priority_method'),
    exclude,
    excludeSelf: fields.flag('exclude_self') ?? true,
    location,
  };
}

export function readOnMissing(fields: Fields, key: string): OnMissing | undefined {
  const node = fields.entry(key)?.value;
  if (!node) return undefined;
  if (isNull(node)) return 'null';
  if (stringIn(node) === 'ignore_uninitialized') {
    return fields.reject(key, 'cannot be "ignore_uninitialized"', 'Use "ignore", or a service closure.');
  }
  if (fields.format === 'yaml' && stringIn(node) === 'null') {
    return fields.reject(key, 'cannot be the text "null"', 'Write null without quotes.');
  }
  const word = fields.choice(key, ['exception', 'ignore', 'null']);
  return word === 'exception' ? 'error' : word;
}

function readConstructor(fields: Fields, { factory }: ServiceSpec): ServiceSpec['factory'] {
  const method = fields.text('constructor');
  if (method === undefined) return undefined;
  if (factory) fields.reject('constructor', 'cannot be used together with a factory', 'Keep one of the two.');
  return { kind: 'static', method, location: fields.node('constructor')!.location };
}

function readLifetime(fields: Fields): ServiceSpec['lifetime'] {
  const word = stringIn(fields.node('lifetime'));
  const lifetime = isLevelName(word) ? word : fields.choice('lifetime', LIFETIME_WORDS);
  const shared = fields.flag('shared');
  if (shared === undefined) return lifetime;
  const implied = shared ? 'singleton' : 'transient';
  if (lifetime === undefined || lifetime === implied) return implied;
  return fields.reject('shared', `makes it a ${implied}, but its "lifetime" is ${lifetime}`, 'Keep only "lifetime".');
}

function readCondition(fields: Fields, key: string): Value | undefined {
  const node = fields.entry(key)?.value;
  if (!node || node.kind === 'given') return node?.value;
  if (node.kind !== 'literal' || isNull(node)) return fields.expected(key, 'a placeholder, an expression or a scalar');
  const { location } = node;
  const text = stringIn(node);
  if (text?.startsWith('@=')) return { kind: 'expression', source: text.slice(2), location };
  return fields.format === 'xml' && /^(?:true|false)$/.test(text!) ? literal(text === 'true', location) : node;
}

function readDispose(fields: Fields): ServiceSpec['dispose'] {
  if (fields.node('dispose')?.kind === 'given') return fields.code('dispose');
  const said = fields.flagOr('dispose', "a method's name", () => true);
  return typeof said === 'string' && isCodeReference(said) ? fields.code('dispose') : said;
}

function readId(fields: Fields, key: string): IdRef | undefined {
  const id = fields.text(key);
  return id === undefined ? undefined : { id, location: fields.node(key)!.location };
}

/** A class of a scoped package, such as `@acme/mail#Mailer`, is an id that does start with `@`. */
function readBareId(fields: Fields, key: string): IdRef | undefined {
  const target = readId(fields, key);
  const id = target?.id as string | undefined;
  if (fields.format === 'xml' || !id?.startsWith('@') || /^@[\w.-]+\/[\w.-]/.test(id)) return target;
  return fields.reject(key, 'takes an id without "@"', `Write ${quoteText(id.slice(1))}.`);
}

function readDecoration(fields: Fields): Decoration | undefined {
  if (!fields.node('decorates')) {
    for (const key of DECORATION_DETAILS) if (fields.node(key)) fields.reject(key, 'means nothing without "decorates"');
    return undefined;
  }
  const target = readBareId(fields, 'decorates');
  const innerName = fields.text('decoration_inner_name');
  const priority = fields.integer('decoration_priority');
  const onMissing = readOnMissing(fields, 'decoration_on_invalid');
  return target && { ...target, innerName, priority, onMissing };
}
