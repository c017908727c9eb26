import type { Type } from 'typescript/sync';
import type { Code } from '../model/code.js';
import type { SourceLocation } from '../support/source-location.js';
import type { ForeignToken } from './foreign/foreign-class.js';
import type { TypeInfo } from './type-info.js';

/** A type, and whether `null` or `undefined` may come in its place. */
export interface Slot {
  /** Missing where none is declared. */
  readonly type?: TypeInfo;
  /** Declared `x?: T` or `T | undefined`. */
  readonly optional: boolean;
  readonly nullable: boolean;
}

/** A parameter, or a member of an object that is one. */
export interface Parameter extends Slot {
  /** Missing for a destructuring pattern. */
  readonly name?: string;
  readonly hasDefault: boolean;
  readonly rest: boolean;
  /** For the repeated end of a tuple, whose `type` is that of one item, not of their array. */
  readonly isRepeated?: boolean;
  /** It is taken apart at once, so only the members that the pattern names can matter. */
  readonly isDestructured?: boolean;
  /** Those that its pattern names, or else all of its type's. None if it cannot be written as an object. */
  readonly members?: () => Members | undefined;
  /** Its type as the source has it. */
  readonly written?: () => string | undefined;
  /** What another container's decorator on it asks for, as in `@Inject('mailer')`. */
  readonly foreignToken?: () => ForeignToken | undefined;
  /** `package#Name`, where the checker cannot trace its type. */
  readonly importedName?: string;
  /** The class that `emitDecoratorMetadata` recorded, where the source gives no type. */
  readonly recordedClass?: Code;
  readonly location?: SourceLocation;
  /** For a member that a pattern names: its place there. */
  readonly takenAt?: SourceLocation;
}

export interface Members {
  readonly all: readonly Parameter[];
  /** The type requires others too. */
  readonly isPartial: boolean;
}

export interface Signature {
  /** Of overloads, those of the longest; what a shorter one leaves out is optional. */
  readonly parameters: readonly Parameter[];
  /** The parameters of each overload, longest first. */
  readonly overloads: readonly (readonly Parameter[])[];
  /** Of overloads, missing unless they agree. */
  readonly returns?: () => Slot | undefined;
  /** That of the first overload, whatever it is. */
  readonly firstResult?: () => TypeInfo;
  readonly typeParameters?: () => readonly Type[];
  /** It is generic or overloaded. */
  readonly dependsOnArguments?: boolean;
  readonly isGeneric?: boolean;
  /** Whether it is written `async`. Missing where the source does not show the function itself. */
  isAsync?: boolean;
  /** Its result is a type that is written out, or it only says `return new X()`. */
  readonly statesResult?: () => boolean;
  readonly visibility?: 'private' | 'protected';
  /** The name of the class that declares this constructor. */
  readonly declaredBy?: string;
  /** Its parameters are a parent's, which the checker does not see. */
  readonly isBorrowed?: boolean;
  /** It wraps a function that takes arguments, and its own type does not show them. */
  readonly hidesParameters?: boolean;
  readonly location?: SourceLocation;
}

/** Which signature of a class, a function or an instance. */
export type Member =
  | { readonly kind: 'constructor' }
  | { readonly kind: 'function' }
  | { readonly kind: 'static' | 'method'; readonly name: string };

export interface Method {
  readonly name: string;
  readonly signature: Signature;
}

/** Whether a call has to give it. */
export function isRequired({ optional, hasDefault, rest }: Parameter): boolean {
  return !optional && !hasDefault && !rest;
}
