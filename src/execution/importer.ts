import { createRequire, isBuiltin } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { fail } from '../support/fault.js';
import type { SourceLocation } from '../support/source-location.js';
import { isHostModule, isProjectCode, isTypeScript } from '../support/file-kinds.js';
import { currentHost, dynamicImport, inlinedVitestImport, jestHasEsm, vitestModule } from '../support/host.js';
import { ImportFailures } from './import-failure.js';
import { compileFor } from './compile-modules.js';
import { enableImportHooks, enableTypeScript, runsTypeScript } from './install-hooks.js';
import { memo } from '../support/memo.js';
import { exportsOfImported, exportsOfRequired, type Exports } from './module-exports.js';
import type { Project } from '../analysis/project.js';
import { rerunQuery, type Rerun } from './rerun-url.js';
import { noteRun } from './run-texts.js';
import { unlessStalled } from './stalled-imports.js';

type ImportModule = (file: string) => unknown;
type Outcome = { readonly exports: Exports } | { readonly error: unknown };

/** Runs the user's modules the way the host does, so that each is evaluated once. */
export class Importer {
  readonly #outcomes = new Map<string, Outcome | Promise<Outcome>>();
  readonly #importModule: ImportModule | undefined;
  readonly #failures: ImportFailures;
  /** Files known to need nothing of the host that it lacks, nor do the files that they import. */
  readonly #cleared = new Set<string>();
  readonly #noted = new Set<string>();

  constructor(
    private readonly project: Project,
    importModule: ImportModule | undefined,
    importsServices: boolean,
  ) {
    this.#importModule = importModule ?? inlinedVitestImport();
    this.#failures = new ImportFailures(project, importsServices);
  }

  /** How many modules it has imported. */
  get count(): number {
    return this.#outcomes.size;
  }

  get hasFailed(): boolean {
    return [...this.#outcomes.values()].some((outcome) => 'error' in outcome);
  }

  get modules(): Iterable<string> {
    return this.#outcomes.keys();
  }

  /** `service` is what the module is wanted for. The answer is a promise only while the module is loading. */
  import(
    module: string,
    from: SourceLocation,
    { rerun, service }: { rerun?: Rerun; service?: string } = {},
  ): Exports | Promise<Exports> {
    if (rerun) this.#outcomes.delete(module);
    const outcome = memo(this.#outcomes, module, () => this.#start(module, from, rerun));
    const unwrap = (done: Outcome): Exports => {
      if ('error' in done) throw this.#failures.report(module, done.error, from, service);
      return done.exports;
    };
    return outcome instanceof Promise ? outcome.then(unwrap) : unwrap(outcome);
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
    if (isHostModule(file) && (isBuiltin(file) || !this.#importModule)) return exportsOfRequired(require(file));
    const host = currentHost();
    const query = rerun ? rerunQuery(rerun) : '';
    if (this.#importModule) return this.#adopt(file, this.#importModule(host === 'vitest' ? file + query : file));
    noteRun(this.project, file, this.#noted);
    if (host !== 'jest') return this.#runInNode(file, rerun);
    const isScript = !isTypeScript(file) && !this.project.isWrittenAsEsm(file);
    if (isScript || !jestHasEsm()) return exportsOfRequired(require(file));
    return this.#adopt(file, dynamicImport(pathToFileURL(file).href + query));
  }

  #runInNode(file: string, rerun: Rerun | undefined): Exports | Promise<Exports> {
    // Decided beforehand, since Node remembers a failed import.
    if (!runsTypeScript() && this.#someImport(file, isTypeScript)) enableTypeScript();
    compileFor(this.project);
    if (rerun) for (const stale of [file, ...rerun.changed]) delete require.cache[stale];
    if (!this.project.runsAsEsm(file)) return exportsOfRequired(createRequire(file)(file));
    if (rerun?.changed.length) enableImportHooks();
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
    const reached = [...this.project.imports.reachableFrom([file], this.#cleared)];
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
