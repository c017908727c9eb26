import fs from 'node:fs';

/**
 * A path with its links followed, spelt as Node's loader spells it, since a module that is imported under two spellings
 * runs twice. The system's own call is faster, but on Windows it also replaces a mapped drive and the case of letters.
 */
export function realPathOf(file: string): string {
  return process.platform === 'win32' ? fs.realpathSync(file) : fs.realpathSync.native(file);
}
