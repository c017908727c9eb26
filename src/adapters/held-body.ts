import type { HeldScope } from './held-scope.js';

/** A body that is one chunk is read to its end at once, so its scope is released even if nobody reads the response. */
const CHUNKS_AHEAD = 2;

interface BodyOptions {
  /** How many bytes the body has. Cloudflare Workers send a `content-length` only for a stream that knows it. */
  readonly expectedLength?: number | undefined;
  /** The body ends only once this has settled. */
  readonly endsAfter?: Promise<void> | undefined;
}

/** Passes a body on, and holds the scope, which is current for its source, until it ends, fails or is cancelled. */
export class HeldBody {
  readonly stream: ReadableStream<Uint8Array>;
  readonly #reader: ReadableStreamDefaultReader<Uint8Array>;
  readonly #endsAfter: Promise<void> | undefined;
  #controller!: ReadableStreamDefaultController<Uint8Array>;
  #isOver = false;

  constructor(
    source: ReadableStream<Uint8Array>,
    private readonly held: HeldScope,
    { expectedLength, endsAfter }: BodyOptions = {},
  ) {
    this.#reader = source.getReader();
    this.#endsAfter = endsAfter;
    held.hold();
    this.stream = new ReadableStream<Uint8Array>(
      {
        start: (controller) => void (this.#controller = controller),
        pull: () => this.#pull(),
        cancel: (reason) => this.#cancel(reason),
        ...(expectedLength !== undefined && { expectedLength }),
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
    } catch (error) {
      if (this.#isOver) return;
      await this.#end();
      throw error;
    }
    await this.#end();
    // This throws if the body was cancelled in the meantime, which a stream that is over ignores.
    this.#controller.close();
  }

  #end(): Promise<void> | undefined {
    this.#isOver = true;
    this.held.release();
    return this.#endsAfter;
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
