// Finding and compiling four hundred modules would take most of a small build's time. So the command takes them from two
// scripts, whose compiled form it keeps: dist/pack.js has enough to find that a dump is up to date, and dist/pack-build.js
// the rest. Each module still goes into Node's table under its own file's name, so a config that imports `kiln-di` gets the
// very same ones.
import fs from 'node:fs';
import Module, { isBuiltin } from 'node:module';
import path from 'node:path';
import vm from 'node:vm';
import { IS_BUN_OR_DENO } from './bun-or-deno.js';
import { cacheFolder, readCached, writeCached } from './cache-folder.js';
import { tuneForBuilds, withUsualFlags } from './engine-tuning.js';

type Wrapper = (exports: unknown, require: NodeJS.Require, module: Module, file: string, folder: string) => void;

const DIST = path.dirname(__dirname);
const READER_OF_TYPES = path.join(DIST, 'analysis/analysis.js');

let pack: ModulePack | undefined;

/** Loads one of Kiln's modules, by its path in `dist`, and all that it requires. */
export function requirePacked(entry: string): unknown {
  const file = path.join(DIST, entry);
  // These have modules and caches of their own.
  if (IS_BUN_OR_DENO) return require(file);
  return (pack = new ModulePack()).require(file, DIST);
}

/** Saves what V8 has compiled so far, for the next process. */
export function keepCompiledCode(): void {
  pack?.keepCode();
}

/** One script of modules. */
class PackedScript {
  readonly #script: vm.Script;
  readonly #wrappers: Readonly<Record<string, Wrapper | undefined>>;
  readonly #cacheFile: string | undefined;
  readonly #key: string;
  #cachedCount: number;
  #loadedCount = 0;

  constructor(name: string) {
    const filename = path.join(DIST, `${name}.js`);
    const source = fs.readFileSync(filename, 'latin1');
    const folder = cacheFolder();
    this.#cacheFile = folder && path.join(folder, `${name}-${process.version}-${process.arch}`);
    // The first line has the script's hash. V8 itself checks only the length.
    this.#key = source.slice(0, source.indexOf('\n'));
    const cached = this.#cacheFile ? readCached(this.#cacheFile, this.#key) : undefined;
    this.#script = new vm.Script(source, { filename, cachedData: cached?.subarray(2) });
    this.#wrappers = this.#script.runInThisContext() as Record<string, Wrapper>;
    this.#cachedCount = cached && !this.#script.cachedDataRejected ? cached.readUInt16LE() : 0;
  }

  take(name: string): Wrapper | undefined {
    const wrapper = this.#wrappers[name];
    if (wrapper) this.#loadedCount++;
    return wrapper;
  }

  /** V8 compiles a function on its first call, so a run that needs more modules has more to keep. */
  keepCode(): void {
    if (!this.#cacheFile || this.#loadedCount <= this.#cachedCount) return;
    const count = Buffer.alloc(2);
    count.writeUInt16LE((this.#cachedCount = this.#loadedCount));
    const code = withUsualFlags(() => this.#script.createCachedData());
    writeCached(this.#cacheFile, this.#key, Buffer.concat([count, code]));
  }
}

class ModulePack {
  readonly #start = new PackedScript('pack');
  #build: PackedScript | undefined;
  readonly #libraries: NodeJS.Dict<Module> = {};
  /** Most modules are required from many files of one folder. */
  readonly #found = new Map<string, Module>();

  keepCode(): void {
    this.#start.keepCode();
    this.#build?.keepCode();
  }

  require(specifier: string, folder: string): unknown {
    const request = `${folder}\0${specifier}`;
    const known = this.#found.get(request);
    if (known) return known.exports;
    const isPath = specifier.startsWith('.') || path.isAbsolute(specifier);
    const file = isPath ? path.resolve(folder, specifier) : specifier;
    const modules = isPath ? require.cache : this.#libraries;
    const name = isPath ? `.${file.slice(DIST.length).replaceAll(path.sep, '/')}` : specifier;
    const mayBePacked = isPath ? file.startsWith(DIST + path.sep) : !isBuiltin(specifier);
    if (!mayBePacked) return require(file);
    const wrapper = modules[file] ? undefined : this.#wrapperOf(name);
    const module = wrapper ? this.#run(wrapper, file, modules) : modules[file];
    if (!module) return require(file);
    this.#found.set(request, module);
    return module.exports;
  }

  #wrapperOf(name: string): Wrapper | undefined {
    return this.#start.take(name) ?? (this.#build ??= new PackedScript('pack-build')).take(name);
  }

  #run(wrapper: Wrapper, file: string, modules: NodeJS.Dict<Module>): Module {
    const module = (modules[file] = Object.assign(new Module(file), { filename: file }));
    const folder = path.dirname(file);
    const own = Object.assign((specifier: string) => this.require(specifier, folder), require);
    if (file === READER_OF_TYPES) tuneForBuilds();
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
