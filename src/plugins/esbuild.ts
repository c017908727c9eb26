import fs from 'node:fs';
import type { PartialMessage, PluginBuild } from 'esbuild';
import { escapeRegExp } from '../support/escape-reg-exp.js';
import { displayPath } from '../support/fault-report.js';
import type { Fault } from '../support/fault.js';
import { SourceFile } from '../support/source-location.js';
import { checkOptions } from './check-options.js';
import { withoutPlace } from './fault-text.js';
import { stemOf } from './plugin-dump.js';
import { PLUGIN_NAME, type PluginOptions } from './plugin-options.js';
import { WatchedBuild } from './watched-build.js';

/** An esbuild plugin that dumps the container before the build, and again on each change. */
function kiln(options: PluginOptions): { name: string; setup(build: unknown): void | Promise<void> } {
  checkOptions(options);
  return { name: PLUGIN_NAME, setup: (esbuild) => setUp(esbuild as PluginBuild, options) };
}

function setUp(esbuild: PluginBuild, options: PluginOptions): void {
  const root = esbuild.initialOptions.absWorkingDir ?? process.cwd();
  const build = new WatchedBuild(options, { root });
  const { dump } = build;
  let hasFailed = false;
  esbuild.onStart(async () => {
    // esbuild does not tell a plugin whether another build will follow.
    const { faults } = await build.update(true);
    hasFailed = faults.length > 0;
    return { errors: faults.map((fault) => messageOf(fault, root)) };
  });
  // Only these two hooks can name a file to watch. Their filters keep all other modules from passing through here.
  const filter = new RegExp(escapeRegExp(stemOf(dump.file)));
  esbuild.onResolve({ filter }, ({ path }) => ({
    watchFiles: [build.signalFile],
    ...(hasFailed && dump.isMissingImport(path) && { path, external: true }),
  }));
  esbuild.onLoad({ filter }, () => ({ watchFiles: [build.signalFile] }));
  esbuild.onDispose(build.close);
}

function messageOf(fault: Fault, root: string): PartialMessage {
  const message = { id: fault.code, text: withoutPlace(fault) };
  if (!fault.location?.file) return message;
  const { file, line, column } = fault.location;
  const lineText = lineOf(file, line);
  // esbuild counts columns in bytes, from 0.
  const bytes = Buffer.byteLength(lineText.slice(0, column - 1));
  return { ...message, location: { file: displayPath(file, root), line, column: bytes, lineText } };
}

function lineOf(file: string, line: number): string {
  try {
    return new SourceFile(file, fs.readFileSync(file, 'utf8')).lineText(line);
  } catch {
    return '';
  }
}

// `require()` gives the function itself, and code compiled from `import` may look for it under `default`.
kiln.default = kiln;

// eslint-disable-next-line @typescript-eslint/no-namespace -- The only way to export a type beside `export =`.
declare namespace kiln {
  type Options = PluginOptions;
}

export = kiln;
