import fs from 'node:fs';

export interface ProgressSetup {
  readonly memory: SharedArrayBuffer;
  /** The width of the terminal, if standard error is one. */
  readonly columns: number | undefined;
  readonly startedAt: number;
}

const [LOCK, IS_DRAWN] = [0, 1];
const ERASE = '\r\x1b[K';
const LONGEST_WAIT_MS = 1000;

/** The last line of standard error, which two threads take turns at. */
export class ProgressLine {
  readonly #cells: Int32Array;

  constructor(memory: SharedArrayBuffer) {
    this.#cells = new Int32Array(memory);
  }

  /** Does nothing while the other thread has the line. With `stays`, it is a whole line that is never erased. */
  draw(text: string, stays: boolean): void {
    if (Atomics.compareExchange(this.#cells, LOCK, 0, 1) !== 0) return;
    put(stays ? `${text}\n` : ERASE + text);
    Atomics.store(this.#cells, IS_DRAWN, stays ? 0 : 1);
    this.#release();
  }

  erased<T>(write: () => T): T {
    this.close();
    try {
      return write();
    } finally {
      this.#release();
    }
  }

  /** Erases the line, and keeps the other thread from it. */
  close(): void {
    while (Atomics.compareExchange(this.#cells, LOCK, 0, 1) !== 0) {
      if (Atomics.wait(this.#cells, LOCK, 1, LONGEST_WAIT_MS) === 'timed-out') break;
    }
    if (Atomics.exchange(this.#cells, IS_DRAWN, 0) === 1) put(ERASE);
  }

  #release(): void {
    Atomics.store(this.#cells, LOCK, 0);
    Atomics.notify(this.#cells, LOCK);
  }
}

function put(text: string): void {
  try {
    fs.writeSync(2, text);
  } catch {
    // The stream is full or closed.
  }
}
