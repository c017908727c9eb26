import path from 'node:path';
import type { WorkspaceEdit } from 'vscode-languageserver';
import { isWithin } from '../../../builder/watch/paths.js';
import { readPattern } from '../../../loader/file-pattern.js';
import { parseReference } from '../../../model/code-reference.js';
import { isInstalled, isPathSpecifier } from '../../../support/file-kinds.js';
import type { Placed } from '../config-files.js';
import { Meanings } from '../meanings.js';
import { part } from '../text/spot.js';
import type { Workspace } from '../workspace.js';
import { editOf, type Replacement } from './rename.js';

const ENDING = /(?:\.d)?\.[cm]?[jt]sx?$/;

export interface Move {
  readonly from: string;
  readonly to: string;
}

/** Makes references and paths follow the files and folders that are about to be moved, config files included. */
export function followMoves(workspace: Workspace, moves: readonly Move[]): WorkspaceEdit {
  const moved = (file: string): string => {
    const move = moves.find(({ from }) => isWithin(from, file));
    return move ? path.join(move.to, path.relative(move.from, file)) : file;
  };
  const own = workspace.config.mentioning('').filter(({ file, spot }) => !isInstalled(file) && !spot.isImported);
  return editOf(
    workspace,
    own.flatMap((placed) => respelt(workspace, placed, moved) ?? []),
  );
}

export function relativePath(folder: string, file: string): string {
  return path
    .relative(folder, file)
    .replaceAll(path.sep, '/')
    .replace(/^(?!\.\.(?:\/|$))/, './');
}

function respelt(workspace: Workspace, placed: Placed, moved: (file: string) => string): Replacement | undefined {
  const { file, spot } = placed;
  const isPath = spot.kind === 'path';
  const written = isPath ? pathIn(workspace, placed) : moduleIn(workspace, placed);
  if (!written) return undefined;
  const folder = workspace.config.folderOf(placed);
  const newFolder = isPath && spot.role === 'load' ? folder : path.dirname(moved(file));
  const [target, newTarget] = [written.target, moved(written.target)];
  const isRelative = isPath ? !path.isAbsolute(written.text) : written.text.startsWith('.');
  const keepsItsWay = isRelative
    ? path.relative(folder, target) === path.relative(newFolder, newTarget)
    : target === newTarget;
  if (keepsItsWay) return undefined;
  const relative = spelledAlike(relativePath(newFolder, newTarget), written.text, target);
  const text = isPath && !written.text.startsWith('.') ? relative.replace(/^\.\/(?=.)/, '') : relative;
  return { file, span: part(spot, 0, written.text.length), text };
}

/** The start of a spot's text that names a file or a folder, and which. */
interface Written {
  readonly text: string;
  readonly target: string;
}

function moduleIn(workspace: Workspace, { file, spot }: Placed): Written | undefined {
  const { specifier } = parseReference(spot.text);
  const isReference = spot.kind === 'code' || (spot.kind === 'id' && /#|^\.\.?\//.test(spot.text));
  const site = isReference ? new Meanings(workspace, file).siteOf(spot.text, false) : undefined;
  // A package is found by its name wherever it is. An alias of tsconfig's becomes a path.
  const isNamedByPlace =
    site && (isPathSpecifier(specifier) || site.packageSpecifier === undefined) && path.isAbsolute(site.module);
  return isNamedByPlace ? { text: specifier, target: site.module } : undefined;
}

function pathIn({ config, project: { files } }: Workspace, placed: Placed): Written | undefined {
  const { text } = placed.spot;
  const found = readPattern(text, config.folderOf(placed), files);
  const source = found.path.replace(/\.([cm]?)js$/, '.$1ts');
  if (found.kind === 'missing' && files.kindOf(source) === 'file') return { text, target: source };
  if (found.kind === 'missing' && !text.startsWith('.') && (placed.spot as { role: string }).role === 'scan')
    return undefined;
  const stem = (found.kind === 'glob' ? text.slice(0, -found.pattern.length) : text).replace(/(?<=.)\/$/, '');
  return stem === '' ? undefined : { text: stem, target: found.path };
}

/** With the ending that was written for the old file: its own, that of its compiled form, or none. */
function spelledAlike(relative: string, written: string, oldTarget: string): string {
  const [own, used] = [oldTarget, written].map((each) => ENDING.exec(each)?.[0]);
  if (own === undefined || own === used) return relative;
  if (used !== undefined) return relative.replace(/(?:\.d)?\.([cm]?)tsx?$/, '.$1js');
  const stem = relative.replace(ENDING, '');
  return /(?:^|\/)index$/.test(written) ? stem : stem.replace(/(?<=[^.])\/index$/, '');
}
