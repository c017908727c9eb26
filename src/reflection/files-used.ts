import path from 'node:path';
import { GENERATED_HEADER } from '../support/generated-file.js';
import {
  isBuiltinModule,
  isCode,
  isInstalled,
  isKilnFile,
  isProjectCode,
  isTypeScript,
} from '../support/file-kinds.js';
import { ImportGraph } from './import-graph.js';
import type { Project } from './project.js';
import { ScriptLocator } from './script-locator.js';

/** All that was read, the given modules with what they import, and the settings that say how those are run. */
export function filesUsed(project: Project, modules: readonly string[]): string[] {
  const { disk, tsconfigs } = project;
  const roots = modules.flatMap((module) => disk.realFile(module) ?? []);
  const graph = new ImportGraph(project);
  let imported = [...graph.reachableFrom(roots)];
  if (imported.some((file) => graph.hasComputedImport(file))) {
    const loaded = new ScriptLocator().loadedFiles().filter(isProjectCode);
    imported = [...graph.reachableFrom([...imported, ...loaded.flatMap((file) => disk.realFile(file) ?? [])])];
  }
  const reached = imported.filter((file) => !isBuiltinModule(file) && !isKilnFile(file));
  for (const file of reached.filter(isCode)) {
    disk.manifestOf(path.dirname(file));
    if (isTypeScript(file)) tsconfigs.optionsFor(file);
  }
  // A scan reads a dump only to learn that it is one.
  const read = [...disk.used].filter((file) => !disk.text(file)?.startsWith(GENERATED_HEADER));
  return [...new Set([...reached, ...read])].sort();
}

/** Where a new file would be taken over the one that was used: a nearer tsconfig.json, or `x.ts` beside `x/index.ts`. */
export function filesMissed({ disk }: Project): string[] {
  return [...disk.missed].filter((file) => path.isAbsolute(file) && !isInstalled(file) && !isKilnFile(file)).sort();
}
