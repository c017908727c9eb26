import { convertFile } from '../convert-file.js';
import { outputFormatOf } from '../../formats/printing/output-format.js';
import { visible } from '../graph/visible.js';
import { showStep, startProgress } from '../progress.js';
import { findConfigFile } from '../project.js';
import { refuseModule } from '../../builder/refuse-overwrite.js';
import { printFaults, UsageError } from '../report.js';
import { buildersOf, extensionsOf, type ManyEnvironments } from '../salvage.js';
import { stdout } from '../terminal.js';

export async function run(options: ManyEnvironments & { file: string; out: string; config?: string }): Promise<number> {
  const { file, out } = options;
  if (!outputFormatOf(out))
    throw new UsageError(`Cannot convert to "${out}". Use a name that ends in .yaml, .xml, .ts or .js.`);
  startProgress(options);
  if (outputFormatOf(out) === 'script') refuseModule(out, (text) => text.includes('defineConfig('));
  // Extensions tell their XML namespaces, and which untyped text is a string. YAML written from the rest needs neither.
  const needsExtensions = outputFormatOf(file) === 'xml' || outputFormatOf(out) !== 'yaml';
  const entry = options.config ?? (needsExtensions ? findConfigFile() : undefined);
  const extensions = entry === undefined ? [] : extensionsOf(await buildersOf({ ...options, entry }));
  showStep('Converting');
  printFaults(await convertFile(file, out, { extensions }), 'warning');
  stdout.line(visible(`Wrote ${out}.`));
  return 0;
}
