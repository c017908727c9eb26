import path from 'node:path';
import { LOOSE_DECLARATIONS } from '../analysis/ambient-files.js';
import type { Reflection } from '../execution/reflection.js';
import { isHostModule, isCode, isInstalled, isKilnFile, isProjectCode, isTypeScript } from '../support/file-kinds.js';
import { GENERATED_HEADER } from '../support/generated-file.js';
import { RUNTIME_PACKAGE } from '../support/kiln-packages.js';
import type { Resource } from '../support/resource.js';

const RUNTIME_MANIFEST = path.join('node_modules', RUNTIME_PACKAGE, 'package.json');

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
  for (const file of reached.filter(isCode)) {
    files.manifestOf(path.dirname(file));
    if (isTypeScript(file)) tsconfigs.nearestTo(file);
  }
  // A scan reads a dump only to learn that it is one.
  const read = [...files.used].filter((file) => !files.text(file)?.startsWith(GENERATED_HEADER));
  return [...new Set([...reached, ...read])].sort();
}

/** The links that led to those files, and where a new file would be taken over one of them, such as a nearer tsconfig. */
export function surroundings({ project: { files, program, dir } }: Reflection): Resource[] {
  // Of all that may yet be installed, only the runtime changes a dump that was built without a fault.
  const matters = (file: string): boolean => (isInstalled(file) ? file.endsWith(RUNTIME_MANIFEST) : !isKilnFile(file));
  const missed = [...files.missed].filter((file) => path.isAbsolute(file) && matters(file));
  const resources: Resource[] = missed.sort().map((file) => ({ kind: 'absence', path: file }));
  for (const link of files.links) resources.push({ kind: 'link', path: link });
  // A declaration that is missing may come in a file of any name.
  if (program?.hasLostType) resources.push({ kind: 'glob', base: dir, ...LOOSE_DECLARATIONS });
  return resources;
}

/** The project's files that this build ran, with those that they import. A process never runs one again. */
export function filesRun({ project, importer, tracer }: Reflection): string[] {
  return [...project.imports.reachableFrom([...importer.modules, ...tracer.exportsSeen.keys()])].filter(isProjectCode);
}
