import type { Class, Factory, MadeBy, ServiceId } from './service-id.js';

// The types of the `provide` and `overrides` options.

/** What may stand in for a service: the real thing, or any part of it, however deep. */
export type Double<T> = T | PartOf<T>;

type PartOf<T> = T extends (...args: infer Args) => infer Result
  ? Returning<Args, Double<Result>>
  : T extends Promise<infer Result>
    ? Promise<Double<Result>>
    : T extends readonly (infer Item)[]
      ? readonly Double<Item>[]
      : T extends object
        ? object & { [Key in keyof T]?: Double<T[Key]> }
        : never;

/** A rest parameter that is empty crashes TypeScript 4, where the function is in an intersection. */
type Returning<Args extends unknown[], Result> = Args['length'] extends 0 ? () => Result : (...args: Args) => Result;

/** The classes and functions whose service has a type that they alone do not show, each paired with that type. */
export type Made<Types> = Types extends { readonly made: infer Pairs }
  ? Extract<Pairs, readonly [unknown, unknown]>
  : never;

/** The service of a class or a function. */
export type MadeFor<Id, Pairs> = [PairOf<Id, Pairs>] extends [never]
  ? Id extends Factory
    ? MadeBy<Id>
    : Id extends Class
      ? Id['prototype']
      : never
  : PairOf<Id, Pairs>[0];

/** A subclass is assignable to its parent, so both ways are tried. */
type PairOf<Id, Pairs> = Pairs extends readonly [infer Own, infer Service]
  ? [Id, Own] extends [Own, Id]
    ? [Service]
    : never
  : never;

/** Values by id: a record, or entries (a `Map` too), which can also be keyed by class. */
export type ServiceValues<Services = Record<string, unknown>> =
  ValuesById<Services> | Iterable<readonly [ServiceId, unknown]>;

/** An object type with no member would let any id pass. */
type ValuesById<Services> = string extends keyof Services
  ? Readonly<Record<string, unknown>>
  : [keyof Services] extends [never]
    ? { readonly 'no service can be given here'?: never }
    : { readonly [Id in keyof Services]?: Double<Services[Id]> | null | undefined };

/**
 * Allows any value. As the bound of a type parameter, it makes `tsc` infer literals and tuples at any depth, as `const`
 * does from TypeScript 5 on.
 */
export type AsWritten =
  Anything | LiteralOfEachKind | readonly [AsWritten] | readonly AsWritten[] | { readonly [key: string]: AsWritten };

/** Unlike `unknown` or `string`, this does not swallow the other members of a union. */
type Anything = Record<never, never> | null | undefined;

type LiteralOfEachKind = '' | 0 | 0n | boolean | typeof Symbol.iterator;

/** Checks entries that are written as a list, each value against its own id. Anything else passes. */
export type CheckedEntries<Given, Services, Pairs = never> = Given extends readonly []
  ? object
  : Given extends readonly unknown[]
    ? Given & { readonly [Position in keyof Given]: CheckedEntry<Given[Position], Services, Pairs> }
    : object;

type CheckedEntry<Entry, Services, Pairs> = Entry extends readonly [infer Id, infer Value]
  ? unknown extends Value
    ? unknown
    : readonly [unknown, ValueFor<Id, Services, Pairs> | null | undefined]
  : unknown;

type ValueFor<Id, Services, Pairs> = Id extends Factory | Class
  ? Double<MadeFor<Id, Pairs>>
  : Id extends keyof Services
    ? Double<Services[Id]>
    : string extends Id
      ? unknown
      : Id extends { readonly '~serviceType': infer T }
        ? Double<T>
        : never;
