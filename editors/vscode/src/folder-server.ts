import path from 'node:path';
import { RelativePattern, Uri, window, workspace } from 'vscode';
import type { FileSystemWatcher, LogOutputChannel, WorkspaceFolder } from 'vscode';
import { LanguageClient } from 'vscode-languageclient/node';
import { findLaunch, usesKiln } from './find-kiln.js';

const SERVED_FILES = '**/*.{yaml,yml,xml,json,ts,mts,cts,tsx,js,mjs,cjs,jsx}';
const RETRY = 'Try Again';

/** The language server of one workspace folder, which runs while the folder's project uses Kiln. */
export class FolderServer {
  #client: LanguageClient | undefined;
  #watcher: FileSystemWatcher | undefined;
  /** Starts and stops take turns, so that a quick run of changes leaves one server. */
  #queue = Promise.resolve();
  #lastWarning: string | undefined;
  #isClosed = false;

  constructor(
    private readonly folder: WorkspaceFolder,
    private readonly log: LogOutputChannel,
  ) {}

  restart(): Promise<void> {
    this.#lastWarning = undefined;
    return this.#update();
  }

  close(): Promise<void> {
    this.#isClosed = true;
    return this.#update();
  }

  #update(): Promise<void> {
    this.#queue = this.#queue
      .then(() => this.#stop())
      .then(() => (this.#isClosed ? undefined : this.#start()))
      .catch((error: Error) => this.#warn(error.message));
    return this.#queue;
  }

  async #start(): Promise<void> {
    const { folder, log } = this;
    const settings = workspace.getConfiguration('kiln', folder);
    if (!settings.get('enable')) return;
    const text = (name: string): string => settings.get(name, '');
    const dir = path.resolve(folder.uri.fsPath, text('project'));
    this.#awaitInstall(dir);
    if (!text('project') && !usesKiln(dir, text('entry')))
      return log.info(`${folder.name} has no kiln.config.*, and no kiln-di in its package.json.`);

    const launch = await findLaunch(dir, text('nodePath') ? [text('nodePath')] : ['node', process.execPath]);
    log.info(`${folder.name}: ${launch.command} ${launch.args.join(' ')}`);
    this.#client = new LanguageClient('kiln', `Kiln (${folder.name})`, launch, {
      // The whole workspace folder, since a project's services may be in the packages beside it.
      documentSelector: [{ scheme: 'file', pattern: { baseUri: folder.uri.toString(), pattern: SERVED_FILES } }],
      workspaceFolder: { ...folder, uri: Uri.file(dir) },
      initializationOptions: { entry: text('entry'), environment: text('environment') },
      outputChannel: log,
    });
    await this.#client.start();
  }

  /** Looks again when Kiln may have been added to a project that has no server. */
  #awaitInstall(dir: string): void {
    const lookAgain = (): void => {
      if (!this.#client) void this.#update();
    };
    this.#watcher = workspace.createFileSystemWatcher(new RelativePattern(dir, '{package.json,kiln.config.*}'));
    this.#watcher.onDidCreate(lookAgain);
    this.#watcher.onDidChange(lookAgain);
  }

  async #stop(): Promise<void> {
    const client = this.#client;
    this.#watcher?.dispose();
    this.#client = this.#watcher = undefined;
    if (!client?.needsStop()) return;
    try {
      // The client may be starting the server again after a crash, and cannot stop until that is done.
      await client.start();
      await client.dispose();
    } catch {
      // The client has logged why, and kills a server that does not answer.
    }
  }

  #warn(message: string): void {
    const warning = `Kiln (${this.folder.name}): ${message}`;
    this.log.warn(warning);
    if (warning === this.#lastWarning) return;
    this.#lastWarning = warning;
    void window.showWarningMessage(warning, RETRY).then((choice) => choice && this.restart());
  }
}
