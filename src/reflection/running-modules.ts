import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { isBuiltinModule, isProjectCode } from '../support/file-kinds.js';
import { currentHost, dynamicImport, vitestModule } from './host.js';
import { ImportGraph } from './import-graph.js';
import type { Importer } from './importer.js';
import { memo } from '../support/memo.js';
import { exportsOfRequired, type Exports } from './module-exports.js';
import type { Project } from './project.js';
import type { ScriptLocator } from './script-locator.js';
import { hasTopLevelAwait } from './syntax.js';

/** Looks at the exports of modules that the application has loaded, and never runs one. */
export class RunningModules {
  readonly #seen = new Map<string, Promise<Exports | undefined>>();
  readonly #graph: ImportGraph;
  readonly #checked = new Set<string>();
  readonly #mayBeWaiting = new Set<string>();

  constructor(
    private readonly project: Project,
    private readonly importer: Importer,
    private readonly scripts: ScriptLocator,
  ) {
    this.#graph = new ImportGraph(project);
  }

  exportsOf(file: string): Promise<Exports | undefined> {
    return memo(this.#seen, file, () => this.#peek(file).catch(() => undefined));
  }

  /** What can be had without waiting. */
  cachedExportsOf(file: string): Exports | undefined {
    if (isBuiltinModule(file)) return exportsOfRequired(require(file));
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
    for (const each of this.#graph.reachableFrom([file], this.#checked)) {
      if (this.#checked.has(each)) continue;
      this.#checked.add(each);
      if (this.#awaitsAtTop(each)) for (const member of this.#graph.cycleOf(each)) this.#mayBeWaiting.add(member);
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
    if (!isProjectCode(file) || !/\bawait\b/.test(this.project.disk.text(file) ?? '')) return false;
    const program = this.project.sources.programOf(file);
    return !program || hasTopLevelAwait(program);
  }
}
