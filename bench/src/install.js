import { execSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { BENCH_DIR, KILN_DIR, readJson } from './workspace.js';

// Standard output is kept for the tables.
const run = (command, cwd) => execSync(command, { cwd, stdio: ['ignore', 2, 2] });

export function installedVersion(name) {
  const manifest = path.join(
    name === 'kiln-di' ? KILN_DIR : path.join(BENCH_DIR, 'node_modules', name),
    'package.json',
  );
  return fs.existsSync(manifest) ? readJson(manifest).version : undefined;
}

export function installPeers() {
  const wanted = Object.entries(readJson(BENCH_DIR, 'package.json').dependencies);
  if (wanted.some(([name, version]) => installedVersion(name) !== version)) run('npm ci --ignore-scripts', BENCH_DIR);
}

export function buildKiln() {
  if (!fs.existsSync(path.join(KILN_DIR, 'node_modules'))) run('npm ci', KILN_DIR);
  run('npm run --silent build', KILN_DIR);
}

/** The commit of the last release, against which builds are timed. */
const RELEASE = 'ae78ab2';

/** Builds the release from the git history, once. Returns its folder, or nothing if the history is missing. */
export function installRelease() {
  const dir = path.join(BENCH_DIR, 'node_modules/.cache', `kiln-${RELEASE}`);
  const done = path.join(dir, '.done');
  if (fs.existsSync(done)) return dir;
  const archive = spawnSync('git', ['archive', RELEASE], { cwd: KILN_DIR, maxBuffer: 2 ** 28 });
  if (archive.status !== 0) return undefined;
  fs.rmSync(dir, { recursive: true, force: true });
  fs.mkdirSync(dir, { recursive: true });
  execSync('tar -x', { cwd: dir, input: archive.stdout });
  run('npm ci --ignore-scripts --no-audit --no-fund && npm run --silent build', dir);
  fs.writeFileSync(done, '');
  return dir;
}
