// An installed declaration goes by the name that imports it, such as `acme-db#Pool`. So a dump is the same wherever the
// package is installed, and the two builds of a dual package declare one type.
import path from 'node:path';
import type { Symbol } from 'typescript/sync';
import { exportPathOf, GLOBAL_MODULE, importedName, type ExportSite, type TypeKey } from '../model/code.js';
import { isInstalled } from '../support/file-kinds.js';
import { memo } from '../support/memo.js';
import { sideBySide } from './batches.js';
import { pathIn } from './find-declaration.js';
import { installedNameOf, subpathsOf } from './package-entries.js';
import type { Reading } from './reading.js';

/** `place` is the symbol's own, in `node_modules`. */
export function packageKeyOf(reading: Reading, symbol: Symbol, place: string): TypeKey {
  const { packageKeys } = reading.owner;
  return memo(packageKeys, place, () => {
    const site = exportOfType(reading, symbol);
    const inside = place.replace(/^.*\/node_modules\//, '');
    const key = site ? importedName(site.packageSpecifier ?? site.module, exportPathOf(site)) : inside;
    // Of two copies of one package, the second to be met has its version in its keys.
    const manifest = reading.project.files.packageOf(reading.fileOf(symbol)!);
    if (!manifest || memo(packageKeys, key, () => manifest.file) === manifest.file) return key;
    const isTaken = (text: string): boolean => memo(packageKeys, text, () => manifest.file) !== manifest.file;
    let version = `@${manifest.version ?? 'copy'}`;
    while (isTaken(key.replace('#', `${version}#`))) version += '+';
    return key.replace('#', `${version}#`);
  });
}

/** Where a declaration can be imported from: its own file, or an entry of its package that the program has. */
export function exportOfType(reading: Reading, symbol: Symbol): ExportSite | undefined {
  const { files, resolver } = reading.project;
  const file = reading.fileOf(symbol);
  if (file === undefined) return undefined;
  const siteIn = (entry: Pick<ExportSite, 'module' | 'packageSpecifier'>, module: object): ExportSite | undefined => {
    const [name, ...members] = pathIn(reading, module, symbol) ?? [];
    return name === undefined ? undefined : { ...entry, name, members };
  };
  if (reading.isStandard(symbol)) return siteIn({ module: GLOBAL_MODULE }, { ambientName: GLOBAL_MODULE });
  const ambientName = ambientModuleOf(symbol);
  const manifest = isInstalled(file) ? files.packageOf(file) : undefined;
  if (!manifest && ambientName === undefined) return siteIn({ module: file }, { file });

  const name =
    manifest &&
    installedNameOf(manifest).replace(/^@types\/(?:(.+)__)?/, (_, scope?: string) => (scope ? `@${scope}/` : ''));
  const entries = (manifest ? subpathsOf(manifest, file) : []).flatMap(({ subpath, targets }) =>
    targets
      .map((target) => resolver.sourceOf(path.join(path.dirname(manifest!.file), target)))
      .filter((module) => reading.files.has(module))
      .map((module) => ({ module, packageSpecifier: name + subpath.slice(1) })),
  );
  const ownFirst = entries.toSorted((a, b) => Number(b.module === file) - Number(a.module === file));
  const exported = sideBySide(ownFirst, (entry) => siteIn(entry, { file: entry.module })).find(Boolean);
  if (exported || ambientName === undefined) return exported;
  return siteIn({ module: file, packageSpecifier: ambientName }, { ambientName });
}

/** The name in the `declare module` that holds a symbol. */
function ambientModuleOf(symbol: Symbol): string | undefined {
  let outermost = symbol;
  for (let parent = symbol.getParent(); parent; parent = parent.getParent()) outermost = parent;
  const name = /^"(.+)"$/.exec(outermost.name)?.[1];
  return name === undefined || path.isAbsolute(name) ? undefined : name;
}
