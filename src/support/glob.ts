import path from 'node:path';

/** The absolute paths of the files that match, in name order. Loaders and cache checks must agree, so both call this. */
export function matchFiles(base: string, pattern: string, exclude: readonly string[] = []): string[] {
  const { globSync } = require('tinyglobby') as typeof import('tinyglobby');
  const matches = globSync(pattern, { cwd: base, ignore: [...exclude], expandDirectories: false });
  return matches.sort().map((match) => path.resolve(base, match));
}

/** Whether `matchFiles` would give a file, were it there. Its path starts at the base. */
export function isMatch(file: string, pattern: string, exclude: readonly string[] = []): boolean {
  const picomatch = require('picomatch') as typeof import('picomatch');
  return picomatch.isMatch(file.replaceAll(path.sep, '/'), pattern, { ignore: [...exclude] });
}
