// The compiler and Node find their own way through packages, and neither says where it looked in vain. So a build depends
// on each installed file that was read or run, and on the names in each folder where either may have looked for one.
import fs from 'node:fs';
import path from 'node:path';
import type { Reflection } from '../execution/reflection.js';
import { isInstalled, isKilnFile, isStandardLibrary } from '../support/file-kinds.js';
import type { Files } from '../support/files.js';
import type { Resource } from '../support/resource.js';

/** What npm, pnpm and Yarn write down. It covers a package that is there, but had nothing to give. */
const INSTALL_RECORDS = [
  'node_modules/.package-lock.json',
  'node_modules/.pnpm/lock.yaml',
  'node_modules/.yarn-state.yml',
  'node_modules/.yarn-integrity',
  '.pnp.cjs',
];

/** The installed files that the compiler has read, and those that have run if the modules in `run` lead to any. */
export function installedFiles({ project, scripts }: Reflection, run: readonly string[]): string[] {
  const { program, imports, files } = project;
  const isOfPackage = (file: string): boolean => isInstalled(file) && !isKilnFile(file) && !isStandardLibrary(file);
  const loaded = [...imports.reachableFrom(run)].some(isOfPackage) ? scripts.loadedFiles() : [];
  const found = [...(program?.files ?? []), ...loaded].filter(isOfPackage);
  // The manifests say which of them an import leads to.
  for (const file of new Map(found.map((each) => [path.dirname(each), each])).values()) files.packageOf(file);
  return found;
}

/** Where a file or a package that is installed later would change what was found. `used` are all the build's files. */
export function placesOfInstalls({ project }: Reflection, used: readonly string[]): Resource[] {
  const installed = used.filter(isInstalled);
  if (!project.program && installed.length === 0) return [];
  const manifests = used.filter((file) => path.basename(file) === 'package.json');
  const folders = new Set([project.dir, ...[...installed, ...manifests].map((file) => path.dirname(file))]);
  for (const folder of folders) folders.add(path.dirname(folder));

  const listed = new Set([...folders].filter(isInstalled));
  const records: string[] = [];
  for (const folder of folders) {
    const packages = path.join(folder, 'node_modules');
    if (!isInstalled(packages)) records.push(...INSTALL_RECORDS.map((name) => path.join(folder, name)));
    // The listing of a package's own folder shows when it gains one.
    if (!isInstalled(packages) || fs.existsSync(packages))
      for (const each of withScopes(packages, project.files)) listed.add(each);
  }
  return [
    ...records.filter((file) => fs.existsSync(file)).map((file): Resource => ({ kind: 'file', path: file })),
    ...[...listed].sort().map((folder): Resource => ({ kind: 'listing', path: folder })),
  ];
}

function withScopes(packages: string, files: Files): string[] {
  const scopes = files.namesIn(packages).filter((name) => name.startsWith('@'));
  return [packages, ...scopes.map((name) => path.join(packages, name))];
}
