import fs from 'node:fs';
import path from 'node:path';
import type { FileSystemCallbacks, FileSystemEntries } from 'typescript/fs';
import { packagesFor, throughPlugNPlay } from '../support/plug-n-play.js';
import { realPathOf } from '../support/real-path.js';
import { serverFS } from './typescript.js';

const ONLY_NODE_SEES = /[\\/](?:node_modules|__virtual__)(?:[\\/]|$)|\.zip(?:[\\/]|$)/;
const PACKAGE_FOLDER = /^(.*)\/node_modules(?:\/(@[^/]+))?$/;

/** The compiler is a native program, and cannot see into Plug'n'Play. With these it asks this process, which can. */
export function plugNPlayFiles(): FileSystemCallbacks {
  const answering =
    <T>(answer: (place: string) => T) =>
    (place: string): T | typeof serverFS.useOS =>
      ONLY_NODE_SEES.test(place) ? answer(place) : serverFS.useOS;
  return {
    fileExists: answering((file) => statsOf(file)?.isFile() === true),
    directoryExists: answering((folder) => packagesIn(folder).length > 0 || statsOf(folder)?.isDirectory() === true),
    readFile: answering((file) =>
      statsOf(file)?.isFile() ? fs.readFileSync(throughPlugNPlay(file), 'utf8') : undefined,
    ),
    realpath: answering((place) => (statsOf(place) ? realPathOf(throughPlugNPlay(place)) : place)),
    getAccessibleEntries: answering(entriesOf),
    stat: serverFS.useOS,
    writeFile: serverFS.useOS,
    removeFile: serverFS.useOS,
  };
}

function statsOf(place: string): fs.Stats | undefined {
  try {
    return fs.statSync(throughPlugNPlay(place));
  } catch {
    return undefined;
  }
}

/** What a `node_modules` or a `node_modules/@scope` would hold. */
function packagesIn(folder: string): string[] {
  const [, owner, scope] = PACKAGE_FOLDER.exec(folder) ?? [];
  const names = (owner === undefined ? [] : packagesFor(owner)).map((name) => name.split('/'));
  return [...new Set(names.flatMap(([first, second]) => (!scope ? first! : scope === first ? second! : [])))];
}

function entriesOf(folder: string): FileSystemEntries {
  const names = statsOf(folder)?.isDirectory() ? fs.readdirSync(throughPlugNPlay(folder)) : [];
  const files = names.filter((name) => statsOf(path.join(folder, name))?.isFile());
  const directories = [...new Set([...packagesIn(folder), ...names.filter((name) => !files.includes(name))])];
  return { files, directories, symlinks: undefined };
}
