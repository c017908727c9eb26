import type { ParsedPart } from '../model/value.js';
import type { Fault } from '../support/fault.js';
import type { EnvType } from '../model/placeholder-text.js';
import type { ServiceSpec } from '../model/service-spec.js';
import type { SourceLocation } from '../support/source-location.js';
import type { Scalar } from '../model/value.js';
import type { CodeUse, ExportSite, TypeText } from '../model/code.js';
import type { TypeId } from '../model/registry.js';
import type { Lifetime } from '../runtime/blueprint.js';
import type { OptionRule } from '../runtime/option-rule.js';
import type { Id } from '../model/id.js';
import type { Expression } from './expression.js';

/** A container with every decision made: all that the emitter needs, and nothing left to look up. */
export interface Plan {
  /** Dependencies first. A service's `index` is its position. */
  readonly services: readonly PlannedService[];
  readonly aliases: readonly PlannedAlias[];
  readonly parameters: readonly PlannedParameter[];
  readonly envProcessors: readonly {
    readonly prefix: string;
    readonly service: PlannedService;
    readonly method: string;
  }[];
  readonly constants: readonly { readonly name: string; readonly service: PlannedService }[];
  /** The levels of scope between singleton and `scoped`, the outermost first. */
  readonly levels: readonly string[];
}

/** Types for a dump to write out, where `tsc` would not find them by itself. */
export interface WrittenTypes {
  readonly service?: TypeText;
  /** `service` is that of an overload which an argument that is known only at run time may not choose. */
  readonly isGuess?: boolean;
  readonly arguments?: readonly (string | ExportSite)[];
  /** Of a constructor whose parameters are a parent's, which the checker does not see. */
  readonly parameters?: readonly TypeText[];
}

export type PlanValue =
  | { readonly kind: 'scalar'; readonly value: Scalar }
  | { readonly kind: 'bytes'; readonly base64: string }
  | { readonly kind: 'list'; readonly items: readonly PlanValue[] }
  /** A plain object. If `isPartial`, it has only the members that a destructured parameter names. */
  | {
      readonly kind: 'map';
      readonly entries: readonly (readonly [key: PlanValue, value: PlanValue])[];
      readonly isPartial?: boolean;
    }
  /** An instance of `Map`. */
  | { readonly kind: 'nativeMap'; readonly entries: readonly (readonly [key: string, value: PlanValue])[] }
  /** Text with parts that are known only at run time. */
  | { readonly kind: 'text'; readonly parts: readonly (string | EnvValue | ProjectDirValue)[] }
  | EnvValue
  | ProjectDirValue
  /** A parameter too large to repeat at each use. */
  | { readonly kind: 'parameter'; readonly name: string }
  | OptionValue
  | { readonly kind: 'code'; readonly code: CodeUse }
  /** `orElse` is for a synthetic service that need not be provided. */
  | { readonly kind: 'service'; readonly service: PlannedService; readonly orElse?: 'null' | 'undefined' }
  | { readonly kind: 'container'; readonly isAutowired: boolean }
  /** Of the other build of a dual package than its parameter, which only the checker tells apart. */
  | { readonly kind: 'otherBuild'; readonly value: PlanValue }
  | { readonly kind: 'promise'; readonly value: PlanValue }
  | { readonly kind: 'supplier'; readonly value: PlanValue }
  /** A supplier that builds in the current scope. */
  | { readonly kind: 'ambient'; readonly value: PlanValue; readonly service: PlannedService; readonly orNull: boolean }
  /** A function that imports and builds a service, and promises it. */
  | { readonly kind: 'asyncClosure'; readonly service: PlannedService; readonly isAmbient: boolean }
  | IfOnValue
  /** The service that the switch `service` has chosen. */
  | { readonly kind: 'chosen'; readonly service: PlannedService }
  /** A function that builds a new instance of `service` on each call. */
  | { readonly kind: 'serviceFactory'; readonly service: PlannedService }
  | { readonly kind: 'callArgument'; readonly position: number }
  | { readonly kind: 'closure'; readonly callee: Callee }
  | { readonly kind: 'iterator'; readonly items: readonly PlanValue[]; readonly keys?: readonly string[] }
  | LocatorValue
  | { readonly kind: 'expression'; readonly expression: Expression<PlanValue> };

export interface LocatorValue {
  readonly kind: 'locator';
  readonly items: readonly PlanValue[];
  readonly keys: readonly (string | CodeUse)[];
  readonly isScoped?: boolean;
}

/** `value` while `service` is on. Otherwise null or undefined; or nothing, in a list; or its call or property is skipped. */
export interface IfOnValue {
  readonly kind: 'ifOn';
  readonly service: PlannedService;
  readonly value: PlanValue;
  readonly orElse: 'null' | 'undefined' | 'nothing' | 'skip';
}

/** What an `if` or a `switch` reads. */
export interface PlannedCondition {
  readonly value: PlanValue;
  /** As a message shows it. */
  readonly source: string;
  /** Two conditions with one key have one value. */
  readonly key: string;
  /** Those of its service's `env` that it reads. */
  readonly env: readonly EnvValue[];
  readonly location: SourceLocation;
}

export interface PlannedSwitch {
  readonly by: PlannedCondition;
  readonly cases: Map<string, PlannedService>;
  otherwise?: PlannedService;
}

export interface EnvValue {
  readonly kind: 'env';
  readonly expression: string;
  readonly types: readonly EnvType[];
}

export interface ProjectDirValue {
  readonly kind: 'projectDir';
}

export interface OptionValue {
  readonly kind: 'option';
  readonly path: string;
  readonly source: string;
  readonly value: PlanValue;
  readonly rule: OptionRule;
  /** `copy` is the text of a test that a dump holds, since it cannot import it or should not. */
  readonly tests: readonly { readonly test: CodeUse; readonly expected: string; copy?: string }[];
  /** With this, `value` is the input of a schema. */
  readonly parsed?: Pick<ParsedPart, 'declaredBy' | 'variables' | 'keys'> & { readonly schema: CodeUse };
}

/** A function, or a method of a class or a service. */
export interface Callee {
  readonly target: PlanValue;
  readonly method?: string;
}

export type Making =
  | { readonly kind: 'new'; readonly class: CodeUse; readonly args: readonly PlanValue[] }
  | { readonly kind: 'call'; readonly callee: Callee; readonly args: readonly PlanValue[] }
  | { readonly kind: 'value'; readonly value: PlanValue }
  | { readonly kind: 'provided' };

export type Step =
  | { readonly kind: 'property'; readonly name: string; readonly value: PlanValue }
  | { readonly kind: 'call' | 'wither'; readonly method: string; readonly args: readonly PlanValue[] }
  | { readonly kind: 'configure'; readonly callee: Callee }
  /** With `isShared`, the instance is not the container's to change. */
  | {
      readonly kind: 'intercept';
      readonly name: string;
      readonly by: readonly PlannedInterception[];
      readonly isShared: boolean;
    };

export interface PlannedInterception {
  readonly with: PlanValue;
  readonly methods: readonly string[];
  readonly options?: PlanValue;
  /** The config names no methods, so an instance may lack one that its type has as optional. */
  readonly ifPresent: boolean;
}

/** When a dependency is needed: before the instance exists, to set it up, or only when the service asks. */
export type EdgeKind = 'construct' | 'setUp' | 'lazy';

export interface Edge {
  readonly to: PlannedService;
  readonly kind: EdgeKind;
  /** It may turn out not to be needed, as in a branch of an expression. */
  readonly conditional: boolean;
  /** The service does without it while it is off. */
  readonly isOptional?: boolean;
  /** From a switch: the value that chooses it, or null for the default. */
  readonly case?: string | null;
  /** The kind of argument, or the key, that gives the service directly, where that matters. */
  readonly via?: 'locator' | 'scopedLocator' | 'ambient' | 'serviceFactory' | 'dependsOn';
  /** It is asked for by a call that returns a promise, so nothing is imported or built for it ahead. */
  readonly isAwaited?: boolean;
  /** It is a service factory whose type returns no promise. */
  readonly cannotWait?: boolean;
  /** The abstract class that autowiring gave the service for. */
  readonly wantedAs?: CodeUse;
  readonly location: SourceLocation;
}

export interface MethodUse {
  /** A service, or the class of a static method. */
  readonly owner: PlannedService | CodeUse;
  readonly method: string;
  readonly isIntercepted?: boolean;
  readonly location: SourceLocation;
}

/** What a service or a parameter reads from the environment. */
export interface EnvUser {
  readonly env: EnvValue[];
  readonly options: OptionValue[];
  /** The large parameters that it looks up, which have their own `env` and `options`. */
  lookedUp?: Set<string>;
}

/** A node of the graph. Linking fills in the first part, and the graph passes the rest. */
export interface PlannedService extends EnvUser {
  readonly id: Id;
  readonly typeId?: TypeId;
  readonly name: string;
  readonly spec: ServiceSpec;
  readonly public: boolean;
  /** `scoped` at every level. A switch is `transient`, since it keeps no instance of its own. */
  lifetime: Lifetime;
  /** As in the runtime's `Service`: that of the outermost scope which can give it. */
  depth: number;
  /** The dependency that gave a transient, or a service with `lifetime: auto`, its depth. */
  decidedBy?: PlannedService;
  /** It is off unless all of these are true. */
  conditions?: readonly PlannedCondition[];
  switch?: PlannedSwitch;
  /** Some switch may choose it. */
  isCase?: boolean;
  /** It starts, or decorates a service that does, so it is kept though nothing uses it. */
  isKept?: boolean;
  /** What is built before it, without being injected. */
  dependsOn?: readonly PlanValue[];
  readonly lazy: boolean;
  class?: CodeUse;
  /** The interface that it is declared to be of, in place of a class. */
  interface?: ExportSite;
  readonly types?: WrittenTypes;
  /** The members that are there for a container to set or call, though `tsc` lets no code outside the class do that. */
  inaccessible?: readonly string[];
  making: Making;
  /** Up to the last wither, and then the interceptors: no one may see the instance before these are done. */
  finishing: readonly Step[];
  setUp: readonly Step[];
  /** The factory's result is awaited. */
  awaited: boolean;
  dispose?: string | boolean;
  /** A function that disposes of the instance, in place of `dispose`. */
  disposer?: CodeUse;
  deprecated?: string;
  usesContainer: boolean;
  /** Only for what a service factory builds: the positions of the call's arguments that it uses. */
  callArguments?: Set<number>;
  readonly edges: Edge[];
  /** The methods that it calls, of itself or of others. */
  readonly methodsCalled: MethodUse[];
  /** They fail the build only if the service is used. */
  readonly faults: Fault[];
  readonly warnings: Fault[];

  index: number;
  /** It can reach itself, if only through a lazy argument. */
  inCycle?: boolean;
  /** The members below are explained in `ServiceEntry`, where `eagerCycle` is `knot`. */
  /** Set, if only to an empty list, for each service that can reach the container itself. */
  containerUsers?: readonly PlannedService[];
  async: boolean;
  cycle?: number;
  eagerCycle?: number;
  defers?: boolean;
  needs?: readonly PlannedService[];
  waits?: readonly PlannedService[];
  alsoWaits?: readonly PlannedService[];
  waitsBelow?: number;
  /** Some of `waits` are behind an ambient service, where a condition may cut them off. */
  waitsBehind?: boolean;
}

/** Takes a fault that a check of the whole graph found in a service. */
export type Report = (service: PlannedService, fault: Fault) => unknown;

export interface PlannedAlias {
  readonly id: Id;
  readonly typeId?: TypeId;
  readonly name: string;
  readonly service: PlannedService;
  readonly public: boolean;
  readonly isExposed?: boolean;
  readonly deprecated?: string;
  readonly location: SourceLocation;
}

export interface PlannedParameter extends EnvUser {
  readonly name: string;
  readonly value: PlanValue;
  readonly deprecated?: string;
  /** In a dump of only some services, none of those needs it, so `checkEnv()` passes it over. */
  readonly isUnused?: boolean;
  readonly location: SourceLocation;
}
