import fs from 'node:fs';
import path from 'node:path';
import { memo } from '../support/memo.js';

export interface Manifest {
  readonly file: string;
  readonly name?: string;
  readonly version?: string;
  readonly type?: string;
  readonly dependencies?: object;
  readonly peerDependencies?: object;
  readonly exports?: unknown;
}

/** One build's view of the file system. It remembers what it read. */
export class Disk {
  /** The files whose content shaped an answer. */
  readonly used = new Set<string>();
  /** The places where a file would have changed an answer. */
  readonly missed = new Set<string>();
  /** The paths that led through a symbolic link to what was used. */
  readonly links = new Set<string>();
  readonly #texts = new Map<string, string | undefined>();
  readonly #realFiles = new Map<string, string>();
  readonly #absent = new Set<string>();
  readonly #manifests = new Map<string, Manifest | undefined>();

  /** The real path of a file, or `undefined` if it is not one. */
  realFile(file: string): string | undefined {
    const known = this.#realFiles.get(file);
    if (known !== undefined || this.#absent.has(file)) return known;
    try {
      if (fs.statSync(file, { throwIfNoEntry: false })?.isFile()) {
        const real = fs.realpathSync.native(file);
        this.#realFiles.set(file, real).set(real, real);
        if (real !== file && path.isAbsolute(file)) this.links.add(file);
        return real;
      }
    } catch {
      // What cannot be looked at is not there.
    }
    this.missed.add(file);
    this.#absent.add(file);
    return undefined;
  }

  /** As `realFile`, for an absolute path that it has already been asked about. */
  knownFile(file: string): string | undefined {
    return path.isAbsolute(file) ? this.#realFiles.get(file) : undefined;
  }

  /** The real path of something that may not exist yet. */
  realPath(target: string): string {
    try {
      return fs.realpathSync.native(target);
    } catch {
      const parent = path.dirname(target);
      return parent === target ? target : path.join(this.realPath(parent), path.basename(target));
    }
  }

  text(file: string): string | undefined {
    return memo(this.#texts, file, () => {
      try {
        const text = fs.readFileSync(file, 'utf8');
        this.used.add(file);
        return text.startsWith('\uFEFF') ? text.slice(1) : text;
      } catch {
        this.missed.add(file);
        return undefined;
      }
    });
  }

  /** The real path of a file below the nearest `node_modules` that has it. */
  inNodeModules(name: string, folder: string): string | undefined {
    const parent = path.dirname(folder);
    const file = this.realFile(path.join(folder, 'node_modules', name));
    return file ?? (parent === folder ? undefined : this.inNodeModules(name, parent));
  }

  /** The nearest package.json, which says how Node reads the files of a folder. */
  manifestOf(folder: string): Manifest | undefined {
    return memo(this.#manifests, folder, () => {
      if (path.basename(folder) === 'node_modules') return undefined;
      const file = path.join(folder, 'package.json');
      try {
        const text = this.text(file);
        if (text !== undefined) return { ...(JSON.parse(text) as object), file };
      } catch {
        // Node reports a broken package.json when it imports from the folder.
        return { file };
      }
      const parent = path.dirname(folder);
      return parent === folder ? undefined : this.manifestOf(parent);
    });
  }

  /** The package that a file belongs to, past the nameless package.json files that only set `type`. */
  packageOf(file: string): Manifest | undefined {
    let manifest = this.manifestOf(path.dirname(file));
    while (manifest && manifest.name === undefined) {
      const outer = this.manifestOf(path.dirname(path.dirname(manifest.file)));
      manifest = outer?.file === manifest.file ? undefined : outer;
    }
    return manifest;
  }

  /** The format that a file's extension or package states; `undefined` where neither does. */
  statedFormat(file: string): 'esm' | 'cjs' | undefined {
    if (/\.m[jt]s$/.test(file)) return 'esm';
    if (/\.c[jt]s$/.test(file)) return 'cjs';
    const type = this.manifestOf(path.dirname(file))?.type;
    return type === 'module' ? 'esm' : type === 'commonjs' ? 'cjs' : undefined;
  }
}
