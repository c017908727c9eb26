import { tracingChannel } from 'node:diagnostics_channel';
import http from 'node:http';
import express5 from 'express';
import express4 from 'express4';
import { fastify } from 'fastify';
import * as forExpress from '../../src/adapters/express.js';
import * as forFastify from '../../src/adapters/fastify.js';
import { containerFactory, Trial } from './support.js';

let createContainer: () => Promise<any>;
let trial: Trial;
beforeAll(async () => void (createContainer = await containerFactory()));
beforeEach(async () => void (trial = new Trial(await createContainer())));
afterEach(() => void (trial.close(), jest.restoreAllMocks()));

const provide = () => trial.provide();

test("Express's tracing channel has the application's own layers and handlers", async () => {
  const calls: any[] = [];
  const note = (call: unknown) => void calls.push(call);
  const { start } = tracingChannel('express.router.request');
  const authenticate = (_req: any, _res: any, next: any) => next();
  const listOrders = (_req: any, res: any) => res.send('done');
  const app = express5().use(forExpress.requestScope(trial.scopes, { provide }), authenticate).get('/', listOrders);
  await trial.listen(http.createServer(app));
  start.subscribe(note);
  await trial.send('/').finally(() => start.unsubscribe(note));
  const [, first, second] = calls;
  expect([first.handler, second.handler]).toEqual([authenticate, listOrders]);
  expect(app.router.stack.indexOf(first.layer)).toBe(1);
});

test('a handler of Express 4 finds its layer as it was', async () => {
  const app: any = express4().use(forExpress.requestScope(trial.scopes, { provide }));
  const handler = (req: any, res: any) => res.json(req.route.stack[0].handle === handler);
  await trial.listen(http.createServer(app.get('/', handler)));
  expect((await trial.send('/')).text).toBe('true');
});

test("Fastify's hooks keep their names", async () => {
  const app = fastify().register(forFastify.requestScope(trial.scopes, { provide }));
  app.addHook('preHandler', async function authenticate() {}).addHook('onResponse', async function measure() {});
  await app.get('/', () => 'done').ready();
  const before = app.printRoutes({ includeHooks: true });
  await app.inject('/');
  expect(app.printRoutes({ includeHooks: true })).toBe(before);
  expect(before).toContain('authenticate');
});

test("another Fastify application still sends the message of Kiln's error", async () => {
  await fastify().register(forFastify.requestScope(trial.scopes, { provide })).inject('/');
  const other = fastify().get('/', async () => trial.container.get('nothing'));
  expect((await other.inject('/')).json().message).toContain('"nothing"');
});

test('a router that is not Express is warned of, once', async () => {
  const warn = jest.spyOn(process, 'emitWarning').mockImplementation(() => {});
  const middleware: any = forExpress.requestScope(trial.scopes, { provide });
  await trial.listen(http.createServer((req: any, res) => middleware(req, res, () => res.end(trial.use(req.scope)))));
  expect([(await trial.send('/')).text, (await trial.send('/')).text]).toEqual(['ada', 'ada']);
  expect(warn.mock.calls).toEqual([[expect.stringContaining('version of Express'), { code: 'KILN_ADAPTER' }]]);
});

test('a Fastify whose routes are not as expected is warned of, once', async () => {
  const warn = jest.spyOn(process, 'emitWarning').mockImplementation(() => {});
  const app = fastify().addHook('onRequest', async (request: any) => {
    const key = Object.getOwnPropertySymbols(request).find(({ description }) => description === 'fastify.context')!;
    request[key].errorHandler = undefined;
  });
  app.register(forFastify.requestScope(trial.scopes, { provide })).get('/', (request) => trial.use(request.scope));
  expect([(await app.inject('/')).body, (await app.inject('/')).body]).toEqual(['ada', 'ada']);
  expect(warn.mock.calls).toEqual([[expect.stringContaining('version of Fastify'), { code: 'KILN_ADAPTER' }]]);
});
