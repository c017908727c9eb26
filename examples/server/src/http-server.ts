import { fastify, type FastifyBaseLogger, type FastifyInstance } from 'fastify';
import type { Logger } from 'pino';
import type { Router } from './routing/router.js';

export class HttpServer {
  readonly app: FastifyInstance;
  #closing = false;

  constructor(
    private readonly host: string,
    private readonly port: number,
    router: Router,
    logger: Logger,
  ) {
    // A request that is still arriving when close() is called is served too.
    this.app = fastify({ loggerInstance: logger as FastifyBaseLogger, return503OnClosing: false });
    // A connection that was kept alive after its last reply would hold up close().
    this.app.addHook('onSend', async (_request, reply) => {
      if (this.#closing) reply.header('connection', 'close');
    });
    router.mount(this.app);
  }

  async listen(): Promise<void> {
    await this.app.listen({ host: this.host, port: this.port });
  }

  /** Takes no more connections, and waits for the requests under way. */
  async close(): Promise<void> {
    this.#closing = true;
    await this.app.close();
    this.app.log.info('server closed');
  }
}
