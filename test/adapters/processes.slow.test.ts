// What only a process of its own shows: unhandled rejections, the cache of modules, and other hosts.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { buildSync } from 'esbuild';
import { bun, deno, node24, workerd } from '../hosts/tools.js';
import { CHECKOUT, packedProject, run, shellEnvironment, succeeded, type PackedProject } from '../support/packed.js';
import { companion, companions } from './companions.js';
import { until } from './support.js';

const FILES = {
  'work.mjs': `
    export const counts = { open: 0 };
    export class Work {
      constructor() { counts.open++; }
      commit() { if (this.conflicts) throw Object.assign(new Error('The commit broke.'), { status: 409 }); }
      close() { counts.open--; }
    }`,
  'services.yaml': `
    services:
      work: { class: ./work.mjs#Work, public: true, lifetime: scoped, on_success: commit, dispose: close }`,
};

let project: PackedProject;
beforeAll(() => {
  project = packedProject(FILES);
  fs.mkdirSync(project.at('node_modules'));
  const link = (from: string, name: string, as = name) =>
    fs.symlinkSync(path.join(from, 'node_modules', name), project.at(`node_modules/${as}`), 'junction');
  for (const name of ['express', 'express-async-errors', 'express5.1']) link(companions(), name);
  link(CHECKOUT, 'express', 'express5');
  link(CHECKOUT, 'hono');
  succeeded(project.kiln('dump', 'services.yaml', '--out', 'container.gen.mjs'));
});

describe('Express', () => {
  /** Runs `setUp`, which is given `app`, asks for `/`, and gives the lines that were printed. */
  function printedBy(express: string, setUp: string, [command, ...args] = [process.execPath]) {
    project.write(
      'main.mjs',
      `import { once } from 'node:events';
      import express from '${express}';
      import { requestScope } from 'kiln-di/express';
      import { createContainer } from './container.gen.mjs';
      import { counts } from './work.mjs';
      const container = createContainer();
      const app = express().use(requestScope(container));
      ${setUp}
      const server = app.listen(0, '127.0.0.1');
      await once(server, 'listening');
      console.log(await (await fetch('http://127.0.0.1:' + server.address().port)).text());
      server.close().closeAllConnections();
      await container.dispose({ drain: 60_000 });`,
    );
    return succeeded(run(command!, [...args, 'main.mjs'], project.dir))
      .trim()
      .split('\n')
      .sort();
  }

  test('express-async-errors passes a rejection to the error handler, and the process goes on', () => {
    const setUp = `import 'express-async-errors';
      app.get('/', async () => { throw new Error('No such order.'); });
      app.use((error, req, res, next) => res.send(error.message));`;
    expect(printedBy('express', setUp)).toEqual(['No such order.']);
  });

  test('a rejection that a wrapper has caught is not unhandled', () => {
    const setUp = `app.get('/', (req, res) => {
      const work = Promise.reject(new Error('No such order.'));
      work.catch((error) => res.send(error.message));
      return work;
    });`;
    expect(printedBy('express', setUp)).toEqual(['No such order.']);
  });

  test('a rejection that Express 4 ignores is still unhandled, once', () => {
    const setUp = `process.on('unhandledRejection', (error) => console.log('unhandled: ' + error.message));
      app.get('/', async (req, res) => { res.send('done'); throw new Error('No such order.'); });`;
    expect(printedBy('express', setUp)).toEqual(['done', 'unhandled: No such order.']);
  });

  test.each([
    ['an application', 'express', 'express5', 'app.use(other().use(handler))'],
    ['an application', 'express5.1', 'express', 'app.use(other().use(handler))'],
    ['an application', 'express5', 'express', 'app.use(other().use(handler))'],
    ['a hidden router', 'express', 'express5', 'app.use((...args) => other.Router().use(handler)(...args))'],
  ])('%s of %s in %s holds the scope from the first request on', (_, inner, outer, mount) => {
    const setUp = `import other from '${inner}';
      async function handler(req, res) {
        req.scope.get('work');
        await once(res.send('done'), 'close');
        for (let turn = 0; turn < 10; turn++) await new Promise(setImmediate);
        console.log('open: ' + counts.open);
      }
      ${mount};`;
    expect(printedBy(outer, setUp)).toEqual(['done', 'open: 1']);
  });

  describe.each([
    ['Node 24', () => [node24()]],
    ['Bun', () => [bun(), '--no-install']],
  ])('on %s', (_, command) => {
    test.each(['express', 'express5'])('a handler of %s holds the scope after its answer', (express) => {
      const setUp = `app.get('/', async (req, res) => {
        req.scope.get('work');
        await once(res.send('done'), 'finish');
        for (let turn = 0; turn < 10; turn++) await new Promise(setImmediate);
        console.log('open: ' + counts.open);
      });
      process.on('exit', () => console.log('open at exit: ' + counts.open));`;
      expect(printedBy(express, setUp, command())).toEqual(['done', 'open at exit: 0', 'open: 1']);
    });
  });
});

describe('Hono', () => {
  const app = (helpers: string, events: string) => `
    import { Hono } from 'hono';
    import * as helpers from '${helpers}';
    import { keepScope, requestScope } from 'kiln-di/hono';
    import { createContainer } from './container.gen.mjs';
    import { counts } from './work.mjs';
    const sized = (body, length) => new Response(body, { headers: { 'content-length': length, 'content-type': 'text/plain' } });
    const app = new Hono()
      .use(requestScope(createContainer()))
      .get('/open', (c) => c.text(String(counts.open)))
      .get('/small', () => sized('hello', 5))
      .get('/large', () => sized('x'.repeat(100_000), 100_000))
      .get('/chat', helpers.upgradeWebSocket((c) => {
        c.var.scope.get('work').conflicts = c.req.query('conflicts');
        const onMessage = (_, socket) => socket.send(String(counts.open));
        ${events}
      }));`;
  const PLAIN = 'return { onMessage };';
  const KEPT = `let leave;
    keepScope(c, () => new Promise((resolve) => (leave = resolve)));
    return { onMessage, onClose: (_, socket) => (socket.close(), leave()) };`;

  const HOSTS: Record<string, (events: string) => string[]> = {
    Bun(events) {
      const serve = `Bun.serve({ hostname: '127.0.0.1', port: 0, fetch: app.fetch, websocket: helpers.websocket })`;
      project.write('bun.mjs', `${app('hono/bun', events)} console.log(JSON.stringify({ port: ${serve}.port }));`);
      return [bun(), '--no-install', 'bun.mjs'];
    },
    Deno(events) {
      const options = `{ hostname: '127.0.0.1', port: 0, onListen: ({ port }) => console.log(JSON.stringify({ port })) }`;
      bundle(`${app('hono/deno', events)} Deno.serve(${options}, app.fetch);`);
      return [deno(), 'run', '--allow-net=127.0.0.1', '--allow-env', '--allow-read=.', '--cached-only', 'bundle.mjs'];
    },
    Workers(events) {
      bundle(`${app('hono/cloudflare-workers', events)} export default app;`);
      project.write(
        'config.capnp',
        `using Workerd = import "/workerd/workerd.capnp";
        const config :Workerd.Config = (
          services = [
            (name = "main", worker = (modules = [(name = "main", esModule = embed "bundle.mjs")], compatibilityDate = "2025-06-01")),
            (name = "internet", network = (allow = []))],
          sockets = [(name = "http", address = "127.0.0.1:0", http = (), service = "main")]);`,
      );
      return [workerd(), 'serve', 'config.capnp', '--control-fd=1'];
    },
  };

  function bundle(contents: string) {
    const stdin = { contents, resolveDir: project.dir };
    buildSync({ stdin, outfile: project.at('bundle.mjs'), bundle: true, format: 'esm', external: ['node:*'] });
  }

  async function serving(host: string, events: string, use: (origin: string, output: () => string) => Promise<void>) {
    const [command, ...args] = HOSTS[host]!(events);
    const server = spawn(command!, args, { cwd: project.dir, env: shellEnvironment(), timeout: 60_000 });
    const closed = once(server, 'close');
    let output = '';
    for (const stream of [server.stdout, server.stderr]) stream.on('data', (text) => (output += text));
    try {
      const port = () => /"port":(\d+)\}/.exec(output)?.[1];
      await until(() => port() || server.exitCode !== null);
      if (!port()) throw new Error(output);
      await use(`http://127.0.0.1:${port()}`, () => output);
    } finally {
      server.kill('SIGKILL');
      await closed;
    }
  }

  async function connect(origin: string) {
    const client = new (companion('ws'))(`${origin.replace('http', 'ws')}/chat`);
    await once(client, 'open');
    return client;
  }

  async function untilNoneIsOpen(origin: string) {
    let open = '';
    for (let tries = 0; open !== '0' && tries < 1000; tries++) open = await (await fetch(`${origin}/open`)).text();
    expect(open).toBe('0');
  }

  test('Workers send the content-length that a handler set', () =>
    serving('Workers', PLAIN, async (origin) => {
      for (const [url, length] of Object.entries({ '/small': 5, '/large': 100_000 })) {
        const response = await fetch(origin + url, { headers: { 'accept-encoding': 'identity' } });
        expect([Number(response.headers.get('content-length')), (await response.text()).length]).toEqual([
          length,
          length,
        ]);
      }
    }));

  test.each([
    ['Bun', 'by itself', PLAIN],
    ['Deno', 'by itself', PLAIN],
    ['Workers', 'with keepScope()', KEPT],
  ])('on %s, a WebSocket holds its scope %s', (host, _, events) =>
    serving(host, events, async (origin, output) => {
      const client = await connect(origin);
      await (await fetch(`${origin}/open`)).text();
      client.send('How many are open?');
      expect(String((await once(client, 'message'))[0])).toBe('1');
      client.close();
      await untilNoneIsOpen(origin);
      expect(output()).not.toContain('KILN_ADAPTER');
    }),
  );

  test.each([
    ['Bun', 'close', '1011'],
    ['Deno', 'close', '1005'],
    ['Workers', 'error', '409'],
  ])('on %s, a commit that fails ends a WebSocket, and the server goes on', (host, event, reason) =>
    serving(host, PLAIN, async (origin) => {
      const client = new (companion('ws'))(`${origin.replace('http', 'ws')}/chat?conflicts=1`);
      expect(String((await once(client, event))[0])).toContain(reason);
      await untilNoneIsOpen(origin);
    }),
  );

  test('on Workers, a WebSocket that does not hold its scope is warned of', () =>
    serving('Workers', PLAIN, async (origin, output) => {
      (await connect(origin)).terminate();
      await until(() => output().includes('KILN_ADAPTER'));
      expect(output()).toContain('Hold its scope with keepScope()');
    }));
});
