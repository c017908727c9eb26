import { isBuiltin } from 'node:module';
import { lexedExports } from '../analysis/lexed-exports.js';
import type { Project } from '../analysis/project.js';
import type { ExportFact } from '../analysis/read-exports.js';
import { isStandIn, newStandIn, type CodeKind, type ExportSite } from '../model/code-identity.js';
import type { Reference } from '../model/code-reference.js';
import { displayPath } from '../support/fault-report.js';
import type { Fault } from '../support/fault.js';
import { isCode, isHostModule, isInstalled, isTypeScript } from '../support/file-kinds.js';
import { memo } from '../support/memo.js';
import type { SourceLocation } from '../support/source-location.js';
import type { CodeFacts } from './code-facts.js';
import type { ExportLoader } from './export-loader.js';
import { failMissingExport, failOnlyType } from './missing-code.js';
import { andThen, Pending, settled } from './pending.js';
import type { RunningModules } from './running-modules.js';

interface Origin {
  readonly site: ExportSite;
  readonly parsed: Reference;
  readonly from: SourceLocation;
}

/**
 * Gives each declaration one value for a build that reads: the real one if its module has already run, else a stand-in.
 * Where the source cannot answer, it imports that one module, and notes why.
 */
export class StandIns {
  /** The modules that had to be imported. */
  readonly notes: Fault[] = [];
  readonly #noted = new Set<string>();
  readonly #byIdentity = new Map<string, unknown>();
  readonly #origins = new Map<unknown, Origin>();
  readonly #names = new Set<string>();
  readonly #identified = new Map<unknown, unknown>();

  constructor(
    private readonly project: Project,
    private readonly facts: CodeFacts,
    private readonly loader: ExportLoader,
    /** Nothing if none of the user's code can have run. */
    private readonly running: () => RunningModules | undefined,
  ) {}

  /** The value of a site, or a `Pending`. */
  load(site: ExportSite, parsed: Reference, from: SourceLocation): unknown {
    const origin = { site, parsed, from };
    const isData = !isHostModule(site.module) && !isCode(site.module);
    if (isData || isBuiltin(site.module)) return this.loader.import(site, parsed, from);
    const fact = this.#doubtAbout(site) ?? this.facts.analysis.readExport(this.facts.targetAt(site));
    if (fact.kind === 'type') failOnlyType(parsed, from);
    if (fact.kind === 'missing') failMissingExport(parsed, fact.found, fact.choices, from);

    return andThen(this.#runningValue(origin, fact), (running) => {
      if (fact.kind !== 'unknown')
        return memo(this.#byIdentity, fact.identity, () => running ?? this.#standIn(fact.kind, fact.name, origin));
      if (running !== undefined) return this.identify(running, true);
      // Another host's module cannot be imported here, so its export is taken on trust.
      if (isHostModule(site.module))
        return memo(this.#byIdentity, JSON.stringify(site), () => this.#standIn('function', site.name, origin));
      this.#note(site, `"${site.name}" is not known from its source: ${fact.reason}`, from);
      return andThen(this.loader.import(site, parsed, from), (value) => this.identify(value));
    });
  }

  /** What compiled JavaScript says in ways that its declarations do not show. */
  #doubtAbout({ module, name }: ExportSite): ExportFact | undefined {
    if (isTypeScript(module) || isHostModule(module)) return undefined;
    const { files, resolver } = this.project;
    const text = files.text(module) ?? '';
    if (text.includes('design:paramtypes') && resolver.sourceOf(module) === module)
      return { kind: 'unknown', reason: 'its types are only in decorator metadata' };
    if (name !== 'default' || this.project.isWrittenAsEsm(module) || !text.includes('__esModule')) return undefined;
    const isPlainlyCompiled =
      lexedExports(module, resolver, (file) => files.text(file)).has('__esModule') &&
      !/\bmodule\.exports\s*=/.test(text);
    return isPlainlyCompiled
      ? undefined
      : { kind: 'unknown', reason: 'only running it shows what its default export is' };
  }

  #runningValue({ site, parsed, from }: Origin, fact: ExportFact): unknown {
    const running = this.running();
    const declaredIn = 'declaredIn' in fact && site.members.length === 0 ? fact.declaredIn : undefined;
    const module = [site.module, declaredIn].find((file) => file && !isHostModule(file) && running?.has(file));
    if (module === undefined || (module !== site.module && isInstalled(module))) return undefined;
    return new Pending(
      running!.exportsOf(module).then((exports) => {
        if (!exports || (module === site.module && !(site.name in exports))) return [undefined];
        return [
          module === site.module
            ? this.loader.pick(exports, site, parsed, from)
            : exports[(fact as { name: string }).name],
        ];
      }),
    );
  }

  #standIn(kind: CodeKind, name: string, origin: Origin): object {
    const standIn: object = newStandIn(kind, name, (member) => {
      if (member === 'then' || (member !== undefined && !this.facts.hasStatic(standIn, member))) return;
      const what = member === undefined ? name : `${name}.${member}`;
      throw new TypeError(
        `${what} is not there, since this build reads the services and does not import them. Ask the definition with getTypes(), or use await definition.importClass().`,
      );
    });
    this.#origins.set(standIn, origin);
    this.#names.add(name);
    return standIn;
  }

  /** The value that stands for the same declaration. Finding that is slow, so without `isTraced` a name has to match. */
  identify(value: unknown, isTraced = false): unknown {
    if (typeof value !== 'function' || this.#names.size === 0 || isStandIn(value)) return value;
    if (!this.#identified.has(value) && !isTraced && !this.#names.has(value.name)) return value;
    return memo(this.#identified, value, () => {
      const identity = this.facts.identityOf(value);
      return identity === undefined ? value : memo(this.#byIdentity, identity, () => value);
    });
  }

  /** Imports what a stand-in stands for. With a `reason`, notes that the source could not answer. */
  async importFor(value: unknown, reason?: { message: string; location: SourceLocation }): Promise<readonly [unknown]> {
    const origin = this.#origins.get(value);
    if (!origin) return [value];
    if (reason) this.#note(origin.site, reason.message, reason.location);
    const imported = await settled(this.loader.import(origin.site, origin.parsed, origin.from));
    if (typeof imported[0] === 'function') this.#identified.set(imported[0], value);
    return imported;
  }

  #note({ module, packageSpecifier }: ExportSite, reason: string, location: SourceLocation): void {
    if (this.#noted.has(module)) return;
    this.#noted.add(module);
    const message = `The build imports "${packageSpecifier ?? displayPath(module, this.project.dir)}", since ${reason}.`;
    this.notes.push({ code: 'MODULE_IMPORTED', message, location });
  }
}
