import type { Signature, Slot } from '../../analysis/signature.js';
import type { TypeInfo } from '../../analysis/type-info.js';
import { isAsyncFunction, isClass, isStandIn } from '../../model/code-identity.js';
import { inheritedValue } from '../../model/lineage.js';
import type { ServiceSpec } from '../../model/service-spec.js';
import { memo } from '../../support/memo.js';
import type { Compilation } from '../compilation.js';
import { constantOf, creatorOf, type Creator } from './creators.js';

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
  readonly #offers = new Map<ServiceSpec, Offer | undefined>();
  readonly #creations = new Map<ServiceSpec, Signature | undefined>();

  constructor(private readonly compilation: Compilation) {}

  creationOf(spec: ServiceSpec): Signature | undefined {
    // A factory that is a method of its own product has none; the cycle is reported where it is linked.
    return memo(
      this.#creations,
      spec,
      () => (this.#creations.set(spec, undefined), this.signatureOf(creatorOf(this.compilation, spec))),
    );
  }

  signatureOf({ code, member, owner }: Creator): Signature | undefined {
    const { reflection } = this.compilation;
    const isTyped = owner && (!code || this.compilation.probed.has(owner) || owner.factory);
    const instance = isTyped ? this.offerOf(owner)?.type : undefined;
    const typed = instance && reflection.methodOf(instance, 'name' in member ? member.name : undefined);
    return typed ?? (code && reflection.signatureOf(code.value, member, code.site));
  }

  methodOf(spec: ServiceSpec, name: string): Signature | undefined {
    return this.signatureOf({
      code: this.compilation.code.peek(spec.class),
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
      ? this.compilation.reflection.mayDeclareTypes(own)
      : !!owner && this.mayHaveTypes(owner, passed.add(spec));
  }

  /** An async function's result is awaited, and so is one that is declared, or inferred, to be a promise. */
  isAwaited(spec: ServiceSpec): boolean {
    if (spec.async !== undefined || !spec.factory) return spec.async === true;
    const creator = creatorOf(this.compilation, spec);
    return this.isAsync(creator) || (this.mayHaveTypes(spec) && this.#resultOf(spec)?.type?.promised !== undefined);
  }

  /** Whether a function or method is written `async`. */
  isAsync(creator: Creator): boolean {
    const { code, member } = creator;
    if (!('name' in member)) return isAsyncFunction(code?.value);
    if (isStandIn(code?.value)) return this.signatureOf(creator)?.isAsync === true;
    const holder =
      member.kind === 'method' ? (code?.value as { prototype?: unknown } | undefined)?.prototype : code?.value;
    return isAsyncFunction(inheritedValue(holder, member.name));
  }

  offerOf(spec: ServiceSpec): Offer | undefined {
    return memo(this.#offers, spec, () => (this.#offers.set(spec, undefined), this.#findOffer(spec)));
  }

  #findOffer(spec: ServiceSpec): Offer | undefined {
    const { code, reflection, probed } = this.compilation;
    const type = code.peek(spec.class)?.value;
    const named = spec.declaredType
      ? reflection.typeOfKey(spec.declaredType.key)
      : typeof type === 'function'
        ? reflection.instanceOf(type)
        : undefined;
    const isDoubtful = probed.get(spec)?.isDoubtful;
    const isMade = spec.factory !== undefined || spec.value !== undefined || probed.has(spec);
    const made = isMade && (!named || this.mayHaveTypes(spec)) ? this.#madeBy(spec) : undefined;
    if (!named) return made && { ...made, isDoubtful };
    // `class: Repository` leaves open what its factory, or its arguments, may settle.
    const isNarrowed = named.isGeneric && made?.type.ancestry.some(({ key }) => key === named.key);
    return { ...PRESENT, ...made, type: isNarrowed ? made!.type : named, isStated: stated, isDoubtful };
  }

  #madeBy(spec: ServiceSpec): Offer | undefined {
    const result = this.#resultOf(spec);
    const promised = result?.type?.promised;
    if (!result?.type || (promised && !this.isAwaited(spec))) return undefined;
    const given = promised ?? result.type;
    const type = given.present();
    // A scan of factories is new, and has no earlier choice to keep.
    const isStated = (): boolean => spec.origin === 'scan' || this.creationOf(spec)?.statesResult === true;
    const absence = given.absence;
    const [optional, nullable] = [result.optional || absence.optional, result.nullable || absence.nullable];
    return type.isAny ? undefined : { type, optional, nullable, isStated };
  }

  #resultOf(spec: ServiceSpec): Slot | undefined {
    const { reflection, probed } = this.compilation;
    const probe = probed.get(spec)?.read?.();
    if (probe && !probe.isAny) return { ...PRESENT, type: probe };
    const constant = constantOf(this.compilation, spec);
    if (!constant) return spec.factory && this.creationOf(spec)?.returns;
    const isInstance = !constant.site && typeof constant.value === 'object' && isClass(constant.value?.constructor);
    return {
      ...PRESENT,
      type: isInstance ? reflection.instanceOf(constant.value!.constructor) : reflection.typeOf(constant),
    };
  }
}
