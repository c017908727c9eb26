import { rollupErrorOf } from './fault-text.js';
import type { WatchedBuild } from './watched-build.js';

/** As much of a plugin's context as Rollup and Vite have in common. */
interface BuildContext {
  readonly meta: { readonly watchMode: boolean };
  addWatchFile(file: string): void;
  error(error: Error): never;
}

/** The `buildStart` hook of Rollup, and of `vite build`. */
export async function dumpBeforeBuild(context: BuildContext, build: WatchedBuild): Promise<void> {
  const { watchMode } = context.meta;
  if (watchMode) context.addWatchFile(build.signalFile);
  const { faults } = await build.update(watchMode);
  if (faults.length > 0) context.error(rollupErrorOf(faults, build.dump.projectDir));
}
