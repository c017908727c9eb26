import { callSite } from '../support/call-site.js';
import { fail } from '../support/fault.js';
import { codeRef, type ParsedPart } from '../model/value.js';
import type { CodeReference, Reference, Wire } from '../model/wire.js';
import type { Class } from '../runtime/service-id.js';
import type { StandardSchema } from '../runtime/standard-schema.js';
import { isPlainObject } from '../runtime/plain-data.js';
import {
  isJsonScalar,
  type EnumValue,
  type OptionSpec,
  type OptionType,
  type Settings,
  type Shorthands,
  type Structure,
} from './option-spec.js';
import type { InputOf, OptionInput, SchemaTraits, Settled, ShorthandOf, With } from './option-types.js';
import { TypeRef } from '../model/type-ref.js';

type Sized = 'integer' | 'float' | 'string' | 'list' | 'map';
type Accepting<T, Shorthand> = With<T, { shorthand: ShorthandOf<T> | Shorthand }>;
type Toggled<T> = With<Accepting<T, boolean>, { toggle: true; filled: true }>;

const SIZED: readonly OptionType[] = ['integer', 'float', 'string', 'list', 'map'];
const CONTAINERS: readonly OptionType[] = ['object', 'list', 'map'];

/** One node of an option tree. Each method returns a changed copy, so an option can be used in several places. */
export class Option<Traits = unknown> {
  /** Only carries the type. Methods read it through `this`, which keeps every option assignable to `Option`. */
  declare protected readonly traits: Traits;
  /** @internal */
  readonly spec: OptionSpec;

  /** @internal */
  constructor(spec: OptionSpec) {
    this.spec = spec;
  }

  /** Some file must set it. */
  required<T>(this: Option<T>): Option<With<T, { required: true }>> {
    return change(this, { required: true });
  }

  /** The value when no file sets it. `null` also makes the option nullable. */
  default<T>(this: Option<T>, value: null): Option<With<T, { filled: true; nullable: true }>>;
  default<T>(this: Option<T>, value: NoInfer<InputOf<T> & {}>): Option<With<T, { filled: true }>>;
  default(value: unknown): Option {
    if (value === undefined) misuse('default() needs a value.', 'Pass null, or leave default() out.');
    return change(this, value === null ? { default: null, nullable: true } : { default: value, defaultAt: callSite() });
  }

  /** Takes null as a value of its own. */
  nullable<T>(this: Option<T>): Option<With<T, { nullable: true }>> {
    return change(this, { nullable: true });
  }

  /** Refuses null, the empty string, and an empty list or map. */
  notEmpty(): this {
    return change(this, { notEmpty: true });
  }

  /** The least value of a number, length of a string, or size of a list or map. */
  min<T extends { type: Sized }>(this: Option<T>, least: number): Option<T> {
    return bound(only(this, 'min', SIZED), { min: least });
  }

  /** The greatest value of a number, length of a string, or size of a list or map. */
  max<T extends { type: Sized }>(this: Option<T>, most: number): Option<T> {
    return bound(only(this, 'max', SIZED), { max: most });
  }

  /** Describes it in schemas, hover docs and the reference. */
  info(text: string): this {
    return change(this, { info: text });
  }

  example(value: unknown): this {
    return change(this, { examples: [...this.spec.examples, value] });
  }

  /** Warns wherever it is set. Say what to use instead. */
  deprecated(message = ''): this {
    return change(this, { deprecated: message });
  }

  /** The extension reads it while building, so it refuses `%env()%`, as does everything below it. */
  static<T>(this: Option<T>): Option<With<T, { static: true }>> {
    return change(this, { static: 'all' });
  }

  /** The extension looks inside it while building, so it cannot be one `%env()%`; the values in it still can. */
  staticKeys<T extends { type: 'object' | 'list' | 'map' | 'schema' }>(
    this: Option<T>,
  ): Option<With<T, { staticKeys: true }>> {
    return change(only(this, 'staticKeys', [...CONTAINERS, 'schema']), { static: this.spec.static ?? 'keys' });
  }

  /** Rewrites one kind of written value before it is checked: `.normalize('string', (dsn) => ({ dsn }))`. */
  normalize<T, When extends keyof Shorthands>(
    this: Option<T>,
    when: When,
    convert: (value: Shorthands[When]) => unknown,
  ): Option<Accepting<T, Shorthands[When]>>;
  /** Rewrites every written value before it is checked. The type of its parameter becomes one that users may write. */
  normalize<T, Shorthand>(
    this: Option<T>,
    convert: (value: Shorthand) => unknown,
  ): Option<Accepting<T, unknown extends Shorthand ? never : Shorthand>>;
  normalize(first: keyof Shorthands | ((value: never) => unknown), second?: (value: never) => unknown): Option {
    const [when, convert] = typeof first === 'function' ? [undefined, first] : [first, second];
    if (typeof convert !== 'function' || ![undefined, 'string', 'number', 'boolean', 'list', 'map'].includes(when)) {
      misuse('normalize() takes a function, after one of "string", "number", "boolean", "list", "map" if need be.');
    }
    return change(this, { normalizers: [...this.spec.normalizers, { when, convert }] });
  }

  /**
   * Checks the merged value. `expected` finishes the sentence "The option must be ...". For a value from `%env()%`
   * the test runs at run time, so it must be exported or use nothing but its parameter.
   */
  validate<T>(this: Option<T>, test: (value: NoInfer<Settled<T>>) => boolean, expected: string): Option<T> {
    if (typeof test !== 'function' || typeof expected !== 'string') {
      misuse('validate() takes a function, and the words that finish "The option must be ...".');
    }
    return change(this, { validators: [...this.spec.validators, { test, expected }] });
  }

  treatNullLike<T>(this: Option<T>, value: NoInfer<InputOf<T>>): Option<Accepting<T, null>> {
    return treat(this, [null, value]);
  }

  treatTrueLike<T>(this: Option<T>, value: NoInfer<InputOf<T>>): Option<Accepting<T, true>> {
    return treat(this, [true, value]);
  }

  treatFalseLike<T>(this: Option<T>, value: NoInfer<InputOf<T>>): Option<Accepting<T, false>> {
    return treat(this, [false, value]);
  }

  /** Only one file may set it. */
  cannotBeOverwritten(): this {
    return change(this, { cannotBeOverwritten: true });
  }

  /** A later file replaces it whole. */
  noDeepMerge<T extends { type: 'object' | 'list' | 'map' }>(this: Option<T>): Option<T> {
    return change(only(this, 'noDeepMerge', CONTAINERS), { noDeepMerge: true });
  }

  /** With `false`, dashes in its keys stay dashes. */
  normalizeKeys<T extends { type: 'object' | 'map' }>(this: Option<T>, normalize: boolean): Option<T> {
    return change(only(this, 'normalizeKeys', ['object', 'map']), { keepDashes: !normalize });
  }

  /** The name of one item: a repeated XML element, and a method of the fluent builder. */
  singular<T extends { type: 'list' | 'map' }, Name extends string>(
    this: Option<T>,
    name: Name,
  ): Option<With<T, { singular: Name }>> {
    return change(only(this, 'singular', ['list', 'map']), { singular: name });
  }

  /** Lets the map be written as a list whose items give their key under `name`. */
  keyAttribute<T extends { type: 'map' }, Name extends string>(
    this: Option<T>,
    name: Name,
  ): Option<Accepting<T, readonly ({ [Key in Name]: string | number } & { [key: string]: unknown })[]>> {
    return change(only(this, 'keyAttribute', ['map']), { keyAttribute: name });
  }

  /** Takes a lone item for a list of one. */
  castToList<T extends { type: 'list'; item: unknown }>(this: Option<T>): Option<Accepting<T, OptionInput<T['item']>>> {
    return change(only(this, 'castToList', ['list']), { castToList: true });
  }

  /** When no file sets it, it is there all the same, with the defaults of its members. */
  addDefaults<T extends { type: 'object' }>(this: Option<T>): Option<With<T, { filled: true }>> {
    return change(only(this, 'addDefaults', ['object']), { addDefaults: true });
  }

  /** Keys that it does not declare are dropped, or kept unchecked, where they would be refused. */
  ignoreExtraKeys<T extends { type: 'object' }, Mode extends 'remove' | 'keep' = 'remove'>(
    this: Option<T>,
    mode?: Mode,
  ): Option<With<T, { extraKeys: Mode }>> {
    return change(only(this, 'ignoreExtraKeys', ['object']), { extraKeys: mode ?? 'remove' });
  }

  /** A section with a static `enabled` key: off until a file sets it, or any key in it. */
  canBeEnabled<T extends { type: 'object' }>(this: Option<T>): Option<Toggled<T>> {
    return toggle(only(this, 'canBeEnabled', ['object']), 'off');
  }

  /** A section with a static `enabled` key: on until a file sets it to false. */
  canBeDisabled<T extends { type: 'object' }>(this: Option<T>): Option<Toggled<T>> {
    return toggle(only(this, 'canBeDisabled', ['object']), 'on');
  }
}

function misuse(message: string, hint?: string): never {
  return fail('INVALID_OPTION_TREE', message, callSite(), hint);
}

/** The traits are the compiler's business alone, so the result fits whatever the caller declares. */
function change(from: Option, changes: Partial<Settings> | Structure): never {
  return new Option({ ...from.spec, ...changes }) as never;
}

function only(from: Option, method: string, types: readonly OptionType[]): Option {
  const { type } = from.spec;
  return types.includes(type) ? from : misuse(`${method}() is for ${types.join(', ')} options, not for ${type}.`);
}

function bound(from: Option, bounds: { min: number } | { max: number }): never {
  if (!Object.values(bounds).every(Number.isFinite)) misuse('min() and max() take a finite number.');
  const { min = -Infinity, max = Infinity } = { ...from.spec, ...bounds };
  if (min > max) misuse(`No value is at least ${min} and at most ${max}.`);
  return change(from, bounds);
}

function treat(from: Option, ...equivalents: (readonly [null | boolean, unknown])[]): never {
  return change(from, { equivalents: new Map([...from.spec.equivalents, ...equivalents]) });
}

function toggle(from: Option, state: 'on' | 'off'): never {
  const declared = from.spec.type === 'object' ? [...from.spec.members] : [];
  const others = declared.filter(([name]) => name !== 'enabled');
  if (others.length < declared.length) misuse('An on/off section declares "enabled" itself.');
  const enabled = option
    .boolean()
    .static()
    .default(state === 'on').spec;
  const section = change(from, { type: 'object', members: new Map([['enabled', enabled], ...others]) });
  const [on, off] = [{ enabled: true }, { enabled: false }];
  return treat(change(section, { toggle: state, addDefaults: true }), [null, on], [true, on], [false, off]);
}

function create(structure: Structure & Partial<Settings>): never {
  return new Option({ examples: [], normalizers: [], validators: [], equivalents: new Map(), ...structure }) as never;
}

function specOf(child: unknown, role: string): OptionSpec {
  const spec = (child as Partial<Option> | null | undefined)?.spec;
  const hint = isSchema(child) ? 'Put it in option.schema().' : 'Make one with a call such as option.string().';
  return spec ?? misuse(`${role} is not an option.`, hint);
}

/** An arktype schema is a function. */
export function isSchema(value: unknown): value is StandardSchema {
  return typeof (value as Partial<StandardSchema> | null | undefined)?.['~standard']?.validate === 'function';
}

export function schemaOption(schema: StandardSchema, declaredBy: ParsedPart['declaredBy']): Option {
  return create({ type: 'schema', schema, declaredBy });
}

/** Makes the nodes of an option tree. */
export const option = {
  /** Fixed keys, each with an option of its own. */
  object<Members extends Record<string, Option>>(members: Members): Option<{ type: 'object'; members: Members }> {
    if (!isPlainObject(members)) misuse('option.object() takes an object of options.');
    const specs: [string, OptionSpec][] = [];
    for (const [name, member] of Object.entries(members)) specs.push([name, specOf(member, `"${name}"`)]);
    for (const [name, { singular }] of specs) {
      if (singular === undefined) continue;
      const taken = specs.some(([other, spec]) => other !== name && (other === singular || spec.singular === singular));
      if (taken) misuse(`"${singular}", the singular of "${name}", names another option too.`);
    }
    return create({ type: 'object', members: new Map(specs) });
  },

  /** Any number of items. Later files append. */
  list<Item extends Option>(item: Item): Option<{ type: 'list'; item: Item; filled: true }> {
    return create({ type: 'list', item: specOf(item, 'The item of a list') });
  },

  /** Any number of items, under keys that the user chooses. Later files merge by key. */
  map<Item extends Option>(item: Item): Option<{ type: 'map'; item: Item; filled: true }> {
    return create({ type: 'map', item: specOf(item, 'The item of a map') });
  },

  /** Text. It gets `1.10` as it was typed. */
  string(): Option<{ type: 'string'; value: string }> {
    return create({ type: 'string' });
  },

  /** A string, number, boolean or null. */
  scalar(): Option<{ type: 'scalar'; value: string | number | boolean | null }> {
    return create({ type: 'scalar' });
  },

  /** A key with no value means true. */
  boolean(): Option<{ type: 'boolean'; value: boolean }> {
    return create({ type: 'boolean' });
  },

  integer(): Option<{ type: 'integer'; value: number }> {
    return create({ type: 'integer' });
  },

  float(): Option<{ type: 'float'; value: number }> {
    return create({ type: 'float' });
  },

  enum<const Value extends EnumValue>(values: readonly Value[]): Option<{ type: 'enum'; value: Value }> {
    const given: unknown = values;
    if (!Array.isArray(given) || given.length === 0 || !given.every(isJsonScalar)) {
      misuse('option.enum() takes a list of one or more strings, numbers, booleans or null.');
    }
    return create({ type: 'enum', values: [...new Set(values)] });
  },

  /** Anything, unchecked; also references and constants. A later file replaces it whole. */
  variable(): Option<{ type: 'variable'; value: unknown }> {
    return create({ type: 'variable' });
  },

  /** Names a service, as `'@id'`. With a class or an interface (`'./ports.js#Logger'`), one of that type. */
  service<T = never>(
    type?: Class<T> | string | TypeRef,
  ): Option<{
    type: 'service';
    value: Reference<T>;
    input: `@${string}` | ([T] extends [never] ? Reference<unknown> | Class : Reference<T | null> | Class<T>);
    static: true;
  }> {
    if (type !== undefined && typeof type !== 'function' && typeof type !== 'string' && !(type instanceof TypeRef))
      misuse('option.service() takes a class, or a reference such as "./ports.js#Logger".');
    return create({
      type: 'service',
      serviceType: type === undefined ? undefined : codeRef(type, callSite()),
      static: 'all',
    });
  },

  /** Names a class, function or constant, as `'./file.ts#Name'`, from the file that sets it. */
  code(): Option<{
    type: 'code';
    value: CodeReference;
    input: string | Wire<unknown> | Class | ((...args: never[]) => unknown);
    static: true;
  }> {
    return create({ type: 'code', static: 'all' });
  },

  /** A path, from the file that sets it. The result is absolute. */
  path(): Option<{ type: 'path'; value: string; shorthand: URL }> {
    return create({ type: 'path' });
  },

  /** What a Standard Schema, such as one of zod or valibot, makes of the merged value. */
  schema<Input, Output>(schema: StandardSchema<Input, Output>): Option<SchemaTraits<Input, Output>> {
    if (!isSchema(schema)) misuse('option.schema() takes a Standard Schema, such as one of zod, valibot or arktype.');
    return schemaOption(schema, callSite()) as never;
  },
};
