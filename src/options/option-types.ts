import type { Placeholder } from '../model/wire.js';
import type { StandardSchema } from '../runtime/standard-schema.js';
import type { Option } from './option.js';

// An option carries its traits as an anonymous object type, so that a bundle's declarations need name only `Option`.

/** `Traits` with `Changes` applied. */
export type With<Traits, Changes> = Flat<Omit<Traits, keyof Changes> & Changes>;

type Flat<T> = T extends unknown ? { [Key in keyof T]: T[Key] } : never;

/** What an extension's `configuration` may be. */
export type Configuration = Option | StandardSchema;

export type TraitsOf<O> =
  O extends Option<infer Traits>
    ? Traits
    : O extends StandardSchema<infer Input, infer Output>
      ? SchemaTraits<Input, Output>
      : never;

/** A schema that makes a value of `undefined` has a default. */
export type SchemaTraits<Input, Output> = Flat<
  { type: 'schema'; value: Exclude<Output, undefined>; input: Exclude<Input, undefined> } & (undefined extends Output
    ? unknown
    : undefined extends Input
      ? { filled: true }
      : unknown)
>;

/** What `processConfiguration` gives for an option tree. */
export type OptionValue<O> = O extends Configuration ? RootValue<TraitsOf<O>> : unknown;

type RootValue<T> = T extends { type: 'object' | 'schema'; static?: undefined } ? Shape<T, false> : ValueOf<T, false>;

/** The value once every placeholder in it has been read. */
export type Settled<T> = Shape<T, true>;

type ValueOf<T, Static> = true extends Static | (T extends { static: true } ? true : false)
  ? Settled<T>
  : true extends HoldsStatic<T>
    ? Shape<T, false>
    : Shape<T, false> | Placeholder<Settled<T>>;

type HoldsStatic<T> = T extends { static: true } | { staticKeys: true } | { toggle: true }
  ? true
  : T extends { members: infer Members }
    ? { [Key in keyof Members]: HoldsStatic<TraitsOf<Members[Key]>> }[keyof Members]
    : T extends { item: infer Item }
      ? HoldsStatic<TraitsOf<Item>>
      : false;

type NullOf<T> = T extends { nullable: true } ? null : never;

type Shape<T, Static> =
  | NullOf<T>
  | (T extends { members: infer Members }
      ? ObjectShape<T, MemberValues<Members, Static>>
      : T extends { type: 'list'; item: infer Item }
        ? ValueOf<TraitsOf<Item>, Static>[]
        : T extends { type: 'map'; item: infer Item }
          ? { [key: string]: ValueOf<TraitsOf<Item>, Static> }
          : T extends { value: infer Value }
            ? [T, Static] extends [{ type: 'schema' }, false]
              ? WithPlaceholders<Value>
              : Value
            : unknown);

type Data = readonly unknown[] | { readonly [key: string]: unknown };

type WithPlaceholders<T> = T extends Data ? { [Key in keyof T]: WithPlaceholders<T[Key]> | Placeholder<T[Key]> } : T;

/** A section that is off may lack its required keys. */
type ObjectShape<T, Values> = T extends { toggle: true; members: infer Members }
  ? | Flat<{ enabled: true } & Present<Values, KeysWith<Members, Given>> & Extra<T>>
    | Flat<
        { enabled: false } & Present<Values, Exclude<KeysWith<Members, Given>, KeysWith<Members, Needed>>> & Extra<T>
      >
  : T extends { members: infer Members }
    ? Flat<Present<Values, KeysWith<Members, Given>> & Extra<T>>
    : never;

type Needed = { required: true };
type Given = Needed | { filled: true };
type KeysWith<Members, Trait> = {
  [Key in keyof Members]: TraitsOf<Members[Key]> extends Trait ? Key : never;
}[keyof Members];
type MemberValues<Members, Static> = { -readonly [Key in keyof Members]: ValueOf<TraitsOf<Members[Key]>, Static> };
type Present<Values, Keys> = Pick<Values, Keys & keyof Values> & Partial<Omit<Values, Keys & keyof Values>>;
type Extra<T> = T extends { extraKeys: 'keep' } ? { [key: string]: unknown } : unknown;

/** What users may write for an option tree, in any one file. */
export type OptionInput<O> = O extends Configuration ? InputOf<TraitsOf<O>> : unknown;

export type ShorthandOf<T> = T extends { shorthand: infer Shorthand } ? Shorthand : never;

/** Conditional, so that the result does not go by this name in a bundle's declarations. */
export type InputOf<T> = T extends unknown ? InputForms<T> | `%${string}%` : never;

type InputForms<T> =
  | NullOf<T>
  | ShorthandOf<T>
  | (T extends { members: infer Members }
      ? ObjectInput<T, Members> | Placeholder<object | NullOf<T>> | true | null
      : T extends { type: 'list'; item: infer Item }
        ? readonly OptionInput<Item>[] | Placeholder<readonly unknown[] | NullOf<T>> | null
        : T extends { type: 'map'; item: infer Item }
          ? { readonly [key: string]: OptionInput<Item> } | Placeholder<object | NullOf<T>> | null
          : T extends { input: infer Input }
            ? T extends { type: 'schema' }
              ? SchemaInput<Input>
              : Input
            : T extends { value: infer Value }
              ? Value | Placeholder<Widened<Value> | NullOf<T>>
              : unknown);

/** Maps merge, so any one file may leave out any key. */
export type SchemaInput<T> = `%${string}%` | Placeholder<T extends Data ? object : Widened<T>> | WrittenOut<T>;

type WrittenOut<T> = T extends readonly (infer Item)[]
  ? readonly SchemaInput<Item>[]
  : T extends Data
    ? { [Key in keyof T]?: SchemaInput<T[Key]> }
    : T;

type ObjectInput<T, Members> = Flat<
  { [Key in keyof Members]?: OptionInput<Members[Key]> } & (T extends { toggle: true }
    ? { enabled?: boolean | Placeholder<boolean> | `%${string}%` }
    : unknown) &
    (T extends { extraKeys: string } ? { [key: string]: unknown } : unknown)
>;

/** Which member of an enum a variable holds is known only at run time. */
type Widened<Value> = Value extends string
  ? string
  : Value extends number
    ? number
    : Value extends boolean
      ? boolean
      : Value;
