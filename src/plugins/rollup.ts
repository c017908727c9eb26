import type { Plugin } from 'rollup';
import { checkOptions } from './check-options.js';
import { PLUGIN_NAME, type PluginOptions } from './plugin-options.js';
import { dumpBeforeBuild } from './rollup-hooks.js';
import { WatchedBuild } from './watched-build.js';

/** A Rollup plugin that dumps the container before the build, and again on each change. */
function kiln(options: PluginOptions): { name: string } {
  const build = new WatchedBuild(checkOptions(options), { root: process.cwd() });
  const plugin: Plugin = {
    name: PLUGIN_NAME,
    buildStart: {
      // Before any plugin that reads the whole project as it starts, as those that compile TypeScript do.
      order: 'pre',
      sequential: true,
      handler() {
        return dumpBeforeBuild(this, build);
      },
    },
    closeWatcher: build.close,
  };
  return plugin;
}

// `require()` gives the function itself, and code compiled from `import` may look for it under `default`.
kiln.default = kiln;

// eslint-disable-next-line @typescript-eslint/no-namespace -- The only way to export a type beside `export =`.
declare namespace kiln {
  type Options = PluginOptions;
}

export = kiln;
