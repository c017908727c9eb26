import path from 'node:path';
import { isBuiltinModule, isCode, isKilnFile, isTypeScript } from './file-kinds.js';
import { ImportGraph } from './import-graph.js';
import type { Project } from './project.js';

/** All that was read, the given modules with what they import, and the settings that say how those are run. */
export function filesUsed(project: Project, modules: readonly string[]): string[] {
  const { disk, tsconfigs } = project;
  const roots = modules.flatMap((module) => disk.realFile(module) ?? []);
  const reached = [...new ImportGraph(project).reachableFrom(roots)].filter(
    (file) => !isBuiltinModule(file) && !isKilnFile(file),
  );
  for (const file of reached.filter(isCode)) {
    disk.manifestOf(path.dirname(file));
    if (isTypeScript(file)) tsconfigs.optionsFor(file);
  }
  return [...new Set([...reached, ...disk.used])].sort();
}
