import fs from 'node:fs';
import path from 'node:path';
import type { DumpRequest } from '../builder/render-dump.js';
import { dumpOnce, LiveDump, type WrittenResult } from '../builder/watch/live-dump.js';
import { statsOf, targetOf } from '../builder/watch/paths.js';
import { fail, type Fault } from '../support/fault.js';
import { givenPath } from '../support/given-path.js';
import type { PluginOptions } from './plugin-options.js';

/** What a plugin learns from its bundler. */
export interface BundlerSettings {
  readonly root: string;
  readonly mode?: string;
}

export interface Listener {
  /** The dump's files hold new text. */
  onRewritten?(files: readonly string[]): void;
  /** There are other faults than the bundler was last given, or none any more. The dump may not have changed. */
  onFaultsChanged(faults: readonly Fault[]): void;
}

/** The dump of one plugin in one bundler. */
export class PluginDump {
  readonly projectDir: string;
  /** The dump's module, as a real path. */
  readonly file: string;
  readonly #request: DumpRequest;
  readonly #polls: boolean;
  #live: LiveDump | undefined;
  #knownFaults = '[]';

  constructor(
    { projectDir, environment, poll, ...request }: PluginOptions,
    { root, mode }: BundlerSettings,
    private readonly listener: Listener,
  ) {
    this.projectDir = targetOf(path.resolve(root, projectDir === undefined ? '' : givenPath(projectDir, 'kiln()')));
    if (!statsOf(this.projectDir)?.isDirectory())
      fail('INVALID_ARGUMENT', `The "projectDir" of kiln() is not a folder: ${this.projectDir}`);
    this.file = targetOf(path.resolve(this.projectDir, request.out));
    this.#request = { ...request, env: environment ?? mode };
    this.#polls = poll ?? false;
  }

  /** For a bundler that builds once. */
  once(): Promise<WrittenResult> {
    return dumpOnce(this.projectDir, this.#request);
  }

  /** Starts to keep the dump up to date. With `watches` false, that is done only when `current()` is called. */
  start(watches = true): LiveDump {
    return (this.#live ??= new LiveDump({
      projectDir: this.projectDir,
      request: this.#request,
      mode: !watches ? 'manual' : this.#polls ? 'polling' : 'events',
      onResult: (result) => this.#onResult(result),
    }));
  }

  /** Brings the dump up to date with the disk: all of it, or just these paths. */
  current(places?: readonly string[]): Promise<WrittenResult> {
    return this.start().current(places);
  }

  /** Whether an import is meant for a dump that no build has written yet. Its fault is the one to show. */
  isMissingImport(specifier: string): boolean {
    return stemOf(specifier) === stemOf(this.file) && /[\\/]/.test(specifier) && !fs.existsSync(this.file);
  }

  close(): void {
    this.#live?.close();
    this.#live = undefined;
  }

  #onResult({ dump, faults, isRewritten }: WrittenResult): void {
    if (dump && isRewritten) this.listener.onRewritten?.(dump.files.map(([file]) => file));
    const before = this.#knownFaults;
    this.#knownFaults = JSON.stringify(faults);
    if (this.#knownFaults !== before) this.listener.onFaultsChanged(faults);
  }
}

export function stemOf(file: string): string {
  return path.basename(file).replace(/\.[cm]?[jt]s$/, '');
}
