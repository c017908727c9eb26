import { isPlainObject } from '../../runtime/plain-data.js';
import { keysOf } from '../option-keys.js';
import {
  isCollection,
  isContainer,
  type CollectionSpec,
  type EnumValue,
  type OptionSpec,
  type SpecOf,
} from '../option-spec.js';
import {
  asJson,
  distinct,
  keyedItemOf,
  rewrites,
  rewritesAll,
  shorthandWords,
  treeOf,
  UniqueNames,
  type DescribedExtension,
} from './described-extension.js';
import { deprecationOf, examplesOf } from './option-notes.js';

export type JsonSchema = Record<string, unknown>;

const WHOLE_PLACEHOLDER = { type: 'string', pattern: '^%[^%\\s]+%$' };
const ANY_PLACEHOLDER = { type: 'string', pattern: '%[^%\\s]+%|%%' };
const JSON_TYPES = { string: 'string', number: 'number', boolean: 'boolean', list: 'array', map: 'object' };

/** One draft-07 schema for a whole YAML file: the core vocabulary, and each extension at the top and in `when@`. */
export function toJsonSchema(extensions: readonly DescribedExtension[], coreSchema: object): JsonSchema {
  const core = { ...coreSchema } as JsonSchema;
  // The result is no longer the schema that this names.
  delete core.$id;
  const shared = (core.definitions ?? {}) as Record<string, JsonSchema>;
  const writer = new SchemaWriter(Object.keys(shared));
  const blocks = distinct(extensions, 'alias').map(
    (extension) => [extension.alias, writer.refer(treeOf(extension), `extension.${extension.alias}`)] as const,
  );

  const withBlocks = (schema: JsonSchema): JsonSchema => {
    if (typeof schema === 'boolean') return schema;
    const target = typeof schema.$ref === 'string' ? shared[schema.$ref.replace('#/definitions/', '')] : undefined;
    if (target) return withBlocks(target);
    const result = { ...schema };
    for (const keyword of ['anyOf', 'oneOf', 'allOf']) {
      if (Array.isArray(schema[keyword])) result[keyword] = (schema[keyword] as JsonSchema[]).map(withBlocks);
    }
    if (isPlainObject(schema.items)) result.items = withBlocks(schema.items);
    if (!isPlainObject(schema.properties)) return result;
    const patterns = Object.entries((schema.patternProperties ?? {}) as Record<string, JsonSchema>).map(
      ([pattern, block]) => [pattern, pattern.startsWith('^when@') ? withBlocks(block) : block] as const,
    );
    return {
      ...result,
      ...keywordsFor(
        [...blocks, ...Object.entries(schema.properties).filter(([key]) => !blocks.some(([alias]) => alias === key))],
        patterns,
        false,
      ),
    };
  };
  const file = withBlocks(core);
  const definitions = { ...shared, ...Object.fromEntries(writer.definitions) };
  return JSON.parse(
    JSON.stringify({ $schema: 'http://json-schema.org/draft-07/schema#', ...file, definitions }),
  ) as JsonSchema;
}

type Named = readonly [name: string, schema: unknown];

/** Validators written in JavaScript find names such as `constructor` on every object, so those go by pattern. */
function keywordsFor(properties: readonly Named[], patterns: readonly Named[], isOpen: boolean): JsonSchema {
  const inherited = properties.filter(([name]) => name in Object.prototype).map(byPattern);
  const all = [...patterns, ...inherited];
  return {
    properties: Object.fromEntries(properties.filter(([name]) => !(name in Object.prototype))),
    patternProperties: all.length > 0 ? Object.fromEntries(all) : undefined,
    additionalProperties: isOpen,
  };
}

function byPattern([name, schema]: Named): Named {
  return [`^${name.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&')}$`, schema];
}

class SchemaWriter {
  readonly definitions = new Map<string, JsonSchema>();
  readonly #references = new Map<OptionSpec, JsonSchema>();
  readonly #names: UniqueNames;

  constructor(reserved: readonly string[]) {
    this.#names = new UniqueNames(reserved);
  }

  /** A list, map or object is written once, however many spellings lead to it. */
  refer(spec: OptionSpec, path: string): JsonSchema {
    if (!isContainer(spec)) return this.#describe(spec, path);
    if (!this.#references.has(spec)) {
      const name = this.#names.next(path);
      this.#references.set(spec, { $ref: `#/definitions/${name}` });
      this.definitions.set(name, this.#describe(spec, path));
    }
    return this.#references.get(spec)!;
  }

  #describe(spec: OptionSpec, path: string): JsonSchema {
    const examples = examplesOf(spec);
    const words = shorthandWords(spec);
    const forms = [
      ...this.#ownForms(spec, path),
      ...(words.length > 0 ? [{ enum: words }] : []),
      ...spec.normalizers.flatMap(({ when }) => (when ? [{ type: JSON_TYPES[when] }] : [])),
      rewritesAll(spec) ? {} : WHOLE_PLACEHOLDER,
    ];
    return {
      description: spec.info,
      default: asJson(spec.default),
      examples: examples.length > 0 ? examples : undefined,
      deprecationMessage: deprecationOf(spec),
      anyOf: spec.type === 'variable' ? undefined : forms,
    };
  }

  /** Nothing is required, and a list or map has no least size: other files may give the rest. */
  #ownForms(spec: OptionSpec, path: string): JsonSchema[] {
    const { min, max } = spec;
    const emptyList = { type: 'array', maxItems: 0 };
    switch (spec.type) {
      case 'variable':
      case 'schema':
        return [];
      case 'service':
        // An editor shows a schema only the map of a `!reference`.
        return [
          { type: 'string', pattern: '^@.' },
          { type: 'object', required: ['id'] },
        ];
      case 'code':
      case 'path':
        return [{ type: 'string', minLength: 1 }];
      case 'boolean':
        return [{ type: 'boolean' }];
      case 'integer':
      case 'float':
        return [{ type: spec.type === 'float' ? 'number' : 'integer', minimum: min, maximum: max }];
      case 'scalar':
        return ['string', 'number', 'boolean', 'null'].map((type) => ({ type }));
      case 'string': {
        const least = Math.max(Math.ceil(min ?? 0), spec.notEmpty ? 1 : 0);
        const text = { type: 'string', minLength: least || undefined, maxLength: count(max) };
        return [
          text,
          { type: 'number' },
          { type: 'boolean' },
          ...(least > 0 || max !== undefined ? [ANY_PLACEHOLDER] : []),
        ];
      }
      case 'enum':
        return [{ enum: [...new Set(spec.values.flatMap(spellingsOf))] }, ANY_PLACEHOLDER];
      case 'list': {
        const item = this.refer(spec.item, `${path}.item`);
        const list = { type: 'array', items: item, maxItems: count(max) };
        return [list, { type: 'object', maxProperties: 0 }, ...(spec.castToList ? [item] : [])];
      }
      case 'map': {
        const item = this.refer(spec.item, `${path}.item`);
        const keyed = this.#oneItem(spec, path);
        const entry = spec.keyAttribute === undefined ? item : { anyOf: [item, keyed] };
        const map = { type: 'object', additionalProperties: entry, maxProperties: count(max) };
        return [map, keyed ? { type: 'array', items: keyed } : emptyList];
      }
      case 'object':
        return [this.#members(spec, path), emptyList];
    }
  }

  #oneItem(spec: CollectionSpec, path: string): JsonSchema | undefined {
    if (spec.type === 'list') return this.refer(spec.item, `${path}.item`);
    const keyed = keyedItemOf(spec);
    return keyed && this.refer(keyed, `${path}.entry`);
  }

  /** Other spellings go by pattern, so that an editor takes them but offers only the name. */
  #members(spec: SpecOf<'object'>, path: string): JsonSchema {
    const properties: Named[] = [];
    const spellings: Named[] = [];
    for (const [key, { name, member, singular }] of keysOf(spec)) {
      const whole = this.refer(member, `${path}.${name}`);
      if (key === name) properties.push([key, whole]);
      else if (!singular || !isCollection(member)) spellings.push([key, whole]);
      else
        spellings.push([
          key,
          rewrites(member, 'list') ? {} : { anyOf: [this.#oneItem(member, `${path}.${name}`), whole] },
        ]);
    }
    return { type: 'object', ...keywordsFor(properties, spellings.map(byPattern), spec.extraKeys !== undefined) };
  }
}

function count(bound: number | undefined): number | undefined {
  return bound === undefined ? undefined : Math.max(0, Math.floor(bound));
}

const YAML_WORDS = new Map<string, EnumValue>(Object.entries({ true: true, false: false, null: null, '~': null }));

/** The enum gets `1.0` as it was typed, while an editor sees the number. */
function spellingsOf(value: EnumValue): EnumValue[] {
  if (typeof value !== 'string') return [value];
  const number = value.trim() === '' ? NaN : Number(value);
  const word = YAML_WORDS.get(value.toLowerCase());
  return [value, ...(Number.isFinite(number) ? [number] : []), ...(word === undefined ? [] : [word])];
}
