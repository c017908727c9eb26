import path from 'node:path';
import { matchFiles } from '../../support/glob.js';
import type { Resource } from '../../support/resource.js';
import { CONFIG_FILES, type EntryOptions } from '../entry-options.js';
import type { Dump } from '../render-dump.js';
import { BuildProcess } from './build-process.js';
import type { BuildResult } from './messages.js';
import { WatchedInputs, type WatchMode } from './watched-inputs.js';

const SOURCES = '**/*.{yaml,yml,xml,xsd,json,ts,mts,cts,tsx,js,mjs,cjs,jsx}';
const NOT_SOURCES = ['**/node_modules/**'];
/** How long a build may go on after a change has outdated it. One that takes longer may hang on what was just mended. */
const PATIENCE_MS = 10_000;

export interface LiveBuildOptions<Result, News> {
  /** The working directory of the build, as a real path. */
  readonly projectDir: string;
  readonly request: EntryOptions;
  readonly mode: WatchMode;
  /** That of the build process. */
  readonly script: string;
  /** The files that `publish` writes: those known beforehand, and those of a result. */
  readonly outputs?: readonly string[];
  readonly outputsOf?: (result: Result) => readonly string[];
  readonly onStart?: (changed: readonly string[]) => void;
  readonly onNews?: (news: News) => void;
  /** Gives whether it could. */
  readonly publish: (result: Result) => boolean;
}

/** A build that runs at once, and again after each change to what it depended on. */
export class LiveBuild<Result extends BuildResult, News> {
  readonly #inputs: WatchedInputs;
  readonly #entries: readonly string[];
  /** The paths that have changed since the last build began. */
  readonly #changed = new Set<string>();
  /** The files that were published since then. */
  readonly #written: string[] = [];
  #unsaved: ReadonlyMap<string, string> = new Map();
  /** As the last build was given it. */
  #unsavedBuilt = this.#unsaved;
  #process: BuildProcess | undefined;
  /** Set from a change until the result is up to date again. */
  #work: Promise<void> | undefined;
  #impatience: NodeJS.Timeout | undefined;
  #isClosed = false;
  #hasBuilt = false;

  constructor(private readonly options: LiveBuildOptions<Result, News>) {
    const { projectDir, request, mode, outputs = [] } = options;
    this.#entries = (request.entry === undefined ? CONFIG_FILES : [request.entry]).map((file) =>
      path.resolve(projectDir, file),
    );
    this.#inputs = new WatchedInputs(projectDir, mode, (changed) => this.#onChange(changed));
    this.#inputs.ignore(outputs);
    this.#inputs.set(this.#entries.map(fileResource));
    this.#onChange(this.#entries);
  }

  /** All that is being watched. */
  get resources(): Resource[] {
    return this.#inputs.resources;
  }

  /** Whether an edit of this file takes a new process. */
  hasRun(file: string): boolean {
    return this.#process?.filesRun.has(file) || this.#isConfigScript(file);
  }

  /** Looks for changes, at these paths or else everywhere, and waits for the builds that they call for. */
  async catchUp(places?: readonly string[]): Promise<void> {
    if (!this.#isClosed) this.#inputs.check(places);
    await this.#work;
  }

  /** Builds again if one of these files loses its text. */
  expect(files: Dump['files'], isRewritten: boolean): void {
    if (isRewritten) this.#written.push(...files.map(([file]) => file));
    this.#inputs.expect(files);
  }

  /** Sets all the text that takes the place of a file's own, by real path. */
  setUnsaved(unsaved: ReadonlyMap<string, string>): void {
    this.#unsaved = unsaved;
    this.#noticeUnsaved();
  }

  close(): void {
    this.#isClosed = true;
    this.#inputs.close();
    this.#stopProcess();
  }

  #noticeUnsaved(): void {
    const [now, built] = [this.#unsaved, this.#unsavedBuilt];
    const edited = [...new Set([...now.keys(), ...built.keys()])].filter((file) => now.get(file) !== built.get(file));
    const changed = edited.filter((file) => this.#inputs.covers(file));
    if (changed.length > 0) this.#onChange(changed);
  }

  #onChange(changed: readonly string[]): void {
    for (const file of changed) this.#changed.add(file);
    if (!this.#work) this.#work = this.#buildWhileChanged();
    else if (changed.some((file) => this.hasRun(file))) this.#stopProcess();
    else this.#impatience ??= setTimeout(() => this.#stopProcess(), PATIENCE_MS).unref();
  }

  async #buildWhileChanged(): Promise<void> {
    try {
      while (this.#changed.size > 0 && !this.#isClosed) await this.#build();
    } finally {
      this.#work = undefined;
    }
  }

  async #build(): Promise<void> {
    const { projectDir, request, script, onStart, onNews, outputsOf, publish } = this.options;
    if (!this.#process?.canBuildAfter(this.#changed)) this.#stopProcess();
    const process = (this.#process ??= new BuildProcess(script, projectDir, (news) => onNews?.(news as News)));
    const [changed, written] = [[...this.#changed], this.#written.splice(0)];
    const unsaved = [...(this.#unsavedBuilt = this.#unsaved)];
    this.#changed.clear();
    this.#regainPatience();
    onStart?.(changed);
    const startedAt = Date.now() + 1;
    const result = (await process.build({ request, changed, written, unsaved })) as Result | undefined;
    this.#regainPatience();
    if (!result || process !== this.#process) {
      this.#stopProcess();
      this.#changed.add(projectDir);
      return;
    }

    this.#inputs.ignore(outputsOf?.(result) ?? []);
    // At first every folder is new to the watcher, which could not tell its own write there from an edit that it missed.
    const publishesLate = !this.#hasBuilt && outputsOf !== undefined;
    this.#hasBuilt = true;
    let isPublished = !publishesLate && publish(result);
    const listed = (await process.inputs())?.resources;
    if (this.#isClosed) return;
    // A failed build may not have reached all that the last one read.
    const isComplete = listed !== undefined && result.faults.length === 0;
    const others = isComplete ? this.#entries.map(fileResource) : this.#withWholeProject();
    this.#inputs.set([...others, ...(listed ?? []), ...Array.from(process.filesRun, fileResource)], startedAt);
    if (publishesLate) isPublished = publish(result);
    // What stopped the write may be mended anywhere too.
    if (isComplete && !isPublished) this.#inputs.set(this.#withWholeProject());
    this.#noticeUnsaved();
  }

  /** What mends a failed build may be a file that it never found. */
  #withWholeProject(): Resource[] {
    const base = this.options.projectDir;
    const files = matchFiles(base, SOURCES, NOT_SOURCES).map(fileResource);
    return [...this.#inputs.resources, { kind: 'glob', base, pattern: SOURCES, exclude: NOT_SOURCES }, ...files];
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

function fileResource(file: string): Resource {
  return { kind: 'file', path: file };
}
