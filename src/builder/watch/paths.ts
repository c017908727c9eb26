import fs from 'node:fs';
import path from 'node:path';
import { realPathOf } from '../../support/real-path.js';

/** Whether `file` is `folder`, or is anywhere below it. Both are absolute and normalised. */
export function isWithin(folder: string, file: string): boolean {
  return file === folder || file.startsWith(folder.endsWith(path.sep) ? folder : folder + path.sep);
}

/** Follows links. Gives nothing for what is missing or cannot be looked at. */
export function statsOf(file: string): fs.Stats | undefined {
  try {
    return fs.statSync(file, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** Where a path leads through symbolic links, or would lead if a file were there. */
export function targetOf(file: string, linksLeft = 8): string {
  try {
    if (fs.existsSync(file)) return realPathOf(file);
    const isLink = linksLeft > 0 && fs.lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink();
    return isLink ? targetOf(path.resolve(path.dirname(file), fs.readlinkSync(file)), linksLeft - 1) : file;
  } catch {
    return file;
  }
}

/** A path, and what it becomes as each link on its way is followed. The last is where it leads. */
export function hopsOf(file: string): string[] {
  const hops = [file];
  if (targetOf(file) === file) return hops;
  for (let next = afterFirstLink(file); next !== undefined && hops.length < 40; next = afterFirstLink(next))
    hops.push(next);
  return hops;
}

function afterFirstLink(file: string): string | undefined {
  const folder = path.dirname(file);
  const above = folder === file ? undefined : afterFirstLink(folder);
  if (above !== undefined) return path.join(above, path.basename(file));
  try {
    return path.resolve(folder, fs.readlinkSync(file));
  } catch {
    return undefined;
  }
}

/** `root` and all the folders below it. Each is listed once, however many links lead to it. */
export function foldersIn(root: string, isSkipped: (name: string) => boolean): string[] {
  const folders = [root];
  const linked = new Set([targetOf(root)]);
  for (const folder of folders) {
    for (const entry of entriesOf(folder)) {
      if (entry.isFile() || isSkipped(entry.name)) continue;
      const child = path.join(folder, entry.name);
      if (entry.isDirectory()) folders.push(child);
      else if (statsOf(child)?.isDirectory() && !linked.has(targetOf(child))) {
        linked.add(targetOf(child));
        folders.push(child);
      }
    }
  }
  return folders;
}

function entriesOf(folder: string): fs.Dirent[] {
  try {
    return fs.readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

export function holds(file: string, text: string): boolean {
  try {
    return fs.statSync(file).isFile() && fs.readFileSync(file, 'utf8') === text;
  } catch {
    return false;
  }
}
