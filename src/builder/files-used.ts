import fs from 'node:fs';
import path from 'node:path';
import { ambientSearchesOf, LOOSE_DECLARATIONS } from '../analysis/ambient-files.js';
import type { Reflection } from '../execution/reflection.js';
import {
  isHostModule,
  isCode,
  isInstalled,
  isKilnFile,
  isPathSpecifier,
  isProjectCode,
  isStandardLibrary,
  isTypeScript,
} from '../support/file-kinds.js';
import { GENERATED_HEADER } from '../support/generated-file.js';
import type { Project } from '../analysis/project.js';
import { RUNTIME_PACKAGE } from '../support/kiln-packages.js';
import type { Resource } from '../support/resource.js';

/** What npm, pnpm and Yarn write down of what they have installed. */
const INSTALL_RECORDS = [
  'node_modules/.package-lock.json',
  'node_modules/.pnpm/lock.yaml',
  'node_modules/.yarn-state.yml',
  'node_modules/.yarn-integrity',
  '.pnp.cjs',
];
const INSTALLED_MANIFEST = /^.*[\\/]node_modules[\\/]((?:@[^\\/]+[\\/])?[^\\/]+)[\\/]package\.json$/;

/** All that was read or run, with what that and `alsoFrom` import, and the settings that say how those are run. */
export function filesUsed({ project, importer, tracer, scripts }: Reflection, alsoFrom: readonly string[]): string[] {
  const { files, tsconfigs, imports: graph, program } = project;
  const own = [...(program?.files ?? [])].filter((file) => !isInstalled(file) && !isKilnFile(file));
  const modules = [...importer.modules, ...tracer.exportsSeen.keys(), ...project.modules, ...alsoFrom, ...own];
  const roots = [...modules, ...(program?.touched ?? [])].flatMap((module) => files.realFile(module) ?? []);
  let imported = [...graph.reachableFrom(roots)];
  if (imported.some((file) => graph.hasComputedImport(file))) {
    const loaded = scripts.loadedFiles().filter(isProjectCode);
    imported = [...graph.reachableFrom([...imported, ...loaded.flatMap((file) => files.realFile(file) ?? [])])];
  }
  const reached = imported.filter((file) => !isHostModule(file) && !isKilnFile(file));
  for (const file of partsOfBundles(project, alsoFrom.filter(isInstalled))) files.text(file);
  for (const file of reached.filter(isCode)) {
    files.manifestOf(path.dirname(file));
    if (isTypeScript(file)) tsconfigs.nearestTo(file);
  }
  // Any declaration of a package may have had a say, and its version stands for them all.
  for (const file of program?.files ?? [])
    if (isInstalled(file) && !isKilnFile(file) && !isStandardLibrary(file)) files.packageOf(file);
  // A scan reads a dump only to learn that it is one.
  const read = [...files.used].filter((file) => !files.text(file)?.startsWith(GENERATED_HEADER));
  return [...new Set([...reached, ...read])].sort();
}

/** The links that led to those files, and where a new file would be taken over one of them, such as a nearer tsconfig. */
export function surroundings({ project }: Reflection): Resource[] {
  const { files, program, dir } = project;
  // A package that was found is missing from every folder on the way to it, which would be thousands of places.
  const packageOf = (file: string): string | undefined => INSTALLED_MANIFEST.exec(file)?.[1];
  const installed = new Set([...files.used, ...files.links].map(packageOf));
  const ownModules = path.join(dir, 'node_modules');
  installed.delete(RUNTIME_PACKAGE);
  const matters = (file: string): boolean =>
    isInstalled(file)
      ? packageOf(file) !== undefined && (!installed.has(packageOf(file)) || file.startsWith(ownModules))
      : !isKilnFile(file);
  const missed = [...files.missed].filter((file) => path.isAbsolute(file) && matters(file));
  const resources: Resource[] = missed.sort().map((file) => ({ kind: 'absence', path: file }));
  for (const link of files.links) resources.push({ kind: 'link', path: link });
  // A declaration that is missing may come in a file of any name.
  if (program?.hasLostType) resources.push({ kind: 'glob', base: dir, ...LOOSE_DECLARATIONS });
  return [...resources, ...project.searches, ...ambientSearchesOf(project), ...(program ? installsAround(dir) : [])];
}

/** The files of an installed extension's own package that it imports. Other packages are taken as a whole. */
function partsOfBundles(project: Project, entries: readonly string[]): Set<string> {
  const parts = new Set(entries.filter((file) => !isKilnFile(file)));
  for (const file of parts) {
    for (const specifier of isCode(file) ? project.imports.specifiersIn(file).filter(isPathSpecifier) : []) {
      const module = project.resolver.resolve(specifier, file, project.verbOf(file))?.module;
      if (module !== undefined) parts.add(module);
    }
  }
  return parts;
}

/** The compiler finds a package's own dependencies, and `@types`, by itself. So any install may change what it sees. */
function installsAround(folder: string): Resource[] {
  const outer = folder === path.dirname(folder) ? [] : installsAround(path.dirname(folder));
  const records = INSTALL_RECORDS.map((name) => path.join(folder, name)).filter((file) => fs.existsSync(file));
  const types = { kind: 'glob', base: path.join(folder, 'node_modules/@types'), pattern: '*/package.json' } as const;
  const isThere = fs.existsSync(path.join(folder, 'node_modules'));
  return [...records.map((file) => ({ kind: 'file', path: file }) as const), ...(isThere ? [types] : []), ...outer];
}

/** The project's files that this build ran, with those that they import. A process never runs one again. */
export function filesRun({ project, importer, tracer }: Reflection): string[] {
  return [...project.imports.reachableFrom([...importer.modules, ...tracer.exportsSeen.keys()])].filter(isProjectCode);
}
