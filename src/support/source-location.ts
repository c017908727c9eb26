/** A place in a file. `file` is absolute; `line` and `column` count from 1. */
export interface SourceLocation {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

/** The decoded text of a file, which turns offsets into locations. */
export class SourceFile {
  #lineStarts: number[] | undefined;

  constructor(
    readonly file: string,
    readonly text: string,
  ) {}

  /** Cheap: lines are counted only when somebody reads the location. */
  at(offset: number): SourceLocation {
    return new TextLocation(this, offset);
  }

  lineOf(offset: number): number {
    const starts = this.#starts();
    let [low, high] = [0, starts.length];
    while (high - low > 1) {
      const middle = (low + high) >>> 1;
      if (starts[middle]! <= offset) low = middle;
      else high = middle;
    }
    return low + 1;
  }

  /** The offset at which a line starts. */
  startOf(line: number): number {
    return this.#starts()[line - 1] ?? this.text.length;
  }

  lineText(line: number): string {
    return this.text.slice(this.startOf(line), this.startOf(line + 1)).replace(/[\r\n]+$/, '');
  }

  #starts(): number[] {
    return (this.#lineStarts ??= [
      0,
      ...Array.from(this.text.matchAll(/\r\n?|\n/g), (end) => end.index + end[0].length),
    ]);
  }
}

class TextLocation implements SourceLocation {
  constructor(
    readonly source: SourceFile,
    readonly offset: number,
  ) {}

  get file(): string {
    return this.source.file;
  }

  get line(): number {
    return this.source.lineOf(this.offset);
  }

  get column(): number {
    return this.offset - this.source.startOf(this.line) + 1;
  }
}

/** The text that a location was made from, when a parser made it. */
export function sourceOf(location: SourceLocation): SourceFile | undefined {
  return location instanceof TextLocation ? location.source : undefined;
}

/** A plain copy, fit for JSON and for the public API. */
export function plainLocation({ file, line, column }: SourceLocation): SourceLocation {
  return { file, line, column };
}

/** For what Kiln itself defines, and for calls that leave no frame in a file. */
export const NOWHERE: SourceLocation = { file: '', line: 0, column: 0 };
