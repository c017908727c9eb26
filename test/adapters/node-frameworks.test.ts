import { once } from 'node:events';
import http from 'node:http';
import http2 from 'node:http2';
import { PassThrough, Readable } from 'node:stream';
import express from 'express';
import express4 from 'express4';
import { fastify } from 'fastify';
import * as forExpress from '../../src/adapters/express.js';
import * as forFastify from '../../src/adapters/fastify.js';
import { express4App, expressApp, fastifyApp } from './apps.js';
import { containerFactory, someTurns, Trial, until } from './support.js';

let createContainer: () => Promise<any>;
let trial: Trial;
beforeAll(async () => void (createContainer = await containerFactory()));
beforeEach(async () => void (trial = new Trial(await createContainer())));
afterEach(() => trial.close());

const provide = () => trial.provide();

describe.each([
  ['Express', expressApp],
  ['Express 4', express4App],
  ['Fastify', fastifyApp],
] as const)('%s', (_, makeApp) => {
  async function serve(handler: (request: any, response: any) => unknown, options = {}) {
    const { app, server }: any = makeApp(trial, options);
    app.get('/own', handler);
    await trial.listen(await server());
  }

  test('a handler that goes on after its answer keeps the scope', async () => {
    await serve(() => {});
    expect((await trial.send('/slow-after-answer')).text).toBe('done');
    await someTurns();
    expect(trial.disposeCalls).toEqual([0]);
    trial.open();
    await trial.disposedOnce();
    expect(trial.found).toEqual(['ada']);
  });

  test('a callback keeps the scope until it answers a client that has left', async () => {
    await serve((request, response) => void trial.gate().then(() => void response.send(trial.use(request.scope))));
    await trial.abortAtGate('/own');
    expect(trial.found).toEqual(['ada']);
  });

  test('a callback that never answers has until abortTimeout', async () => {
    await serve(() => void trial.gate(), { abortTimeout: 1 });
    const request = trial.begin('/own').end();
    await until(() => trial.waiting);
    await trial.leave(request);
    await trial.disposedOnce();
  });

  test('abortTimeout does not cut a promise short', async () => {
    await serve(async (request) => void (await trial.gate(), trial.use(request.scope)), { abortTimeout: 0 });
    await trial.abortAtGate('/own');
    expect(trial.found).toEqual(['ada']);
  });

  test('abortTimeout starts once no promise is pending, so a later callback has its time', async () => {
    const { app, server }: any = makeApp(trial, { abortTimeout: 200 });
    const callback = (request: any, response: any) => void setTimeout(() => response.send(trial.use(request.scope)), 5);
    if (app.addHook) app.get('/own', { preHandler: async () => trial.gate() }, callback);
    else app.get('/own', async (_req: any, _res: any, next: any) => (await trial.gate(), next()), callback);
    await trial.listen(await server());
    const request = trial.begin('/own').end();
    await until(() => trial.waiting);
    await trial.leave(request);
    await new Promise((resolve) => setTimeout(resolve, 250));
    trial.open();
    await until(() => trial.found.length);
    expect(trial.found).toEqual(['ada']);
    await trial.disposedOnce();
  });

  test('an async handler need not answer a client that has left', async () => {
    await serve(async () => trial.gate());
    await trial.abortAtGate('/own');
  });

  test('a stream that has sent nothing yet is given up with its client', async () => {
    await serve((_, response) => {
      void trial.gate();
      if (response.raw) response.send(new PassThrough());
      else new PassThrough().pipe(response);
    });
    const request = trial.begin('/own').end();
    await until(() => trial.waiting);
    await trial.leave(request);
    await trial.disposedOnce();
  });
});

describe('Express', () => {
  test('follows a route that is added after the first request', async () => {
    const { app, server } = expressApp(trial);
    await trial.listen(await server());
    await trial.send('/', { user: 'throws' });
    app.get('/late', async (req, res) => res.send((await trial.gate(), trial.use(req.scope))));
    await trial.abortAtGate('/late');
    expect(trial.found).toEqual(['ada']);
  });

  test('leaves the properties of a request as they were', async () => {
    const { app, server } = expressApp(trial);
    app.get('/own', (req, res) => res.json(req.res === res && Object.keys(req).includes('res')));
    await trial.listen(await server());
    expect((await trial.send('/own')).text).toBe('true');
  });

  test.each([
    ['Express 4 in Express 5', expressApp, express4],
    ['Express 5 in Express 4', express4App, express],
  ])('follows a router of %s', async (_, makeApp, other) => {
    const { app, server } = makeApp(trial);
    const router = other
      .Router()
      .get('/', async (req, res) => void (res.send('done'), await trial.gate(), trial.use(req.scope)));
    app.use('/other', router);
    await trial.listen(await server());
    await trial.send('/other');
    await someTurns();
    trial.open();
    await trial.disposedOnce();
    expect(trial.found).toEqual(['ada']);
  });

  test.each([
    ['Express', expressApp],
    ['Express 4', express4App],
  ])('%s has the scope current after a middleware that goes on from elsewhere', async (_, makeApp) => {
    const { app, server } = makeApp(trial);
    const queue: (() => void)[] = [];
    app.get(
      '/own',
      (_req, _res, next) => void queue.push(next),
      (req, res) => res.send(trial.use(req.scope)),
    );
    await trial.listen(await server());
    const answer = trial.send('/own');
    await until(() => queue.length);
    queue[0]!();
    expect((await answer).text).toBe('ada');
  });

  test('waits for a param callback', async () => {
    const { app, server } = expressApp(trial);
    app.param('id', async (req, _res, next) => (await trial.gate(), trial.use(req.scope), next()));
    app.get('/items/:id', (req, res) => res.send(trial.use(req.scope)));
    await trial.listen(await server());
    await trial.abortAtGate('/items/1');
    expect(trial.found).toEqual(['ada', 'ada']);
  });

  test('an error after the answer reaches error middleware with its scope, through nested routers', async () => {
    const app = express().use(forExpress.requestScope(trial.scopes, { provide }));
    const inner = express.Router().get('/', async (_req, res) => {
      await once(res.send('done'), 'close');
      throw new Error('It broke.');
    });
    app.use(express.Router().use(express.Router().use(inner)));
    // eslint-disable-next-line @typescript-eslint/no-unused-vars -- Four parameters make an error handler.
    app.use((_error: any, req: any, _res: any, _next: any) => void trial.use(req.scope));
    await trial.listen(http.createServer(app));
    await trial.send('/');
    await trial.disposedOnce();
    expect(trial.found).toEqual(['ada']);
  });

  test('can be used on one route, and leaves the others and their layers alone', async () => {
    const app = express();
    const before = (req: any, res: any) => res.send(String(req.scope));
    app.get('/before', before);
    app.get('/own', forExpress.requestScope(trial.scopes, { provide }), async (req, res) =>
      res.send((await trial.gate(), trial.use(req.scope))),
    );
    await trial.listen(http.createServer(app));
    await trial.abortAtGate('/own');
    expect([trial.found, (await trial.send('/before')).text]).toEqual([['ada'], 'undefined']);
    expect(app.router.stack[0]!.route!.stack[0]!.handle).toBe(before);
  });

  test('the same middleware opens one scope however often it is met, and another opens its own', async () => {
    const first = forExpress.requestScope(trial.scopes, { provide });
    const second = forExpress.requestScope(trial.scopes, { provide: () => trial.provide('bob') });
    const app = express().use(first, first, second, first);
    app.get('/', async (req, res) => res.send((await trial.gate(), trial.use(req.scope))));
    await trial.listen(http.createServer(app));
    const request = trial.begin('/').end();
    await until(() => trial.waiting);
    await trial.leave(request);
    expect(trial.disposeCalls).toEqual([0, 0]);
    trial.open();
    await trial.disposedOnce(2);
    expect(trial.found).toEqual(['bob']);
  });
});

describe('Fastify', () => {
  const plugin = () => forFastify.requestScope(trial.scopes, { provide, abortTimeout: 600_000 });
  const slow = async (request: any) => (await trial.gate(), trial.use(request.scope));

  test.each<[string, (app: any) => unknown]>([
    ['a route added before the plugin', (app) => app.get('/', slow).register(plugin())],
    ['a route added once it has loaded', async (app) => (await app.register(plugin())).get('/', slow)],
    ['a not-found handler', (app) => app.register(plugin()).setNotFoundHandler(slow)],
    [
      'callNotFound()',
      (app) =>
        app
          .register(plugin())
          .setNotFoundHandler(slow)
          .get('/', (_: any, reply: any) => reply.callNotFound()),
    ],
    [
      'a later onRequest hook',
      (app) =>
        app
          .register(plugin())
          .addHook('onRequest', slow)
          .get('/', () => 'done'),
    ],
    [
      'a handler that returns the reply, and streams later',
      (app) =>
        app.register(plugin()).get('/', async (request: any, reply: any) => {
          void slow(request).then((text) => void reply.send(Readable.from([text])));
          return reply;
        }),
    ],
  ])('waits for %s', async (_, setUp) => {
    const app = fastify();
    await setUp(app);
    await app.ready();
    await trial.listen(app.server);
    await trial.abortAtGate('/');
    expect(trial.found).toEqual(['ada']);
  });

  test('waits for an onResponse hook, also under inject()', async () => {
    const app = fastify().register(plugin());
    app.addHook('onResponse', slow).get('/', () => 'done');
    expect((await app.inject('/')).body).toBe('done');
    await someTurns();
    expect(trial.disposeCalls).toEqual([0]);
    trial.open();
    await trial.disposedOnce();
    expect(trial.found).toEqual(['ada']);
  });

  test.each<[string, (...args: any[]) => unknown]>([
    ['an async', async (request) => request.log.info('The client left.')],
    ['a callback', (_request, done) => done()],
  ])('%s onRequestAbort hook does not end the scope under a callback', async (_, hook) => {
    const app = fastify()
      .register(plugin())
      .addHook('onRequestAbort', hook as any);
    app.get('/callback', (request, reply) => void slow(request).then((text) => void reply.send(text)));
    await app.ready();
    await trial.listen(app.server);
    await trial.abortAtGate('/callback');
    expect(trial.found).toEqual(['ada']);
  });

  test('waits for an onResponse hook that takes a callback', async () => {
    const app = fastify().register(plugin());
    app.addHook('onResponse', (request, _reply, done) => void slow(request).then(() => done()));
    await app.get('/', () => 'done').inject('/');
    await someTurns();
    trial.open();
    await trial.disposedOnce();
    expect(trial.found).toEqual(['ada']);
  });

  async function* rows(request: any) {
    yield 'first';
    yield await slow(request);
  }

  test.each<[string, (request: any, reply: any) => unknown]>([
    ['that is drained for status 204', (request, reply) => reply.code(204).send(Readable.from(rows(request)))],
    ['of the web whose client has left', (request) => (ReadableStream as any).from(rows(request))],
  ])('waits for the generator of a stream %s', async (_, handler) => {
    const app = fastify().register(plugin()).get('/', handler);
    await app.ready();
    await trial.listen(app.server);
    const request = trial.begin('/').end();
    await until(() => trial.waiting);
    request.destroy();
    await until(() => trial.closedResponses);
    await someTurns();
    trial.open();
    await trial.disposedOnce();
    expect(trial.found).toEqual(['ada']);
  });

  test('an endless stream that answers HEAD is stopped at abortTimeout', async () => {
    const body = new PassThrough();
    const app = fastify().register(forFastify.requestScope(trial.scopes, { provide, abortTimeout: 1 }));
    await app.get('/', () => body).inject({ method: 'HEAD', url: '/' });
    await trial.disposedOnce();
    expect(body.destroyed).toBe(true);
  });

  test.each<[string, () => unknown]>([
    ['a large body', () => 'x'.repeat(200_000)],
    ['a stream', () => Readable.from(Array(100).fill('x'.repeat(20_000)))],
  ])('HEAD over HTTP/2 with %s leaves no scope behind', async (_, body) => {
    const app = fastify({ http2: true });
    app.register(plugin() as any).all('/', async () => body());
    const session = http2.connect(await app.listen({ host: '127.0.0.1', port: 0 }));
    try {
      await once(session.request({ ':method': 'HEAD', ':path': '/' }).resume(), 'close');
      await trial.disposedOnce();
    } finally {
      session.destroy();
      await app.close();
    }
  });

  test('logs a failing disposer with the logger of the request', async () => {
    const lines: any[] = [];
    const app = fastify({ logger: { level: 'error', stream: { write: (line) => lines.push(JSON.parse(line)) } } });
    app.register(forFastify.requestScope(trial.scopes, { provide: () => trial.provide('breaks') }));
    await app.inject('/');
    await until(() => lines.length);
    expect(lines).toMatchObject([{ reqId: 'req-1', err: { code: 'DISPOSAL_FAILED' } }]);
  });

  test('follows a stream of HTTP/2 that is cancelled', async () => {
    const app = fastify({ http2: true });
    app.register(plugin() as any).get('/', slow);
    const session = http2.connect(await app.listen({ host: '127.0.0.1', port: 0 }));
    try {
      const request = session.request({ ':path': '/' });
      await until(() => trial.waiting);
      request.close(http2.constants.NGHTTP2_CANCEL);
      await new Promise((resolve) => session.ping(resolve));
      await someTurns();
      expect(trial.disposeCalls).toEqual([0]);
      trial.open();
      await trial.disposedOnce();
      expect(trial.found).toEqual(['ada']);
    } finally {
      session.destroy();
      await app.close();
    }
  });
});
