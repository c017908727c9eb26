import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createContainer } from '../src/container.gen.js';
import { Orders } from '../src/orders/orders.js';
import { Stock } from '../src/orders/stock.js';
import { Outbox } from '../src/receipts/outbox.js';
import { ReceiptJobs } from '../src/receipts/receipt-jobs.js';
import { DatabaseStore } from '../src/receipts/stores.js';
import { Server } from '../src/server.js';
import { Tenant } from '../src/tenants.js';

const TEAPOTS = { id: 7, item: 'teapot', quantity: 2 };

/** The real wiring, with a double for each class that speaks SQL. Nothing is started, so no port or database is used. */
function shopWith({ isInStock }: { isInStock: boolean }) {
  const queued: number[] = [];
  const receipts = new Map<number, string>();
  const outbox: Pick<Outbox, 'add' | 'takeNext'> = {
    add: async (id) => void queued.push(id),
    takeNext: (work) => work(TEAPOTS.id).then(() => true),
  };
  const container = createContainer({
    env: { ROLE: 'server', TENANTS: 'acme', LOG_LEVEL: 'silent', DATABASE_URL: 'postgres://127.0.0.1/unused' },
    overrides: [
      [Orders, { add: async () => TEAPOTS, find: async () => TEAPOTS }],
      [Stock, { take: async () => isInStock }],
      [Outbox, outbox],
      [DatabaseStore, { write: async (id: number, text: string) => void receipts.set(id, text) }],
    ],
  });
  const { app } = container.get(Server);
  const order = (tenant: string) =>
    app.inject({ method: 'POST', url: '/orders', headers: { 'x-tenant': tenant }, body: TEAPOTS });
  return { container, order, queued, receipts, [Symbol.asyncDispose]: () => container.dispose() };
}

test('an order queues its receipt', async () => {
  await using shop = shopWith({ isInStock: true });
  assert.equal((await shop.order('acme')).statusCode, 201);
  assert.deepEqual(shop.queued, [7]);
});

test('an order for more than the stock is refused', async () => {
  await using shop = shopWith({ isInStock: false });
  assert.equal((await shop.order('acme')).statusCode, 409);
  assert.deepEqual(shop.queued, []);
});

test('an unknown tenant is refused', async () => {
  await using shop = shopWith({ isInStock: true });
  assert.equal((await shop.order('initech')).statusCode, 404);
});

test("a job writes a receipt in its tenant's name", async () => {
  await using shop = shopWith({ isInStock: true });
  const acme = shop.container.createScope({ level: 'tenant', provide: [[Tenant, new Tenant('acme')]] });
  await acme.runInScope((scope) => scope.get(ReceiptJobs).runNext());
  assert.equal(shop.receipts.get(7), 'acme, order 7: 2 x teapot');
});
