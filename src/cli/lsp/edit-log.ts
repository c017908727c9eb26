import type { Position, Range } from 'vscode-languageserver';
import type { TextDocument } from 'vscode-languageserver-textdocument';

/** A point in time, from which the later edits can be followed. Those before the oldest moment that is held are freed. */
export interface Moment {
  next?: Edit;
}

interface Edit extends Moment {
  readonly file: string;
  readonly replaced: Range;
  readonly newEnd: Position;
}

/** A build answers for the text as it was when the build began. This finds the same places in the text as it is now. */
export class EditLog {
  now: Moment = {};

  add(file: string, before: TextDocument, after: TextDocument): void {
    const [old, text] = [before.getText(), after.getText()];
    const shortest = Math.min(old.length, text.length);
    let [head, tail] = [0, 0];
    while (head < shortest && old[head] === text[head]) head++;
    while (tail < shortest - head && old.at(-1 - tail) === text.at(-1 - tail)) tail++;
    if (old.length === text.length && head === shortest) return;
    const replaced = { start: before.positionAt(head), end: before.positionAt(old.length - tail) };
    const edit: Edit = { file, replaced, newEnd: after.positionAt(text.length - tail) };
    this.now.next = edit;
    this.now = edit;
  }
}

/** Where a range of that moment is now. Missing if its own text was edited. */
export function follow(file: string, range: Range, since: Moment): Range | undefined {
  let { start, end } = range;
  for (let edit = since.next; edit; edit = edit.next) {
    if (edit.file !== file || !isBefore(edit.replaced.start, end)) continue;
    if (isBefore(start, edit.replaced.end)) return undefined;
    [start, end] = [shifted(start, edit), shifted(end, edit)];
  }
  return { start, end };
}

export function isBefore(a: Position, b: Position): boolean {
  return a.line < b.line || (a.line === b.line && a.character < b.character);
}

export function contains({ start, end }: Range, position: Position): boolean {
  return !isBefore(position, start) && !isBefore(end, position);
}

function shifted({ line, character }: Position, { replaced: { end }, newEnd }: Edit): Position {
  const columns = line === end.line ? newEnd.character - end.character : 0;
  return { line: line + newEnd.line - end.line, character: character + columns };
}
