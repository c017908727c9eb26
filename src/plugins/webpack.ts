import type { Compiler, WebpackError } from 'webpack';
import { displayPath } from '../support/fault-report.js';
import type { Fault } from '../support/fault.js';
import { checkOptions } from './check-options.js';
import { frameOf, withoutPlace } from './fault-text.js';
import { PLUGIN_NAME, type PluginOptions } from './plugin-options.js';
import { WatchedBuild } from './watched-build.js';

/** A webpack plugin that dumps the container before the build, and again on each change. */
function kiln(options: PluginOptions): { apply(compiler: unknown): void } {
  checkOptions(options);
  return { apply: (compiler) => setUp(compiler as Compiler, options) };
}

function setUp(compiler: Compiler, options: PluginOptions): void {
  const { mode = 'production' } = compiler.options;
  const build = new WatchedBuild(options, { root: compiler.context, mode: mode === 'none' ? undefined : mode });
  let faults: readonly Fault[] = [];
  const update = async (isWatching: boolean): Promise<void> => {
    const result = await build.update(isWatching);
    ({ faults } = result);
    // webpack looked at the disk before this hook, and would pair an edited class with the dump that it remembers.
    for (const [file] of result.dump?.files ?? []) {
      compiler.inputFileSystem?.purge?.(file);
      compiler.fileTimestamps?.delete(file);
    }
  };
  compiler.hooks.run.tapPromise(PLUGIN_NAME, () => update(false));
  compiler.hooks.watchRun.tapPromise(PLUGIN_NAME, () => update(true));
  compiler.hooks.thisCompilation.tap(PLUGIN_NAME, (compilation) => {
    if (compiler.watchMode) compilation.fileDependencies.add(build.signalFile);
    for (const fault of faults) compilation.errors.push(errorOf(fault, compiler));
  });
  compiler.hooks.normalModuleFactory.tap(PLUGIN_NAME, (factory) => {
    factory.hooks.beforeResolve.tap(PLUGIN_NAME, ({ request }) =>
      faults.length > 0 && build.dump.isMissingImport(request) ? false : undefined,
    );
  });
  compiler.hooks.watchClose.tap(PLUGIN_NAME, build.close);
  compiler.hooks.shutdown.tap(PLUGIN_NAME, build.close);
}

function errorOf(fault: Fault, { webpack, context }: Compiler): WebpackError {
  const [first, ...rest] = withoutPlace(fault).split('\n');
  const error = new webpack.WebpackError([first, frameOf(fault), ...rest].filter(Boolean).join('\n'));
  Object.assign(error, { name: 'KilnError', code: fault.code, hideStack: true });
  if (fault.location?.file) {
    const { file, line, column } = fault.location;
    error.file = displayPath(file, context);
    error.loc = { start: { line, column: column - 1 } };
  }
  return error;
}

// `require()` gives the function itself, and code compiled from `import` may look for it under `default`.
kiln.default = kiln;

// eslint-disable-next-line @typescript-eslint/no-namespace -- The only way to export a type beside `export =`.
declare namespace kiln {
  type Options = PluginOptions;
}

export = kiln;
