import type { Reflection } from '../execution/reflection.js';
import { isCode, isHostModule, isInstalled, isKilnFile } from '../support/file-kinds.js';
import { isKilnSpecifier } from '../support/kiln-packages.js';

/** The ways to the environment, the clock and chance. A comment counts too, but not a pass's method `process`. */
const LOOKS_OUTSIDE =
  /\bprocess\b(?!\s*[(:])|\b(?:globalThis|global|Date|Temporal|Intl|performance|crypto|fetch|navigator|random|eval|Function|Deno|Bun|readEnvFiles)\b|\bimport\.meta\.env\b|\b(?:import|require)\s*\(\s*(?!'[^']*'\s*\)|"[^"]*"\s*\))/;
const HARMLESS_MODULES = new Set(['node:path', 'node:url']);

/** Whether the modules that a build ran can have read nothing but what it knows of. When in doubt, they can. */
export function ranSelfContained({ project, importer, tracer, loader }: Reflection): boolean {
  const { files, imports, resolver } = project;
  // A library that was imported only to see what it exports has the same exports each time.
  const mayDecide = (file: string): boolean => !(isInstalled(file) && loader.notes.has(file));
  const ran = new Set([...importer.modules, ...tracer.exportsSeen.keys()].filter(mayDecide));
  for (const file of ran) {
    if (isHostModule(file) && !HARMLESS_MODULES.has(file)) return false;
    if (isHostModule(file) || isKilnFile(file)) continue;
    const text = files.text(file) ?? '';
    if (file.endsWith('.json')) continue;
    if (!isCode(file) || LOOKS_OUTSIDE.test(text)) return false;
    for (const specifier of imports.specifiersIn(file).filter((each) => !isKilnSpecifier(each))) {
      const module = resolver.resolve(specifier, file, project.verbOf(file))?.module;
      if (module !== undefined) ran.add(module);
    }
  }
  return true;
}
