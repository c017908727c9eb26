import { execSync } from 'node:child_process';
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
