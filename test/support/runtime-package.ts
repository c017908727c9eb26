import fs from 'node:fs';
import path from 'node:path';
import { ROOT } from './project.js';

/** Copies the built `kiln-di-runtime` into a project, and gives its folder. */
export function installRuntime(dir: string): string {
  const folder = path.join(dir, 'node_modules/kiln-di-runtime');
  fs.cpSync(path.join(ROOT, 'packages/runtime'), folder, { recursive: true });
  return folder;
}
