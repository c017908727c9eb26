import type { SourceLocation } from '../support/source-location.js';
import type { WrittenType } from './written-type.js';

/** Where a class, function or constant can be imported from. */
export interface ExportSite {
  /** The real, absolute path of a module, `node:name`, or `globalThis` for a global such as `Map`. */
  readonly module: string;
  /** The package specifier that leads to the module, if one does: `pg`, `@acme/mailer/smtp`. */
  readonly packageSpecifier?: string;
  /** `default` for the default export. */
  readonly name: string;
  /** The properties to follow from the export: `Head` in `Method.Head`. */
  readonly members: readonly string[];
}

export interface LoadedExport {
  readonly value: unknown;
  readonly site: ExportSite;
}

/**
 * One class, interface or object type, however it was imported: the declaring file relative to the project, then the
 * declared name. `./src/mail.ts#Mailer`.
 */
export type TypeKey = string;

export interface NamedType {
  readonly key: TypeKey;
  /** The key of the alias itself, where it gives type arguments: `type Users = Repository<User>`. */
  readonly aliasKey?: TypeKey;
  /** False for interfaces and type aliases. */
  readonly hasValue: boolean;
  /** It has a type parameter with no default. */
  readonly needsArguments: boolean;
}

export interface NamedShape {
  readonly kind: 'named';
  readonly key: TypeKey;
  readonly name: string;
  readonly typeArguments?: readonly WrittenType[];
  /** As written, where it has type arguments. */
  readonly text?: string;
  /** An alias of a union, a branded primitive or the like. A factory can return one, but no class implements it. */
  readonly isData?: boolean;
}

/**
 * How a service's type arguments compare with those that are wanted. `open`: it leaves them unsaid, as a generic class
 * does. `unsure`: they are wider, or only the type checker could tell.
 */
export type Fit = 'same' | 'narrower' | 'open' | 'unsure' | 'different';

/** A declared type, as far as autowiring cares, with aliases followed and `null` and `undefined` taken off. */
export type TypeShape =
  | NamedShape
  /** `T[]`, `readonly T[]`, `Array<T>` or `ReadonlyArray<T>`. */
  | { readonly kind: 'array'; readonly item: TypeShape }
  /** `Iterable<T>`. */
  | { readonly kind: 'iterable'; readonly item: TypeShape }
  /** `() => T`. */
  | { readonly kind: 'closure'; readonly result: TypeShape }
  /** Anything else. `text` is the type as written, empty when there is none. */
  | { readonly kind: 'other'; readonly text: string; readonly unresolved?: boolean };

export interface Parameter {
  /** Missing for a destructuring pattern. */
  readonly name?: string;
  readonly type: TypeShape;
  /** Declared `x?: T` or `T | undefined`. */
  readonly optional: boolean;
  readonly nullable: boolean;
  readonly hasDefault: boolean;
  readonly rest: boolean;
  /** The members of a destructured options object, or of an object type written in place. */
  readonly members?: readonly Parameter[];
  readonly location?: SourceLocation;
}

export interface Signature {
  readonly parameters: readonly Parameter[];
  /** The named types that its result has, with `Promise<>` taken off: several for an intersection. */
  readonly returns?: readonly NamedShape[];
  /** Declared `async`, or declared to return a `Promise`. */
  readonly returnsPromise: boolean;
}

/** Which signature of a class or function. */
export type Member =
  | { readonly kind: 'constructor' }
  | { readonly kind: 'function' }
  | { readonly kind: 'static' | 'method'; readonly name: string };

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
  readonly importModule?: (file: string) => unknown;
}

/** All that Kiln knows of the user's code. One per builder; it caches. Methods fail with a located `BuildError`. */
export interface Reflection {
  /** Imports a file, in the way that gives the very objects that the application has. */
  importFile(file: string, from: SourceLocation): Promise<Record<string, unknown>>;
  /**
   * Imports a config file, which runs again if it or the project files that it imports changed since the last time.
   * Unchanged files and files that hold a class never run again; nor does anything that Jest treats as CommonJS.
   */
  importConfig(file: string, from: SourceLocation): Promise<Record<string, unknown>>;
  /** Whether the module of `specifier#Export` can be found from `from`. Runs nothing. */
  canResolve(reference: string, from: SourceLocation): boolean;
  /** Imports `specifier#Export.member`. It answers at once for a module that it has already imported. */
  load(reference: string, from: SourceLocation): LoadedExport | Promise<LoadedExport>;
  /** Makes a later `load` of this file faster, by work on other threads. Runs nothing, and never fails. */
  prepare(file: string): Promise<void> | undefined;
  /** Where `specifier#Name` points, whether or not that has a value. Runs nothing. */
  siteNamed(reference: string, from: SourceLocation): ExportSite | undefined;
  /** The exported, non-abstract classes that a file declares, by export name; none for a dump. Runs nothing. */
  classesIn(file: string): { readonly name: string; readonly location: SourceLocation }[];

  /** Finds the exports of functions given as values, in one batch; `from` is where each was given. Never fails. */
  trace(given: ReadonlyMap<unknown, SourceLocation>): Promise<void>;
  /** Known for what `load` gave and what `trace` found. */
  siteOf(value: unknown): ExportSite | undefined;

  /** The type that `specifier#Name` names, if it is declared.  */
  typeNamed(reference: string, from: SourceLocation): NamedType | undefined;
  /** A class's own key, then all that it extends and implements. Classes with no source get keys too. */
  typesOf(value: unknown): readonly TypeKey[];
  /** A type's own key, then all that it extends and implements. */
  supertypesOf(key: TypeKey): readonly TypeKey[];
  /** The type that a key stands for; for an `aliasKey`, what the alias does. */
  shapeOf(key: TypeKey): NamedShape;
  /** Compares type arguments. `offered` are the types that a service is declared to have. */
  fit(offered: readonly NamedShape[], wanted: NamedShape): Fit;
  /** From source, else declarations, else the function's text with `design:paramtypes`. Inherited members count. */
  signatureOf(value: unknown, member: Member): Signature | undefined;

  /** The import that reaches a site from the generated file `outFile`. Never absolute. */
  importPlan(site: ExportSite, outFile: string, style: ImportStyle): ImportPlan;
  /** For a file inside an installed package, the same export as the package offers it, if it does. */
  publicSiteOf(site: ExportSite, from: SourceLocation): Promise<ExportSite | undefined>;
  /** Whether Node reads a `.js` file at this path as an ES module. */
  isEsm(file: string): boolean;
  /** Every file that shaped an answer, with the project files that those and `alsoFrom` import, however indirectly. */
  filesUsed(alsoFrom: readonly string[]): string[];
  /** The project's files that this build ran, with those that they import. A process never runs one again. */
  filesRun(): string[];
  /** Every file that was looked for and not found. */
  filesMissed(): string[];
  /** The file that defines a class or function, exported or not, once it has been traced. */
  fileOf(value: unknown): string | undefined;
}
