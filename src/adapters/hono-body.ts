import type { Context } from 'hono';
import type { HeldScope } from './held-scope.js';

type Helper = (data: unknown, ...rest: unknown[]) => unknown;
type Helpers = Record<'json' | 'text' | 'html' | 'body' | 'newResponse', Helper>;

/** A body that is one chunk is read to its end at once, so its scope is released even if nobody reads the response. */
const CHUNKS_AHEAD = 2;

/**
 * Returns a function that tells whether a response was made from finished data. A `Response` does not say, and reading
 * its `body` turns it into a stream, which is slower to send and has no length. So the context's helpers are watched.
 */
export function watchFinishedBodies(context: Context): (response: Response) => boolean {
  let latest: unknown;
  const note = (made: unknown): unknown => (latest = made);
  const watched =
    (helper: Helper, mayStream: boolean): Helper =>
    (data, ...rest) => {
      const made = helper(data, ...rest);
      if (mayStream && isStreamed(data)) return made;
      // `html` gives a promise for a template or JSX.
      return made instanceof Promise ? made.then(note) : note(made);
    };
  // Not a loop over the names: this runs for every request, and a computed property is slow.
  const helpers = context as unknown as Helpers;
  helpers.json = watched(helpers.json, false);
  helpers.text = watched(helpers.text, true);
  helpers.html = watched(helpers.html, true);
  helpers.body = watched(helpers.body, true);
  helpers.newResponse = watched(helpers.newResponse, true);
  // Hono copies a response to change its headers, and keeps the body.
  return (response) => response === latest || response.body === (latest as Response | undefined)?.body;
}

function isStreamed(data: unknown): boolean {
  return typeof data === 'function' || (isObject(data) && ('getReader' in data || Symbol.asyncIterator in data));
}

function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

/** Passes a body on, and holds the scope, which is current for its source, until it ends, fails or is cancelled. */
export class HeldBody {
  readonly stream: ReadableStream<Uint8Array>;
  readonly #reader: ReadableStreamDefaultReader<Uint8Array>;
  #controller!: ReadableStreamDefaultController<Uint8Array>;
  #isOver = false;

  constructor(
    source: ReadableStream<Uint8Array>,
    private readonly held: HeldScope,
  ) {
    this.#reader = source.getReader();
    held.hold();
    this.stream = new ReadableStream<Uint8Array>(
      {
        start: (controller) => void (this.#controller = controller),
        pull: () => this.#pull(),
        cancel: (reason) => this.#cancel(reason),
      },
      { highWaterMark: CHUNKS_AHEAD },
    );
  }

  /** For a body that nobody will read to its end. */
  abandon(): void {
    if (this.#isOver) return;
    this.#controller.close();
    // There is nobody left to tell of a failure to cancel.
    this.#cancel(undefined).catch(() => {});
  }

  async #pull(): Promise<void> {
    try {
      const chunk = await this.held.run(() => this.#reader.read());
      if (this.#isOver) return;
      if (!chunk.done) return this.#controller.enqueue(chunk.value);
      this.#controller.close();
    } catch (error) {
      if (this.#isOver) return;
      this.#controller.error(error);
    }
    this.#isOver = true;
    this.held.release();
  }

  async #cancel(reason: unknown): Promise<void> {
    if (this.#isOver) return;
    this.#isOver = true;
    try {
      await this.held.run(() => this.#reader.cancel(reason));
    } finally {
      this.held.release();
    }
  }
}
