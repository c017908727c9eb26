import { isBuiltin } from 'node:module';
import type { Analysis, NamedExport, Target } from '../analysis/analysis.js';
import { lexedExports } from '../analysis/lexed-exports.js';
import type { Project } from '../analysis/project.js';
import type { Member, Signature } from '../analysis/signature.js';
import type { TypeInfo } from '../analysis/type-info.js';
import { GLOBAL_MODULE, isClass, isStandIn, type ExportSite } from '../model/code-identity.js';
import { lineageOf } from '../model/lineage.js';
import { isCode, isHostModule, isInstalled, isTypeScript, typeScriptTwins } from '../support/file-kinds.js';
import { memo } from '../support/memo.js';
import { withRecordedClasses } from './recorded-classes.js';
import { isGlobalFunction, type Sites } from './sites.js';

/** A class, a function or a constant. A primitive is known only by its site. */
export interface CodeValue {
  readonly value: unknown;
  readonly site?: ExportSite;
}

const JSDOC_TYPE = /@(?:param|returns?|type|implements|extends|augments|satisfies)\b/;

/** Ties values, real or standing in, to their declarations, and asks the compiler about those. */
export class CodeFacts {
  readonly #targets = new WeakMap<ExportSite, NamedExport>();
  readonly #locals = new Map<unknown, Target>();
  #analysis: Analysis | undefined;
  /** Finds the file and the export of a function that was not traced with others. */
  traceNow: (value: unknown) => void = () => undefined;

  constructor(
    private readonly project: Project,
    private readonly sites: Sites,
  ) {}

  /** Using it starts the compiler. */
  get analysis(): Analysis {
    if (!this.#analysis) {
      const { Analysis } = require('../analysis/analysis.js') as typeof import('../analysis/analysis.js');
      this.#analysis = new Analysis(this.project);
    }
    for (const site of this.sites.takeUnannounced())
      if (isCode(site.module) || site.module.endsWith('.json')) this.#analysis.include(this.targetAt(site));
    return this.#analysis;
  }

  get analysisIfUsed(): Analysis | undefined {
    return this.#analysis;
  }

  targetAt(site: ExportSite): NamedExport {
    if (!this.#targets.has(site))
      this.#targets.set(site, { site, from: this.sites.namedIn.get(site) ?? this.project.namingFile('') });
    return this.#targets.get(site)!;
  }

  /** The places to look for a value's declaration, best first. */
  targetsOf({ value, site }: CodeValue): Target[] {
    if (!site && !this.sites.of(value) && isGlobalFunction(value))
      this.sites.add(value, { module: GLOBAL_MODULE, name: value.name, members: [] }, this.project.namingFile(''));
    if (!site && !this.sites.of(value)) this.traceNow(value);
    const exported = site ?? this.sites.of(value);
    const origin = this.sites.origins.get(value);
    const targets: Target[] = exported ? [this.targetAt(exported)] : [];
    if (!origin || typeof value !== 'function' || (exported && isInstalled(origin.file))) return targets;
    const local = memo(this.#locals, value, () => {
      const file = this.project.resolver.sourceOf(origin.file);
      return {
        file,
        name: value.name,
        isClass: isClass(value),
        line: file === origin.file ? origin.givenAtLine : undefined,
      };
    });
    return [...targets, local];
  }

  /** The first answer that any of a value's targets gives. */
  ask<T>(code: CodeValue, question: (analysis: Analysis, target: Target) => T | undefined): T | undefined {
    for (const target of this.targetsOf(code)) {
      const answer = question(this.analysis, target);
      if (answer !== undefined) return answer;
    }
    return undefined;
  }

  /** Whether it is worth asking for types: plain JavaScript with no JSDoc and no declarations has none. */
  mayDeclareTypes({ value, site = this.sites.of(value) }: CodeValue): boolean {
    const { files, tsconfigs } = this.project;
    const file = site?.module ?? this.sites.origins.get(value)?.file;
    if (file === undefined || file === GLOBAL_MODULE || isHostModule(file)) return false;
    if (isTypeScript(file) || site?.packageSpecifier !== undefined) return true;
    const hasTwin = typeScriptTwins(file).some((twin) => files.realFile(twin) !== undefined);
    const tsconfig = isInstalled(file) ? undefined : tsconfigs.nearestTo(file);
    const mayBeCompiled = tsconfig !== undefined && /"(?:outDir|extends|references)"/.test(files.text(tsconfig)!);
    return (
      hasTwin ||
      JSDOC_TYPE.test(files.text(file) ?? '') ||
      (mayBeCompiled && this.project.resolver.sourceOf(file) !== file)
    );
  }

  /** A module that is written in JavaScript has a type with no value only in JSDoc, or in its declarations. */
  mayBeOnlyType(site: ExportSite): boolean {
    const { module, name } = site;
    const { files, resolver } = this.project;
    if (isHostModule(module)) return !isBuiltin(module) || (name !== 'default' && !(name in Object(require(module))));
    if (isTypeScript(module))
      return !new RegExp(`\\bexport\\s+(?:abstract\\s+)?class\\s+${name.replace(/\W/g, '.')}\\b`).test(
        files.text(module) ?? '',
      );
    const text = files.text(module) ?? '';
    if (/@typedef\b|@callback\b/.test(text)) return true;
    return (
      this.mayDeclareTypes({ value: undefined, site }) &&
      !lexedExports(module, resolver, (file) => files.text(file)).has(name)
    );
  }

  identityOf(value: unknown): string | undefined {
    return this.ask({ value }, (analysis, target) => analysis.identityOf(target));
  }

  instanceOf(value: unknown): TypeInfo | undefined {
    return this.ask({ value }, (analysis, target) => analysis.instanceOf(target));
  }

  hasStatic(value: unknown, name: string): boolean {
    return this.ask({ value }, (analysis, target) => analysis.typeOf(target))?.type.getProperty(name) !== undefined;
  }

  signatureOf(code: CodeValue, member: Member): Signature | undefined {
    const declared = this.ask(code, (analysis, target) => analysis.signatureOf(target, member));
    const { value } = code;
    if (typeof value !== 'function' || isStandIn(value)) return declared;
    // A class that a decorator or an untyped mixin made has no source of its own, but its parent may.
    const parent = !declared && member.kind !== 'function' && value.length === 0 ? lineageOf(value)[1] : undefined;
    const inherited = parent && this.sites.of(parent) ? this.signatureOf({ value: parent }, member) : undefined;
    return withRecordedClasses(declared ?? inherited, value, member);
  }
}
