import path from 'node:path';
import { parseReference } from '../model/code-reference.js';
import type { ExportSite } from '../model/code.js';
import { isDeclarationFile, isInstalled, isPathSpecifier, typeScriptTwins } from '../support/file-kinds.js';
import type { Project } from './project.js';
import { packageNameOf, type Resolved } from './resolver.js';

/** Where `specifier#Export.member` points from a file: to a module that runs, or else to one of declarations. */
export function findSite(project: Project, reference: string, from: string): ExportSite | undefined {
  const { specifier, name, members } = parseReference(reference);
  const resolved = resolve(project, specifier, from) ?? declarationsOf(project, specifier, from);
  return resolved && { ...resolved, name, members, from };
}

/** Whether a package's module or declarations are there for a file, with no help from `NODE_PATH`. */
export function isImportable(project: Project, specifier: string, from: string): boolean {
  const isInReach = moduleExists(project, specifier, from) && !project.resolver.needsNodePath(specifier, from);
  return isInReach || declarationsOf(project, specifier, from) !== undefined;
}

export function moduleExists(project: Project, specifier: string, from: string): boolean {
  return resolve(project, specifier, from) !== undefined;
}

/** Kiln can load either format, so a package that offers only the other one will do. */
function resolve(project: Project, specifier: string, from: string): Resolved | undefined {
  const verb = isPathSpecifier(specifier) ? 'import' : project.verbOf(from);
  const { resolver } = project;
  return (
    resolver.resolve(specifier, from, verb) ??
    resolver.resolve(specifier, from, verb === 'import' ? 'require' : 'import')
  );
}

function declarationsOf(
  { files, resolver, tsconfigs }: Project,
  specifier: string,
  from: string,
): Resolved | undefined {
  if (isPathSpecifier(specifier)) {
    const place = path.resolve(path.dirname(from), specifier);
    const candidates = [...typeScriptTwins(place), `${place}.d.ts`, path.join(place, 'index.d.ts')];
    const module = candidates.map((each) => files.realFile(each)).find(Boolean);
    return module === undefined ? undefined : { module };
  }
  const folders = [packageNameOf(specifier), `@types/${specifier.split('/')[0]}`];
  const mayExist =
    tsconfigs.mayRedirect(from) ||
    folders.some((each) => files.inNodeModules(`${each}/package.json`, path.dirname(from)));
  const module = mayExist ? resolver.declaringFile(specifier, from, 'import') : undefined;
  if (module === undefined || !isDeclarationFile(module)) return undefined;
  return isInstalled(module) ? { module, packageSpecifier: specifier } : { module };
}
