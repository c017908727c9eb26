import fs from 'node:fs';
import path from 'node:path';
import type { Diagnostic } from 'vscode-languageserver';
import { Project } from '../../analysis/project.js';
import { SourceBrowser } from '../../analysis/source-browser.js';
import { findConfigFile, type EntryOptions } from '../../builder/entry-options.js';
import { LiveBuild } from '../../builder/watch/live-build.js';
import type { Fault } from '../../support/fault.js';
import { isCode } from '../../support/file-kinds.js';
import { Files } from '../../support/files.js';
import type { Findings, News } from './build/messages.js';
import { ConfigFiles } from './config-files.js';
import { Diagnostics } from './diagnostics.js';
import type { Documents } from './documents.js';
import type { Moment } from './edit-log.js';
import { KnownWiring, NO_WIRING } from './known-wiring.js';

/** Keys that are typed faster than this make one build. An edited script takes a new process, and so waits longer. */
const PAUSE_MS = { text: 20, script: 200 };

export interface Editor {
  publish(uri: string, diagnostics: Diagnostic[]): void;
  /** For a fault that is in no file. */
  tell(fault: Fault): void;
  warn(message: string): void;
}

/** One project, built again and again from the editor's text. Questions are answered from the last build that loaded. */
export class Workspace {
  readonly diagnostics: Diagnostics;
  readonly config: ConfigFiles = new ConfigFiles(this);
  /** Settles once the first build has ended. */
  readonly ready: Promise<void>;
  wiring: KnownWiring;
  readonly #build: LiveBuild<Findings, News>;
  /** Of the text that the build was last given, and of that which its latest run began with. */
  #handedOver: Moment;
  #buildStart: Moment;
  readonly #run = new Set<string>();
  #view: { project: Project; browser?: SourceBrowser } | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(
    readonly documents: Documents,
    readonly request: EntryOptions,
    readonly editor: Editor,
  ) {
    this.#handedOver = this.#buildStart = documents.edits.now;
    this.wiring = new KnownWiring(NO_WIRING, this.#buildStart);
    this.diagnostics = new Diagnostics(
      documents,
      () => this.entry,
      (...args) => editor.publish(...args),
    );
    let isReady = (): void => undefined;
    this.ready = new Promise((resolve) => (isReady = resolve));
    this.#build = new LiveBuild({
      projectDir: this.root,
      request: { ...request, importServices: false },
      mode: 'events',
      script: path.join(__dirname, 'build/start.js'),
      onStart: (changed) => {
        this.#buildStart = this.#handedOver;
        if (!changed.every((file) => /\.(?:ya?ml|xml)$/.test(file))) this.#view = undefined;
      },
      publish: (findings) => {
        this.diagnostics.take(findings, this.#buildStart);
        if (this.entry === undefined) for (const fault of findings.faults) if (!fault.location) editor.tell(fault);
        return true;
      },
      onNews: (news) => {
        if ('slowWarnings' in news) return this.diagnostics.takeSlow(news.slowWarnings, this.wiring.since);
        if (news.wiring.isWhole || !this.wiring.all.isWhole)
          this.wiring = new KnownWiring(news.wiring, this.#buildStart);
        isReady();
      },
    });
    void this.#build.catchUp([]).then(isReady);
  }

  get root(): string {
    return this.documents.realRoot;
  }

  /** Missing unless it is one file that is there. */
  get entry(): string | undefined {
    const name = this.request.entry ?? findConfigFile();
    return name !== undefined && fs.statSync(name, { throwIfNoEntry: false })?.isFile()
      ? new Files().realPath(name)
      : undefined;
  }

  /** The files that the last build read. */
  get filesRead(): string[] {
    return this.#build.resources.flatMap((each) => (each.kind === 'file' ? each.path : []));
  }

  /** The project's files, as they are now. */
  get project(): Project {
    return (this.#view ??= { project: new Project(this.root, new Files(this.documents.unsaved)) }).project;
  }

  get browser(): SourceBrowser {
    const { project } = this;
    return (this.#view!.browser ??= new SourceBrowser(project));
  }

  /** Whether a build has run this module. A process that failed, or has just started, does not know. */
  hasRun(file: string): boolean {
    if (this.#build.hasRun(file)) this.#run.add(file);
    return this.#run.has(file);
  }

  noteEdit(file: string): void {
    if (isCode(file)) this.#view = undefined;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#handOver(), PAUSE_MS[this.hasRun(file) ? 'script' : 'text']);
  }

  /** Waits until all that was typed has been built. */
  async settle(): Promise<void> {
    this.#handOver();
    await this.#build.catchUp([]);
  }

  close(): void {
    clearTimeout(this.#timer);
    this.#build.close();
  }

  #handOver(): void {
    clearTimeout(this.#timer);
    this.#handedOver = this.documents.edits.now;
    this.#build.setUnsaved(this.documents.unsaved);
  }
}
