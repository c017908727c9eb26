import path from 'node:path';
import type { Analysis } from '../analysis/analysis.js';
import type { Project } from '../analysis/project.js';
import { packageNameOf, type Resolved } from '../analysis/resolver.js';
import type { ExportSite } from '../model/code-identity.js';
import { isInstalled } from '../support/file-kinds.js';
import { entrySpecifiers } from './export-search.js';

/** The public ways into the package that holds a file, unless that is the project itself. */
export function packageEntries(project: Project, file: string, caller: string): Resolved[] {
  const { files, resolver } = project;
  const manifest = files.packageOf(file);
  if (manifest?.name === undefined) return [];
  if (!isInstalled(file) && manifest === files.packageOf(project.namingFile(''))) return [];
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
 * The same export as its package offers it by name, if it does. A dump that reached into another package by a path
 * would break once it is deployed, and could get a second copy of the class.
 */
export function publicSiteOf(
  project: Project,
  site: ExportSite,
  from: string,
  analysis: () => Analysis,
): ExportSite | undefined {
  const { files, resolver } = project;
  if (site.packageSpecifier !== undefined || !path.isAbsolute(site.module)) return undefined;
  const isReachable = ({ packageSpecifier }: Resolved): boolean =>
    packageSpecifier !== undefined &&
    files.inNodeModules(`${packageNameOf(packageSpecifier)}/package.json`, path.dirname(from)) ===
      files.packageOf(site.module)?.file;
  const entries = packageEntries(project, site.module, from).filter(isReachable);
  const own = entries.find(({ module }) => module === site.module);
  if (own || entries.length === 0) return own && { ...site, ...own };

  // Of a dual package, an installed file belongs to the build of its own format.
  const isEsm = isInstalled(site.module) ? project.runsAsEsm(site.module) : project.verbOf(from) === 'import';
  const ordered = entries.toSorted(
    (a, b) => Number(project.runsAsEsm(b.module) === isEsm) - Number(project.runsAsEsm(a.module) === isEsm),
  );
  const isSameBuild = (entry: Resolved): boolean =>
    !isInstalled(site.module) || project.runsAsEsm(entry.module) === isEsm;
  for (const entry of ordered.filter(isSameBuild)) {
    // By its file rather than by its name, since the package's declarations may be bundled apart from the file's.
    const inEntry = { module: resolver.sourceOf(entry.module), name: site.name, members: [] };
    const name = analysis().nameIn({ site: inEntry, from }, { site, from });
    if (name !== undefined) return { ...entry, name, members: site.members };
  }
  return undefined;
}
