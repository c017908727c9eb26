// Finding and compiling four hundred modules would take most of a small build's time. So the command takes them from one
// script, dist/pack.js, whose compiled form it keeps. Each still goes into Node's table of modules under its own file's
// name, so a config that imports `kiln-di` gets the very same ones.
import fs from 'node:fs';
import Module from 'node:module';
import path from 'node:path';
import vm from 'node:vm';
import { cacheFolder, readCached, writeCached } from './cache-folder.js';

type Wrapper = (exports: unknown, require: NodeJS.Require, module: Module, file: string, folder: string) => void;

const DIST = path.dirname(__dirname);
const READER_OF_TYPES = path.join(DIST, 'analysis/analysis.js');
const PACK = path.join(DIST, 'pack.js');

let pack: ModulePack | undefined;

/** Loads one of Kiln's modules, by its path in `dist`, and all that it requires. */
export function requirePacked(entry: string): unknown {
  const file = path.join(DIST, entry);
  // These have modules and caches of their own.
  if ('bun' in process.versions || 'deno' in process.versions) return require(file);
  return (pack = new ModulePack()).require(file, DIST);
}

/** Saves what V8 has compiled so far, for the next process. */
export function keepCompiledCode(): void {
  pack?.keepCode?.();
}

/**
 * A build runs most functions a few thousand times and then ends. To inline them into one another takes V8 a quarter of a
 * large build's CPU time, and makes the build no faster. Compiled code is cached only for the usual flags, Node's own
 * too, so this waits until the types are about to be read, and is undone before the cache is written.
 */
function setInlining(isOn: boolean): void {
  require('node:child_process');
  (require('node:v8') as typeof import('node:v8')).setFlagsFromString(
    isOn ? '--turbo-inlining' : '--no-turbo-inlining',
  );
}

class ModulePack {
  readonly keepCode: (() => void) | undefined;
  readonly #wrappers: Readonly<Record<string, Wrapper | undefined>>;
  readonly #libraries: NodeJS.Dict<Module> = {};
  /** Most modules are required from many files of one folder. */
  readonly #found = new Map<string, Module>();
  #loadedCount = 0;

  constructor() {
    const source = fs.readFileSync(PACK, 'latin1');
    const folder = cacheFolder();
    const cacheFile = folder && path.join(folder, `code-${process.version}-${process.arch}`);
    // The first line has the pack's hash. V8 itself checks only the length.
    const key = source.slice(0, source.indexOf('\n'));
    const cached = cacheFile ? readCached(cacheFile, key) : undefined;
    const script = new vm.Script(source, { filename: PACK, cachedData: cached?.subarray(2) });
    this.#wrappers = script.runInThisContext() as Record<string, Wrapper>;
    if (!cacheFile) return;
    // V8 compiles a function on its first call, so a run that needs more modules has more to keep.
    let cachedCount = cached && !script.cachedDataRejected ? cached.readUInt16LE() : 0;
    this.keepCode = (): void => {
      if (this.#loadedCount <= cachedCount) return;
      const count = Buffer.alloc(2);
      count.writeUInt16LE((cachedCount = this.#loadedCount));
      setInlining(true);
      writeCached(cacheFile, key, Buffer.concat([count, script.createCachedData()]));
      setInlining(!require.cache[READER_OF_TYPES]);
    };
  }

  require(specifier: string, folder: string): unknown {
    const request = `${folder}\0${specifier}`;
    const known = this.#found.get(request);
    if (known) return known.exports;
    const isPath = specifier.startsWith('.') || path.isAbsolute(specifier);
    const file = isPath ? path.resolve(folder, specifier) : specifier;
    const wrapper = this.#wrappers[isPath ? `.${file.slice(DIST.length).replaceAll(path.sep, '/')}` : specifier];
    if (!wrapper) return require(file);
    const modules = isPath ? require.cache : this.#libraries;
    const module = modules[file] ?? this.#run(wrapper, file, modules);
    this.#found.set(request, module);
    return module.exports;
  }

  #run(wrapper: Wrapper, file: string, modules: NodeJS.Dict<Module>): Module {
    const module = (modules[file] = Object.assign(new Module(file), { filename: file }));
    const folder = path.dirname(file);
    const own = Object.assign((specifier: string) => this.require(specifier, folder), require);
    this.#loadedCount++;
    if (file === READER_OF_TYPES) setInlining(false);
    try {
      wrapper.call(module.exports, module.exports, own, module, file, folder);
    } catch (error) {
      delete modules[file];
      throw error;
    }
    module.loaded = true;
    return module;
  }
}
