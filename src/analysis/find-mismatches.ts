import type { Symbol, Type } from 'typescript/sync';
import type { Scalar } from '../model/value.js';
import type { DataKind, Given, GivenObject } from './given.js';
import type { TypeInfo } from './type-info.js';
import { ts } from './typescript.js';

/** A value, or a part of one, that is not of the type that receives it. */
export interface Mismatch {
  readonly given: Given;
  readonly wanted: TypeInfo;
  /** The way to that part: `.pool.sizes[1]`. */
  readonly path: string;
  /** An object lacks these keys. */
  readonly lacks?: readonly string[];
  /** This entry's key is none of the type's. */
  readonly strayKey?: string;
}

const { TypeFlags } = ts;
const FLAGS_OF = { string: TypeFlags.StringLike, number: TypeFlags.NumberLike, boolean: TypeFlags.BooleanLike };

/** Errs towards silence: what the checker cannot know, such as a variable's value, is taken to fit. */
export function findMismatches(given: Given, declared: TypeInfo, path = ''): Mismatch[] {
  if (given.kind === 'oneOf') return given.options.flatMap((option) => findMismatches(option, declared, path));
  const variants = variantsOf(declared);
  if (given.kind === 'unknown' || variants.some((each) => each.isAny || isUndecided(each))) return [];
  const whole = [{ given, wanted: declared, path }];
  if (given.kind === 'typed') return isTypedFit(given, declared, variants) ? [] : whole;

  const attempts = variants.flatMap((variant) => {
    const found = mismatchesIn(given, variant, path, variants);
    return found ? [found] : [];
  });
  if (attempts.some((found) => found.length === 0)) return [];
  // With several alternatives of the right shape, there is no telling which was meant.
  return attempts.length === 1 ? attempts[0]! : whole;
}

/** The members of a union, with each type parameter as its bound. */
function variantsOf(declared: TypeInfo): TypeInfo[] {
  const { checker } = declared.reading;
  return declared.variants.flatMap((each) =>
    each.type.isTypeParameter()
      ? each.about(checker.getBaseConstraintOfType(each.type) ?? checker.getUnknownType()).variants
      : each,
  );
}

function isUndecided(wanted: TypeInfo): boolean {
  return (wanted.type.flags & (TypeFlags.InstantiableNonPrimitive | TypeFlags.Index)) !== 0 || wanted.isUnresolved;
}

function isTypedFit({ type, absent }: Given & { kind: 'typed' }, declared: TypeInfo, variants: TypeInfo[]): boolean {
  if (absent && !variants.some((each) => takesScalar(each, absent === 'null' ? null : undefined))) return false;
  if (type.isUnresolved || !type.hasKnownAncestry || isUndecided(type) || type.isAssignableTo(declared)) return true;
  if (type.match(declared.present())?.isOtherBuild) return true;
  if (!type.isGeneric && !declared.isGeneric) return false;
  // With type parameters left open, only the names of members can be compared.
  const has = (name: string): boolean => type.type.getApparentType().getProperty(name) !== undefined;
  return variants.some((each) => (isObject(each.type) ? each.requiredNames.every(has) : type.isAssignableTo(each)));
}

/** `undefined` if the value is not even of the type's shape. */
function mismatchesIn(given: Given, wanted: TypeInfo, path: string, peers: TypeInfo[]): Mismatch[] | undefined {
  const fitsIf = (condition: boolean): Mismatch[] | undefined => (condition ? [] : undefined);
  if (given.kind === 'scalar') return fitsIf(takesScalar(wanted, given.value));
  if (given.kind === 'data') return fitsIf(given.kinds.some((kind) => takesData(wanted, kind)));
  if (!isObject(wanted.type)) return undefined;
  switch (given.kind) {
    case 'list':
      return inList(given.items, wanted, path);
    case 'object':
      return takesData(wanted, 'map') ? inObject(given, wanted, path, peers) : undefined;
    case 'function':
      return inFunction(given.result, wanted, path);
    case 'items':
      return inItems(given.items, 'item' in wanted.form ? wanted.form.item : undefined, path);
    case 'holder':
      return inHolder(given, wanted, path);
    default:
      return [];
  }
}

function isObject(type: Type): boolean {
  return type.isIntersectionType()
    ? !type.getTypes().some(({ flags }) => flags & TypeFlags.Primitive)
    : (type.flags & (TypeFlags.Object | TypeFlags.NonPrimitive)) !== 0;
}

/** Config cannot spell a brand, so `string & { brand }` is a string. */
function unbranded({ type }: TypeInfo): Type {
  return (type.isIntersectionType() && type.getTypes().find(({ flags }) => flags & TypeFlags.Primitive)) || type;
}

function takesScalar(wanted: TypeInfo, value: Scalar): boolean {
  const { checker, hasStrictNulls } = wanted.reading;
  const type = unbranded(wanted);
  if (value === null || value === undefined)
    return (
      !hasStrictNulls || (type.flags & (value === null ? TypeFlags.Null : TypeFlags.Undefined | TypeFlags.Void)) > 0
    );
  // An enum's member is its value at run time.
  if (type.isStringLiteralType() || type.isNumberLiteralType()) return type.value === value;
  if (typeof value === 'bigint') return (type.flags & TypeFlags.BigIntLike) !== 0;
  if (typeof value === 'string') return checker.isTypeAssignableTo(checker.getStringLiteralType(value), type);
  const own = typeof value === 'number' ? checker.getNumberType() : checker[value ? 'getTrueType' : 'getFalseType']();
  return checker.isTypeAssignableTo(own, type);
}

function takesData(wanted: TypeInfo, kind: DataKind): boolean {
  const { checker } = wanted.reading;
  if (kind === 'list') return isObject(wanted.type) && inList([], wanted, '', true) !== undefined;
  if (kind === 'map') {
    const isBuiltIn = wanted.isPlatformClass && wanted.name !== 'Object';
    const isOtherData = isBuiltIn || !['other', 'record'].includes(wanted.form.kind) || wanted.type.isTupleType();
    return isObject(wanted.type) && !isOtherData && !wanted.isCallable;
  }
  const own = { string: checker.getStringType, number: checker.getNumberType, boolean: checker.getBooleanType }[kind]();
  return (unbranded(wanted).flags & FLAGS_OF[kind]) !== 0 || checker.isTypeAssignableTo(own, wanted.type);
}

function inList(items: readonly Given[], wanted: TypeInfo, path: string, anyLength = false): Mismatch[] | undefined {
  const { type, form, reading } = wanted;
  const each = (typeAt: (at: number) => TypeInfo): Mismatch[] =>
    items.flatMap((item, at) => findMismatches(item, typeAt(at), `${path}[${at}]`));
  if (type.isTupleType()) {
    const { elementFlags } = type.getTarget();
    if (anyLength || elementFlags.some((flags) => flags & ts.ElementFlags.Variable)) return [];
    const fewest = elementFlags.filter((flags) => flags & ts.ElementFlags.Required).length;
    if (items.length < fewest || items.length > elementFlags.length) return undefined;
    const elements = reading.checker.getTypeArguments(type);
    return each((at) => wanted.about(elements[at]!));
  }
  if (form.kind === 'array' || form.kind === 'iterable') return each(() => form.item);
  const required = wanted.requiredNames;
  if (form.kind !== 'other' || !required.every((name) => name in [] || name.startsWith('__@'))) return undefined;
  // A type whose members are all optional describes options, which no list is.
  if (required.length === 0 && wanted.memberNames.length > 0) return undefined;
  const item = type.getNumberIndexType();
  return item ? each(() => wanted.about(item)) : [];
}

function inObject(given: Given & GivenObject, wanted: TypeInfo, path: string, peers: TypeInfo[]): Mismatch[] {
  const { type, reading } = wanted;
  const typeOf = (member: Symbol | undefined): Type | undefined =>
    member ? reading.typeOf(member) : (type.getStringIndexType() ?? type.getNumberIndexType());
  const takesAnyKey = given.mayExceed || wanted.memberNames.length === 0 || type.getIndexInfos().length > 0;
  const found = [...given.entries].flatMap(([key, entry]): Mismatch[] => {
    const declared = typeOf(type.getProperty(key));
    if (declared) return findMismatches(entry, wanted.about(declared), `${path}.${key}`);
    const isKnown =
      takesAnyKey ||
      wanted.name === 'Object' ||
      peers.some((peer) => isObject(peer.type) && peer.type.getProperty(key));
    return isKnown ? [] : [{ given: entry, wanted, path, strayKey: key }];
  });
  const lacks = given.mayLack ? [] : wanted.requiredNames.filter((name) => !given.entries.has(name) && !(name in {}));
  // A misspelt key is one cause, not two.
  return lacks.length > found.filter(({ strayKey, path: at }) => strayKey && at === path).length
    ? [{ given, wanted, path, lacks }, ...found]
    : found;
}

function inFunction(result: Given | undefined, wanted: TypeInfo, path: string): Mismatch[] | undefined {
  if (!wanted.isCallable)
    return wanted.requiredNames.every((name) => name in Function || name.startsWith('__@')) ? [] : undefined;
  const { form } = wanted;
  if (!result || form.kind !== 'function' || form.result.type.flags & TypeFlags.Void) return [];
  return findMismatches(result, form.result.promised ?? form.result, `${path}()`);
}

function inHolder(given: Given & { kind: 'holder' }, wanted: TypeInfo, path: string): Mismatch[] | undefined {
  const { form } = wanted;
  const has = (name: string): boolean => given.members.some((own) => name === own || name.startsWith(`__@${own}@`));
  if (wanted.isCallable || form.kind === 'record' || !wanted.requiredNames.every(has)) return undefined;
  return inItems(given.items, wanted.item, path);
}

function inItems(items: readonly Given[], wanted: TypeInfo | undefined, path: string): Mismatch[] {
  return wanted ? items.flatMap((item, at) => findMismatches(item, wanted, `${path}[${at}]`)) : [];
}
