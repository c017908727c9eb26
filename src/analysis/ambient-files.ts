import fs from 'node:fs';
import { isDeclarationFile, isTypeScript } from '../support/file-kinds.js';
import { matchFiles } from '../support/glob.js';
import type { Project } from './project.js';
import type { Tsconfig } from './tsconfig.js';

/** Where to look for declarations in a project with no tsconfig. */
export const LOOSE_DECLARATIONS = { pattern: '{,*/,*/*/,*/*/*/}*.d.ts', exclude: ['**/node_modules/**'] };

const DECLARES_ELSEWHERE = /\bdeclare\s+(?:global\b|module\s*['"])|^\/\/\/\s*<reference/m;
const IS_MODULE = /^\s*(?:import|export)\b/m;

const found = new WeakMap<Project, Map<Tsconfig, string[]>>();

/**
 * The project's files that declare something for other files, and that nothing need import. The rest of what a tsconfig
 * includes, such as thousands of tests, stays out of the program.
 */
export function ambientFilesOf(project: Project, config: Tsconfig): string[] {
  const known = found.get(project) ?? found.set(project, new Map()).get(project)!;
  if (!known.has(config)) {
    const { pattern, exclude } = LOOSE_DECLARATIONS;
    const files = config.file === undefined ? matchFiles(project.dir, pattern, exclude) : [...config.files];
    known.set(config, files.filter(isTypeScript).filter(isAmbient));
  }
  return known.get(config)!;
}

function isAmbient(file: string): boolean {
  try {
    const text = fs.readFileSync(file, 'utf8');
    if (DECLARES_ELSEWHERE.test(text)) return true;
    return !IS_MODULE.test(text) && (isDeclarationFile(file) || /^(?:interface|type|declare)\s/m.test(text));
  } catch {
    return false;
  }
}
