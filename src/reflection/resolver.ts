import { isBuiltin } from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import type { NapiResolveOptions, ResolverFactory } from 'oxc-resolver';
import type { Disk } from './disk.js';
import { isCode, isDeclarationFile, isPathSpecifier, isTypeScript, typeScriptTwins } from '../support/file-kinds.js';
import { hostConditions } from './host.js';
import { memo } from '../support/memo.js';
import type { Tsconfigs } from './tsconfig.js';

/** How a module is asked for, which picks the build of a dual package. */
export type Verb = 'import' | 'require';
type Purpose = Verb | 'types';

export interface Resolved {
  /** A real path, or `node:name`. */
  readonly module: string;
  readonly packageSpecifier?: string;
}

const RUN_EXTENSIONS = ['.js', '.ts', '.tsx', '.jsx', '.mjs', '.mts', '.cjs', '.cts', '.json'];
const TYPE_EXTENSIONS = ['.ts', '.tsx', '.d.ts', ...RUN_EXTENSIONS];

/** Turns specifiers into files. Paths are tried here, so oxc-resolver loads only for packages. */
export class Resolver {
  readonly #answers = new Map<string, Resolved | undefined>();
  readonly #factories = new Map<Purpose, ResolverFactory>();

  constructor(
    private readonly disk: Disk,
    private readonly tsconfigs: Tsconfigs,
  ) {}

  /** With `types`, the file that declares the module: its source, its declarations, or else its JavaScript. */
  resolve(specifier: string, fromFile: string, purpose: Purpose): Resolved | undefined {
    if (isBuiltin(specifier)) return { module: specifier.replace(/^(?:node:)?/, 'node:') };
    // A scan names each file by its full path.
    const known = purpose === 'types' ? undefined : this.disk.knownFile(specifier);
    if (known !== undefined) return { module: known };
    const key = `${purpose}\0${path.dirname(fromFile)}\0${specifier}`;
    return memo(this.#answers, key, () => this.#find(specifier, fromFile, purpose));
  }

  /** The file that declares the types of a module: itself, its neighbour, or the source that tsc made it from. */
  typesFileOf(module: string): string {
    if (isTypeScript(module)) return module;
    const twin = this.#firstFile(typeScriptTwins(module));
    if (twin !== undefined) return twin;
    const { outDir, rootDir, configDir } = this.tsconfigs.optionsFor(module);
    if (outDir === undefined || !module.startsWith(outDir + path.sep)) return module;
    const roots = rootDir === undefined ? [path.join(configDir!, 'src'), configDir!] : [rootDir];
    const sources = roots.flatMap((root) => typeScriptTwins(path.join(root, module.slice(outDir.length))));
    return this.#firstFile(sources) ?? module;
  }

  #find(specifier: string, fromFile: string, purpose: Purpose): Resolved | undefined {
    const isPath = isPathSpecifier(specifier) || specifier.startsWith('file:');
    const places = isPath ? placesOf(specifier, fromFile) : this.tsconfigs.aliasTargets(specifier, fromFile);
    for (const place of places) {
      const module = this.#fileAt(place, purpose);
      if (module !== undefined) return { module };
    }
    if (isPath) return undefined;
    const module = this.#inPackages(specifier, fromFile, purpose);
    if (module === undefined) return undefined;
    // Both manifests had a say, so both count as used.
    this.disk.manifestOf(path.dirname(fromFile));
    this.disk.packageOf(module);
    return specifier.startsWith('#') ? { module } : { module, packageSpecifier: specifier };
  }

  #fileAt(place: string, purpose: Purpose): string | undefined {
    const twins = typeScriptTwins(place);
    const forTypes = purpose === 'types';
    const named = forTypes ? [...twins, place] : [place, ...twins.filter((twin) => !isDeclarationFile(twin))];
    const extensions = forTypes ? TYPE_EXTENSIONS : RUN_EXTENSIONS;
    const found =
      this.#firstFile(named) ??
      this.#firstFile(extensions.map((extension) => place + extension)) ??
      (this.disk.text(path.join(place, 'package.json')) && this.#inPackages('./', path.join(place, '_'), purpose)) ??
      this.#firstFile(extensions.map((extension) => path.join(place, `index${extension}`)));
    return found && forTypes ? this.typesFileOf(found) : found || undefined;
  }

  #firstFile(candidates: readonly string[]): string | undefined {
    for (const candidate of candidates) {
      const file = this.disk.realFile(candidate);
      if (file !== undefined) return file;
    }
    return undefined;
  }

  #inPackages(specifier: string, fromFile: string, purpose: Purpose): string | undefined {
    const factory = memo(this.#factories, purpose, () => {
      const { ResolverFactory } = require('oxc-resolver') as typeof import('oxc-resolver');
      return new ResolverFactory(optionsFor(purpose));
    });
    // Node looks for node_modules from where a file really is.
    const folder = this.disk.realPath(path.dirname(fromFile));
    if (purpose !== 'types') return factory.sync(folder, specifier).path;
    const declared = factory.resolveDtsSync(path.join(folder, path.basename(fromFile)), specifier).path;
    const file = declared ?? factory.sync(folder, specifier).path;
    return file !== undefined && isCode(file) ? this.typesFileOf(file) : undefined;
  }
}

function optionsFor(purpose: Purpose): NapiResolveOptions {
  return {
    // Every importer sees the same declarations of a dual package, so that each of its types has one key.
    conditionNames: [...(purpose === 'types' ? ['types', 'import', 'require'] : [purpose]), ...hostConditions()],
    extensions: [...RUN_EXTENSIONS, '.node'],
    extensionAlias: { '.js': ['.js', '.ts', '.tsx'], '.mjs': ['.mjs', '.mts'], '.cjs': ['.cjs', '.cts'] },
  };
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
