import path from 'node:path';
import { fail } from '../support/fault.js';
import type { Files } from '../support/files.js';
import { IS_PLUG_N_PLAY } from '../support/plug-n-play.js';
import type { SourceLocation } from '../support/source-location.js';
import { manifestsAbove, needOf } from './declared-packages.js';
import type { Project } from './project.js';
import { packageNameOf } from './resolver.js';

// A process that Yarn did not start sees none of the packages of a Plug'n'Play project, and would wire without their types.

/** Fails if a file imports such a package. */
export function refuseUnseenImports({ files, imports, dir }: Project, ownFiles: readonly string[]): void {
  if (!isBlindTo(files, dir)) return;
  for (const file of ownFiles) {
    const location = imports.placeOfImport(file, (specifier) => isUnseen(files, specifier, file));
    if (location) refuse(location);
  }
}

/** Fails if that is why a config file's module was not found. */
export function refuseUnseenPackage({ files, dir }: Project, specifier: string, location: SourceLocation): void {
  if (isBlindTo(files, dir) && isUnseen(files, specifier, location.file || path.join(dir, '_'))) refuse(location);
}

function isBlindTo(files: Files, folder: string): boolean {
  if (IS_PLUG_N_PLAY) return false;
  const parent = path.dirname(folder);
  return files.kindOf(path.join(folder, '.pnp.cjs')) === 'file' || (parent !== folder && isBlindTo(files, parent));
}

function isUnseen(files: Files, specifier: string, from: string): boolean {
  const name = packageNameOf(specifier);
  const isListed = [...manifestsAbove(files, from)].some((manifest) => needOf(manifest, name));
  return isListed && files.inNodeModules(`${name}/package.json`, path.dirname(from)) === undefined;
}

function refuse(location: SourceLocation): never {
  return fail(
    'MODULE_NOT_FOUND',
    "This package is installed by Yarn's Plug'n'Play, and only a process that Yarn starts can see it.",
    location,
    'Run "yarn kiln" or "yarn node". Or put "nodeLinker: node-modules" in .yarnrc.yml, and run "yarn install".',
  );
}
