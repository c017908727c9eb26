import path from 'node:path';
import type { WorkspaceEdit } from 'vscode-languageserver';
import { isWithin } from '../../../builder/watch/paths.js';
import { readPattern } from '../../../loader/file-pattern.js';
import { isXml, yamlText } from '../../../formats/editing/print-setting.js';
import { parseReference } from '../../../model/code-reference.js';
import { displayPath } from '../../../support/fault-report.js';
import { isCode, isInstalled, isPathSpecifier } from '../../../support/file-kinds.js';
import { isMatch } from '../../../support/glob.js';
import { compiledName, dottedPath, sourceName } from '../../../support/relative-specifier.js';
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
  const { config, editor, root } = workspace;
  const own = config.mentioning('').filter(({ file, spot }) => !isInstalled(file) && !spot.isImported);
  const { broken } = config;
  if (broken !== undefined)
    editor.warn(`${displayPath(broken, root)} has a slip of syntax, so a path in it may not follow the move.`);
  for (const { file, spot } of own.filter((placed) => losesFiles(workspace, placed, moves, moved)))
    editor.warn(`"${spot.text}" in ${displayPath(file, root)} does not match what was moved any more.`);
  return editOf(
    workspace,
    own.flatMap((placed) => respelt(workspace, placed, moved) ?? []),
  );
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
  const way = (isRelative ? undefined : throughAlias(written, newTarget)) ?? dottedPath(newFolder, newTarget);
  const spelt = spelledAlike(way, written.text, target);
  const text = isPath && !written.text.startsWith('.') ? spelt.replace(/^\.\/(?=.)/, '') : spelt;
  return asText(workspace.documents.get(file).getText(), { file, span: part(spot, 0, written.text.length), text });
}

/** `@app/mail/smtp.ts` shows which folder `@app/` stands for, by the folders that it shares with its file's path. */
function throughAlias({ text, target }: Written, newTarget: string): string | undefined {
  const [alias, folder] = [text.split('/').slice(0, -1), path.dirname(target).split(path.sep)];
  if (alias.length === 0 || path.isAbsolute(text) || path.parse(text).name !== path.parse(target).name)
    return undefined;
  while (alias.length > 1 && alias.at(-1) === folder.at(-1)) for (const each of [alias, folder]) each.pop();
  const base = folder.join(path.sep);
  return isWithin(base, newTarget) ? alias.join('/') + dottedPath(base, newTarget).slice(1) : undefined;
}

/** Escapes a path for its place, and gives it quotes if it is plain YAML that now needs them. */
function asText(source: string, { file, span, text }: Replacement): Replacement {
  if (isXml(file)) return { file, span, text: text.replace(/[&<"']/g, (mark) => `&#${mark.charCodeAt(0)};`) };
  const quote = /(['"`])(?:@[>?]*)?$/.exec(source.slice(Math.max(0, span.start - 4), span.start))?.[1];
  if (quote === "'" && !isCode(file)) return { file, span, text: text.replaceAll("'", "''") };
  if (quote !== undefined) return { file, span, text: text.replaceAll(quote, `\\${quote}`) };
  if (!/[,[\]{}]|: | #|^[^\p{L}\p{N}._]/u.test(text)) return { file, span, text };
  const rest = /^(?:[^\s,\]}:]|:(?!\s|$)| \$)*/.exec(source.slice(span.end))![0];
  return { file, span: { ...span, end: span.end + rest.length }, text: yamlText(text + rest) };
}

/** Whether a pattern that is left as it is covers something only at its old place, as `{main,index}.*` may. */
function losesFiles(
  workspace: Workspace,
  placed: Placed,
  moves: readonly Move[],
  moved: (file: string) => string,
): boolean {
  const { config, project } = workspace;
  const found =
    placed.spot.kind === 'path' ? readPattern(placed.spot.text, config.folderOf(placed), project.files) : undefined;
  if (found?.kind !== 'glob') return false;
  const covers = (base: string, file: string): boolean =>
    [found.pattern, `${found.pattern}/**`].some((pattern) => isMatch(path.relative(base, file), pattern));
  return moves.some(({ from, to }) => covers(found.path, from) && !covers(moved(found.path), to));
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
  // A package is found by its name wherever it is.
  const isNamedByPlace =
    site && (isPathSpecifier(specifier) || site.packageSpecifier === undefined) && path.isAbsolute(site.module);
  return isNamedByPlace ? { text: specifier, target: site.module } : undefined;
}

function pathIn({ config, project: { files } }: Workspace, placed: Placed): Written | undefined {
  const { text } = placed.spot;
  if (text.startsWith('%')) return undefined;
  const found = readPattern(text, config.folderOf(placed), files);
  const source = sourceName(found.path);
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
  if (used !== undefined) return compiledName(relative);
  const stem = relative.replace(ENDING, '');
  return /(?:^|\/)index$/.test(written) ? stem : stem.replace(/(?<=[^.])\/index$/, '');
}
