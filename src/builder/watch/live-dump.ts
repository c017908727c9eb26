import path from 'node:path';
import { writeAtomically } from '../../cache/write-atomically.js';
import { matchFiles } from '../../support/glob.js';
import type { Resource } from '../../support/resource.js';
import { CONFIG_FILES } from '../entry-options.js';
import { faultsOf } from '../faults-of.js';
import type { DumpRequest } from '../render-dump.js';
import { holds } from './paths.js';
import { BuildProcess } from './build-process.js';
import type { BuildResult } from './messages.js';
import { WatchedInputs, type WatchMode } from './watched-inputs.js';

const SOURCES = '**/*.{yaml,yml,xml,xsd,json,ts,mts,cts,tsx,js,mjs,cjs,jsx}';
const NOT_SOURCES = ['**/node_modules/**'];
/** How long a build may go on after a change has outdated it. One that takes longer may hang on what was just mended. */
const PATIENCE_MS = 10_000;

export interface WrittenResult extends BuildResult {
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
  readonly #inputs: WatchedInputs;
  readonly #entries: readonly string[];
  /** The paths that have changed since the last build began. */
  readonly #changed = new Set<string>();
  /** The files that it has written itself since then. */
  readonly #written: string[] = [];
  #process: BuildProcess | undefined;
  /** Set from a change until the dump is up to date again. */
  #work: Promise<void> | undefined;
  #impatience: NodeJS.Timeout | undefined;
  #last: WrittenResult | undefined;
  #isClosed = false;

  constructor(private readonly options: LiveDumpOptions) {
    const { projectDir, request, mode } = options;
    this.#entries = (request.entry === undefined ? CONFIG_FILES : [request.entry]).map((file) =>
      path.resolve(projectDir, file),
    );
    this.#inputs = new WatchedInputs(projectDir, mode, (changed) => this.#onChange(changed));
    this.#inputs.ignore([path.resolve(projectDir, request.out)]);
    this.#inputs.set(this.#entries.map(fileResource));
    this.#onChange(this.#entries);
  }

  /**
   * The result for the disk as it is now, even if the event of a change has not arrived yet. A caller who knows which
   * paths may have changed can name them, to spare a look at all the others.
   */
  async current(places?: readonly string[]): Promise<WrittenResult> {
    if (!this.#isClosed) this.#inputs.check(places);
    await this.#work;
    return this.#last ?? { faults: [], isRewritten: false };
  }

  close(): void {
    this.#isClosed = true;
    this.#inputs.close();
    this.#stopProcess();
  }

  #onChange(changed: readonly string[]): void {
    for (const file of changed) this.#changed.add(file);
    if (!this.#work) this.#work = this.#catchUp();
    else if (changed.some((file) => this.#process?.filesRun.has(file) || this.#isConfigScript(file)))
      this.#stopProcess();
    else this.#impatience ??= setTimeout(() => this.#stopProcess(), PATIENCE_MS).unref();
  }

  async #catchUp(): Promise<void> {
    try {
      while (this.#changed.size > 0 && !this.#isClosed) await this.#build();
    } finally {
      this.#work = undefined;
    }
  }

  async #build(): Promise<void> {
    const { projectDir, request, onStep } = this.options;
    if (!this.#process?.canBuildAfter(this.#changed)) this.#stopProcess();
    const process = (this.#process ??= new BuildProcess(projectDir, onStep));
    const [changed, written] = [[...this.#changed], this.#written.splice(0)];
    this.#changed.clear();
    this.#regainPatience();
    onStep?.('Loading the config');
    const startedAt = Date.now() + 1;
    const result = await process.build(request, changed, written);
    this.#regainPatience();
    if (!result || process !== this.#process) {
      this.#stopProcess();
      this.#changed.add(projectDir);
      return;
    }

    this.#inputs.ignore(result.dump?.files.map(([file]) => file) ?? []);
    // At first every folder is new to the watcher, which could not tell its own write there from an edit that it missed.
    const isFirst = this.#last === undefined;
    if (!isFirst) this.#publish(result);
    const listed = (await process.inputs())?.resources;
    if (this.#isClosed) return;
    // A failed build may not have reached all that the last one read.
    const isComplete = listed !== undefined && result.dump !== undefined;
    const others = isComplete
      ? this.#entries.map(fileResource)
      : [...this.#inputs.resources, ...wholeProject(projectDir)];
    this.#inputs.set([...others, ...(listed ?? []), ...Array.from(process.filesRun, fileResource)], startedAt);
    if (isFirst) this.#publish(result);
    // What stopped the write may be mended anywhere too.
    if (isComplete && !this.#last?.dump) this.#inputs.set([...this.#inputs.resources, ...wholeProject(projectDir)]);
  }

  #publish(result: BuildResult): void {
    this.#last = writeResult(result);
    const files = this.#last.dump?.files ?? [];
    if (this.#last.isRewritten) this.#written.push(...files.map(([file]) => file));
    this.#inputs.expect(files);
    this.options.onResult?.(this.#last);
  }

  #isConfigScript(file: string): boolean {
    return this.#entries.includes(file) && /\.[cm]?[jt]s$/.test(file);
  }

  #regainPatience(): void {
    clearTimeout(this.#impatience);
    this.#impatience = undefined;
  }

  #stopProcess(): void {
    this.#regainPatience();
    this.#process?.stop();
    this.#process = undefined;
  }
}

/** Builds and writes a dump once, in a process of its own. */
export async function dumpOnce(projectDir: string, request: DumpRequest): Promise<WrittenResult> {
  const process = new BuildProcess(projectDir);
  try {
    return writeResult((await process.build(request))!);
  } finally {
    process.stop();
  }
}

function writeResult({ dump, faults }: BuildResult): WrittenResult {
  try {
    const outdated = dump?.files.filter(([file, text]) => !holds(file, text)) ?? [];
    writeAtomically(new Map(outdated));
    return { dump, faults, isRewritten: outdated.length > 0 };
  } catch (error) {
    return { faults: faultsOf(error), isRewritten: false };
  }
}

/** What mends a failed build may be a file that it never found. */
function wholeProject(base: string): Resource[] {
  const files = matchFiles(base, SOURCES, NOT_SOURCES).map(fileResource);
  return [{ kind: 'glob', base, pattern: SOURCES, exclude: NOT_SOURCES }, ...files];
}

function fileResource(file: string): Resource {
  return { kind: 'file', path: file };
}
