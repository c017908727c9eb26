import type { ConfigAddition, NewAlias, Setting } from '../../support/config-addition.js';
import type { SourceFile } from '../../support/source-location.js';

/** Replaces the text between two offsets. */
export interface TextEdit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/** All that is to be added for one service. */
export interface Change extends Pick<ConfigAddition, 'scanned'> {
  /** Where its definition or its scan starts. */
  readonly offset: number;
  readonly settings: readonly Setting[];
  /** To be written after it, in place of any setting. */
  readonly alias?: NewAlias;
}

/** Gives nothing if a change cannot be written for certain. Its edits break lines with `\n`. */
export type Editor = (source: SourceFile, changes: readonly Change[]) => TextEdit[] | undefined;

export function insertion(at: number, text: string): TextEdit {
  return { start: at, end: at, text };
}

/** The edits are in order, and do not overlap. */
export function applyEdits(text: string, edits: readonly TextEdit[]): string {
  const parts = edits.map((edit, at) => text.slice(edits[at - 1]?.end ?? 0, edit.start) + edit.text);
  return parts.join('') + text.slice(edits.at(-1)?.end ?? 0);
}

/** The edits of all the changes, or none if one has none. */
export function allOrNone(edits: readonly (TextEdit[] | undefined)[]): TextEdit[] | undefined {
  return edits.every((each) => each !== undefined) ? edits.flat() : undefined;
}

/** The white space that starts the line of an offset. */
export function indentAt(source: SourceFile, offset: number): string {
  return /^[ \t]*/.exec(source.lineText(source.lineOf(offset)))![0];
}

/** The offset before the break that ends the line of an offset. */
export function lineEndAt(source: SourceFile, offset: number): number {
  const line = source.lineOf(offset);
  return source.startOf(line) + source.lineText(line).length;
}

/** Where a new line can follow what ends at an offset: past a comment on the same line, but before any other code. */
export function afterComment(source: SourceFile, offset: number, comment: RegExp): number {
  const end = lineEndAt(source, offset);
  const rest = source.text.slice(offset, end).trim();
  return rest === '' || comment.test(rest) ? end : offset;
}
