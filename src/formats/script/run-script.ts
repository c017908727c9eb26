import { newDeclarations, type Declarations } from '../../model/declarations.js';
import { fail, failedIn } from '../../support/fault.js';
import type { SourceLocation } from '../../support/source-location.js';
import type { BaseConfigurator, ScriptHost } from './configurator.js';
import { ScriptRun } from './script-run.js';

/** Imports a config script, and gives its exports. `from` is the place that asked for the file. */
export type ImportConfig = (file: string, from: SourceLocation) => Promise<{ readonly default?: unknown }>;

/** Runs a config function, which only declares: as with the other formats, nothing is applied yet. */
export async function runConfig<Config extends BaseConfigurator>(
  configure: (config: Config) => unknown,
  file: string,
  host: ScriptHost<Config>,
): Promise<Declarations> {
  const declarations = newDeclarations(file);
  const run = new ScriptRun(host, declarations.whens);
  try {
    await configure(host.configuratorFor(declarations, run));
    run.finish();
  } catch (error) {
    throw failedIn('CONFIG_FAILED', 'The config function', error, { file, line: 1, column: 1 });
  }
  return declarations;
}

export async function readScript(
  file: string,
  from: SourceLocation,
  importConfig: ImportConfig,
  host: ScriptHost,
): Promise<Declarations> {
  const exports = await importConfig(file, from);
  const configure = exports.default;
  if (typeof configure !== 'function' || /^class\b/.test(Function.prototype.toString.call(configure))) {
    const hint =
      'Write: export default defineConfig((config) => { ... }). To register the classes in a file, use "resource".';
    fail('INVALID_FILE', 'This file has no config function as its default export.', { file, line: 1, column: 1 }, hint);
  }
  return runConfig(configure as (config: BaseConfigurator) => unknown, file, host);
}
