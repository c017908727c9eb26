import { once } from 'node:events';
import http from 'node:http';
import http2 from 'node:http2';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { fastify } from 'fastify';
import * as forFastify from '../../src/adapters/fastify.js';
import { express4App, expressApp, fastifyApp, FRAMEWORKS, honoApp } from './apps.js';
import { outcomeContainerFactory, someTurns, Trial, until } from './support.js';

let createContainer: () => Promise<any>;
let trial: Trial;
beforeAll(async () => void (createContainer = await outcomeContainerFactory()));
beforeEach(async () => void (trial = new Trial(await createContainer())));
afterEach(() => trial.close());

const CHUNK = 'x'.repeat(10_000);
const largeStream = () => Readable.from(Array(100).fill(Buffer.from(CHUNK)));

function addRoutes(name: string, app: any) {
  const headers = { 'set-cookie': 'user=ada', 'access-control-allow-origin': '*' };
  if (name === 'Hono') {
    app.get('/redirect', (c: any) => (Object.entries(headers).forEach((pair) => c.header(...pair)), c.redirect('/')));
    app.get('/refused', (c: any) => c.text('No.', 400));
    app.get('/large', (c: any) => c.body(Readable.toWeb(largeStream())));
  } else {
    const isFastify = name === 'Fastify';
    app.get('/redirect', (_: any, res: any) => void res[isFastify ? 'headers' : 'set'](headers).redirect('/'));
    app.get('/refused', (_: any, res: any) => void res.status(400).send('No.'));
    app.get('/large', (_: any, res: any) => (isFastify ? largeStream() : pipeline(largeStream(), res).catch(() => {})));
  }
}

describe.each(FRAMEWORKS)('%s', (name, makeApp) => {
  beforeEach(async () => {
    const { app, router, server }: any = makeApp(trial);
    addRoutes(name, router ?? app);
    await trial.listen(await server());
  });

  const SUCCESSES = [
    ['an answer', '/', 'GET', 200, 14],
    ['a redirect', '/redirect', 'GET', 302, expect.any(Number)],
    ['HEAD', '/', 'HEAD', 200, 0],
    ['a stream', '/slow-stream', 'GET', 200, 20],
    ['a large stream', '/large', 'GET', 200, 1_000_000],
  ] as const;

  test.each(SUCCESSES)('%s is sent after the commit', async (_, url, method, status, length) => {
    let hasBegun = false;
    const request = trial.begin(url, { method, user: 'commits slowly' }).end();
    const answered = once(request, 'response').finally(() => (hasBegun = true));
    await until(() => trial.sessions[0]?.outcomes.length);
    await someTurns();
    expect(hasBegun).toBe(false);
    trial.open();
    const [response] = await answered;
    expect([response.statusCode, (await response.toArray()).join('').length]).toEqual([status, length]);
    expect(await trial.outcomes()).toEqual(['commit']);
  });

  test.each(SUCCESSES)('%s gives way to the error handler if the commit fails', async (...row) => {
    const [, url, method] = row;
    const { status, text, headers } = await trial.send(url, { method, user: 'cannot commit' });
    trial.open();
    expect([status, text]).toEqual([500, method === 'HEAD' ? '' : 'cannot commit: The commit broke.']);
    expect([headers.location, headers['set-cookie']]).toEqual([undefined, undefined]);
    expect(await trial.outcomes()).toEqual(['commit']);
    expect(trial.found).not.toContain('DISPOSED');
  });

  test('the error keeps the headers that are not about the answer', async () => {
    const { headers } = await trial.send('/redirect', { user: 'cannot commit' });
    expect(headers['access-control-allow-origin']).toBe('*');
  });

  test.each([
    ['/refused', 400],
    ['/throws', 500],
    ['/nowhere', 404],
  ])('%s, with status %i, fails the scope', async (url, status) => {
    expect([(await trial.send(url)).status, await trial.outcomes()]).toEqual([status, ['rollback']]);
  });

  test.each([
    ['/slow', 'commit'],
    ['/nested/slow-failure', 'rollback'],
  ])('the status of %s decides, though its client has left', async (url, outcome) => {
    await trial.abortAtGate(url);
    expect(await trial.outcomes()).toEqual([outcome]);
  });

  test('a commit keeps the scope after its client has left', async () => {
    const request = trial.begin('/', { user: 'commits slowly' }).end();
    await until(() => trial.waiting);
    await trial.leave(request);
    expect(trial.disposeCalls).toEqual([0]);
    trial.open();
    expect(await trial.outcomes()).toEqual(['commit']);
  });

  test('the commit does not wait for keepScope()', async () => {
    expect((await trial.send('/slow-kept')).text).toBe('done');
    expect([trial.sessions[0].outcomes, trial.disposeCalls]).toEqual([['commit'], [0]]);
    trial.open();
    expect(await trial.outcomes()).toEqual(['commit']);
  });
});

describe.each([
  ['Express', expressApp],
  ['Express 4', express4App],
] as const)('%s', (_, makeApp) => {
  async function serve(handler: (req: any, res: any, next: any) => unknown, onError?: (res: any) => void) {
    const { router, server } = makeApp(trial);
    router.get('/own', handler);
    // eslint-disable-next-line @typescript-eslint/no-unused-vars -- Four parameters make an error handler.
    if (onError) router.use((_error: any, _req: any, res: any, _next: any) => onError(res));
    await trial.listen(await server());
  }

  test('an answer that is kept back counts as sent', async () => {
    await serve((_req, res, next) => (res.send('done'), next()));
    expect(await trial.send('/own')).toMatchObject({ status: 200, text: 'done' });
  });

  test('an error that follows the answer does not keep it from the client', async () => {
    const { app, server } = makeApp(trial);
    app.get('/own', (_req, res, next) => (res.send('done'), next(new Error('It broke.'))));
    await trial.listen(await server());
    expect([(await trial.send('/own')).text, await trial.outcomes()]).toEqual(['done', ['commit']]);
  });

  test('a second answer leaves the first as it was', async () => {
    await serve((_req, res) => (res.send('done'), res.status(404).send('And again.')));
    expect(await trial.send('/own')).toMatchObject({ status: 200, text: 'done' });
  });

  test('what a handler writes after a failed commit is dropped', async () => {
    await serve(async (_req, res) => {
      res.writeHead(201, { 'x-order': '1' });
      for (let turn = 0; turn < 5; turn++) await (res.write('row'), someTurns());
      await new Promise((resolve) => res.end('last row', resolve));
    });
    const { status, text, headers } = await trial.send('/own', { user: 'cannot commit' });
    expect([status, text, headers['x-order']]).toEqual([500, 'cannot commit: The commit broke.', undefined]);
    expect(await trial.outcomes()).toEqual(['commit']);
  });

  test("a router's error handler that names no status sends 500", async () => {
    await serve(
      (_req, res) => res.status(201).send('done'),
      (res) => res.send('Sorry.'),
    );
    expect(await trial.send('/own', { user: 'cannot commit' })).toMatchObject({ status: 500, text: 'Sorry.' });
  });

  test('a header that is not valid goes to the error handler', async () => {
    await serve((_req, res) => res.writeHead(200, { 'x-order': '\n' }).end());
    expect((await trial.send('/own')).status).toBe(500);
  });

  test('a request that is never answered fails', async () => {
    await serve(async () => trial.gate());
    await trial.abortAtGate('/own');
    expect(await trial.outcomes()).toEqual(['rollback']);
  });
});

describe('Fastify', () => {
  const plugin = () =>
    forFastify.requestScope(trial.scopes, { provide: (req) => trial.provide(req.headers['x-user']) });
  const conflict = { url: '/', headers: { 'x-user': 'conflicts' } };

  test('a hook that answers still keeps the handler from running', async () => {
    const handler = jest.fn();
    const app = fastify().register(plugin());
    app.get('/', { preHandler: async (_request, reply) => void reply.send('cached') }, handler);
    expect([(await app.inject('/')).body, handler.mock.calls]).toEqual(['cached', []]);
  });

  test('an onSend hook that fails fails the scope', async () => {
    const { app } = fastifyApp(trial);
    app.get('/own', { onSend: async (_request, reply) => void reply.code(503) }, () => 'done');
    expect([(await app.inject('/own')).statusCode, await trial.outcomes()]).toEqual([503, ['rollback']]);
  });

  test('a stream that fails before its first chunk fails the scope', async () => {
    const body = new Readable({ read: () => void body.destroy(new Error('It broke.')) });
    const response = await fastify()
      .register(plugin())
      .get('/', () => body)
      .inject('/');
    expect([response.statusCode, await trial.outcomes()]).toEqual([500, ['rollback']]);
  });

  test.each<[string, (request: any, reply: any) => unknown]>([
    ['an object', async () => ({ id: 1 })],
    ['a Response', async () => new Response('done', { status: 201 })],
    ['a reply that is not returned', async (_request, reply) => void reply.code(201).send('done')],
    ['a hijacked reply', (_request, reply) => void reply.hijack().raw.end('done')],
  ])('the status of a failed commit takes the place of %s', async (_, handler) => {
    const response = await fastify().register(plugin()).get('/', handler).inject(conflict);
    expect([response.statusCode, await trial.outcomes()]).toEqual([409, ['commit']]);
  });

  test.each([
    ['ada', 200],
    ['conflicts', 409],
  ])('over HTTP/2, %s gets %i', async (user, status) => {
    const app = fastify({ http2: true });
    app.register(plugin() as any).get('/', async () => CHUNK.repeat(30));
    const session = http2.connect(await app.listen({ host: '127.0.0.1', port: 0 }));
    try {
      const [headers] = await once(session.request({ ':path': '/', 'x-user': user }).resume(), 'response');
      expect([headers[':status'], await trial.outcomes()]).toEqual([status, ['commit']]);
    } finally {
      session.destroy();
      await app.close();
    }
  });
});

test("with only fetch, Hono's error handler still has the scope after a failed commit", async () => {
  const response = await honoApp(trial).app.request('/', { headers: { 'x-user': 'cannot commit' } });
  expect([await response.text(), await trial.outcomes()]).toEqual(['cannot commit: The commit broke.', ['commit']]);
});

test('an application with no outcome keeps the methods of its responses', async () => {
  const { createScope } = trial.scopes;
  trial.scopes.createScope = (options) => ({ ...createScope(options), hasOutcome: false });
  const { app, server } = expressApp(trial);
  app.get('/own', (_req, res) => res.json(res.end === http.ServerResponse.prototype.end));
  await trial.listen(await server());
  expect((await trial.send('/own')).text).toBe('true');
});
