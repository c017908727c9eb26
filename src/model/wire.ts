import type { ServiceId } from '../runtime/service-id.js';
import { recogniseAcrossCopies } from '../support/across-copies.js';
import { publicValue } from './stand-in.js';
import type { CheckedValue, ConstantValue, LiteralValue, ReferenceValue, Value } from './value.js';

/** Stands for a `T` that the container supplies. `Wire<never>` is one whose type is not known, and fits anywhere. */
export class Wire<T = never> {
  /** Only carries the type. */
  declare protected readonly supplies: T;
  /** @internal */
  readonly node: Value;

  /** @internal */
  constructor(node: Value) {
    this.node = node;
  }
}

/** Stands for a service. */
export class Reference<T = never> extends Wire<T> {
  /** @internal */
  declare readonly node: ReferenceValue;

  get id(): ServiceId {
    return publicValue(this.node.id);
  }

  /** When the service is missing: null as an argument, left out of a list or map, and a call is skipped. */
  optional(): Reference<[T] extends [never] ? never : T | null> {
    return new Reference({ ...this.node, onMissing: 'ignore' });
  }

  /** When the service is missing: null, everywhere. */
  orNull(): Reference<[T] extends [never] ? never : T | null> {
    return new Reference({ ...this.node, onMissing: 'null' });
  }
}

/** Stands for a class, function or constant that a config names. It goes wherever the text of a code reference does. */
export class CodeReference<T = never> extends Wire<T> {
  /** Only tells it from other wires. */
  declare protected readonly namesCode: true;
  /** @internal */
  declare readonly node: ConstantValue;
}

/** Stands for a parameter or an environment variable. It can be spliced into a template string. */
export class Placeholder<T = never> extends Wire<T> {
  /** @internal */
  declare readonly node: LiteralValue | CheckedValue;

  override toString(): string {
    return this.node.kind === 'checked' ? this.node.text : String(this.node.value);
  }

  toJSON(): string {
    return this.toString();
  }
}

recogniseAcrossCopies(Wire, 'Wire');
recogniseAcrossCopies(Reference, 'Reference');
recogniseAcrossCopies(Placeholder, 'Placeholder');

/** What may be written where a `T` is needed: the value, a wire, a `%placeholder%`, or a list or map of those. */
export type Input<T> = unknown extends T ? unknown : T | Wire<Supplied<T>> | `%${string}%` | NestedInput<T>;

/** A missing service becomes `undefined` for a parameter that is declared optional. */
type Supplied<T> = undefined extends T ? T | null : T;

type NestedInput<T> = T extends CallableFunction
  ? never
  : T extends readonly (infer Item)[]
    ? number extends T['length']
      ? readonly (Input<Item> | Wire<Item | null>)[]
      : Inputs<T>
    : T extends object
      ? Inputs<T>
      : never;

export type Inputs<T> = { [Key in keyof T]: Input<T[Key]> };
