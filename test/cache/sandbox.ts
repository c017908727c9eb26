import { spawn } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

export const ROOT = path.resolve(__dirname, '../..');

const made = [];
afterAll(() => made.forEach((dir) => fs.rmSync(dir, { recursive: true, force: true })));

/** A temporary folder that holds `files`. */
export function sandbox(files = {}) {
  const dir = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'kiln-cache-')));
  made.push(dir);
  const at = (name) => path.join(dir, name);
  const write = (name, content) => {
    fs.mkdirSync(path.dirname(at(name)), { recursive: true });
    fs.writeFileSync(at(name), content);
  };
  for (const [name, content] of Object.entries(files)) write(name, content);
  return {
    dir,
    at,
    write,
    read: (name) => fs.readFileSync(at(name), 'utf8'),
    remove: (name) => fs.rmSync(at(name), { recursive: true }),
    list: (name = '.') => fs.readdirSync(at(name)).sort(),
  };
}

/** Runs Node in `cwd`, until it ends or is killed. */
export function runNode(cwd, args, env = {}): Promise<any> {
  const child = spawn(process.execPath, args, { cwd, env: { ...process.env, ...env } });
  const output = { stdout: '', stderr: '' };
  child.stdout.on('data', (chunk) => (output.stdout += chunk));
  child.stderr.on('data', (chunk) => (output.stderr += chunk));
  return new Promise((resolve) => child.on('close', (status, signal) => resolve({ ...output, status, signal })));
}

export function errorOf(work) {
  try {
    work();
  } catch (error) {
    return error;
  }
  throw new Error('Nothing was thrown.');
}
