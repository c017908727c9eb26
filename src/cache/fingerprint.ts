import fs from 'node:fs';
import path from 'node:path';
import { Files } from '../support/files.js';
import { isInstalled, isTypeScript } from '../support/file-kinds.js';
import { mayBeAmbient } from '../support/may-be-ambient.js';
import type { Resource } from '../support/resource.js';
import { realPathOf } from '../support/real-path.js';

/** Timestamps tick coarsely, so a recent one could stay the same through another write. */
const SETTLED_MS = 2000;

/** The state of a resource, and the paths whose timestamps would show a change to it. */
export interface Fingerprint {
  readonly state: string;
  readonly witnesses: () => readonly string[];
}

export function hashOf(content: string | Buffer): string {
  const { createHash } = require('node:crypto') as typeof import('node:crypto');
  return createHash('sha256').update(content).digest('base64url');
}

/** Throws when the resource cannot be read. `isOutput` names files to leave out of folders and globs. */
export function fingerprintOf(
  resource: Resource,
  isOutput: (file: string) => boolean,
  seen = new Files(),
): Fingerprint {
  switch (resource.kind) {
    case 'file':
      return { state: fileState(resource.path), witnesses: () => [resource.path] };
    case 'existence':
      return { state: statOf(resource.path) ? 'present' : 'absent', witnesses: () => [resource.path] };
    case 'absence':
      // While it is absent it is as the build saw it, whatever else has happened in its folder.
      return isFile(resource.path)
        ? { state: 'present', witnesses: () => [resource.path] }
        : { state: 'absent', witnesses: () => [] };
    case 'link': {
      const state = statOf(resource.path)
        ? portablePath(realFolderOf(resource.path), realPathOf(resource.path))
        : 'absent';
      return { state, witnesses: () => linksOnTheWay(resource.path) };
    }
    case 'folder':
      return folderFingerprint(resource.path, isOutput);
    case 'listing':
      return listingFingerprint(resource.path, isOutput);
    case 'glob': {
      const { base, pattern, exclude, only } = resource;
      const files = seen
        .match(base, pattern, exclude)
        .filter((file) => !isOutput(file) && (!only || isAmbient(file, seen)));
      const state = hashOf(JSON.stringify(files.map((file) => portablePath(base, file))));
      return {
        state,
        // Most changes in the folders of a whole project have nothing to do with its declarations.
        witnesses: () =>
          only ? files : [...new Set([base, ...foldersOnTheWay(resource), ...files.map((file) => path.dirname(file))])],
      };
    }
  }
}

export function isAmbient(file: string, seen = new Files()): boolean {
  return isTypeScript(file) && mayBeAmbient(file, seen.peek(file));
}

/** It changes whenever the file does. A file that has only just changed has none. */
export function stampOf({ ino, size, mtimeMs, ctimeMs }: fs.Stats): string | undefined {
  return Math.abs(Date.now() - ctimeMs) > SETTLED_MS ? [ino, size, mtimeMs, ctimeMs].join() : undefined;
}

/** The stamp of an installed file or folder. A build depends on thousands of those, which are too many to read each time. */
export function installedStampOf(resource: Resource, unchangedSince = Infinity): string | undefined {
  const hasOne = (resource.kind === 'file' || resource.kind === 'listing') && isInstalled(resource.path);
  const stats = hasOne ? statOf(resource.path) : undefined;
  return stats && stats.ctimeMs < unchangedSince ? stampOf(stats) : undefined;
}

/** Goes by ctime, which no tool can set back. A path that is gone is judged by the folder that would hold it. */
export function changedSince(file: string, time: number): boolean {
  const link = statOf(file, fs.lstatSync);
  if (!link) return file !== path.dirname(file) && changedSince(path.dirname(file), time);
  const target = link.isSymbolicLink() ? statOf(file) : undefined;
  // A stamp from the future comes from another machine's clock, and would force a rebuild on every start.
  return [link, target].some((stats) => stats && stats.ctimeMs >= time && stats.ctimeMs <= Date.now() + 1000);
}

export function portablePath(from: string, file: string): string {
  return path.relative(from, file).replaceAll(path.sep, '/');
}

function linksOnTheWay(file: string): string[] {
  const above = file === path.dirname(file) ? [] : linksOnTheWay(path.dirname(file));
  return statOf(file, fs.lstatSync)?.isSymbolicLink() ? [...above, file] : above;
}

/** The real folder of the innermost link, so that the state does not change when the project is moved. */
function realFolderOf(file: string): string {
  return realPathOf(path.dirname(linksOnTheWay(file).at(-1) ?? file));
}

function fileState(file: string, stats = statOf(file)): string {
  if (!stats) return 'absent';
  // Reading a pipe or a device might never end.
  return stats.isFile() ? hashOf(fs.readFileSync(file)) : 'present';
}

/** Only what is there is a witness. Had anything gone during the build, the files that were read from it would show that. */
function listingFingerprint(folder: string, isOutput: (file: string) => boolean): Fingerprint {
  if (!statOf(folder)?.isDirectory()) return { state: 'absent', witnesses: () => [] };
  const pathOf = ({ name }: fs.Dirent): string => folder + path.sep + name;
  // Many tools make a `.cache` in node_modules, and nothing is imported from it.
  const entries = fs
    .readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.name !== '.cache' && !isOutput(pathOf(entry)));
  const names = entries.map((entry) =>
    entry.isSymbolicLink() ? `${entry.name}/${fs.readlinkSync(pathOf(entry))}` : entry.name,
  );
  return { state: hashOf(names.sort().join('\0')), witnesses: () => entries.map(pathOf) };
}

function folderFingerprint(root: string, isOutput: (file: string) => boolean): Fingerprint {
  if (!statOf(root)?.isDirectory()) return { state: fileState(root), witnesses: () => [root] };
  const entries: [name: string, state: string][] = [];
  const witnesses = [root];
  const folders = [root];
  const seen = new Set([realPathOf(root)]);
  for (const folder of folders) {
    for (const name of fs.readdirSync(folder).sort()) {
      const file = path.join(folder, name);
      if (isOutput(file)) continue;
      witnesses.push(file);
      const stats = statOf(file);
      if (!stats?.isDirectory()) {
        entries.push([portablePath(root, file), fileState(file, stats)]);
        continue;
      }
      const real = realPathOf(file);
      if (seen.has(real)) entries.push([portablePath(root, file), portablePath(realPathOf(root), real)]);
      else folders.push(file);
      seen.add(real);
    }
  }
  return { state: hashOf(JSON.stringify(entries)), witnesses: () => witnesses };
}

/** The folders in which a match could appear or disappear: those that a leading part of the pattern matches. */
function foldersOnTheWay({ base, pattern, exclude = [] }: Resource & { kind: 'glob' }): string[] {
  const { globSync } = require('tinyglobby') as typeof import('tinyglobby');
  const parts = pattern.split('/');
  const leading = parts.map((_, index) => parts.slice(0, index + 1).join('/'));
  if (parts.at(-1) !== '**') leading.pop();
  const options = { cwd: base, ignore: [...exclude], expandDirectories: false, onlyDirectories: true };
  return globSync(leading.filter(Boolean), options).map((folder) => path.resolve(base, folder));
}

/** A place that cannot be looked at, such as a name that is too long, gave the build no file either. */
function isFile(file: string): boolean {
  try {
    return statOf(file)?.isFile() === true;
  } catch {
    return false;
  }
}

function statOf(file: string, stat: fs.StatSyncFn = fs.statSync): fs.Stats | undefined {
  try {
    return stat(file, { throwIfNoEntry: false });
  } catch (error) {
    if (['ENOTDIR', 'ELOOP'].includes((error as NodeJS.ErrnoException).code ?? '')) return undefined;
    throw error;
  }
}
