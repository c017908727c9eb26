import path from 'node:path';
import { writeAtomically } from '../../cache/write-atomically.js';
import { faultsOf } from '../faults-of.js';
import type { DumpRequest, DumpResult } from '../render-dump.js';
import { BuildProcess } from './build-process.js';
import { LiveBuild } from './live-build.js';
import { holds } from './paths.js';
import type { WatchMode } from './watched-inputs.js';

const SCRIPT = path.join(__dirname, 'start-build.js');

export interface WrittenResult extends DumpResult {
  /** False after a fault, and when the files already held this dump. */
  readonly isRewritten: boolean;
}

export interface LiveDumpOptions {
  /** The working directory of the build, as a real path. */
  readonly projectDir: string;
  readonly request: DumpRequest;
  readonly mode: WatchMode;
  readonly onStep?: (step: string) => void;
  readonly onResult?: (result: WrittenResult) => void;
}

/** A dump that is built at once, and again after each change to what it was built from. */
export class LiveDump {
  readonly #build: LiveBuild<DumpResult, string>;
  #last: WrittenResult = { faults: [], isRewritten: false };

  constructor({ projectDir, request, mode, onStep, onResult }: LiveDumpOptions) {
    this.#build = new LiveBuild({
      projectDir,
      request,
      mode,
      script: SCRIPT,
      outputs: [path.resolve(projectDir, request.out)],
      onStart: () => onStep?.('Loading the config'),
      onNews: onStep,
      outputsOf: ({ dump }) => dump?.files.map(([file]) => file) ?? [],
      publish: (result) => {
        const { dump, isRewritten } = (this.#last = writeResult(result));
        this.#build.expect(dump?.files ?? [], isRewritten);
        onResult?.(this.#last);
        return dump !== undefined;
      },
    });
  }

  /**
   * The result for the disk as it is now, even if the event of a change has not arrived yet. A caller who knows which
   * paths may have changed can name them, to spare a look at all the others.
   */
  async current(places?: readonly string[]): Promise<WrittenResult> {
    await this.#build.catchUp(places);
    return this.#last;
  }

  close(): void {
    this.#build.close();
  }
}

/** Builds and writes a dump once, in a process of its own. */
export async function dumpOnce(projectDir: string, request: DumpRequest): Promise<WrittenResult> {
  const process = new BuildProcess(SCRIPT, projectDir);
  try {
    return writeResult((await process.build({ request, changed: [], written: [], unsaved: [] }))!);
  } finally {
    process.stop();
  }
}

function writeResult({ dump, faults }: DumpResult): WrittenResult {
  try {
    const outdated = dump?.files.filter(([file, text]) => !holds(file, text)) ?? [];
    writeAtomically(new Map(outdated));
    return { dump, faults, isRewritten: outdated.length > 0 };
  } catch (error) {
    return { faults: faultsOf(error), isRewritten: false };
  }
}
