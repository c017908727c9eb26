import { LSPErrorCodes, ResponseError, type Position, type Range, type WorkspaceEdit } from 'vscode-languageserver';
import { escapeRegExp } from '../../../support/escape-reg-exp.js';
import { displayPath } from '../../../support/fault-report.js';
import { isCode, isInstalled } from '../../../support/file-kinds.js';
import { propertyKey } from '../../../support/js-syntax.js';
import { SourceFile } from '../../../support/source-location.js';
import { IS_DATA, type Placed } from '../config-files.js';
import { Meanings } from '../meanings.js';
import { isDefinition, part, type Span } from '../text/spot.js';
import type { Workspace } from '../workspace.js';

/** What needs no quotes or escapes in any format, and is no number or keyword of YAML. */
const PLAIN_NAME = /^(?!(?:true|false|null)$)\.?\p{L}[\p{L}\p{N}_.-]*$/iu;
const MOST_NAMED = 5;
const INNER = '.inner';

export interface Replacement {
  readonly file: string;
  readonly span: Span;
  readonly text: string;
}

/** Missing where there is nothing of Kiln's, so that the editor asks its other servers. */
export function prepareRename(workspace: Workspace, file: string, position: Position): Range | undefined {
  const placed = renamedAt(workspace, file, position);
  const own = placed && usesOf(workspace, placed).find((each) => each.spot === placed.spot);
  return own && workspace.config.locate(file, own.spot).range;
}

export function rename(
  workspace: Workspace,
  file: string,
  position: Position,
  name: string,
): WorkspaceEdit | undefined {
  const { config, wiring } = workspace;
  const placed = renamedAt(workspace, file, position);
  if (!placed) return undefined;
  const { kind, text } = placed.spot;
  const uses = usesOf(workspace, placed);
  if (!PLAIN_NAME.test(name))
    refuse('Start the new name with a letter, and go on with letters, digits, "_", "." or "-".');
  const isTaken =
    config.spots.some(({ spot }) => spot.kind === kind && spot.text === name && isDefinition(spot)) ||
    (kind === 'id' ? wiring.named(name).length > 0 : wiring.all.parameters.some((each) => each.name === name));
  if (isTaken && name !== text) refuse(`There is already a ${kind === 'id' ? 'service' : 'parameter'} "${name}".`);
  const left = lookalikesOf(workspace, text);
  if (left.length > 0) {
    const places = left.slice(0, MOST_NAMED).join(', ') + (left.length > MOST_NAMED ? ' and more' : '');
    workspace.editor.warn(`"${text}" is left as it is at ${places}, since it may mean something else there.`);
  }
  return editOf(
    workspace,
    uses.map((each) => replacementOf(workspace, each, text, name)),
  );
}

function replacementOf({ documents }: Workspace, { file, spot }: Placed, old: string, name: string): Replacement {
  const source = documents.get(file).getText();
  const isBareKey = isCode(file) && /[\s{,]/.test(source[spot.start - 1]!);
  const key = /^\s*:/.test(source.slice(spot.end)) ? propertyKey(name) : `${propertyKey(name)}: ${old}`;
  return { file, span: part(spot, 0, old.length), text: isBareKey ? key : name };
}

/** Where a script has the name as a whole string that is no spot, such as a locator's key; or an unknown format has it at all. */
function lookalikesOf({ config, root }: Workspace, name: string): string[] {
  const pattern = escapeRegExp(name);
  return [...config.textsWith(name)].flatMap(([file, text]) => {
    if (IS_DATA.test(file) || isInstalled(file)) return [];
    const { spots } = config.in(file);
    const found = text.matchAll(new RegExp(isCode(file) ? `(?<=['"\`])${pattern}(?=['"\`])` : `\\b${pattern}\\b`, 'g'));
    const others = Array.from(found, ({ index }) => index).filter((at) => !spots.some(({ start }) => start === at));
    return others.map((at) => `${displayPath(file, root)}:${new SourceFile(file, text).lineOf(at)}`);
  });
}

export function editOf({ config }: Workspace, replacements: readonly Replacement[]): WorkspaceEdit {
  const changes: WorkspaceEdit['changes'] = {};
  // A YAML anchor's text is met once for each use.
  const distinct = new Map(replacements.map((each) => [[each.file, each.span.start, each.text].join('\0'), each]));
  for (const { file, span, text } of distinct.values()) {
    const { uri, range } = config.locate(file, span);
    (changes[uri] ??= []).push({ range, newText: text });
  }
  return { changes };
}

function renamedAt({ config, documents }: Workspace, file: string, position: Position): Placed | undefined {
  const spot = config.at(file, documents.get(file).offsetAt(position));
  return spot && !spot.isImported && (spot.kind === 'id' || spot.kind === 'parameter') ? { file, spot } : undefined;
}

/** Refuses a name that could be renamed only in part. */
function usesOf(workspace: Workspace, { file, spot }: Placed): Placed[] {
  const { config, wiring, root } = workspace;
  const { kind, text } = spot;
  const meanings = new Meanings(workspace, file);
  if (meanings.siteAt(spot)) refuse('This id is the name of a class or a type. Rename that in its source.');
  const broken = config.broken;
  if (broken !== undefined)
    refuse(`Mend the syntax of ${displayPath(broken, root)} first, or a use in it may be missed.`);

  const spellings = kind === 'id' ? [text, text + INNER] : [text];
  const uses = config.mentioning(text).filter((each) => each.spot.kind === kind && spellings.includes(each.spot.text));
  const known = kind === 'id' ? meanings.serviceOf(text) : wiring.all.parameters.find(({ name }) => name === text);
  const foreign = [known?.location?.file ?? '', ...uses.map((each) => each.file)].find(isInstalled);
  if (foreign !== undefined) refuse(`An installed package has "${text}" too, in ${displayPath(foreign, root)}.`);
  const isDefined = uses.some((each) => isDefinition(each.spot));
  if (!isDefined || text.startsWith('env(')) refuse(`"${text}" is not defined by that name in the project's config.`);
  return uses;
}

function refuse(message: string): never {
  throw new ResponseError(LSPErrorCodes.RequestFailed, message);
}
