import path from 'node:path';
import { didYouMean } from '../../../runtime/suggest.js';
import type { Fault } from '../../../support/fault.js';
import { isCode } from '../../../support/file-kinds.js';
import { dottedPath } from '../../../support/relative-specifier.js';
import type { Shown } from '../diagnostics.js';
import { isDefinition, type Span } from '../text/spot.js';
import type { Workspace } from '../workspace.js';
import type { Fix } from './quick-fixes.js';
import { editOf } from './rename.js';

type Respelling = readonly [wrong: string, right: string];

/** A fault at a definition may be about a word further down in it. */
const REACH = { before: 200, after: 2000 };

const KINDS = new Map([
  ['METHOD_NOT_FOUND', 'method'],
  ['SERVICE_NOT_FOUND', 'id'],
  ['PARAMETER_NOT_FOUND', 'parameter'],
]);

/** The fixes for hints that give the right spelling of a word. Those of extensions count too, so this goes by their text. */
export function respellings(workspace: Workspace, file: string, { fault, diagnostic: { range } }: Shown): Fix[] {
  const document = workspace.documents.get(file);
  const [text, start, end] = [document.getText(), document.offsetAt(range.start), document.offsetAt(range.end)];
  const fromFile = (reference: string): string =>
    reference.startsWith('.') ? dottedPath(path.dirname(file), path.resolve(workspace.root, reference)) : reference;
  const [kind, { spots }] = [KINDS.get(fault.code), workspace.config.in(file)];
  // A service may share its name with the method or the parameter that is misspelt.
  const mayBeAt = (at: number): boolean => {
    const spot = spots.findLast((each) => each.start <= at && at < each.end);
    return kind === undefined || (spot?.kind === kind && !isDefinition(spot)) || (!spot && isCode(file));
  };
  return spellingsIn(fault, text.slice(start, end), fromFile).flatMap(([wrong, right]) => {
    const span = wrong !== '' && nearest(text, wrong, start, end, mayBeAt);
    return span ? { title: `Change to ${right}`, edit: editOf(workspace, [{ file, span, text: right }]) } : [];
  });
}

function spellingsIn(
  { message, hint = '' }: Fault,
  marked: string,
  fromFile: (reference: string) => string,
): Respelling[] {
  const words = Array.from(
    message.matchAll(/"([^"\n]+)"|([\w$]+)\(\)|<([\w-]+)>/g),
    (each) => (each[1] ?? each[2] ?? each[3])!,
  );
  // An option is named by its whole path.
  const pieces = [...words, ...words.map((word) => word.replace(/.*[.#]/, '')), marked.replace(/^['"]|['"]$/g, '')];
  const found = (pattern: RegExp): string | undefined => pattern.exec(hint)?.[1];

  const meant = found(/(?:Did you mean|: write|Name it) ("(?:[^"\\]|\\.)*")/);
  if (meant !== undefined) {
    const right = JSON.parse(meant) as string;
    const isPart = (word: string): boolean => right.includes(word.replaceAll('\\', '/')) && word !== right;
    const wrong =
      pieces.find((word) => didYouMean(word, [right])) ?? pieces.filter(isPart).sort((a, b) => b.length - a.length)[0];
    return wrong === undefined ? [] : [[wrong, right]];
  }
  const quoted = found(/Put it in quotes: '(.*)'\./);
  if (quoted !== undefined) return [[quoted, `'${quoted}'`]];
  const spaced = found(/Put a space after the colon: "(.*)"\./);
  if (spaced !== undefined) return [[spaced.replace(': ', ':'), spaced]];
  const variable = found(/Write (%env\(.*\)%)\./);
  if (variable !== undefined) return (marked.match(/%env\([^%]*\)%/) ?? []).map((wrong) => [wrong, variable]);
  const reference = found(/write: (!reference '.*')/);
  if (reference !== undefined) return [[marked, reference]];
  const inFull = found(/in full:\n([^]*)/)?.split('\n') ?? [];
  return inFull.map((line) => [words[0]!, fromFile(line.trim())]);
}

/** A whole word: in the marked text if it is there, else just before it on its line, else soon after it. */
function nearest(
  text: string,
  word: string,
  start: number,
  end: number,
  mayBeAt: (at: number) => boolean,
): Span | undefined {
  const isPartOfName = (character = ''): boolean => /[\p{L}\p{N}_]/u.test(character);
  const from = Math.max(text.lastIndexOf('\n', start) + 1, start - REACH.before);
  const places: number[] = [];
  for (let at = text.indexOf(word, from); at >= 0 && at < end + REACH.after; at = text.indexOf(word, at + 1))
    if (!isPartOfName(text[at - 1]) && !isPartOfName(text[at + word.length]) && mayBeAt(at)) places.push(at);
  const at = places.find((each) => each >= start && each < end) ?? places.findLast((each) => each < start) ?? places[0];
  return at === undefined ? undefined : { start: at, end: at + word.length, text: word };
}
