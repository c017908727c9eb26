import http from 'node:http';
import { createAdaptorServer } from '@hono/node-server';
import express5 from 'express';
import express4 from 'express4';
import { fastify } from 'fastify';
import { Hono } from 'hono';
import { HTTPException } from 'hono/http-exception';
import * as forExpress from '../../src/adapters/express.js';
import * as forFastify from '../../src/adapters/fastify.js';
import * as forHono from '../../src/adapters/hono.js';
import { builderFor, factoryOf } from '../support/project.js';
import { Trial } from './support.js';

const FILES = {
  'app.mjs': `
    export function authenticate(failure) { throw failure; }
    export class Controller { constructor(account) { this.account = account; } }`,
  'services.yaml': `
    services:
      failure: { synthetic: true, lifetime: scoped }
      secret_account: { factory: ./app.mjs#authenticate, lifetime: scoped, arguments: ['@failure'] }
      secret_controller: { class: ./app.mjs#Controller, public: true, lifetime: scoped, arguments: ['@secret_account'] }`,
};

let trial: Trial;
let logged: jest.SpyInstance;
beforeAll(async () => void (trial = new Trial(await (await factoryOf(await builderFor(FILES), 'dumped'))())));
beforeEach(() => void (logged = jest.spyOn(console, 'error').mockImplementation(() => {})));
afterEach(() => void (trial.close(), jest.restoreAllMocks()));

const use = (scope: any) => scope.get('secret_controller');
const unauthorized = (field = 'status') => Object.assign(new Error('Log in first.'), { [field]: 401 });

/** `/` throws what the factory does. An error handler, if there is one, answers with the status that `seen` gives. */
type Serve = (options: any, seen?: (error: any) => number) => Promise<http.Server> | http.Server;

const withExpress =
  (express: typeof express5): Serve =>
  (options, seen) => {
    const app = express().set('env', 'development').use(forExpress.requestScope(trial.container, options));
    app.get('/', (req) => use(req.scope));
    app.param('id', (req) => use(req.scope)).get('/items/:id', () => {});
    // eslint-disable-next-line @typescript-eslint/no-unused-vars -- Four parameters make an error handler.
    if (seen) app.use((error: any, _req: any, res: any, _next: any) => res.sendStatus(seen(error)));
    return http.createServer(app);
  };

const withFastify: Serve = async (options, seen) => {
  const stream = { write: (line: string) => console.error(line) };
  const app = fastify({ logger: { level: 'error', stream } }).register(
    forFastify.requestScope(trial.container, options),
  );
  if (seen) app.setErrorHandler((error, _request, reply) => reply.code(seen(error)).send());
  app.get('/', async (request) => use(request.scope));
  app.get('/items/:id', { preHandler: async (request) => use(request.scope) }, () => {});
  await app.ready();
  return app.server;
};

const withHono: Serve = (options, seen) => {
  const app = new Hono().use(forHono.requestScope(trial.container, options));
  if (seen) app.onError((error, c) => c.body(null, seen(error) as any));
  app.get('/', (c) => use(c.var.scope)).use('/items/*', (c) => use(c.var.scope));
  return createAdaptorServer({ fetch: app.fetch }) as http.Server;
};

describe.each([
  ['Express', withExpress(express5)],
  ['Express 4', withExpress(express4)],
  ['Fastify', withFastify],
  ['Hono', withHono],
])('%s', (_, serve) => {
  const failWith = async (failure: unknown, seen?: (error: any) => number) =>
    trial.listen(await serve({ provide: () => ({ failure }) }, seen));

  test.each([
    ['status', '/', unauthorized()],
    ['statusCode', '/', unauthorized('statusCode')],
    ['status, before the handler,', '/items/1', unauthorized()],
    ['status that is no Error', '/', { status: 401, message: 'Log in first.' }],
  ])('the client gets the %s that a factory throws', async (_, url, failure) => {
    await failWith(failure);
    const { status, text } = await trial.send(url);
    expect([status, text]).toEqual([401, expect.not.stringContaining('secret_')]);
  });

  test.each(['/', '/items/1'])('at %s, only the log names the services of any other failure', async (url) => {
    await failWith(new Error('The database is down.'));
    const { status, text } = await trial.send(url);
    expect([status, text]).toEqual([500, expect.stringContaining('Internal Server Error')]);
    expect(text).not.toMatch(/secret_|database/);
    expect(logged.mock.calls.join()).toContain('secret_controller -> secret_account');
  });

  test.each([
    ['with a status', unauthorized(), 401],
    ['with none', new Error('The database is down.'), 500],
  ])("Kiln's error %s is treated alike when provide throws it", async (_, failure, expected) => {
    await trial.listen(await serve({ provide: () => use(trial.container.createScope({ provide: { failure } })) }));
    const { status, text } = await trial.send('/');
    expect([status, text]).toEqual([expected, expect.not.stringContaining('secret_')]);
  });

  test('an error handler gets the very error that has a status', async () => {
    const failure = unauthorized();
    await failWith(failure, (error) => (error === failure ? 403 : 500));
    expect((await trial.send('/')).status).toBe(403);
  });

  test("an error handler gets Kiln's error for any other failure", async () => {
    const seen = jest.fn(() => 503);
    await failWith(new Error('The database is down.'), seen);
    expect((await trial.send('/')).status).toBe(503);
    expect(seen.mock.calls).toMatchObject([
      [{ code: 'CONSTRUCTION_FAILED', path: ['secret_controller', 'secret_account'] }],
    ]);
  });
});

test("Hono sends the response of a factory's HTTPException", async () => {
  const res = new Response(null, { status: 302, headers: { location: '/login' } });
  await trial.listen(await withHono({ provide: () => ({ failure: new HTTPException(302, { res }) }) }));
  expect(await trial.send('/')).toMatchObject({ status: 302, headers: { location: '/login' } });
});

test("an error that quotes a variable's value gives the client only its status", async () => {
  const builder = await builderFor({
    'app.mjs': "export function call(url) { throw Object.assign(new Error(url + ' refused'), { status: 401 }); }",
    'services.yaml':
      "services: { api: { factory: ./app.mjs#call, public: true, lifetime: scoped, arguments: ['%env(URL)%'] } }",
  });
  const container = await builder.compile({ env: { URL: 'hunter2' } });
  const app = fastify().register(forFastify.requestScope(container));
  const { statusCode, body } = await app.get('/', (request) => request.scope.get('api')).inject('/');
  expect([statusCode, body.includes('hunter2')]).toEqual([401, false]);
});
