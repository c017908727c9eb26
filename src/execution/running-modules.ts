import { createRequire, isBuiltin } from 'node:module';
import { pathToFileURL } from 'node:url';
import { isHostModule, isProjectCode } from '../support/file-kinds.js';
import { currentHost, dynamicImport, vitestModule } from '../support/host.js';
import type { Importer } from './importer.js';
import { exportsOfRequired, type Exports } from './module-exports.js';
import type { Project } from '../analysis/project.js';
import type { ScriptLocator } from './script-locator.js';

/** Looks at the exports of modules that the application has loaded, and never runs one. */
export class RunningModules {
  readonly #checked = new Set<string>();
  readonly #mayBeWaiting = new Set<string>();
  /** How many modules the build had imported when the engine's scripts were last listed, which is slow. */
  #listedAt: number | undefined;

  constructor(
    private readonly project: Project,
    private readonly importer: Importer,
    private readonly scripts: ScriptLocator,
    private readonly hasCaller: boolean,
  ) {}

  exportsOf(file: string): Promise<Exports | undefined> {
    return this.#peek(file).catch(() => undefined);
  }

  /** False while none of the user's code has run. */
  get mayHaveAny(): boolean {
    return this.hasCaller || this.importer.count > 0;
  }

  /** Whether a module has run in this process. */
  has(file: string): boolean {
    if (isHostModule(file) || !this.mayHaveAny) return false;
    if (this.#listedAt !== this.importer.count) this.scripts.loadedFiles();
    this.#listedAt = this.importer.count;
    return this.scripts.scriptOf(file) !== undefined || this.cachedExportsOf(file) !== undefined;
  }

  /** What can be had without waiting. */
  cachedExportsOf(file: string): Exports | undefined {
    if (isHostModule(file)) return isBuiltin(file) ? exportsOfRequired(require(file)) : undefined;
    const imported = this.importer.exportsIfImported(file);
    if (imported) return imported;
    const cache = currentHost() === 'jest' ? require.cache : createRequire(file).cache;
    const cached = vitestModule(file) ?? cache[file];
    return cached && exportsOfRequired(cached.exports);
  }

  /** An ES module at a top-level `await` may be waiting for this very build, and importing it would wait in turn. */
  mayBeUnfinished(file: string): boolean {
    if (this.scripts.scriptOf(file)?.isModule === false)
      return (vitestModule(file)?.evaluated ?? require.cache[file]?.loaded) !== true;
    for (const each of this.project.imports.reachableFrom([file], this.#checked)) {
      if (this.#checked.has(each)) continue;
      this.#checked.add(each);
      if (this.#awaitsAtTop(each))
        for (const member of this.project.imports.cycleOf(each)) this.#mayBeWaiting.add(member);
    }
    return this.#mayBeWaiting.has(file);
  }

  async #peek(file: string): Promise<Exports | undefined> {
    const script = this.scripts.scriptOf(file);
    const cached = script?.isModule && script.url.includes('?') ? undefined : this.cachedExportsOf(file);
    if (cached || !script?.isModule || this.mayBeUnfinished(file)) return cached;
    return (await dynamicImport(script.url.startsWith('file:') ? script.url : pathToFileURL(file).href)) as Exports;
  }

  #awaitsAtTop(file: string): boolean {
    return isProjectCode(file) && this.project.mayHave(file, 'await') && this.project.syntaxOf(file).awaitsAtTop;
  }
}
