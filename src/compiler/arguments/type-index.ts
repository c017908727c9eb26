import { inBatches, sideBySide } from '../../analysis/batches.js';
import { guarded } from '../../analysis/doubt.js';
import type { TypeArguments } from '../../analysis/type-fit.js';
import type { Match, TypeInfo } from '../../analysis/type-info.js';
import type { Way } from '../../analysis/type-names.js';
import { importedName, type Code, type TypeKey } from '../../model/code.js';
import { casesOf, type ServiceSpec } from '../../model/service-spec.js';
import type { Id } from '../../model/id.js';
import type { Located } from '../../model/value.js';
import { memo } from '../../support/memo.js';
import type { Compilation } from '../compilation.js';
import type { Offer, ServiceTypes } from './service-types.js';

export interface Candidate extends Match {
  readonly id: Id;
  readonly spec: ServiceSpec;
  readonly offer: Offer;
}

/** A service or alias whose id is a type, or a type and a parameter's name. */
export interface Chosen {
  readonly id: Id;
  readonly type: TypeInfo;
  readonly parameter?: string;
}

/** What one filling asked of the index. */
export interface Lookups {
  readonly keys: Set<TypeKey>;
  readonly ids: Set<Id>;
  /** It may depend on any service. */
  isOpenEnded: boolean;
}

/** The keys under which a service or an id is indexed. It stays the same object for as long as its source is unchanged. */
interface Entry {
  readonly keys: readonly TypeKey[];
}

/** Services that one fault's hint may ask the checker about. */
const MOST_SHAPES_TRIED = 500;

/** Which services can be injected for each type. The checker is asked only about those that declare it. */
export class TypeIndex {
  /** Set while someone wants to know. */
  lookups: Lookups | undefined;
  /** Those that have a type. */
  readonly #offering = new Map<Id, Entry>();
  readonly #byKey = new Map<TypeKey, Id[]>();
  readonly #chosen = new Map<TypeKey, { readonly id: Id; readonly entry: Entry }[]>();
  readonly #chosenTypes = new Map<Id, Chosen | undefined>();
  readonly #candidates = new Map<TypeInfo, readonly Candidate[]>();
  /** The type as which each service that states no arguments was first wanted. */
  readonly #claims = new Map<Id, TypeInfo[]>();
  readonly #alike = new Map<TypeInfo, Id[]>();
  readonly #members = new Map<TypeInfo, ReadonlySet<string>>();
  readonly #byName = new Map<string, TypeKey[]>();
  readonly hasInternal: boolean;
  #lost: Id[] | undefined;
  #importedNames: Map<string, { id: Id; spec: ServiceSpec; isOwnId: boolean }[]> | undefined;

  constructor(
    private readonly compilation: Compilation,
    private readonly services: ServiceTypes,
  ) {
    const { registry } = compilation;
    this.addIds([...registry.ids()]);
    // A decorator is reached through the id that it decorates. A switch, like an alias, is no service of its own.
    const offering = [...registry.services].filter(
      ([, spec]) => !spec.abstract && !spec.decorates && !spec.switch && spec.origin !== 'inline',
    );
    this.hasInternal = offering.some(([, spec]) => spec.internal);
    const found = inBatches(offering, ([, spec]) =>
      this.#reading(spec, () =>
        services.keep(spec, 'keys', () => {
          const ancestry = services.offerOf(spec)?.type.ancestry;
          return ancestry && { keys: [...new Set(ancestry.map((name) => name.key))] };
        }),
      ),
    );
    for (const [at, [id]] of offering.entries()) {
      if (found[at]) this.#offering.set(id, found[at]);
      for (const key of found[at]?.keys ?? []) memo(this.#byKey, key, () => []).push(id);
    }
    for (const key of this.#byKey.keys())
      if (!key.startsWith('typeof ')) memo(this.#byName, nameIn(key), () => []).push(key);
  }

  #reading<Result>({ location }: Located, work: () => Result): Result | undefined {
    return this.compilation.faults.attempt(() => guarded(location, work));
  }

  /** Takes note of those ids that name a type. */
  addIds(ids: readonly Id[]): void {
    const { registry, reflection, code } = this.compilation;
    const entryOf = (id: Id): Entry => {
      const [name, more] = this.#chosenOf(id)?.type.ways[0]?.names ?? [];
      return { keys: name && !more ? [name.key] : [] };
    };
    const found = inBatches(ids, (id) => {
      const spec = registry.services.get(id);
      if (spec?.abstract || (spec?.factory?.kind === 'function' && code.of(spec.factory.code) === id)) return undefined;
      const site = typeof id === 'string' ? registry.typeIdOf(id)?.site : id.site;
      const question = `as the id of ${spec ? 'a service' : 'an alias'}, as ${typeof id}`;
      const isKept = site && reflection.project.kept;
      return this.#reading(spec ?? registry.aliases.get(id)!, () =>
        isKept ? reflection.analysis.keep(site, question, () => entryOf(id)) : entryOf(id),
      );
    });
    for (const [at, entry] of found.entries())
      for (const key of entry?.keys ?? []) memo(this.#chosen, key, () => []).push({ id: ids[at]!, entry: entry! });
  }

  /** For telling whether a lookup would find what it did in an earlier build. */
  entriesAt(key: TypeKey | { readonly id: Id }): object[] {
    if (typeof key !== 'string') return [this.#offering.get(key.id) ?? {}];
    const offering = (this.#byKey.get(key) ?? []).map((id) => this.#offering.get(id)!);
    return [...offering, ...(this.#chosen.get(key) ?? []).map(({ entry }) => entry)];
  }

  #idsAt({ names }: Way): readonly Id[] {
    this.lookups?.keys.add(names[0]!.key);
    return this.#byKey.get(names[0]!.key) ?? [];
  }

  #chosenAt({ names }: Way): Chosen[] {
    this.lookups?.keys.add(names[0]!.key);
    return (this.#chosen.get(names[0]!.key) ?? []).map(({ id }) => this.#chosenOf(id)!);
  }

  /** Of a service that has a type. */
  #offerOf(id: Id): Offer {
    return this.services.offerOf(this.compilation.registry.services.get(id)!)!;
  }

  #looksAtAll(): void {
    if (this.lookups) this.lookups.isOpenEnded = true;
  }

  #chosenOf(id: Id): Chosen | undefined {
    return memo(this.#chosenTypes, id, () => this.#readChosen(id));
  }

  #readChosen(id: Id): Chosen | undefined {
    const { registry, reflection } = this.compilation;
    const named = registry.typeIdOf(id);
    const type =
      typeof id === 'string'
        ? named && reflection.analysis.typeOfKey(named.key)?.present()
        : (reflection.analysis.instanceOf(id) ?? this.#namesakeOfFunction(id));
    return type && { id, type, parameter: named?.parameter };
  }

  /** A function may share its name with a type, as Express's `Router` does. An alias of that name means the type. */
  #namesakeOfFunction(id: Code): TypeInfo | undefined {
    const { registry, reflection } = this.compilation;
    const named = id.site && registry.aliases.has(id) ? reflection.analysis.typeNamed(id.site) : undefined;
    return named && reflection.analysis.typeOfKey(named.key)?.present();
  }

  /** The id that is this very type, before one that is its generic. `rank` is as in `Match`. */
  chosenFor(wanted: TypeInfo, parameter?: string): (Chosen & { rank: number; isExact: boolean }) | undefined {
    for (const own of wanted.ways) {
      const { names, rank } = own;
      if (names.length > 1 || wanted.ways.filter((way) => way.rank === rank).length > 1) continue;
      const all = this.#chosenAt(own).filter((each) => each.parameter === parameter);
      const exact = all.filter(({ type }) => !type.isGeneric && (!type.hasArguments || type.isSameAs(wanted)));
      const [found, rival] = exact.length > 0 ? exact : all.filter(({ type }) => type.isGeneric);
      // Two classes that one function made are of one type.
      if (found && typeof rival?.id !== 'object')
        return { id: found.id, type: found.type, parameter, rank, isExact: exact.length > 0 };
    }
    return undefined;
  }

  /** The parameters' names that have an alias of their own for a type. */
  namesFor(wanted: TypeInfo): string[] {
    const all = wanted.ways.flatMap((way) => (way.names.length > 1 ? [] : this.#chosenAt(way)));
    return all.flatMap(({ parameter }) =>
      parameter !== undefined && this.chosenFor(wanted, parameter) ? parameter : [],
    );
  }

  /** `taken` are the type arguments of the service that is asking. */
  candidatesFor(wanted: TypeInfo, taken?: TypeArguments): readonly Candidate[] {
    const declaring = wanted.ways.map((way) => this.#idsAt(way));
    const find = (): Candidate[] => {
      const ids = new Set(declaring.flat());
      const inOrder =
        wanted.ways.length > 1 && ids.size > 1 ? [...this.#offering.keys()].filter((id) => ids.has(id)) : [...ids];
      return sideBySide(inOrder, (id) => {
        const offer = this.#offerOf(id);
        const match = offer.type.match(wanted, taken);
        return match ? { ...match, id, spec: this.specOf(id)!, offer } : [];
      }).flat();
    };
    return wanted.isGeneric ? find() : memo(this.#candidates, wanted, find);
  }

  /** The one switch whose cases are just these. */
  switchBetween(rivals: readonly Id[]): Id | undefined {
    const { registry, ids, conditional } = this.compilation;
    if (!rivals.every((id) => conditional.has(id))) return undefined;
    const found = [...registry.services].filter(([, spec]) => {
      const cases = casesOf(spec).map((each) => each.kind === 'reference' && ids.targetOf(each));
      return (
        spec.origin !== 'inline' &&
        rivals.every((id) => cases.includes(id)) &&
        cases.every((id) => rivals.includes(id as Id))
      );
    });
    return found.length === 1 ? found[0]![0] : undefined;
  }

  /** The services whose class is, or extends, what `package#Name` imports. */
  importedAs(name: string): { id: Id; spec: ServiceSpec; isOwnId: boolean }[] {
    const { registry, code } = this.compilation;
    this.#looksAtAll();
    if (this.#importedNames) return this.#importedNames.get(name) ?? [];
    const found = sideBySide([...registry.services], ([id, spec]) => {
      const type = spec.abstract || spec.decorates || spec.origin === 'inline' ? undefined : code.of(spec.class);
      const site = type?.site;
      const own = site?.members.length === 0 ? [importedName(site.packageSpecifier ?? site.module, site.name)] : [];
      const names = new Set([
        ...own,
        ...(type && this.#offering.has(id) ? this.#offerOf(id).type.importedParents : []),
      ]);
      return Array.from(names, (each) => ({ name: each, id, spec, isOwnId: own.includes(each) && id === type }));
    });
    this.#importedNames = new Map();
    for (const each of found.flat()) memo(this.#importedNames, each.name, () => []).push(each);
    return this.importedAs(name);
  }

  /** Of the service that an id leads to. */
  offerOf(id: Id): Offer | undefined {
    const spec = this.specOf(id);
    return spec && this.services.offerOf(spec);
  }

  specOf(id: Id): ServiceSpec | undefined {
    const target = this.compilation.ids.follow(id);
    this.lookups?.ids.add(target);
    return this.compilation.registry.services.get(target);
  }

  /** Notes what a service that leaves its arguments open is taken for. Gives an earlier use that it cannot also be. */
  claim(id: Id, wanted: TypeInfo, { taken }: Match): TypeInfo | undefined {
    const known = this.services.takenFor(this.specOf(id)!);
    if (taken.size > 0) this.services.claimed.add(this.specOf(id)!);
    for (const [parameter, argument] of taken) if (!known.has(parameter)) known.set(parameter, argument);
    const claims = memo(this.#claims, this.compilation.ids.follow(id), () => []);
    const earlier = claims.find(({ key }) => key === wanted.key);
    if (!earlier && !wanted.isGeneric) claims.push(wanted);
    return earlier && !earlier.match(wanted) ? earlier : undefined;
  }

  /** The services that would do for the checker, though they do not declare the type. */
  fittingByShape(wanted: TypeInfo): Id[] {
    this.#looksAtAll();
    return memo(this.#alike, wanted, () => {
      const required = wanted.isData || wanted.isGeneric ? undefined : wanted.requiredNames;
      if (!required || (required.length === 0 && !wanted.isCallable)) return [];
      const declared = new Set(wanted.ways.flatMap((way) => this.#idsAt(way)));
      const isAlike = (id: Id): boolean => {
        const { type } = this.#offerOf(id);
        if (declared.has(id) && wanted.ways[0]!.names.length === 1) return false;
        const members = (): ReadonlySet<string> => memo(this.#members, type, () => new Set(type.memberNames));
        if (!required.every((name) => type.mayHaveMember(name)) || !required.every((name) => members().has(name)))
          return false;
        // Any function with fewer parameters is assignable, which makes it no likely stand-in.
        return type.isAssignableTo(wanted) && (wanted.form.kind !== 'function' || wanted.isAssignableTo(type));
      };
      const tried = [...this.#offering.keys()].slice(0, MOST_SHAPES_TRIED);
      return sideBySide(tried, (id) => (isAlike(id) ? id : [])).flat();
    });
  }

  /** The services that have the declaration of a type, but other arguments or members. */
  misfitsFor(wanted: TypeInfo): { id: Id; offer: Offer }[] {
    const ids = wanted.ways.flatMap((way) => (way.names.length > 1 ? [] : this.#idsAt(way)));
    return [...new Set(ids)].map((id) => ({ id, offer: this.#offerOf(id) }));
  }

  /** The factories whose result could be of any type, for all that is known. */
  withLostResult(): Id[] {
    const isLost = (id: Id, spec: ServiceSpec): boolean =>
      !!spec.factory &&
      !spec.abstract &&
      !this.#offering.has(id) &&
      this.services.creationOf(spec)?.firstResult?.().isUnresolved === true;
    return (this.#lost ??= sideBySide([...this.compilation.registry.services], ([id, spec]) =>
      isLost(id, spec) ? id : [],
    ).flat());
  }

  /** Another type of this name that a service has, as when a package is installed twice. */
  namesakeOf({ key }: TypeInfo): TypeKey | undefined {
    if (key === undefined || /(?:#default|:)$/.test(key)) return undefined;
    return this.#byName.get(nameIn(key))?.find((other) => other !== key);
  }
}

function nameIn(key: TypeKey): string {
  return key.slice(key.lastIndexOf('#'));
}
