import path from 'node:path';
import { isInstalled, isKilnFile, isOfPackage, isPathSpecifier, isTypeScript } from '../support/file-kinds.js';
import { memo } from '../support/memo.js';
import { inBatches, sideBySide } from './batches.js';
import type { Project } from './project.js';
import type { Verb } from './resolver.js';

/** These files of the program, and those whose types may depend on them. */
export function affectedBy(edited: readonly string[], project: Project, program: Iterable<string>): Set<string> {
  const own = [...program].filter((file) => !isInstalled(file) && !isKilnFile(file));
  const imported = inBatches(own, (file) =>
    project.keep(file, 'types imported', () => typesImportedBy(project, file, project.files.text(file))),
  );
  const importers = new Map<string, string[]>();
  for (const [at, file] of own.entries()) for (const each of imported[at]!) memo(importers, each, () => []).push(file);
  const affected = new Set(edited);
  for (const file of affected) for (const importer of importers.get(file) ?? []) affected.add(importer);
  return affected;
}

/** The project's files that a package's declarations import, as `paths`, a link or a generated client can have them do. */
export function importedByPackages(project: Project, program: Iterable<string>): string[] {
  const { files, imports, resolver } = project;
  const config = project.program!.config;
  const installed = [...program].filter(isOfPackage);
  const mayLeave = (specifier: string, file: string): boolean =>
    !isPathSpecifier(specifier) || !isInstalled(path.resolve(path.dirname(file), specifier));
  const verbOf = (file: string): Verb => (files.statedFormat(file) === 'esm' ? 'import' : 'require');
  const uses = installed.flatMap((file) =>
    imports
      .specifiersIn(file, files.peek(file))
      .flatMap((specifier) => (mayLeave(specifier, file) ? { file, specifier } : [])),
  );
  const found = inBatches(
    uses,
    ({ file, specifier }) => resolver.declaringFile(specifier, file, verbOf(file), config) ?? [],
  );
  return found.flat().filter((file) => !isInstalled(file));
}

/** The files that the compiler reads for the imports of a text. As with `ImportGraph`, there may be too many. */
export function typesImportedBy(project: Project, file: string, text = ''): string[] {
  const { resolver, imports } = project;
  const verb = project.verbOf(file);
  return sideBySide(imports.specifiersIn(file, text), (specifier) => {
    const running = isPathSpecifier(specifier) ? resolver.resolve(specifier, file, verb)?.module : undefined;
    if (running !== undefined && isTypeScript(running)) return running;
    const declared = resolver.declaringFile(specifier, file, verb) ?? resolver.resolve(specifier, file, verb)?.module;
    if (declared === undefined || !path.isAbsolute(declared)) return [];
    return isInstalled(declared) ? declared : resolver.sourceOf(declared);
  }).flat();
}
