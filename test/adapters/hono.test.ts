import { Hono } from 'hono';
import { cors } from 'hono/cors';
import { streamSSE } from 'hono/streaming';
import { requestScope } from '../../src/adapters/hono.js';
import { honoApp } from './apps.js';
import { containerFactory, someTurns, Trial, until } from './support.js';

let createContainer: () => Promise<any>;
let trial: Trial;
beforeAll(async () => void (createContainer = await containerFactory()));
beforeEach(async () => void (trial = new Trial(await createContainer())));
afterEach(() => trial.close());

/** Uses the scope for each chunk, and ends only when it is cancelled. */
function endless(scope: unknown) {
  return new ReadableStream({
    pull: (controller) => controller.enqueue(new TextEncoder().encode(trial.use(scope))),
    cancel: () => void trial.found.push('cancelled'),
  });
}

function appWith(handler: (c: any) => any) {
  return honoApp(trial).app.get('/own', handler);
}

describe('with only fetch, as on Workers, Bun and Deno', () => {
  test.each<[string, (c: any) => any]>([
    ['text', (c) => c.text('done')],
    ['JSON', (c) => c.json({})],
    ['a promise of HTML', (c) => c.html(Promise.resolve('<p>'))],
    ['no body', (c) => c.redirect('/')],
  ])('%s is passed on as it is', async (_, handler) => {
    let made;
    const response = await appWith(async (c) => (made = await handler(c))).request('/own');
    expect(response).toBe(made);
    await trial.disposedOnce();
  });

  test('a finished body is kept when other middleware changes the headers', async () => {
    let made: any;
    const app = new Hono().use(requestScope(trial.scopes, { provide: () => trial.provide() }), cors());
    const response = await app.get('/', (c) => (made = c.text('done'))).request('/');
    expect(response.body).toBe(made.body);
    await trial.disposedOnce();
  });

  test("a Response of one's own need not be read, and keeps its status and headers", async () => {
    const headers = [
      ['set-cookie', 'a=1'],
      ['set-cookie', 'b=2'],
    ] as any;
    const response = await appWith(() => new Response('done', { status: 201, headers })).request('/own');
    await trial.disposedOnce();
    expect([response.status, response.headers.getSetCookie()]).toEqual([201, ['a=1', 'b=2']]);
    expect(await response.text()).toBe('done');
  });

  test('the scope is current for the source of a stream, until it is cancelled', async () => {
    const reader = (await appWith((c) => c.body(endless(c.var.scope))).request('/own')).body!.getReader();
    for (let count = 0; count < 10; count++) await reader.read();
    expect(trial.disposeCalls).toEqual([0]);
    await reader.cancel();
    await trial.disposedOnce();
    expect(new Set(trial.found)).toEqual(new Set(['ada', 'cancelled']));
  });

  test('a stream that fails passes its error on', async () => {
    const source = new ReadableStream({ pull: () => Promise.reject(new Error('It broke.')) });
    const response = await appWith(() => new Response(source)).request('/own');
    await expect(response.text()).rejects.toThrow('It broke.');
    await trial.disposedOnce();
  });

  test.each([
    ['HEAD', { method: 'HEAD' }],
    ['an aborted request', { signal: AbortSignal.abort() }],
  ])('the stream of %s is cancelled', async (_, init) => {
    await appWith((c) => c.body(endless(c.var.scope))).request('/own', init);
    await trial.disposedOnce();
    expect(trial.found).toContain('cancelled');
  });

  test('a host that cannot make a scope current fails the request, and still disposes of the scope', async () => {
    const dispose = jest.fn(async () => {});
    const run = () => {
      throw new Error('No AsyncLocalStorage.');
    };
    const app = new Hono().use(requestScope({ createScope: () => ({ run, dispose }) }));
    const response = await app.onError((error, c) => c.text(error.message, 500)).request('/');
    expect([await response.text(), dispose.mock.calls.length]).toEqual(['No AsyncLocalStorage.', 1]);
  });

  test('a Worker is told to wait for the disposal', async () => {
    const promises: Promise<unknown>[] = [];
    const context: any = { waitUntil: (promise: Promise<unknown>) => promises.push(promise) };
    await honoApp(trial).app.request('/slow-kept', {}, {}, context);
    const disposals = promises[0]!.then(() => trial.sessions[0].disposals);
    await someTurns();
    trial.open();
    expect(await disposals).toBe(1);
  });
});

describe('on Node', () => {
  test('a finished body keeps its length', async () => {
    await trial.listen(await honoApp(trial).server());
    expect((await trial.send('/')).headers['content-length']).toBe('3');
  });

  test('events stop with their client', async () => {
    const { app, server } = honoApp(trial);
    app.get('/own', (c) =>
      streamSSE(c, async (events) => {
        await events.writeSSE({ data: trial.use(c.var.scope) });
        await new Promise<void>((resolve) => (events.onAbort(resolve), trial.waiting++));
        trial.found.push('stopped');
      }),
    );
    await trial.listen(await server());
    const request = trial.begin('/own').end();
    await until(() => trial.waiting);
    expect(trial.disposeCalls).toEqual([0]);
    await trial.leave(request);
    await trial.disposedOnce();
    expect(trial.found).toEqual(['ada', 'stopped']);
  });
});
