import fs from 'node:fs';

const FRAMES = '|/-\\';
const ERASE = '\r\x1b[K';
const TICK_MS = 120;
const LOG = { quietMs: 3000, everyMs: 10_000 };

/**
 * Says what a build is doing: in a line that is erased on a terminal, and in a plain line now and then elsewhere. A
 * build seldom lets a timer run, so each new step draws too.
 */
class Progress {
  readonly #isTerminal = process.stderr.isTTY && process.env.TERM !== 'dumb';
  readonly #startedAt = Date.now();
  readonly #timer = setInterval(() => this.show(), TICK_MS).unref();
  #step = '';
  #frame = 0;
  #nextLogAt = this.#startedAt + LOG.quietMs;
  #isDrawn = false;

  show(step = this.#step): void {
    this.#step = step;
    const now = Date.now();
    const text = `${step}... ${Math.round((now - this.#startedAt) / 1000)} s`;
    if (this.#isTerminal) {
      const line = `${FRAMES[this.#frame++ % FRAMES.length]} ${text}`;
      put(ERASE + line.slice(0, (process.stderr.columns || 80) - 1));
      this.#isDrawn = true;
    } else if (now >= this.#nextLogAt) {
      put(`${text}\n`);
      this.#nextLogAt = now + LOG.everyMs;
    }
  }

  erase(): void {
    if (this.#isDrawn) put(ERASE);
    this.#isDrawn = false;
  }

  stop(): void {
    clearInterval(this.#timer);
    this.erase();
  }
}

let running: Progress | undefined;

export function startProgress({ quiet }: { readonly quiet?: boolean }): void {
  if (quiet || running) return;
  running = new Progress();
  running.show('Loading the config');
}

export function showStep(step: string): void {
  running?.show(step);
}

/** Takes the progress line off the screen, so that something else can be written. */
export function eraseProgress(): void {
  running?.erase();
}

export function stopProgress(): void {
  running?.stop();
  running = undefined;
}

function put(text: string): void {
  try {
    fs.writeSync(2, text);
  } catch {
    // The stream is full or closed.
  }
}
