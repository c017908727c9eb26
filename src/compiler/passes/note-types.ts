import type { Signature } from '../../analysis/signature.js';
import { inBatches } from '../../analysis/batches.js';
import { guarded } from '../../analysis/doubt.js';
import type { TypeText } from '../../model/code.js';
import type { ServiceSpec } from '../../model/service-spec.js';
import type { Compilation } from '../compilation.js';
import type { WrittenTypes } from '../plan.js';

/** Keeps as text what only the checker knows of a service's type, so that a dump has the types that autowiring had. */
export function noteTypes(compilation: Compilation): void {
  const { types, written, probed, faults } = compilation;
  const specs = [...new Set([...probed.keys(), ...types.filled])].filter((spec) => !written.has(spec));
  const found = inBatches(specs, (spec) =>
    faults.attempt(() => guarded(spec.location, () => typesOf(compilation, spec))),
  );
  for (const [at, spec] of specs.entries()) if (found[at]) written.set(spec, found[at]);
}

function hasSeveralResults(signature: Signature | undefined): boolean {
  return signature !== undefined && signature.overloads.length > 1 && signature.returns?.() === undefined;
}

function typesOf(
  { types, probed, typeArguments, reflection }: Compilation,
  spec: ServiceSpec,
): WrittenTypes | undefined {
  const [probe, signature] = [probed.get(spec), types.creationOf(spec)];
  // What its consumers take an open service for is their guess, but a decorator is of the type that it wraps.
  const taken = spec.decorates ? types.takenFor(spec) : undefined;
  if (!probe && !taken?.size && !signature?.isBorrowed) return undefined;
  const offer = probe || taken?.size ? types.offerOf(spec) : undefined;
  const text = spec.calls.some((call) => call.returnsClone)
    ? undefined
    : reflection.analysis.textOf(offer?.type, taken);
  const given = probe?.isCalledWithTypes ? typeArguments.get(spec) : undefined;
  const parameters = signature?.isBorrowed ? signature.parameters : undefined;
  return {
    service: text && [...text, offer!.nullable ? ' | null' : '', offer!.optional ? ' | undefined' : ''],
    isGuess: spec.arguments.length > (probe?.argumentsShown ?? Infinity) && hasSeveralResults(signature),
    arguments: given,
    parameters: parameters?.map(({ type, rest, isRepeated }, at): TypeText =>
      rest
        ? [`...arg${at}: `, ...((!isRepeated && reflection.analysis.textOf(type)) || ['any[]'])]
        : [`arg${at}?: `, ...(reflection.analysis.textOf(type) ?? ['any'])],
    ),
  };
}
