import { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { fail } from '../support/fault.js';
import type { SourceLocation } from '../support/source-location.js';
import { isBuiltinModule, isProjectCode, isTypeScript } from '../support/file-kinds.js';
import {
  currentHost,
  dynamicImport,
  foreignLoaderRunsTypeScript,
  inlinedVitestImport,
  jestHasEsm,
  vitestModule,
} from './host.js';
import { importFailure } from './import-failure.js';
import { ImportGraph } from './import-graph.js';
import { enableImportHooks, enableTypeScript, runsTypeScript } from './install-hooks.js';
import { memo } from '../support/memo.js';
import { exportsOfImported, exportsOfRequired, type Exports } from './module-exports.js';
import type { Project } from './project.js';
import { rerunQuery, type Rerun } from './rerun-url.js';
import { unlessStalled } from './stalled-imports.js';
import { transpileAhead } from './transpile.js';

type ImportModule = (file: string) => unknown;
type Outcome = { readonly exports: Exports } | { readonly error: unknown };

/** Runs the user's modules the way the host does, so that each is evaluated once. */
export class Importer {
  readonly #outcomes = new Map<string, Outcome | Promise<Outcome>>();
  readonly #importModule: ImportModule | undefined;
  readonly #graph: ImportGraph;
  /** Files known to need nothing of the host that it lacks, nor do the files that they import. */
  readonly #cleared = new Set<string>();

  constructor(
    private readonly project: Project,
    importModule: ImportModule | undefined,
  ) {
    this.#importModule = importModule ?? inlinedVitestImport();
    this.#graph = new ImportGraph(project, (specifier) => !/^kiln-di(?:\/|$)/.test(specifier));
  }

  get modules(): Iterable<string> {
    return this.#outcomes.keys();
  }

  /** `module` is a real path or `node:name`. The answer is a promise only while the module is loading. */
  import(module: string, from: SourceLocation, rerun?: Rerun): Exports | Promise<Exports> {
    if (rerun) this.#outcomes.delete(module);
    const outcome = memo(this.#outcomes, module, () => this.#start(module, from, rerun));
    const unwrap = (done: Outcome): Exports => {
      if ('error' in done) throw importFailure(this.project, module, done.error, from);
      return done.exports;
    };
    return outcome instanceof Promise ? outcome.then(unwrap) : unwrap(outcome);
  }

  /** Starts the part of an import that can go on beside other work. It runs nothing, and never fails. */
  prepare(file: string): Promise<void> | undefined {
    const isOurs = !this.#importModule && currentHost() === 'node' && !foreignLoaderRunsTypeScript();
    const isWanted = isOurs && isTypeScript(file) && !require.cache[file] && !this.project.runsAsEsm(file);
    return isWanted ? transpileAhead(this.project, file) : undefined;
  }

  /** Takes note of a module that was imported by other means. */
  remember(module: string, exports: Exports): void {
    this.#outcomes.set(module, { exports });
  }

  exportsIfImported(module: string): Exports | undefined {
    const outcome = this.#outcomes.get(module);
    return outcome && 'exports' in outcome ? outcome.exports : undefined;
  }

  #start(module: string, from: SourceLocation, rerun: Rerun | undefined): Outcome | Promise<Outcome> {
    if (currentHost() === 'vitest' && !this.#importModule) this.#refuseSecondCopy(module, from);
    try {
      const result = this.#run(module, rerun);
      if (!(result instanceof Promise)) return { exports: result };
      return unlessStalled(result)
        .then<Outcome, Outcome>(
          (exports) => ({ exports }),
          (error: unknown) => ({ error }),
        )
        .then((outcome) => {
          this.#outcomes.set(module, outcome);
          return outcome;
        });
    } catch (error) {
      return { error };
    }
  }

  #run(file: string, rerun: Rerun | undefined): Exports | Promise<Exports> {
    if (isBuiltinModule(file)) return exportsOfRequired(require(file));
    const host = currentHost();
    const query = rerun ? rerunQuery(rerun) : '';
    if (this.#importModule) return this.#adopt(file, this.#importModule(host === 'vitest' ? file + query : file));
    if (host !== 'jest') return this.#runInNode(file, rerun);
    const isScript = !isTypeScript(file) && !this.project.isWrittenAsEsm(file);
    if (isScript || !jestHasEsm()) return exportsOfRequired(require(file));
    return this.#adopt(file, dynamicImport(pathToFileURL(file).href + query));
  }

  #runInNode(file: string, rerun: Rerun | undefined): Exports | Promise<Exports> {
    // Decided beforehand, since Node remembers a failed import.
    if (!runsTypeScript() && this.#someImport(file, isTypeScript)) enableTypeScript(this.project);
    if (rerun) for (const stale of [file, ...rerun.changed]) delete require.cache[stale];
    if (!this.project.runsAsEsm(file)) return exportsOfRequired(createRequire(file)(file));
    if (rerun?.changed.length) enableImportHooks(this.project);
    return Promise.resolve(
      dynamicImport(pathToFileURL(file).href + (rerun ? rerunQuery(rerun) : '')) as Promise<Exports>,
    );
  }

  async #adopt(file: string, pending: unknown): Promise<Exports> {
    const imported = await pending;
    const isEsm = !isTypeScript(file) && this.project.runsAsEsm(file);
    return isEsm ? (Object(imported) as Exports) : exportsOfImported(imported, this.project.isWrittenAsEsm(file));
  }

  #someImport(file: string, test: (file: string) => boolean): boolean {
    if (test(file)) return true;
    const reached = [...this.#graph.reachableFrom([file], this.#cleared)];
    if (reached.some(test)) return true;
    for (const each of reached) this.#cleared.add(each);
    return false;
  }

  #refuseSecondCopy(file: string, from: SourceLocation): void {
    if (!isProjectCode(file)) return;
    if (!this.#someImport(file, (each) => isTypeScript(each) || vitestModule(each) !== undefined)) return;
    fail(
      'DUPLICATE_MODULE',
      `Vitest runs the project's files itself, so Kiln would get a second copy of "${path.basename(file)}" and its classes.`,
      from,
      "Give the builder { importModule: (file) => import(file) }, or set test.server.deps.inline to ['kiln-di'] in the Vitest config.",
    );
  }
}
