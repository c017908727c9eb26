import type { Match, TypeInfo } from '../../analysis/type-info.js';
import type { Code } from '../../model/code.js';
import { CONTAINER_ID } from '../../runtime/service-id.js';
import { quote, type Id } from '../../model/id.js';
import { INNER } from '../passes/resolve-decorators.js';
import { AutowireFaults } from './autowire-faults.js';
import type { Request } from './filling.js';
import type { Offer } from './service-types.js';
import { haveOneOwner, isHiddenFrom, isOffered, narrowed, withoutFallbacks } from './ownership.js';
import type { Candidate, TypeIndex } from './type-index.js';

export interface Choice {
  readonly id: Id;
  readonly why: string;
  readonly isOtherBuild?: boolean;
  readonly isByName?: boolean;
}

export const THE_CONTAINER: Choice = { id: CONTAINER_ID, why: 'the container' };

/** Chooses the one service for a type. Anything in doubt fails at the parameter's own line. */
export class ServiceChooser {
  readonly #faults: AutowireFaults;
  readonly #index: TypeIndex;

  /** With `allowsSelf`, a service may be given for its own parameter, as to a function that builds more of it. */
  constructor(
    private readonly request: Request,
    private readonly allowsSelf = false,
  ) {
    this.#faults = new AutowireFaults(request);
    this.#index = request.compilation.types.index;
  }

  /** The first of these that has an answer decides. */
  choose(type: TypeInfo): Choice | undefined {
    return (
      this.#container(type) ??
      this.#aliasForName(type) ??
      this.#decorated(type) ??
      this.#byId(type) ??
      this.#onlyOf(type)
    );
  }

  #container(type: TypeInfo): Choice | undefined {
    return type.isKilnType('Container') ? THE_CONTAINER : undefined;
  }

  #aliasForName(type: TypeInfo): Choice | undefined {
    const { name } = this.request.parameter;
    const named = name === undefined ? undefined : this.#index.chosenFor(type, name);
    if (!named) this.#faults.warnOfNearAlias(type);
    if (!named || this.#isHidden(named.id) || named.id === this.#decoratedId || !this.#mayBe(named.id, type))
      return undefined;
    return {
      id: named.id,
      why: `the alias for ${type.label} $${name}`,
      isByName: true,
      isOtherBuild: this.#matchOf(named.id, type)?.isOtherBuild,
    };
  }

  #decorated(type: TypeInfo): Choice | undefined {
    const { compilation, spec, filling } = this.request;
    const id = this.#decoratedId;
    if (id === undefined) return undefined;
    // When the original's type is not known, the decorator stands in for it, and so shares it.
    const match = (this.#index.offerOf(id) ?? compilation.types.offerOf(spec))?.type.match(type, filling.taken);
    if (this.#index.chosenFor(type)?.id === id ? !this.#mayBe(id, type) : !match) return undefined;
    this.#agreeWith(match);
    return { id: INNER, why: `the ${type.name ?? type.label} that it decorates`, isOtherBuild: match?.isOtherBuild };
  }

  /** For a class that only decorator metadata names. */
  chooseByClass(wanted: Code): Choice | undefined {
    const { registry, code, ids, reflection } = this.request.compilation;
    const name = ids.nameOf(wanted);
    const byId =
      registry.has(wanted) && this.#isOther(wanted)
        ? { id: wanted, why: `the service whose id is ${name}` }
        : undefined;
    if (byId && !registry.services.get(wanted)?.fallback) return byId;
    const all = [...registry.services].flatMap(([id, spec]) => {
      const own = spec.abstract || spec.decorates ? undefined : code.of(spec.class);
      return own && this.#isOther(id) && reflection.facts.extends(own, wanted) ? { id, spec } : [];
    });
    const found = withoutFallbacks(all).map(({ id }) => id);
    if (found.length > 1) this.#faults.ambiguous(found, name);
    return found[0] === undefined ? byId : { id: found[0], why: `the only ${name}` };
  }

  /** For a class of a package that has no declarations. The service that is that very class comes first. */
  chooseByImport(name: string): Choice | undefined {
    const found = this.#index.importedAs(name).filter(({ id }) => this.#isOther(id));
    const best = narrowed(withoutFallbacks(found), ({ isOwnId }) => isOwnId).map(({ id }) => id);
    if (best.length > 1) this.#faults.ambiguous(best, name);
    return best[0] === undefined ? undefined : { id: best[0], why: `the only ${name}` };
  }

  /** Every other service of a type that this one may be given. */
  others(type: TypeInfo): readonly Candidate[] {
    const all = this.#index.candidatesFor(type, this.request.filling.taken);
    return withoutFallbacks(all.filter(({ id }) => this.#isOther(id)));
  }

  #byId(type: TypeInfo): Choice | undefined {
    const { compilation } = this.request;
    const chosen = this.#index.chosenFor(type);
    if (!chosen || !this.#isOther(chosen.id) || this.#givesWay(chosen.id, type)) return undefined;
    const { id, rank, isExact } = chosen;
    const isAlias = compilation.registry.aliases.has(id);
    if (!(isExact && rank === 0) && !this.#mayBe(id, type)) return undefined;
    const [offer, match] = [this.#index.offerOf(id), this.#matchOf(id, type)];
    // A scan registers `Repository<T>` itself, which must not win over a class that extends `Repository<User>`.
    const defaults = offer?.type.defaultArguments;
    const isOpen =
      match?.fit === 'open' &&
      !(match.taken.size > 0 && [...match.taken].every(([name, taken]) => defaults?.get(name) === taken));
    const isBeaten = (other: Candidate): boolean => other.rank < rank || (!isAlias && isOpen && other.fit === 'same');
    if ((rank > 0 || match?.fit === 'open') && this.others(type).some(isBeaten)) return undefined;
    if (offer && !this.#accepts(offer)) this.#faults.mayBeMissing(id, offer, type);
    if (offer && match && !isExact) this.#settle(id, offer, match, type, true);
    return {
      id,
      why: `${isAlias ? 'the alias for' : 'the service whose id is'} ${type.label}`,
      isOtherBuild: match?.isOtherBuild,
    };
  }

  #onlyOf(type: TypeInfo): Choice | undefined {
    const { parameter } = this.request;
    const all = this.others(type);
    // A parameter that has a value of its own gives it up only for a service that is declared to be just that.
    const keepsOwn = type.isData && (parameter.hasDefault || (parameter.optional && !type.type.isUnionType()));
    const offered = keepsOwn
      ? all.filter(({ rank, offer }) => rank === 0 && !type.isBareUnion && offer.isStated())
      : all;
    const [missing] = offered;
    const present = offered.filter(({ offer }) => this.#accepts(offer));
    if (missing && present.length === 0) this.#faults.mayBeMissing(missing.id, missing.offer, type);

    const own = narrowed(present, ({ spec }) => spec.internal === true);
    const rank = Math.min(...own.map((each) => each.rank));
    const nearest = own.filter((each) => each.rank === rank);
    // What the checker had to work out does not rival a declaration.
    const best = narrowed(
      narrowed(nearest, ({ offer }) => offer.isStated()),
      ({ fit }) => fit === 'same',
    );
    const [only, rival] = best;
    const deciding = rival && this.#index.switchBetween(best.map(({ id }) => id));
    if (deciding !== undefined && this.#isOther(deciding))
      return { id: deciding, why: `the switch between every ${type.label}` };
    if (rival)
      this.#faults.ambiguous(
        best.map(({ id }) => id),
        type.label,
        type,
      );
    if (only) this.#settle(only.id, only.offer, only, type, false);
    this.#agreeWith(only);
    return only && { id: only.id, why: `the only ${type.label}`, isOtherBuild: only.isOtherBuild };
  }

  /** The service's other parameters have to agree with a choice. */
  #agreeWith(match: Match | undefined): void {
    for (const pair of match?.settled ?? []) this.request.filling.taken.set(...pair);
  }

  #matchOf(id: Id, wanted: TypeInfo): Match | undefined {
    return this.#index.offerOf(id)?.type.match(wanted, this.request.filling.taken);
  }

  get #decoratedId(): Id | undefined {
    const { compilation, spec } = this.request;
    return spec.decorates && compilation.ids.resolveQuietly(spec.decorates);
  }

  /** One instance cannot have two sets of type arguments. */
  #settle(id: Id, offer: Offer, match: Match, type: TypeInfo, isById: boolean): void {
    const { compilation, filling } = this.request;
    if (offer.isDoubtful && type.hasArguments && !isById) this.#faults.doubtful(id, type);
    filling.hasClaim ||= match.fit === 'open';
    const earlier = match.fit === 'open' && !filling.isRehearsal ? this.#index.claim(id, type, match) : undefined;
    if (!earlier) return;
    const target = this.#index.specOf(id)!;
    const needsOwnArguments = compilation.types.creationOf(target)?.parameters.some((each) => each.type?.isGeneric);
    if (!isById || (needsOwnArguments && target.autowire)) this.#faults.doubtful(id, type, earlier);
    if (target.lifetime === 'transient') return;
    filling.warnings.push({
      code: 'AUTOWIRE_DOUBT',
      message: `One instance of ${quote(compilation.ids.nameOf(id))} serves as both ${earlier.label} and ${type.label}.`,
      location: this.request.parameter.location,
      hint: 'If they must not share it, make it transient, or give each a subclass of its own.',
    });
  }

  #accepts({ optional, nullable }: Offer): boolean {
    const { parameter } = this.request;
    return (!optional || parameter.optional || parameter.hasDefault) && (!nullable || parameter.nullable);
  }

  /** For a service that the config chose: false only if its type arguments rule it out. */
  #mayBe(id: Id, wanted: TypeInfo): boolean {
    const offered = this.#index.offerOf(id)?.type;
    if (!offered || this.#matchOf(id, wanted)) return true;
    const isDeclared = wanted.ways.some(({ names }) => offered.ancestry.some(({ key }) => key === names[0]!.key));
    return !isDeclared && (!wanted.hasArguments || wanted.isGeneric || offered.isAssignableTo(wanted));
  }

  #isOther(id: Id): boolean {
    const { compilation, spec, id: own } = this.request;
    const isSelf = !this.allowsSelf && [own, compilation.copies.get(spec)].includes(compilation.ids.follow(id));
    return !isSelf && !this.#isHidden(id);
  }

  /** An alias that somebody else points at an internal service is their choice. */
  #isHidden(id: Id): boolean {
    const { compilation, spec } = this.request;
    const [target, alias] = [this.#index.specOf(id), compilation.registry.aliases.get(id)];
    return isHiddenFrom(spec, target) && (!alias || haveOneOwner(alias, target!));
  }

  /**
   * Somebody else's choice gives way to the owner's internal service. A default gives way to any other service, unless
   * the application's own alias chooses it.
   */
  #givesWay(id: Id, type: TypeInfo): boolean {
    const { compilation, spec: consumer } = this.request;
    const alias = compilation.registry.aliases.get(id);
    const entry = alias ?? compilation.registry.services.get(id)!;
    if (
      this.#index.hasInternal &&
      !haveOneOwner(entry, consumer) &&
      this.others(type).some(({ spec }) => spec.internal)
    )
      return true;
    if (!this.#index.specOf(id)?.fallback || (alias && !isOffered(alias))) return false;
    return this.others(type).some(({ spec }) => !spec.fallback);
  }
}
