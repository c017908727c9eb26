import type { NamedType } from '../analysis/analysis.js';
import type { ImportExtension } from '../analysis/import-extension.js';
import type { ScannedExport } from '../analysis/read-exports.js';
import type { Member, Signature } from '../analysis/signature.js';
import type { TypeInfo } from '../analysis/type-info.js';
import type { ExportSite, TypeKey } from '../model/code-identity.js';
import type { Fault } from '../support/fault.js';
import type { Files } from '../support/files.js';
import type { Resource } from '../support/resource.js';
import type { SourceLocation } from '../support/source-location.js';
import type { ClassMarks } from './class-marks.js';
import type { CodeValue } from './code-facts.js';

export type { ExportSite };

export interface LoadedExport {
  readonly value: unknown;
  readonly site: ExportSite;
}

/** How a generated module gets at an export. */
export interface ImportPlan {
  /** Empty for a global, which needs no import. */
  readonly specifier: string;
  /** The export to import, or `*` for the whole of `require()`'s result. */
  readonly name: string;
  /** The properties to follow from there. */
  readonly members: readonly string[];
  /** Whether an `import` of it needs `with { type: 'json' }`. */
  readonly json?: boolean;
  /** Specifiers to import first, in order: the module reaches an import cycle that loads only when entered there. */
  readonly after?: readonly string[];
}

/** `ts` and `types` (a declaration file) are read by tsc; `esm` and `cjs` are run as they are. */
export type ImportStyle = 'ts' | 'types' | 'esm' | 'cjs';

export interface ReflectionOptions {
  readonly projectDir: string;
  readonly files?: Files;
  readonly importModule?: (file: string) => unknown;
  /** False gives stand-ins for what has not run. True by default. */
  readonly importServices?: boolean;
  /** False when Kiln itself made the builder, so that no module of the user's has run unless the build ran it. */
  readonly hasCaller?: boolean;
}

/** Naming, loading and tracing the user's code. */
interface Modules {
  /** Imports a file, in the way that gives the very objects that the application has. */
  importFile(file: string, from: SourceLocation): Promise<Record<string, unknown>>;
  /**
   * Imports a config file, which runs again if it or the project files that it imports changed since the last time.
   * Unchanged files and files that hold a class never run again; nor does anything that Jest treats as CommonJS.
   */
  importConfig(file: string, from: SourceLocation): Promise<Record<string, unknown>>;
  /** Whether the module of `specifier#Export` can be found from `from`. Runs nothing. */
  canResolve(reference: string, from: SourceLocation): boolean;
  /** Where `specifier#Name` points. Runs nothing. Naming many before loading any lets the compiler take them at once. */
  siteNamed(reference: string, from: SourceLocation): ExportSite | undefined;
  /** The value of `specifier#Export.member`, or its stand-in. It answers at once unless a module is still loading. */
  load(reference: string, from: SourceLocation): LoadedExport | Promise<LoadedExport>;
  /** The concrete classes, and the functions that `isFactory` picks, in a file or a package's entry. Runs nothing. */
  scan(specifier: string, from: SourceLocation, isFactory?: (name: string) => boolean): ScannedExport[];
  /** The real value behind a stand-in, for which it imports the module. In a list, since it may be a promise. */
  importFor(value: unknown, reason?: Pick<Required<Fault>, 'message' | 'location'>): Promise<readonly [unknown]>;
  /** The real value of an export, whether or not the build reads. In a list, as for `importFor`. */
  importSite(site: ExportSite, from: SourceLocation): Promise<readonly [unknown]>;
  /** The one value by which this build knows a class or function. `isTraced` says that `trace` was given it. */
  identify<T>(value: T, isTraced?: boolean): T;
  /** Finds the exports of functions given as values, in one batch; `from` is where each was given. Never fails. */
  trace(given: ReadonlyMap<unknown, SourceLocation>): Promise<void>;
  /** Known for what `load` gave and what `trace` found. */
  siteOf(value: unknown): ExportSite | undefined;
  /** The file that defines a class or function, exported or not, once it has been traced. */
  fileOf(value: unknown): string | undefined;
  /** Which modules a build that reads had to import, and why. */
  importNotes(): readonly Fault[];
}

/**
 * Questions for the compiler. A `TypeInfo`, and a `Signature`, holds only until the compiler is told of another file.
 * So name or `preload` all that a pass needs first, and hold none across an await.
 */
interface Types {
  /** Whether asking for its types is worth starting the compiler. */
  mayDeclareTypes(code: CodeValue): boolean;
  /** Whether a class's file has a private or protected constructor in it at all. */
  mayHideConstructor(type: unknown): boolean;
  preload(codes: readonly CodeValue[]): void;
  /** The type that `specifier#Name` names, if it is declared. */
  typeNamed(reference: string, from: SourceLocation): NamedType | undefined;
  /** Whether a reference could name an interface or a type alias. Where it is false, the compiler need not be asked. */
  mayBeOnlyType(reference: string, from: SourceLocation): boolean;
  /** Whether a reference names the type that has this key. It tells the compiler of no new file. */
  namesType(reference: string, from: SourceLocation, key: TypeKey): boolean;
  /** The type behind a key that `typeNamed` gave. */
  typeOfKey(key: TypeKey): TypeInfo | undefined;
  /** The type of a class's instances. */
  instanceOf(value: unknown): TypeInfo | undefined;
  /** The type of a value itself. */
  typeOf(code: CodeValue): TypeInfo | undefined;
  /** From source or declarations, with `design:paramtypes` where those give no type. Inherited members count. */
  signatureOf(value: unknown, member: Member, site?: ExportSite): Signature | undefined;
  /** A method of an instance; or, with no name, the instance itself as a function. */
  methodOf(instance: TypeInfo, name: string | undefined): Signature | undefined;
  /** A TypeScript expression for an export, for `probe`. */
  spell(code: CodeValue): string | undefined;
  /** Checks a module that exists only in memory, and gives the types of its exports. */
  probe(source: string): (name: string) => TypeInfo | undefined;
  /** Has to come before `marksOf`. */
  readMarks(classes: ReadonlyMap<unknown, SourceLocation>): Promise<void>;
  marksOf(type: unknown): ClassMarks;
  /** What a static method with no arguments gives, if the class has it. */
  staticResultOf(type: unknown, method: string): Promise<{ readonly value: unknown } | undefined>;
}

/** What a dump and a cache need. */
interface Outputs {
  /** The import that reaches a site from the generated file `outFile`. Never absolute. */
  importPlan(site: ExportSite, outFile: string, style: ImportStyle, extension?: ImportExtension): ImportPlan;
  /** For a file inside another package, the same export as the package offers it to `outFile`, if it does. */
  publicSiteOf(site: ExportSite, outFile: string): ExportSite | undefined;
  /** Whether Node reads a `.js` file at this path as an ES module. */
  isEsm(file: string): boolean;
  /** Whether a TypeScript file at this path is compiled to CommonJS by tsc, with no bundler. */
  isCompiledToCommonJs(file: string): boolean;
  /** Every file that shaped an answer, with the project files that those and `alsoFrom` import, however indirectly. */
  filesUsed(alsoFrom: readonly string[]): string[];
  /** The links that led to those files, and the places where a new file would change an answer. */
  surroundings(): Resource[];
  /** The project's files that this build ran, with those that they import. A process never runs one again. */
  filesRun(): string[];
  /** Those of `filesRun` that this process ran before they were last edited. */
  filesOutdated(): string[];
}

/** All that Kiln knows of the user's code. One per builder; it caches. Methods fail with a located `BuildError`. */
export interface Reflection extends Modules, Types, Outputs {}
