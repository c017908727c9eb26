// The same routes in each framework. `/slow…` routes wait at the trial's gate before they use their scope.
import http from 'node:http';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createAdaptorServer } from '@hono/node-server';
import express5 from 'express';
import express4 from 'express4';
import { fastify } from 'fastify';
import { Hono } from 'hono';
import { stream } from 'hono/streaming';
import * as forExpress from '../../src/adapters/express.js';
import * as forFastify from '../../src/adapters/fastify.js';
import * as forHono from '../../src/adapters/hono.js';
import type { Trial } from './support.js';

/** Longer than any test waits, so that none passes by running into it. */
const abortTimeout = 600_000;

async function* chunks({ gate, use }: Trial, scope: unknown) {
  yield 'hello ';
  await gate();
  yield use(scope);
}

export function expressApp(trial: Trial, options = {}, express = express5) {
  const { gate, use, provide, scopes } = trial;
  const app = express();
  app.set('env', 'test');
  app.use(forExpress.requestScope(scopes, { provide: (req) => provide(req.get('x-user')), abortTimeout, ...options }));
  app.get('/', (req, res) => res.send(use(req.scope)));
  app.post('/', express.json(), (req, res) => res.send(`${use(req.scope)} ${req.body.text}`));
  app.get('/throws', () => {
    throw new Error('It broke.');
  });
  app.get('/slow', async (req, res) => res.send((await gate(), use(req.scope))));
  app.get('/slow-after-answer', async (req, res) => void (res.send('done'), await gate(), use(req.scope)));
  app.get('/slow-stream', (req, res) => pipeline(Readable.from(chunks(trial, req.scope)), res).catch(() => {}));
  app.get('/slow-kept', (req, res) => {
    void forExpress.keepScope(req, async () => (await gate(), use(req.scope)));
    res.send('done');
  });
  app.get(
    '/slow-middleware',
    async (_req, _res, next) => (await gate(), next()),
    (req, res) => res.send(use(req.scope)),
  );
  const inner = express.Router();
  inner.get('/slow', async (req, res) => res.send((await gate(), use(req.scope))));
  inner.get('/slow-failure', async (_req, _res, next) => {
    await gate();
    // Express 4 ignores a rejection.
    if (express === express4) next(new Error('It broke.'));
    else throw new Error('It broke.');
  });
  app.use('/nested', express.Router().use(express().use(inner)));
  /** For routes whose errors have to reach the error handler. */
  const router = express.Router();
  app.use(router);
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- Four parameters make an error handler.
  app.use(async (error: any, req: any, res: any, _next: unknown) => {
    await new Promise((resolve) => setTimeout(resolve, 5));
    res.status(500).send(req.scope ? `${use(req.scope)}: ${error.message}` : error.message);
  });
  return { app, router, server: async () => http.createServer(app) };
}

export const express4App = (trial: Trial, options = {}) => expressApp(trial, options, express4);

export function fastifyApp(trial: Trial, options = {}) {
  const { gate, use, provide, scopes } = trial;
  const app = fastify();
  // Not awaited, so the routes below are added before the plugin loads.
  app.register(
    forFastify.requestScope(scopes, { provide: (req) => provide(req.headers['x-user']), abortTimeout, ...options }),
  );
  app.setErrorHandler(async (error: any, req, reply) => {
    await new Promise((resolve) => setTimeout(resolve, 5));
    return reply.code(500).send(req.scope ? `${use(req.scope)}: ${error.message}` : error.message);
  });
  app.get('/', (req) => use(req.scope));
  app.post('/', async (req: any) => `${use(req.scope)} ${req.body.text}`);
  app.get('/throws', () => {
    throw new Error('It broke.');
  });
  app.get('/slow', async (req) => (await gate(), use(req.scope)));
  app.get('/slow-after-answer', async (req, reply) => void (await reply.send('done'), await gate(), use(req.scope)));
  app.get('/slow-stream', async (req, reply) => reply.send(Readable.from(chunks(trial, req.scope))));
  app.get('/slow-kept', async (req) => {
    void forFastify.keepScope(req, async () => (await gate(), use(req.scope)));
    return 'done';
  });
  app.get('/slow-middleware', { preHandler: async () => gate() }, async (req) => use(req.scope));
  app.register(
    async (inner) => {
      inner.get('/slow', async (req) => (await gate(), use(req.scope)));
      inner.get('/slow-failure', async () => Promise.reject((await gate(), new Error('It broke.'))));
    },
    { prefix: '/nested' },
  );
  return { app, server: async () => (await app.ready(), app.server) };
}

export function honoApp(trial: Trial, options = {}) {
  const { gate, use, provide, scopes } = trial;
  const app = new Hono();
  app.use(forHono.requestScope(scopes, { provide: (c) => provide(c.req.header('x-user')), ...options }));
  app.onError(async (error, c) => {
    await new Promise((resolve) => setTimeout(resolve, 5));
    const { scope }: any = c.var;
    // For an error that the adapter throws, the scope is open, but is not current.
    const user = () => (error.message === 'The commit broke.' ? scope.run(() => use(scope)) : use(scope));
    return c.text(scope ? `${user()}: ${error.message}` : error.message, 500);
  });
  app.get('/', (c) => c.text(use(c.var.scope)));
  app.post('/', async (c) => c.text(`${use(c.var.scope)} ${(await c.req.json()).text}`));
  app.get('/throws', () => {
    throw new Error('It broke.');
  });
  app.get('/slow', async (c) => c.text((await gate(), use(c.var.scope))));
  app.get('/slow-stream', (c) =>
    stream(c, (out) =>
      forHono.keepScope(c, async () => {
        for await (const chunk of chunks(trial, c.var.scope)) await out.write(chunk);
      }),
    ),
  );
  app.get('/slow-kept', (c) => {
    void forHono.keepScope(c, async () => (await gate(), use(c.var.scope)));
    return c.text('done');
  });
  app.get(
    '/slow-middleware',
    async (_c, next) => (await gate(), next()),
    (c) => c.text(use(c.var.scope)),
  );
  const inner = new Hono();
  inner.get('/slow', async (c) => c.text((await gate(), use(c.var.scope))));
  inner.get('/slow-failure', async () => Promise.reject((await gate(), new Error('It broke.'))));
  app.route('/nested', inner);
  return { app, server: async () => createAdaptorServer({ fetch: app.fetch }) as http.Server };
}

export const FRAMEWORKS = [
  ['Express', expressApp, forExpress],
  ['Express 4', express4App, forExpress],
  ['Fastify', fastifyApp, forFastify],
  ['Hono', honoApp, forHono],
] as const;
