// What tsc checks of a definition beside its arguments. Each check passes where the types leave room for doubt.
import type { Class, Factory, Resolved } from '../runtime/service-id.js';
import type { Wire } from './wire.js';

/**
 * `Problem` if the verdict is `'wrong'`, and else nothing. It is an index because tsc refuses every argument for a
 * conditional type that a generic caller leaves open, but settles an index by the caller's constraints.
 */
type Unless<Verdict extends 'right' | 'wrong', Problem> = { right: unknown; wrong: Problem }[Verdict];

/** It has no members, so what is noted never keeps one definition from being assigned to another. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type, @typescript-eslint/no-unused-vars
export interface Notes<_Built, _Promised> {}

/**
 * A definition, from which a method infers the class that it builds and the type that its token promises.
 * One whose service may be of another class says so with an unknown `~otherClass`.
 */
export type Noted<Built = unknown, Promised = unknown> = object & {
  readonly '~notes'?: Notes<Built, Promised>;
  readonly '~otherClass'?: Built;
};

/** Any type but `unknown` and a bare type parameter. For those tsc infers this constraint, which everything fits. */
export type Known = object | string | number | boolean | bigint | symbol | null | undefined;

// The problems, as tsc's messages name them.

interface NotAMemberOf<Instance> {
  readonly '~instance': Instance;
}

interface NotOfTokenType<Promised> {
  readonly '~promised': Promised;
}

/** Only a class that `new` can be used on shows all that its service has. */
type Concrete = Class & (new (...args: never) => unknown);

/** A `string` or a pattern could be any name, and so could a `%parameter%`. */
type NameVerdict<Built, Name extends string> = Built extends Concrete
  ? Name extends keyof Built['prototype'] | keyof typeof Object.prototype | `${string}%${string}`
    ? 'right'
    : object extends Record<Name, true>
      ? 'right'
      : HiddenVerdict<Built['prototype'], Name>
  : 'right';

/** `keyof` leaves out a private or protected member, but that keeps a class from matching an optional public one. */
type HiddenVerdict<Instance, Name extends string> = Instance extends object & Partial<Record<Name, unknown>>
  ? 'wrong'
  : 'right';

export type MemberName<Built, Name extends string> = Name &
  Unless<NameVerdict<Built, Name>, NotAMemberOf<Built extends Class<infer Instance> ? Instance : never>>;

/** The name of a method, or a code reference. */
export type DisposerName<Built, Name extends string> =
  MemberName<Built, Name> | (Name & `${string}${'/' | '#'}${string}`);

/**
 * What may be a `T` when it runs: tsc widens the literals of code that has no annotation, and a double lacks the private
 * members of its class. In config, any part may also be a wire, or text that stands for something else.
 */
type Like<T, InConfig = false> =
  | T
  | (InConfig extends true ? string | Wire<T | null> : never)
  | (T extends string
      ? string
      : T extends number
        ? number
        : T extends boolean
          ? boolean
          : T extends CallableFunction
            ? never
            : T extends readonly (infer Item)[]
              ? readonly Like<Item, InConfig>[]
              : { readonly [Key in keyof T]: Like<T[Key], InConfig> });

/** Of a union, one member that fits is enough. */
type FitVerdict<Given, Promised, InConfig = false> = Promised extends unknown
  ? Given extends Like<Promised, InConfig>
    ? 'right'
    : unknown extends Given
      ? 'right'
      : 'wrong'
  : never;

/** What a later `factory()` or `wither()` could get by calling one of its methods. */
type ResultsOf<Owner> = Owner extends object
  ? {
      [Key in keyof Owner]-?: Owner[Key] extends (...args: never) => infer Result ? Resolved<Result> : never;
    }[keyof Owner]
  : never;

type ClassVerdict<Given, Promised> = Given extends Concrete
  ? FitVerdict<Given['prototype'] | ResultsOf<Given> | ResultsOf<Given['prototype']>, Promised>
  : 'right';

/** `infer` does not see all that a generic or overloaded function can return, and so does not rebuild one. */
type FactoryVerdict<Given, Promised> = Given extends (...args: infer Args) => infer Result
  ? ((...args: Args) => Result) extends Given
    ? FitVerdict<Resolved<Result> | ResultsOf<Resolved<Result>>, Promised>
    : 'right'
  : 'right';

/** The service behind a token or an abstract class may be more than its id says. */
type IdVerdict<Given, Promised> = Given extends Concrete
  ? FitVerdict<Given['prototype'], Promised>
  : Given extends Factory
    ? FactoryVerdict<Given, Promised>
    : Given extends IdOf<infer Said>
      ? FitVerdict<Said, Promised> | FitVerdict<Promised, Said>
      : 'right';

type IdOf<T> = Class<T> | Wire<T> | { readonly '~serviceType': T };

type FactoryOf<T> = (...args: never) => T | PromiseLike<T>;

/**
 * What is `Plainly` right needs no verdict, which generic code may leave open. An id that is no token promises `object`,
 * which here stands for anything.
 */
type Bound<Promised, Plainly, Verdict extends 'right' | 'wrong'> =
  NoInfer<Plainly> | Unless<Verdict, NotOfTokenType<Promised>> | (object extends Promised ? unknown : never);

export type ClassFor<Promised, Given> = Given & Bound<Promised, Class<Promised>, ClassVerdict<Given, Promised>>;

export type FactoryFor<Promised, Given> = Given & Bound<Promised, FactoryOf<Promised>, FactoryVerdict<Given, Promised>>;

export type IdFor<Promised, Given> = Given &
  Bound<Promised, IdOf<Promised> | FactoryOf<Promised>, IdVerdict<Given, Promised>>;

export type ValueFor<Promised, Given> = Given & Bound<Promised, Promised, FitVerdict<Given, Promised, true>>;
