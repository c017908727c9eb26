import fs from 'node:fs';
import path from 'node:path';
import type { Compiled } from '../compiler/pipeline.js';
import { ContainerBuilder } from '../builder/container-builder.js';
import { BuildError, fail, failedIn } from '../support/fault.js';
import { Configurator } from '../formats/script/configurator.js';
import { isCode } from '../support/file-kinds.js';
import { showStep, startProgress } from './progress.js';
import { isBuildError } from './report.js';

export const CONFIG_FILES = ['ts', 'js', 'mjs', 'cjs', 'mts', 'cts'].map((ending) => `kiln.config.${ending}`);

/** What every command that builds is told. */
export interface ProjectOptions {
  readonly entry?: string;
  readonly env?: string;
  readonly debug?: boolean;
  readonly quiet?: boolean;
}

interface Settings {
  readonly environment: string;
  readonly debug: boolean;
}

const SERVICES_FILE = /(?:\bexport\s+default|\bmodule\.exports\s*=)\s*defineConfig\s*\(/;
const CONFIG_SHAPE =
  'Write: export default async ({ environment, debug }) => { const builder = new ContainerBuilder({ environment, debug }); ...; return builder; }';

export function findConfigFile(): string | undefined {
  return CONFIG_FILES.find((name) => fs.existsSync(name));
}

/** The project in the working directory, in one environment. */
export class Project {
  readonly settings: Settings;
  /** Loads a services file; and imports a config file, which makes a builder of its own. */
  readonly ownBuilder: ContainerBuilder;

  constructor(private readonly options: ProjectOptions) {
    const environment = options.env ?? (process.env.NODE_ENV || 'development');
    this.settings = { environment, debug: options.debug ?? !['production', 'prod'].includes(environment) };
    this.ownBuilder = new ContainerBuilder(this.settings);
  }

  /** The project's builder, not yet compiled. It may come from another copy of Kiln. */
  async open(): Promise<ContainerBuilder> {
    startProgress(this.options);
    const entry = this.options.entry ?? findConfigFile() ?? noEntry();
    const configured = mayBeConfigFile(entry) ? await this.#runConfigFile(path.resolve(entry)) : undefined;
    if (!configured) await this.ownBuilder.load(entry);
    showStep('Compiling');
    return configured ?? this.ownBuilder;
  }

  /** Gives nothing if the file turns out to declare services. */
  async #runConfigFile(file: string): Promise<ContainerBuilder | undefined> {
    const start = { file, line: 1, column: 1 };
    const isCertain = /^kiln\.config\./.test(path.basename(file));
    const { default: exported } = await this.ownBuilder.build.reflection().importFile(file, start);
    let declaresServices = false;
    // Both kinds of file export a function of one argument, but only a services file asks it for `register` and the like.
    const settings = new Proxy(
      { ...this.settings },
      {
        get(target, key): unknown {
          if (key in target || !(key in Configurator.prototype)) return Reflect.get(target, key);
          declaresServices = true;
          throw new TypeError(`There is no "${String(key)}" here.`);
        },
      },
    );
    let result: unknown;
    try {
      result = await (typeof exported === 'function' ? (exported as (given: Settings) => unknown)(settings) : exported);
    } catch (error) {
      if (!declaresServices) throw isBuildError(error) ? error : failedIn('CONFIG_FAILED', 'The config', error, start);
    }
    if (isBuilder(result)) return result;
    if (!isCertain) return undefined;
    return fail('INVALID_FILE', 'The default export of this file must return a ContainerBuilder.', start, CONFIG_SHAPE);
  }
}

/** Runs the passes, and throws their faults. */
export async function compiledOf(builder: ContainerBuilder): Promise<Compiled> {
  const { faults, compiled } = await builder.inspect();
  if (faults.length > 0 || !compiled) throw new BuildError(faults);
  return compiled;
}

/** Tells the entry from the id or alias in `kiln debug [entry] [id]`, where either may be left out or come first. */
export function entryAndName(first: string | undefined, second: string | undefined): { entry?: string; name?: string } {
  if (first === undefined) return {};
  if (second === undefined)
    return isEntry(first) || (!findConfigFile() && (fs.existsSync(first) || first.includes('.')))
      ? { entry: first }
      : { name: first };
  return isEntry(second) && !isEntry(first) ? { entry: second, name: first } : { entry: first, name: second };
}

/** A bare word is never a path, since ids and aliases are often named as folders are. */
function isEntry(word: string): boolean {
  return (
    /[./\\]/.test(word) &&
    (fs.existsSync(word) || /^[^#]*[/\\][^#]*(?:\*|\.(?:ya?ml|xml|json|[cm]?[jt]s)$)/i.test(word))
  );
}

function mayBeConfigFile(entry: string): boolean {
  if (!isCode(entry) || !fs.existsSync(entry) || !fs.statSync(entry).isFile()) return false;
  return !SERVICES_FILE.test(fs.readFileSync(entry, 'utf8'));
}

function noEntry(): never {
  const hint = 'Name a services file, as in "config/services.yaml", or run "kiln init" to set the project up.';
  return fail('NO_ENTRY', 'There is no kiln.config.ts (or .js, .mjs, .cjs) in this folder.', undefined, hint);
}

function isBuilder(value: unknown): value is ContainerBuilder {
  const { inspect, render } = (value ?? {}) as Partial<ContainerBuilder>;
  return typeof inspect === 'function' && typeof render === 'function';
}
