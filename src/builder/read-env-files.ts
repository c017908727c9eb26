import fs from 'node:fs';
import path from 'node:path';
import { CaselessMap, caselessRecord } from '../support/caseless.js';
import { displayPath, formatLocation } from '../support/fault-report.js';
import { BuildError, fail, type Fault } from '../support/fault.js';
import { projectDirOf } from '../support/given-path.js';
import type { SourceFile } from '../support/source-location.js';
import { expandVariables } from '../formats/env/expand-variables.js';
import { parseEnvFile } from '../formats/env/parse-env-file.js';
import { readSource } from '../formats/read-source.js';

export interface ReadEnvFilesOptions {
  /** The folder that holds the files. By default, the working directory. */
  readonly projectDir?: string | URL;
  /** Adds `.env.<environment>` and `.env.<environment>.local`. */
  readonly environment?: string;
  /** The real variables, which win over every file. By default, `process.env`. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  /** Replaces `${NAME}` and `${NAME:-default}` in the files' values. No command is ever run. */
  readonly expand?: boolean;
}

/**
 * Merges `.env`, `.env.local`, `.env.<environment>`, `.env.<environment>.local` and the real variables, each winning
 * over those before it. Missing files are skipped, and `process.env` is left as it is. A doubtful line emits a process
 * warning.
 */
export function readEnvFiles(options: ReadEnvFilesOptions = {}): Record<string, string> {
  return mergeEnvFiles(options, ({ code, message, hint }) => process.emitWarning(message, { code, detail: hint }));
}

export function mergeEnvFiles(options: ReadEnvFilesOptions, warn: (warning: Fault) => void): Record<string, string> {
  const { environment, env = process.env } = options;
  const projectDir = projectDirOf(options);
  if (environment && /[/\\\0]/.test(environment)) {
    fail('INVALID_ARGUMENT', 'The name of an environment is part of a file name, so it cannot hold a slash.');
  }
  const bases = environment ? ['.env', `.env.${environment}`] : ['.env'];
  const files = bases.flatMap((base) => [base, `${base}.local`]).map((name) => path.resolve(projectDir, name));
  const given = Object.entries(env).filter((entry): entry is [string, string] => entry[1] !== undefined);
  const ignoresCase = process.platform === 'win32' && env === process.env;
  const real = ignoresCase ? new CaselessMap(given) : new Map(given);
  const assignments = files.flatMap((file) => readIfThere(file) ?? []).flatMap((source) => parseEnvFile(source, warn));
  const written = options.expand
    ? [...expandVariables(assignments, real, warn)]
    : assignments.map(({ name, value }) => [name, value] as const);
  const merged = Object.fromEntries([...written.filter(([name]) => !real.has(name)), ...real]);
  return ignoresCase ? caselessRecord(merged) : merged;
}

function readIfThere(file: string): SourceFile | undefined {
  try {
    // Python projects keep their virtual environment in a folder named `.env`.
    if (fs.existsSync(file) && fs.statSync(file).isDirectory()) return undefined;
    return readSource(file);
  } catch (error) {
    if (!(error instanceof BuildError)) throw error;
    if (error.code === 'FILE_NOT_FOUND') return undefined;
    // A located fault would be shown with its line, and so with a value.
    const { code, message, location, hint } = error.faults[0]!;
    const place = location ? formatLocation(location, process.cwd()) : displayPath(file, process.cwd());
    return fail(code, `${place}: ${message}`, undefined, code === 'INVALID_ENCODING' ? hint : undefined);
  }
}
