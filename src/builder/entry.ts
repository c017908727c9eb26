import fs from 'node:fs';
import path from 'node:path';
import { fail, failedIn } from '../support/fault.js';
import { isCode } from '../support/file-kinds.js';
import { isServicesFunction } from './configurator.js';
import { ContainerBuilder } from './container-builder.js';
import { settingsOf, findConfigFile, type EntryOptions, type Settings } from './entry-options.js';
import { isBuildError } from './faults-of.js';
import { forceImportServices } from './import-services.js';

const CONFIG_SHAPE =
  'Write: export default async ({ environment, debug }) => { const builder = new ContainerBuilder({ environment, debug }); ...; return builder; }';

/** What a command or a plugin builds from: a services file, or a config file that makes a builder of its own. */
export class Entry {
  readonly settings: Settings;
  /** Loads a services file, or imports a config file. */
  ownBuilder: ContainerBuilder;

  constructor(private readonly options: EntryOptions) {
    this.settings = settingsOf(options);
    this.ownBuilder = new ContainerBuilder({ ...this.settings, importServices: options.importServices ?? false });
  }

  /** The builder, not yet compiled. It may come from another copy of Kiln. */
  async open(): Promise<ContainerBuilder> {
    const entry = this.options.entry ?? findConfigFile() ?? noEntry();
    forceImportServices(this.options.importServices);
    const configured = mayBeConfigFile(entry) ? await this.#runConfigFile(path.resolve(entry)) : undefined;
    const builder = configured ?? (await this.#loadServicesFile(entry));
    if (this.options.exposePrivate) builder.build.exposePrivate = true;
    return builder;
  }

  async #loadServicesFile(entry: string): Promise<ContainerBuilder> {
    // A pass or an extension may call getClass(), and then expects the real class.
    const mustImport = (): boolean => this.options.importServices === undefined && this.ownBuilder.build.isExtended;
    try {
      await this.ownBuilder.load(entry);
    } catch (error) {
      if (!mustImport()) throw error;
    }
    if (mustImport()) {
      this.ownBuilder = new ContainerBuilder({ ...this.settings, importServices: true });
      await this.ownBuilder.load(entry);
    }
    return this.ownBuilder;
  }

  /** Gives nothing if the file turns out to declare services. */
  async #runConfigFile(file: string): Promise<ContainerBuilder | undefined> {
    const start = { file, line: 1, column: 1 };
    const mayDeclareServices = !path.basename(file).startsWith('kiln.config.');
    const { default: exported } = await this.ownBuilder.build.reflection().importFile(file, start);
    if (isServicesFunction(exported)) return undefined;
    let result = exported;
    try {
      if (typeof exported === 'function') result = (exported as (given: Settings) => unknown)({ ...this.settings });
      result = await result;
    } catch (error) {
      // A services file exports a function too, and fails here as soon as it calls `register()` or the like.
      if (mayDeclareServices && error instanceof TypeError) return undefined;
      throw isBuildError(error) ? error : failedIn('CONFIG_FAILED', 'The config', error, start);
    }
    if (isBuilder(result)) return result;
    if (mayDeclareServices) return undefined;
    return fail('INVALID_FILE', 'The default export of this file must return a ContainerBuilder.', start, CONFIG_SHAPE);
  }
}

function mayBeConfigFile(entry: string): boolean {
  return isCode(entry) && fs.statSync(entry, { throwIfNoEntry: false })?.isFile() === true;
}

function noEntry(): never {
  const hint = 'Name a services file, as in "config/services.yaml", or run "kiln init" to set the project up.';
  return fail('NO_ENTRY', 'There is no kiln.config.ts (or .js, .mjs, .cjs) in this folder.', undefined, hint);
}

function isBuilder(value: unknown): value is ContainerBuilder {
  const { inspect, render } = (value ?? {}) as Partial<ContainerBuilder>;
  return typeof inspect === 'function' && typeof render === 'function';
}
