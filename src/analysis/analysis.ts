import type { ClassLikeDeclaration } from 'typescript/ast';
import type { Symbol } from 'typescript/sync';
import { Code, exportPathOf, GLOBAL_MODULE, type ExportSite, type TypeKey, type TypeText } from '../model/code.js';
import type { NamedType } from '../model/registry.js';
import { isCode, isHostModule, isInstalled } from '../support/file-kinds.js';
import { memo } from '../support/memo.js';
import { compiledName } from '../support/relative-specifier.js';
import { inBatches } from './batches.js';
import { emitsCommonJs, followsNode } from './compiler-options.js';
import type { Doubt } from './doubt.js';
import {
  declarationOf,
  exportsOf,
  findExport,
  findLocal,
  moduleSymbolOf,
  pathIn,
  type DeclaringModule,
} from './find-declaration.js';
import type { ForeignClass } from './foreign/foreign-class.js';
import { readForeignClass } from './foreign/read-foreign-class.js';
import { findChange, findHiddenBase, findLostConstructor, type LostBase } from './open-class.js';
import type { Project } from './project.js';
import { classNodesOf, readStaticResult } from './read-class.js';
import { readDecorators, type DecoratedClass } from './read-decorators.js';
import { assertParses, readExport, scanExports, type ExportFact, type ScannedExport } from './read-exports.js';
import { readLoading, type Loading } from './read-loading.js';
import { instanceOf, isOnlyCalled, readConstructor, readFunction, readMethod, readMethods } from './read-signature.js';
import type { Reading } from './reading.js';
import type { Member, Method, Signature } from './signature.js';
import { extendedBy } from './syntax.js';
import { TypeInfo } from './type-info.js';
import { classNodeOf } from './type-names.js';
import { TypeProgram } from './type-program.js';
import type { TypeArguments } from './type-fit.js';
import { ts } from './typescript.js';
import { writeType } from './write-type.js';

/** The answers of the checker about a module that exists only in memory. */
export interface Probe {
  typeOf(exported: string): TypeInfo | undefined;
  /** What it finds wrong between two offsets of the text. */
  errorIn(start: number, end: number): string | undefined;
}

const { SymbolFlags } = ts;

/**
 * Answers questions about the project's code from its source, and runs none of it. A `TypeInfo` or a `Signature` holds
 * only until the compiler is told of another file, so none may be kept across an await.
 */
export class Analysis {
  readonly program: TypeProgram;
  readonly #modules = new WeakMap<ExportSite, DeclaringModule>();
  readonly #namedTypes = new Map<ExportSite, NamedType | undefined>();
  readonly #sitesOfKeys = new Map<TypeKey, ExportSite>();
  readonly #constructors = new WeakMap<TypeInfo, Signature | undefined>();
  #sitesTaken = 0;

  /** `locate` finds the file of a function that was given as a value. */
  constructor(
    private readonly project: Project,
    private readonly locate: (code: Code) => void,
  ) {
    this.program = new TypeProgram(project);
  }

  /** The program, with every module that has been named so far. */
  get reading(): Reading {
    const { sites } = this.project;
    if (this.#sitesTaken < sites.length) {
      const fresh = sites.slice(this.#sitesTaken).filter(({ module }) => isCode(module) || module.endsWith('.json'));
      inBatches(fresh, (site) => this.#moduleOf(site));
      this.#sitesTaken = sites.length;
    }
    return this.program.reading;
  }

  readExport(site: ExportSite): ExportFact {
    const module = this.#moduleOf(site);
    return this.keep(site, 'export', () => readExport(this.reading, module, [site.name, ...site.members]));
  }

  /** As `Project.keep`, for a fact about an export. */
  keep<Answer>(site: ExportSite | undefined, question: string, find: () => Answer): Answer {
    if (!this.project.kept || !site) return find();
    const { file, ambientName = '' } = this.#moduleOf(site);
    return this.project.keep(file, `${question} ${ambientName}#${exportPathOf(site)}`, find);
  }

  /** The same for every way to come by one class or function. */
  declarationOf(code: Code): string | undefined {
    this.locate(code);
    const exported = code.site && this.readExport(code.site);
    if (exported && 'identity' in exported) return exported.identity;
    return this.#first(code, (symbol, reading) => reading.keyOf(symbol));
  }

  /** Where the module of `entry` exports the declaration that is at a site, or that a traced function has. */
  exportIn(entry: ExportSite, of: ExportSite | Code): ExportSite | undefined {
    const module = this.#moduleOf(entry);
    const symbol = of instanceof Code ? this.#localSymbolOf(of) : this.#symbolAt({ ...of, members: [] });
    const [name, ...members] = (symbol && pathIn(this.reading, module, symbol)) ?? [];
    return name === undefined ? undefined : { ...entry, name, members };
  }

  /** The classes and factories of a file; or, for a package's entry, all those that it exports. */
  scan(site: ExportSite, isFactory: (name: string) => boolean): ScannedExport[] {
    const [module, reading] = [this.#moduleOf(site), this.reading];
    if (module.file !== undefined) assertParses(reading, module.file);
    return scanExports(reading, module, isFactory, site.packageSpecifier !== undefined);
  }

  typeNamed(site: ExportSite): NamedType | undefined {
    return memo(this.#namedTypes, site, () => {
      const symbol = this.#typeSymbolAt(site);
      if (!symbol) return undefined;
      const reading = this.reading;
      const isAlias = (symbol.flags & SymbolFlags.TypeAlias) !== 0;
      const aliased = isAlias ? TypeInfo.of(reading, reading.checker.getDeclaredTypeOfSymbol(symbol)) : undefined;
      const renamed = aliased?.type.isClassOrInterface() && !aliased.isGeneric ? aliased.type.getSymbol() : undefined;
      const [key, name] = [reading.keyOf(renamed ?? symbol), reading.qualifiedName(renamed ?? symbol)];
      const declared = symbol.declarations.map(
        (each) => each.resolve() as { typeParameters?: { defaultType?: unknown }[] },
      );
      const needsArguments = declared.some(({ typeParameters }) => typeParameters?.some((each) => !each.defaultType));
      this.#sitesOfKeys.set(key, site);
      const formerId = /^.*\/node_modules\/(.*)/.exec(reading.placeOf(renamed ?? symbol))?.[1];
      return { key, name, site, hasValue: this.readExport(site).kind !== 'type', needsArguments, formerId };
    });
  }

  /** The declaration that a site leads to, be it a value or a type. */
  symbolOf(site: ExportSite): Symbol | undefined {
    return this.#symbolAt(site);
  }

  /** All that a site's module exports; or, if the site has members, all that could stand for the last. */
  choicesAt(site: ExportSite): Map<string, Symbol> {
    const [module, reading] = [this.#moduleOf(site), this.reading];
    if (site.members.length === 0) {
      const holder = moduleSymbolOf(reading, module);
      return holder ? exportsOf(reading, holder) : new Map<string, Symbol>();
    }
    const owner = this.#symbolAt({ ...site, members: site.members.slice(0, -1) });
    return new Map(
      owner &&
        reading
          .typeOf(owner)
          .getProperties()
          .map((each) => [each.name, each]),
    );
  }

  /** The type behind a key that `typeNamed` gave. */
  typeOfKey(key: TypeKey): TypeInfo | undefined {
    const site = this.#sitesOfKeys.get(key);
    const symbol = site && this.#typeSymbolAt(site);
    return symbol && TypeInfo.of(this.reading, this.reading.checker.getDeclaredTypeOfSymbol(symbol));
  }

  /** The type of a class's instances. */
  instanceOf(code: Code): TypeInfo | undefined {
    return this.#first(code, (symbol, reading) => instanceOf(reading, reading.typeOf(symbol)));
  }

  /** The type that a class, or the key of an interface, stands for. */
  typeMeantBy(named: Code | TypeKey): TypeInfo | undefined {
    return typeof named === 'string' ? this.typeOfKey(named) : this.instanceOf(named);
  }

  /** The type of a value itself. */
  typeOf(code: Code): TypeInfo | undefined {
    return this.#first(code, (symbol, reading) => TypeInfo.of(reading, reading.typeOf(symbol)));
  }

  signatureOf(code: Code, member: Member): Signature | undefined {
    return this.#first(code, (symbol, reading) => {
      const own = TypeInfo.of(reading, reading.typeOf(symbol));
      if (member.kind === 'constructor') return memo(this.#constructors, own, () => readConstructor(reading, own.type));
      if (member.kind === 'function') return readFunction(reading, own.type, symbol);
      const holder = member.kind === 'static' ? own : instanceOf(reading, own.type);
      return holder && readMethod(holder, member.name);
    });
  }

  /** A method of an instance; or, with no name, the instance itself as a function. */
  methodOf(instance: TypeInfo, name: string | undefined): Signature | undefined {
    return readMethod(instance, name);
  }

  methodsOf(instance: TypeInfo): Method[] {
    return readMethods(instance);
  }

  /** Whether a plain function gives a result, as against setting up `this`. */
  isOnlyCalled(code: Code): boolean {
    return this.#first(code, (symbol, reading) => isOnlyCalled(reading, symbol)) ?? false;
  }

  /** Of a class, then of each that it extends. Throws a `Doubt` if only running them would tell. */
  decoratorsOf(code: Code): DecoratedClass[] {
    return this.#ofLineage(code, 'decorators', readDecorators) ?? [];
  }

  /** What another container's decorators say of a class, and of those that it extends. */
  foreignClassOf(code: Code): ForeignClass | undefined {
    return this.#ofLineage(code, 'other containers', readForeignClass);
  }

  /** Throws a `Doubt` if the method has to run. */
  staticResultOf(code: Code, name: string): { value: unknown } | undefined {
    return this.#first(code, (symbol, reading) => readStaticResult(reading, reading.typeOf(symbol), name));
  }

  /** Why a class may have a member that its source does not show. With a name, only if some code could mean that one. */
  changeOf(code: Code, name?: string): Doubt | undefined {
    const instance = this.instanceOf(code);
    return instance && findChange(instance, name);
  }

  /** Why a class may extend one that its type does not show. */
  hiddenBaseOf(code: Code): Doubt | undefined {
    const instance = this.instanceOf(code);
    return instance && findHiddenBase(instance);
  }

  /** The base class whose constructor it runs, if that cannot be traced. */
  lostBaseOf(code: Code): LostBase | undefined {
    const instance = this.instanceOf(code);
    return instance && findLostConstructor(instance);
  }

  loadingOf(files: readonly string[]): Map<string, Loading> {
    for (const file of files) this.program.include(file);
    const { kept, dir } = this.project;
    const unread = files.filter((file) => !kept?.about(file, dir).has('loading'));
    const read = unread.length > 0 ? readLoading(this.reading, unread) : undefined;
    const found = files.map((file) => [file, this.project.keep(file, 'loading', () => read!.get(file))] as const);
    return new Map(found.filter((entry): entry is [string, Loading] => entry[1] !== undefined));
  }

  /** A type as a generated file can write it, with `taken` in place of its type parameters. Missing if it cannot. */
  textOf(type: TypeInfo | undefined, taken: TypeArguments = new Map()): TypeText | undefined {
    const text = type && writeType(type.reading, type.type, taken);
    return text?.[0] === 'any' && text.length === 1 ? undefined : text;
  }

  /** An export as a value or as a type, for `probe`. */
  spell(site: ExportSite | undefined, as: 'value' | 'type'): string | undefined {
    if (!site || !this.#symbolAt(site)) return undefined;
    const module = this.#moduleOf(site);
    const isWhole = findExport(this.reading, module, [site.name])?.name === 'export=';
    const names = [...(isWhole ? [] : [site.name]), ...site.members];
    const path = names.map((each) => (as === 'type' ? `.${each}` : `[${JSON.stringify(each)}]`)).join('');
    if (module.ambientName === GLOBAL_MODULE) return `globalThis${path}`;
    const isAmbient = !moduleSymbolOf(this.reading, { file: module.file });
    const imported = `import(${JSON.stringify(isAmbient ? module.ambientName : compiledName(module.file!))})`;
    return as === 'type' ? imported + path : `(null! as typeof ${imported})${path}`;
  }

  /** Types from the previous program can no longer be used. */
  probe(source: string): Probe {
    const file = this.program.setProbe(source);
    return {
      typeOf: (name) => {
        const symbol = findExport(this.reading, { file }, [name]);
        return symbol && TypeInfo.of(this.reading, this.reading.typeOf(symbol));
      },
      errorIn: (start, end) =>
        this.reading.program.getSemanticDiagnostics(file).find(({ pos }) => start <= pos && pos < end)?.text,
    };
  }

  /** A fact that is read from the source of a class and of each that it extends. */
  #ofLineage<Answer>(
    code: Code,
    question: string,
    read: (reading: Reading, nodes: readonly ClassLikeDeclaration[]) => Answer,
  ): Answer | undefined {
    const ask = (symbol: Symbol, reading: Reading): Answer | undefined => {
      const node = classNodeOf(symbol);
      if (node && !extendedBy(node)) return read(reading, [node]);
      const instance = instanceOf(reading, reading.typeOf(symbol));
      return instance && read(reading, classNodesOf(instance.type));
    };
    return this.keep(code.live ? undefined : code.site, question, () => this.#first(code, ask));
  }

  /** The answer for a value's export, or else for its own declaration, which an untyped wrapper may hide. */
  #first<Answer>(code: Code, ask: (symbol: Symbol, reading: Reading) => Answer | undefined): Answer | undefined {
    this.locate(code);
    const answerFor = (symbol: Symbol | undefined): Answer | undefined =>
      symbol && symbol.flags & SymbolFlags.Value ? ask(symbol, this.reading) : undefined;
    return answerFor(code.site && this.#symbolAt(code.site)) ?? answerFor(this.#localSymbolOf(code));
  }

  #localSymbolOf({ origin, site, name, kind }: Code): Symbol | undefined {
    if (!origin || (site && isInstalled(origin.file))) return undefined;
    const file = this.project.resolver.sourceOf(origin.file);
    this.program.include(file);
    const line = file === origin.file ? origin.givenAtLine : undefined;
    return findLocal(this.reading, { file, name, isClass: kind === 'class', line });
  }

  #symbolAt(site: ExportSite): Symbol | undefined {
    const [module, reading] = [this.#moduleOf(site), this.reading];
    return memo(reading.symbolsAt, site, () =>
      declarationOf(reading, findExport(reading, module, [site.name, ...site.members])),
    );
  }

  #typeSymbolAt(site: ExportSite): Symbol | undefined {
    const [module, reading] = [this.#moduleOf(site), this.reading];
    const exported = reading.targetOf(findExport(reading, module, [site.name, ...site.members]));
    const found = [exported, this.#symbolAt(site)].find((symbol) => symbol && symbol.flags & SymbolFlags.Type);
    // With what other files add to it.
    return found && reading.checker.getMergedSymbol(found);
  }

  /** Also makes the program take it in. */
  #moduleOf(site: ExportSite): DeclaringModule {
    return memo(this.#modules, site, () => {
      const module = this.#findModule(site);
      if (module.file !== undefined) this.program.include(module.file);
      return module;
    });
  }

  #findModule({ module, packageSpecifier, from = this.project.namingFile() }: ExportSite): DeclaringModule {
    if (module === GLOBAL_MODULE || isHostModule(module)) return { ambientName: module };
    const { resolver, tsconfigs, files } = this.project;
    if (packageSpecifier === undefined) return { file: resolver.sourceOf(module) };
    // A dual package has two sets of declarations. The one that counts is the one that the project's code sees.
    const config = tsconfigs.ownerOf(from);
    const requires = followsNode(config) ? files.statedFormat(from) !== 'esm' : emitsCommonJs(config);
    const declared = resolver.declaringFile(packageSpecifier, from, requires ? 'require' : 'import');
    return { file: resolver.sourceOf(declared ?? module), ambientName: packageSpecifier };
  }
}
