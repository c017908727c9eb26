import fs from 'node:fs';
import path from 'node:path';

const ROOT = path.resolve(__dirname, '../..');

export const BUNDLES = ['events', 'otel', 'pino', 'postgres'];
const LIBRARIES = ['@opentelemetry', 'pg', 'pino'];

/** Copies the built bundles into a project, and links the libraries that they stand on. */
export function installBundles(dir: string): void {
  for (const name of BUNDLES) {
    for (const entry of ['package.json', 'dist']) {
      const to = path.join(dir, `node_modules/kiln-di-${name}`, entry);
      fs.cpSync(path.join(ROOT, 'packages', name, entry), to, { recursive: true });
    }
  }
  for (const name of LIBRARIES)
    fs.symlinkSync(path.join(ROOT, 'node_modules', name), path.join(dir, 'node_modules', name), 'junction');
}
