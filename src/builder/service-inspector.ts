import { inBatches, inOneBatch, sideBySide } from '../analysis/batches.js';
import type { TypeInfo } from '../analysis/type-info.js';
import { withoutFallbacks } from '../compiler/arguments/ownership.js';
import type { CompilerInput } from '../compiler/compilation.js';
import { Sketch } from '../compiler/sketch.js';
import { failMissingType } from '../execution/ids.js';
import type { Reflection } from '../execution/reflection.js';
import type { TypeInspector } from '../model/class-inspector.js';
import type { Id } from '../model/id.js';
import type { ServiceSpec } from '../model/service-spec.js';
import { TypeRef, type MethodInfo } from '../model/type-ref.js';
import type { CodeRef } from '../model/value.js';
import { plainLocation } from '../support/source-location.js';
import { anyRef, substituted, typeRefOf, type BoundType } from './make-type-ref.js';

/** What decides the type of a definition. */
const DECIDING = ['class', 'factory', 'value', 'arguments', 'typeArguments', 'parent'] as const;

/** Tells a compiler pass the types that autowiring goes by. */
export class ServiceInspector implements TypeInspector {
  #last:
    { readonly sketch: Sketch; readonly program: unknown; readonly specs: Map<ServiceSpec, ServiceSpec> } | undefined;

  constructor(private readonly input: () => CompilerInput) {}

  get #reflection(): Reflection {
    return this.input().reflection();
  }

  keysOf(spec: ServiceSpec): string[] {
    const type = this.#typeOf(spec);
    return [...new Set(inOneBatch(() => type?.ancestry.map(({ key }) => key)))];
  }

  typeOf(spec: ServiceSpec): TypeRef | undefined {
    const type = this.#typeOf(spec);
    return type && inOneBatch(() => typeRefOf({ type }, () => ({ type: this.#typeOf(spec)! }), this.#reflection));
  }

  argumentsOf(spec: ServiceSpec, generic: CodeRef | TypeRef): TypeRef[] {
    const key = substituted(this.#find(generic)).declaredKey;
    const all = (): BoundType[] => {
      const type = this.#typeOf(spec);
      const uses = type?.ancestry.filter((name) => name.key === key) ?? [];
      const distinct = new Map(uses.map((use) => [use.args.map(({ id }) => id).join(), use]));
      return [...distinct.values()].flatMap(({ args, substitutions }) =>
        args.map((each) => ({ type: type!.about(each), taken: substitutions })),
      );
    };
    return inBatches(all(), (type, at) => typeRefOf(type, () => all()[at]!, this.#reflection));
  }

  methodsOf(spec: ServiceSpec): MethodInfo[] {
    const reflection = this.#reflection;
    const type = this.#typeOf(spec);
    return inBatches(type ? inOneBatch(() => reflection.analysis.methodsOf(type)) : [], ({ name, signature }) => {
      const again = (): typeof signature => reflection.analysis.methodOf(this.#typeOf(spec)!, name)!;
      const parameters = sideBySide(signature.parameters, (parameter, at) => {
        const optional = parameter.optional || parameter.hasDefault || parameter.rest;
        const typeIn = (from: typeof signature): TypeInfo | undefined => {
          const declared = from.parameters[at]!.type;
          return optional && declared?.type.isUnionType() ? declared.present() : declared;
        };
        const declared = typeIn(signature);
        const ref = declared ? typeRefOf({ type: declared }, () => ({ type: typeIn(again())! }), reflection) : anyRef();
        return { name: parameter.name, type: ref, optional };
      });
      const result = signature.firstResult?.();
      const returns = result
        ? typeRefOf({ type: result }, () => ({ type: again().firstResult!() }), reflection)
        : anyRef();
      return { name, parameters, returns, location: plainLocation(signature.location ?? spec.location) };
    });
  }

  idsOf(wanted: CodeRef | TypeRef): Id[] {
    // Asked first so that the program has its module, and again since a sketch may make the program anew.
    this.#find(wanted);
    const sketch = this.#newSketch();
    const found = this.#find(wanted);
    const { index } = sketch.types;
    return withoutFallbacks(
      inOneBatch(() => index.candidatesFor(substituted(found).present(), new Map(found.taken))),
    ).map(({ id }) => id);
  }

  #find(given: CodeRef | TypeRef): BoundType {
    return given instanceof TypeRef ? (given.source.find() as BoundType) : { type: this.#typeNamed(given) };
  }

  #typeNamed(given: CodeRef): TypeInfo {
    const reflection = this.#reflection;
    const { analysis, codes, loader } = reflection;
    if (given.kind === 'given') return analysis.instanceOf(codes.of(given.value)) ?? failMissingType(given, reflection);
    const site = loader.siteNamed(given);
    const named = site && analysis.typeNamed(site);
    return (named && analysis.typeOfKey(named.key)) ?? failMissingType(given, reflection);
  }

  /** A sketch serves for as long as the program and the definition stay as they were. */
  #typeOf(spec: ServiceSpec): TypeInfo | undefined {
    const last = this.#last;
    const earlier = last?.specs.get(spec);
    const holds =
      earlier &&
      DECIDING.every((key) => earlier[key] === spec[key]) &&
      last!.program === this.#reflection.analysis.reading;
    return (holds ? last!.sketch : this.#newSketch(spec)).typeOf(spec);
  }

  #newSketch(extra?: ServiceSpec): Sketch {
    const input = this.input();
    const sketch = new Sketch(input, extra);
    const specs = new Map(
      [...input.registry.services.values(), ...(extra ? [extra] : [])].map((each) => [each, { ...each }]),
    );
    this.#last = { sketch, specs, program: this.#reflection.analysis.reading };
    return sketch;
  }
}
