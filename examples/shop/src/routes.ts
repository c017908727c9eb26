import type { FastifyInstance } from 'fastify';
import { OrderController } from './orders/order-controller.js';

const POSITIVE = { type: 'integer', minimum: 1, maximum: 2 ** 31 - 1 };
const ID = { type: 'object', properties: { id: POSITIVE } };
const GOODS = {
  type: 'object',
  required: ['item', 'quantity'],
  properties: { item: { type: 'string', pattern: '^[\\w -]{1,80}$' }, quantity: { ...POSITIVE, maximum: 10_000 } },
};

interface Goods {
  item: string;
  quantity: number;
}

export function addRoutes(app: FastifyInstance): void {
  app.post<{ Body: Goods }>('/stock', { schema: { body: GOODS } }, async ({ scope, body }) =>
    scope.get(OrderController).restock(body.item, body.quantity),
  );
  app.post<{ Body: Goods }>('/orders', { schema: { body: GOODS } }, async ({ scope, body }, reply) => {
    reply.code(201);
    return scope.get(OrderController).place(body.item, body.quantity);
  });
  app.get('/orders', async ({ scope }) => scope.get(OrderController).latest());
  app.get<{ Params: { id: number } }>('/orders/:id/receipt', { schema: { params: ID } }, async ({ scope, params }) =>
    scope.get(OrderController).receipt(params.id),
  );
}
