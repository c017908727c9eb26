import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { cachedFolder, CHECKOUT, npmInstall } from '../support/packed.js';

const { platform, arch } = process;
const EXE = platform === 'win32' ? '.exe' : '';

export const TSX = path.join(CHECKOUT, 'node_modules/tsx/dist/cli.mjs');
export const JEST = path.join(CHECKOUT, 'node_modules/jest/bin/jest.js');
export const VITEST = path.join(CHECKOUT, 'node_modules/vitest/vitest.mjs');
export const TSC = path.join(CHECKOUT, 'node_modules/typescript/bin/tsc');

/** An entry for Jest's `transform`. */
export function tsJest(useESM: boolean): [string, object] {
  const tool = (name: string) => path.join(CHECKOUT, 'tools/node_modules', name);
  return [tool('ts-jest'), { compiler: tool('typescript'), useESM, diagnostics: false }];
}

/** The node_modules folder of these packages. They are too large, or clash too much, to be among Kiln's own. */
export function installed(...packages: string[]): string {
  const hash = createHash('sha1').update([platform, arch, ...packages].join(' '));
  const folder = cachedFolder(`tools-${hash.digest('hex').slice(0, 16)}`, (folder) =>
    npmInstall(folder, '--ignore-scripts', '--no-bin-links', ...packages),
  );
  return path.join(folder, 'node_modules');
}

function executable(name: string, version: string, file: string): string {
  const found = path.join(installed(`${name}@${version}`), name, file + EXE);
  // Some of these packages leave that to an install script.
  fs.chmodSync(found, 0o755);
  return found;
}

export function nodeOf(version: string): string {
  const system = platform === 'win32' ? 'win' : platform === 'darwin' && arch === 'arm64' ? 'bin-darwin' : platform;
  return executable(`node-${system}-${arch}`, version, 'bin/node');
}

export function node24(): string {
  return nodeOf('24.24.0');
}

export function bun(): string {
  const system = platform === 'win32' ? 'windows' : platform;
  return executable(`@oven/bun-${system}-${arch === 'arm64' ? 'aarch64' : arch}`, '1.5.0', 'bin/bun');
}

export function deno(): string {
  return executable(`@deno/${platform}-${arch}${platform === 'linux' ? '-glibc' : ''}`, '2.9.6', 'deno');
}

export function workerd(): string {
  const system = platform === 'win32' ? 'windows' : platform;
  return executable(`@cloudflare/workerd-${system}-${arch === 'x64' ? '64' : arch}`, '1.20261211.1', 'bin/workerd');
}

/** Copies a folder quickly, by hard links: replace a file of the copy, never write to it. Next.js refuses symbolic links. */
export function linkFiles(from: string, to: string): void {
  fs.mkdirSync(to, { recursive: true });
  for (const entry of fs.readdirSync(from, { withFileTypes: true })) {
    const [source, target] = [path.join(from, entry.name), path.join(to, entry.name)];
    if (entry.isDirectory()) linkFiles(source, target);
    else if (entry.isFile()) fs.linkSync(source, target);
  }
}
