import type { Readable } from 'node:stream';
import { heldScopeOf, type HeldScope } from './held-scope.js';
import { wasUpgraded, whenClosed, type NodeResponse } from './node-response.js';
import { canPeekAt, isPending, isThenable } from './promises.js';

/** How many milliseconds may pass, at most, between two looks at a promise that cannot be waited for. */
const LONGEST_PAUSE = 100;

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
  /** The promises that the framework ignores, with their steps. */
  #ignored: Map<Promise<unknown>, number> | undefined;
  #pause = 1;
  #awaitsCallback = true;
  #callbacksAside: Set<() => void> | undefined;
  #closed = false;
  #answered = false;
  #timedOut = false;
  /** The stream that the framework was given to send. */
  #body: Readable | undefined;
  /** What was being piped to the response when its client left. */
  #source: Readable | undefined;
  #nextCheck: NodeJS.Immediate | undefined;
  #timeout: NodeJS.Timeout | undefined;
  #released = false;

  constructor(
    readonly held: HeldScope,
    private readonly response: NodeResponse,
    private readonly abortTimeout: number,
    private readonly onClose?: () => void,
  ) {
    // From here on this one sees the steps, and its scope holds the earlier one.
    const earlier = held.outer?.follower as RequestProgress | undefined;
    if (earlier) earlier.#giveWay();
    held.follower = this;
    whenClosed(response, () => this.#close());
  }

  /** Runs a step with the scope current. The framework has to handle a promise that it returns. */
  step(work: () => unknown): unknown {
    const step = this.startStep();
    try {
      return this.#follow(this.held.run(work), step);
    } finally {
      this.#checkSoon();
    }
  }

  /** Runs a step whose promise the framework ignores. Waiting for that would hide a rejection that nobody handles. */
  ignoredStep(work: () => unknown): unknown {
    const step = this.startStep();
    const result = this.held.run(work);
    if (canPeekAt(result)) (this.#ignored ??= new Map()).set(result, step);
    else this.#follow(result, step);
    this.#checkSoon();
    return result;
  }

  /** Runs what happens beside the steps, such as a hook for an abort. Its end says nothing about the handler. */
  aside(work: () => unknown): unknown {
    return this.#follow(this.held.run(work), undefined);
  }

  /** For an aside that ends with a callback. Returns the function to call then. */
  awaitCallback(): () => void {
    const callbacks = (this.#callbacksAside ??= new Set());
    const end = (): void => {
      callbacks.delete(end);
      this.#checkSoon();
    };
    callbacks.add(end);
    return end;
  }

  /** Gives the number of the new step. */
  startStep(): number {
    this.#awaitsCallback = true;
    this.#checkSoon();
    return ++this.#steps;
  }

  startPromise(): void {
    this.#promises++;
  }

  /** `step` is the step that returned the promise, if one did. */
  endPromise(step?: number): void {
    this.#promises--;
    if (step === this.#steps) this.#awaitsCallback = false;
    this.#checkSoon();
  }

  /** A body may be read on after the response has closed: Fastify drains the body of HEAD, and that of status 204. */
  followBody(body: Readable): void {
    this.#body = body;
    body.once('close', () => this.#checkSoon());
  }

  #follow(result: unknown, step: number | undefined): unknown {
    if (!isThenable(result)) return result;
    // A promise stays the same object. Any other thenable is asked only once, since that may start its work.
    const promise = Promise.resolve(result);
    const end = (): void => this.endPromise(step);
    this.startPromise();
    promise.then(end, end);
    return promise;
  }

  #giveWay(): void {
    this.#steps++;
    this.#awaitsCallback = false;
    this.#checkSoon();
  }

  #close(): void {
    this.#closed = true;
    this.onClose?.();
    if (this.response.writableEnded || wasUpgraded(this.response)) this.#answered = true;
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
    if (this.#hasIgnoredWork()) {
      this.#pause = Math.min(2 * this.#pause, LONGEST_PAUSE);
      return void setTimeout(() => this.#checkSoon(), this.#pause).unref();
    }
    // Nothing else will stop a body that is stuck, or that has had its time.
    if (this.#body && (this.#timedOut || !this.#body.readableFlowing)) this.#body.destroy();
    if (!this.#timedOut && this.#isWaiting()) {
      this.#timeout ??= setTimeout(() => this.#timeOut(), this.abortTimeout).unref();
      return;
    }
    this.#released = true;
    clearTimeout(this.#timeout);
    this.held.release();
  }

  #hasIgnoredWork(): boolean {
    if (!this.#ignored) return false;
    for (const [promise, step] of this.#ignored) {
      if (isPending(promise)) return true;
      this.#ignored.delete(promise);
      if (step === this.#steps) this.#awaitsCallback = false;
    }
    return false;
  }

  #timeOut(): void {
    this.#timedOut = true;
    this.#checkSoon();
  }

  #isWaiting(): boolean {
    // A stream is closed once the generator behind it has stopped.
    const isSourceStopping = this.#source?.destroyed === true && this.#source.closed === false;
    const isBodyRunning = this.#body?.closed === false && !this.#body.readableEnded;
    return (
      isSourceStopping || isBodyRunning || !!this.#callbacksAside?.size || (this.#awaitsCallback && !this.#answered)
    );
  }
}
