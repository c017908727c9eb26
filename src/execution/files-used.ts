import path from 'node:path';
import { GENERATED_HEADER } from '../support/generated-file.js';
import { isHostModule, isCode, isInstalled, isKilnFile, isProjectCode, isTypeScript } from '../support/file-kinds.js';
import type { Project } from '../analysis/project.js';

/** All that was read, the given modules with what they import, and the settings that say how those are run. */
export function filesUsed(project: Project, modules: readonly string[], loadedFiles: () => string[]): string[] {
  const { files, tsconfigs, imports: graph } = project;
  const roots = modules.flatMap((module) => files.realFile(module) ?? []);
  let imported = [...graph.reachableFrom(roots)];
  if (imported.some((file) => graph.hasComputedImport(file))) {
    const loaded = loadedFiles().filter(isProjectCode);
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

/** Where a new file would be taken over the one that was used: a nearer tsconfig.json, or `x.ts` beside `x/index.ts`. */
export function filesMissed({ files }: Project): string[] {
  return [...files.missed].filter((file) => path.isAbsolute(file) && !isInstalled(file) && !isKilnFile(file)).sort();
}
