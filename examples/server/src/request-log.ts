import type { FastifyRequest } from 'fastify';

/** Gathers what one request did, and logs it as one line when the request's scope is disposed of. */
export class RequestLog implements Disposable {
  readonly #events: string[] = [];

  constructor(private readonly request: FastifyRequest) {}

  record(event: string): void {
    this.#events.push(event);
  }

  [Symbol.dispose](): void {
    this.request.log.info({ events: this.#events }, 'scope closed');
  }
}
