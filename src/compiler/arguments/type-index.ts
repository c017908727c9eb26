import type { TypeArguments } from '../../analysis/type-fit.js';
import type { Match, TypeInfo } from '../../analysis/type-info.js';
import { importedName, isConstructor, type TypeKey } from '../../model/code-identity.js';
import type { ServiceSpec } from '../../model/service-spec.js';
import type { ServiceId } from '../../runtime/service-id.js';
import { memo } from '../../support/memo.js';
import type { Compilation } from '../compilation.js';
import { followAliases } from './follow-aliases.js';
import type { Offer, ServiceTypes } from './service-types.js';

export interface Candidate extends Match {
  readonly id: ServiceId;
  readonly offer: Offer;
  /** It is of the other declaration of the type, which the checker tells apart. */
  readonly isTwin?: boolean;
}

/** A service or alias whose id is a type, or a type and a parameter's name. */
export interface Chosen {
  readonly id: ServiceId;
  readonly type: TypeInfo;
  readonly parameter?: string;
}

/** Services that one fault's hint may ask the checker about. */
const MOST_SHAPES_TRIED = 500;

/** Which services can be injected for each type. The checker is asked only about those that declare it. */
export class TypeIndex {
  readonly #offers = new Map<ServiceId, Offer>();
  readonly #byKey = new Map<TypeKey, ServiceId[]>();
  readonly #chosen = new Map<TypeKey, Chosen[]>();
  readonly #candidates = new Map<TypeInfo, readonly Candidate[]>();
  /** The type as which each service that states no arguments was first wanted. */
  readonly #claims = new Map<ServiceId, TypeInfo[]>();
  /** What the type parameters of each generic service have been taken for. */
  readonly #taken = new Map<ServiceSpec, TypeArguments>();
  #importedNames: { name: string; id: ServiceId; isOwnId: boolean }[] | undefined;

  constructor(
    private readonly compilation: Compilation,
    readonly services: ServiceTypes,
  ) {
    const { registry, reflection, code } = compilation;
    for (const id of registry.ids()) {
      const spec = registry.services.get(id);
      if (spec?.abstract) continue;
      const isOwnFactory = spec?.factory?.kind === 'function' && code.peek(spec.factory.code)?.value === id;
      const type =
        typeof id === 'function' && !isOwnFactory && isConstructor(id) ? reflection.instanceOf(id) : undefined;
      if (type) this.#addChosen({ id, type });
      else if (typeof id === 'string') this.choose(id);

      // A decorator is reached through the id that it decorates.
      const offer = spec && !spec.decorates && spec.origin !== 'inline' ? services.offerOf(spec) : undefined;
      if (offer) this.#offers.set(id, offer);
      for (const key of new Set(offer?.type.ancestry.map((name) => name.key)))
        memo(this.#byKey, key, () => []).push(id);
    }
  }

  /** Takes note of an id, if it names a type. */
  choose(id: string): void {
    const named = this.compilation.registry.typeIds.get(id);
    const type = named && this.compilation.reflection.typeOfKey(named.key)?.present();
    if (type) this.#addChosen({ id, type, parameter: named.parameter });
  }

  #addChosen(chosen: Chosen): void {
    const [name, more] = chosen.type.ways[0]?.names ?? [];
    if (name && !more) memo(this.#chosen, name.key, () => []).push(chosen);
  }

  /** The id that is this very type, before one that is its generic. `rank` is as in `Match`. */
  chosenFor(wanted: TypeInfo, parameter?: string): (Chosen & { rank: number; isExact: boolean }) | undefined {
    for (const { names, rank } of wanted.ways) {
      if (names.length > 1 || wanted.ways.filter((way) => way.rank === rank).length > 1) continue;
      const all = (this.#chosen.get(names[0]!.key) ?? []).filter((each) => each.parameter === parameter);
      const exact = all.filter(({ type }) => !type.isGeneric && (!type.hasArguments || type.isSameAs(wanted)));
      const [found, rival] = exact.length > 0 ? exact : all.filter(({ type }) => type.isGeneric);
      // Two classes that one function made are of one type.
      if (found && typeof rival?.id !== 'function') return { ...found, rank, isExact: exact.length > 0 };
    }
    return undefined;
  }

  /** `taken` are the type arguments of the service that is asking. */
  candidatesFor(wanted: TypeInfo, taken?: TypeArguments): readonly Candidate[] {
    const find = (): Candidate[] => {
      const ids = new Set(wanted.ways.flatMap(({ names }) => this.#byKey.get(names[0]!.key) ?? []));
      if (ids.size === 0) return this.#twinsOf(wanted);
      const inOrder =
        wanted.ways.length > 1 && ids.size > 1 ? [...this.#offers.keys()].filter((id) => ids.has(id)) : [...ids];
      return inOrder.flatMap((id) => {
        const offer = this.#offers.get(id)!;
        const match = offer.type.match(wanted, taken);
        return match ? { ...match, id, offer } : [];
      });
    };
    return wanted.isGeneric ? find() : memo(this.#candidates, wanted, find);
  }

  /** A dual package declares one class twice, and a file sees the set of declarations for its own format. */
  #twinsOf(wanted: TypeInfo): Candidate[] {
    const { key } = wanted;
    if (!key?.includes('/node_modules/') || wanted.hasArguments) return [];
    const twins = [...this.#byKey].filter(([other]) => other !== key && withoutFormat(other) === withoutFormat(key));
    const match = { fit: 'related', rank: 0, taken: new Map(), isTwin: true } as const;
    return twins.flatMap(([, ids]) => ids.map((id) => ({ ...match, id, offer: this.#offers.get(id)! })));
  }

  /** The services whose class is, or extends, what `package#Name` imports. */
  importedAs(name: string): { id: ServiceId; isOwnId: boolean }[] {
    const { registry, code, reflection } = this.compilation;
    this.#importedNames ??= [...registry.services].flatMap(([id, spec]) => {
      const type = spec.abstract || spec.decorates || spec.origin === 'inline' ? undefined : code.peek(spec.class);
      const site = type && (type.site ?? reflection.siteOf(type.value));
      const own = site?.members.length === 0 ? [importedName(site.packageSpecifier ?? site.module, site.name)] : [];
      const names = [...own, ...((type && this.#offers.get(id)?.type.importedParents) ?? [])];
      return [...new Set(names)].map((each) => ({ name: each, id, isOwnId: own.includes(each) && id === type!.value }));
    });
    return this.#importedNames.filter((each) => each.name === name);
  }

  /** Of the service that an id leads to. */
  offerOf(id: ServiceId): Offer | undefined {
    const spec = this.specOf(id);
    return spec && this.services.offerOf(spec);
  }

  specOf(id: ServiceId): ServiceSpec | undefined {
    return this.compilation.registry.services.get(followAliases(this.compilation, id));
  }

  takenFor(spec: ServiceSpec): TypeArguments {
    return memo(this.#taken, spec, (): TypeArguments => new Map());
  }

  /** A type parameter that no consumer has settled is its default, as it is for `new App()`. */
  takeDefaults(spec: ServiceSpec): void {
    const known = this.takenFor(spec);
    for (const [parameter, argument] of this.services.offerOf(spec)?.type.defaultArguments ?? [])
      if (!known.has(parameter)) known.set(parameter, argument);
  }

  /** Notes what a service that leaves its arguments open is taken for. Gives an earlier use that it cannot also be. */
  claim(id: ServiceId, wanted: TypeInfo, { taken }: Match): TypeInfo | undefined {
    const known = this.takenFor(this.specOf(id)!);
    for (const [parameter, argument] of taken) if (!known.has(parameter)) known.set(parameter, argument);
    const claims = memo(this.#claims, followAliases(this.compilation, id), () => []);
    const earlier = claims.find(({ key }) => key === wanted.key);
    if (!earlier && !wanted.isGeneric) claims.push(wanted);
    return earlier && !earlier.match(wanted) ? earlier : undefined;
  }

  /** The services that would do for the checker, though they do not declare the type. */
  fittingByShape(wanted: TypeInfo): ServiceId[] {
    if (wanted.isData || wanted.isGeneric || !wanted.demandsSomething) return [];
    const declared = new Set(wanted.ways.flatMap(({ names }) => this.#byKey.get(names[0]!.key) ?? []));
    const others = [...this.#offers]
      .slice(0, MOST_SHAPES_TRIED)
      .filter(([id]) => !declared.has(id) || wanted.ways[0]!.names.length > 1);
    // Any function with fewer parameters is assignable, which makes it no likely stand-in.
    const isAlike = (type: TypeInfo): boolean =>
      type.isAssignableTo(wanted) && (wanted.form.kind !== 'function' || wanted.isAssignableTo(type));
    return others.filter(([, { type }]) => isAlike(type)).map(([id]) => id);
  }

  /** The services that have the declaration of a type, but other arguments or members. */
  misfitsFor(wanted: TypeInfo): { id: ServiceId; offer: Offer }[] {
    const ids = wanted.ways.flatMap(({ names }) => (names.length > 1 ? [] : (this.#byKey.get(names[0]!.key) ?? [])));
    return [...new Set(ids)].map((id) => ({ id, offer: this.#offers.get(id)! }));
  }

  /** The factories whose result could be of any type, for all that is known. */
  withLostResult(): ServiceId[] {
    const { services } = this;
    const untyped = [...this.compilation.registry.services].filter(
      ([id, spec]) => spec.factory && !this.#offers.has(id),
    );
    return untyped.filter(([, spec]) => !spec.abstract && services.creationOf(spec)?.hasLostResult).map(([id]) => id);
  }

  /** Another type of this name that a service has, as when a package is installed twice. */
  namesakeOf({ key }: TypeInfo): TypeKey | undefined {
    const name = key?.slice(key.lastIndexOf('#'));
    if (name === undefined || name === '#default' || name.endsWith(':')) return undefined;
    return [...this.#byKey.keys()].find(
      (other) => other !== key && other.endsWith(name) && !other.startsWith('typeof '),
    );
  }
}

function withoutFormat(key: TypeKey): string {
  return key.replace(/[/.-](?:esm?|cjs|mjs|commonjs|import|require)(?=[/.])/g, '').replace(/\.d\.[cm]?ts#/, '#');
}
