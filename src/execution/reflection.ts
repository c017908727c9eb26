import path from 'node:path';
import type { Analysis } from '../analysis/analysis.js';
import { LoadOrder } from '../analysis/load-order.js';
import { Project } from '../analysis/project.js';
import { Codes } from '../model/codes.js';
import { fail } from '../support/fault.js';
import type { Files } from '../support/files.js';
import { NOWHERE, type SourceLocation } from '../support/source-location.js';
import { MarkReader } from './class-marks.js';
import { importConfig } from './config-importer.js';
import { ExportLoader } from './export-loader.js';
import { Facts } from './facts.js';
import { Importer } from './importer.js';
import type { Exports } from './module-exports.js';
import { RunningModules } from './running-modules.js';
import { ScriptLocator } from './script-locator.js';
import { Tracer } from './tracer.js';

export interface ReflectionOptions {
  readonly projectDir: string;
  readonly files?: Files;
  readonly codes?: Codes;
  readonly importModule?: (file: string) => unknown;
  /** False takes facts from the source of what has not run. True by default. */
  readonly importServices?: boolean;
  /** False when Kiln itself made the builder, so that no module of the user's has run unless the build ran it. */
  readonly hasCaller?: boolean;
}

/** All that one build knows of the user's code. Its parts fail with a located `BuildError`. */
export class Reflection {
  readonly project: Project;
  readonly codes: Codes;
  readonly scripts = new ScriptLocator();
  readonly order: LoadOrder;
  readonly importer: Importer;
  readonly running: RunningModules;
  readonly tracer = new Tracer(this);
  readonly loader = new ExportLoader(this);
  readonly facts = new Facts(this);
  readonly marks = new MarkReader(this);
  #analysis: Analysis | undefined;

  constructor(readonly options: ReflectionOptions) {
    this.project = new Project(options.projectDir, options.files);
    this.codes = options.codes ?? new Codes();
    this.codes.declarationOf = (code) => this.analysis.declarationOf(code);
    this.order = new LoadOrder(this.project, (files) => this.analysis.loadingOf(files));
    this.importer = new Importer(this.project, options.importModule, options.importServices ?? true);
    this.running = new RunningModules(this.project, this.importer, this.scripts, options.hasCaller ?? true);
  }

  /** Using it starts the compiler. */
  get analysis(): Analysis {
    if (this.#analysis) return this.#analysis;
    const { Analysis } = require('../analysis/analysis.js') as typeof import('../analysis/analysis.js');
    return (this.#analysis = new Analysis(this.project, (code) => this.tracer.traceNow(code)));
  }

  /** Imports a file, in the way that gives the very objects that the application has. */
  async importFile(file: string, from: SourceLocation = NOWHERE): Promise<Exports> {
    return this.importer.import(this.#existing(file, from), from);
  }

  /** As `importFile`, but it runs again if it or the project files that it imports have changed since the last time. */
  async importConfig(file: string, from: SourceLocation = NOWHERE): Promise<Exports> {
    return importConfig(this.project, this.importer, this.#existing(file, from), from);
  }

  #existing(file: string, from: SourceLocation): string {
    const { dir, files, resolver } = this.project;
    const whole = path.resolve(dir, file);
    const found = files.realFile(whole) ?? resolver.resolve(whole, this.project.namingFile(), 'import')?.module;
    return found ?? fail('MODULE_NOT_FOUND', `Cannot find the module "${file}".`, from);
  }
}
