import { newDeclarations, type Declarations } from '../../model/declarations.js';
import { fail, failedIn } from '../../support/fault.js';
import type { SourceLocation } from '../../support/source-location.js';
import type { Reflection } from '../../reflection/reflection.js';
import { Configurator, type ScriptHost } from './configurator.js';
import type { ConfigFunction } from './define-config.js';
import { ScriptRun } from './script-run.js';

/** Runs a config function, which only declares: as with the other formats, nothing is applied yet. */
export async function runConfig(configure: ConfigFunction, file: string, host: ScriptHost): Promise<Declarations> {
  const declarations = newDeclarations(file);
  const run = new ScriptRun(host, declarations.whens);
  try {
    await configure(new Configurator(declarations, run));
    run.finish();
  } catch (error) {
    throw failedIn('CONFIG_FAILED', 'The config function', error, { file, line: 1, column: 1 });
  }
  return declarations;
}

export async function readScript(
  file: string,
  from: SourceLocation,
  reflection: Reflection,
  host: ScriptHost,
): Promise<Declarations> {
  const exports = await reflection.importConfig(file, from);
  const configure = exports.default;
  if (typeof configure !== 'function' || /^class\b/.test(Function.prototype.toString.call(configure))) {
    const hint =
      'Write: export default defineConfig((config) => { ... }). To register the classes in a file, use "resource".';
    fail('INVALID_FILE', 'This file has no config function as its default export.', { file, line: 1, column: 1 }, hint);
  }
  return runConfig(configure as ConfigFunction, file, host);
}
