import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import type { WrittenResult } from '../builder/watch/live-dump.js';
import { PluginDump, type BundlerSettings } from './plugin-dump.js';
import type { PluginOptions } from './plugin-options.js';
import { realPathOf } from '../support/real-path.js';

/**
 * The dump of a bundler that starts its own builds. Kiln watches its own inputs, and the bundler sees the dump change.
 * But a fault leaves the dump as it was, and no bundler lets a plugin ask for a build, so the bundler is also given a
 * small file to watch, which changes whenever the faults do.
 */
export class WatchedBuild {
  readonly dump: PluginDump;
  #signalFile: string | undefined;
  #signals = 0;
  /** While the bundler waits for the result, it needs no signal. */
  #waiting = 0;

  constructor(options: PluginOptions, settings: BundlerSettings) {
    this.dump = new PluginDump(options, settings, { onFaultsChanged: () => this.#signal() });
  }

  get signalFile(): string {
    if (this.#signalFile === undefined) {
      this.#signalFile = path.join(fs.mkdtempSync(path.join(realPathOf(os.tmpdir()), 'kiln-watch-')), 'faults');
      fs.writeFileSync(this.#signalFile, '');
      // Bundlers take a file that is only moments old for one that changed during the build.
      const longAgo = new Date(Date.now() - 60_000);
      fs.utimesSync(this.#signalFile, longAgo, longAgo);
      process.once('exit', this.close);
    }
    return this.#signalFile;
  }

  /** To be called as each of the bundler's builds starts. */
  async update(isWatching: boolean): Promise<WrittenResult> {
    this.#waiting++;
    try {
      return await (isWatching ? this.dump.current() : this.dump.once());
    } finally {
      this.#waiting--;
    }
  }

  readonly close = (): void => {
    this.dump.close();
    process.off('exit', this.close);
    if (this.#signalFile) fs.rmSync(path.dirname(this.#signalFile), { recursive: true, force: true });
    this.#signalFile = undefined;
  };

  #signal(): void {
    if (!this.#signalFile || this.#waiting > 0) return;
    // The system may have cleared its temporary folder during a long session.
    fs.mkdirSync(path.dirname(this.#signalFile), { recursive: true });
    fs.writeFileSync(this.#signalFile, String(++this.#signals));
  }
}
