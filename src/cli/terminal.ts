import { visible } from './graph/visible.js';
import { eraseProgress } from './progress.js';

type Style = 'bold' | 'dim' | 'red' | 'green' | 'yellow';

const CODES: Record<Style, [on: number, off: number]> = {
  bold: [1, 22],
  dim: [2, 22],
  red: [31, 39],
  green: [32, 39],
  yellow: [33, 39],
};
/** One very long cell is not worth pushing every other row off the screen. */
const WIDEST_COLUMN = 48;

/** One of the two standard streams. Text from the project goes through `visible()` first. */
class Channel {
  readonly #write: NodeJS.WriteStream['write'];

  constructor(private readonly stream: NodeJS.WriteStream) {
    this.#write = stream.write.bind(stream);
  }

  paint(style: Style, text: string): string {
    const hasColour = this.stream.isTTY && process.env.TERM !== 'dumb' && !process.env.NO_COLOR;
    return hasColour && text ? `\x1b[${CODES[style][0]}m${text}\x1b[${CODES[style][1]}m` : text;
  }

  write(text: string | Uint8Array, encoding?: BufferEncoding, done?: () => void): boolean {
    eraseProgress();
    return this.#write(text, encoding, done);
  }

  line(text = ''): void {
    this.write(`${text}\n`);
  }

  flush(): Promise<void> {
    return new Promise((resolve) => this.#write('', () => resolve()));
  }
}

export const stdout = new Channel(process.stdout);
export const stderr = new Channel(process.stderr);
let outputWasLost = false;

/** Sends what the project's modules print to standard error, so that it cannot spoil JSON or a graph. */
export function keepOutputForResults(): void {
  process.stdout.write = process.stderr.write = stderr.write.bind(stderr) as NodeJS.WriteStream['write'];
}

/** A reader that has had enough, such as `head`, is no fault. Any other failure to write is. */
export function watchStreams(): void {
  process.stderr.on('error', () => undefined);
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code === 'EPIPE' || outputWasLost) return;
    outputWasLost = true;
    stderr.line(`Cannot write to standard output: ${error.message}`);
  });
}

/** Whether all the results were delivered, or not wanted. */
export async function flushStreams(): Promise<boolean> {
  await stdout.flush();
  // A stream reports a failed write a tick later.
  await new Promise((resolve) => setImmediate(resolve));
  await stderr.flush();
  return !outputWasLost;
}

export function printJson(data: unknown): void {
  // The escapes of `visible()` are JSON's too.
  stdout.line(JSON.stringify(data, null, 2).split('\n').map(visible).join('\n'));
}

/** Lines up the cells of each row, which may hold any text. */
export function columns(rows: readonly (readonly string[])[]): string[] {
  const shown = rows.map((row) => row.map(visible));
  const widths: number[] = [];
  for (const row of shown) {
    for (const [column, { length }] of row.entries())
      widths[column] = Math.max(widths[column] ?? 0, Math.min(length, WIDEST_COLUMN));
  }
  return shown.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column]!))
      .join('  ')
      .trimEnd(),
  );
}

/** Leaves out the columns that are empty in every row. */
export function printTable(headings: readonly string[], rows: readonly (readonly string[])[]): void {
  const filled = (_: string, column: number): boolean => rows.some((row) => row[column]);
  const [first, ...rest] = columns([headings, ...rows].map((row) => row.filter(filled)));
  stdout.line([stdout.paint('bold', first!), ...rest].join('\n'));
}

export function count(number: number, noun: string): string {
  // toLocaleString() would load Node's locale data, which takes longer than writing a small dump.
  const digits = String(number).replace(/\B(?=(?:\d{3})+$)/g, ',');
  return `${digits} ${noun}${number === 1 ? '' : 's'}`;
}
