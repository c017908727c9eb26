import path from 'node:path';
import { GENERATED_HEADER } from '../definition/generated-file.js';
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
  // A tsconfig.json that appears would change how the files below it are read.
  const rootConfig = reached.some(isTypeScript) ? [path.join(project.dir, 'tsconfig.json')] : [];
  // A scan reads a dump only to learn that it is one.
  const read = [...disk.used].filter((file) => !disk.text(file)?.startsWith(GENERATED_HEADER));
  return [...new Set([...reached, ...read, ...rootConfig])].sort();
}
