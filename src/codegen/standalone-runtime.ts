import fs from 'node:fs';
import path from 'node:path';
import { HEADER } from './emit.js';
import type { Linkage } from './imports.js';

/** The build of the package writes these. The path is the same from `src` and from `dist`. */
const COPIES = path.join(__dirname, '../../dist/runtime');

/** One name for all the dumps of a folder, which share the copy. */
export function runtimeFileFor(dumpFile: string): string {
  return path.join(path.dirname(dumpFile), `kiln-runtime.gen${path.extname(dumpFile)}`);
}

/**
 * The runtime as one file in the dump's own language, so that whatever compiles or copies the dump does the same for
 * it. Its types are checked against their use, but its own code is not checked against each project's settings.
 */
export function runtimeCopy(style: Linkage['style']): string {
  const name = { ts: 'source.txt', types: 'declarations.txt', esm: 'bundle.mjs', cjs: 'bundle.js' }[style];
  const text = fs.readFileSync(path.join(COPIES, name), 'utf8');
  return `${HEADER}\n${style === 'types' ? '' : '// @ts-nocheck\n'}${text}`;
}
