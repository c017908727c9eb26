import type { Symbol } from 'typescript/sync';
import { GLOBAL_MODULE, type ExportSite, type TypeKey } from '../model/code-identity.js';
import { isHostModule } from '../support/file-kinds.js';
import { memo } from '../support/memo.js';
import { compiledName } from '../support/relative-specifier.js';
import { emitsCommonJs, followsNode } from './compiler-options.js';
import {
  declarationOf,
  exportsOf,
  findExport,
  findLocal,
  moduleSymbolOf,
  type DeclaringModule,
  type LocalCode,
} from './find-declaration.js';
import type { Project } from './project.js';
import { classNodesOf, readStaticResult } from './read-class.js';
import { readDecorators, type DecoratedClass } from './read-decorators.js';
import { assertParses, readExport, scanExports, type ExportFact, type ScannedExport } from './read-exports.js';
import { readLoading, type Loading } from './read-loading.js';
import { instanceOf, readConstructor, readFunction, readMethod } from './read-signature.js';
import type { Reading } from './reading.js';
import type { Member, Signature } from './signature.js';
import { TypeInfo } from './type-info.js';
import { classNodeOf } from './type-names.js';
import { TypeProgram } from './type-program.js';
import { ast, ts } from './typescript.js';

/** An export, with the file from which its package specifier was resolved. */
export interface NamedExport {
  readonly site: ExportSite;
  readonly from: string;
}

/** Code to ask about. */
export type Target = NamedExport | LocalCode;

export interface NamedType {
  /** That of the class or interface, past any alias that only renames it. */
  readonly key: TypeKey;
  /** False for interfaces and type aliases. */
  readonly hasValue: boolean;
  /** It has a type parameter with no default. */
  readonly needsArguments: boolean;
}

const { SymbolFlags } = ts;

/** Answers questions about the project's code from its source, and runs none of it. */
export class Analysis {
  readonly program: TypeProgram;
  readonly #modules = new WeakMap<ExportSite, DeclaringModule>();
  readonly #namedTypes = new Map<TypeKey, NamedExport>();
  readonly #constructors = new WeakMap<TypeInfo, Signature | undefined>();
  #symbols = { reading: undefined as Reading | undefined, found: new Map<Target, Symbol | undefined>() };

  constructor(private readonly project: Project) {
    this.program = new TypeProgram(project);
  }

  /** Makes the program take in a target's file. Many at once cost no more than one. */
  include(target: Target): void {
    const { file } = 'site' in target ? this.#moduleOf(target) : target;
    if (file !== undefined) this.program.include(file);
  }

  /** Fetches in a few calls what will be asked of many targets. */
  preload(targets: readonly Target[]): void {
    for (const target of targets) this.include(target);
    const symbols = targets.flatMap((target) => this.#symbolOf(target) ?? []);
    this.program.reading.preloadSignatures(symbols.filter(({ flags }) => flags & SymbolFlags.Value));
  }

  readExport(target: NamedExport): ExportFact {
    const { name, members } = target.site;
    return readExport(this.#readingFor(target), this.#moduleOf(target), [name, ...members]);
  }

  /** The same for every way to name one class or function. */
  identityOf(target: Target): string | undefined {
    if ('site' in target) return (this.readExport(target) as { identity?: string }).identity;
    const symbol = this.#symbolOf(target);
    return symbol && this.program.reading.keyOf(symbol);
  }

  /** The name under which the module of `entry` exports the same declaration as `target`, if it does. */
  nameIn(entry: NamedExport, target: NamedExport): string | undefined {
    this.include(entry);
    const wanted = this.#symbolOf({ ...target, site: { ...target.site, members: [] } });
    const { reading } = this.program;
    const module = moduleSymbolOf(reading, this.#moduleOf(entry));
    if (!wanted || !module) return undefined;
    const isWanted = (name: string): boolean => {
      const fact = this.readExport({ ...entry, site: { ...entry.site, name, members: [] } });
      return 'identity' in fact && fact.identity === reading.keyOf(wanted);
    };
    return [target.site.name, ...exportsOf(reading, module).keys()].find(isWanted);
  }

  /** The classes and factories of a file; or, for a package's entry, all those that it exports. */
  scan(target: NamedExport, isFactory: (name: string) => boolean): ScannedExport[] {
    const [reading, module] = [this.#readingFor(target), this.#moduleOf(target)];
    if (module.file !== undefined) assertParses(reading, module.file);
    return scanExports(reading, module, isFactory, target.site.packageSpecifier !== undefined);
  }

  typeNamed(target: NamedExport): NamedType | undefined {
    const symbol = this.#typeSymbolOf(target);
    if (!symbol) return undefined;
    const { reading } = this.program;
    const isAlias = (symbol.flags & SymbolFlags.TypeAlias) !== 0;
    const aliased = isAlias ? TypeInfo.of(reading, reading.checker.getDeclaredTypeOfSymbol(symbol)) : undefined;
    const renamed = aliased?.type.isClassOrInterface() && !aliased.isGeneric ? aliased.key : undefined;
    const key = renamed ?? reading.keyOf(symbol);
    this.#namedTypes.set(key, target);
    const declared = symbol.declarations.map(
      (each) => each.resolve() as { typeParameters?: { defaultType?: unknown }[] },
    );
    return {
      key,
      hasValue: this.readExport(target).kind !== 'type',
      needsArguments: declared.some(({ typeParameters }) => typeParameters?.some((each) => !each.defaultType)),
    };
  }

  /** Looks only in the files that the program already has. */
  namesType(target: NamedExport, key: TypeKey): boolean {
    const { reading } = this.program;
    const symbol = reading.targetOf(
      findExport(reading, this.#moduleOf(target), [target.site.name, ...target.site.members]),
    );
    return symbol !== undefined && reading.keyOf(symbol) === key;
  }

  /** The type behind a key that `typeNamed` gave. */
  typeOfKey(key: TypeKey): TypeInfo | undefined {
    const target = this.#namedTypes.get(key);
    const symbol = target && this.#typeSymbolOf(target);
    const { reading } = this.program;
    return symbol && TypeInfo.of(reading, reading.checker.getDeclaredTypeOfSymbol(symbol));
  }

  /** The type of a class's instances. */
  instanceOf(target: Target): TypeInfo | undefined {
    const own = this.typeOf(target);
    return own && instanceOf(own.reading, own.type);
  }

  /** The type of a value itself. */
  typeOf(target: Target): TypeInfo | undefined {
    const symbol = this.#symbolOf(target);
    const { reading } = this.program;
    return symbol && symbol.flags & SymbolFlags.Value ? TypeInfo.of(reading, reading.typeOf(symbol)) : undefined;
  }

  signatureOf(target: Target, member: Member): Signature | undefined {
    const own = this.typeOf(target);
    if (!own) return undefined;
    if (member.kind === 'constructor') {
      if (!this.#constructors.has(own)) this.#constructors.set(own, readConstructor(own.reading, own.type));
      return this.#constructors.get(own);
    }
    if (member.kind === 'function') return readFunction(own.reading, own.type, this.#symbolOf(target));
    const holder = member.kind === 'static' ? own : instanceOf(own.reading, own.type);
    return holder && readMethod(holder, member.name);
  }

  /** A method of an instance; or, with no name, the instance itself as a function. */
  methodOf(instance: TypeInfo, name: string | undefined): Signature | undefined {
    return readMethod(instance, name);
  }

  /** The name under which a file exports a class or function that it declares. */
  exportNameOf(local: LocalCode): string | undefined {
    const symbol = this.#symbolOf(local);
    const { reading } = this.program;
    const module = symbol && moduleSymbolOf(reading, local);
    const isIt = (other: Symbol | undefined): boolean =>
      other !== undefined && reading.keyOf(other) === reading.keyOf(symbol!);
    return [...(module ? exportsOf(reading, module) : [])].find(([, each]) => isIt(declarationOf(reading, each)))?.[0];
  }

  /** Of a class, then of each that it extends. Throws `NotConstant` if only running them would tell. */
  decoratorsOf(target: Target): DecoratedClass[] {
    const node = classNodeOf(this.#symbolOf(target));
    const { reading } = this.program;
    if (node && !node.heritageClauses?.some(({ token }) => token === ast.SyntaxKind.ExtendsKeyword))
      return readDecorators(reading, [node]);
    const instance = this.instanceOf(target);
    return instance ? readDecorators(reading, classNodesOf(instance.type)) : [];
  }

  /** Throws `NotConstant` if the method has to run. */
  staticResultOf(target: Target, name: string): { value: unknown } | undefined {
    const own = this.typeOf(target);
    return own && readStaticResult(own.reading, own.type, name);
  }

  loadingOf(files: readonly string[]): Map<string, Loading> {
    for (const file of files) this.program.include(file);
    return readLoading(this.program.reading, files);
  }

  /** An expression for an export, for `probe`. */
  spell(target: Target): string | undefined {
    if (!('site' in target) || !this.#symbolOf(target)) return undefined;
    const { name, members } = target.site;
    const module = this.#moduleOf(target);
    const isWhole = findExport(this.program.reading, module, [name])?.name === 'export=';
    const path = [...(isWhole ? [] : [name]), ...members].map((each) => `[${JSON.stringify(each)}]`).join('');
    if (module.ambientName === GLOBAL_MODULE) return `globalThis${path}`;
    const isAmbient = !moduleSymbolOf(this.program.reading, { file: module.file });
    const specifier = isAmbient ? module.ambientName : compiledName(module.file!);
    return `(null! as typeof import(${JSON.stringify(specifier)}))${path}`;
  }

  /** Checks a module that exists only in memory, and gives the types of its exports. Every earlier type is void. */
  probe(source: string): (name: string) => TypeInfo | undefined {
    this.program.setProbe(source);
    return (name) => {
      const { reading, probeFile } = this.program;
      const symbol = findExport(reading, { file: probeFile }, [name]);
      return symbol && TypeInfo.of(reading, reading.typeOf(symbol));
    };
  }

  #readingFor(target: Target): Reading {
    this.include(target);
    return this.program.reading;
  }

  #symbolOf(target: Target): Symbol | undefined {
    const reading = this.#readingFor(target);
    if (this.#symbols.reading !== reading) this.#symbols = { reading, found: new Map() };
    return memo(this.#symbols.found, target, () => {
      if (!('site' in target)) return findLocal(reading, target);
      const { name, members } = target.site;
      return declarationOf(reading, findExport(reading, this.#moduleOf(target), [name, ...members]));
    });
  }

  #typeSymbolOf(target: NamedExport): Symbol | undefined {
    const { name, members } = target.site;
    const reading = this.#readingFor(target);
    const exported = reading.targetOf(findExport(reading, this.#moduleOf(target), [name, ...members]));
    const found = [exported, this.#symbolOf(target)].find((symbol) => symbol && symbol.flags & SymbolFlags.Type);
    // With what other files add to it.
    return found && reading.checker.getMergedSymbol(found);
  }

  #moduleOf({ site, from }: NamedExport): DeclaringModule {
    if (!this.#modules.has(site)) this.#modules.set(site, this.#findModule(site, from));
    return this.#modules.get(site)!;
  }

  #findModule({ module, packageSpecifier }: ExportSite, from: string): DeclaringModule {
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
