/** A place in a file. `file` is absolute; `line` and `column` count from 1. */
export interface SourceLocation {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  /** Just past its last character, where that is known. Not enumerable, so copying a location by spreading drops it. */
  readonly end?: { readonly line: number; readonly column: number };
}

/** Any character of a line, and then as far as the next space or mark. It may match nothing. */
const WORD = /(?:[^\r\n][^\s"'<>=,[\]{}]{0,200})?/uy;

/** The decoded text of a file, which turns offsets into locations. */
export class SourceFile {
  #lineStarts: number[] | undefined;

  constructor(
    readonly file: string,
    readonly text: string,
  ) {}

  /** Cheap: lines are counted only when somebody reads the location. */
  at(offset: number, endOffset?: number): SourceLocation {
    return new TextLocation(this, offset, endOffset);
  }

  /** For a fault of which a parser knows only the start, such as a slip of syntax. */
  wordAt(offset: number): SourceLocation {
    WORD.lastIndex = offset;
    return this.at(offset, WORD.test(this.text) ? WORD.lastIndex : offset);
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
    readonly endOffset: number | undefined,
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

  get end(): SourceLocation['end'] {
    if (this.endOffset === undefined) return undefined;
    const { line, column } = this.source.at(this.endOffset);
    return { line, column };
  }
}

/** The text that a location was made from, when a parser made it. */
export function sourceOf(location: SourceLocation): SourceFile | undefined {
  return location instanceof TextLocation ? location.source : undefined;
}

/** A plain copy for the public API. Programs compare it with `{ file, line, column }`, so its end is not enumerable. */
export function plainLocation({ file, line, column, end }: SourceLocation): SourceLocation {
  const plain = { file, line, column };
  return end ? Object.defineProperty(plain, 'end', { value: end, writable: true, configurable: true }) : plain;
}

/** A copy to send to another process, whose end survives JSON. Missing for what is in no file. */
export function portableLocation(location: SourceLocation | undefined): SourceLocation | undefined {
  return location?.file ? { ...plainLocation(location), end: location.end } : undefined;
}

/** For what Kiln itself defines, and for calls that leave no frame in a file. */
export const NOWHERE: SourceLocation = { file: '', line: 0, column: 0 };
