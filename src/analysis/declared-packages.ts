import path from 'node:path';
import type { Files, Manifest } from '../support/files.js';

/** What a package.json says of a package: that every install has it, or only one for development. */
export function needOf(manifest: Manifest | undefined, name: string): 'production' | 'development' | undefined {
  if (rangeOf(manifest, name) !== undefined) return 'production';
  return Object.hasOwn(Object(manifest?.devDependencies) as object, name) ? 'development' : undefined;
}

/** The versions of a package that a package.json needs in production. */
export function rangeOf(manifest: Manifest | undefined, name: string): string | undefined {
  const ranges = { ...manifest?.peerDependencies, ...manifest?.optionalDependencies, ...manifest?.dependencies };
  return Object.hasOwn(ranges, name) ? String(ranges[name as never]) : undefined;
}

/** As against one that only sets `type`, or leaves all that to the root of its workspace. */
export function listsPackages(manifest: Manifest): boolean {
  const { dependencies, devDependencies, optionalDependencies, peerDependencies } = manifest;
  return [dependencies, devDependencies, optionalDependencies, peerDependencies].some(Boolean);
}

/** Each package.json above a file, the nearest first: that of its own package, then that of a workspace. */
export function* manifestsAbove(files: Files, file: string): Generator<Manifest> {
  for (let manifest = files.manifestOf(path.dirname(file)); manifest;) {
    yield manifest;
    const outer = files.manifestOf(path.dirname(path.dirname(manifest.file)));
    manifest = outer?.file === manifest.file ? undefined : outer;
  }
}
