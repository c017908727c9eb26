import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { hashOf } from '../cache/fingerprint.js';
import { memo } from '../support/memo.js';
import { writeAtomically } from '../cache/write-atomically.js';
import { currentHost } from '../support/host.js';
import type { Exports } from '../execution/module-exports.js';
import type { ReflectionOptions } from '../execution/reflection.js';
import { lazy } from './lazy-modules.js';

/** Ends a dump that was built from no TypeScript, and so can be imported with no look at what it imports. */
export const PLAIN_MARK = '// Needs no TypeScript loader.\n';

const imported = new Map<string, { readonly text: string; readonly loaded: Exports }>();
/** The text that a host was first given for each file. */
const firstTexts = new Map<string, string>();
/** The imports of copies that are under way, each of which needs its file until it ends. */
const copiesInUse = new Map<string, Promise<Exports>>();
/** Keeps this process's copies apart from those of the others that share the cache. */
const COPY_PREFIX = Math.random().toString(36).slice(2);
let runs = 0;

/** Imports a dump as it is on disk now, even if this process has imported an earlier one from the same path. */
export async function importDump(file: string, options: ReflectionOptions): Promise<Exports> {
  const text = fs.readFileSync(file, 'utf8');
  if (currentHost() !== 'node' || options.importModule) return importThroughHost(file, text, options);

  const last = imported.get(file);
  if (last?.text === text) return last.loaded;
  const loaded = await (text.endsWith(PLAIN_MARK) ? importPlain(file, text) : importWithHooks(file, options));
  imported.set(file, { text, loaded });
  return loaded;
}

/** A host that runs modules itself is asked every time, since it may have reloaded the classes that the dump imports. */
function importThroughHost(file: string, text: string, options: ReflectionOptions): Promise<Exports> {
  if (memo(firstTexts, file, () => text) === text) return importWithHooks(file, options);
  // A host remembers a file's text by its name, whatever the query, so a new dump needs a new name.
  const copy = path.join(path.dirname(file), `${COPY_PREFIX}${hashOf(text).slice(0, 12)}.${path.basename(file)}`);
  return memo(copiesInUse, copy, () => importCopy(copy, text, options).finally(() => copiesInUse.delete(copy)));
}

async function importPlain(file: string, text: string): Promise<Exports> {
  if (/^export /m.test(text)) return (await import(`${pathToFileURL(file).href}?run=${++runs}`)) as Exports;
  const nodeRequire = createRequire(file);
  const forget = (): boolean => delete nodeRequire.cache[nodeRequire.resolve(file)];
  forget();
  const loaded = nodeRequire(file) as Exports;
  forget();
  return loaded;
}

async function importWithHooks(file: string, options: ReflectionOptions): Promise<Exports> {
  return new (lazy.reflection().Reflection)(options).importConfig(file);
}

async function importCopy(copy: string, text: string, options: ReflectionOptions): Promise<Exports> {
  writeAtomically(new Map([[copy, text]]));
  try {
    return await importWithHooks(copy, options);
  } finally {
    fs.rmSync(copy, { force: true });
  }
}
