import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

export const CHECKOUT = path.resolve(__dirname, '../..');

const CACHE = path.join(fs.realpathSync(os.tmpdir()), `kiln-tests-${process.getuid?.() ?? 'cache'}`);
const KEPT_MS = 6 * 60 * 60 * 1000;
const COMMAND_TIMEOUT_MS = 300_000;
const NO_TELEMETRY = { DO_NOT_TRACK: '1', NEXT_TELEMETRY_DISABLED: '1', DENO_NO_UPDATE_CHECK: '1' };

export interface Outcome {
  status: number | null;
  stdout: string;
  stderr: string;
}

/** The variables of a user's shell: without what npm and Jest put in this process's, and with no tool calling home. */
export function shellEnvironment(env: Record<string, string> = {}): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(JEST_|NODE_ENV$|NODE_OPTIONS$|npm_(package|lifecycle|config_(local_prefix|loglevel)))/.test(name),
  );
  return { ...Object.fromEntries(inherited), NO_COLOR: '1', ...NO_TELEMETRY, ...env };
}

/** Runs a command as a user's shell would. */
export function run(command: string, args: string[], cwd: string, env: Record<string, string> = {}): Outcome {
  const { status, stdout, stderr, error } = spawnSync(command, args, {
    cwd,
    env: shellEnvironment(env),
    encoding: 'utf8',
    timeout: COMMAND_TIMEOUT_MS,
    shell: process.platform === 'win32' && command === 'npm',
  });
  if (error) throw error;
  return { status, stdout, stderr };
}

/** Gives the standard output, or throws with all the output if the command failed. */
export function succeeded({ status, stdout, stderr }: Outcome): string {
  if (status !== 0) throw new Error(`The command exited with ${status}.\n${stdout}\n${stderr}`);
  return stdout;
}

export function npmInstall(folder: string, ...packages: string[]): void {
  const manifest = path.join(folder, 'package.json');
  if (!fs.existsSync(manifest)) fs.writeFileSync(manifest, '{ "private": true }');
  succeeded(run('npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', ...packages], folder));
}

/** A folder outside the checkout that `fill` fills once, however many workers ask for it. */
export function cachedFolder(name: string, fill: (folder: string) => void): string {
  const folder = path.join(CACHE, name);
  const [done, lock] = [path.join(folder, '.done'), `${folder}.lock`];
  fs.mkdirSync(CACHE, { recursive: true, mode: 0o700 });
  while (!fs.existsSync(done)) {
    if (!acquire(lock)) {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100);
      continue;
    }
    try {
      if (fs.existsSync(done)) break;
      removeUnusedFolders();
      fs.rmSync(folder, { recursive: true, force: true });
      fs.mkdirSync(folder);
      fill(folder);
      fs.writeFileSync(done, '');
    } finally {
      fs.rmSync(lock, { force: true });
    }
  }
  fs.utimesSync(folder, new Date(), new Date());
  return folder;
}

function acquire(lock: string): boolean {
  try {
    fs.writeFileSync(lock, String(process.pid), { flag: 'wx' });
    return true;
  } catch (error: any) {
    if (error.code !== 'EEXIST') throw error;
  }
  try {
    // Signal 0 only asks whether the holder is alive.
    process.kill(Number(fs.readFileSync(lock, 'utf8')) || process.pid, 0);
  } catch (error: any) {
    if (error.code === 'ESRCH') fs.rmSync(lock, { force: true });
  }
  return false;
}

function removeUnusedFolders(): void {
  for (const entry of fs.readdirSync(CACHE).map((name) => path.join(CACHE, name))) {
    const usedAt = fs.statSync(entry, { throwIfNoEntry: false })?.mtimeMs ?? Infinity;
    if (Date.now() - usedAt > KEPT_MS) fs.rmSync(entry, { recursive: true, force: true });
  }
}

let installed: { dir: string; tarball: string } | undefined;

/** What `npm pack` takes from a package of this checkout, and a name that changes when any of that does. */
function contentsOf(folder: string): { files: Map<string, Buffer | string>; digest: string } {
  const manifest = JSON.parse(fs.readFileSync(path.join(CHECKOUT, folder, 'package.json'), 'utf8'));
  const files = new Map<string, Buffer | string>(
    ['README.md', 'LICENSE', ...manifest.files]
      .flatMap((entry) => filesAt(path.join(folder, entry)))
      .map((file) => [path.relative(folder, file), fs.readFileSync(path.join(CHECKOUT, file))]),
  );
  // npm 10 runs `prepare` in spite of --ignore-scripts, which would rewrite dist under the other tests.
  files.set('package.json', JSON.stringify({ ...manifest, scripts: { ...manifest.scripts, prepare: undefined } }));
  const hash = createHash('sha1');
  for (const [file, content] of files) hash.update(`${file}\0`).update(content);
  return { files, digest: hash.digest('hex').slice(0, 16) };
}

function pack(files: ReadonlyMap<string, Buffer | string>, tarball: string): void {
  const staging = path.join(path.dirname(tarball), 'staging');
  for (const [file, content] of files) writeFile(path.join(staging, file), content);
  const output = succeeded(run('npm', ['pack', '--ignore-scripts', '--json'], staging));
  fs.renameSync(path.join(staging, JSON.parse(output)[0].filename), tarball);
  fs.rmSync(staging, { recursive: true });
}

/** The built package, packed and installed in `dir`. It is done again only when what goes into it has changed. */
export function packed(): { dir: string; tarball: string } {
  if (installed) return installed;
  const { files, digest } = contentsOf('.');
  const dir = cachedFolder(`packed-${digest}`, (folder) => {
    pack(files, path.join(folder, 'kiln-di.tgz'));
    npmInstall(folder, './kiln-di.tgz');
  });
  return (installed = { dir, tarball: path.join(dir, 'kiln-di.tgz') });
}

/** The tarball of the built package in `packages/<name>`. */
export function tarballOf(name: string): string {
  const { files, digest } = contentsOf(path.join('packages', name));
  const dir = cachedFolder(`${name}-${digest}`, (folder) => pack(files, path.join(folder, `${name}.tgz`)));
  return path.join(dir, `${name}.tgz`);
}

function filesAt(entry: string): string[] {
  const stats = fs.statSync(path.join(CHECKOUT, entry), { throwIfNoEntry: false });
  if (!stats?.isDirectory()) return stats ? [entry] : [];
  return fs
    .readdirSync(path.join(CHECKOUT, entry))
    .sort()
    .flatMap((name) => filesAt(path.join(entry, name)));
}

function writeFile(file: string, content: string | Buffer): void {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, content);
}

const projects: string[] = [];
afterAll(() => projects.forEach((dir) => fs.rmSync(dir, { recursive: true, force: true })));

/**
 * A new project that finds the packed `kiln-di` in a node_modules above it. It starts as a copy of the folder
 * `copyOf`, if given, and is removed after the test file. Objects are written as JSON.
 */
export function packedProject(files: Record<string, string | object> = {}, copyOf?: string) {
  const dir = fs.mkdtempSync(path.join(packed().dir, 'project-'));
  projects.push(dir);
  const at = (file: string) => path.join(dir, file);
  const write = (file: string, content: string | object) =>
    writeFile(at(file), typeof content === 'string' ? content : JSON.stringify(content));
  write('package.json', { private: true });
  if (copyOf) fs.cpSync(copyOf, dir, { recursive: true });
  for (const [file, content] of Object.entries(files)) write(file, content);

  const bin = path.join(packed().dir, 'node_modules/kiln-di/dist/cli/main.js');
  return {
    dir,
    at,
    write,
    /** The script of the `kiln` command. */
    bin,
    read: (file: string) => fs.readFileSync(at(file), 'utf8'),
    node: (...args: string[]) => run(process.execPath, args, dir),
    kiln: (...args: string[]) => run(process.execPath, [bin, ...args], dir),
  };
}

export type PackedProject = ReturnType<typeof packedProject>;
