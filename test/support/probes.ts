import { builderFor, containerOf, importFrom, type Mode } from './project.js';

/** In a test's YAML or XML, `#Name` stands for a class of the corpus's probe.mjs. */
export const withProbes = (text: string) => text.replace(/(?<=^|[\s['"{,])#([A-Z])/gm, './probe.mjs#$1');

/** A container from one YAML file, and the probes' way to describe what it built. */
export async function probeContainer(mode: Mode, yaml: string, options: any = {}) {
  const { files, environment, ...rest } = options;
  const builder = await builderFor({ 'services.yaml': withProbes(yaml), ...files }, { environment });
  const container = await containerOf(builder, mode, rest);
  const probes = await importFrom(builder.projectDir, 'probe.mjs');
  const shapeOf = (id: unknown) => probes.describe([container.get(id)])[0];
  return { builder, container, probes, shapeOf, argsOf: (id: unknown) => shapeOf(id).args };
}
