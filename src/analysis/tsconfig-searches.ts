import path from 'node:path';
import type { Resource } from '../support/resource.js';
import type { Tsconfig } from './tsconfig.js';

const CODE = '.{ts,tsx,mts,cts,js,jsx,mjs,cjs}';
/** No service's type comes from these. */
const NEVER_IMPORTED = '**/*.{test,spec,gen}.*';

/** Where a tsconfig has the compiler look by itself, or somewhat more. It does not say where it looked in vain. */
export function searchesOf(file: string, { include, options }: Tsconfig): Resource[] {
  const { paths = {}, baseUrl, pathsBasePath, rootDirs = [], typeRoots = [], outDir } = options;
  const base = path.dirname(file);
  const patternOf = (written: string): string =>
    path
      .relative(base, path.resolve(base, written.replace('${configDir}', base)))
      .replaceAll(path.sep, '/')
      .replace(/[()[\]{}!]/g, '\\$&');
  const exclude = ['**/node_modules/**', ...(outDir && patternOf(outDir) ? [`${patternOf(outDir)}/**`] : [])];
  const codeAt = (written: string): string => {
    const pattern = patternOf(written);
    const isFolder = !/\*|\.[cm]?[jt]sx?$|\.json$/.test(path.posix.basename(pattern));
    return isFolder ? path.posix.join(pattern, `**/*${CODE}`) : pattern.replace(/(?<!\*)\*$/, `*${CODE}`);
  };
  const targets = Object.values(paths)
    .flat()
    .map((target) => path.resolve(baseUrl ?? pathsBasePath ?? base, target.replace(/[^/]*\*.*/, '')));
  // A search of `baseUrl` covers the code below it, except in hidden folders.
  const isCovered = (place: string): boolean =>
    baseUrl !== undefined && !/(?:^|[\\/])\.|\.json$/.test(path.relative(baseUrl, place));
  const places = [...[...targets, ...rootDirs].filter((place) => !isCovered(place)), ...(baseUrl ? [baseUrl] : [])];
  const redirected = new Set(places.map(codeAt));
  return [
    ...include.map((each): Resource => ({ kind: 'glob', base, pattern: codeAt(each), exclude, only: 'ambient' })),
    ...[...redirected]
      .filter((pattern) => !pattern.includes('node_modules'))
      .map((pattern): Resource => ({ kind: 'glob', base, pattern, exclude: [...exclude, NEVER_IMPORTED] })),
    ...typeRoots.map((root): Resource => ({ kind: 'glob', base: root, pattern: '*/{index.d.ts,package.json}' })),
  ];
}
