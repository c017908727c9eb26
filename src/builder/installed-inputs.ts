// The compiler and Node find their own way through packages, and neither says where it looked in vain. So a build depends
// on each installed file that was read or run, and on the names in each folder where either may have looked for one.
import fs from 'node:fs';
import path from 'node:path';
import type { Reflection } from '../execution/reflection.js';
import { isCode, isInstalled, isOfPackage } from '../support/file-kinds.js';
import type { Files } from '../support/files.js';
import { isKilnSpecifier } from '../support/kiln-packages.js';
import type { Resource } from '../support/resource.js';

/** What npm, pnpm and Yarn write down. It covers a package that is there, but had nothing to give. */
const INSTALL_RECORDS = [
  'node_modules/.package-lock.json',
  'node_modules/.pnpm/lock.yaml',
  'node_modules/.yarn-state.yml',
  'node_modules/.yarn-integrity',
  '.pnp.cjs',
];
const PACKAGE_FOLDER = /^.*[\\/]node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/;

/** The installed files that the compiler has read, and those that the modules in `run` have made run. */
export function installedFiles(reflection: Reflection, run: readonly string[]): string[] {
  const { program, files } = reflection.project;
  const found = [...[...(program?.files ?? [])].filter(isOfPackage), ...runInPackages(reflection, run)];
  // The manifests say which of them an import leads to.
  for (const file of new Map(found.map((each) => [path.dirname(each), each])).values()) files.packageOf(file);
  return found;
}

function runInPackages({ project, running, scripts }: Reflection, run: readonly string[]): string[] {
  const { imports, resolver } = project;
  // A package that only gave types would be a long walk for nothing.
  const hasRun = (file: string): boolean => run.includes(file) || running.has(file);
  const reached = new Set([...imports.reachableFrom(run)].filter((file) => isOfPackage(file) && hasRun(file)));
  if (reached.size === 0) return [];
  for (const file of reached) {
    for (const specifier of isCode(file) ? imports.specifiersIn(file).filter((each) => !isKilnSpecifier(each)) : []) {
      const module = resolver.resolve(specifier, file, project.verbOf(file))?.module;
      if (module !== undefined && isOfPackage(module)) reached.add(module);
    }
  }
  // A package may also compute the names of its own modules.
  const folderOf = (file: string): string | undefined => PACKAGE_FOLDER.exec(file)?.[0];
  const packages = new Set(Array.from(reached, folderOf));
  return [...reached, ...scripts.loadedFiles().filter((file) => isOfPackage(file) && packages.has(folderOf(file)))];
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
