import type { WrittenId } from './id.js';
import type { NamedType } from './registry.js';
import type { SourceLocation } from '../support/source-location.js';
import type {
  Callable,
  CodeRef,
  Entry,
  InlineValue,
  Located,
  OnMissing,
  ReferenceValue,
  Scalar,
  Value,
} from './value.js';

/**
 * All that a file or a program said about one service. A setting that is `undefined` was not said, which matters to
 * defaults and inheritance. The lists are replaced, never changed in place, so a shallow copy is a safe one.
 */
export interface ServiceSpec extends Located {
  class?: CodeRef;
  /** Takes the place of `class` once that turns out to name an interface. */
  declaredType?: DeclaredType;
  /** YAML's `constructor: create` is a `static` factory with no class. */
  factory?: Callable;
  /** The service is this value: in a file, always a constant. */
  value?: Value;
  arguments: readonly Argument[];
  /** For a generic class or factory. Never empty. */
  typeArguments?: readonly TypeArgument[];
  properties: readonly Entry[];
  calls: readonly MethodCall[];
  configurator?: Callable;
  /** The outermost first. Never empty. */
  interceptors?: readonly Interception[];
  tags: readonly Tag[];
  /** Keyed by `$name`, `Type` or `Type $name`, where the type is a class reference. */
  bindings: readonly Entry[];
  parent?: IdRef;
  decorates?: Decoration;
  /** Layers, outermost first. A layer that is an alias has only a `parent`. */
  stack?: readonly ServiceSpec[];
  deprecated?: Deprecation;
  public?: boolean;
  /** One of `LIFETIME_WORDS`, or a level of scope. `shared: false` is `transient`, and `shared: true` is `singleton`. */
  lifetime?: string;
  /** Where that was written, since a misspelt level shows only once every file is loaded. */
  lifetimeAt?: SourceLocation;
  lazy?: boolean;
  /** The interface that `lazy` named in place of `true`, which `lazy` then is. */
  lazyInterface?: CodeRef;
  /** A singleton may take this scoped service as a closure, which gives the current scope's. */
  ambient?: boolean;
  /** A default, which autowiring passes over if another service is of the wanted type. */
  fallback?: boolean;
  /** Autowired only within its extension, or else its file. */
  internal?: boolean;
  synthetic?: boolean;
  abstract?: boolean;
  autowire?: boolean;
  autoconfigure?: boolean;
  async?: boolean;
  init?: string;
  /** A method's name; a function that takes the instance; `false` for never; `true` to look for the dispose symbols. */
  dispose?: string | boolean | CodeRef;
  /** The service is off unless this is true. */
  if?: Value;
  /** The conditions of the service that it decorates. */
  outerIfs?: readonly Value[];
  /** The service stands for the one of `cases` that this value names, or else for `defaultCase`. */
  switch?: Value;
  cases?: readonly Case[];
  defaultCase?: ServiceValue;
  /** It is the switch that goes round a decorating service which is off. */
  isBypass?: boolean;
  /** A method's name, or `true` for none. */
  start?: string | boolean;
  stop?: string;
  dependsOn?: readonly ServiceValue[];
  onSuccess?: string;
  onFailure?: string;
  /** Only `exposePrivate` made it public. */
  isExposed?: boolean;
  /** What the file around the service says. The loader sets it; formats leave it alone. */
  fileRules?: FileRules;
  /** Found by a `resource` scan; written in place of a scanned one; made by the compiler; or used through copies of it. */
  origin?: 'scan' | 'refined' | 'inline' | 'copied';
  /** The alias of the extension that defined it. */
  extension?: string;
}

export type ServiceValue = ReferenceValue | InlineValue;

export interface Case extends Entry {
  readonly value: ServiceValue;
}

/** With no key it takes the next position; a number (`index_N`) replaces that position; a string is as in `bindings`. */
export interface Argument {
  readonly key?: number | string;
  readonly value: Value;
  /** Why this value was chosen, when the user did not write it here. */
  readonly reason?: string;
  /** Its parameter is declared `x?: T`, so a missing service is `undefined`. */
  readonly optional?: boolean;
}

/** The types that TypeScript names with a keyword, and that a type argument may therefore name with no module. */
export const TYPE_KEYWORDS = [
  'string',
  'number',
  'boolean',
  'bigint',
  'symbol',
  'object',
  'unknown',
  'void',
  'null',
  'undefined',
  'never',
] as const;

export interface TypeArgument extends Located {
  /** A code reference, relative to `location.file`; one of `TYPE_KEYWORDS`; or a class that was given as a value. */
  readonly type: string | object;
}

export interface MethodCall extends Located {
  readonly method: string;
  readonly arguments: readonly Argument[];
  readonly returnsClone: boolean;
}

export interface Interception extends Located {
  readonly with: ServiceValue;
  /** Never empty. Without it, every public method. */
  readonly methods?: readonly string[];
  readonly options?: Value;
  /** It comes from a rule, which may also cover the interceptor itself. */
  readonly isFromRule?: boolean;
}

export interface Tag extends Located {
  readonly name: string;
  readonly attributes: readonly Entry[];
}

export interface DeclaredType extends Located, NamedType {
  readonly reference: string;
}

export interface IdRef extends Located {
  readonly id: WrittenId;
}

export interface Decoration extends IdRef {
  readonly innerName?: string;
  readonly priority?: number;
  readonly onMissing?: OnMissing;
}

/** `message` may hold `%service_id%` or `%alias_id%`. */
export interface Deprecation {
  readonly package?: string;
  readonly version?: string;
  readonly message?: string;
}

/** `_defaults`. */
export interface Defaults extends Located {
  public?: boolean;
  autowire?: boolean;
  autoconfigure?: boolean;
  fallback?: boolean;
  internal?: boolean;
  lifetime?: string;
  lifetimeAt?: SourceLocation;
  tags: readonly Tag[];
  bindings: readonly Entry[];
}

/** One entry of `_instanceof`, or an autoconfiguration rule. `type` is a class or an interface. */
export interface TypeRule {
  readonly type: CodeRef;
  readonly spec: ServiceSpec;
}

export interface FileRules {
  readonly defaults?: Defaults;
  readonly instanceof: readonly TypeRule[];
}

export interface AliasSpec extends Located {
  target: IdRef;
  /** The alias of the extension that defined it. */
  extension?: string;
  public?: boolean;
  /** Only `exposePrivate` made it public. */
  isExposed?: boolean;
  deprecated?: Deprecation;
}

export interface ParameterSpec extends Located {
  readonly value: Value;
  readonly deprecated?: Deprecation;
}

const NONE: readonly never[] = Object.freeze([]);

export function newSpec(location: SourceLocation): ServiceSpec {
  return { location, arguments: NONE, properties: NONE, calls: NONE, tags: NONE, bindings: NONE };
}

/** Whether the container makes it with `new`. Any other service's class only says what type it is. */
export function isConstructed({ factory, value, synthetic, switch: by }: ServiceSpec): boolean {
  return !factory && !value && !synthetic && !by;
}

/** Whether it is told of its scope's success or failure. */
export function hasOutcome({ onSuccess, onFailure }: ServiceSpec): boolean {
  return Boolean(onSuccess ?? onFailure);
}

/** The methods that are called when the container starts or stops, and when a scope ends. */
export function lifecycleMethodsOf({ start, stop, onSuccess, onFailure }: ServiceSpec): string[] {
  return [start, stop, onSuccess, onFailure].filter((method) => typeof method === 'string');
}

/** The services that a switch chooses between. */
export function casesOf({ cases = [], defaultCase }: ServiceSpec): ServiceValue[] {
  return [...cases.map(({ value }) => value), ...(defaultCase ? [defaultCase] : [])];
}

/** The decorating service that a bypass goes round, which is its first case. */
export function bypassedBy({ isBypass, cases }: ServiceSpec): ReferenceValue | undefined {
  return isBypass ? (cases![0]!.value as ReferenceValue) : undefined;
}

export function toDeprecation(deprecation: string | Deprecation): Deprecation {
  return typeof deprecation === 'string' ? { message: deprecation } : deprecation;
}

/** `subject` is `Service "mailer"`, and `name` is what the message's placeholder stands for. */
export function deprecationText(
  subject: string,
  name: string,
  { package: owner, version, message }: Deprecation,
): string {
  const since = [owner, version].filter(Boolean).join(' ');
  const detail = message?.replace(/%(?:service|alias)_id%/g, () => name);
  return `${subject} is deprecated${since && ` since ${since}`}${detail ? `: ${detail}` : '.'}`;
}

/** A tag's attribute, if it is a scalar. */
export function tagAttribute(tag: Tag, key: string): Scalar {
  const value = tag.attributes.findLast((entry) => entry.key === key)?.value;
  return value?.kind === 'literal' ? value.value : undefined;
}
