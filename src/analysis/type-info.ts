import type { Node } from 'typescript/ast';
import type { Symbol, Type } from 'typescript/sync';
import { GLOBAL_MODULE, type ExportSite, type TypeKey } from '../model/code.js';
import { memo } from '../support/memo.js';
import type { SourceLocation } from '../support/source-location.js';
import type { Reading } from './reading.js';
import { importedParentsOf } from './imported-names.js';
import { isKilnSymbol } from './kiln-exports.js';
import { classNodesOf, hasMember } from './read-class.js';
import { extendedBy, hasModifier, locationOf, nameOfNode } from './syntax.js';
import { ArgumentComparison, isGeneric, worstOf, type Fit, type TypeArguments } from './type-fit.js';
import {
  aliasNameOf,
  ancestryOf,
  classNodeOf,
  declaredNameOf,
  isDataKey,
  isPrimitive,
  isWrittenInPlace,
  viewedBy,
  waysToBe,
  type TypeName,
  type Way,
} from './type-names.js';
import { exportOfType } from './package-keys.js';
import { ts } from './typescript.js';

/** What a type asks for when no service is of it. */
export type TypeForm =
  | { readonly kind: 'array' | 'iterable' | 'map' | 'record'; readonly item: TypeInfo }
  | { readonly kind: 'function'; readonly parameters: readonly string[]; readonly result: TypeInfo }
  | { readonly kind: 'other' };

export interface Match {
  readonly fit: Fit;
  readonly rank: number;
  /** What the service's own type parameters would have to be. */
  readonly taken: TypeArguments;
  /** What those of the wanted type would then be. */
  readonly settled?: TypeArguments;
  /** It is of the other build of a dual package, which the checker tells apart. */
  readonly isOtherBuild?: boolean;
}

const { ObjectFlags, SymbolFlags, TypeFlags } = ts;
const COLLECTIONS = new Map<string, 'array' | 'iterable' | 'map'>([
  ['Array', 'array'],
  ['ReadonlyArray', 'array'],
  ['Iterable', 'iterable'],
  ['Map', 'map'],
  ['ReadonlyMap', 'map'],
]);
const NO_ARGUMENTS: TypeArguments = new Map();
const known = new WeakMap<Type, TypeInfo>();

/** A type of the program, with the questions that wiring asks of it. There is one for each type. */
export class TypeInfo {
  #ways: readonly Way[] | undefined;
  #isGeneric: boolean | undefined;
  #key: { readonly value: TypeKey | undefined } | undefined;
  #label: string | undefined;
  #form: TypeForm | undefined;
  #isAbstractClass: boolean | undefined;
  #isWrittenInPlace: boolean | undefined;
  /** For the instances of a generic class: the same with `any` for each type parameter. */
  #widest: Type | undefined;

  private constructor(
    readonly reading: Reading,
    readonly type: Type,
  ) {}

  static of(reading: Reading, type: Type, widest?: Type): TypeInfo {
    const info = memo(known, type, () => new TypeInfo(reading, type));
    info.#widest ??= widest;
    return info;
  }

  /** Another type of the same program. */
  about(type: Type): TypeInfo {
    return TypeInfo.of(this.reading, type);
  }

  /** As a message shows it. */
  get label(): string {
    const isPlain = this.type.isClassOrInterface() && !this.type.isTypeReference();
    return (this.#label ??=
      (isPlain || (this.isClassInstance && !this.hasArguments) ? this.name : undefined) ??
      this.reading.checker.typeToString(this.type));
  }

  /** Its alias, class or interface, with no arguments. */
  get name(): string | undefined {
    const symbol = this.type.getAliasSymbol() ?? this.type.getSymbol();
    return (symbol && this.reading.nameOf(symbol)) || undefined;
  }

  /** The key of its own declaration. */
  get key(): TypeKey | undefined {
    this.#key ??= { value: (declaredNameOf(this.reading, this.type) ?? aliasNameOf(this.reading, this.type))?.key };
    return this.#key.value;
  }

  /** It, or one of its arguments, comes from an import that leads nowhere. The checker takes such a type for anything. */
  get isUnresolved(): boolean {
    const { type, reading } = this;
    const args = type.getAliasSymbol() ? type.getAliasTypeArguments() : reading.argumentsOf(type);
    const isLost = type.isErrorType() || args.some((each) => each.isErrorType());
    reading.hasLostType ||= isLost;
    return isLost;
  }

  get isAny(): boolean {
    return (this.type.flags & TypeFlags.AnyOrUnknown) !== 0;
  }

  get isGeneric(): boolean {
    return (this.#isGeneric ??= isGeneric(this.reading, this.type));
  }

  get hasArguments(): boolean {
    return this.ways.some(({ names }) => names.some(({ args }) => args.length > 0));
  }

  /** The key by which other types declare that they are this one: its alias's, before its own. */
  get declaredKey(): TypeKey | undefined {
    return (aliasNameOf(this.reading, this.type) ?? declaredNameOf(this.reading, this.type))?.key;
  }

  /** Those of its alias, if it has one, and else of its class or interface. */
  get typeArguments(): TypeInfo[] {
    const { type, reading } = this;
    return (aliasNameOf(reading, type)?.args ?? reading.argumentsOf(type)).map((each) => this.about(each));
  }

  /** For the instances of a generic class: the default of each type parameter that has one. */
  get defaultArguments(): TypeArguments {
    const pairs = this.reading
      .argumentsOf(this.type)
      .map((each) => [each, each.isTypeParameter() && each.getDefault()]);
    return new Map(pairs.filter((pair): pair is [Type, Type] => Boolean(pair[1])));
  }

  /** A primitive, a union or a built-in such as `Date`, which a factory can return but no class stands in for. */
  get isData(): boolean {
    const { type } = this;
    return isPrimitive(type) || type.isUnionType() || isDataKey(this.key ?? '') || this.ways.length === 0;
  }

  /** Data that has a name, and so could come from a factory. */
  get isNamedData(): boolean {
    return (
      this.ways.length > 0 && !this.isBareUnion && (this.isData || this.isPlatformClass) && this.form.kind !== 'array'
    );
  }

  /** `A | B`, with no alias. */
  get isBareUnion(): boolean {
    return this.type.isUnionType() && !this.type.getAliasSymbol();
  }

  /** The type of an object or a function that some code makes, which has no declaration for a class to implement. */
  get isInferred(): boolean {
    const flags = this.type.getAliasSymbol() ? 0 : (this.type.getSymbol()?.flags ?? 0);
    return (flags & (SymbolFlags.ObjectLiteral | SymbolFlags.Function)) !== 0;
  }

  get isFromPackage(): boolean {
    return /^(?!\.|typeof \.|\(|$)/.test(this.ways[0]?.names[0]?.key ?? '');
  }

  /** Where its own alias, class or interface can be imported from. */
  get site(): ExportSite | undefined {
    const symbol = this.#ownSymbol;
    return symbol && exportOfType(this.reading, symbol);
  }

  /** That of its name, where it is declared. */
  get location(): SourceLocation | undefined {
    const node = this.#ownSymbol?.declarations[0]?.resolve();
    return node && locationOf((node as { name?: Node }).name ?? node);
  }

  get #ownSymbol(): Symbol | undefined {
    return aliasNameOf(this.reading, this.type) ? this.type.getAliasSymbol() : this.type.getSymbol();
  }

  isKilnType(name: 'Container' | 'ScopedLocator'): boolean {
    const symbol = this.type.getSymbol();
    return symbol?.name === name && isKilnSymbol(this.reading, symbol);
  }

  get requiredNames(): string[] {
    return this.type.getProperties().flatMap(({ flags, name }) => (flags & SymbolFlags.Optional ? [] : name));
  }

  get isCallable(): boolean {
    return this.type.getCallSignatures().length + this.type.getConstructSignatures().length > 0;
  }

  get absence(): { optional: boolean; nullable: boolean } {
    const has = (flags: number): boolean => this.variants.some(({ type }) => type.flags & flags);
    return { optional: has(TypeFlags.Undefined | TypeFlags.Void), nullable: has(TypeFlags.Null) };
  }

  get isPrimitive(): boolean {
    return isPrimitive(this.type);
  }

  /** A class of the platform's, such as `URL`, whose instances are more often data than services. */
  get isPlatformClass(): boolean {
    const name = this.key?.startsWith(`${GLOBAL_MODULE}#`) ? this.name : undefined;
    return name !== undefined && name in globalThis;
  }

  get isClassInstance(): boolean {
    return this.type.isTypeReference() && ((this.type.getSymbol()?.flags ?? 0) & SymbolFlags.Class) !== 0;
  }

  get isAbstractClass(): boolean {
    return (this.#isAbstractClass ??=
      this.isClassInstance && hasModifier(classNodeOf(this.type.getSymbol()), ts.ModifierFlags.Abstract));
  }

  /** `{ db: Db }`, as against a type with a name. */
  get isWrittenInPlace(): boolean {
    return (this.#isWrittenInPlace ??= this.#findWhetherInPlace());
  }

  #findWhetherInPlace(): boolean {
    const viewed = viewedBy(this.reading, this.type);
    return viewed && !aliasNameOf(this.reading, this.type)
      ? this.about(viewed).isWrittenInPlace
      : isWrittenInPlace(this.type);
  }

  /** The members of a union; else itself. */
  get variants(): TypeInfo[] {
    return this.type.isUnionType() ? this.type.getTypes().map((each) => this.about(each)) : [this];
  }

  /** Without `null` and `undefined`. A type parameter stands for what it has been taken for, or else for its bound. */
  present(taken: ReadonlyMap<Type, Type> = NO_ARGUMENTS): TypeInfo {
    const { type } = this;
    if (!type.isTypeParameter()) {
      const variants = type.isUnionType() ? type.getTypes() : [];
      const present = variants.filter(({ flags }) => !(flags & (TypeFlags.Nullable | TypeFlags.Void)));
      if (present.length === variants.length) return this;
      return present.length === 1 ? this.about(present[0]!).present(taken) : this.about(type.getNonNullableType());
    }
    const bound = taken.get(type) ?? type.getDefault() ?? type.getConstraint();
    return bound && bound !== type ? this.about(bound).present() : this;
  }

  get form(): TypeForm {
    return (this.#form ??= this.#findForm());
  }

  #findForm(): TypeForm {
    const { type, reading } = this;
    if (!type.isObjectType() || this.isClassInstance) return { kind: 'other' };
    const symbol = type.getSymbol();
    const kind = symbol && reading.isStandard(symbol) ? COLLECTIONS.get(symbol.name) : undefined;
    if (kind) return { kind, item: this.about(reading.argumentsOf(type)[kind === 'map' ? 1 : 0]!) };
    if (type.getProperties().length > 0) return { kind: 'other' };
    const item = type.getStringIndexType();
    if (item) return { kind: 'record', item: this.about(item) };
    const [signature, overload] = type.getCallSignatures();
    if (!signature || overload || signature.hasRestParameter) return { kind: 'other' };
    const parameters = signature.getParameters().map(({ name }) => name);
    return { kind: 'function', parameters, result: this.about(signature.getReturnType()) };
  }

  /** What a collection holds, be it one of Kiln's lazy ones. */
  get item(): TypeInfo | undefined {
    const { form, type, reading } = this;
    const symbol = type.getSymbol();
    const [ofKiln] = symbol && isKilnSymbol(reading, symbol) ? reading.argumentsOf(type) : [];
    return 'item' in form ? form.item : ofKiln && this.about(ofKiln);
  }

  /** The type of a member, or of an item. */
  partAt(key: string): TypeInfo | undefined {
    const member = this.type.getProperty(key);
    return member ? this.about(this.reading.typeOf(member)) : this.item;
  }

  /** The `T` of `Promise<T>`, or of `T | Promise<T>`. An object that merely has a `then` method is no promise. */
  get promised(): TypeInfo | undefined {
    const isPromise = ({ type }: TypeInfo): boolean => {
      const symbol = type.getSymbol();
      return /^Promise(?:Like)?$/.test(symbol?.name ?? '') && this.reading.isStandard(symbol);
    };
    if (!this.variants.some(isPromise)) return undefined;
    const direct = isPromise(this) ? this.about(this.reading.argumentsOf(this.type)[0]!) : undefined;
    return direct
      ? (direct.promised ?? direct)
      : this.about(this.reading.checker.getAwaitedType(this.type) ?? this.type);
  }

  /** The `T` of just `Promise<T>`. */
  get onlyPromised(): TypeInfo | undefined {
    return this.type.isUnionType() ? undefined : this.promised;
  }

  /** Whether a function with this result has to give a promise, must not, or may do either. */
  get isPromise(): boolean | undefined {
    return this.isAny || (this.promised && !this.onlyPromised) ? undefined : this.promised !== undefined;
  }

  /** The ways in which a service can be of this type. */
  get ways(): readonly Way[] {
    return (this.#ways ??= waysToBe(this.reading, this.type));
  }

  /** Its own names, then those of all that it extends and implements. */
  get ancestry(): readonly TypeName[] {
    return ancestryOf(this.reading, this.type).names;
  }

  /** False when it extends something whose type is not known. */
  get hasKnownAncestry(): boolean {
    return ancestryOf(this.reading, this.type).isComplete;
  }

  /** The name of its class, then of each class that it extends. */
  get classNames(): string[] {
    return classNodesOf(this.type).map((node) => nameOfNode(node) ?? '');
  }

  /** `package#Name` for each parent that its source imports from a package. */
  get importedParents(): string[] {
    return importedParentsOf(this.type);
  }

  get memberNames(): string[] {
    return this.type.getProperties().map(({ name }) => name);
  }

  /** False only for a class that extends nothing and does not spell the name. It asks the compiler nothing. */
  mayHaveMember(name: string): boolean {
    const symbol = this.isClassInstance ? this.type.getSymbol() : undefined;
    const node = symbol?.declarations.length === 1 ? classNodeOf(symbol) : undefined;
    return !node || extendedBy(node) !== undefined || name.startsWith('__@') || node.getText().includes(name);
  }

  hasMember(name: string, called: readonly string[]): 'yes' | 'no' | 'unknown' {
    return hasMember(this.reading, this.type, name, called);
  }

  /** How a service of this type fits a parameter: by a declaration that they share, and only if the checker agrees. */
  match(wanted: TypeInfo, taken: ReadonlyMap<Type, Type> = NO_ARGUMENTS): Match | undefined {
    if (wanted === this && !wanted.isGeneric) return { fit: 'same', rank: 0, taken: new Map() };
    for (const { names, rank } of wanted.ways) {
      const comparison = new ArgumentComparison(this.reading, taken);
      const fit = worstOf(names.map((name) => comparison.names(this.ancestry, name)));
      if (fit === 'different' || (rank > 0 && this.#hasOtherAlias(wanted))) continue;
      const match = { fit, rank, taken: comparison.taken, settled: comparison.settled };
      if (this.#isAllowedFor(wanted, names)) return match;
      return names.some((name) => this.#hasOtherBuildOf(name)) ? { ...match, isOtherBuild: true } : undefined;
    }
    return undefined;
  }

  /** `type Publish = Action<Id>` and `type Delete = Action<Id>` are alike to the checker, but were named apart. */
  #hasOtherAlias(wanted: TypeInfo): boolean {
    const [mine, theirs] = [this, wanted].map(({ type }) => aliasNameOf(this.reading, type));
    const isInstance = ({ type }: TypeInfo): boolean => type.isObjectType() && !viewedBy(this.reading, type);
    if (!mine || !theirs || mine.args.length + theirs.args.length > 0) return false;
    return this.key === wanted.key && isInstance(this) && isInstance(wanted) && !this.type.isTypeReference();
  }

  #hasOtherBuildOf({ key, type }: TypeName): boolean {
    const placeOf = (each: Type | undefined): string | undefined => each && this.reading.placeOf(each.getSymbol()!);
    const own = this.ancestry.filter((name) => name.key === key);
    return own.length > 0 && own.every((name) => placeOf(name.type) !== placeOf(type));
  }

  #isAllowedFor(wanted: TypeInfo, names: readonly TypeName[]): boolean {
    const isUncomparable = wanted.isGeneric || (!this.#widest && this.isGeneric) || !this.hasKnownAncestry;
    if (isUncomparable) return true;
    const { type } = wanted;
    // Two results of one generic function or mapped type share a declaration, and have no arguments to compare.
    const isInstantiated = type.isObjectType() && type.objectFlags & ObjectFlags.Instantiated;
    const needsEquality =
      isInstantiated && names.some(({ key, isAnonymous }) => isAnonymous && key === this.key && key === wanted.key);
    return this.isAssignableTo(wanted) && !(needsEquality && !wanted.isAssignableTo(this));
  }

  isSameAs(other: TypeInfo): boolean {
    return other === this || (this.match(other)?.fit === 'same' && other.match(this)?.fit === 'same');
  }

  isAssignableTo(other: TypeInfo): boolean {
    if (other.reading !== this.reading) throw new TypeError('Types of two programs cannot be compared.');
    return other === this || this.reading.checker.isTypeAssignableTo(this.#widest ?? this.type, other.type);
  }
}
