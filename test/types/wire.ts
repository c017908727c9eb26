import { execFile, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import type { Fault } from 'kiln-di';
import { ROOT } from '../support/project.js';

/** Whether `importServices` is true or false. */
export type Mode = 'import' | 'read';

export interface Outcome {
  readonly gets?: string;
  readonly faults: Fault[];
  readonly warnings: Fault[];
}

export interface Wired {
  readonly outcomes: Record<string, Outcome>;
  /** Empty if every case was refused. */
  readonly dump: string;
}

const DUMP = 'container.gen.ts';

export const STRICT = {
  strict: true,
  target: 'es2022',
  module: 'nodenext',
  lib: ['es2022'],
  types: [],
  skipLibCheck: true,
};
export const TSC = [path.join(ROOT, 'node_modules/typescript/bin/tsc')];
export const TSC_6 = [path.join(ROOT, 'tools/node_modules/typescript/bin/tsc'), '--ignoreDeprecations', '6.0'];

export const tsconfig = (compilerOptions: object) => ({ 'tsconfig.json': JSON.stringify({ compilerOptions }) });

/** Builds each group of a project's folders together, with the built package. The last group's dump stays on disk. */
export async function wire(dir: string, groups: string[][], mode: Mode): Promise<Wired> {
  const script = path.join(__dirname, 'wire-cases.js');
  const { stdout } = await promisify(execFile)(
    process.execPath,
    [script, mode, DUMP, ...groups.map((ids) => ids.join())],
    { cwd: dir, maxBuffer: Infinity },
  );
  const file = path.join(dir, DUMP);
  return { outcomes: JSON.parse(stdout), dump: fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : '' };
}

/** What `tsc` says of a project. An error in the dump comes with its line of code. */
export function typeErrorsOf(dir: string, tsc = TSC): string[] {
  const { stdout, stderr, status } = spawnSync(process.execPath, [...tsc, '--noEmit', '--pretty', 'false'], {
    cwd: dir,
    encoding: 'utf8',
  });
  const errors = stdout.split('\n').filter((line) => /error TS\d+/.test(line));
  if (status !== 0 && errors.length === 0) throw new Error(`tsc did not run: ${stdout}${stderr}`);
  const lines = fs.readFileSync(path.join(dir, DUMP), 'utf8').split('\n');
  return errors.map((error) =>
    error.startsWith(DUMP) ? `${lines[parseInt(error.slice(DUMP.length + 1)) - 1]} <- ${error}` : error,
  );
}

/** The faults of a case, and its warnings about autowiring, as text. */
export function doubtsOf({ faults, warnings }: Outcome): string {
  return [...faults, ...warnings.filter(({ code }) => /AUTOWIRE|FOREIGN/.test(code))]
    .map(({ message, hint }) => `${message}\n${hint}`)
    .join('\n');
}
