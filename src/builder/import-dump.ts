import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { writeAtomically } from '../cache/write-atomically.js';
import { NOWHERE } from '../support/source-location.js';
import { currentHost } from '../reflection/host.js';
import type { Exports } from '../reflection/module-exports.js';
import type { ReflectionOptions } from '../reflection/reflection.js';

/** Ends a dump that was built from no TypeScript, and so can be imported with no look at what it imports. */
export const PLAIN_MARK = '// Needs no TypeScript loader.\n';

const imported = new Map<string, { readonly text: string; readonly loaded: Exports }>();
let runs = 0;

/** Imports a dump as it is on disk now, even if this process has imported an earlier one from the same path. */
export async function importDump(file: string, options: ReflectionOptions): Promise<Exports> {
  const text = fs.readFileSync(file, 'utf8');
  const last = imported.get(file);
  if (last?.text === text) return last.loaded;

  const host = currentHost();
  let loaded: Exports;
  if (host === 'node' && !options.importModule && text.endsWith(PLAIN_MARK)) loaded = await importPlain(file, text);
  else if (last && (host !== 'node' || options.importModule)) loaded = await importCopy(file, text, options);
  else loaded = await importWithHooks(file, options);
  imported.set(file, { text, loaded });
  return loaded;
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

function importWithHooks(file: string, options: ReflectionOptions): Promise<Exports> {
  const { createReflection } =
    require('../reflection/create-reflection.js') as typeof import('../reflection/create-reflection.js');
  return createReflection(options).importConfig(file, NOWHERE);
}

/** A test runner remembers a file's text by its name, whatever the query, so a new dump needs a new name. */
async function importCopy(file: string, text: string, options: ReflectionOptions): Promise<Exports> {
  const copy = path.join(path.dirname(file), `${Math.random().toString(36).slice(2)}.${path.basename(file)}`);
  writeAtomically(new Map([[copy, text]]));
  try {
    return await importWithHooks(copy, options);
  } finally {
    fs.rmSync(copy, { force: true });
  }
}
