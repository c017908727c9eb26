import path from 'node:path';
import type { Declarations, ParseOptions } from '../model/declarations.js';
import { fail, type Fault } from '../support/fault.js';
import type { Files } from '../support/files.js';
import type { SourceFile, SourceLocation } from '../support/source-location.js';
import { isPlainObject } from '../runtime/plain-data.js';
import type { BaseLoader } from './loader.js';
import { readSource, type ReadOptions } from '../formats/read-source.js';
import type { BaseConfigurator, ScriptHost } from '../formats/script/configurator.js';
import { readScript, runConfig, type ImportConfig } from '../formats/script/run-script.js';

interface Format {
  readonly types: readonly string[];
  readonly extensions: readonly string[];
  read(file: string, from: SourceLocation, options: ParseOptions): Declarations | Promise<Declarations>;
}

// Each parser is heavy, and a project seldom needs them all.
const yaml = (): typeof import('../formats/yaml/parse-yaml.js') => require('../formats/yaml/parse-yaml.js') as never;
const xml = (): typeof import('../formats/xml/parse-xml.js') => require('../formats/xml/parse-xml.js') as never;
const data = (): typeof import('../formats/yaml/read-data.js') => require('../formats/yaml/read-data.js') as never;

/** Turns a file of any known format into declarations. */
export class Formats {
  readonly #formats: Format[];

  constructor(
    importConfig: ImportConfig,
    private readonly host: ScriptHost,
    private readonly files: Files,
  ) {
    this.#formats = [
      {
        types: ['yaml', 'yml'],
        extensions: ['.yaml', '.yml'],
        read: (file, from, options) => yaml().parseYaml(this.#source(file, { from }), options),
      },
      {
        types: ['xml'],
        extensions: ['.xml'],
        read: (file, from, options) => {
          const warnings: Fault[] = [];
          const source = this.#source(file, { from, xml: true, warn: (warning) => warnings.push(warning) });
          const declarations = xml().parseXml(source, options);
          return { ...declarations, warnings: [...warnings, ...declarations.warnings] };
        },
      },
      {
        types: ['json'],
        extensions: ['.json'],
        read: (file, from, options) => yaml().parseJson(this.#source(file, { from }), options),
      },
      {
        types: ['ts', 'js'],
        extensions: ['.ts', '.mts', '.cts', '.js', '.mjs', '.cjs'],
        read: (file, from) => readScript(file, from, importConfig, host),
      },
    ];
  }

  #source(file: string, options: ReadOptions): SourceFile {
    return readSource(file, { ...options, unsaved: this.files.unsavedText(file) });
  }

  /** A later format wins over an earlier one. */
  add(loader: BaseLoader): void {
    const read = async (file: string, from: SourceLocation): Promise<Declarations> => {
      const source = this.#source(file, { from });
      let result: unknown;
      const load = async (config: BaseConfigurator): Promise<unknown> =>
        (result = await loader.load({ file, text: source.text }, config));
      const declared = await runConfig(load, file, this.host);
      return isPlainObject(result) ? data().readData(result, source) : declared;
    };
    const extensions = loader.extensions.map((extension) => extension.toLowerCase().replace(/^\.?/, '.'));
    this.#formats.unshift({ types: [loader.type], extensions, read });
  }

  /** Whether loading a folder takes this file. Declarations, schemas and dumps often lie beside the config. */
  knows(file: string): boolean {
    return this.#byName(file) !== undefined && !/(?:\.d\.[cm]?ts|[./\\]schema\.json|\.gen\.\w+)$/i.test(file);
  }

  #byName(file: string): Format | undefined {
    const name = file.toLowerCase();
    return this.#formats.find((format) => format.extensions.some((extension) => name.endsWith(extension)));
  }

  read(
    file: string,
    from: SourceLocation,
    type?: string,
    options: ParseOptions = {},
  ): Declarations | Promise<Declarations> {
    const format = type === undefined ? this.#byName(file) : this.#formats.find(({ types }) => types.includes(type));
    if (format) return format.read(file, from, options);
    const problem = type === undefined ? 'cannot be told from its name' : `is given as "${type}", which is not known`;
    const hint = `Give the import one of these types, or register a loader: ${this.#formats.flatMap(({ types }) => types).join(', ')}.`;
    return fail('UNKNOWN_FORMAT', `The format of "${path.basename(file)}" ${problem}.`, from, hint);
  }
}
