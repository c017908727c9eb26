import fs from 'node:fs';
import path from 'node:path';
import { fail, messageOf } from '../../support/fault.js';
import { matchFiles } from '../../support/glob.js';
import { jsonOfConfig } from '../../analysis/tsconfig.js';
import { isPlainObject } from '../../runtime/plain-data.js';

/** What kind of project is in the working directory. */
export interface Survey {
  /** The text of package.json, if there is one. */
  readonly manifest?: string;
  readonly scripts: Readonly<Record<string, unknown>>;
  /** The names of the packages that it depends on, for development too. */
  readonly dependencies: readonly string[];
  readonly isEsm: boolean;
  readonly isTypeScript: boolean;
  /** Whether tsc would take in a TypeScript file beside package.json, and then refuse it for being outside `rootDir`. */
  readonly refusesRootFiles: boolean;
}

export function survey(): Survey {
  const manifest = fs.existsSync('package.json') ? fs.readFileSync('package.json', 'utf8') : undefined;
  const { type, scripts = {}, dependencies = {}, devDependencies } = fieldsOf(manifest ?? '{}');
  if (!isPlainObject(scripts)) refuse('its "scripts" is not an object');
  if (!isPlainObject(dependencies)) refuse('its "dependencies" is not an object');
  const has = (pattern: string): boolean => matchFiles(path.resolve('src'), pattern, ['**/*.d.*']).length > 0;
  const mentionsTypeScript =
    ['tsconfig.json', 'deno.json', 'deno.jsonc'].some(fs.existsSync) ||
    Object.hasOwn(Object(devDependencies) as object, 'typescript');
  return {
    manifest,
    scripts,
    dependencies: [dependencies, devDependencies].flatMap((each) => Object.keys(Object(each) as object)),
    isEsm: type === 'module',
    // JavaScript projects use tsc too, to check themselves.
    isTypeScript: has('**/*.{ts,mts,cts,tsx}') || (mentionsTypeScript && !has('**/*.{js,mjs,cjs,jsx}')),
    refusesRootFiles: refusesRootFiles(),
  };
}

function fieldsOf(manifest: string): Record<string, unknown> {
  let fields: unknown;
  try {
    fields = JSON.parse(manifest.replace(/^\uFEFF/, ''));
  } catch (error) {
    refuse(messageOf(error));
  }
  return isPlainObject(fields) ? fields : refuse('it is not an object');
}

function refuse(problem: string): never {
  fail('INVALID_FILE', `Cannot read package.json: ${problem}.`, undefined, 'Mend it, and run "kiln init" again.');
}

function refusesRootFiles(): boolean {
  try {
    const tsconfig = jsonOfConfig('tsconfig.json');
    return tsconfig !== undefined && !tsconfig.include && !tsconfig.files;
  } catch {
    return false;
  }
}
