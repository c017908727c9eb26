import path from 'node:path';
import { fail, messageOf } from '../support/fault.js';
import type { Disk } from './disk.js';
import { isInstalled, isPathSpecifier } from '../support/file-kinds.js';
import { memo } from '../support/memo.js';

/** The compiler options that Kiln heeds, with `extends` applied and folders made absolute. */
export interface CompilerOptions {
  readonly baseUrl?: string;
  readonly rootDir?: string;
  readonly outDir?: string;
  readonly paths?: Readonly<Record<string, readonly string[]>>;
  /** The folder of the file that gave `paths`. */
  readonly pathsDir?: string;
  /** The folder of the tsconfig.json itself. */
  readonly configDir?: string;
  readonly target?: string;
  readonly moduleResolution?: string;
  readonly experimentalDecorators?: boolean;
  readonly emitDecoratorMetadata?: boolean;
  readonly useDefineForClassFields?: boolean;
  readonly verbatimModuleSyntax?: boolean;
  readonly allowImportingTsExtensions?: boolean;
  readonly rewriteRelativeImportExtensions?: boolean;
  readonly jsx?: string;
  readonly jsxFactory?: string;
  readonly jsxFragmentFactory?: string;
  readonly jsxImportSource?: string;
}

const FOLDER_OPTIONS = ['baseUrl', 'rootDir', 'outDir'];

/** Finds and reads tsconfig files. oxc-resolver misses those below a folder with `#` or `?`, and drops options. */
export class Tsconfigs {
  readonly #nearest = new Map<string, string | undefined>();
  readonly #fields = new Map<string, Record<string, unknown>>();
  readonly #options = new Map<string, CompilerOptions>();

  constructor(private readonly disk: Disk) {}

  optionsFor(file: string): CompilerOptions {
    const nearest = isInstalled(file) ? undefined : this.#nearestTo(path.dirname(file));
    if (nearest === undefined) return {};
    const owner = this.#referencedOwner(nearest, file) ?? nearest;
    return memo(this.#options, owner, () => this.#merge(owner, path.dirname(owner), []));
  }

  /** The places that `paths` and `baseUrl` give for a bare specifier, best first. */
  aliasTargets(specifier: string, fromFile: string): string[] {
    const { paths, baseUrl, pathsDir, configDir } = this.optionsFor(fromFile);
    let best: { prefix: number; targets: string[] } | undefined;
    for (const [pattern, targets] of Object.entries(paths ?? {})) {
      const star = matchStar(pattern, specifier);
      const prefix = pattern.includes('*') ? pattern.indexOf('*') : Infinity;
      if (star === undefined || !Array.isArray(targets) || (best && best.prefix >= prefix)) continue;
      best = { prefix, targets: targets.map((target) => String(target).replace('*', () => star)) };
    }
    if (best) return best.targets.map((target) => absolute(target, baseUrl ?? pathsDir!, configDir!));
    return baseUrl === undefined ? [] : [path.join(baseUrl, specifier)];
  }

  #nearestTo(folder: string): string | undefined {
    return memo(this.#nearest, folder, () => {
      const file = path.join(folder, 'tsconfig.json');
      if (this.disk.text(file) !== undefined) return file;
      const parent = path.dirname(folder);
      return parent === folder ? undefined : this.#nearestTo(parent);
    });
  }

  /** A tsconfig.json with `"files": []` only lists projects: the one that includes the file holds its options. */
  #referencedOwner(config: string, file: string): string | undefined {
    const { files, include, references } = this.#read(config);
    if (!Array.isArray(references) || !Array.isArray(files) || files.length > 0 || include) return undefined;
    const projects = references.flatMap((reference: { path?: unknown } | null) => {
      return this.#configAt(path.resolve(path.dirname(config), String(reference?.path))) ?? [];
    });
    const includes = (project: string): boolean => {
      const fields = this.#read(project);
      return [fields.include ?? (fields.files ? [] : '.'), fields.files ?? []]
        .flat()
        .map((pattern) => path.resolve(path.dirname(project), (pattern as string).replace(/[^/]*[*?].*/, '')))
        .some((root) => file === root || file.startsWith(root + path.sep));
    };
    return projects.find(includes) ?? projects.find((project) => path.dirname(project) === path.dirname(config));
  }

  #merge(config: string, configDir: string, trail: readonly string[]): CompilerOptions {
    if (trail.includes(config)) return {};
    const fields = this.#read(config);
    const folder = path.dirname(config);
    const own: Record<string, unknown> = { ...(fields.compilerOptions as object), configDir };
    for (const [name, value] of Object.entries(own)) {
      if (value === null) own[name] = undefined;
      else if (typeof value === 'string' && FOLDER_OPTIONS.includes(name))
        own[name] = absolute(value, folder, configDir);
    }
    if (own.paths) own.pathsDir = folder;
    const inherited = [fields.extends]
      .flat()
      .flatMap((name) => (typeof name === 'string' ? (this.#findBase(name, folder) ?? []) : []))
      .map((base) => this.#merge(base, configDir, [...trail, config]));
    return Object.assign({}, ...inherited, own) as CompilerOptions;
  }

  /** A missing base is passed over: shared configs are development dependencies, absent from production installs. */
  #findBase(name: string, folder: string): string | undefined {
    if (isPathSpecifier(name)) return this.#configAt(path.resolve(folder, name));
    for (let at = folder; ; at = path.dirname(at)) {
      const found = this.#configAt(path.join(at, 'node_modules', name));
      if (found !== undefined) return found;
      if (at === path.dirname(at)) break;
    }
    const { ResolverFactory } = require('oxc-resolver') as typeof import('oxc-resolver');
    const exported = new ResolverFactory({ conditionNames: ['node', 'require', 'types'] }).sync(folder, name).path;
    return exported?.endsWith('.json') ? exported : undefined;
  }

  #configAt(place: string): string | undefined {
    const { disk } = this;
    return disk.realFile(place) ?? disk.realFile(`${place}.json`) ?? disk.realFile(path.join(place, 'tsconfig.json'));
  }

  #read(file: string): Record<string, unknown> {
    return memo(this.#fields, file, () => {
      try {
        return this.disk.json(file) ?? {};
      } catch (error) {
        const message = `This file is not valid JSON: ${messageOf(error)}`;
        return fail('INVALID_TSCONFIG', message, { file, line: 1, column: 1 }, 'Run tsc to see the exact place.');
      }
    });
  }
}

/** What the `*` of a pattern stands for in `text`: empty for an exact match, `undefined` for none. */
export function matchStar(pattern: string, text: string): string | undefined {
  const [head, tail] = pattern.split('*') as [string, string?];
  if (tail === undefined) return pattern === text ? '' : undefined;
  const fits = text.length >= head.length + tail.length && text.startsWith(head) && text.endsWith(tail);
  return fits ? text.slice(head.length, text.length - tail.length) : undefined;
}

function absolute(target: string, folder: string, configDir: string): string {
  return path.resolve(
    folder,
    target.replace('${configDir}', () => configDir),
  );
}
