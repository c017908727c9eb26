import type { StandardSchema } from '../../runtime/standard-schema.js';

// Standard Schema can only check a whole value. To take one apart, Kiln has to know how its library builds schemas.

/** A schema whose result has the shape of its input. */
export interface SchemaParts {
  readonly shape?: 'list' | 'map';
  readonly members?: Readonly<Record<string, StandardSchema>>;
  /** For each item of a list, or each key that is no member. */
  readonly rest?: StandardSchema;
  /** The schemas of a union. */
  readonly choices?: readonly StandardSchema[];
}

/** The fields of a valibot schema, and of a zod schema's definition. */
export interface SchemaFields {
  readonly type?: string;
  readonly pipe?: readonly PipeStep[];
  readonly checks?: readonly { readonly _zod: { readonly def: ZodCheck } }[];
  readonly keyType?: StandardSchema;
  readonly key?: StandardSchema;
  readonly innerType?: StandardSchema;
  readonly wrapped?: StandardSchema;
  readonly shape?: SchemaParts['members'];
  readonly entries?: SchemaParts['members'];
  readonly catchall?: StandardSchema;
  readonly element?: StandardSchema;
  readonly valueType?: StandardSchema;
  readonly rest?: StandardSchema;
  readonly item?: StandardSchema;
  readonly value?: StandardSchema;
  readonly options?: readonly unknown[];
}

interface PipeStep {
  readonly kind: string;
  readonly type: string;
  readonly requirement?: unknown;
  readonly message?: unknown;
  readonly description?: string;
}

export interface ZodCheck {
  readonly check?: string;
  readonly format?: string;
  readonly value?: unknown;
  readonly inclusive?: boolean;
  readonly minimum?: number;
  readonly error?: unknown;
}

const WRAPPERS = [
  'optional',
  'exact_optional',
  'nonoptional',
  'nullable',
  'nullish',
  'default',
  'prefault',
  'readonly',
];

const ANYTHING: StandardSchema = { '~standard': { vendor: 'kiln', validate: (value) => ({ value }) } };

/** Undefined for a library that Kiln does not know. */
export function fieldsOf(schema: StandardSchema): SchemaFields | undefined {
  const { vendor } = schema['~standard'];
  if (vendor === 'valibot') return schema as SchemaFields;
  return vendor === 'zod' ? (schema as { _zod?: { def: SchemaFields } })._zod?.def : undefined;
}

/** The schema inside one that only adds to it what `null` or `undefined` mean. */
export function wrappedBy(fields: SchemaFields): StandardSchema | undefined {
  return WRAPPERS.includes(fields.type!) ? (fields.innerType ?? fields.wrapped) : undefined;
}

/** Undefined for a schema that may give another shape than it takes, as one with a transform does. */
export function partsOfSchema(schema: StandardSchema): SchemaParts | undefined {
  const fields = fieldsOf(schema);
  if (!fields || reshapes(fields)) return undefined;
  const inner = wrappedBy(fields);
  if (inner) return partsOfSchema(inner);
  switch (fields.type) {
    case 'object':
    case 'strict_object':
    case 'object_with_rest':
      return { shape: 'map', members: fields.shape ?? fields.entries, rest: fields.catchall ?? fields.rest };
    case 'loose_object':
      return { shape: 'map', members: fields.entries, rest: ANYTHING };
    case 'array':
      return { shape: 'list', rest: fields.element ?? fields.item };
    case 'record':
      return { shape: 'map', rest: fields.valueType ?? fields.value };
    case 'union':
    case 'variant':
      return { choices: fields.options as readonly StandardSchema[] };
    default:
      return undefined;
  }
}

function reshapes({ pipe: [first, ...steps] = [], checks = [] }: SchemaFields): boolean {
  if (checks.some(({ _zod }) => _zod.def.check === 'overwrite')) return true;
  const keepsShape = ({ kind, type }: PipeStep): boolean =>
    kind === 'validation' || kind === 'metadata' || type === 'readonly' || type === 'brand';
  return first !== undefined && (reshapes(first) || !steps.every(keepsShape));
}

/** The type that an issue asks for, if it is only about the type of a scalar. */
export function typeWantedBy(issue: object): string | undefined {
  const { code, kind, expected } = issue as { code?: string; kind?: string; expected?: string };
  const isOfType = code === 'invalid_type' || kind === 'schema';
  return isOfType && ['string', 'number', 'boolean'].includes(expected!) ? expected : undefined;
}

/** Whether an issue refuses the key that its path leads to. */
export function refusesKey(issue: object): boolean {
  const { type, expected } = issue as { type?: string; expected?: string };
  return type === 'strict_object' && expected === 'never';
}

/** The keys that an issue refuses, where its path leads only to their map. */
export function keysRefusedBy(issue: object): readonly string[] | undefined {
  const { code, keys } = issue as { code?: string; keys?: readonly string[] };
  return code === 'unrecognized_keys' ? keys : undefined;
}
