import type { InputOf, OptionInput, SchemaInput, TraitsOf } from './option-types.js';

/** The builder that `config.extension()` gives for an option tree: a method for each option. */
export type FluentConfig<O> = Fluent<TraitsOf<O>>;

type Fluent<T> = T extends { members: infer Members }
  ? Builder<T, Members>
  : T extends { type: 'schema'; input: infer Input }
    ? SchemaBuilder<Input>
    : unknown;

/** A method for each key of a schema's input, under that name alone. */
type SchemaBuilder<Input> = {
  [Key in KeysOf<Input> & string as Key extends 'then' ? 'then_' : Key]: ((
    value: SchemaInput<MemberOf<Input, Key>>,
  ) => SchemaBuilder<Input>) &
    Opener<MemberOf<Input, Key>>;
};

type KeysOf<Input> = Input extends unknown ? keyof Input : never;
type MemberOf<Input, Key> = Input extends unknown ? Input[Key & keyof Input] : never;
type Opener<Input, Maps = Extract<Input, { readonly [key: string]: unknown }>> = [Maps] extends [never]
  ? unknown
  : () => SchemaBuilder<Maps>;

type Builder<T, Members> = {
  [Key in keyof Members & string as MethodNames<Key>]: Setter<T, Members, TraitsOf<Members[Key]>> &
    (TraitsOf<Members[Key]> extends { singular: string } ? Adder<T, Members, TraitsOf<Members[Key]>> : unknown);
} & {
  [
    Key in keyof Members & string as MethodNames<
      SingularOf<Key, TraitsOf<Members[Key]>, MethodNames<keyof Members & string>>
    >
  ]: Adder<T, Members, TraitsOf<Members[Key]>>;
} & (T extends { toggle: true } ? { enabled(value: InputOf<{ value: boolean }>): Builder<T, Members> } : unknown);

/** With a value it sets the option and stays; without one it goes into an object. */
type Setter<T, Members, Member> = Member extends { type: 'object' }
  ? { (): Fluent<Member>; (value: InputOf<Member>): Builder<T, Members> }
  : ((value: InputOf<Member>) => Builder<T, Members>) &
      (Member extends { type: 'schema'; input: infer Input } ? Opener<Input> : unknown);

/** Adds one item. */
type Adder<T, Members, Member> = Member extends { type: infer Type; item: infer Item }
  ? Type extends 'map'
    ? ((key: string, value: OptionInput<Item>) => Builder<T, Members>) &
        (TraitsOf<Item> extends { type: 'object' } ? (key: string) => FluentConfig<Item> : unknown)
    : ((value: OptionInput<Item>) => Builder<T, Members>) &
        (TraitsOf<Item> extends { type: 'object' } ? () => FluentConfig<Item> : unknown)
  : never;

/** Mirrors `singularOf` in fluent-config.ts. */
type SingularOf<Key extends string, Member, Taken> = Member extends { type: 'list' | 'map' }
  ? Member extends { singular: infer Name extends string }
    ? Name
    : Guessed<Key> extends Taken | ''
      ? Key
      : Guessed<Key>
  : never;

type Guessed<Key extends string> = Key extends `${infer Stem}ies`
  ? `${Stem}y`
  : Key extends `${string}ss`
    ? Key
    : Key extends `${infer Stem}s`
      ? Stem
      : Key;

/** A method named `then` would make `await` call the builder. */
type MethodNames<Key extends string> = Key extends 'then' ? 'then_' : Key | CamelCase<Key>;

type CamelCase<Key extends string> = Key extends `${infer Head}_${infer Tail}`
  ? `${CamelCase<Head>}${Capitalize<CamelCase<Tail>>}`
  : Key extends `${infer Head}-${infer Tail}`
    ? `${Head}${Capitalize<CamelCase<Tail>>}`
    : Key;
