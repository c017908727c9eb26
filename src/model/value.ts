import type { OptionRule } from '../runtime/option-rule.js';
import type { StandardSchema } from '../runtime/standard-schema.js';
import type { WrittenId } from './id.js';
import type { ServiceSpec } from './service-spec.js';
import { withoutTypeRef } from './type-ref.js';
import type { SourceLocation } from '../support/source-location.js';
import { Wire } from './wire.js';

export interface Located {
  readonly location: SourceLocation;
}

/** A class, function or constant: named as `specifier#Export.member` from `location.file`, or given as a value or a `Code`. */
export type CodeRef = Located &
  ({ readonly kind: 'named'; readonly reference: string } | { readonly kind: 'given'; readonly value: unknown });

/** Something to call. A `static` with no class means the service's own; a `method` with no name calls the service. */
export type Callable = Located &
  (
    | { readonly kind: 'function'; readonly code: CodeRef }
    | { readonly kind: 'static'; readonly class?: CodeRef; readonly method: string }
    | { readonly kind: 'method'; readonly service: ReferenceValue | InlineValue; readonly method?: string }
    | ExpressionValue
  );

export type Scalar = string | number | boolean | bigint | null | undefined;

/** Anything that can be an argument, property, parameter, tag attribute or extension option. Never changed in place. */
export type Value =
  | LiteralValue
  | BytesValue
  | ListValue
  | MapValue
  | ConstantValue
  | ReferenceValue
  | InlineValue
  | ServiceClosureValue
  | ClosureValue
  | CollectionValue
  | TaggedValue
  | ExpressionValue
  | CheckedValue
  | ConsumerValue
  | ServiceFactoryValue
  | CallArgumentValue
  | AbstractValue;

/** A string still holds its `%placeholders%` and `%%` escapes; YAML's `@@` is already undone. */
export interface LiteralValue extends Located {
  readonly kind: 'literal';
  readonly value: Scalar;
  /** Untyped text as it was written, when it was read as something other than a string: `1.10`. */
  readonly text?: string;
}

/** Binary data that is not UTF-8 text. */
export interface BytesValue extends Located {
  readonly kind: 'bytes';
  readonly base64: string;
}

export interface ListValue extends Located {
  readonly kind: 'list';
  readonly items: readonly Value[];
}

export interface MapValue extends Located {
  readonly kind: 'map';
  /** The order of its keys is known to mean nothing. */
  readonly isRecord?: boolean;
  /** It holds only the members that a destructured parameter names, and so is less than that parameter's type. */
  readonly isPartial?: boolean;
  readonly entries: readonly Entry[];
}

/** Its location is that of the key. */
export interface Entry extends Located {
  readonly key: string;
  readonly value: Value;
}

export interface ConstantValue extends Located {
  readonly kind: 'constant';
  readonly code: CodeRef;
}

/** What a missing service means. `ignore` (YAML's `@?`) drops the item or the call, and is null elsewhere. */
export type OnMissing = 'error' | 'null' | 'ignore';

export interface ReferenceValue extends Located {
  readonly kind: 'reference';
  readonly id: WrittenId;
  readonly onMissing: OnMissing;
  /** What takes its place while the service is off, if its parameter can do without. The compiler sets it. */
  readonly ifOff?: 'undefined' | 'null' | 'nothing';
  /** Set if autowiring chose it. */
  readonly autowired?: {
    /** The abstract class that the parameter asked for, which can key an override. */
    readonly wantedAs?: CodeRef;
    /** The parameter is a promise. */
    readonly asPromise?: boolean;
    /** The parameter's type is from the other build of a dual package, which the checker tells apart. */
    readonly isOtherBuild?: boolean;
    /** An alias for the parameter's name chose it. */
    readonly isByName?: boolean;
  };
}

export interface InlineValue extends Located {
  readonly kind: 'inline';
  readonly spec: ServiceSpec;
}

/** A function that returns a service. */
export interface ServiceClosureValue extends Located {
  readonly kind: 'serviceClosure';
  readonly service: ReferenceValue | InlineValue;
  /** Its parameter is declared `() => Promise<T>`. The compiler sets it. */
  readonly returnsPromise?: boolean;
}

/** A function that passes its arguments on to a callable. */
export interface ClosureValue extends Located {
  readonly kind: 'closure';
  readonly callable: Callable;
}

export type CollectionShape = 'iterator' | 'locator';

export type PlainCollection = 'array' | 'map' | 'record';

/** A lazy collection listed by hand. A locator made from a list is keyed by the ids of its references. */
export interface CollectionValue extends Located {
  readonly kind: 'collection';
  readonly shape: CollectionShape;
  readonly items: ListValue | MapValue;
  /** What its parameter is declared to be, when that is not a lazy collection. The items are then built at once. */
  readonly builtAs?: PlainCollection;
  /** Its parameter is declared to be a `ScopedLocator`. */
  readonly isScoped?: boolean;
  /** The tag that its items were collected by. */
  readonly tag?: string;
}

/** The services that have a tag. */
export interface TaggedValue extends Located {
  readonly kind: 'tagged';
  readonly shape: CollectionShape;
  readonly tag: string;
  readonly indexBy?: string;
  readonly defaultIndexMethod?: string;
  readonly defaultPriorityMethod?: string;
  readonly exclude: readonly WrittenId[];
  readonly excludeSelf: boolean;
  /** These two are as in `CollectionValue`. The compiler sets them. */
  readonly builtAs?: PlainCollection;
  readonly isScoped?: boolean;
}

/** `source` has no leading `@=`. */
export interface ExpressionValue extends Located {
  readonly kind: 'expression';
  readonly source: string;
  /** The reference behind each `service('key')`, which passes see as any other. The compiler sets it. */
  readonly services?: readonly Entry[];
}

/** Text with `%env()%` in it that was given to an option, whose rules are applied at run time. */
export interface CheckedValue extends Located {
  readonly kind: 'checked';
  readonly text: string;
  /** The option's path: `mailer.port`. */
  readonly path: string;
  readonly rule: OptionRule;
  readonly validators: readonly Validator[];
  /** With this, the value is what a schema gives, and `text` only shows it. */
  readonly parsed?: ParsedPart;
}

/** A part of what a schema gives for input that is known only at run time. */
export interface ParsedPart {
  readonly schema: StandardSchema;
  /** Where to look for the schema's export: the call of `option.schema()`, or else the extension that has it. */
  readonly declaredBy: SourceLocation | { readonly extension: object };
  readonly input: Value;
  /** The keys that lead to each part of the input that has an `%env()%`, and its text. */
  readonly variables: readonly (readonly [keys: readonly string[], text: string])[];
  /** The keys that lead from the schema's result to this part. */
  readonly keys: readonly string[];
}

export interface Validator {
  readonly test: (value: never) => boolean;
  /** Finishes the sentence "The option must be ...". */
  readonly expected: string;
}

/** In a transient service: the name of the service that it is injected into. */
export interface ConsumerValue extends Located {
  readonly kind: 'consumer';
  readonly property: 'name';
}

/** A function that builds a new instance of a service on each call, from its own arguments and the service's wiring. */
export interface ServiceFactoryValue extends Located {
  readonly kind: 'serviceFactory';
  readonly service: ReferenceValue | InlineValue;
  /** The constructor's parameters that the function's fill, in order, without `$`. By default, as its type names them. */
  readonly parameters?: readonly string[];
  /** Whether the type of the parameter that it fills returns a promise, if that is known. The compiler sets it. */
  readonly returnsPromise?: boolean;
}

/** One argument of the call of a service factory. Only the compiler makes it, in a transient service of its own. */
export interface CallArgumentValue extends Located {
  readonly kind: 'callArgument';
  readonly position: number;
}

/** A gap that a pass or a child definition has to fill. */
export interface AbstractValue extends Located {
  readonly kind: 'abstract';
  readonly reason: string;
}

export function literal(value: Scalar, location: SourceLocation): LiteralValue {
  return { kind: 'literal', value, location };
}

export function reference(id: WrittenId, location: SourceLocation, onMissing: OnMissing = 'error'): ReferenceValue {
  return { kind: 'reference', id, onMissing, location };
}

/** A string names code, and so do a `TypeRef` and the wire of a constant; anything else is the code. */
export function codeRef(given: unknown, location: SourceLocation): CodeRef {
  if (given instanceof Wire && given.node.kind === 'constant') return given.node.code;
  const code = withoutTypeRef(given, location);
  return typeof code === 'string'
    ? { kind: 'named', reference: code, location }
    : { kind: 'given', value: code, location };
}

/** Tells `./db.ts#close` or `./close.ts` from a method's name or a misspelt word, where a setting takes either. */
export function isCodeReference(text: string): boolean {
  return /\/|.#/.test(text);
}

/** `0755` is octal in YAML 1.1, decimal in 1.2, and often a code. Symfony keeps it as text, which loses nothing. */
export function hasLeadingZero(text: string): boolean {
  return /^[-+]?0\d+$/.test(text);
}
