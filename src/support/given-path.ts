import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { callSite } from './call-site.js';
import { fail } from './fault.js';

/** A path that a program gave, as text or as a file URL. `taker` starts a sentence: `load()`. */
export function givenPath(given: unknown, taker: string): string {
  if (typeof given === 'string' && !given.startsWith('file:') && !given.includes('\0')) return given;
  try {
    return fileURLToPath(given as string | URL);
  } catch {
    const hint = Array.isArray(given) ? 'Give one at a time.' : undefined;
    return fail('INVALID_ARGUMENT', `${taker} takes a path or a file URL.`, callSite(), hint);
  }
}

/** The absolute folder that a `projectDir` option names. By default, the working directory. */
export function projectDirOf(options: { readonly projectDir?: string | URL }): string {
  return path.resolve(givenPath(options.projectDir ?? '.', 'The option "projectDir"'));
}
