import { inBatches } from '../../analysis/batches.js';
import { ServiceGraph } from '../../compiler/graph/service-graph.js';
import type { PlannedService } from '../../compiler/plan.js';
import { ContainerBuilder } from '../../builder/container-builder.js';
import type { Code } from '../../model/code.js';
import type { Fault } from '../../support/fault.js';
import { faultsOf } from '../report.js';
import type { Extension } from '../../builder/extension.js';

/** Relative to the project. These start the application, or only export again what other files declare. */
export const ENTRY_POINTS = 'src/{main,index}.*';

export interface Roots {
  readonly roots: readonly string[];
  /** Those that would be roots, had they an argument that autowiring cannot find. */
  readonly unwired: readonly string[];
  readonly faults: readonly Fault[];
}

/**
 * The classes in `src` that autowiring can build and that no other needs, as `./src/app.ts#App`: the ones that an
 * application gets from its container.
 */
export async function findRoots(extensions: readonly Extension[]): Promise<Roots> {
  const builder = new ContainerBuilder({ environment: 'development', importServices: false });
  try {
    for (const extension of extensions) builder.registerExtension(extension);
    await builder.configure((config) => {
      config.defaults().autowire().autoconfigure().public();
      config.resource('./src/', { exclude: [`./${ENTRY_POINTS}`] });
    });
  } catch (error) {
    return { roots: [], unwired: [], faults: faultsOf(error) };
  }
  const { compiled, faults } = await builder.inspect();
  // An extension may need options, which nobody has written yet.
  if (!compiled && extensions.length > 0) return findRoots([]);
  if (!compiled) return { roots: [], unwired: [], faults };

  const { plan, compilation } = compiled;
  const broken = plan.services.filter(({ spec, faults: own }) => own.length > 0 || compilation.broken.has(spec));
  const unbuildable = new ServiceGraph(plan.services).reachBack(broken);
  const sound = plan.services.filter((service) => !unbuildable.has(service));
  const isError = (type: Code): boolean => {
    // The class has not run, so there is no prototype to ask.
    const members = compilation.reflection.analysis.instanceOf(type)?.memberNames ?? [];
    return ['name', 'message', 'stack'].every((name) => members.includes(name));
  };
  const rootsAmong = (services: readonly PlannedService[], users: readonly PlannedService[]): string[] => {
    const needed = new Set(users.flatMap(({ edges }) => edges.map((edge) => edge.to)));
    const ids = services.filter((service) => !needed.has(service)).map(({ id }) => id);
    const classes = inBatches(ids, (id) => (typeof id === 'string' || isError(id) ? [] : id)).flat();
    return classes
      .map((id) => compilation.ids.spell(id))
      .filter((root) => root.startsWith('./'))
      .sort();
  };
  // One that needs no service at all is more likely a class of data.
  const halfWired = [...unbuildable.keys()].filter(({ edges }) => edges.length > 0);
  return { roots: rootsAmong(sound, sound), unwired: rootsAmong(halfWired, plan.services), faults: [] };
}
