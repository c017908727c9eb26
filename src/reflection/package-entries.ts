import path from 'node:path';
import type { SourceLocation } from '../support/source-location.js';
import { entrySpecifiers, findExport } from './export-search.js';
import { isInstalled } from '../support/file-kinds.js';
import type { Importer } from './importer.js';
import { isObjectLike } from './module-exports.js';
import type { Project } from './project.js';
import type { ExportSite } from './reflection.js';
import type { Resolved } from './resolver.js';

/** The public ways into the package that holds a file, unless that is the project itself. */
export function packageEntries(project: Project, file: string, caller: string): Resolved[] {
  const { disk, resolver } = project;
  const manifest = disk.packageOf(file);
  if (manifest?.name === undefined) return [];
  if (!isInstalled(file) && manifest === disk.packageOf(project.namingFile(''))) return [];
  const folder = path.dirname(manifest.file);
  // An npm alias installs a package under another name.
  const name = /.*[\\/]node_modules[\\/](.+)$/.exec(folder)?.[1]?.replace('\\', '/') ?? manifest.name;
  return entrySpecifiers(manifest, name, file).flatMap((specifier) =>
    (['import', 'require'] as const).flatMap((verb) => {
      const entry = resolver.resolve(specifier, caller, verb);
      const found = entry?.module.startsWith(folder + path.sep)
        ? entry
        : resolver.resolve(specifier, manifest.file, verb);
      return found?.module.startsWith(folder + path.sep) ? found : [];
    }),
  );
}

/**
 * A bundle names its own files by relative paths. A dump that did so too would lead into `node_modules`, and break once
 * it is compiled to another depth, so it takes the package's own way to the same export where there is one.
 */
export async function publicSiteOf(
  project: Project,
  importer: Importer,
  site: ExportSite,
  from: SourceLocation,
): Promise<ExportSite | undefined> {
  if (site.packageSpecifier !== undefined || !isInstalled(site.module)) return undefined;
  const entries = packageEntries(project, site.module, project.namingFile(''));
  const own = entries.find(({ module }) => module === site.module);
  if (own) return { ...site, ...own };

  const value = importer.exportsIfImported(site.module)?.[site.name];
  // Only the main entry is worth running to see whether it hands the export on.
  const main = entries.filter(({ packageSpecifier }) => packageSpecifier === entries[0]!.packageSpecifier);
  const entry = main.find(({ module }) => project.runsAsEsm(module) === project.runsAsEsm(site.module));
  if (!entry || !isObjectLike(value)) return undefined;
  try {
    const found = findExport(await importer.import(entry.module, from), value, false);
    return found && { ...entry, name: found.name, members: site.members };
  } catch {
    // The relative path still works.
    return undefined;
  }
}
