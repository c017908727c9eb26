import type { Plugin } from 'vite' with { 'resolution-mode': 'import' };
import { checkOptions } from './check-options.js';
import { PLUGIN_NAME, type PluginOptions } from './plugin-options.js';
import { dumpBeforeBuild } from './rollup-hooks.js';
import { DevServerDump } from './vite-dev.js';
import { WatchedBuild } from './watched-build.js';

/** A plugin for Vite and Vitest that dumps the container before the build, and again on each change. */
function kiln(options: PluginOptions): { name: string } {
  checkOptions(options);
  let build: WatchedBuild | undefined;
  let dev: DevServerDump | undefined;
  /** A restart sets up the new server before it closes the old one. */
  let openServers = 0;
  const plugin: Plugin = {
    name: PLUGIN_NAME,
    enforce: 'pre',
    configResolved({ command, root, mode }) {
      build?.close();
      build = command === 'build' ? new WatchedBuild(options, { root, mode }) : undefined;
    },
    configureServer(server) {
      dev?.close();
      dev = new DevServerDump(server, options);
      openServers++;
      return dev.start();
    },
    async buildStart() {
      if (build) await dumpBeforeBuild(this, build);
    },
    watchChange: (file) => dev?.onChange(file),
    resolveId: (specifier) => dev?.resolveId(specifier),
    async load(id) {
      const error = await dev?.errorFor(id);
      if (error) this.error(error);
    },
    buildEnd() {
      if (!dev || --openServers > 0) return;
      dev.close();
      dev = undefined;
    },
    closeWatcher: () => build?.close(),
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
