import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { installBundles } from '../support/bundles.js';
import { packed, packedProject, tarballOf } from '../support/packed.js';
import { ROOT } from './page.js';

export interface Workspace {
  dir: string;
  env: Record<string, string>;
}

const TOOLS = ['@jest', '@types', 'jest', 'vitest', 'zod'];
const TYPESCRIPT_6_TOOLS = ['ts-jest', 'typescript'];
const COMPILER_OPTIONS = { strict: true, module: 'nodenext', target: 'es2022', types: ['node'], skipLibCheck: true };

const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'kiln-docs-')));
afterAll(() => fs.rmSync(scratch, { recursive: true, force: true }));

// The real npx would download a command that the page forgot to install.
fs.writeFileSync(path.join(scratch, 'npx'), '#!/bin/sh\nPATH="$PWD/node_modules/.bin:$PATH" exec "$@"\n', {
  mode: 0o755,
});

/** Without the folders that `npm run` adds, which hold this checkout's tools. */
function searchPath(...projects: string[]): string {
  const system = process.env.PATH!.split(path.delimiter).filter((folder) => !/node_modules.\.bin$/.test(folder));
  return [scratch, ...projects.map((dir) => path.join(dir, 'node_modules/.bin')), ...system].join(path.delimiter);
}

export function readyProject(): Workspace {
  const { dir, at } = packedProject({
    'package.json': { private: true, type: 'module' },
    'tsconfig.json': { compilerOptions: COMPILER_OPTIONS },
  });
  fs.mkdirSync(at('node_modules'));
  for (const tool of TOOLS) fs.symlinkSync(path.join(ROOT, 'node_modules', tool), at(`node_modules/${tool}`));
  for (const tool of TYPESCRIPT_6_TOOLS)
    fs.symlinkSync(path.join(ROOT, 'tools/node_modules', tool), at(`node_modules/${tool}`));
  installBundles(dir);
  return { dir, env: { PATH: searchPath(packed().dir, ROOT) } };
}

export function emptyFolder(): Workspace {
  const dir = fs.mkdtempSync(path.join(scratch, 'page-'));
  const { version } = require('../../package.json');
  fs.copyFileSync(packed().tarball, path.join(dir, `kiln-di-${version}.tgz`));
  fs.copyFileSync(tarballOf('runtime'), path.join(dir, `kiln-di-runtime-${version}.tgz`));
  const npm = { npm_config_prefer_offline: 'true', npm_config_audit: 'false', npm_config_fund: 'false' };
  return { dir, env: { PATH: searchPath(), ...npm } };
}
