// Yarn's Plug'n'Play has no node_modules. It keeps packages in zip files, which it teaches Node's `fs` to open, and a
// table of which package may import which. This file shows that table as the node_modules folders that it replaces.
import path from 'node:path';
import { nativeRequire } from './outside-sandbox.js';

interface PnpApi {
  findPackageLocator(place: string): object | null;
  getPackageInformation(locator: object): { readonly packageDependencies: ReadonlyMap<string, unknown> };
  resolveToUnqualified(specifier: string, issuer: string, options: { considerBuiltins: false }): string;
  resolveRequest(specifier: string, issuer: string, options: { conditions: ReadonlySet<string> }): string;
}

/** Whether Yarn has set this process up for Plug'n'Play. */
export const IS_PLUG_N_PLAY = 'pnp' in process.versions;

const IN_NODE_MODULES = /^(.*[\\/])node_modules[\\/]((?:@[^\\/]+[\\/])?[^\\/@][^\\/]*)(.*)$/;

function apiFor(place: string): PnpApi | undefined {
  const host = nativeRequire(__filename)('node:module') as { findPnpApi?(place: string): PnpApi | null };
  return host.findPnpApi?.(place) ?? undefined;
}

/** Where `app/node_modules/pg/index.js` really is, if `app` may import `pg`. Any other path is given back as it is. */
export function throughPlugNPlay(place: string): string {
  const [, folder, name, rest] = (IS_PLUG_N_PLAY && IN_NODE_MODULES.exec(place)) || [];
  if (folder === undefined || !packagesFor(folder).includes(name!.replace('\\', '/'))) return place;
  const manifest = `${name!.replace('\\', '/')}/package.json`;
  try {
    return path.dirname(apiFor(folder)!.resolveToUnqualified(manifest, folder, { considerBuiltins: false })) + rest;
  } catch {
    // A peer or an optional package that is not installed.
    return place;
  }
}

/** The names of the packages that the files of a folder may import. */
export function packagesFor(folder: string): string[] {
  const issuer = path.join(folder, path.sep);
  // A package's own path has a node_modules too, in a folder that is no package.
  const api = /[\\/]\.yarn[\\/]unplugged[\\/][^\\/]+[\\/]$|\.zip[\\/]$/.test(issuer) ? undefined : apiFor(issuer);
  const locator = api?.findPackageLocator(issuer);
  return locator ? [...api!.getPackageInformation(locator).packageDependencies.keys()] : [];
}

/** Throws if there is no such module. */
export function resolveByPlugNPlay(specifier: string, from: string, conditions: ReadonlySet<string>): string {
  return apiFor(from)!.resolveRequest(specifier, from, { conditions });
}
