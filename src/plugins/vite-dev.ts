import path from 'node:path';
import type { ViteDevServer } from 'vite' with { 'resolution-mode': 'import' };
import { formatFaults } from '../support/fault-report.js';
import type { Fault } from '../support/fault.js';
import { rollupErrorOf } from './fault-text.js';
import { PluginDump } from './plugin-dump.js';
import { PLUGIN_NAME, type PluginOptions } from './plugin-options.js';

/** The dump of Vite's dev server, and so of Vitest. While there are faults, importing the dump fails with them. */
export class DevServerDump {
  readonly #dump: PluginDump;
  /** Vite spells paths with forward slashes. */
  readonly #id: string;

  constructor(
    private readonly server: ViteDevServer,
    options: PluginOptions,
  ) {
    const { root, mode } = server.config;
    this.#dump = new PluginDump(
      options,
      { root, mode },
      {
        // Vite's watcher will reload the page, but a request that comes sooner must not get the old wiring.
        onRewritten: (files) => files.forEach((file) => this.#invalidate(file)),
        onFaultsChanged: (faults) => this.#show(faults),
      },
    );
    this.#id = this.#dump.file.replaceAll(path.sep, '/');
  }

  async start(): Promise<void> {
    await this.#dump.start(this.server.config.server.watch !== null).current([]);
  }

  /** Holds back Vite's reload for an edited class until the dump matches it. */
  async onChange(file: string): Promise<void> {
    await this.#dump.current([path.resolve(file)]);
  }

  resolveId(specifier: string): string | undefined {
    return this.#dump.isMissingImport(specifier) ? this.#id : undefined;
  }

  /** What loading a module must fail with, if it is the dump and there are faults. */
  async errorFor(id: string): Promise<Error | undefined> {
    if (id.split('?')[0] !== this.#id) return undefined;
    const { faults } = await this.#dump.current();
    return faults.length > 0 ? rollupErrorOf(faults, this.#dump.projectDir) : undefined;
  }

  close(): void {
    this.#dump.close();
  }

  #show(faults: readonly Fault[]): void {
    const { config, watcher, ws } = this.server;
    const { file, projectDir } = this.#dump;
    this.#invalidate(file);
    // Whatever imported the dump runs again, in Vitest too, and so meets the faults or gets past them.
    watcher.emit('change', file);
    if (faults.length === 0) return ws.send({ type: 'full-reload' });
    const error = rollupErrorOf(faults, projectDir);
    config.logger.error(`[${PLUGIN_NAME}] ${formatFaults(faults, projectDir)}`, { error, timestamp: true });
    const { message, id, loc, frame } = error;
    ws.send({ type: 'error', err: { message, stack: '', plugin: PLUGIN_NAME, id, loc, frame } });
  }

  #invalidate(file: string): void {
    this.server.moduleGraph.onFileChange(file.replaceAll(path.sep, '/'));
  }
}
