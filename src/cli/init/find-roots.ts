import { inBatches } from '../../analysis/batches.js';
import { ServiceGraph } from '../../compiler/graph/service-graph.js';
import type { Compiled } from '../../compiler/pipeline.js';
import type { PlannedService } from '../../compiler/plan.js';
import { ContainerBuilder } from '../../builder/container-builder.js';
import type { Fault } from '../../support/fault.js';
import { faultsOf } from '../report.js';
import type { Extension } from '../../builder/extension.js';
import { outlineOf, type ClassOutline } from './class-outline.js';

/** Relative to the project. These start the application, or only export again what other files declare. */
export const ENTRY_POINTS = 'src/{main,index}.*';

export interface Roots {
  readonly roots: readonly string[];
  /** Those that would be roots, had they an argument that autowiring cannot find. */
  readonly unwired: readonly string[];
  readonly faults: readonly Fault[];
}

/** The classes in `src` that an application gets from its container, as `./src/app.ts#App`. */
export async function findRoots(extensions: readonly Extension[]): Promise<Roots> {
  const builder = newBuilder(extensions);
  try {
    await builder.configure((config) => {
      config.defaults().autowire().autoconfigure().public();
      config.resource('./src/', { exclude: [`./${ENTRY_POINTS}`] });
    });
  } catch (error) {
    return { roots: [], unwired: [], faults: faultsOf(error) };
  }
  const { compiled, faults } = await builder.inspect();
  if (compiled) return rootsIn(compiled);
  if (extensions.length === 0) return { roots: [], unwired: [], faults };
  // An extension may need options, which nobody has written yet. The others still tell which classes they collect.
  const ready: Extension[] = [];
  for (const extension of extensions) if ((await newBuilder([extension]).inspect()).compiled) ready.push(extension);
  return findRoots(ready.length < extensions.length ? ready : []);
}

function newBuilder(extensions: readonly Extension[]): ContainerBuilder {
  const builder = new ContainerBuilder({ environment: 'development', importServices: false });
  for (const extension of extensions) builder.registerExtension(extension);
  return builder;
}

/** A root needs a service, and nothing in the container asks for it. Entities, DTOs and helpers need none. */
function rootsIn({ plan: { services }, compilation }: Compiled): Roots {
  const broken = services.filter(({ spec, faults }) => faults.length > 0 || compilation.broken.has(spec));
  const graph = new ServiceGraph(services);
  const unbuildable = graph.reachBack(broken);
  const outlines = new Map<PlannedService, ClassOutline | undefined>(
    inBatches(services, (service) => [service, outlineOf(service.id, compilation.reflection.analysis)] as const),
  );
  const needed = new Set(services.flatMap(({ edges }) => edges.map(({ to }) => to)));
  // Where several classes fit a parameter, none gets an edge.
  const wanted = new Set([...outlines.values()].flatMap((outline) => outline?.takes ?? []));

  const free = services.filter((service) => {
    const outline = outlines.get(service);
    const isCollected = service.spec.tags.length > 0;
    const isAskedFor = needed.has(service) || outline?.isOf.some((key) => wanted.has(key));
    return outline && service.spec.origin === 'scan' && !outline.isError && !isCollected && !isAskedFor;
  });
  // A class that only holds a service is no data. One that holds an entity is, and an entity can seldom be autowired.
  const active = graph.reachBack(
    services.filter((service) => !outlines.get(service)?.hasOnlyFields),
    ({ to }) => !unbuildable.has(to),
  );
  const candidates = free.filter((service) => active.has(service));
  const tops = candidates.filter(({ edges }) => edges.some(({ to }) => active.has(to)));
  // A project that has only begun may have one class.
  const [only, other] = candidates.filter((service) => !unbuildable.has(service));
  const chosen = tops.length === 0 && only && !other ? [only] : tops;

  const spell = (some: readonly PlannedService[]): string[] => some.map(({ id }) => compilation.ids.spell(id)).sort();
  return {
    roots: spell(chosen.filter((service) => !unbuildable.has(service))),
    unwired: spell(chosen.filter((service) => unbuildable.has(service))),
    faults: [],
  };
}
