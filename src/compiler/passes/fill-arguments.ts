import { inBatches } from '../../analysis/batches.js';
import type { Id } from '../../model/id.js';
import type { ServiceSpec } from '../../model/service-spec.js';
import { Filling } from '../arguments/filling.js';
import type { KeptFillings } from '../arguments/kept-fillings.js';
import { choosesByType, hasOpenArguments, takesFormFromTypes } from '../arguments/open-arguments.js';
import { ServiceFactories } from '../arguments/service-factories.js';
import type { Compilation } from '../compilation.js';

type Subject = [Id, ServiceSpec];

/** Loaded on first use, since a config that writes out every argument in order needs none of autowiring. */
function fillService(filling: Filling): Filling {
  return (require('../arguments/fill-service.js') as typeof import('../arguments/fill-service.js')).fillService(
    filling,
  );
}

function keptFillings(compilation: Compilation): KeptFillings {
  const { KeptFillings } = require('../arguments/kept-fillings.js') as typeof import('../arguments/kept-fillings.js');
  return new KeptFillings(compilation);
}

/** Puts named arguments, decorators' injections, bindings and autowired services in their parameters' places. */
export function fillArguments(compilation: Compilation): void {
  const { registry, types, bindings, broken } = compilation;
  const open = [...registry.services].filter(
    ([, spec]) => hasOpenArguments(compilation, spec) || (takesFormFromTypes(spec) && types.mayHaveTypes(spec)),
  );
  const factories = new ServiceFactories(compilation, new Map(open.map(([, spec]) => [spec, { ...spec }])));
  const sound = open.filter(([, spec]) => !spec.abstract && !broken.has(spec));
  const rehearsals = rehearse(compilation, sound);

  const fill = ([id, spec]: Subject): void => {
    const rehearsal = rehearsals.get(spec);
    const taken = types.takenFor(spec);
    const holds = rehearsal && !rehearsal.dependsOnOrder && taken.size === 0;
    const filling = holds ? rehearsal : fillService(new Filling(compilation, id, spec, taken));
    filling.apply();
    bindings.takeFrom(id, spec);
    factories.expandIn(id, spec).forEach(fill);
  };

  // A generic service comes after its consumers, whose parameters say what its own type parameters are.
  const generic = new Map<ServiceSpec, Subject>();
  for (const subject of sound) {
    if (!rehearsals.get(subject[1])!.isRecalled && types.isGeneric(subject[1])) generic.set(subject[1], subject);
    else fill(subject);
  }
  for (const waiting of generic.keys()) {
    while (generic.has(waiting)) {
      const spec = nextOf(types.claimed, generic) ?? waiting;
      const subject = generic.get(spec)!;
      generic.delete(spec);
      fill(subject);
    }
  }
  for (const [id, spec] of open) if (spec.abstract || broken.has(spec)) bindings.takeFrom(id, spec);
  const filled = new Set(open.map(([, spec]) => spec));
  for (const [id, spec] of [...registry.services])
    if (!filled.has(spec) && !spec.abstract) factories.expandIn(id, spec).forEach(fill);
}

/** Filling all the services side by side asks the compiler in a few trips what filling them in turn would ask. */
function rehearse(compilation: Compilation, subjects: readonly Subject[]): Map<ServiceSpec, Filling> {
  const { types, bindings, reflection } = compilation;
  const byType = subjects.some(([, spec]) => spec.autowire || spec.calls.length > 0) && choosesByType(compilation);
  const index = byType ? types.index : undefined;
  const kept = index && reflection.project.kept && keptFillings(compilation);
  const fillings = inBatches(subjects, ([id, spec]) => {
    if (!kept) return fillService(new Filling(compilation, id, spec));
    const recalled = kept.recall(id, spec);
    if (recalled) return recalled;
    const [lookups, uses] = [{ keys: new Set<string>(), ids: new Set<Id>(), isOpenEnded: false }, bindings.uses];
    index.lookups = lookups;
    try {
      const filling = fillService(new Filling(compilation, id, spec));
      // A binding has to be used in each build, or it is taken for a typo.
      lookups.isOpenEnded ||= bindings.uses !== uses;
      kept.remember(filling, lookups);
      return filling;
    } finally {
      index.lookups = undefined;
    }
  });
  return new Map(fillings.map((filling) => [filling.spec, filling]));
}

/** Takes the first of `claimed` that is still waiting. */
function nextOf(claimed: Set<ServiceSpec>, waiting: ReadonlyMap<ServiceSpec, Subject>): ServiceSpec | undefined {
  for (const spec of claimed) if (claimed.delete(spec) && waiting.has(spec)) return spec;
  return undefined;
}
