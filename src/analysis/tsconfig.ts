import fs from 'node:fs';
import path from 'node:path';
import type { API, CompilerOptions } from 'typescript/sync';
import { fail } from '../support/fault.js';
import { isCode, isInstalled, isPathSpecifier } from '../support/file-kinds.js';
import { memo } from '../support/memo.js';
import { nativeRequire } from '../support/outside-sandbox.js';
import { SourceFile } from '../support/source-location.js';
import type { Files } from '../support/files.js';

/** A tsconfig as the compiler reads it, with the options that TypeScript 7 no longer acts on. */
export interface Tsconfig {
  /** Missing where a project has none. */
  readonly file?: string;
  readonly options: CompilerOptions & {
    readonly baseUrl?: string;
    readonly pathsBasePath?: string;
    readonly esModuleInterop?: boolean;
  };
  readonly files: ReadonlySet<string>;
  /** Its `include` and `files`, as they are written. */
  readonly include: readonly string[];
  readonly references: readonly string[];
  /** The files that it extends and that are not there, as they are written. */
  readonly missingBases: readonly string[];
  /** The major version of the TypeScript that the project has installed, whose defaults apply. */
  readonly version: number;
}

export const NO_TSCONFIG: Tsconfig = {
  options: {},
  files: new Set(),
  include: [],
  references: [],
  missingBases: [],
  version: 7,
};

const compiler = (): API => (require('./compiler.js') as typeof import('./compiler.js')).compiler();

/** Finds the tsconfig that owns a file. Only `ownerOf` starts the compiler. */
export class Tsconfigs {
  readonly #nearest = new Map<string, string | undefined>();
  readonly #parsed = new Map<string, Tsconfig>();

  constructor(private readonly files: Files) {}

  nearestTo(file: string): string | undefined {
    return isInstalled(file) ? undefined : this.#nearestIn(path.dirname(file));
  }

  /** Whether a bare specifier in this file may mean something else to tsc than to Node. */
  mayRedirect(file: string): boolean {
    const nearest = this.nearestTo(file);
    return nearest !== undefined && /"(?:paths|baseUrl|extends|references)"/.test(this.files.text(nearest)!);
  }

  /** The nearest, or the project that it refers to which holds the file. */
  ownerOf(file: string): Tsconfig {
    const nearest = this.nearestTo(file);
    if (nearest === undefined) return NO_TSCONFIG;
    const own = this.#parse(nearest);
    if (own.references.length === 0 || own.files.has(file)) return own;

    const family = new Set([own]);
    for (const { references } of family) for (const reference of references) family.add(this.#parse(reference));
    const folder = path.dirname(file) + path.sep;
    const holdsNeighbour = ({ files }: Tsconfig): boolean => [...files].some((each) => each.startsWith(folder));
    const candidates = [...family].sort((a, b) => b.files.size - a.files.size);
    return (
      (isCode(file) ? candidates.find(({ files }) => files.has(file)) : undefined) ??
      (own.files.size > 0 ? own : candidates.find(holdsNeighbour)) ??
      candidates.find((each) => each.files.size > 0 && path.dirname(each.file!) === path.dirname(nearest)) ??
      own
    );
  }

  #nearestIn(folder: string): string | undefined {
    return memo(this.#nearest, folder, () => {
      const candidates = ['tsconfig.json', 'jsconfig.json'].map((name) => path.join(folder, name));
      const parent = path.dirname(folder);
      const found = candidates.find((file) => this.files.text(file) !== undefined);
      return found ?? (parent === folder ? undefined : this.#nearestIn(parent));
    });
  }

  #parse(file: string): Tsconfig {
    return memo(this.#parsed, file, () => {
      if (this.files.text(file) === undefined) return NO_TSCONFIG;
      const { options, fileNames, projectReferences = [], errors, raw } = compiler().parseConfigFile(file);
      // Other errors are passed over: a shared base is a development dependency, absent from production installs.
      const broken = errors.length > 0 ? compiler().readConfigFile(file).error : undefined;
      if (broken) {
        const at = path.resolve(broken.fileName ?? file);
        const location = new SourceFile(at, this.files.text(at) ?? '').at(broken.pos);
        fail('INVALID_TSCONFIG', `This file is not valid JSON: ${broken.text}`, location, 'Mend it, and build again.');
      }
      const references = projectReferences.map((each) => path.resolve(each.path));
      const { include, files: listed } = Object(raw) as Record<string, unknown>;
      const written = [include ?? (listed ? [] : '**/*'), listed ?? []].flat();
      return {
        file,
        options,
        include: written.filter((each) => typeof each === 'string'),
        files: new Set(fileNames.map((name) => path.normalize(name))),
        references: references.map((each) => (each.endsWith('.json') ? each : path.join(each, 'tsconfig.json'))),
        missingBases: this.#readBases(file, raw, [file]),
        version: this.#installedVersion(file),
      };
    });
  }

  /** The compiler does not say which files a tsconfig extends, and the cache has to follow them. Gives the missing. */
  #readBases(file: string, fields: unknown, trail: readonly string[]): string[] {
    return [(fields as { extends?: unknown } | undefined)?.extends].flat().flatMap((name) => {
      if (typeof name !== 'string') return [];
      const spellings = [name, `${name}.json`, `${name}/tsconfig.json`];
      const base = spellings.map((each) => this.#find(each, file)).find((each) => each?.endsWith('.json'));
      if (base === undefined) return name;
      this.files.text(base);
      return trail.includes(base) ? [] : this.#readBases(base, jsonOfConfig(base), [...trail, base]);
    });
  }

  #find(specifier: string, from: string): string | undefined {
    if (isPathSpecifier(specifier)) return this.files.realFile(path.resolve(path.dirname(from), specifier));
    const installed = this.files.inNodeModules(specifier, path.dirname(from));
    try {
      return installed ?? nativeRequire(from).resolve(specifier);
    } catch {
      return undefined;
    }
  }

  #installedVersion(from: string): number {
    const manifest = this.files.inNodeModules('typescript/package.json', path.dirname(from));
    return parseInt((manifest && this.files.manifestOf(path.dirname(manifest))?.version) || '7');
  }
}

export function isBundled({ options }: Tsconfig): boolean {
  const { ts } = require('./typescript.js') as typeof import('./typescript.js');
  return options.moduleResolution === ts.ModuleResolutionKind.Bundler;
}

/** What a tsconfig itself says, comments and trailing commas allowed. `undefined` if it is missing or broken. */
export function jsonOfConfig(file: string): Record<string, unknown> | undefined {
  if (!fs.existsSync(file)) return undefined;
  const { config, error } = compiler().readConfigFile(path.resolve(file));
  return error ? undefined : (Object(config) as Record<string, unknown>);
}
