import path from 'node:path';
import { isTypeScript } from '../support/file-kinds.js';
import { mayBeAmbient } from '../support/may-be-ambient.js';
import { memo } from '../support/memo.js';
import type { Resource } from '../support/resource.js';
import type { Project } from './project.js';
import { searchesOf } from './tsconfig-searches.js';
import type { Tsconfig, Tsconfigs } from './tsconfig.js';

/** Where to look for declarations in a project with no tsconfig. */
export const LOOSE_DECLARATIONS = { pattern: '{,*/,*/*/,*/*/*/}*.d.ts', exclude: ['**/node_modules/**'] };

const REFERENCE = /^\/\/\/\s*<reference\s+path\s*=\s*['"]([^'"]+)/gm;

const found = new WeakMap<Tsconfigs, Map<string, { readonly files: string[]; readonly searches: Resource[] }>>();

/**
 * The project's files that declare something for other files, and that nothing need import. The rest of what a tsconfig
 * includes, such as thousands of tests, stays out of the program.
 */
export function ambientFilesOf({ tsconfigs, files, dir }: Project, config: Tsconfig): string[] {
  const find = (): { files: string[]; searches: Resource[] } => {
    const { pattern, exclude } = LOOSE_DECLARATIONS;
    const candidates = config.file === undefined ? files.match(dir, pattern, exclude) : [...config.files];
    const ambient = candidates.filter((file) => isTypeScript(file) && mayBeAmbient(file, files.peek(file)));
    // What one refers to may be generated later.
    for (const file of ambient)
      for (const [, named] of files.peek(file)?.matchAll(REFERENCE) ?? [])
        files.realFile(path.resolve(path.dirname(file), named!));
    const loose = { kind: 'glob', base: dir, pattern, exclude, only: 'ambient' } as const;
    return { files: ambient, searches: config.file === undefined ? [loose] : searchesOf(config.file, config) };
  };
  return memo(
    memo(found, tsconfigs, () => new Map()),
    config.file ?? dir,
    find,
  ).files;
}

/** Where a new file would change what the compiler reads. */
export function ambientSearchesOf({ tsconfigs }: Project): Resource[] {
  return [...(found.get(tsconfigs)?.values() ?? [])].flatMap(({ searches }) => searches);
}
