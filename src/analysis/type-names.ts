import type { ClassLikeDeclaration, Node } from 'typescript/ast';
import type { InterfaceType, Symbol, Type } from 'typescript/sync';
import type { TypeKey } from '../model/code.js';
import { memo } from '../support/memo.js';
import { sideBySide, together } from './batches.js';
import type { Reading } from './reading.js';
import { extendedBy, isClassNode } from './syntax.js';
import { ast, ts } from './typescript.js';

/** A declaration that a type is an instance of: `Repository`, with `User`. Matching goes by these, never by shape. */
export interface TypeName {
  readonly key: TypeKey;
  readonly args: readonly Type[];
  /** Where the declaration is a class or an interface: the instance of it. */
  readonly type?: Type;
  /** An object or function type that is written out, whose instances differ in ways that `args` does not show. */
  readonly isAnonymous?: boolean;
  /** What the type parameters inside `args` stand for, as `X` does in `implements Handler<Envelope<X>>`. */
  readonly substitutions?: Substitutions;
}

/** One way for a service to be of a type: by having all these names. Of two ways, the lower rank wins. */
export interface Way {
  readonly names: readonly TypeName[];
  readonly rank: number;
}

interface Ancestry {
  readonly names: readonly TypeName[];
  /** False when it extends something whose type is not known. */
  readonly isComplete: boolean;
}

type Substitutions = ReadonlyMap<Type, Type>;

const { ObjectFlags, SymbolFlags, TypeFlags } = ts;
const NONE: Substitutions = new Map();
/** Everything is one of these, so they say nothing of which service is meant. */
const MEANINGLESS = /^globalThis#(?:Object|Function|String|Number|Boolean|Symbol|BigInt|Promise|PromiseLike)$/;
/** A parameter of one of these types wants data of its own, not a service that happens to extend it. */
const DATA = /^globalThis#(?:(?:Readonly|Weak)?(?:Map|Set)|\w*Array|Iterable|Date|RegExp|\w*Error)$/;
const ancestries = new WeakMap<Type, Ancestry>();
const VIEWS = new Set(['Pick', 'Omit', 'Readonly', 'Partial', 'Required']);

export function isDataKey(key: TypeKey): boolean {
  return DATA.test(key);
}

export function isPrimitive(type: Type): boolean {
  if (type.isUnionType()) return type.getTypes().every(isPrimitive);
  return (type.flags & TypeFlags.Primitive) !== 0 || (type.isIntersectionType() && type.getTypes().some(isPrimitive));
}

/** The alias that a type is known by, unless that is one of TypeScript's own. */
export function aliasNameOf(reading: Reading, type: Type): TypeName | undefined {
  const alias = type.getAliasSymbol();
  if (!alias || reading.isStandard(alias) || alias.flags & SymbolFlags.Enum) return undefined;
  // `type Users = Repository<User>` is only another spelling. An alias of an array says more than its items do.
  const declared = type.isTypeReference() ? type.getSymbol() : undefined;
  if (declared && !(declared.name.endsWith('Array') && reading.isStandard(declared))) return undefined;
  return { key: reading.keyOf(alias), args: type.getAliasTypeArguments() };
}

/** The class, interface or written-out type that an object type is. */
export function declaredNameOf(reading: Reading, type: Type): TypeName | undefined {
  const symbol = type.isObjectType() ? type.getSymbol() : undefined;
  if (!symbol || !type.isObjectType()) return undefined;
  const [key, args] = together(
    () => reading.keyOf(symbol),
    () => reading.argumentsOf(type),
  );
  if (!(type.objectFlags & (ObjectFlags.Anonymous | ObjectFlags.Mapped)))
    return MEANINGLESS.test(key) ? undefined : { key, args, type };
  // Every `{}` is one type, with no declaration.
  if (symbol.declarations.length === 0 && type.getProperties().length === 0) return undefined;
  if (reading.isStandard(symbol) && !(symbol.flags & SymbolFlags.Value)) return undefined;
  // The type of a class itself has the symbol of its instances.
  return { key: symbol.flags & SymbolFlags.Class ? `typeof ${key}` : key, args: [], isAnonymous: true };
}

/** The `T` of `Pick<T, K>`, of its kin, and of any other mapping over an object type. */
export function viewedBy(reading: Reading, type: Type): Type | undefined {
  const alias = type.isMappedType() ? type.getAliasSymbol() : undefined;
  if (!alias) return undefined;
  const args = type.getAliasTypeArguments();
  if (reading.isStandard(alias)) return VIEWS.has(alias.name) ? args[0] : undefined;

  // An alias of `Pick<T, K>` takes the place of `Pick` as the type's name, so only its source still shows `T`.
  const declaration = alias.declarations[0]?.resolve();
  const written = declaration && ast.isTypeAliasDeclaration(declaration) ? declaration.type : undefined;
  const first = written && ast.isTypeReferenceNode(written) ? written.typeArguments?.[0] : undefined;
  const named = first && reading.checker.getTypeFromTypeNode(first);
  const viewed = named && !named.isTypeParameter() ? named : args[0];
  return viewed && viewed !== type && !isPrimitive(viewed) && isViewOf(type, viewed) ? viewed : undefined;
}

function isViewOf(view: Type, type: Type): boolean {
  const names = new Set(type.getProperties().map(({ name }) => name));
  return view.getProperties().every(({ name }) => names.has(name));
}

/** The ways in which a service can be what a parameter of this type asks for. */
export function waysToBe(reading: Reading, type: Type, rank = 0): Way[] {
  const alias = aliasNameOf(reading, type);
  const own = alias ? [{ names: [alias], rank }] : [];
  const next = rank + own.length;
  if (isPrimitive(type)) return own;
  const viewed = viewedBy(reading, type);
  if (viewed) return [...own, ...waysToBe(reading, viewed, next)];
  if (type.isUnionType()) {
    const members = type.getTypes();
    const ways = members.flatMap((member) => waysToBe(reading, member).map(({ names }) => ({ names, rank: next })));
    return members.some(isPrimitive) ? own : [...own, ...ways];
  }
  const parts = type.isIntersectionType() ? type.getTypes().filter((part) => !isWrittenInPlace(part)) : undefined;
  const names = parts
    ? parts.flatMap((part) => waysToBe(reading, part).at(-1)?.names ?? [])
    : [declaredNameOf(reading, type) ?? []].flat();
  return names.length > 0 ? [...own, { names, rank: next }] : own;
}

/** `{ close(): void }` beside a named type narrows the choice, but no service could declare it. */
export function isWrittenInPlace(type: Type): boolean {
  return !type.getAliasSymbol() && ((type.getSymbol()?.flags ?? 0) & SymbolFlags.TypeLiteral) !== 0;
}

/** The names of a type, then those of all that it extends and implements. A generic one may come more than once. */
export function ancestryOf(reading: Reading, type: Type): Ancestry {
  return memo(ancestries, type, () => findAncestry(reading, type));
}

function findAncestry(reading: Reading, type: Type): Ancestry {
  const names: TypeName[] = [];
  const visited = new Set<string>();
  let isComplete = true;

  function visit(given: Type, substitutions: Substitutions, trail: readonly Type[]): void {
    const at = substitutions.get(given) ?? given;
    // Interfaces that extend one another in diamonds have far more paths than members.
    const use = [at.id, trail.length > 0, ...Array.from(substitutions.values(), ({ id }) => id)].join();
    if (trail.includes(at) || visited.has(use)) return;
    visited.add(use);
    if (at.flags & TypeFlags.Any) isComplete = false;
    const next = (inner: Type, inside = substitutions): void => visit(inner, inside, [...trail, at]);
    const add = (name: TypeName | undefined): unknown =>
      name && names.push({ ...name, substitutions, args: name.args.map((each) => substitutions.get(each) ?? each) });

    add(aliasNameOf(reading, at));
    const inner = at.isTypeParameter() ? at.getConstraint() : viewedBy(reading, at);
    if (inner) return next(inner);
    if (at.isUnionType()) return void names.push(...commonNames(reading, at.getTypes()));
    if (at.isIntersectionType())
      return isPrimitive(at) ? undefined : void sideBySide(at.getTypes(), (part) => next(part));

    const name = declaredNameOf(reading, at);
    if (!name || (isDataKey(name.key) && trail.length > 0)) return;
    add(name);
    const satisfied = name.isAnonymous ? satisfiedBy(reading, at) : undefined;
    if (satisfied) next(satisfied);
    const declared = at.isTypeReference() ? at.getTarget() : at;
    if (name.isAnonymous || !declared.isClassOrInterface()) return;
    const { args } = names.at(-1)!;
    const inside =
      args.length === 0
        ? NONE
        : new Map([...substitutions, ...declared.getTypeParameters().map((each, i) => [each, args[i]!] as const)]);
    const { bases, isKnown } = basesOf(reading, declared);
    isComplete &&= isKnown;
    sideBySide(bases, (base) => next(base, inside));
  }

  visit(type, NONE, []);
  return { names, isComplete };
}

/** To write `{ ... } satisfies Clock` is to declare a clock. */
function satisfiedBy({ checker }: Reading, type: Type): Type | undefined {
  const symbol = type.getSymbol()!;
  const isLiteral = symbol.flags & (SymbolFlags.ObjectLiteral | SymbolFlags.Function);
  let node = isLiteral ? symbol.valueDeclaration?.resolve()?.parent : undefined;
  while (node && (ast.isParenthesizedExpression(node) || ast.isAsExpression(node))) node = node.parent;
  return node && ast.isSatisfiesExpression(node) ? checker.getTypeFromTypeNode(node.type) : undefined;
}

/** A factory that returns one of two mailers gives a mailer. */
export function commonNames(reading: Reading, types: readonly Type[]): TypeName[] {
  if (types.some(isPrimitive)) return [];
  const [first = [], ...others] = types.map((type) => ancestryOf(reading, type).names);
  const isIn = (names: readonly TypeName[], { key, args }: TypeName): boolean =>
    names.some((name) => name.key === key && name.args.every((each, at) => each === args[at]));
  return first.filter((name) => others.every((names) => isIn(names, name)));
}

function basesOf(reading: Reading, type: InterfaceType): { bases: readonly Type[]; isKnown: boolean } {
  const symbol = type.getSymbol()!;
  const clauses = [...(classNodeOf(symbol)?.heritageClauses ?? [])];
  const isPlainClass = symbol.flags & SymbolFlags.Class && symbol.declarations.length === 1;
  const extendsAny = extendedBy(classNodeOf(symbol)) !== undefined;
  const extended = isPlainClass && !extendsAny ? [] : (type.getBaseTypes() ?? []);
  const written = clauses.flatMap(({ token, types }) => (token === ast.SyntaxKind.ImplementsKeyword ? [...types] : []));
  const implemented = written.length > 0 ? reading.checker.getTypeAtLocation(written as Node[]) : [];
  const isUntyped = (base: Type): boolean =>
    (base.flags & TypeFlags.Any) !== 0 || !ancestryOf(reading, base).isComplete;
  const given = classGivenToMixin(reading, classNodeOf(symbol));
  const hidden = given && extended.every(isUntyped) ? given.getConstructSignatures()[0]!.getReturnType() : [];
  const bases = [...extended.concat(hidden), ...implemented.filter((each) => !each.isErrorType())];
  return { bases, isKnown: !extendsAny || extended.length > 0 };
}

/** The `Base` of `extends timed(logged(Base))`, for a mixin whose own types lose it. */
export function classGivenToMixin(reading: Reading, node: ClassLikeDeclaration | undefined): Type | undefined {
  const parent = extendedBy(node);
  if (!parent || !ast.isCallExpression(parent.expression)) return undefined;
  const leavesOf = (each: Node): Node[] => (ast.isCallExpression(each) ? each.arguments.flatMap(leavesOf) : [each]);
  const types = leavesOf(parent.expression).map((each) => reading.checker.getTypeAtLocation(each));
  const [only, other] = types.filter((each) => each.getConstructSignatures().length > 0);
  return other ? undefined : only;
}

export function classNodeOf(symbol: Symbol | undefined): ClassLikeDeclaration | undefined {
  if (!symbol || !(symbol.flags & SymbolFlags.Class)) return undefined;
  const { ClassDeclaration, ClassExpression } = ast.SyntaxKind;
  const node = symbol.declarations.find(({ kind }) => kind === ClassDeclaration || kind === ClassExpression)?.resolve();
  return isClassNode(node) ? node : undefined;
}
