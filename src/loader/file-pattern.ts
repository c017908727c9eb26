import path from 'node:path';
import type { Files } from '../support/files.js';

/** What a path in a config file turns out to name. `missing` has the path that was looked for. */
export type FilePattern =
  | { readonly kind: 'file' | 'folder' | 'missing'; readonly path: string }
  | { readonly kind: 'glob'; readonly path: string; readonly pattern: string };

const GLOB_SYNTAX = /[*?{[]|[!+@]\(/;

/** What exists is taken as it is, so brackets in a real folder's name are not glob syntax. */
export function readPattern(written: string, directory: string, files: Files): FilePattern {
  const whole = path.resolve(directory, written);
  const kind = files.kindOf(whole);
  if (kind !== 'missing' || !GLOB_SYNTAX.test(written)) return { kind, path: whole };

  let base = path.parse(whole).root;
  const segments = whole.slice(base.length).split(path.sep);
  while (
    segments.length > 1 &&
    (!GLOB_SYNTAX.test(segments[0]!) || files.kindOf(path.join(base, segments[0]!)) === 'folder')
  ) {
    base = path.join(base, segments.shift()!);
  }
  const pattern = segments.join('/');
  if (!GLOB_SYNTAX.test(pattern)) return { kind, path: whole };
  return files.kindOf(base) === 'folder' ? { kind: 'glob', path: base, pattern } : { kind: 'missing', path: base };
}
