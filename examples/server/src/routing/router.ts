import type { FastifyInstance } from 'fastify';
import type { Container } from 'kiln-di/runtime';
import { Dispatcher } from './dispatcher.js';
import type { RouteTable } from './route.js';

export class Router {
  constructor(
    private readonly routes: RouteTable,
    private readonly container: Container,
  ) {}

  /** Adds the routes to an application. Each request gets a scope, which is disposed of before the reply is sent. */
  mount(app: FastifyInstance): void {
    for (const route of Object.values(this.routes)) {
      app.route({
        method: route.method,
        url: route.path,
        handler: async (request, reply) => {
          await using scope = this.container.createScope({ provide: { request } });
          const dispatcher = await scope.getAsync(Dispatcher);
          const { status = 200, body } = await dispatcher.dispatch(route);
          reply.code(status);
          return body;
        },
      });
    }
  }
}
