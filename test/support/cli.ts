import { spawn } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { project, ROOT, writeFiles } from './project.js';

export const BIN = path.join(ROOT, 'dist/cli/main.js');

/** Whether these appear depends on how busy the machine is. */
const PROGRESS = /^[A-Z][a-z ]+\.\.\. \d+ s\n/gm;
const PATIENCE_MS = 60_000;

/** Starts Node in `cwd`, without the variables that Jest sets. */
export function startNode(cwd: string, args: string[], env: Record<string, string> = {}) {
  const inherited = Object.entries(process.env).filter(([name]) => !/^(JEST_|NODE_ENV$|NO_COLOR$)/.test(name));
  const child = spawn(process.execPath, args, { cwd, env: { ...Object.fromEntries(inherited), ...env } });
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  const guard = setTimeout(() => child.kill('SIGKILL'), 2 * PATIENCE_MS);
  const ended = new Promise<{ status: number | null; stdout: string; stderr: string }>((resolve) =>
    child.on('close', (status) => {
      clearTimeout(guard);
      resolve({ status, stdout: output.stdout, stderr: output.stderr.replace(PROGRESS, '') });
    }),
  );
  return { child, output, ended };
}

export async function until(holds: () => unknown, describe: () => string = () => String(holds)) {
  for (const deadline = Date.now() + PATIENCE_MS; !holds(); await new Promise((resolve) => setTimeout(resolve, 25))) {
    if (Date.now() > deadline) throw new Error(`Gave up waiting: ${describe()}`);
  }
}

/** A temporary project, and the built `kiln` command in it. A last argument that is an object holds variables. */
export function cliProject(files: Record<string, string> = {}) {
  const dir = project(files);
  const at = (file: string) => path.join(dir, file);
  const start = (...args: (string | Record<string, string>)[]) =>
    startNode(
      dir,
      [BIN, ...args.filter((arg) => typeof arg === 'string')],
      args.find((arg) => typeof arg === 'object'),
    );
  return {
    dir,
    at,
    start,
    kiln: (...args: Parameters<typeof start>) => start(...args).ended,
    node: (...args: string[]) => startNode(dir, args).ended,
    read: (file: string) => fs.readFileSync(at(file), 'utf8'),
    exists: (file: string) => fs.existsSync(at(file)),
    write: (more: Record<string, string>) => writeFiles(dir, more),
  };
}
