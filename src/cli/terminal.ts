export type Style = 'bold' | 'dim' | 'red' | 'green' | 'yellow' | 'cyan';

const CODES: Record<Style, [on: number, off: number]> = {
  bold: [1, 22],
  dim: [2, 22],
  red: [31, 39],
  green: [32, 39],
  yellow: [33, 39],
  cyan: [36, 39],
};

/** One of the two standard streams. Text from the project goes through `visible()` before it is painted. */
class Channel {
  constructor(private readonly stream: NodeJS.WriteStream) {}

  get isTerminal(): boolean {
    return this.stream.isTTY === true && process.env.TERM !== 'dumb';
  }

  get hasColour(): boolean {
    return this.isTerminal && !process.env.NO_COLOR;
  }

  readonly paint = (style: Style, text: string): string =>
    this.hasColour && text ? `\x1b[${CODES[style][0]}m${text}\x1b[${CODES[style][1]}m` : text;

  write(text: string): void {
    if (this.stream.writable) this.#write(text);
  }

  line(text = ''): void {
    this.write(`${text}\n`);
  }

  flush(): Promise<void> {
    return new Promise((resolve) => (this.stream.writable ? this.#write('', () => resolve()) : resolve()));
  }

  #write(text: string, done?: () => void): void {
    // The prototype's, because `keepOutputForResults` replaces the stream's own.
    (Object.getPrototypeOf(this.stream) as NodeJS.WriteStream).write.call(this.stream, text, 'utf8', done);
  }
}

export const stdout = new Channel(process.stdout);
export const stderr = new Channel(process.stderr);

/** Sends what the project's modules print to standard error, so that it cannot spoil JSON or a graph. */
export function keepOutputForResults(): void {
  process.stdout.write = process.stderr.write.bind(process.stderr);
}

/** A reader that has had enough, such as `head`, is no fault. Any other failure to write is. */
export function watchStreams(): void {
  process.stderr.on('error', () => undefined);
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code === 'EPIPE') return;
    stderr.line(`Cannot write to standard output: ${error.message}`);
    process.exit(1);
  });
}

/** Ends the process once all is written, whatever handles the project's modules have left open. */
export async function exit(code: number): Promise<never> {
  await Promise.all([stdout.flush(), stderr.flush()]);
  // A stream reports a failed write on the next tick.
  await new Promise((resolve) => setImmediate(resolve));
  process.exit(code);
}
