import type { ServiceSpec } from '../../definition/service-spec.js';
import type { TypeKey } from '../../reflection/reflection.js';
import type { ServiceId } from '../../runtime/service-id.js';
import type { Compilation } from '../compilation.js';
import { creationSignature } from './signatures.js';

/** Which services can be injected for each class and interface. */
export class TypeIndex {
  readonly #implementations = new Map<TypeKey, ServiceId[]>();
  /** The ids that are types, by `key` or `key $parameter`. */
  readonly #chosen = new Map<string, ServiceId>();

  constructor(private readonly compilation: Compilation) {
    const { registry, reflection } = compilation;
    for (const id of registry.ids()) {
      const spec = registry.services.get(id);
      if (spec?.abstract) continue;
      const key = typeof id === 'function' ? reflection.typesOf(id)[0] : registry.typeIds.has(id) ? id : undefined;
      if (key !== undefined) this.#chosen.set(key, id);
      // A decorator is reached through the id that it decorates.
      if (!spec || spec.decorates || spec.origin === 'inline') continue;
      for (const type of this.typesOf(spec)) {
        if (!this.#implementations.has(type)) this.#implementations.set(type, []);
        this.#implementations.get(type)!.push(id);
      }
    }
  }

  /** Those of its class, else of what its factory is declared to return. */
  typesOf(spec: ServiceSpec): readonly TypeKey[] {
    const { code, reflection } = this.compilation;
    const type = code.peek(spec.class)?.value;
    if (typeof type === 'function') return reflection.typesOf(type);
    if (spec.declaredType) return reflection.supertypesOf(spec.declaredType.key);
    const returned = spec.factory && creationSignature(this.compilation, spec)?.returns;
    return returned?.kind === 'named' ? reflection.supertypesOf(returned.key) : [];
  }

  implementationsOf(key: TypeKey): readonly ServiceId[] {
    return this.#implementations.get(key) ?? [];
  }

  choose(key: TypeKey, id: ServiceId): void {
    this.#chosen.set(key, id);
  }

  /** The service or alias whose id is this type, or this type and parameter name. */
  chosenFor(key: TypeKey, parameter?: string): ServiceId | undefined {
    return this.#chosen.get(parameter === undefined ? key : `${key} $${parameter}`);
  }
}
