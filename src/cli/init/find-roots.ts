import { ServiceGraph } from '../../compiler/graph/service-graph.js';
import { ContainerBuilder } from '../../container-builder.js';
import type { Fault } from '../../definition/fault.js';
import { faultsOf } from '../report.js';

/** Relative to the project. Importing one of these would start the application. */
export const ENTRY_POINTS = 'src/{main,index}.*';

/**
 * The classes in `src` that autowiring can build and that no other needs, as `./src/app.ts#App`: the ones that an
 * application gets from its container.
 */
export async function findRoots(): Promise<{ roots: string[]; faults: readonly Fault[] }> {
  const builder = new ContainerBuilder({ environment: 'development' });
  try {
    await builder.configure((config) => {
      config.defaults().autowire().autoconfigure().public();
      config.resource('./src/', { exclude: [`./${ENTRY_POINTS}`] });
    });
  } catch (error) {
    return { roots: [], faults: faultsOf(error) };
  }
  const { compiled, faults } = await builder.inspect();
  if (!compiled) return { roots: [], faults };

  const { plan, compilation } = compiled;
  const broken = plan.services.filter(({ spec, faults: own }) => own.length > 0 || compilation.broken.has(spec));
  const unbuildable = new ServiceGraph(plan.services).reachBack(broken);
  const sound = plan.services.filter((service) => !unbuildable.has(service));
  const needed = new Set(sound.flatMap(({ edges }) => edges.map((edge) => edge.to)));
  const roots = sound
    .filter((service) => !needed.has(service))
    .flatMap(({ id }) =>
      typeof id === 'function' && !(id.prototype instanceof Error) ? compilation.ids.spell(id) : [],
    );
  return { roots: roots.filter((root) => root.startsWith('./')).sort(), faults: [] };
}
