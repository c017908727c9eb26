import { isStandIn } from '../../model/code-identity.js';
import type { ServiceSpec } from '../../model/service-spec.js';
import type { Compilation } from '../compilation.js';
import { ServiceTypes } from './service-types.js';

/** Tells whether a definition is of a class, or of the interface that a key names. It lasts for one synchronous stretch. */
export class TypeMatcher {
  readonly #services: ServiceTypes;

  /** `imported` has the real classes behind the stand-ins whose source does not show what they extend. */
  private constructor(
    private readonly compilation: Compilation,
    private readonly imported: ReadonlyMap<unknown, unknown>,
  ) {
    this.#services = new ServiceTypes(compilation);
  }

  static async of(
    compilation: Compilation,
    wanted: readonly unknown[],
    specs: readonly ServiceSpec[],
  ): Promise<TypeMatcher> {
    const { code } = compilation;
    const imported = new Map<unknown, unknown>();
    const classes = wanted.filter((type) => typeof type === 'function');
    const read =
      classes.length > 0
        ? specs.flatMap((spec) => code.peek(spec.class) ?? []).filter(({ value }) => isStandIn(value))
        : [];
    const unsure = read.filter(({ value }) => compilation.reflection.instanceOf(value)?.hasKnownAncestry !== true);
    for (const { value, location } of unsure) {
      const reason = {
        message: 'its source does not show what it extends, and a rule for a class has to know',
        location,
      };
      for (const type of [value, ...classes])
        imported.set(type, (await compilation.reflection.importFor(type, reason))[0]);
    }
    return new TypeMatcher(compilation, imported);
  }

  isOfType(spec: ServiceSpec, wanted: unknown): boolean {
    const { code, reflection } = this.compilation;
    const own = code.peek(spec.class);
    if (wanted === undefined) return false;
    if (own?.value === wanted) return true;
    const [real, realWanted] = [own?.value, wanted].map((type) => this.imported.get(type) ?? type);
    const hasRun = typeof real === 'function' && !isStandIn(real);
    if (hasRun && typeof realWanted === 'function' && Object.prototype.isPrototypeOf.call(realWanted, real))
      return true;
    // Only `implements` could say more, and plain JavaScript has none.
    if (hasRun && !reflection.mayDeclareTypes(own!)) return false;

    const type = typeof wanted === 'string' ? reflection.typeOfKey(wanted) : reflection.instanceOf(wanted);
    const offered = own ? reflection.instanceOf(own.value) : this.#services.offerOf(spec)?.type;
    return type !== undefined && offered?.match(type.present()) !== undefined;
  }
}
