import path from 'node:path';
import { packageEntries } from '../analysis/package-entries.js';
import type { Resolved } from '../analysis/resolver.js';
import { Code, GLOBAL_MODULE, type CodeUse, type ExportSite } from '../model/code.js';
import { lineageOf } from '../model/lineage.js';
import { isCode, isHostModule, isKilnFile } from '../support/file-kinds.js';
import type { SourceLocation } from '../support/source-location.js';
import { findBuiltin, findExport, isGlobalFunction } from './export-search.js';
import type { Exports } from './module-exports.js';
import type { Reflection } from './reflection.js';

/** Finds the export that a class or function given as a value came from. */
export class Tracer {
  /** The modules in which a traced value was found, as the application has them. */
  readonly exportsSeen = new Map<string, Exports>();
  /** The file, or the host's own script, that defines each function that the engine was asked about. */
  readonly #scripts = new Map<unknown, string | undefined>();
  readonly #tried = new Set<Code>();

  constructor(private readonly reflection: Reflection) {}

  /** It is slow, and far quicker for many at once. It never fails: what it cannot find has no site. */
  async trace(uses: readonly (CodeUse | undefined)[]): Promise<void> {
    const wanted = uses.filter((use): use is CodeUse => use !== undefined && isUntraced(use.code));
    if (wanted.length === 0) return;
    // Lets a CommonJS script that is calling reach its `module.exports`.
    await Promise.resolve();
    const values = wanted.flatMap(({ code }) => lineageOf(code.live!.value));
    this.#locate(values);
    const isBlind = values.every((value) => this.#scripts.get(value) === undefined);
    for (const { code, location } of wanted) this.#noteOrigin(code, location);
    for (const { code, location } of wanted) {
      const caller = this.reflection.project.namingFile(location.file);
      if (!code.site)
        this.#found(code, await this.#find(code, caller, location, isBlind).catch(() => undefined), caller);
      // With no inspector, a class that nothing exports is most likely declared where it was handed over.
      if (!code.site && isBlind && isCode(caller)) code.origin = { file: caller, givenAtLine: location.line };
      if (!code.site && code.origin)
        this.reflection.project.expect({ module: code.origin.file, name: '', members: [] });
    }
  }

  /** The part of tracing that needs no waiting, for a class met along the way, such as a parent. */
  traceNow(code: Code): void {
    const { project, running } = this.reflection;
    if (!isUntraced(code) || this.#tried.has(code)) return;
    if (!isGlobalFunction(code.live!.value)) this.#locate([code.live!.value]);
    this.#noteOrigin(code);
    const [file, caller] = [code.origin?.file, project.namingFile()];
    for (const entry of file === undefined ? [] : [...packageEntries(project, file, caller), { module: file }])
      if (!code.site)
        this.#found(code, this.#siteIn(entry, running.cachedExportsOf(entry.module), code.live!.value), caller);
    this.#tried.add(code);
  }

  /** As `traceNow`, for many at once. */
  traceAllNow(codes: readonly Code[]): void {
    const untraced = codes.filter((code) => isUntraced(code) && !this.#tried.has(code));
    this.#locate(untraced.flatMap(({ live }) => lineageOf(live!.value)));
    for (const code of untraced) {
      this.traceNow(code);
      if (!code.site && code.origin)
        this.reflection.project.expect({ module: code.origin.file, name: '', members: [] });
    }
  }

  /** Looks for a value among the imports and exports of a file that uses it, which is all that can be done for an object. */
  async traceFrom(code: Code, from: SourceLocation): Promise<void> {
    const caller = this.reflection.project.namingFile(from.file);
    if (!code.site) this.#found(code, await this.#amongImportsOf(caller, code.live!.value, from, false), caller);
  }

  /** The file that defines a class or function, exported or not. */
  fileOf(code: Code): string | undefined {
    this.traceNow(code);
    const file = code.origin?.file ?? code.site?.module;
    return file !== undefined && path.isAbsolute(file) ? file : undefined;
  }

  #locate(values: readonly unknown[]): void {
    const { scripts, project } = this.reflection;
    const unknown = [...new Set(values)].filter((value) => !this.#scripts.has(value));
    const found = scripts.locate(unknown);
    for (const value of unknown) {
      const file = found.get(value)?.file;
      this.#scripts.set(value, file === undefined || isHostModule(file) ? file : project.files.realFile(file));
    }
  }

  #noteOrigin(code: Code, from?: SourceLocation): void {
    const { value } = code.live!;
    const file = this.#scripts.get(value);
    if (file !== undefined && !isHostModule(file)) {
      code.origin = { file, givenAtLine: from?.file === file ? from.line : code.origin?.givenAtLine };
      this.reflection.project.modules.add(file);
    } else if (isGlobalFunction(value)) this.#found(code, { module: GLOBAL_MODULE, name: value.name, members: [] });
    else if (file !== undefined) this.#found(code, findBuiltin(value, file));
  }

  #found(code: Code, site: ExportSite | undefined, from?: string): void {
    if (site) code.exportedAt(this.reflection.project.expect({ ...site, from }));
  }

  async #find(code: Code, caller: string, from: SourceLocation, isBlind: boolean): Promise<ExportSite | undefined> {
    const { project, running } = this.reflection;
    const { value } = code.live!;
    // A decorator or mixin that returns a subclass defines it in its own file; the export is where an ancestor is.
    for (const file of new Set(lineageOf(value).flatMap((each) => this.#scripts.get(each) ?? []))) {
      if (isHostModule(file)) continue;
      for (const entry of [...packageEntries(project, file, caller), { module: file }]) {
        const site = this.#siteIn(entry, await running.exportsOf(entry.module), value);
        if (site) return site;
      }
      // The exports of a module that has not finished cannot be looked at yet.
      const local = Object.assign(new Code(code.name, code.kind), { origin: { file } });
      const site =
        running.mayBeUnfinished(file) &&
        this.reflection.analysis.exportIn({ module: file, name: '', members: [] }, local);
      if (site) return site;
    }
    return this.#amongImportsOf(caller, value, from, isBlind);
  }

  /** The file that handed the value over got it from somewhere. */
  async #amongImportsOf(
    caller: string,
    value: unknown,
    from: SourceLocation,
    isBlind: boolean,
  ): Promise<ExportSite | undefined> {
    if (!isCode(caller)) return undefined;
    const { project, running, importer } = this.reflection;
    for (const specifier of project.imports.specifiersIn(caller)) {
      const entry = project.resolver.resolve(specifier, caller, project.verbOf(caller));
      if (!entry || isKilnFile(entry.module)) continue;
      let exports = await running.exportsOf(entry.module);
      // With no inspector to say what is loaded, a module that the caller takes this very name from must be.
      const isNamed = (): boolean =>
        project.syntaxOf(caller).importedNames.get((value as NewableFunction).name) === specifier;
      if (!exports && isBlind && isNamed() && !running.mayBeUnfinished(entry.module))
        exports = await importer.import(entry.module, from);
      const site = this.#siteIn(entry, exports, value);
      if (site) return site;
    }
    return this.#siteIn({ module: caller }, await running.exportsOf(caller), value);
  }

  #siteIn(entry: Resolved, exports: Exports | undefined, value: unknown): ExportSite | undefined {
    const found = exports && findExport(exports, value, true);
    if (!found) return undefined;
    this.exportsSeen.set(entry.module, exports);
    return { ...entry, ...found };
  }
}

function isUntraced({ site, live }: Code): boolean {
  return !site && typeof live?.value === 'function';
}
