import { isBuiltin } from 'node:module';
import path from 'node:path';
import { inBatches } from '../analysis/batches.js';
import { Doubt, guarded } from '../analysis/doubt.js';
import { entriesOffering, publicSiteOf } from '../analysis/package-entries.js';
import type { ExportFact } from '../analysis/read-exports.js';
import { findSite, moduleExists } from '../analysis/find-site.js';
import { refuseUnseenPackage } from '../analysis/unseen-packages.js';
import { parseReference } from '../model/code-reference.js';
import type { Code, CodeUse, ExportSite } from '../model/code.js';
import type { NamedType } from '../model/registry.js';
import { staticsOf } from '../model/stand-in.js';
import { isEditorMode } from '../support/editor-mode.js';
import { displayPath } from '../support/fault-report.js';
import { Faults, type Fault } from '../support/fault.js';
import { isCode, isDeclarationFile, isHostModule, isInstalled } from '../support/file-kinds.js';
import { memo } from '../support/memo.js';
import type { SourceLocation } from '../support/source-location.js';
import { failMissingExport, failMissingModule, failOnlyType } from './missing-code.js';
import { isObjectLike, type Exports } from './module-exports.js';
import type { Reflection } from './reflection.js';
import { doubtAboutScript, mayBeOnlyType } from './script-signs.js';

/** `specifier#Export.member`, and where it is written. */
export interface Named {
  readonly reference: string;
  readonly location: SourceLocation;
}

/** What is known so far of one reference of one file. */
interface Known {
  readonly named: ExportSite | undefined;
  /** The same export as its package offers it. */
  site?: ExportSite;
  fact?: ExportFact;
  code?: Code;
}

type Maybe<T> = T | Promise<T>;

/**
 * From a reference to its `Code`. This is the one place that knows whether a build reads or imports: it gives the `Code`
 * its value or leaves it without, and `Facts` goes by that.
 */
export class ExportLoader {
  /** The modules that a build which reads had to import, and why. */
  readonly notes = new Map<string, Fault>();
  readonly #known = new Map<string, Map<string, Known>>();
  readonly #firstNamed = new Map<Code, Named>();

  constructor(private readonly reflection: Reflection) {}

  /** Runs nothing. A module that holds only declarations counts, since its types can be named. */
  siteNamed(named: Named): ExportSite | undefined {
    return this.#knownOf(named).named;
  }

  /** Names many references at once, so that the compiler makes its program once. It asks for no type. */
  announce(all: readonly Named[]): void {
    const { project } = this.reflection;
    inBatches(distinct(all), (named) => {
      const site = this.siteNamed(named);
      if (!site || isInstalled(site.module) || this.#knownOf(named).site) return;
      for (const { module } of entriesOffering(project, site, project.namingFile()))
        if (!project.modules.has(module)) project.expect({ module, name: '', members: [] });
    });
  }

  /** Asks in a few trips what loading these references will ask. Whatever fails here fails again when it is loaded. */
  prepare(all: readonly Named[]): void {
    const { order, options } = this.reflection;
    const wanted = distinct(all);
    this.announce(wanted);
    const sites = inBatches(wanted, (named) =>
      new Faults().attempt(() => {
        const site = this.siteNamed(named);
        if (!site || this.typeOnly(named)) return undefined;
        if (this.#reads(site)) this.#factOf(named);
        return this.#siteToLoad(named).module;
      }),
    );
    if (options.importServices !== false) order.prepare(new Set(sites.flatMap((module) => module ?? [])));
  }

  /** The interface or type alias that a reference names, if it has no value. */
  typeOnly(named: Named): NamedType | undefined {
    const site = this.siteNamed(named);
    if (!site) return undefined;
    const mayBe = (): boolean =>
      this.#reads(site) ? this.#factOf(named).kind === 'type' : mayBeOnlyType(this.reflection, site);
    const type = isDeclarationFile(site.module) || mayBe() ? this.reflection.analysis.typeNamed(site) : undefined;
    return type?.hasValue === false ? type : undefined;
  }

  /** It answers at once unless a module has to be waited for. */
  load(named: Named): Maybe<CodeUse> {
    const [known, site] = [this.#knownOf(named), this.#siteToLoad(named)];
    const code = known.code ?? (this.#reads(site) ? this.#read(named, site) : this.#import(named, site));
    return then(code, (found) => ({ code: (known.code = found), site, location: named.location }));
  }

  /** Gives a `Code` that was only read its value. With a doubt, notes that the source could not answer. */
  async run(code: Code, doubt?: Doubt): Promise<readonly [unknown]> {
    if (code.live) return [code.live.value];
    const named = this.#firstNamed.get(code)!;
    if (doubt && this.withholds(this.#siteToLoad(named), doubt)) throw doubt;
    if (doubt) this.#note(this.#siteToLoad(named), doubt);
    const found = await this.valueAt(this.#siteToLoad(named), named);
    this.reflection.codes.giveValue(code, found[0]);
    return found;
  }

  /** In an editor no doubt is reason to run a module. Gives whether this one stays, and notes it if so. */
  withholds(site: ExportSite, doubt: Doubt): boolean {
    if (!isEditorMode() || !this.#reads(site) || this.reflection.running.has(site.module)) return false;
    this.#note(site, doubt);
    this.reflection.project.guesses++;
    return true;
  }

  /** Fails if the source shows that a reference names nothing. It runs nothing. */
  assertExists(named: Named): void {
    const fact = this.#factOf(named);
    if (fact.kind === 'missing')
      failMissingExport(parseReference(named.reference), fact.found, fact.choices, named.location);
  }

  /** Runs a reference's module, also in a build that reads. With a doubt, notes that, unless the module has run already. */
  valueNamed(named: Named, doubt?: Doubt): Maybe<readonly [unknown]> {
    const site = this.#siteToLoad(named);
    if (doubt && this.withholds(site, doubt)) throw doubt;
    if (doubt && !this.reflection.running.has(site.module)) this.#note(site, doubt);
    return this.valueAt(site, named);
  }

  /** Runs a site's module. The value comes in a list, since it may itself be a promise. */
  valueAt(site: ExportSite, named: Named): Maybe<readonly [unknown]> {
    return then(this.#exportsAt(site, named), (exports) => [this.#pick(exports, site, named)] as const);
  }

  /** Runs a reference's module. */
  exportsBeside(named: Named): Maybe<Exports> {
    return this.#exportsAt(this.#siteToLoad(named), named);
  }

  #exportsAt(site: ExportSite, named: Named): Maybe<Exports> {
    const { order, importer } = this.reflection;
    const service = site.name === 'default' ? path.basename(site.module) : site.name;
    const modules = [...order.entriesFor(site.module), site.module];
    const next = (): Maybe<Exports> => {
      const exports = importer.import(modules.shift()!, named.location, { service });
      return modules.length === 0 ? exports : then(exports, next);
    };
    return next();
  }

  /** The same export as its package offers it to a file, by default one of the project's root. */
  publicSiteOf(site: ExportSite, from?: string): ExportSite {
    const { project } = this.reflection;
    return publicSiteOf(project, site, project.namingFile(from), () => this.reflection.analysis);
  }

  #knownOf({ reference, location }: Named): Known {
    const { project } = this.reflection;
    const ofFile = memo(this.#known, location.file, () => new Map());
    return memo(ofFile, reference, () => {
      const named = findSite(project, reference, project.namingFile(location.file));
      return { named: named && project.expect(named) };
    });
  }

  /** JSON files and Node's own modules are always loaded. */
  #reads({ module }: ExportSite): boolean {
    return (
      this.reflection.options.importServices === false && (isHostModule(module) ? !isBuiltin(module) : isCode(module))
    );
  }

  #siteToLoad(named: Named): ExportSite {
    const { project } = this.reflection;
    const known = this.#knownOf(named);
    const site = known.named;
    if (site && !isDeclarationFile(site.module)) {
      // A workspace package is run through its entry, as the application runs it, so that there is one copy.
      return (known.site ??= isInstalled(site.module) ? site : this.publicSiteOf(site));
    }
    const [parsed, from] = [parseReference(named.reference), project.namingFile(named.location.file)];
    if (site && this.reflection.analysis.readExport(site).kind === 'type') failOnlyType(parsed, named.location);
    refuseUnseenPackage(project, parsed.specifier, named.location);
    const namesIn = (folder: string): string[] => project.files.namesIn(path.resolve(path.dirname(from), folder));
    return failMissingModule(parsed.specifier, named.location, namesIn, (each) => moduleExists(project, each, from));
  }

  #factOf(named: Named): ExportFact {
    const [known, site] = [this.#knownOf(named), this.#siteToLoad(named)];
    const { project, analysis } = this.reflection;
    return (known.fact ??= guarded(named.location, () => {
      const [fact, reason] = [analysis.readExport(site), doubtAboutScript(project, site)];
      return reason === undefined || fact.kind === 'type' ? fact : { kind: 'unknown', reason };
    }));
  }

  #import(named: Named, site: ExportSite): Maybe<Code> {
    return then(this.valueAt(site, named), ([value]) => this.reflection.codes.ofExport(value, site));
  }

  /** The value is taken if its module has already run. Where the source cannot say what it is, that module is imported. */
  #read(named: Named, site: ExportSite): Maybe<Code> {
    const { codes, facts } = this.reflection;
    const fact = this.#factOf(named);
    if (fact.kind === 'type') failOnlyType(parseReference(named.reference), named.location);
    if (fact.kind === 'missing')
      failMissingExport(parseReference(named.reference), fact.found, fact.choices, named.location);
    return then(this.#runningCode(named, site, fact), (running) => {
      if (fact.kind === 'unknown' && !isHostModule(site.module)) {
        const doubt = new Doubt(`"${site.name}" is not known from its source: ${fact.reason}`, named.location);
        if (!running) this.#note(site, doubt);
        if (running || !this.withholds(site, doubt))
          return then(running ?? this.#import(named, site), (code) => codes.unify(code));
      }
      // Its module cannot be imported here, so its export is taken on trust.
      const read =
        fact.kind === 'unknown' ? ({ kind: 'function', name: site.name, identity: named.reference } as const) : fact;
      const code = codes.ofDeclaration(read.identity, site, running ?? read);
      memo(this.#firstNamed, code, () => named);
      if (code.kind === 'class') staticsOf.set(code, facts.declaresStatic);
      return code;
    });
  }

  #runningCode(named: Named, site: ExportSite, fact: ExportFact): Maybe<Code | undefined> {
    const { running, codes } = this.reflection;
    const declaredIn = 'declaredIn' in fact && site.members.length === 0 ? fact.declaredIn : undefined;
    const module = [site.module, declaredIn].find((file) => file && running.has(file));
    if (module === undefined || (module !== site.module && isInstalled(module))) return undefined;
    const name = module === site.module ? site.name : (fact as { name: string }).name;
    return running.exportsOf(module).then((exports) => {
      if (!exports || !(name in exports)) return undefined;
      return codes.ofExport(module === site.module ? this.#pick(exports, site, named) : exports[name], site);
    });
  }

  #pick(exports: Exports, site: ExportSite, { reference, location }: Named): unknown {
    let value: unknown = exports;
    for (const [found, name] of [site.name, ...site.members].entries()) {
      // Inherited static members count; what every object or function inherits does not.
      if (isObjectLike(value) && (Object.hasOwn(value, name) || (name in value && !(name in Function.prototype)))) {
        value = value[name];
        continue;
      }
      const parsed = parseReference(reference);
      const mayBeType = found === 0 && mayBeOnlyType(this.reflection, site);
      if (mayBeType && this.reflection.analysis.readExport(site).kind === 'type') failOnlyType(parsed, location);
      const names = !isObjectLike(value) ? [] : found === 0 ? Object.keys(value) : Object.getOwnPropertyNames(value);
      const hidden = typeof value === 'function' ? /^(?:length|name|prototype)$/ : /^__esModule$/;
      failMissingExport(
        parsed,
        found,
        names.filter((each) => !hidden.test(each)),
        location,
      );
    }
    return value;
  }

  #note({ module, packageSpecifier }: ExportSite, { message: reason, location }: Doubt): void {
    const message = `The build imports "${packageSpecifier ?? displayPath(module, this.reflection.project.dir)}", since ${reason}.`;
    memo(this.notes, module, () => ({ code: 'MODULE_IMPORTED', message, location }));
  }
}

/** A task runs again after each trip, so one for each of a thousand services of one class would show. */
function distinct(all: readonly Named[]): Named[] {
  const byFile = new Map<string, Map<string, Named>>();
  return all.filter((named) => {
    const ofFile = memo(byFile, named.location.file, () => new Map());
    return memo(ofFile, named.reference, () => named) === named;
  });
}

/** Most builds wait for nothing, and an await for each of ten thousand classes would show. */
function then<T, Next>(value: Maybe<T>, next: (value: T) => Maybe<Next>): Maybe<Next> {
  return value instanceof Promise ? value.then(next) : next(value);
}
