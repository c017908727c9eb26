import path from 'node:path';

/**
 * The specifier by which `outFile` imports `file`; `undefined` if they are on different drives.
 * `asUrl` escapes what an ES module would read as part of a URL.
 */
export function relativeSpecifier(
  file: string,
  outFile: string,
  asUrl: boolean,
  paths: path.PlatformPath = path,
): string | undefined {
  const relative = relativePath(paths.dirname(outFile), file, paths);
  if (paths.isAbsolute(relative)) return undefined;
  const segments = relative
    .split(paths.sep)
    .map((segment) => (asUrl ? segment.replace(/[%#?\\\t\n\r]/g, encodeURIComponent) : segment));
  return (segments[0] === '..' ? segments : ['.', ...segments]).join('/');
}

/** For normalised paths. `path.relative` is slow, and most files are below the folder. */
export function relativePath(folder: string, file: string, paths: path.PlatformPath = path): string {
  return file.startsWith(folder + paths.sep) ? file.slice(folder.length + 1) : paths.relative(folder, file);
}

/** The name that tsc gives to what it compiles from a file. */
export function compiledName(file: string): string {
  return file.replace(/(?:\.d)?\.([cm]?)tsx?$/, '.$1js');
}

/** The TypeScript file that a JavaScript name stands for. Any other name stays. */
export function sourceName(file: string): string {
  return file.replace(/\.([cm]?)js$/, '.$1ts');
}

/** The way from a folder as config writes it: with slashes, and starting with a dot. */
export function dottedPath(folder: string, file: string): string {
  const relative = path.relative(folder, file).replaceAll(path.sep, '/');
  return relative.replace(/^(?!\.\.(?:\/|$))/, './');
}
