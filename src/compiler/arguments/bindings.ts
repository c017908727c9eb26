import type { ServiceSpec } from '../../model/service-spec.js';
import type { SourceLocation } from '../../support/source-location.js';
import type { Entry } from '../../model/value.js';
import { namesCode, splitTypeAndName, typeKeyOf } from '../../execution/class-ids.js';
import type { Parameter } from '../../analysis/signature.js';
import type { TypeKey } from '../../model/code-identity.js';
import { didYouMean } from '../../runtime/suggest.js';
import { quote, type ServiceId } from '../../runtime/service-id.js';
import type { Compilation } from '../compilation.js';

interface Selector {
  readonly parameter?: string;
  /** A type's name as written: `Logger`, `string`. */
  readonly type?: string;
  /** In place of `type`, when that is a reference. */
  readonly key?: TypeKey;
}

/** Matches the keys of `bind` and of named arguments to parameters, and finds the bindings that match none. */
export class Bindings {
  readonly #selectors = new Map<string, Selector>();
  /** A binding is known by its location, which survives the copying of its entry. */
  readonly #used = new Set<SourceLocation>();
  readonly #parameterNames = new Set<string>();

  constructor(private readonly compilation: Compilation) {}

  /** Reads the types that keys name, ahead of matching. */
  async prepare(spec: ServiceSpec): Promise<void> {
    const args = [...spec.arguments, ...spec.calls.flatMap((call) => call.arguments)];
    for (const { key, value } of [...spec.bindings, ...args]) {
      if (typeof key !== 'string' || this.#selectors.has(cacheKey(key, value.location))) continue;
      let selector: Selector = splitTypeAndName(key);
      try {
        const { type } = selector;
        if (type && namesCode(type))
          selector = { ...selector, key: await typeKeyOf(type, value.location, this.compilation.reflection) };
      } catch (error) {
        this.compilation.faults.absorb(error);
        this.excuse(spec);
      }
      this.#selectors.set(cacheKey(key, value.location), selector);
    }
  }

  /** How well a key fits: 3 for type and name, 2 for name, 1 for type, 0 for not at all. */
  fit(key: string, location: SourceLocation, parameter: Parameter): number {
    const selector = this.#selectors.get(cacheKey(key, location)) ?? splitTypeAndName(key);
    if (selector.parameter !== undefined && selector.parameter !== parameter.name) return 0;
    if (selector.type !== undefined && !this.#isOfType(parameter, selector)) return 0;
    return (selector.parameter === undefined ? 0 : 2) + (selector.type === undefined ? 0 : 1);
  }

  #isOfType({ type: declared, written, recordedClass }: Parameter, { type: text, key }: Selector): boolean {
    const { reflection } = this.compilation;
    const type = declared?.present() ?? (recordedClass && reflection.instanceOf(recordedClass));
    if (!type) return false;
    if (key === undefined) return [type.name, type.label, written?.()].includes(text);
    const named = reflection.typeOfKey(key)?.present();
    const own = named?.ways[0]?.names[0]?.key;
    const isNamed = type.ways.some(({ names }) => names.length === 1 && names[0]!.key === own);
    return isNamed && (named!.isGeneric || !named!.hasArguments || named!.match(type) !== undefined);
  }

  take(spec: ServiceSpec, parameter: Parameter): Entry | undefined {
    if (parameter.name !== undefined) this.#parameterNames.add(`$${parameter.name}`);
    let best: Entry | undefined;
    let bestFit = 0;
    for (const binding of spec.bindings) {
      const fit = this.fit(binding.key, binding.value.location, parameter);
      if (fit > bestFit) [best, bestFit] = [binding, fit];
    }
    if (best) this.#used.add(best.location);
    return best;
  }

  /** It cannot be told whether this definition would have used its bindings. */
  excuse(spec: ServiceSpec): void {
    for (const binding of [...spec.bindings, ...(spec.fileRules?.defaults?.bindings ?? [])])
      this.#used.add(binding.location);
  }

  /** A binding that no service uses is most likely a typo. */
  checkUsed(holders: Iterable<[ServiceId, ServiceSpec]>): void {
    const { registry, input, faults } = this.compilation;
    for (const spec of [...registry.discarded, ...input.autoconfiguration.map((rule) => rule.spec)]) this.excuse(spec);
    for (const [id, spec] of holders) {
      for (const { key, location } of spec.bindings) {
        if (this.#used.has(location)) continue;
        this.#used.add(location);
        const isShared = spec.fileRules?.defaults?.bindings.some((binding) => binding.location === location);
        const message = `The binding "${key}" fills no parameter of ${isShared ? 'any service that these defaults cover' : `service ${quote(id)}`}.`;
        faults.add({
          code: 'UNUSED_BINDING',
          message,
          location,
          hint: didYouMean(key, this.#parameterNames) ?? 'Take it out, or correct its name.',
        });
      }
    }
  }
}

function cacheKey(key: string, location: SourceLocation): string {
  return key.startsWith('$') ? key : `${location.file}\0${key}`;
}
