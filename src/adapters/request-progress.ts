import type { Readable } from 'node:stream';
import { heldScopeOf, isThenable, type HeldScope } from './held-scope.js';
import { whenClosed, type NodeResponse } from './node-response.js';

export function progressOf(request: object): RequestProgress | undefined {
  return heldScopeOf(request)?.follower as RequestProgress | undefined;
}

/**
 * Follows a request through the steps of Express or Fastify (middleware, hooks, handlers), and releases its scope when
 * the response has closed and no step is at work. A step that returns a promise works until that settles. Any other
 * may be waiting for a callback, so it works until it passes the request on or starts to answer.
 */
export class RequestProgress {
  #steps = 0;
  #promises = 0;
  #awaitsCallback = true;
  #closed = false;
  #answered = false;
  #timedOut = false;
  /** What was being piped to the response when its client left. */
  #source: Readable | undefined;
  #nextCheck: NodeJS.Immediate | undefined;
  #timeout: NodeJS.Timeout | undefined;
  #released = false;

  constructor(
    private readonly held: HeldScope,
    private readonly response: NodeResponse,
    private readonly abortTimeout: number,
  ) {
    // From here on this one sees the steps, and its scope holds the earlier one.
    const earlier = held.outer?.follower as RequestProgress | undefined;
    if (earlier) earlier.#giveWay();
    held.follower = this;
    whenClosed(response, () => this.#close());
  }

  /** Runs a step with the scope current. */
  step(work: () => unknown): unknown {
    const step = ++this.#steps;
    this.#awaitsCallback = true;
    try {
      const result = this.held.run(work);
      return isThenable(result) ? this.#follow(result, step) : result;
    } finally {
      this.#checkSoon();
    }
  }

  /** For a promise that waits for the response itself, and is never settled if the client leaves. */
  suspend(): void {
    this.#steps++;
    this.#awaitsCallback = true;
    this.#promises--;
    this.#checkSoon();
  }

  resume(): void {
    this.#promises++;
  }

  #follow(result: PromiseLike<unknown>, step: number): Promise<unknown> {
    this.#promises++;
    // The framework gets the new promise, so a rejection that it ignores is still an unhandled one.
    return Promise.resolve(result).then(
      (value) => {
        this.#settle(step);
        return value;
      },
      (error: unknown) => {
        this.#settle(step);
        throw error;
      },
    );
  }

  #settle(step: number): void {
    this.#promises--;
    if (step === this.#steps) this.#awaitsCallback = false;
    this.#checkSoon();
  }

  #giveWay(): void {
    this.#steps++;
    this.#awaitsCallback = false;
    this.#checkSoon();
  }

  #close(): void {
    this.#closed = true;
    if (this.response.writableEnded) this.#answered = true;
    else this.#watchAbandonedResponse();
    this.#checkSoon();
  }

  /** A response whose client has left emits no event when it is ended. */
  #watchAbandonedResponse(): void {
    this.#answered = this.response.headersSent;
    const response = this.response as NodeJS.WritableStream;
    const answer = (): void => {
      this.#answered = true;
      this.#checkSoon();
    };
    const end = response.end.bind(response) as (...args: unknown[]) => NodeJS.WritableStream;
    const endAndAnswer = (...args: unknown[]): NodeJS.WritableStream => {
      answer();
      return end(...args);
    };
    // V8 takes a function that is written straight into a property to be long-lived, and the request would last with it.
    response.end = endAndAnswer;
    const notePipe = (source: Readable): void => {
      if (source === this.#source) return;
      this.#source = source;
      source.once('close', () => this.#checkSoon());
      answer();
    };
    response.on('pipe', notePipe).on('unpipe', notePipe);
  }

  /** A framework may take until its own `setImmediate` to start the next step, so this waits for a later one. */
  #checkSoon(): void {
    if (!this.#closed || this.#released || this.#promises > 0) return;
    clearImmediate(this.#nextCheck);
    this.#nextCheck = setImmediate(() => this.#check());
  }

  #check(): void {
    if (this.#promises > 0) return;
    if (!this.#timedOut && this.#isWaiting()) {
      this.#timeout ??= setTimeout(() => this.#timeOut(), this.abortTimeout).unref();
      return;
    }
    this.#released = true;
    clearTimeout(this.#timeout);
    this.held.release();
  }

  #timeOut(): void {
    this.#timedOut = true;
    this.#checkSoon();
  }

  #isWaiting(): boolean {
    // A destroyed stream is closed once the generator behind it has stopped.
    const isSourceStopping = this.#source?.destroyed === true && this.#source.closed === false;
    return isSourceStopping || (this.#awaitsCallback && !this.#answered);
  }
}
