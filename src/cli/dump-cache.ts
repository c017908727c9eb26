import fs from 'node:fs';
import path from 'node:path';
import type { ContainerBuilder } from '../builder/container-builder.js';
import { CONFIG_FILES, settingsOf } from '../builder/entry-options.js';
import type { Dump, DumpRequest } from '../builder/render-dump.js';
import { hashOf } from '../cache/fingerprint.js';
import { statesHold, statesOf, type InputState } from '../cache/input-states.js';
import { cacheFolder, readCached, writeCached } from '../support/cache-folder.js';
import { KILN_ROOT } from '../support/call-site.js';
import { CLOCK_TICK_MS } from '../support/clock-tick.js';
import { realPathOf } from '../support/real-path.js';
import type { Resource } from '../support/resource.js';

/** The dump has the hash of each file in place of its text. */
interface Stored {
  readonly dump: Dump;
  readonly inputs: readonly InputState[];
}

export interface CachedRequest extends DumpRequest {
  /** The user's word that the scripts of the build read nothing unseen. */
  readonly trustScripts?: boolean;
}

/** What `kiln dump` remembers of the last time that it wrote a file. Whatever goes wrong here only costs a build. */
export class DumpCache {
  readonly #startedAt = Date.now() - CLOCK_TICK_MS;
  readonly #file: string | undefined;
  readonly #key: string;

  constructor(private readonly request: CachedRequest) {
    const { entry, out, only, lazyImports, standalone, importExtension, importServices, exposePrivate, trustScripts } =
      request;
    const [folder, kiln] = [cacheFolder(), fs.statSync(path.join(KILN_ROOT, 'pack.js'), { throwIfNoEntry: false })];
    this.#file = folder && kiln && path.join(folder, `dump-${hashOf(path.resolve(out)).slice(0, 16)}`);
    this.#key = JSON.stringify([
      [entry, out, only, lazyImports, standalone, importExtension, importServices, exposePrivate, trustScripts],
      [settingsOf(request), process.cwd(), CONFIG_FILES.filter((name) => fs.existsSync(name))],
      [KILN_ROOT, kiln?.size, kiln?.ctimeMs, process.versions, process.execArgv],
    ]);
  }

  /** The last dump, without its text, if its files are as it wrote them and a build would write the same. */
  current(): Dump | undefined {
    try {
      const stored = this.#file && readCached(this.#file, this.#sealed());
      if (!stored) return undefined;
      const { dump, inputs } = JSON.parse(stored.toString()) as Stored;
      const isIntact = dump.files.every(([file, hash]) => hashOf(fs.readFileSync(file)) === hash);
      return isIntact && statesHold(inputs, outputsOf(dump)) ? dump : undefined;
    } catch {
      return undefined;
    }
  }

  /** Comes before the dump is written, which would look like a change to its folder. Call the result afterwards. */
  async prepare(dump: Dump, builders: readonly ContainerBuilder[]): Promise<() => void> {
    const file = this.#file;
    const inputs = file && (await this.#inputsOf(dump, builders).catch(() => undefined));
    if (!inputs) return () => undefined;
    const files = dump.files.map(([name, text]) => [name, hashOf(text)] as const);
    const stored: Stored = { dump: { ...dump, files }, inputs };
    return () => writeCached(file, this.#sealed(), Buffer.from(JSON.stringify(stored)));
  }

  async #inputsOf(dump: Dump, builders: readonly ContainerBuilder[]): Promise<InputState[] | undefined> {
    const { ranSelfContained } =
      require('../builder/self-contained.js') as typeof import('../builder/self-contained.js');
    if (!this.request.trustScripts && !builders.every(({ build }) => ranSelfContained(build.reflection())))
      return undefined;
    const resources: Resource[] = [];
    for (const builder of builders) {
      for (const resource of await builder.getResources()) {
        if (resource.kind === 'custom') return undefined;
        resources.push(resource);
      }
    }
    return statesOf(resources, outputsOf(dump), builders.at(-1)!.build.files, this.#startedAt);
  }

  /** These variables decide how modules are found. They go only into a hash of the whole file. */
  #sealed(): string {
    return [this.#key, process.env.NODE_OPTIONS, process.env.NODE_PATH].join('\0');
  }
}

/** Modules are known by their real paths. */
function outputsOf({ files }: Dump): Set<string> {
  return new Set(files.flatMap(([file]) => (fs.existsSync(file) ? [file, realPathOf(file)] : file)));
}
