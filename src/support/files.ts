import fs from 'node:fs';
import path from 'node:path';
import { isMatch, matchFiles } from './glob.js';
import { memo } from './memo.js';
import { throughPlugNPlay } from './plug-n-play.js';
import { realPathOf } from './real-path.js';

export interface Manifest {
  readonly file: string;
  readonly name?: string;
  readonly version?: string;
  readonly type?: string;
  readonly main?: string;
  readonly module?: string;
  readonly types?: string;
  readonly typings?: string;
  readonly dependencies?: object;
  readonly devDependencies?: object;
  readonly optionalDependencies?: object;
  readonly peerDependencies?: object;
  readonly exports?: unknown;
}

/** One build's view of config and source: the disk, under any text that is not saved yet. It remembers what it read. */
export class Files {
  /** The files whose content shaped an answer. */
  readonly used = new Set<string>();
  /** The places where a file would have changed an answer. */
  readonly missed = new Set<string>();
  /** The paths that led through a symbolic link to what was used. */
  readonly links = new Set<string>();
  readonly #texts = new Map<string, string | undefined>();
  readonly #realFiles = new Map<string, string>();
  readonly #realFolders = new Map<string, string>();
  readonly #matches = new Map<string, readonly string[]>();
  readonly #absent = new Set<string>();
  readonly #installed = new Map<string, string | undefined>();
  readonly #manifests = new Map<string, Manifest | undefined>();

  /** By real path. */
  readonly unsaved = new Map<string, string>();

  /** `unsaved` has the text that takes the place of a file's own, by absolute path. The file need not exist. */
  constructor(unsaved: ReadonlyMap<string, string> = new Map()) {
    for (const [file, text] of unsaved) this.unsaved.set(this.realPath(file), text);
  }

  unsavedText(file: string): string | undefined {
    return this.unsaved.size > 0 ? this.unsaved.get(this.realPath(file)) : undefined;
  }

  kindOf(target: string): 'file' | 'folder' | 'missing' {
    if (this.unsavedText(target) !== undefined) return 'file';
    try {
      const stats = fs.statSync(target, { throwIfNoEntry: false });
      if (stats) return stats.isDirectory() ? 'folder' : 'file';
    } catch {
      // What cannot be looked at is not there.
    }
    return this.#unsavedBelow(target).length > 0 ? 'folder' : 'missing';
  }

  /** The names in a folder, if it is one. */
  namesIn(folder: string): string[] {
    const unsaved = this.#unsavedBelow(folder).map((file) => file.split(path.sep)[0]!);
    try {
      return [...new Set([...fs.readdirSync(folder), ...unsaved])];
    } catch {
      return unsaved;
    }
  }

  /** As `matchFiles`. */
  match(base: string, pattern: string, exclude: readonly string[] = []): string[] {
    const saved = memo(this.#matches, keyOfMatch(base, pattern, exclude), () => matchFiles(base, pattern, exclude));
    const unsaved = this.#unsavedBelow(base).filter((file) => isMatch(file, pattern, exclude));
    return unsaved.length === 0
      ? [...saved]
      : [...new Set([...saved, ...unsaved.map((file) => path.join(base, file))])].sort();
  }

  hasMatched(base: string, pattern: string, exclude: readonly string[] = []): boolean {
    return this.#matches.has(keyOfMatch(base, pattern, exclude));
  }

  /** Relative to the folder. */
  #unsavedBelow(folder: string): string[] {
    if (this.unsaved.size === 0) return [];
    const start = path.join(this.realPath(folder), path.sep);
    return [...this.unsaved.keys()].filter((file) => file.startsWith(start)).map((file) => file.slice(start.length));
  }

  /** The real path of a file, or `undefined` if it is not one. */
  realFile(file: string): string | undefined {
    const known = this.#realFiles.get(file);
    if (known !== undefined || this.#absent.has(file)) return known;
    if (this.kindOf(file) === 'file' && !file.endsWith(path.sep)) {
      const real = this.realPath(file);
      this.#realFiles.set(file, real).set(real, real);
      if (real !== file && path.isAbsolute(file)) this.links.add(file);
      return real;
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
      return realPathOf(target);
    } catch {
      const parent = path.dirname(target);
      return parent === target ? target : path.join(this.realPath(parent), path.basename(target));
    }
  }

  /** As `realPath`, as it was when it was first asked. */
  realFolder(folder: string): string {
    return memo(this.#realFolders, folder, () => this.realPath(folder));
  }

  /** The text of a file that shapes the build, as it was when it was first read. */
  text(file: string): string | undefined {
    return memo(this.#texts, file, () => {
      const text = this.read(file);
      (text === undefined ? this.missed : this.used).add(file);
      return text;
    });
  }

  /** As `text`, but the build does not come to depend on the file by this. */
  peek(file: string): string | undefined {
    return this.#texts.get(file) ?? this.read(file);
  }

  /** For a file whose text has changed. */
  forget(file: string): void {
    this.#texts.delete(file);
  }

  /** The text as it is now. */
  read(file: string): string | undefined {
    try {
      const text = this.unsavedText(file) ?? fs.readFileSync(file, 'utf8');
      return text.startsWith('\uFEFF') ? text.slice(1) : text;
    } catch {
      return undefined;
    }
  }

  /** The real path of a file below the nearest `node_modules` that has it. */
  inNodeModules(name: string, folder: string): string | undefined {
    return memo(this.#installed, `${folder}\0${name}`, () => {
      const parent = path.dirname(folder);
      const file = this.realFile(throughPlugNPlay(path.join(folder, 'node_modules', name)));
      return file ?? (parent === folder ? undefined : this.inNodeModules(name, parent));
    });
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

function keyOfMatch(base: string, pattern: string, exclude: readonly string[]): string {
  return [base, pattern, ...exclude].join('\0');
}
