import { recogniseAcrossCopies } from '../support/across-copies.js';
import { fail } from '../support/fault.js';
import type { SourceLocation } from '../support/source-location.js';

/** @internal What lets a `TypeRef` outlive the compiler's program. */
export interface TypeSource {
  /** The compiler's type, as the program now has it. */
  find(): unknown;
  /** A code reference that means the same from any file. Missing if no module exports the type. */
  reference(): string | undefined;
  location(): SourceLocation | undefined;
}

/** A type, as a compiler pass sees it. Whatever takes a class or a code reference also takes one of these. */
export class TypeRef {
  /** That of its class, interface or alias, with no arguments. Where it has none, it is the same as `text`. */
  declare readonly name: string;
  declare readonly arguments: readonly TypeRef[];
  /** As TypeScript shows it: `Handler<Ping>`. */
  declare readonly text: string;
  /** Its declaration, as `getTypes()` spells it. Two types of one name differ in this. */
  declare readonly key: string | undefined;
  /** Whether it is a class, and so exists at run time too. */
  declare readonly isClass: boolean;
  /** The members of a union. Empty for any other type. */
  declare readonly variants: readonly TypeRef[];
  /** @internal */
  declare readonly source: TypeSource;

  /** @internal */
  constructor(facts: Omit<TypeRef, 'source' | 'location' | 'toString'>, source: TypeSource) {
    Object.defineProperty(Object.assign(this, facts), 'source', { value: source });
  }

  /** Where it is declared, for a fault about the type itself. */
  get location(): SourceLocation | undefined {
    return this.source.location();
  }

  toString(): string {
    return this.text;
  }
}
recogniseAcrossCopies(TypeRef, 'TypeRef');

/** A public method of a service. */
export interface MethodInfo {
  readonly name: string;
  /** A parameter that is a pattern has no name. The type of an optional one is without `undefined`. */
  readonly parameters: readonly {
    readonly name: string | undefined;
    readonly type: TypeRef;
    readonly optional: boolean;
  }[];
  readonly returns: TypeRef;
  readonly location: SourceLocation;
}

/** A `TypeRef` as a code reference. Anything else is left as it is. */
export function withoutTypeRef<Other>(given: Other | TypeRef, location: SourceLocation): Other | string {
  if (!(given instanceof TypeRef)) return given;
  const hint = 'Only a class, an interface or a type alias that a module exports can be named.';
  return given.source.reference() ?? fail('NOT_EXPORTED', `The type ${given.text} is not exported.`, location, hint);
}
