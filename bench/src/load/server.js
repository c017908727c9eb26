// One server of the load test: node server.js FRAMEWORK WIRING. It sends its port to its parent, and stops with it.
import { AsyncLocalStorage } from 'node:async_hooks';
import { once } from 'node:events';
import http from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  Audit,
  Controller,
  counts,
  Database,
  Pool,
  TenantController,
  TenantTransaction,
  Transaction,
} from './services.js';
import { fateOf, tenantOf } from './visits.js';

const [framework, wiring] = process.argv.slice(2);
const PATHS = ['/', '/abandoned'];
const database = new Database();

/** The handler of an abandoned request goes on only once its client has left, and a while after that. */
async function pauseFor(path, response) {
  if (path === '/abandoned') {
    if (!response.closed) await once(response, 'close');
    counts.aborted++;
    await sleep(1);
  }
  await new Promise(setImmediate);
}

async function serveByHand(_scope, id, pause) {
  const transaction = new Transaction(database, { id });
  try {
    return await new Controller(transaction, null).handle(id, pause);
  } finally {
    transaction.close();
  }
}

const currentTransaction = new AsyncLocalStorage();
const audit = new Audit(() => currentTransaction.getStore());

/** What `ambient` does, by hand. */
async function serveWithStorage(_scope, id, pause) {
  const transaction = new Transaction(database, { id });
  try {
    return await currentTransaction.run(transaction, () => new Controller(transaction, audit).handle(id, pause));
  } finally {
    transaction.close();
  }
}

const tenants = new Map();
const ofTenant = (name, make) => tenants.get(name) ?? tenants.set(name, make(name)).get(name);
const tenantVisit = (id) => ({ id, tenant: tenantOf(id), fate: fateOf(id) });

/** What `parent`, `on_success` and `on_failure` do, by hand. */
async function serveWithCommit(_scope, id, pause) {
  const pool = ofTenant(tenantOf(id), (name) => new Pool(name));
  const transaction = new TenantTransaction(pool, tenantVisit(id));
  try {
    let answer;
    try {
      answer = await new TenantController(transaction, null).handle(id, pause);
    } catch (error) {
      transaction.rollback();
      throw error;
    }
    await transaction.commit();
    return answer;
  } finally {
    transaction.close();
  }
}

const byHand = { hand: serveByHand, storage: serveWithStorage, commits: serveWithCommit }[wiring];
const serve = byHand ?? ((scope, id, pause) => scope.get('controller').handle(id, pause));

async function adapter(idOf) {
  const { requestScope } = await import(`kiln-di/${framework}`);
  const { createContainer } = await import(`./${wiring}.gen.js`);
  const container = createContainer();
  if (wiring !== 'tenants')
    return requestScope(container, { provide: (request) => ({ visit: { id: idOf(request) } }) });
  const openTenant = (account) => container.createScope({ level: 'tenant', provide: { account } });
  return requestScope(container, {
    parent: (request) => ofTenant(tenantOf(idOf(request)), openTenant),
    provide: (request) => ({ visit: tenantVisit(idOf(request)) }),
  });
}

const SERVERS = {
  async express() {
    const app = (await import('express')).default();
    const idOf = (req) => req.headers['x-id'];
    if (!byHand) app.use(await adapter(idOf));
    for (const path of PATHS) {
      app.get(path, async (req, res) => void res.json(await serve(req.scope, idOf(req), pauseFor(path, res))));
    }
    // eslint-disable-next-line no-unused-vars -- Four parameters make an error handler.
    app.use((error, req, res, next) => res.status(error.status).json({ id: idOf(req) }));
    return http.createServer(app);
  },

  async fastify() {
    const app = (await import('fastify')).default();
    const idOf = (request) => request.headers['x-id'];
    if (!byHand) app.register(await adapter(idOf));
    for (const path of PATHS) {
      app.get(path, (request, reply) => serve(request.scope, idOf(request), pauseFor(path, reply.raw)));
    }
    app.setErrorHandler((error, request, reply) => void reply.code(error.status).send({ id: idOf(request) }));
    await app.ready();
    return app.server;
  },

  async hono() {
    const app = new (await import('hono')).Hono();
    const idOf = (c) => c.req.header('x-id');
    if (!byHand) app.use(await adapter(idOf));
    for (const path of PATHS) {
      app.get(path, async (c) => c.json(await serve(c.get('scope'), idOf(c), pauseFor(path, c.env.outgoing))));
    }
    app.onError((error, c) => c.json({ id: idOf(c) }, error.status));
    return (await import('@hono/node-server')).createAdaptorServer({ fetch: app.fetch });
  },
};

/** Waits up to five seconds for that many requests to be over. */
async function report(requests) {
  for (let tries = 0; counts.closed < requests && tries < 500; tries++) await sleep(10);
  await sleep(50);
  globalThis.gc();
  globalThis.gc();
  return { ...counts, heap: process.memoryUsage().heapUsed };
}

const server = await SERVERS[framework]();
await once(server.listen(0, '127.0.0.1'), 'listening');
process.on('message', async (asked) => process.send(asked === 'cpu' ? process.cpuUsage() : await report(asked)));
process.on('disconnect', () => process.exit());
process.send(server.address().port);
