import path from 'node:path';
import type { LoadOrder } from '../analysis/load-order.js';
import type { Project } from '../analysis/project.js';
import type { Resolved } from '../analysis/resolver.js';
import type { ExportSite } from '../model/code-identity.js';
import { parseReference, type Reference } from '../model/code-reference.js';
import {
  isDeclarationFile,
  isInstalled,
  isPathSpecifier,
  isTypeScript,
  typeScriptTwins,
} from '../support/file-kinds.js';
import { memo } from '../support/memo.js';
import type { SourceLocation } from '../support/source-location.js';
import type { CodeFacts } from './code-facts.js';
import type { Importer } from './importer.js';
import { failMissingExport, failMissingModule, failOnlyType } from './missing-code.js';
import { isObjectLike, type Exports } from './module-exports.js';
import { publicSiteOf } from './package-entries.js';
import { isPending, Pending } from './pending.js';
import type { LoadedExport } from './reflection.js';
import type { Sites } from './sites.js';

/** From `specifier#Export.member` to the value; or, when reading, to what stands in for it. */
export class ExportLoader {
  readonly #loaded = new Map<string, Map<string, LoadedExport>>();
  readonly #named = new Map<string, Map<string, ExportSite | undefined>>();
  /** Set when the build reads services in place of importing them. */
  read: ((site: ExportSite, parsed: Reference, from: SourceLocation) => unknown) | undefined;

  constructor(
    private readonly project: Project,
    private readonly importer: Importer,
    private readonly sites: Sites,
    private readonly facts: CodeFacts,
    private readonly order: LoadOrder,
  ) {}

  /** A module that holds only declarations counts, since its types can be named. */
  siteNamed(reference: string, from: SourceLocation): ExportSite | undefined {
    return memo(
      memo(this.#named, from.file, () => new Map<string, ExportSite | undefined>()),
      reference,
      () => {
        const site = this.findSite(reference, from);
        if (site) this.sites.expect(site, this.project.namingFile(from.file));
        if (site && isTypeScript(site.module) && !isDeclarationFile(site.module))
          this.importer.expected.add(site.module);
        return site;
      },
    );
  }

  /** As `siteNamed`, for a site that the build does not go on to use. */
  findSite(reference: string, from: SourceLocation): ExportSite | undefined {
    const { specifier, name, members } = parseReference(reference);
    const resolved = this.#resolve(specifier, from) ?? this.#declarationsOf(specifier, from);
    return resolved && { ...resolved, name, members };
  }

  #resolve(specifier: string, from: SourceLocation): Resolved | undefined {
    const file = this.project.namingFile(from.file);
    const verb = isPathSpecifier(specifier) ? 'import' : this.project.verbOf(file);
    const { resolver } = this.project;
    // Kiln can load either format, so a package that offers only the other one will do.
    return (
      resolver.resolve(specifier, file, verb) ??
      resolver.resolve(specifier, file, verb === 'import' ? 'require' : 'import')
    );
  }

  #declarationsOf(specifier: string, from: SourceLocation): Resolved | undefined {
    const { files, resolver, tsconfigs } = this.project;
    const file = this.project.namingFile(from.file);
    if (isPathSpecifier(specifier)) {
      const place = path.resolve(path.dirname(file), specifier);
      const candidates = [...typeScriptTwins(place), `${place}.d.ts`, path.join(place, 'index.d.ts')];
      const module = candidates.map((each) => files.realFile(each)).find(Boolean);
      return module === undefined ? undefined : { module };
    }
    const folders = [specifier.replace(/^((?:@[^/]+\/)?[^/]*).*/, '$1'), `@types/${specifier.split('/')[0]}`];
    const mayExist =
      tsconfigs.mayRedirect(file) ||
      folders.some((each) => files.inNodeModules(`${each}/package.json`, path.dirname(file)));
    const module = mayExist ? resolver.declaringFile(specifier, file, 'import') : undefined;
    if (module === undefined || !isDeclarationFile(module)) return undefined;
    return isInstalled(module) ? { module, packageSpecifier: specifier } : { module };
  }

  /** It answers at once unless a module has to be waited for. */
  load(reference: string, from: SourceLocation): LoadedExport | Promise<LoadedExport> {
    const loaded = memo(this.#loaded, from.file, () => new Map<string, LoadedExport>());
    if (loaded.has(reference)) return loaded.get(reference)!;
    const parsed = parseReference(reference);
    const site = this.#siteToLoad(reference, parsed, from);
    const finish = (value: unknown): LoadedExport => {
      this.sites.add(value, site, this.project.namingFile(from.file));
      return memo(loaded, reference, () => ({ value, site }));
    };
    const value = this.read ? this.read(site, parsed, from) : this.import(site, parsed, from);
    return isPending(value) ? value.result.then(([each]) => finish(each)) : finish(value);
  }

  #siteToLoad(reference: string, parsed: Reference, from: SourceLocation): ExportSite {
    const file = this.project.namingFile(from.file);
    const exists = (specifier: string): boolean => this.#resolve(specifier, from) !== undefined;
    const namesIn = (folder: string): string[] => this.project.files.namesIn(path.resolve(path.dirname(file), folder));
    const site = this.siteNamed(reference, from) ?? failMissingModule(parsed.specifier, from, namesIn, exists);
    if (isDeclarationFile(site.module)) {
      if (this.facts.analysis.readExport({ site, from: file }).kind === 'type') failOnlyType(parsed, from);
      failMissingModule(parsed.specifier, from, namesIn, exists);
    }
    // A workspace package is run through its entry, as the application runs it, so that there is one copy.
    if (isInstalled(site.module)) return site;
    return publicSiteOf(this.project, site, this.project.namingFile(''), () => this.facts.analysis) ?? site;
  }

  /** Runs a site's module, and gives the value or a `Pending`. */
  import(site: ExportSite, parsed: Reference, from: SourceLocation): unknown {
    const service = site.name === 'default' ? path.basename(site.module) : site.name;
    const modules = [...this.order.entriesFor(site.module), site.module];
    const next = (): Exports | Promise<Exports> => {
      const exports = this.importer.import(modules.shift()!, from, { service });
      if (modules.length === 0) return exports;
      return exports instanceof Promise ? exports.then(next) : next();
    };
    const exports = next();
    const pick = (all: Exports): unknown => this.pick(all, site, parsed, from);
    return exports instanceof Promise ? new Pending(exports.then((all: Exports) => [pick(all)])) : pick(exports);
  }

  pick(exports: Exports, site: ExportSite, parsed: Reference, from: SourceLocation): unknown {
    let value: unknown = exports;
    for (const [found, name] of [site.name, ...site.members].entries()) {
      if (isObjectLike(value) && has(value, name)) {
        value = value[name];
        continue;
      }
      if (
        found === 0 &&
        this.facts.mayBeOnlyType(site) &&
        this.facts.analysis.readExport(this.facts.targetAt(site)).kind === 'type'
      )
        failOnlyType(parsed, from);
      const names = !isObjectLike(value) ? [] : found === 0 ? Object.keys(value) : Object.getOwnPropertyNames(value);
      const hidden = typeof value === 'function' ? /^(?:length|name|prototype)$/ : /^__esModule$/;
      failMissingExport(
        parsed,
        found,
        names.filter((each) => !hidden.test(each)),
        from,
      );
    }
    return value;
  }
}

/** Inherited static members count; what every object or function inherits does not. */
function has(holder: object, name: string): boolean {
  return Object.hasOwn(holder, name) || (name in holder && !(name in Function.prototype));
}
