import type { ServiceSpec } from '../../model/service-spec.js';
import type { Fit, NamedShape, TypeKey } from '../../reflection/reflection.js';
import { memo } from '../../support/memo.js';
import type { ServiceId } from '../../runtime/service-id.js';
import type { Compilation } from '../compilation.js';
import { followAliases } from './follow-aliases.js';
import { creationSignature } from './signatures.js';

/** Which services can be injected for each class and interface. */
export class TypeIndex {
  readonly #implementations = new Map<TypeKey, ServiceId[]>();
  /** The ids that are types, by `key` or `key $parameter`. */
  readonly #chosen = new Map<string, ServiceId>();
  /** The ids that are aliases with type arguments, such as `type Users = Repository<User>`, by the generic's key. */
  readonly #instances = new Map<TypeKey, TypeKey[]>();
  /** The type arguments with which each service that states none was first asked for. */
  readonly #claims = new Map<ServiceId, NamedShape[]>();
  #byName: Map<string, TypeKey> | undefined;

  constructor(private readonly compilation: Compilation) {
    const { registry, reflection } = compilation;
    for (const [id, { key, parameter }] of registry.typeIds) {
      const generic = reflection.shapeOf(key).key;
      if (generic !== key && parameter === undefined) memo(this.#instances, generic, () => []).push(id);
    }
    for (const id of registry.ids()) {
      const spec = registry.services.get(id);
      if (spec?.abstract) continue;
      const key = typeof id === 'function' ? reflection.typesOf(id)[0] : registry.typeIds.has(id) ? id : undefined;
      if (key !== undefined) this.#chosen.set(key, id);
      // A decorator is reached through the id that it decorates.
      if (!spec || spec.decorates || spec.origin === 'inline') continue;
      for (const type of this.typesOf(spec)) memo(this.#implementations, type, () => []).push(id);
    }
  }

  /** Those of its class, else of what its factory is declared to return. */
  typesOf(spec: ServiceSpec): readonly TypeKey[] {
    const { code, reflection } = this.compilation;
    const type = code.peek(spec.class)?.value;
    if (typeof type === 'function') return reflection.typesOf(type);
    return [...new Set(this.#declaredFor(spec).flatMap(({ key }) => reflection.supertypesOf(key)))];
  }

  #declaredFor(spec: ServiceSpec): readonly NamedShape[] {
    const { reflection } = this.compilation;
    if (!spec.declaredType) {
      const signature = spec.factory && creationSignature(this.compilation, spec);
      return signature?.returnsPromise && spec.async === false ? [] : (signature?.returns ?? []);
    }
    const { reference, location, key } = spec.declaredType;
    return [reflection.shapeOf(reflection.typeNamed(reference, location)?.aliasKey ?? key)];
  }

  /** How the type arguments of a service that is of this type compare with the wanted ones. */
  fit(id: ServiceId, wanted: NamedShape): Fit {
    const { code, reflection, registry } = this.compilation;
    const spec = wanted.typeArguments && registry.services.get(followAliases(this.compilation, id));
    if (!spec) return wanted.typeArguments ? 'open' : 'same';
    const type = code.peek(spec.class)?.value;
    const ofClass = typeof type === 'function' ? reflection.typesOf(type) : [];
    // The first that says anything counts: a parent or an interface on its own would leave everything open.
    const fits = [this.#declaredFor(spec), ...ofClass.map((key) => [reflection.shapeOf(key)])]
      .filter((shapes) => shapes.some(({ key }) => reflection.supertypesOf(key).includes(wanted.key)))
      .map((shapes) => reflection.fit(shapes, wanted));
    return fits.find((fit) => fit !== 'open') ?? 'open';
  }

  /** Notes what an `open` service is taken for. Gives an earlier use that it cannot also be. */
  claim(id: ServiceId, wanted: NamedShape): NamedShape | undefined {
    const claims = memo(this.#claims, id, () => []);
    const earlier = claims.find(({ key }) => key === wanted.key);
    if (!earlier) claims.push(wanted);
    return earlier && this.compilation.reflection.fit([earlier], wanted) === 'different' ? earlier : undefined;
  }

  /** Leaves out those with other type arguments. */
  implementationsOf(type: TypeKey | NamedShape): readonly ServiceId[] {
    const wanted = typeof type === 'string' ? this.compilation.reflection.shapeOf(type) : type;
    const all = this.#implementations.get(wanted.key) ?? [];
    return wanted.typeArguments ? all.filter((id) => this.fit(id, wanted) !== 'different') : all;
  }

  /** The service or alias whose id is an alias of this very type, arguments and all. */
  chosenForInstance(wanted: NamedShape): ServiceId | undefined {
    const { reflection } = this.compilation;
    const isSame = (key: TypeKey): boolean => {
      const shape = reflection.shapeOf(key);
      return (
        this.#chosen.has(key) &&
        reflection.fit([shape], wanted) === 'same' &&
        reflection.fit([wanted], shape) === 'same'
      );
    };
    return this.#instances.get(wanted.key)?.find(isSame);
  }

  /** Another type of this name that a service has, as when one is in a package's source and one in its build. */
  namesakeOf({ key }: NamedShape): TypeKey | undefined {
    const nameIn = (each: TypeKey): string => each.slice(each.lastIndexOf('#'));
    this.#byName ??= new Map(Array.from(this.#implementations.keys(), (each) => [nameIn(each), each]));
    const other = this.#byName.get(nameIn(key));
    return other === key || nameIn(key) === '#default' ? undefined : other;
  }

  choose(key: TypeKey, id: ServiceId): void {
    this.#chosen.set(key, id);
  }

  /** The service or alias whose id is this type, or this type and parameter name. */
  chosenFor(key: TypeKey, parameter?: string): ServiceId | undefined {
    return this.#chosen.get(parameter === undefined ? key : `${key} $${parameter}`);
  }
}
