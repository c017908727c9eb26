// What another container's decorators say of a class. It is plain data, so it outlives the compiler's program.
import type { TypeKey } from '../../model/code.js';
import type { ForeignContainer } from '../../support/foreign-containers.js';
import type { SourceLocation } from '../../support/source-location.js';

export interface ForeignToken {
  /** The same for every spelling of one token. */
  readonly key: string;
  /** What its service may be called: a string's value, a symbol's description, or a class's name. */
  readonly name?: string;
  /** The declaration, if the token is a class. */
  readonly classKey?: TypeKey;
}

/** A parameter or a field that the other container fills. */
export interface Injection {
  readonly name?: string;
  /** Its decorators as they are written. Empty where its type is all that it has. */
  readonly text: string;
  readonly token?: ForeignToken;
  readonly isList: boolean;
  readonly isOptional: boolean;
  readonly location: SourceLocation;
}

/** A method that the other container calls. */
export interface Hook {
  readonly method: string;
  /** The key of a definition that has Kiln call it. */
  readonly key: 'init' | 'dispose' | 'start' | 'stop';
  readonly container: ForeignContainer;
  readonly location: SourceLocation;
}

export interface ForeignLifetime {
  readonly text: string;
  /** `resolution` is one instance for each call of the container, which Kiln has no word for. */
  readonly lifetime: 'singleton' | 'scoped' | 'transient' | 'resolution';
  readonly container: ForeignContainer;
  readonly location: SourceLocation;
}

export interface ForeignClass {
  /** By their positions in the constructor. */
  readonly parameters: readonly (Injection | undefined)[];
  readonly fields: readonly Injection[];
  readonly hooks: readonly Hook[];
  /** Its method for a dispose symbol, as it is written, which Kiln calls unless `dispose` names another. */
  readonly disposer?: string;
  /** The fields and hooks that are private, protected or read-only. */
  readonly inaccessible: readonly string[];
  readonly lifetime?: ForeignLifetime;
}
