import type { OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { HEADERS_OF_AN_ANSWER } from './errors.js';
import { whenClosed, type NodeResponse } from './node-response.js';

type Method = (...args: unknown[]) => unknown;
type Name = 'writeHead' | 'flushHeaders' | 'write' | 'end';

/** More than a socket or a compressor takes at once, so that one of those emits `drain` for what was kept. */
const MOST_KEPT_BYTES = 128 * 1024;

const withKeptEnd = new WeakSet<NodeResponse>();

/** Whether `end()` has been called, though the response does not know yet. */
export function hasKeptEnd(response: NodeResponse): boolean {
  return withKeptEnd.has(response);
}

/**
 * Stands before the methods that send a response. At the first call of one, `decide` may start to keep all such calls
 * back, by returning true. They are then either sent by `open()`, or dropped by `discard()`.
 */
export class ResponseGate {
  #state: 'watching' | 'keeping' | 'open' | 'discarded' | 'replaced' = 'watching';
  #status = 0;
  readonly #kept: [Name, unknown[]][] = [];
  #keptBytes = 0;
  #headers: OutgoingHttpHeaders = {};
  readonly #response: ServerResponse;
  readonly #behind: Record<Name, Method>;
  readonly #methods: Record<Name, Method> = {
    writeHead: (...args) => this.#call('writeHead', args),
    flushHeaders: (...args) => this.#call('flushHeaders', args),
    write: (...args) => this.#call('write', args),
    end: (...args) => this.#call('end', args),
  };

  constructor(
    response: NodeResponse,
    private readonly decide: (status: number) => boolean,
  ) {
    this.#response = response as ServerResponse;
    const { writeHead, flushHeaders, write, end } = response as unknown as Record<Name, Method>;
    this.#behind = { writeHead, flushHeaders, write, end };
    Object.assign(response, this.#methods);
  }

  /** Throws what a kept call throws, as for a header that is not valid. */
  open(): void {
    this.#stopKeeping('open');
    let result: unknown;
    for (const [name, args] of this.#kept.splice(0)) result = this.#send(name, args);
    if (result === true && this.#keptBytes >= MOST_KEPT_BYTES) this.#response.emit('drain');
  }

  /** Makes way for an error. What the handler writes from now on is dropped too. */
  discard(): void {
    const response = this.#response;
    this.#stopKeeping('discarded');
    for (const name of HEADERS_OF_AN_ANSWER) if (response.hasHeader(name)) response.removeHeader(name);
    // Middleware in front of the gate, such as `compression`, has seen the answer, and would drop a second one.
    Object.assign(response, this.#methods);
    for (const [name, args] of this.#kept.splice(0)) this.#drop(name, args);
    whenClosed(response, () => setImmediate(() => response.emit('drain')));
  }

  #call(name: Name, args: unknown[]): unknown {
    switch (this.#state) {
      case 'watching':
        this.#status = name === 'writeHead' ? (args[0] as number) : this.#response.statusCode;
        if (this.decide(this.#status)) this.#startKeeping();
        else this.#state = 'open';
        return this.#call(name, args);
      case 'keeping':
        return this.#keep(name, args);
      case 'open':
        return this.#send(name, args);
      case 'discarded':
        return this.#isReplacement(name) ? this.#startReplacement(name, args) : this.#drop(name, args);
      case 'replaced':
        return this.#response.writableEnded ? this.#drop(name, args) : this.#send(name, args);
    }
  }

  /** To all but the socket, the answer has begun. */
  #startKeeping(): void {
    this.#state = 'keeping';
    this.#headers = this.#response.getHeaders();
    Object.defineProperty(this.#response, 'headersSent', { value: true, configurable: true });
  }

  /** Undoes what a second answer has set in the meantime. */
  #stopKeeping(state: 'open' | 'discarded'): void {
    const response = this.#response;
    this.#state = state;
    Reflect.deleteProperty(response, 'headersSent');
    withKeptEnd.delete(response);
    response.statusCode = this.#status;
    for (const [name, value] of Object.entries(response.getHeaders())) {
      const kept = this.#headers[name];
      if (kept === undefined) response.removeHeader(name);
      else if (kept !== value) response.setHeader(name, kept);
    }
  }

  #keep(name: Name, args: unknown[]): unknown {
    const isTooLate = hasKeptEnd(this.#response) || (name === 'writeHead' && this.#kept.length > 0);
    if (isTooLate) return this.#drop(name, args);
    this.#kept.push([name, args]);
    if (name === 'end') withKeptEnd.add(this.#response);
    if (name !== 'write') return this.#response;
    this.#keptBytes += (args[0] as { length?: number } | undefined)?.length ?? 0;
    return this.#keptBytes < MOST_KEPT_BYTES;
  }

  /** The handler may still be writing. An error handler differs in that it sets a status or a type first. */
  #isReplacement(name: Name): boolean {
    const response = this.#response;
    return name === 'writeHead' || response.statusCode !== this.#status || response.hasHeader('content-type');
  }

  /** An error handler that names no status must not send that of the success. */
  #startReplacement(name: Name, args: unknown[]): unknown {
    this.#state = 'replaced';
    if (this.#response.statusCode === this.#status) this.#response.statusCode = 500;
    if (name === 'writeHead' && args[0] === this.#status) args[0] = 500;
    return this.#send(name, args);
  }

  #send(name: Name, args: unknown[]): unknown {
    return this.#behind[name].apply(this.#response, args);
  }

  /** A writer is made to wait until the error is out, and may then run to its end. */
  #drop(name: Name, args: unknown[]): unknown {
    const callback = args.at(-1);
    if (typeof callback === 'function') setImmediate(callback as () => void);
    return name === 'write' ? this.#response.writableEnded : this.#response;
  }
}
