import type { Parameter } from '../../analysis/signature.js';
import { typeNamed } from '../../execution/ids.js';
import type { TypeKey } from '../../model/code.js';
import { namesCode, quote, splitTypeAndName, type Id } from '../../model/id.js';
import type { ServiceSpec } from '../../model/service-spec.js';
import type { Entry } from '../../model/value.js';
import { didYouMean } from '../../runtime/suggest.js';
import { memo } from '../../support/memo.js';
import type { SourceLocation } from '../../support/source-location.js';
import type { Compilation } from '../compilation.js';

interface Selector {
  readonly parameter?: string;
  /** A type's name as written: `Logger`, `string`. */
  readonly type?: string;
  /** In place of `type`, when that is a reference. */
  readonly key?: TypeKey;
}

export async function loadBindingTypes({ registry, bindings }: Compilation): Promise<void> {
  for (const spec of registry.services.values()) {
    const keyed = [...spec.bindings, ...spec.arguments, ...spec.calls.flatMap((call) => call.arguments)];
    for (const { key, value } of keyed)
      if (typeof key === 'string' && !key.startsWith('$')) await bindings.loadKey(spec, key, value.location);
  }
}

export function checkBindings({ bindings }: Compilation): void {
  bindings.checkUsed();
}

/** Matches the keys of `bind` and of named arguments to parameters, and finds the bindings that match none. */
export class Bindings {
  /** Grows each time that a binding is noted as used. */
  uses = 0;
  readonly #selectors = new Map<string, Selector>();
  /** A binding is known by its location, which survives the copying of its entry. */
  readonly #used = new Set<SourceLocation>();
  readonly #keysUsed = new Map<ServiceSpec, Set<string>>();
  readonly #parameterNames = new Set<string>();
  readonly #toCheck: { id: Id; spec: ServiceSpec; bindings: readonly Entry[] }[] = [];

  constructor(private readonly compilation: Compilation) {}

  /** Reads the type that a key names, ahead of matching. */
  async loadKey(spec: ServiceSpec, key: string, location: SourceLocation): Promise<void> {
    if (this.#selectors.has(cacheKey(key, location))) return;
    const { reflection, faults } = this.compilation;
    let selector: Selector = splitTypeAndName(key);
    try {
      const reference = selector.type;
      if (reference && namesCode(reference))
        selector = { ...selector, key: (await typeNamed({ reference, location }, reflection))?.key ?? reference };
    } catch (error) {
      faults.absorb(error);
      this.excuse(spec);
    }
    this.#selectors.set(cacheKey(key, location), selector);
  }

  /** How well a key fits: 3 for type and name, 2 for name, 1 for type, 0 for not at all. */
  fit(key: string, location: SourceLocation, parameter: Parameter): number {
    const selector = this.#selectors.get(cacheKey(key, location)) ?? splitTypeAndName(key);
    if (selector.parameter !== undefined && selector.parameter !== parameter.name) return 0;
    if (selector.type !== undefined && !this.#isOfType(parameter, selector)) return 0;
    return (selector.parameter === undefined ? 0 : 2) + (selector.type === undefined ? 0 : 1);
  }

  #isOfType({ type: declared, written, recordedClass }: Parameter, { type: text, key }: Selector): boolean {
    const { analysis } = this.compilation.reflection;
    const type = declared?.present() ?? (recordedClass && analysis.instanceOf(recordedClass));
    if (!type) return false;
    if (key === undefined) return [type.name, type.label, written?.()].includes(text);
    const named = analysis.typeOfKey(key)?.present();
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
    if (!best) return undefined;
    this.#used.add(best.location);
    memo(this.#keysUsed, spec, () => new Set()).add(best.key);
    this.uses++;
    return best;
  }

  /** The keys of the bindings that have filled a parameter of this definition. */
  keysUsedBy(spec: ServiceSpec): string[] {
    return [...(this.#keysUsed.get(spec) ?? [])];
  }

  /** It cannot be told whether this definition would have used its bindings. */
  excuse(spec: ServiceSpec): void {
    this.uses++;
    for (const binding of [...spec.bindings, ...(spec.fileRules?.defaults?.bindings ?? [])])
      this.#used.add(binding.location);
  }

  /** Takes a definition's bindings away, once its arguments are filled or never will be. */
  takeFrom(id: Id, spec: ServiceSpec): void {
    if (this.compilation.broken.has(spec)) this.excuse(spec);
    if (spec.bindings.length > 0) this.#toCheck.push({ id, spec, bindings: spec.bindings });
    spec.bindings = [];
  }

  /** A binding that no service uses is most likely a typo. */
  checkUsed(): void {
    const { registry, input, faults } = this.compilation;
    for (const spec of [...registry.discarded, ...input.autoconfiguration.map((rule) => rule.spec)]) this.excuse(spec);
    for (const { id, spec, bindings } of this.#toCheck.splice(0)) {
      for (const { key, location } of bindings) {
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
  return `${location.file}\0${key}`;
}
