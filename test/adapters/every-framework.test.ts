import { once } from 'node:events';
import net from 'node:net';
import path from 'node:path';
import { importFrom, ROOT } from '../support/project.js';
import { FRAMEWORKS } from './apps.js';
import { containerFactory, someTurns, Trial, until } from './support.js';

let createContainer: () => Promise<any>;
let trial: Trial;
beforeAll(async () => void (createContainer = await containerFactory()));
beforeEach(async () => void (trial = new Trial(await createContainer())));
afterEach(() => void (trial.close(), jest.restoreAllMocks()));

describe.each(FRAMEWORKS)('%s', (name, makeApp, adapter) => {
  const serve = async (options = {}) => trial.listen(await makeApp(trial, options).server());

  test.each([
    ['a success', '/', {}, 200, 'ada'],
    ['a body', '/', { method: 'POST', body: { text: 'writes' } }, 200, 'ada writes'],
    ['HEAD', '/', { method: 'HEAD' }, 200, ''],
    ['an async provide', '/', { user: 'late' }, 200, 'late'],
    ['an error', '/throws', {}, 500, 'ada: It broke.'],
    ['an error in a nested router', '/nested/slow-failure', {}, 500, 'ada: It broke.'],
    ['no route', '/nowhere', {}, 404, expect.any(String)],
  ])('%s has its scope, which is disposed of once', async (_, url, options, status, text) => {
    await serve();
    trial.open();
    expect(await trial.send(url, options)).toMatchObject({ status, text });
    await trial.disposedOnce();
  });

  test('works with a container in memory', async () => {
    trial = new Trial(await (await containerFactory('in memory'))());
    await serve();
    expect((await trial.send('/')).text).toBe('ada');
    await trial.disposedOnce();
  });

  test('concurrent requests do not share', async () => {
    await serve();
    const users = Array.from({ length: 20 }, (_, index) => `user${index}`);
    const replies = Promise.all(users.map((user) => trial.send('/slow', { user })));
    await until(() => trial.waiting === users.length);
    trial.open();
    expect((await replies).map(({ text }) => text)).toEqual(users);
    await trial.disposedOnce(users.length);
  });

  test.each(['/slow', '/nested/slow', '/nested/slow-failure', '/slow-middleware'])(
    'the scope of %s outlasts a client that leaves',
    async (url) => {
      await serve();
      await trial.abortAtGate(url);
      expect(trial.found).toEqual(['ada']);
    },
  );

  test('keepScope() keeps the scope after the answer', async () => {
    await serve();
    expect((await trial.send('/slow-kept')).text).toBe('done');
    await someTurns();
    expect(trial.disposeCalls).toEqual([0]);
    trial.open();
    await trial.disposedOnce();
    expect(trial.found).toEqual(['ada']);
  });

  test('a streamed body keeps the scope until it ends', async () => {
    await serve();
    const [response] = await once(trial.begin('/slow-stream').end(), 'response');
    await someTurns();
    expect(trial.disposeCalls).toEqual([0]);
    trial.open();
    expect((await response.toArray()).join('')).toBe('hello ada');
    await trial.disposedOnce();
  });

  test('the source of a stream keeps the scope after its client has left', async () => {
    await serve();
    await trial.abortAtGate('/slow-stream');
    expect(trial.found).toEqual(['ada']);
  });

  test('a client that leaves halfway through its body leaves no scope behind', async () => {
    await serve();
    const headers = { 'content-type': 'application/json', 'content-length': 100 };
    const request = trial.begin('/', { method: 'POST', headers });
    request.write('{');
    await until(() => trial.sessions.length);
    await trial.leave(request);
    await trial.disposedOnce();
    expect(trial.found).not.toContain('DISPOSED');
  });

  test('a client that leaves before its scope is opened leaves no scope behind', async () => {
    await serve({ provide: async () => (await trial.gate(), trial.provide()) });
    const request = trial.begin('/').end();
    await until(() => trial.waiting);
    await trial.leave(request);
    trial.open();
    await trial.disposedOnce();
    expect(trial.found).toEqual(['ada']);
  });

  test('pipelined requests whose connection is lost leave no scope behind', async () => {
    await serve();
    const socket = net.connect(trial.port, '127.0.0.1');
    socket.write(['/slow', '/', '/'].map((url) => `GET ${url} HTTP/1.1\r\nhost: localhost\r\n\r\n`).join(''));
    await until(() => trial.found.length === 2);
    socket.destroy();
    await until(() => trial.disposeCalls[2]);
    trial.open();
    await trial.disposedOnce(3);
  });

  test('a pipelined stream whose connection is lost is stopped before its scope ends', async () => {
    await serve();
    const socket = net.connect(trial.port, '127.0.0.1');
    socket.write(['/slow', '/slow-stream'].map((url) => `GET ${url} HTTP/1.1\r\nhost: localhost\r\n\r\n`).join(''));
    await until(() => trial.waiting === 2);
    await trial.leave(socket);
    expect(trial.disposeCalls).toEqual([0, 0]);
    trial.open();
    await trial.disposedOnce(2);
    expect(trial.found).toEqual(['ada', 'ada']);
  });

  test('the source of a stream that answers HEAD keeps the scope', async () => {
    await serve();
    const answer = trial.send('/slow-stream', { method: 'HEAD' });
    await until(() => trial.waiting);
    await someTurns();
    expect(trial.disposeCalls).toEqual([0]);
    trial.open();
    expect((await answer).status).toBe(200);
    await trial.disposedOnce();
    expect(trial.found).toEqual(['ada']);
  });

  test.each(['throws', 'rejects'])('a provide that %s goes to the error handler, and opens no scope', async (user) => {
    await serve();
    expect(await trial.send('/', { user })).toMatchObject({ status: 500, text: 'No such user.' });
    expect(trial.disposeCalls).toEqual([]);
  });

  test('a provide that is rejected with no reason does not reach the handler', async () => {
    await serve();
    expect((await trial.send('/', { user: 'rejects quietly' })).status).toBe(500);
    expect(trial.found).toEqual([]);
  });

  test('a failing disposer is logged, or given to onError, and the server goes on', async () => {
    const logged = jest.spyOn(console, 'error').mockImplementation(() => {});
    await serve();
    expect((await trial.send('/', { user: 'breaks' })).status).toBe(200);
    await until(() => logged.mock.calls.length);
    expect(logged.mock.calls).toEqual([[expect.objectContaining({ code: 'DISPOSAL_FAILED' })]]);
    trial.close();

    const onError = jest.fn(async () => Promise.reject(new Error('So did onError.')));
    await serve({ onError });
    await trial.send('/', { user: 'breaks' });
    await until(() => logged.mock.calls.length === 2);
    expect(onError.mock.calls).toEqual([[expect.objectContaining({ code: 'DISPOSAL_FAILED' }), expect.any(Object)]]);
    expect((await trial.send('/')).text).toBe('ada');
  });

  test('a drain waits for a request whose client has left', async () => {
    await serve();
    const request = trial.begin('/slow').end();
    await until(() => trial.waiting);
    await trial.leave(request);
    const drained = trial.container.dispose({ drain: 60_000 });
    await someTurns();
    trial.open();
    await drained;
    expect(trial.found).toEqual(['ada']);
    await trial.disposedOnce();
  });

  test('works with a dump of format 1', async () => {
    const sample = path.join(ROOT, 'fixtures/formats/dump-v1');
    const { log } = await importFrom(sample, 'parts.mjs');
    log.length = 0;
    const container = (await importFrom(sample, 'container.mjs')).createContainer({ env: {} });
    const use = async (scope: any) => (await scope.getAsync('session')).args[1];
    const made: any = makeApp({ ...trial, scopes: container, provide: (user: string) => ({ request: user }) } as any);
    made.app.get('/v1', async (request: any, response: any) => {
      if (name === 'Hono') return request.text(await use(request.var.scope));
      return response.send(await use(request.scope));
    });
    await trial.listen(await made.server());
    expect((await trial.send('/v1')).text).toBe('ada');
    await until(() => log.length);
    expect(log).toEqual(['session']);
  });

  test('wrong arguments are refused at once', () => {
    const requestScope: any = adapter.requestScope;
    expect(() => requestScope(createContainer)).toThrow('needs a container');
    expect(() => requestScope(trial.container, () => ({}))).toThrow('is an object');
    expect(() => requestScope(trial.container, { provides() {} })).toThrow('has no option "provides"');
    expect(() => requestScope(trial.container, { provide: {} })).toThrow('must be a function');
    expect(() => requestScope(trial.container, { abortTimeout: Infinity })).toThrow('abortTimeout');
    return expect(adapter.keepScope({}, () => {})).rejects.toThrow('that requestScope() has seen');
  });
});
