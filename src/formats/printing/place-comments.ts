import type { Comment } from '../../model/declarations.js';
import type { SourceLocation } from '../../support/source-location.js';

/** A piece of the output that comments can stand before. */
export interface Commentable {
  /** Where it was in the file that is being converted. */
  location?: SourceLocation;
  comments?: string[];
}

/** The lines of the comments that open and close the file. */
export interface OuterComments {
  readonly header: string[];
  readonly footer: string[];
}

/** Gives each comment to the first piece on its own line, or else to the next piece. */
export function placeComments<Piece extends Commentable>(
  comments: readonly Comment[],
  roots: readonly Piece[],
  partsOf: (piece: Piece) => readonly Piece[],
): OuterComments {
  const outer: OuterComments = { header: [], footer: [] };
  if (comments.length === 0) return outer;

  const pieces: { piece: Piece; line: number; column: number }[] = [];
  const collect = (piece: Piece): void => {
    const { location } = piece;
    if (location?.file === comments[0]!.location.file)
      pieces.push({ piece, line: location.line, column: location.column });
    partsOf(piece).forEach(collect);
  };
  roots.forEach(collect);
  pieces.sort((a, b) => a.line - b.line || a.column - b.column);

  let next = 0;
  for (const { text, location } of comments) {
    while (next < pieces.length && pieces[next]!.line < location.line) next++;
    const found = pieces[next];
    const opensFile = next === 0 && location.column === 1;
    const lines = opensFile ? outer.header : found ? (found.piece.comments ??= []) : outer.footer;
    for (const line of linesOf(text)) lines.push(line);
  }
  return outer;
}

/** No line can end its comment early, in any of the formats. */
function linesOf(text: string): string[] {
  const lines = text.split(/\r\n|[\r\n\x85\u2028\u2029]/);
  return lines.map((line) => line.replace(/[^\t\P{Cc}]|[\p{Cs}\ufffe\uffff]/gu, ' ').trimEnd());
}
