import type { FastifyInstance } from 'fastify';
import { requestScope } from 'kiln-di/fastify';
import type { Container } from 'kiln-di/runtime';
import { Dispatcher } from './dispatcher.js';
import type { RouteTable } from './route.js';

export class Router {
  constructor(
    private readonly routes: RouteTable,
    private readonly container: Container,
  ) {}

  /** Adds the routes to an application. Each request gets a scope, which is disposed of when the request is over. */
  mount(app: FastifyInstance): void {
    app.register(requestScope(this.container, { provide: (request) => ({ request }) }));
    for (const route of Object.values(this.routes)) {
      app.route({
        method: route.method,
        url: route.path,
        handler: async (request, reply) => {
          const dispatcher = await request.scope.getAsync(Dispatcher);
          const { status = 200, body } = await dispatcher.dispatch(route);
          reply.code(status);
          return body;
        },
      });
    }
  }
}
