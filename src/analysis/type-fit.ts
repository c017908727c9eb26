import type { Type } from 'typescript/sync';
import { memo } from '../support/memo.js';
import { sideBySide, together } from './batches.js';
import type { Reading } from './reading.js';
import { aliasNameOf, ancestryOf, declaredNameOf, isPrimitive, type TypeName } from './type-names.js';
import { ts } from './typescript.js';

/**
 * How a service's type arguments compare with those that are wanted. `related`: narrower or wider, in a direction that
 * the checker allows. `open`: it leaves them unsaid, as a generic class does.
 */
export type Fit = 'same' | 'related' | 'open' | 'different';

/** What each type parameter has been taken for. */
export type TypeArguments = Map<Type, Type>;

const { TypeFlags, ObjectFlags } = ts;
const BEST_FIRST: readonly Fit[] = ['same', 'related', 'open', 'different'];
/** Ends the comparison of types that refer to themselves. */
const MAX_DEPTH = 8;

const bestOf = (fits: readonly Fit[]): Fit => BEST_FIRST.find((fit) => fits.includes(fit)) ?? 'different';
export const worstOf = (fits: readonly Fit[]): Fit => BEST_FIRST.findLast((fit) => fits.includes(fit)) ?? 'same';

/**
 * Compares type arguments by their declarations. The checker alone would take a `Table<Cat>` for a `Table<Dog>` when the
 * two classes look alike, or when `Table` does not use its parameter.
 */
export class ArgumentComparison {
  /** What the service's own type parameters would have to be. */
  readonly taken: TypeArguments = new Map();
  /** What those of the service that is asking would then be. */
  readonly settled: TypeArguments = new Map();

  /** `known` are the type arguments of the service that is asking, as far as its consumers have settled them. */
  constructor(
    private readonly reading: Reading,
    private readonly known: ReadonlyMap<Type, Type>,
  ) {}

  names(offered: readonly TypeName[], wanted: TypeName, depth = 0): Fit {
    const uses = offered.filter(({ key }) => key === wanted.key);
    const standsForAll = (): boolean[] => sideBySide(wanted.args, (_, at) => meansEvery(wanted, at));
    const fitOf = ({ args }: TypeName): Fit =>
      worstOf(
        wanted.args.map((each, at) => {
          const fit = this.#of(args[at], each, () => onlyTakes(this.reading, wanted, at), depth);
          return fit === 'different' && standsForAll()[at] ? 'related' : fit;
        }),
      );
    return bestOf(uses.map(fitOf));
  }

  #of(have: Type | undefined, asked: Type, mayBeWider: () => boolean, depth: number): Fit {
    const want = this.known.get(asked) ?? asked;
    if (!have || have === want || want.flags & TypeFlags.AnyOrUnknown || depth > MAX_DEPTH) return 'same';
    if (have.flags & TypeFlags.Any) return 'open';
    if (want.isTypeParameter() && !isGeneric(this.reading, have)) this.settled.set(want, have);
    if (want.isTypeParameter()) return this.#meetsConstraint(have, want) ? 'same' : 'different';
    if (have.isTypeParameter()) {
      const earlier = this.taken.get(have) ?? want;
      this.taken.set(have, want);
      return earlier === want && this.#meetsConstraint(want, have) ? 'open' : 'different';
    }
    const narrower = this.#narrowing(have, want, depth);
    if (narrower !== 'different') return narrower;
    return mayBeWider() && this.#narrowing(want, have, depth) !== 'different' ? 'related' : 'different';
  }

  /** Whether `have` is `want`, or one kind of it. */
  #narrowing(have: Type, want: Type, depth: number): Fit {
    const { reading } = this;
    const isAssignable = (from: Type, to: Type): boolean => reading.checker.isTypeAssignableTo(from, to);
    const inner = (from: Type, to: Type): Fit => this.#of(from, to, () => false, depth + 1);
    const nameOf = (type: Type): (TypeName & { alias?: boolean }) | undefined => {
      const declared = declaredNameOf(reading, type);
      const alias = type.isUnionType() || isPrimitive(type) ? undefined : aliasNameOf(reading, type);
      return declared && !declared.isAnonymous ? declared : alias && { ...alias, alias: true };
    };
    const name = nameOf(want);
    if (have.isUnionType() && !isPrimitive(have)) {
      const fit = worstOf(have.getTypes().map((member) => inner(member, want)));
      return fit === 'related' && want.isUnionType() && isAssignable(want, have) ? 'same' : fit;
    }
    if (want.isUnionType() && !isPrimitive(want))
      return worstOf(['related', bestOf(want.getTypes().map((member) => inner(have, member)))]);
    // A type that is written out has no declaration to compare, so only its shape is left.
    if (name && (!name.alias || nameOf(have))) {
      const isSameDeclaration = nameOf(have)?.key === name.key;
      const fit = this.names(ancestryOf(reading, have).names, name, depth + 1);
      return isSameDeclaration ? fit : worstOf([fit, 'related']);
    }
    if (isGeneric(reading, have) || isGeneric(reading, want)) return 'open';
    return !isAssignable(have, want) ? 'different' : isAssignable(want, have) ? 'same' : 'related';
  }

  #meetsConstraint(type: Type, parameter: Type): boolean {
    const { checker } = this.reading;
    const constraint = checker.getBaseConstraintOfType(parameter);
    const isUnsure = !constraint || isGeneric(this.reading, constraint) || isGeneric(this.reading, type);
    return isUnsure || checker.isTypeAssignableTo(type, constraint);
  }
}

/** `Handler<never>` asks for any handler, and so does `Handler<Query>` where every argument has to be a `Query`. */
function meansEvery({ type, args }: TypeName, position: number): boolean {
  const parameter = type?.isTypeReference() ? type.getTarget().getTypeParameters()[position] : undefined;
  return (args[position]!.flags & TypeFlags.Never) !== 0 || parameter?.getConstraint() === args[position];
}

const onlyTaken = new WeakMap<Type, boolean>();

/**
 * Whether a generic only takes its parameter in, as a handler does, so that one for a wider type will do. The checker
 * allows that too where the parameter is unused, or the two types look alike.
 */
function onlyTakes(reading: Reading, { type }: TypeName, position: number): boolean {
  if (!type?.isTypeReference()) return true;
  const parameter = type.getTarget().getTypeParameters()[position]!;
  return memo(onlyTaken, parameter, () => {
    const members = [type.getTarget(), ...reading.typesOf(type.getTarget().getProperties())];
    const calls = sideBySide(members, (member) => member.getCallSignatures());
    const isUsedIn = (types: readonly Type[]): boolean =>
      sideBySide(types, (each) => mentions(reading, each, (found) => found === parameter)).includes(true);
    // What it gives out settles most cases, and is far less to read than what it takes.
    const held = members.filter((_, at) => at > 0 && calls[at]!.length === 0);
    if (isUsedIn(held) || isUsedIn(sideBySide(calls.flat(), (signature) => signature.getReturnType()))) return false;
    return isUsedIn(reading.typesOf(sideBySide(calls.flat(), (signature) => signature.getParameters()).flat()));
  });
}

/** Whether a type mentions a type parameter, so that the checker cannot compare it with others as it stands. */
export function isGeneric(reading: Reading, type: Type): boolean {
  return mentions(reading, type, ({ flags }) => (flags & (TypeFlags.InstantiableNonPrimitive | TypeFlags.Index)) !== 0);
}

function mentions(reading: Reading, type: Type, test: (type: Type) => boolean, depth = 0): boolean {
  if (test(type)) return true;
  if (depth > MAX_DEPTH / 2) return false;
  const inside = (types: readonly Type[]): boolean =>
    sideBySide(types, (each) => mentions(reading, each, test, depth + 1)).includes(true);
  if (type.isUnionType() || type.isIntersectionType()) return inside(type.getTypes());
  if (!type.isObjectType()) return false;
  if (type.getAliasSymbol()) return inside(type.getAliasTypeArguments());
  if (type.isTypeReference())
    return inside(type.isTupleType() ? reading.checker.getTypeArguments(type) : reading.argumentsOf(type));
  if (!(type.objectFlags & ObjectFlags.Anonymous) || !((type.getSymbol()?.flags ?? 0) & ts.SymbolFlags.TypeLiteral))
    return false;
  const [calls, constructs, properties] = together(
    () => type.getCallSignatures(),
    () => type.getConstructSignatures(),
    () => type.getProperties(),
  );
  // A generic method's own parameters are not the type's.
  const signatures = [...calls, ...constructs].filter((each) => !each.typeParameters?.length);
  const parts = together(
    () => reading.typesOf(properties),
    () => reading.typesOf(sideBySide(signatures, (signature) => signature.getParameters()).flat()),
    () => sideBySide(signatures, (signature) => signature.getReturnType()),
  );
  return inside(parts.flat());
}
