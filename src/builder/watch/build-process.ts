import { fork, type ChildProcess } from 'node:child_process';
import { cacheFolder } from '../../support/cache-folder.js';
import { isInstalled } from '../../support/file-kinds.js';
import { CALLED_EXIT, faultsOf } from '../faults-of.js';
import type { BuildInputs, BuildMessage, BuildResult, Reply } from './messages.js';

/** Flags of Node's that would make a second process fight for a port, restart itself, or run another script. */
const NOT_INHERITED = /^(?:--(?:inspect|watch|test|input-type|eval|print)|-[ep]+$)/;

/**
 * A child process that builds again and again. It keeps the compiler's snapshot from one build to the next, and
 * keeps the project's modules out of the process that watches.
 */
export class BuildProcess {
  /** Node runs a module once, so the process is of no use after one of these has changed. */
  readonly filesRun = new Set<string>();
  readonly #child: ChildProcess;
  readonly #replies: Reply[] = [];
  #onReply: (() => void) | undefined;
  /** Why there will be no more replies. */
  #end: BuildResult | undefined;
  #inputs: BuildInputs | undefined;
  #canBuildAgain = true;

  /** `script` calls `serveBuilds`. */
  constructor(script: string, cwd: string, onNews?: (news: unknown) => void) {
    // The child would make it during its build.
    cacheFolder(cwd);
    this.#child = fork(script, [], {
      cwd,
      execArgv: inheritedFlags(),
      // What the project's modules print goes to standard error, where it cannot spoil a result.
      stdio: ['ignore', 2, 2, 'ipc'],
    });
    this.#child.on('message', (message) => {
      const reply = message as Reply | null;
      if (reply?.kiln === 'news') onNews?.(reply.news);
      else if (reply?.kiln) this.#replies.push(reply);
      this.#onReply?.();
    });
    this.#child.on('error', (error) => this.#ended({ faults: faultsOf(error) }));
    this.#child.once('close', (_, signal) => {
      const message = signal ? `The process of the build was ended by ${signal}.` : CALLED_EXIT;
      this.#ended({ faults: [{ code: 'BUILD_FAILED', message }] });
    });
  }

  /** Gives nothing if only a new process can do this build. */
  async build(message: Omit<BuildMessage, 'kiln'>): Promise<BuildResult | undefined> {
    this.#child.ref();
    this.#child.channel?.ref();
    // A failure to send shows as the end of the process.
    this.#child.send({ kiln: 'build', ...message } satisfies BuildMessage, () => undefined);
    const reply = await this.#nextReply();
    if (!reply) return this.#end;
    return reply.kiln === 'result' ? reply.result : undefined;
  }

  /** What the last build depended on. Gives nothing if the process ended before it could tell. */
  async inputs(): Promise<BuildInputs | undefined> {
    const reply = await this.#nextReply();
    // An idle process must not keep a bundler from exiting.
    this.#child.unref();
    this.#child.channel?.unref();
    const inputs = (this.#inputs = reply?.kiln === 'inputs' ? (reply.inputs ?? this.#inputs) : undefined);
    for (const file of inputs?.filesRun ?? []) this.filesRun.add(file);
    this.#canBuildAgain = inputs?.canBuildAgain ?? false;
    return inputs;
  }

  /** Whether a build in this process would see the changes to these files. */
  canBuildAfter(changed: Iterable<string>): boolean {
    if (this.#end || this.#replies.length > 0 || !this.#canBuildAgain) return false;
    // An installed package may have run too, as a bundle does, and is not listed file by file.
    if ([...changed].some((file) => isInstalled(`${file}/`) || file.endsWith('.pnp.cjs'))) return false;
    if (this.filesRun.size === 0) return true;
    const modulesRun = new Set(Array.from(this.filesRun, moduleNameOf));
    // JSON may have been imported, and tsconfig.json and package.json decide how code is compiled and resolved.
    const spoils = (file: string): boolean =>
      this.filesRun.has(file) || file.endsWith('.json') || modulesRun.has(moduleNameOf(file));
    return ![...changed].some(spoils);
  }

  stop(): void {
    this.#child.kill('SIGKILL');
  }

  async #nextReply(): Promise<Reply | undefined> {
    while (this.#replies.length === 0 && !this.#end) await new Promise<void>((resolve) => (this.#onReply = resolve));
    return this.#replies.shift();
  }

  #ended(result: BuildResult): void {
    this.#end ??= result;
    this.#onReply?.();
  }
}

/** The same for `x.ts`, `x.js` and `x/index.ts`, any of which can take another's place in an import. */
function moduleNameOf(file: string): string {
  return file.replace(/(?:[\\/]index)?\.[cm]?[jt]sx?$/, '');
}

/** Such as `--import tsx` and `--conditions`, which decide how the project's modules load. */
function inheritedFlags(): string[] {
  let isDropped = false;
  return process.execArgv.filter((word) => {
    // A word that is no flag is the value of the flag before it.
    if (word.startsWith('-')) isDropped = NOT_INHERITED.test(word);
    return !isDropped;
  });
}
