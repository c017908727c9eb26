import path from 'node:path';
import { ambientSearchesOf, LOOSE_DECLARATIONS } from '../analysis/ambient-files.js';
import type { Reflection } from '../execution/reflection.js';
import { isHostModule, isCode, isInstalled, isKilnFile, isProjectCode, isTypeScript } from '../support/file-kinds.js';
import { RUNTIME_PACKAGE } from '../support/kiln-packages.js';
import type { Resource } from '../support/resource.js';
import { installedFiles, placesOfInstalls } from './installed-inputs.js';

const INSTALLED_MANIFEST = /^.*[\\/]node_modules[\\/]((?:@[^\\/]+[\\/])?[^\\/]+)[\\/]package\.json$/;

/** All that was read or run, with what that and `alsoFrom` import, and the settings that say how those are run. */
export function filesUsed(reflection: Reflection, alsoFrom: readonly string[]): string[] {
  const { project, importer, tracer, running, scripts } = reflection;
  const { files, tsconfigs, imports: graph, program } = project;
  const realFiles = (modules: readonly string[]): string[] => modules.flatMap((module) => files.realFile(module) ?? []);
  const own = [...(program?.files ?? [])].filter((file) => !isInstalled(file) && !isKilnFile(file));
  const run = realFiles([...importer.modules, ...tracer.exportsSeen.keys(), ...alsoFrom]);
  const roots = [...run, ...realFiles([...project.modules, ...own])];
  let imported = [...graph.reachableFrom(roots)];
  if (running.mayHaveAny && imported.some((file) => graph.hasComputedImport(file))) {
    const loaded = scripts.loadedFiles().filter(isProjectCode);
    imported = [...graph.reachableFrom([...imported, ...realFiles(loaded)])];
  }
  const reached = imported.filter((file) => !isHostModule(file) && !isKilnFile(file));
  for (const file of reached.filter(isCode)) {
    files.manifestOf(path.dirname(file));
    if (isTypeScript(file)) tsconfigs.nearestTo(file);
  }
  const installed = installedFiles(reflection, run);
  return [...new Set([...reached, ...installed, ...files.used])].sort();
}

/** The links that led to those files, and where a new file would be taken over one of them, such as a nearer tsconfig. */
export function surroundings(reflection: Reflection, used: readonly string[]): Resource[] {
  const { project } = reflection;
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
  return [...resources, ...project.searches, ...ambientSearchesOf(project), ...placesOfInstalls(reflection, used)];
}

/** The project's files that this build ran, with those that they import. A process never runs one again. */
export function filesRun({ project, importer, tracer }: Reflection): string[] {
  return [...project.imports.reachableFrom([...importer.modules, ...tracer.exportsSeen.keys()])].filter(isProjectCode);
}
