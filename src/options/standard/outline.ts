import { isPlainObject } from '../../runtime/plain-data.js';
import type { StandardSchema } from '../../runtime/standard-schema.js';
import { memo } from '../../support/memo.js';
import { quietly } from '../../support/quietly.js';
import { isCollection, isJsonScalar, type OptionSpec, type Settings, type Structure } from '../option-spec.js';
import { option } from '../option.js';
import { runSchema } from './run-schema.js';
import { fieldsOf, wrappedBy } from './schema-parts.js';

/** The keywords of JSON Schema that an option can show. */
interface JsonSchema {
  readonly type?: unknown;
  readonly enum?: readonly unknown[];
  readonly const?: unknown;
  readonly anyOf?: readonly JsonSchema[];
  readonly properties?: Readonly<Record<string, JsonSchema>>;
  readonly additionalProperties?: JsonSchema | boolean;
  readonly required?: readonly string[];
  readonly items?: JsonSchema;
  readonly description?: string;
  readonly default?: unknown;
  readonly minimum?: number;
  readonly maximum?: number;
  readonly minLength?: number;
  readonly maxLength?: number;
}

interface Convertible {
  readonly jsonSchema?: { input(options: { target: string; libraryOptions: object }): JsonSchema };
}

const BLANK = option.variable().spec;
const outlines = new WeakMap<OptionSpec, OptionSpec>();

/** The tree with each schema replaced by options that describe it, as far as it tells. Only for showing, never for checking. */
export function outlined(spec: OptionSpec): OptionSpec {
  return memo(outlines, spec, () => outline(spec));
}

function outline(spec: OptionSpec): OptionSpec {
  if (isCollection(spec)) return { ...spec, item: outlined(spec.item) };
  if (spec.type === 'object')
    return { ...spec, members: new Map(Array.from(spec.members, ([name, member]) => [name, outlined(member)])) };
  if (spec.type !== 'schema') return spec;
  const described = specOf(jsonSchemaOf(spec.schema));
  const own = Object.entries(spec).filter(([key, value]) => key !== 'type' && value !== undefined);
  return { ...described, ...Object.fromEntries(own) };
}

function jsonSchemaOf(schema: StandardSchema): JsonSchema {
  const { jsonSchema } = schema['~standard'] as Convertible;
  const options = { target: 'draft-07', libraryOptions: { unrepresentable: 'any' } };
  return quietly(() => jsonSchema?.input(options)) ?? fromFields(schema);
}

/** For valibot and zod/mini, which keep their converters apart from their schemas. */
function fromFields(schema: StandardSchema): JsonSchema {
  const fields = fieldsOf(schema) ?? {};
  const { type = '', pipe = [], options } = fields;
  const description = pipe.find((step) => step.type === 'description')?.description;
  const inner = wrappedBy(fields);
  if (inner) {
    const described = { ...fromFields(inner), ...(description && { description }) };
    const fallback = quietly(() => runSchema(schema, undefined))?.result?.value;
    const notes = { description: described.description, default: fallback };
    return type.startsWith('null') ? { anyOf: [described, { type: 'null' }], ...notes } : { ...described, ...notes };
  }
  const members = Object.entries((type.includes('object') && (fields.shape ?? fields.entries)) || {});
  if (members.length > 0) {
    const properties = Object.fromEntries(members.map(([name, member]) => [name, fromFields(member)]));
    const required = members.filter(([, member]) => !quietly(() => runSchema(member, undefined))?.result);
    const additionalProperties = type === 'loose_object' || (fields.rest ?? fields.catchall) !== undefined;
    return { type: 'object', description, properties, required: required.map(([name]) => name), additionalProperties };
  }
  if (type === 'array') return { type, description, items: fromFields((fields.element ?? fields.item)!) };
  if (type === 'record')
    return { type: 'object', description, additionalProperties: fromFields((fields.valueType ?? fields.value)!) };
  if (type === 'picklist') return { enum: options, description };
  return { type: pipe.some((step) => step.type === 'integer') ? 'integer' : type, description };
}

function specOf(json: JsonSchema, required?: boolean): OptionSpec {
  const [only, other] = json.anyOf?.filter(({ type }) => type !== 'null') ?? [];
  if (only && !other) return { ...specOf({ ...only, ...json, anyOf: undefined }, required), nullable: true };
  // Zod gives the range of safe integers as the bounds of every integer.
  const bound = (limit?: number): number | undefined =>
    Math.abs(limit ?? 0) < Number.MAX_SAFE_INTEGER ? limit : undefined;
  const settings: Partial<Settings> = {
    required,
    info: json.description,
    default: json.default,
    min: bound(json.minimum ?? json.minLength),
    max: bound(json.maximum ?? json.maxLength),
  };
  return { ...BLANK, ...settings, ...structureOf(json) };
}

function structureOf(json: JsonSchema): Structure & Partial<Settings> {
  const values = json.enum ?? (json.const === undefined ? undefined : [json.const]);
  if (values?.length && values.every(isJsonScalar)) return { type: 'enum', values };
  const { type, properties, additionalProperties: rest, items } = json;
  if (type === 'string' || type === 'boolean' || type === 'integer') return { type };
  if (type === 'number') return { type: 'float' };
  if (type === 'array') return { type: 'list', item: isPlainObject(items) ? specOf(items) : BLANK };
  if (type !== 'object') return { type: 'variable' };
  if (!properties) return { type: 'map', item: typeof rest === 'object' ? specOf(rest) : BLANK };
  const members = Object.entries(properties).map(
    ([name, each]) => [name, specOf(each, json.required?.includes(name))] as const,
  );
  return { type: 'object', members: new Map(members), extraKeys: rest ? 'keep' : undefined };
}
