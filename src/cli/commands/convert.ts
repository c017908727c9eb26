import { convertFile } from '../../convert.js';
import { outputFormatOf } from '../../dumper/formats/output-format.js';
import { visible } from '../../dumper/graph/visible.js';
import { showStep, startProgress } from '../progress.js';
import { findConfigFile } from '../project.js';
import { UsageError } from '../report.js';
import { buildersOf, extensionsOf, type ManyEnvironments } from '../salvage.js';
import { stdout } from '../terminal.js';

export async function run(options: ManyEnvironments & { file: string; out: string; config?: string }): Promise<number> {
  const { file, out } = options;
  if (!outputFormatOf(out))
    throw new UsageError(`Cannot convert to "${out}". Use a name that ends in .yaml, .xml, .ts or .js.`);
  startProgress(options);
  // Only XML knows an extension by its namespace, so nothing else is worth running the config for.
  const entry =
    options.config ?? ([file, out].some((name) => outputFormatOf(name) === 'xml') ? findConfigFile() : undefined);
  const extensions = entry === undefined ? [] : extensionsOf(await buildersOf({ ...options, entry }));
  showStep('Converting');
  await convertFile(file, out, { extensions });
  stdout.line(visible(`Wrote ${out}.`));
  return 0;
}
