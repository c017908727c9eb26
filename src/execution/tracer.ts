import { lineageOf } from '../model/lineage.js';
import type { SourceLocation } from '../support/source-location.js';
import { findBuiltin, findExport } from './export-search.js';
import { isHostModule, isCode, isKilnFile } from '../support/file-kinds.js';
import type { Importer } from './importer.js';
import type { Exports } from './module-exports.js';
import { packageEntries } from './package-entries.js';
import type { Project } from '../analysis/project.js';
import { GLOBAL_MODULE, type ExportSite } from '../model/code-identity.js';
import type { RunningModules } from './running-modules.js';
import type { Resolved } from '../analysis/resolver.js';
import type { Script, ScriptLocator } from './script-locator.js';
import { isGlobalFunction, type Sites } from './sites.js';

/** Finds the export that a class or function given as a value came from. */
export class Tracer {
  /** The modules in which a traced value was found, as the application has them. */
  readonly exportsSeen = new Map<string, Exports>();
  readonly #located = new Set<unknown>();

  constructor(
    private readonly project: Project,
    private readonly importer: Importer,
    private readonly sites: Sites,
    private readonly scripts: ScriptLocator,
    private readonly running: RunningModules,
    /** The name under which a file's source exports the class or function that it declares by this name. */
    private readonly exportNameOf: (file: string, value: NewableFunction) => string | undefined,
  ) {}

  async trace(given: ReadonlyMap<unknown, SourceLocation>): Promise<void> {
    // Lets a CommonJS script that is calling reach its `module.exports`.
    await Promise.resolve();
    const wanted = [...given].filter(([value]) => typeof value === 'function' && !this.sites.of(value));
    const scripts = this.scripts.locate([...new Set(wanted.flatMap(([value]) => lineageOf(value)))]);
    for (const [value, script] of scripts) this.#noteOrigin(value, script, given.get(value));
    for (const [value, from] of wanted) {
      const caller = this.project.namingFile(from.file);
      const site = await this.#find(value, scripts, caller, from).catch(() => undefined);
      if (site) this.sites.add(value, site, caller);
      // With no inspector, a class that nothing exports is most likely declared where it was handed over.
      else if (scripts.size === 0 && isCode(caller))
        this.sites.origins.set(value, { file: caller, givenAtLine: from.line });
    }
  }

  /** The part of tracing that needs no waiting, for a class met along the way, such as a parent. */
  traceNow(value: unknown): void {
    if (typeof value !== 'function') return;
    if (!this.#located.has(value)) this.#noteOrigin(value, this.scripts.locate([value]).get(value));
    const file = this.sites.origins.get(value)?.file;
    if (file === undefined || this.sites.of(value)) return;
    const caller = this.project.namingFile('');
    for (const entry of [...packageEntries(this.project, file, caller), { module: file }]) {
      const site = this.#siteIn(entry, this.running.cachedExportsOf(entry.module), value);
      if (site) return this.sites.add(value, site, caller);
    }
  }

  #noteOrigin(value: unknown, script: Script | undefined, from?: SourceLocation): void {
    this.#located.add(value);
    if (script?.file === undefined) return;
    if (isHostModule(script.file)) {
      const site = isGlobalFunction(value) ? undefined : findBuiltin(value, script.file);
      if (site) this.sites.add(value, site, this.project.namingFile(''));
      return;
    }
    const file = this.project.files.realFile(script.file);
    if (file !== undefined)
      this.sites.origins.set(value, { file, givenAtLine: from?.file === file ? from.line : undefined });
  }

  async #find(
    value: unknown,
    scripts: Map<unknown, Script>,
    caller: string,
    from: SourceLocation,
  ): Promise<ExportSite | undefined> {
    const isPlatforms = !this.sites.origins.has(value);
    if (isPlatforms && isGlobalFunction(value)) return { module: GLOBAL_MODULE, name: value.name, members: [] };
    if (this.sites.of(value)) return this.sites.of(value);

    // A decorator or mixin that returns a subclass defines it in its own file; the export is where an ancestor is.
    const files = new Set(lineageOf(value).flatMap((each) => this.sites.origins.get(each)?.file ?? []));
    for (const file of files) {
      for (const entry of [...packageEntries(this.project, file, caller), { module: file }]) {
        const site = this.#siteIn(entry, await this.running.exportsOf(entry.module), value);
        if (site) return site;
      }
      const site = this.running.mayBeUnfinished(file) ? this.#siteInSource(file, value) : undefined;
      if (site) return site;
    }
    return this.#amongImportsOf(caller, value, from, scripts.size === 0);
  }

  /** The file that handed the value over got it from somewhere. */
  async #amongImportsOf(
    caller: string,
    value: unknown,
    from: SourceLocation,
    isBlind: boolean,
  ): Promise<ExportSite | undefined> {
    if (!isCode(caller)) return undefined;
    const verb = this.project.verbOf(caller);
    for (const specifier of this.project.imports.specifiersIn(caller)) {
      const entry = this.project.resolver.resolve(specifier, caller, verb);
      if (!entry || isKilnFile(entry.module)) continue;
      let exports = await this.running.exportsOf(entry.module);
      // With no inspector to say what is loaded, a module that the caller takes this very name from must be.
      if (
        !exports &&
        isBlind &&
        this.#importsName(caller, specifier, value) &&
        !this.running.mayBeUnfinished(entry.module)
      )
        exports = await this.importer.import(entry.module, from);
      const site = this.#siteIn(entry, exports, value);
      if (site) return site;
    }
    return this.#siteIn({ module: caller }, await this.running.exportsOf(caller), value);
  }

  #importsName(caller: string, specifier: string, value: unknown): boolean {
    const { name } = value as { name: string };
    const statements = this.project.files.text(caller)?.matchAll(/\bimport\b([^'";]*)\bfrom\s*['"]([^'"]+)/g) ?? [];
    return [...statements].some(([, names, source]) => source === specifier && names!.split(/[^\w$]+/).includes(name));
  }

  #siteIn(entry: Resolved, exports: Exports | undefined, value: unknown): ExportSite | undefined {
    const found = exports && findExport(exports, value, true);
    if (!found) return undefined;
    this.exportsSeen.set(entry.module, exports);
    return { ...entry, ...found };
  }

  /** For a module whose exports cannot be looked at yet. */
  #siteInSource(file: string, value: unknown): ExportSite | undefined {
    const name = this.exportNameOf(file, value as NewableFunction);
    return name === undefined ? undefined : { module: file, name, members: [] };
  }
}
