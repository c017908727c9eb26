import type { Match, TypeInfo } from '../../analysis/type-info.js';
import { isStandIn } from '../../model/code-identity.js';
import { lineageOf } from '../../model/lineage.js';
import { CONTAINER_ID, quote, type ServiceId } from '../../runtime/service-id.js';
import { INNER } from '../passes/resolve-decorators.js';
import { AutowireFaults } from './autowire-faults.js';
import { followAliases } from './follow-aliases.js';
import type { Request } from './request.js';
import type { Offer } from './service-types.js';
import type { Candidate } from './type-index.js';

export interface Choice {
  readonly id: ServiceId;
  readonly why: string;
}

/** Chooses the one service for a type. Anything in doubt fails at the parameter's own line. */
export class ServiceChooser {
  readonly #faults: AutowireFaults;

  /** With `allowsSelf`, a service may be given for its own parameter, as to a function that builds more of it. */
  constructor(
    private readonly request: Request,
    private readonly allowsSelf = false,
  ) {
    this.#faults = new AutowireFaults(request);
  }

  choose(type: TypeInfo): Choice | undefined {
    const { compilation, types, spec, parameter } = this.request;
    if (type.isKilnContainer) return { id: CONTAINER_ID, why: 'the container' };
    const decorated = spec.decorates && compilation.ids.resolveQuietly(spec.decorates);
    const named = parameter.name === undefined ? undefined : types.chosenFor(type, parameter.name);
    if (named && named.id !== decorated && this.#mayBe(named.id, type))
      return { id: named.id, why: `the alias for ${type.label} $${parameter.name}` };
    if (decorated !== undefined && this.#isDecorated(decorated, type))
      return { id: INNER, why: `the ${type.name ?? type.label} that it decorates` };
    return this.#byId(type) ?? this.#onlyOf(type);
  }

  /** For a class that only decorator metadata names. */
  chooseByClass(type: object): Choice | undefined {
    const { registry, code, ids } = this.request.compilation;
    const wanted = this.request.compilation.identify(type) as ServiceId;
    if (registry.has(wanted) && this.#isOther(wanted))
      return { id: wanted, why: `the service whose id is ${ids.nameOf(wanted)}` };
    const found = [...registry.services].filter(([id, spec]) => {
      const own = code.peek(spec.class)?.value;
      return (
        this.#isOther(id) &&
        !spec.abstract &&
        !spec.decorates &&
        !isStandIn(own) &&
        lineageOf(own).includes(type as never)
      );
    });
    if (found.length > 1)
      this.#faults.ambiguous(
        found.map(([id]) => id),
        ids.nameOf(wanted),
      );
    return found[0] && { id: found[0][0], why: `the only ${ids.nameOf(wanted)}` };
  }

  /** For a class of a package that has no declarations. The service that is that very class comes first. */
  chooseByImport(name: string): Choice | undefined {
    const found = this.request.types.importedAs(name).filter(({ id }) => this.#isOther(id));
    const best = narrowed(found, ({ isOwnId }) => isOwnId).map(({ id }) => id);
    if (best.length > 1) this.#faults.ambiguous(best, name);
    return best[0] === undefined ? undefined : { id: best[0], why: `the only ${name}` };
  }

  /** Every other service of a type. */
  others(type: TypeInfo): Candidate[] {
    const { types, spec } = this.request;
    return types.candidatesFor(type, types.takenFor(spec)).filter(({ id }) => this.#isOther(id));
  }

  #byId(type: TypeInfo): Choice | undefined {
    const { compilation, types, spec } = this.request;
    const chosen = types.chosenFor(type);
    if (!chosen || !this.#isOther(chosen.id)) return undefined;
    const { id, rank, isExact } = chosen;
    const isAlias = compilation.registry.aliases.has(id);
    if (!(isExact && rank === 0) && !this.#mayBe(id, type)) return undefined;
    const offer = types.offerOf(id);
    const match = offer?.type.match(type, types.takenFor(spec));
    // A scan registers `Repository<T>` itself, which must not win over a class that extends `Repository<User>`.
    const defaults = offer?.type.defaultArguments;
    const isOpen =
      match?.fit === 'open' &&
      !(match.taken.size > 0 && [...match.taken].every(([name, taken]) => defaults?.get(name) === taken));
    const isBeaten = (other: Candidate): boolean => other.rank < rank || (!isAlias && isOpen && other.fit === 'same');
    if ((rank > 0 || match?.fit === 'open') && this.others(type).some(isBeaten)) return undefined;
    if (offer && !this.#accepts(offer)) this.#faults.mayBeMissing(id, offer, type);
    if (offer && match && !isExact) this.#settle(id, offer, match, type, true);
    return { id, why: `${isAlias ? 'the alias for' : 'the service whose id is'} ${type.label}` };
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

    const rank = Math.min(...present.map((each) => each.rank));
    const nearest = present.filter((each) => each.rank === rank);
    // What the checker had to work out does not rival a declaration.
    const best = narrowed(
      narrowed(nearest, ({ offer }) => offer.isStated()),
      ({ fit }) => fit === 'same',
    );
    const [only, rival] = best;
    if (rival)
      this.#faults.ambiguous(
        best.map(({ id }) => id),
        type.label,
        type,
      );
    if (only) this.#settle(only.id, only.offer, only, type, false);
    if (only?.isTwin) this.request.compilation.unchecked.add(this.request.spec);
    // The service's other parameters have to agree with this choice.
    for (const pair of only?.settled ?? []) this.request.types.takenFor(this.request.spec).set(...pair);
    return only && { id: only.id, why: `the only ${type.label}` };
  }

  /** One instance cannot have two sets of type arguments. */
  #settle(id: ServiceId, offer: Offer, match: Match, type: TypeInfo, isById: boolean): void {
    const { compilation, types, spec } = this.request;
    if (offer.isDoubtful && type.hasArguments && !isById) this.#faults.doubtful(id, type);
    const earlier = match.fit === 'open' ? types.claim(id, type, match) : undefined;
    if (!earlier) return;
    const target = types.specOf(id)!;
    const needsOwnArguments = types.services.creationOf(target)?.parameters.some((each) => each.type?.isGeneric);
    if (!isById || (needsOwnArguments && target.autowire)) this.#faults.doubtful(id, type, earlier);
    if (target.lifetime === 'transient') return;
    compilation.warnIfUsed(spec, {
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
  #mayBe(id: ServiceId, wanted: TypeInfo): boolean {
    const { types, spec } = this.request;
    const offered = types.offerOf(id)?.type;
    if (!offered || offered.match(wanted, types.takenFor(spec))) return true;
    const isDeclared = wanted.ways.some(({ names }) => offered.ancestry.some(({ key }) => key === names[0]!.key));
    return !isDeclared && (!wanted.hasArguments || wanted.isGeneric || offered.isAssignableTo(wanted));
  }

  #isDecorated(decorated: ServiceId, type: TypeInfo): boolean {
    const { types, spec } = this.request;
    if (types.chosenFor(type)?.id === decorated) return this.#mayBe(decorated, type);
    // When the original's type is not known, the decorator stands in for it, and so shares it.
    const offer = types.offerOf(decorated) ?? types.services.offerOf(spec);
    return offer?.type.match(type, types.takenFor(spec)) !== undefined;
  }

  #isOther(id: ServiceId): boolean {
    const { compilation, spec, id: own } = this.request;
    return this.allowsSelf || ![own, compilation.copies.get(spec)].includes(followAliases(compilation, id));
  }
}

/** Those that pass, unless none does. */
function narrowed<T>(all: readonly T[], test: (each: T) => boolean): readonly T[] {
  const passed = all.length > 1 ? all.filter(test) : all;
  return passed.length > 0 ? passed : all;
}
