import path from 'node:path';
import type { ExportSite } from '../model/code.js';
import { isInstalled } from '../support/file-kinds.js';
import type { Manifest } from '../support/files.js';
import type { Analysis } from './analysis.js';
import type { Project } from './project.js';
import { packageNameOf, type Resolved } from './resolver.js';

/** An npm alias installs a package under another name than its own. */
export function installedNameOf({ file, name = '' }: Manifest): string {
  return (
    /.*[\\/]node_modules[\\/]((?:@[^\\/]+[\\/])?[^\\/]+)$/.exec(path.dirname(file))?.[1]?.replace('\\', '/') ?? name
  );
}

/** The subpaths by which a package may offer what one of its files declares, the main one first, with their files. */
export function subpathsOf(manifest: Manifest, file: string): { subpath: string; targets: string[] }[] {
  const { exports, types, typings, main, module } = manifest;
  const inside = `./${path.relative(path.dirname(manifest.file), file).replaceAll('\\', '/')}`;
  const keyed = Object.entries(Object(exports) as object).filter(([key]) => key.startsWith('./'));
  const subpaths = keyed.flatMap(([key, target]) => {
    if (!key.includes('*')) return { subpath: key, targets: stringsIn(target) };
    const stars = stringsIn(target).flatMap((pattern) => matchStar(pattern, inside) ?? []);
    return stars.map((star) => ({ subpath: key.replace('*', () => star), targets: [inside] }));
  });
  const ofMain =
    typeof exports === 'object' && exports && ('.' in exports || keyed.length > 0) ? exports['.' as never] : exports;
  const endings = (each: string): string[] => [each, `${each}.js`, `${each}/index.js`];
  const targets = stringsIn([ofMain, types, typings, main, module, 'index']).flatMap(endings);
  return [{ subpath: '.', targets }, ...subpaths];
}

function stringsIn(target: unknown): string[] {
  return typeof target === 'string' ? [target] : Object.values(Object(target) as object).flatMap(stringsIn);
}

/** What the `*` of a pattern stands for in `text`. A declaration file counts as the JavaScript beside it. */
function matchStar(pattern: string, text: string): string | undefined {
  const [head, tail = ''] = pattern.split('*') as [string, string?];
  const fits = (each: string): boolean =>
    each.length >= head.length + tail.length && each.startsWith(head) && each.endsWith(tail);
  const found = [text, text.replace(/\.d\.([cm]?)ts$/, '.$1js')].find(fits);
  return found?.slice(head.length, found.length - tail.length);
}

/** The public ways into the package that holds a file, unless that is the project itself. */
export function packageEntries({ files, resolver, dir }: Project, file: string, caller: string): Resolved[] {
  const manifest = files.packageOf(file);
  if (manifest?.name === undefined) return [];
  if (!isInstalled(file) && manifest === files.packageOf(path.join(dir, '_'))) return [];
  const folder = path.dirname(manifest.file) + path.sep;
  const subpaths = subpathsOf(manifest, file).map(({ subpath }) => subpath.slice(1));
  if (manifest.exports === undefined) subpaths.push(`/${file.slice(folder.length).replaceAll('\\', '/')}`);
  return subpaths.flatMap((subpath) =>
    (['import', 'require'] as const).flatMap((verb) => {
      const found = [caller, manifest.file].map((from) =>
        resolver.resolve(installedNameOf(manifest) + subpath, from, verb),
      );
      return found.find((entry) => entry?.module.startsWith(folder)) ?? [];
    }),
  );
}

/** The entries that `from` can import and that may offer what a site's file exports, the likeliest first. */
export function entriesOffering(project: Project, { module, packageSpecifier }: ExportSite, from: string): Resolved[] {
  const { files } = project;
  if (packageSpecifier !== undefined || !path.isAbsolute(module)) return [];
  const isReachable = (entry: Resolved): boolean =>
    entry.packageSpecifier !== undefined &&
    files.inNodeModules(`${packageNameOf(entry.packageSpecifier)}/package.json`, path.dirname(from)) ===
      files.packageOf(module)?.file;
  const entries = packageEntries(project, module, from).filter(isReachable);
  const own = entries.find((entry) => entry.module === module);
  if (own || entries.length === 0) return own ? [own] : [];

  // Of a dual package, an installed file belongs to the build of its own format.
  const isEsm = isInstalled(module) ? project.runsAsEsm(module) : project.verbOf(from) === 'import';
  const sameFormat = entries.filter((entry) => project.runsAsEsm(entry.module) === isEsm);
  return isInstalled(module) ? sameFormat : [...new Set([...sameFormat, ...entries])];
}

/**
 * The same export as its package offers it by name, if it does. A dump that reached into another package by a path
 * would break once it is deployed, and could get a second copy of the class.
 */
export function publicSiteOf(project: Project, site: ExportSite, from: string, analysis: () => Analysis): ExportSite {
  for (const entry of entriesOffering(project, site, from)) {
    if (entry.module === site.module) return { ...site, ...entry };
    // By its file rather than by its name, since the package's declarations may be bundled apart from the file's.
    const found = analysis().exportIn({ module: entry.module, name: '', members: [] }, site);
    if (found) return { ...site, ...entry, name: found.name, members: [...found.members, ...site.members] };
  }
  return site;
}
