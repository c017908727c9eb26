import { isBuiltin } from 'node:module';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import {
  isCode,
  isDeclarationFile,
  isHostModule,
  isInstalled,
  isPathSpecifier,
  isTypeScript,
  typeScriptTwins,
} from '../support/file-kinds.js';
import { currentHost, hostConditions } from '../support/host.js';
import { memo } from '../support/memo.js';
import { nativeRequire } from '../support/outside-sandbox.js';
import { IS_PLUG_N_PLAY, resolveByPlugNPlay } from '../support/plug-n-play.js';
import { compiledName } from '../support/relative-specifier.js';
import type { Files } from '../support/files.js';
import type { Tsconfig, Tsconfigs } from './tsconfig.js';

/** How a module is asked for, which picks the build of a dual package. */
export type Verb = 'import' | 'require';

export interface Resolved {
  /** A real path, or a host's module such as `node:fs`. */
  readonly module: string;
  readonly packageSpecifier?: string;
}

interface Declared {
  readonly file: string;
  readonly isInPackage: boolean;
}

const ENDINGS = ['.ts', '.tsx', '.js', '.jsx', '.mts', '.mjs', '.cts', '.cjs', '.json'];

/**
 * Turns specifiers into files. What tsconfig redirects is the compiler's to answer, and the file of a package that runs
 * is Node's. A plain path needs neither, so that a build with no types starts no compiler.
 */
export class Resolver {
  readonly #running = new Map<string, Resolved | undefined>();
  readonly #deciding = new Map<string, string>();
  readonly #declaring = new Map<string, Declared | undefined>();

  constructor(
    private readonly files: Files,
    private readonly tsconfigs: Tsconfigs,
  ) {}

  /** The module that runs. */
  resolve(specifier: string, fromFile: string, verb: Verb): Resolved | undefined {
    if (specifier === '') return undefined;
    if (isHostModule(specifier)) return { module: specifier };
    if (isBuiltin(specifier)) return { module: specifier === 'bun' ? specifier : `node:${specifier}` };
    // A scan names each file by its full path.
    const known = this.files.knownFile(specifier);
    if (known !== undefined && isTypeScript(known)) return { module: known };
    const isPath = isPathSpecifier(specifier) || specifier.startsWith('file:');
    const folder = isPath ? path.dirname(fromFile) : this.#decidingFolder(path.dirname(fromFile));
    return memo(this.#running, `${verb}\0${isTypeScript(fromFile)}\0${folder}\0${specifier}`, () =>
      isPath ? this.#atPath(specifier, fromFile, verb) : this.#byName(specifier, fromFile, verb),
    );
  }

  /** A name means the same in a folder as in its parent, unless the folder has packages or settings of its own. */
  #decidingFolder(folder: string): string {
    return memo(this.#deciding, folder, () => {
      const { files, tsconfigs } = this;
      const [parent, file] = [path.dirname(folder), path.join(folder, '_')];
      const tsconfig = tsconfigs.nearestTo(file);
      const hasOwn =
        [tsconfig, files.manifestOf(folder)?.file].some(
          (each) => each !== undefined && path.dirname(each) === folder,
        ) || files.kindOf(path.join(folder, 'node_modules')) !== 'missing';
      // Of a workspace's projects, each file has its own.
      const mayDiffer = tsconfig !== undefined && files.text(tsconfig)!.includes('"references"');
      const isPlain = parent !== folder && !isInstalled(file) && files.realFolder(folder) === folder;
      return isPlain && !hasOwn && !mayDiffer ? this.#decidingFolder(parent) : folder;
    });
  }

  /**
   * Whether only `NODE_PATH` or a global folder could lead to a package. A build may have those and production not: pnpm
   * gives its commands a `NODE_PATH` with every package that it hides from the application.
   */
  needsNodePath(specifier: string, fromFile: string): boolean {
    const name = packageNameOf(specifier);
    if (name === this.files.packageOf(fromFile)?.name) return false;
    const folder = this.files.realFolder(path.dirname(fromFile));
    const isThere = (ending: string): boolean => this.files.inNodeModules(ending, folder) !== undefined;
    return ![`${name}/package.json`, specifier, `${specifier}.js`, `${specifier}/index.js`].some(isThere);
  }

  /** The file that tsc takes for a specifier: its source, its declarations, or else its JavaScript. */
  declaringFile(specifier: string, fromFile: string, verb: Verb, config?: Tsconfig): string | undefined {
    return this.#askCompiler(specifier, fromFile, verb, config)?.file;
  }

  /** The file to read a module's types from: the source that it was compiled from, its declarations, or itself. */
  sourceOf(module: string): string {
    if (isTypeScript(module) && !isDeclarationFile(module)) return module;
    const twins = typeScriptTwins(compiledName(module));
    const twin = this.#firstFile(isInstalled(module) ? twins.toReversed() : twins);
    if (twin !== undefined && !isDeclarationFile(twin)) return twin;
    const { file, options } = this.tsconfigs.ownerOf(module);
    const outDir = [options.declarationDir, options.outDir].find((each) => each && isBelow(module, each));
    if (outDir === undefined) return twin ?? module;
    const roots = options.rootDir === undefined ? ['src', '.'] : [options.rootDir];
    const inside = compiledName(path.relative(outDir, module));
    const sources = roots.flatMap((root) => typeScriptTwins(path.resolve(path.dirname(file!), root, inside)));
    return this.#firstFile(sources) ?? twin ?? module;
  }

  #atPath(specifier: string, fromFile: string, verb: Verb): Resolved | undefined {
    for (const place of placesOf(specifier, fromFile)) {
      const module = this.#fileAt(place, fromFile);
      if (module !== undefined) return { module };
    }
    const mayBeRedirected = isTypeScript(fromFile) && this.tsconfigs.nearestTo(fromFile) !== undefined;
    const module = mayBeRedirected ? this.#runnable(this.#askCompiler(specifier, fromFile, verb)) : undefined;
    return module === undefined ? undefined : { module };
  }

  #fileAt(place: string, fromFile: string): string | undefined {
    const sources = typeScriptTwins(place).filter((twin) => !isDeclarationFile(twin));
    // JavaScript that imports `x.js` gets it, as in Node. Anything else gets the source, however stale `x.js` is.
    const prefersSource = !isInstalled(place) && (isTypeScript(fromFile) || !isCode(fromFile));
    const endings = prefersSource ? ENDINGS : ['.js', ...ENDINGS];
    return (
      this.#firstFile(prefersSource ? [...sources, place] : [place, ...sources]) ??
      this.#firstFile(endings.map((ending) => place + ending)) ??
      (this.files.realFile(path.join(place, 'package.json')) && this.#askNode(place, fromFile, 'require')) ??
      this.#firstFile(endings.map((ending) => path.join(place, `index${ending}`)))
    );
  }

  #byName(specifier: string, fromFile: string, verb: Verb): Resolved | undefined {
    const hasConfig = this.tsconfigs.nearestTo(fromFile) !== undefined;
    const ownName = this.files.packageOf(fromFile)?.name;
    const isOwn = specifier.startsWith('#') || packageNameOf(specifier) === ownName;
    const asksFirst = hasConfig && (isOwn ? isTypeScript(fromFile) : this.tsconfigs.mayRedirect(fromFile));
    const declared = asksFirst ? this.#askCompiler(specifier, fromFile, verb) : undefined;
    const redirected = declared?.isInPackage ? undefined : this.#runnable(declared);
    if (redirected !== undefined) return { module: redirected };

    // A workspace package that is not built yet still has its source.
    const module =
      this.#askNode(specifier, fromFile, verb) ??
      (hasConfig ? this.#runnable(this.#askCompiler(specifier, fromFile, verb)) : undefined) ??
      this.#unbuilt(specifier, fromFile);
    if (module === undefined) return undefined;
    // Both manifests had a say, and so did any link between them.
    this.files.manifestOf(path.dirname(fromFile));
    this.files.packageOf(module);
    if (specifier.startsWith('#')) return { module };
    this.files.inNodeModules(`${packageNameOf(specifier)}/package.json`, path.dirname(fromFile));
    return { module, packageSpecifier: specifier };
  }

  /** A declaration file does not run, though the JavaScript beside it does. */
  #runnable(declared: Declared | undefined): string | undefined {
    if (!declared || !isDeclarationFile(declared.file)) return declared?.file;
    return this.#firstFile([compiledName(declared.file)]);
  }

  /** The source of what a linked package exports from an output folder that is not there. */
  #unbuilt(specifier: string, fromFile: string): string | undefined {
    const manifest = this.files.inNodeModules(`${packageNameOf(specifier)}/package.json`, path.dirname(fromFile));
    if (manifest === undefined || isInstalled(manifest) || this.tsconfigs.nearestTo(manifest) === undefined)
      return undefined;
    // The compiler maps outputs to sources for a package that imports itself.
    return this.#runnable(this.#askCompiler(specifier, manifest, 'import'));
  }

  #askCompiler(specifier: string, fromFile: string, verb: Verb, given?: Tsconfig): Declared | undefined {
    if (specifier === '' || specifier.includes('\0')) return undefined;
    const config = given ?? this.tsconfigs.ownerOf(fromFile);
    const folder = isPathSpecifier(specifier) ? path.dirname(fromFile) : this.#decidingFolder(path.dirname(fromFile));
    return memo(this.#declaring, [config.file, verb, folder, specifier].join('\0'), () => {
      const { resolveModule } = require('./resolve-module.js') as typeof import('./resolve-module.js');
      const found = resolveModule(specifier, this.files.realFolder(folder), verb, config);
      const file = found && this.files.realFile(path.normalize(found.resolvedFileName));
      if (file === undefined) return undefined;
      // A new `x.ts` would win over `x/index.ts`.
      const endings = /[\\/]index(?:\.d)?\.tsx?$/.test(file) ? ['.ts', '.d.ts'] : [];
      for (const ending of endings) this.files.realFile(path.dirname(file) + ending);
      return { file, isInPackage: found!.isExternalLibraryImport === true };
    });
  }

  #askNode(specifier: string, fromFile: string, verb: Verb): string | undefined {
    // Node looks for node_modules from where a file really is.
    const from = path.join(this.files.realFolder(path.dirname(fromFile)), '_');
    const byConditions = (): string => resolveByConditions(specifier, from, new Set([verb, ...hostConditions()]));
    const byRequire = (): string => nativeRequire(from).resolve(specifier);
    // `require.resolve` also completes endings, but it remembers where a link once led.
    for (const find of isPathSpecifier(specifier) ? [byRequire] : [byConditions, byRequire]) {
      try {
        const file = this.files.realFile(withoutDeprecations(find));
        if (file !== undefined) return file;
      } catch {
        // Not found this way.
      }
    }
    return undefined;
  }

  #firstFile(candidates: readonly string[]): string | undefined {
    for (const candidate of candidates) {
      const file = this.files.realFile(candidate);
      if (file !== undefined) return file;
    }
    return undefined;
  }
}

function resolveByConditions(specifier: string, from: string, conditions: Set<string>): string {
  if (IS_PLUG_N_PLAY) return resolveByPlugNPlay(specifier, from, conditions);
  // It is an ES module, which Jest's own `require` refuses.
  const load = currentHost() === 'jest' ? nativeRequire(__filename) : require;
  const { moduleResolve } = load('import-meta-resolve') as typeof import('import-meta-resolve');
  return fileURLToPath(moduleResolve(specifier, pathToFileURL(from), conditions, true));
}

/** Node warns of an old package's layout when that is imported. Looking it up is not the time. */
function withoutDeprecations<T>(work: () => T): T {
  const host = nativeRequire(__filename)('node:process') as NodeJS.Process;
  if (host.noDeprecation) return work();
  host.noDeprecation = true;
  try {
    return work();
  } finally {
    host.noDeprecation = false;
  }
}

export function packageNameOf(specifier: string): string {
  return /^(?:@[^/]+\/)?[^/]*/.exec(specifier)![0];
}

function isBelow(file: string, folder: string): boolean {
  return file.startsWith(path.normalize(folder) + path.sep);
}

/** A path as written, then as the URL that it is in an ES module. */
function placesOf(specifier: string, fromFile: string): string[] {
  const places = specifier.startsWith('file:') ? [] : [path.resolve(path.dirname(fromFile), specifier)];
  try {
    if (places.length === 0) places.push(fileURLToPath(specifier));
    else if (specifier.includes('%')) places.push(path.resolve(path.dirname(fromFile), decodeURIComponent(specifier)));
  } catch {
    // Not a URL after all.
  }
  // `./x/` and `.` name folders, even beside a file of the same name.
  return /(?:^|[\\/])\.{0,2}$/.test(specifier) ? places.map((place) => place + path.sep) : places;
}
