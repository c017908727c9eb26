import type { ContainerBuilder } from '../builder/container-builder.js';
import { keepingLoadFaults } from '../builder/load-faults.js';
import { Faults, type Fault } from '../support/fault.js';
import type { Extension } from '../builder/extension.js';
import { CommandEntry, type CommandOptions } from './project.js';
import { faultsOf, isBuildError } from './report.js';
import { count, stderr } from './terminal.js';

/** As much of the project as loads, for the commands that help to mend it. */
export async function salvage(
  options: CommandOptions,
): Promise<{ builder: ContainerBuilder; faults: readonly Fault[] }> {
  try {
    return { builder: await new CommandEntry(options).open(), faults: [] };
  } catch (error) {
    if (!isBuildError(error) || error.code === 'NO_ENTRY') throw error;
    // An entry that is not there leaves nothing to salvage.
    if (error.code === 'FILE_NOT_FOUND' && !error.faults[0]?.location?.file) throw error;
    const faults = new Faults();
    const keep = (thrown: unknown): void => faultsOf(thrown).forEach((fault) => faults.add(fault));
    const builder = await keepingLoadFaults(keep, () => new CommandEntry(options).open());
    return { builder, faults: faults.all };
  }
}

export type ManyEnvironments = Omit<CommandOptions, 'env'> & { readonly env?: readonly string[] };

/** A builder for every environment asked for, even while the config files have faults. */
export async function buildersOf(options: ManyEnvironments): Promise<ContainerBuilder[]> {
  const builders: ContainerBuilder[] = [];
  const found = new Faults();
  for (const env of options.env ?? [undefined]) {
    const { builder, faults } = await salvage({ ...options, env });
    for (const fault of faults) found.add(fault);
    builders.push(builder);
  }
  if (found.all.length > 0)
    stderr.line(
      stderr.paint('yellow', `Going on despite ${count(found.all.length, 'fault')} in the config: see "kiln lint".`),
    );
  return builders;
}

/** The first of each alias. */
export function extensionsOf(builders: readonly ContainerBuilder[]): Extension[] {
  const byAlias = new Map<string, Extension>();
  for (const { extension } of builders.flatMap(({ build }) => build.extensions.all))
    if (!byAlias.has(extension.alias)) byAlias.set(extension.alias, extension);
  return [...byAlias.values()];
}
