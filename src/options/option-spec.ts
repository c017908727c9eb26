import type { CodeRef, ParsedPart, Validator } from '../model/value.js';
import type { StandardSchema } from '../runtime/standard-schema.js';
import type { SourceLocation } from '../support/source-location.js';

export type EnumValue = string | number | boolean | null;

/** The kinds of written value that a normaliser can ask for. */
export interface Shorthands {
  string: string;
  number: number;
  boolean: boolean;
  list: readonly unknown[];
  map: Readonly<Record<string, unknown>>;
}

export interface Normalizer {
  /** Absent when it takes every value. */
  readonly when?: keyof Shorthands;
  readonly convert: (value: never) => unknown;
}

export interface Settings {
  readonly required?: boolean;
  /** Never `undefined` when there is one. */
  readonly default?: unknown;
  /** Where the default was declared, from which the paths in it start. */
  readonly defaultAt?: SourceLocation;
  readonly nullable?: boolean;
  readonly notEmpty?: boolean;
  readonly min?: number;
  readonly max?: number;
  readonly info?: string;
  readonly examples: readonly unknown[];
  readonly deprecated?: string;
  /** `keys` refuses a placeholder for the option itself; `all` also for everything below it. */
  readonly static?: 'keys' | 'all';
  readonly normalizers: readonly Normalizer[];
  readonly validators: readonly Validator[];
  /** What null, true and false stand for. */
  readonly equivalents: ReadonlyMap<unknown, unknown>;
  readonly cannotBeOverwritten?: boolean;
  readonly noDeepMerge?: boolean;
  readonly keepDashes?: boolean;
  readonly singular?: string;
  readonly keyAttribute?: string;
  readonly castToList?: boolean;
  readonly addDefaults?: boolean;
  readonly extraKeys?: 'keep' | 'remove';
  /** For an on/off section, its state when nobody mentions it. */
  readonly toggle?: 'on' | 'off';
}

export type Structure =
  | { readonly type: 'string' | 'scalar' | 'boolean' | 'integer' | 'float' | 'variable' }
  | { readonly type: 'code' | 'path' }
  | { readonly type: 'service'; readonly serviceType?: CodeRef }
  | { readonly type: 'schema'; readonly schema: StandardSchema; readonly declaredBy: ParsedPart['declaredBy'] }
  | { readonly type: 'enum'; readonly values: readonly EnumValue[] }
  | { readonly type: 'list'; readonly item: OptionSpec }
  | { readonly type: 'map'; readonly item: OptionSpec }
  | { readonly type: 'object'; readonly members: ReadonlyMap<string, OptionSpec> };

/** All that an `Option` was told. */
export type OptionSpec = Settings & Structure;
export type OptionType = OptionSpec['type'];
export type SpecOf<Type extends OptionType> = Extract<OptionSpec, { type: Type }>;
export type CollectionSpec = SpecOf<'list' | 'map'>;

export function isCollection(spec: OptionSpec): spec is CollectionSpec {
  return spec.type === 'list' || spec.type === 'map';
}

export function isContainer(spec: OptionSpec): spec is SpecOf<'list' | 'map' | 'object'> {
  return isCollection(spec) || spec.type === 'object';
}

export function childrenOf(spec: OptionSpec): OptionSpec[] {
  if (spec.type === 'object') return [...spec.members.values()];
  return isCollection(spec) ? [spec.item] : [];
}

/** Whether the extension needs the option, or something in it, while building. */
export function holdsStatic(spec: OptionSpec): boolean {
  return spec.static !== undefined || childrenOf(spec).some(holdsStatic);
}

/** The key that names an entry when a map is written as a list. XML's repeated elements always need one. */
export function keyAttributeOf(spec: SpecOf<'map'>): string | undefined {
  return spec.keyAttribute ?? (spec.singular === undefined ? undefined : 'name');
}

export function takesNull(spec: OptionSpec): boolean {
  if (spec.type === 'enum' && spec.values.includes(null)) return true;
  return spec.nullable === true || spec.type === 'scalar' || spec.type === 'variable';
}

/** Whether JSON can hold the value, which is also what an enum can list. */
export function isJsonScalar(value: unknown): value is EnumValue {
  return value === null || typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value);
}

/** Whether the option gets untyped text, such as `1.10`, as it was typed rather than as the `value` it was read as. */
export function takesAsTyped(spec: OptionSpec, value: unknown, text: string): boolean {
  if (spec.type !== 'enum') return spec.type === 'string' || spec.type === 'path';
  return spec.values.includes(text) && !spec.values.includes(value as EnumValue);
}

/** What the option must be, to finish the sentence "The option must be ...". */
export function describeType(spec: OptionSpec): string {
  switch (spec.type) {
    case 'enum':
      return `one of ${spec.values.map((value) => JSON.stringify(value)).join(', ')}`;
    case 'integer':
      return 'an integer';
    case 'float':
      return 'a number';
    case 'object':
      return 'a map';
    case 'variable':
      return 'any value';
    case 'service':
      return 'a service ("@id")';
    case 'code':
      return 'a code reference ("./file.ts#Name")';
    case 'schema':
      return 'a value that its schema accepts';
    default:
      return `a ${spec.type}`;
  }
}
