import { randomUUID } from 'node:crypto';
import { fastify, type FastifyBaseLogger, type FastifyError, type FastifyInstance, type FastifyRequest } from 'fastify';
import { PostgresError, type PostgresHealth } from 'kiln-di-postgres';
import type { Container } from 'kiln-di-runtime';
import { requestScope } from 'kiln-di-runtime/fastify';
import type { Logger } from 'pino';
import { LogContext } from './log-context.js';
import { addRoutes } from './routes.js';
import type { Tenants } from './tenants.js';

export class Server {
  readonly app: FastifyInstance;

  constructor(
    private readonly host: string,
    private readonly port: number,
    container: Container,
    tenants: Tenants,
    health: PostgresHealth,
    log: Logger,
  ) {
    this.app = fastify({ loggerInstance: log as FastifyBaseLogger, genReqId: () => randomUUID() });

    this.app.setErrorHandler((error: FastifyError, request, reply) => {
      if (error.statusCode && error.statusCode < 500)
        return reply.code(error.statusCode).send({ error: error.message });
      request.log.error(error);
      // Its message holds no secret, and says whether the work may have been committed.
      if (error instanceof PostgresError) return reply.code(503).send({ error: error.message });
      return reply.code(500).send({ error: 'Internal Server Error' });
    });

    this.app.get('/health', async (_request, reply) => {
      const report = await health.check();
      return reply.code(report.healthy ? 200 : 503).send(report);
    });

    this.app.register(async (shop) => {
      // Each request gets a scope inside its tenant's. Its transaction commits before a status under 400 is sent.
      await shop.register(
        requestScope(container, {
          parent: (request) => tenants.scopeOf(tenantOf(request)),
          provide: (request) => [[LogContext, new LogContext(tenantOf(request), request.id)]],
        }),
      );
      addRoutes(shop);
    });
  }

  async listen(): Promise<void> {
    await this.app.listen({ host: this.host, port: this.port });
  }

  /** Takes no more connections, and waits for the requests under way. */
  async close(): Promise<void> {
    // A connection that was kept alive after its last reply would hold up close().
    this.app.server.keepAliveTimeout = 1;
    await this.app.close();
  }
}

/** The shop has no sign-in. A real one takes the tenant from credentials that it has checked. */
function tenantOf(request: FastifyRequest): string {
  return String(request.headers['x-tenant'] ?? '');
}
