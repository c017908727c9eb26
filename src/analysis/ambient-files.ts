import path from 'node:path';
import { isTypeScript } from '../support/file-kinds.js';
import { mayBeAmbient } from '../support/may-be-ambient.js';
import { memo } from '../support/memo.js';
import type { Resource } from '../support/resource.js';
import type { Project } from './project.js';
import type { Tsconfig, Tsconfigs } from './tsconfig.js';

/** Where to look for declarations in a project with no tsconfig. */
export const LOOSE_DECLARATIONS = { pattern: '{,*/,*/*/,*/*/*/}*.d.ts', exclude: ['**/node_modules/**'] };

const found = new WeakMap<Tsconfigs, Map<string, { readonly files: string[]; readonly searches: Resource[] }>>();

/**
 * The project's files that declare something for other files, and that nothing need import. The rest of what a tsconfig
 * includes, such as thousands of tests, stays out of the program.
 */
export function ambientFilesOf({ tsconfigs, files, dir }: Project, config: Tsconfig): string[] {
  const find = (): { files: string[]; searches: Resource[] } => {
    const { pattern, exclude } = LOOSE_DECLARATIONS;
    const candidates = config.file === undefined ? files.match(dir, pattern, exclude) : [...config.files];
    const globs = config.file === undefined ? [{ base: dir, pattern, exclude }] : globsOf(config.file, config);
    return {
      files: candidates.filter((file) => isTypeScript(file) && mayBeAmbient(file, files.peek(file))),
      searches: globs.map((glob) => ({ kind: 'glob', ...glob, only: 'ambient' })),
    };
  };
  return memo(
    memo(found, tsconfigs, () => new Map()),
    config.file ?? dir,
    find,
  ).files;
}

/** Where another such file would count. */
export function ambientSearchesOf({ tsconfigs }: Project): Resource[] {
  return [...(found.get(tsconfigs)?.values() ?? [])].flatMap(({ searches }) => searches);
}

/** What a tsconfig includes, or somewhat more. */
function globsOf(file: string, { include, options }: Tsconfig): { base: string; pattern: string; exclude: string[] }[] {
  const base = path.dirname(file);
  const patternOf = (written: string): string =>
    path
      .relative(base, path.resolve(base, written.replace('${configDir}', base)))
      .replaceAll(path.sep, '/')
      .replace(/[()[\]{}!]/g, '\\$&');
  const exclude = [
    '**/node_modules/**',
    ...(options.outDir && patternOf(options.outDir) ? [`${patternOf(options.outDir)}/**`] : []),
  ];
  return include.map(patternOf).flatMap((pattern) => {
    const mayBeFolder = !/\*|\.[cm]?[jt]sx?$|\.json$/.test(path.posix.basename(pattern));
    return { base, pattern: mayBeFolder ? path.posix.join(pattern, '**/*') : pattern, exclude };
  });
}
