import fs from 'node:fs';
import path from 'node:path';
import { ContainerBuilder } from 'kiln-di';
import { installBundles } from './bundles.js';
import { project, ROOT } from './project.js';

const SCAN = `
services:
  _defaults: { autowire: true, lifetime: auto }
  app: { resource: src/ }`;

/** A builder for a project that has Kiln's own bundles, and scans `src`. `config` is YAML, which may end in services. */
export async function bundleBuilder(config: string, files: Record<string, string>, options = {}) {
  const yaml = config.includes('\nservices:') ? config.replace('\nservices:', SCAN) : config + SCAN;
  const projectDir = project({
    'package.json': '{ "type": "module" }',
    'tsconfig.json': '{ "compilerOptions": { "strict": true, "module": "nodenext", "types": ["node"] } }',
    'services.yaml': yaml,
    ...files,
  });
  installBundles(projectDir);
  fs.symlinkSync(path.join(ROOT, 'node_modules/@types'), path.join(projectDir, 'node_modules/@types'), 'junction');
  const builder = new ContainerBuilder({ projectDir, exposePrivate: true, ...options });
  await builder.load('services.yaml');
  return builder;
}
