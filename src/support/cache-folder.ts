import fs from 'node:fs';
import path from 'node:path';
import { isEditorMode } from './editor-mode.js';

/** Where the command keeps what it can do without. Missing if there is no `node_modules` to put it in. */
export function cacheFolder(from = process.cwd()): string | undefined {
  if (!['node_modules', '.pnp.cjs'].some((name) => fs.existsSync(path.join(from, name))))
    return from === path.dirname(from) ? undefined : cacheFolder(path.dirname(from));
  const folder = path.join(from, 'node_modules/.cache/kiln');
  try {
    // Made now, or it would count as an install during the build.
    if (!isEditorMode()) fs.mkdirSync(folder, { recursive: true });
    return folder;
  } catch {
    return undefined;
  }
}

/** What `writeCached` was given, unless the file is missing, damaged or was written for another `key`. */
export function readCached(file: string, key: string): Buffer | undefined {
  try {
    const stored = fs.readFileSync(file);
    const content = stored.subarray(stored.indexOf('\n') + 1);
    return stored.toString('latin1', 0, stored.indexOf('\n')) === sealOf(key, content) ? content : undefined;
  } catch {
    return undefined;
  }
}

/** A cache that cannot be written only makes the next run slower. */
export function writeCached(file: string, key: string, content: Buffer): void {
  if (isEditorMode()) return;
  const temporary = `${file}.${process.pid}`;
  try {
    fs.writeFileSync(temporary, Buffer.concat([Buffer.from(`${sealOf(key, content)}\n`), content]));
    fs.renameSync(temporary, file);
  } catch {
    fs.rm(temporary, () => undefined);
  }
}

function sealOf(key: string, content: Buffer): string {
  const { createHash } = require('node:crypto') as typeof import('node:crypto');
  return createHash('sha1').update(key).update(content).digest('hex');
}
