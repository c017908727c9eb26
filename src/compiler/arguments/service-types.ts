import type { Signature, Slot } from '../../analysis/signature.js';
import type { TypeInfo } from '../../analysis/type-info.js';
import type { TypeArguments } from '../../analysis/type-fit.js';
import { casesOf, type ServiceSpec } from '../../model/service-spec.js';
import { memo } from '../../support/memo.js';
import type { Compilation } from '../compilation.js';
import { constantOf, creatorOf, type Creator } from './creators.js';
import type { TypeIndex } from './type-index.js';
import type { Id } from '../../model/id.js';

/** The type of a service, and whether it may be `null` or `undefined` instead. */
export interface Offer extends Slot {
  readonly type: TypeInfo;
  /** A class, or a result that the factory writes out, as against one that the checker had to work out. */
  readonly isStated: () => boolean;
  /** Its type arguments depend on a value that the checker could not be shown. */
  readonly isDoubtful?: boolean;
}

const PRESENT = { optional: false, nullable: false };
const stated = (): boolean => true;

/** The types of definitions. It holds the compiler's types, and so lasts for one synchronous stretch. */
export class ServiceTypes {
  /** Those whose arguments were filled with these types. */
  readonly filled = new Set<ServiceSpec>();
  /** The generic services whose type parameters a consumer has settled, in that order. */
  readonly claimed = new Set<ServiceSpec>();
  readonly #offers = new Map<ServiceSpec, Offer | undefined>();
  readonly #creations = new Map<ServiceSpec, Signature | undefined>();
  readonly #taken = new Map<ServiceSpec, TypeArguments>();
  #index: TypeIndex | undefined;
  #decorators: Map<Id, ServiceSpec[]> | undefined;

  constructor(private readonly compilation: Compilation) {}

  get index(): TypeIndex {
    if (this.#index) return this.#index;
    // Loaded on first use, since only autowiring needs it.
    const { TypeIndex } = require('./type-index.js') as typeof import('./type-index.js');
    return (this.#index = new TypeIndex(this.compilation, this));
  }

  /** The decorating services of an id, and of each alias on the way from it to its service. */
  decoratorsOf(id: Id): ServiceSpec[] {
    const { registry, ids } = this.compilation;
    if (!this.#decorators) {
      this.#decorators = new Map();
      for (const spec of registry.services.values())
        if (spec.decorates) memo(this.#decorators, ids.resolveQuietly(spec.decorates), () => []).push(spec);
    }
    const passed = [id];
    registry.follow(id, (target) => passed[passed.push(ids.resolveQuietly(target)) - 1]!);
    return [...new Set(passed)].flatMap((each) => this.#decorators!.get(each) ?? []);
  }

  /** As `Project.keep`, if the type of a service and of its parameters follow from one export. */
  keep<Answer>(spec: ServiceSpec, question: string, find: () => Answer): Answer {
    const { reflection, probed } = this.compilation;
    if (!reflection.project.kept) return find();
    const isMixed = spec.declaredType ?? (spec.factory && (spec.class ?? spec.factory.kind !== 'function'));
    const code = isMixed || probed.has(spec) ? undefined : creatorOf(this.compilation, spec).code;
    const how = `${question}, ${spec.factory ? 'called' : 'made'} ${spec.async} ${Boolean(code?.live)}`;
    return reflection.analysis.keep(code?.site, how, find);
  }

  creationOf(spec: ServiceSpec): Signature | undefined {
    return once(this.#creations, spec, () => this.signatureOf(creatorOf(this.compilation, spec)));
  }

  signatureOf({ code, member, owner }: Creator): Signature | undefined {
    const { reflection } = this.compilation;
    const isTyped = owner && (!code || this.compilation.probed.has(owner) || owner.factory);
    const instance = isTyped ? this.offerOf(owner)?.type : undefined;
    const typed = instance && reflection.analysis.methodOf(instance, 'name' in member ? member.name : undefined);
    return typed ?? (code && reflection.facts.signatureOf(code, member));
  }

  methodOf(spec: ServiceSpec, name: string): Signature | undefined {
    return this.signatureOf({
      code: this.compilation.code.of(spec.class),
      member: { kind: 'method', name },
      owner: spec,
    });
  }

  /** Whether the definition's own code, or that of its factory's service, has any types to read. */
  mayHaveTypes(spec: ServiceSpec, passed = new Set<ServiceSpec>()): boolean {
    if (passed.has(spec)) return false;
    const { code, owner } = creatorOf(this.compilation, spec);
    const own = code ?? constantOf(this.compilation, spec);
    if (spec.declaredType && !spec.factory) return true;
    return own
      ? this.compilation.reflection.facts.statesTypes(own)
      : !!owner && this.mayHaveTypes(owner, passed.add(spec));
  }

  /** Whether its factory's result is awaited. Only a task of `facts.learn` may ask. */
  isAwaited(spec: ServiceSpec): boolean {
    if (spec.async !== undefined || !spec.factory) return spec.async === true;
    if (this.mayHaveTypes(spec) && this.#resultOf(spec)?.type?.promised) return true;
    const { code, member } = creatorOf(this.compilation, spec);
    return code !== undefined && this.compilation.reflection.facts.returnsPromise(code, member, spec.factory.location);
  }

  /** Whether autowiring has to know what its type parameters stand for. */
  isGeneric(spec: ServiceSpec): boolean {
    return spec.autowire === true && this.creationOf(spec)?.isGeneric === true;
  }

  takenFor(spec: ServiceSpec): TypeArguments {
    return memo(this.#taken, spec, (): TypeArguments => new Map());
  }

  /** Type arguments are those of the config; else those that a consumer has settled; else the defaults. */
  takeArguments(spec: ServiceSpec, taken: TypeArguments): void {
    const given = this.compilation.probed.get(spec)?.typeArguments() ?? [];
    const parameters = given.length > 0 ? (this.creationOf(spec)?.typeParameters?.() ?? []) : [];
    for (const [at, parameter] of parameters.entries()) if (given[at]) taken.set(parameter, given[at].type);
    for (const [parameter, argument] of this.offerOf(spec)?.type.defaultArguments ?? [])
      if (!taken.has(parameter)) taken.set(parameter, argument);
  }

  offerOf(spec: ServiceSpec): Offer | undefined {
    return once(this.#offers, spec, () => this.#findOffer(spec));
  }

  #findOffer(spec: ServiceSpec): Offer | undefined {
    const { code, reflection, probed } = this.compilation;
    const type = code.of(spec.class);
    const named = spec.declaredType
      ? reflection.analysis.typeOfKey(spec.declaredType.key)
      : type && reflection.analysis.instanceOf(type);
    const isDoubtful = probed.get(spec)?.isDoubtful;
    const isMade = spec.factory !== undefined || spec.value !== undefined;
    const made = probed.has(spec) || (isMade && (!named || this.mayHaveTypes(spec))) ? this.#madeBy(spec) : undefined;
    if (!named && spec.switch) return this.#sharedByCases(spec);
    if (!named) return made && { ...made, isDoubtful };
    // `class: Repository` leaves open what its factory, or its arguments, may settle.
    const isNarrowed = named.isGeneric && made?.type.ancestry.some(({ key }) => key === named.key);
    return { ...PRESENT, ...made, type: isNarrowed ? made!.type : named, isStated: stated, isDoubtful };
  }

  #sharedByCases(spec: ServiceSpec): Offer | undefined {
    const [first, ...others] = this.specsOfCases(spec).map((each) => this.offerOf(each));
    return first && others.every((other) => other?.type.type === first.type.type) ? first : undefined;
  }

  specsOfCases(spec: ServiceSpec): ServiceSpec[] {
    const { registry, ids } = this.compilation;
    return casesOf(spec).flatMap((each) =>
      each.kind === 'inline' ? each.spec : (registry.services.get(ids.targetOf(each)) ?? []),
    );
  }

  #madeBy(spec: ServiceSpec): Offer | undefined {
    const result = this.#resultOf(spec);
    const promised = result?.type?.promised;
    if (!result?.type || (promised && !this.#unwraps(spec))) return undefined;
    const given = promised ?? result.type;
    const type = given.present();
    // A scan of factories is new, and has no earlier choice to keep.
    const isStated = (): boolean => spec.origin === 'scan' || this.creationOf(spec)?.statesResult?.() === true;
    const absence = given.absence;
    const [optional, nullable] = [result.optional || absence.optional, result.nullable || absence.nullable];
    return type.isAny ? undefined : { type, optional, nullable, isStated };
  }

  /** A promise that is only inferred from plain JavaScript is the service itself, unless the function is `async`. */
  #unwraps(spec: ServiceSpec): boolean {
    if (spec.async !== undefined || !spec.factory) return spec.async === true;
    const { code, member } = creatorOf(this.compilation, spec);
    return this.mayHaveTypes(spec) || (!!code && this.compilation.reflection.facts.isPlainlyAsync(code, member));
  }

  #resultOf(spec: ServiceSpec): Slot | undefined {
    const { reflection, probed } = this.compilation;
    const probe = probed.get(spec)?.read?.();
    if (probe && !probe.isAny) return { ...PRESENT, type: probe };
    const constant = constantOf(this.compilation, spec);
    if (!constant) return spec.factory && this.creationOf(spec)?.returns?.();
    const type = reflection.facts.classOfInstance(constant);
    return { ...PRESENT, type: type ? reflection.analysis.instanceOf(type) : reflection.analysis.typeOf(constant) };
  }
}

/** A factory that is a method of its own product has no answer; the cycle is reported where it is linked. */
function once<Answer>(
  known: Map<ServiceSpec, Answer | undefined>,
  spec: ServiceSpec,
  find: () => Answer,
): Answer | undefined {
  if (known.has(spec)) return known.get(spec);
  known.set(spec, undefined);
  try {
    return known.set(spec, find()).get(spec);
  } catch (thrown) {
    known.delete(spec);
    throw thrown;
  }
}
