import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import net from 'node:net';
import os from 'node:os';
import path from 'node:path';
import { json, text } from 'node:stream/consumers';
import { packed, packedProject, run, succeeded } from '../support/packed.js';
import { startServer, type RunningServer } from './running-server.js';
import { copyExample, type Example } from './support.js';

let example: Example;
beforeAll(() => {
  example = copyExample('server', packedProject().dir);
  // Beside Fastify, as in a real install, so that the adapter's declarations find it.
  fs.cpSync(path.join(packed().dir, 'node_modules/kiln-di'), example.at('node_modules/kiln-di'), { recursive: true });
}, 600_000);

test('it type-checks with its dump, and passes its own test, whose override keeps the real store closed', () => {
  expect(succeeded(example.script('test'))).toMatch(/\bpass 1$/m);
  expect(fs.existsSync(example.at('var/notes.jsonl'))).toBe(false);
});

describe('the production bundle, alone in a folder', () => {
  const deployed = fs.mkdtempSync(path.join(os.tmpdir(), 'kiln-server-'));
  const bundle = path.join(deployed, 'server.cjs');
  let server: RunningServer;
  let cwd: string;

  beforeAll(() => {
    const built = copyExample('server', packedProject().dir);
    succeeded(built.script('build'));
    fs.copyFileSync(built.at('dist/server.gen.cjs'), bundle);
    built.remove('.');
  });
  afterAll(() => fs.rmSync(deployed, { recursive: true, force: true }));

  beforeEach(async () => {
    cwd = fs.mkdtempSync(path.join(deployed, 'run-'));
    server = await startServer(bundle, cwd);
  });
  afterEach(async () => {
    server.kill('SIGKILL');
    await server.exited;
  });

  const get = async (route: string) => (await fetch(server.url + route)).json();

  /** Resolves once the server has the headers. The request is under way until `finish` sends its body. */
  async function beginNote(author: string) {
    const request = http.request(`${server.url}/notes`, {
      method: 'POST',
      headers: { 'content-type': 'application/json', 'x-user': author, expect: '100-continue' },
    });
    await once(request, 'continue');
    return async function finish(text: string) {
      const [response] = await once(request.end(JSON.stringify({ text })), 'response');
      return { status: response.statusCode, body: await json(response) };
    };
  }

  test('typed defaults reach the handlers intact, from XML and from YAML', async () => {
    expect(await get('/settings/editor')).toEqual({
      version: '2',
      width: '100%',
      'tab-size': 4,
      'line-height': 1.5,
      spellcheck: false,
      fonts: ['serif'],
      autosave: { enabled: true, 'retry-after': [1, 2.5] },
      theme: null,
    });
    expect(await get('/settings/print')).toEqual({
      version: '1.10',
      copies: 1,
      scale: 0.75,
      duplex: true,
      'paper-sizes': ['A4', 'Letter'],
      margins: { top: 20, 'left-right': 12.5 },
      watermark: null,
    });
  });

  test('concurrent requests each have their own scope, and share the store', async () => {
    const authors = Array.from({ length: 30 }, (_, index) => `user${index}`);
    const begun = await Promise.all(authors.map(beginNote));
    const replies = await Promise.all(begun.map((finish, index) => finish(`note ${index}`)));

    expect(replies).toEqual(authors.map((author, index) => ({ status: 201, body: { author, text: `note ${index}` } })));
    expect(await get('/notes')).toHaveLength(20);
    expect(await get('/notes/latest')).toHaveLength(1);

    for (const author of authors) await server.logged(({ events }) => events?.includes(`${author} added a note`));
    const closed = server.log.filter(({ msg }) => msg === 'scope closed');
    expect(closed.map(({ events }) => events.length)).toEqual(authors.map(() => 1));
    expect(new Set(closed.map(({ reqId }) => reqId)).size).toBe(authors.length);
    expect(server.log.filter(({ msg }) => msg === 'store opened')).toHaveLength(1);
  });

  test('a note with no text is refused', async () => {
    expect(await (await beginNote('ada'))('')).toEqual({ status: 400, body: { error: 'A note needs a "text".' } });
    expect(await get('/notes')).toEqual([]);
  });

  // Windows has no signal that a child can catch.
  const testWithSignals = process.platform === 'win32' ? test.skip : test;

  testWithSignals('SIGTERM loses no request, however far it has got', async () => {
    const body = JSON.stringify({ text: 'Hi' });
    const noteBy = (author: string) =>
      `POST /notes HTTP/1.1\r\nhost: localhost\r\nx-user: ${author}\r\ncontent-type: application/json\r\n` +
      `content-length: ${body.length}\r\n\r\n${body}`;
    // Each has sent a different part of its request: from the first byte to all but the last.
    const cuts = [1, 10, 30, 60, 90, -body.length, -5, -1];
    const clients = [];
    for (const [index, cut] of cuts.entries()) {
      const [request, author] = [noteBy(`user${index}`), `user${index}`];
      const socket = net.connect(Number(new URL(server.url).port), '127.0.0.1');
      await new Promise((resolve) => socket.write(request.slice(0, cut), resolve));
      clients.push({ author, socket, rest: request.slice(cut) });
    }
    // This connection is accepted after the others, and is then kept alive, idle.
    await get('/notes');
    server.kill('SIGTERM');
    await server.logged(({ msg }) => msg === 'stopping');

    const [leaving, ...staying] = clients;
    const replies = await Promise.all(staying.map(({ socket, rest }) => (socket.write(rest), text(socket))));
    expect(replies).toEqual(staying.map(() => expect.stringMatching(/^HTTP\/1.1 201/)));
    leaving!.socket.end(leaving!.rest).resume();
    expect(await server.exited).toEqual([0, null]);

    const messages = server.log.map(({ msg }) => msg);
    expect(messages.lastIndexOf('scope closed')).toBeLessThan(messages.indexOf('store closed'));
    const events = server.log.flatMap(({ events }) => events ?? []);
    expect(events.sort()).toEqual(clients.map(({ author }) => `${author} added a note`));
    server = await startServer(bundle, cwd);
    expect(await get('/notes')).toHaveLength(clients.length);
  });

  testWithSignals('SIGTERM finishes a request, then closes in order', async () => {
    const finish = await beginNote('ada');
    server.kill('SIGTERM');
    await server.logged(({ msg }) => msg === 'stopping');

    expect((await finish('last words')).status).toBe(201);
    expect(await server.exited).toEqual([0, null]);
    for (const closed of ['scope closed', 'server closed']) {
      const steps = ['store opened', 'stopping', closed, 'store closed'];
      expect(server.log.map(({ msg }) => msg).filter((msg) => steps.includes(msg))).toEqual(steps);
    }

    server = await startServer(bundle, cwd);
    expect(await get('/notes')).toEqual([{ author: 'ada', text: 'last words' }]);
  });

  test('a malformed variable stops it before it opens anything', () => {
    const { status, stdout, stderr } = run(process.execPath, [bundle], cwd, { PORT: 'eighty' });
    expect({ status, stdout }).toEqual({ status: 1, stdout: '' });
    expect(stderr).toMatch(/variable "?PORT/);
  });
});

describe('the route table', () => {
  const BUILDING = 'Building the route table.';

  test('is built once, and again after a route changes', () => {
    const first = example.script('routes');
    expect(succeeded(first)).toMatch(/latest_notes.*GET.*\/notes\/latest.*ListNotes/);
    expect(first.stderr).toContain(BUILDING);

    const second = example.script('routes');
    expect(succeeded(second)).toBe(first.stdout);
    expect(second.stderr).not.toContain(BUILDING);

    example.replace('config/routes.xml', '/settings/editor', '/preferences');
    expect(succeeded(example.script('routes'))).toMatch(/editor_settings.*\/preferences/);
  });

  test('fails the build when a route names no controller, or two controllers share a name', () => {
    const broken = copyExample('server', packedProject().dir);
    broken.replace('config/routes.xml', '"AddNote"', '"AddNot"');
    fs.copyFileSync(broken.at('src/controllers/list-notes.ts'), broken.at('src/controllers/copy.ts'));

    const { status, stderr } = broken.script('dump');
    expect(status).toBe(1);
    expect(stderr).toContain(
      'config/routes.xml:12:70: Route "add_note" needs the controller "AddNot", which is not defined.',
    );
    expect(stderr).toContain('Two controllers are named "ListNotes".');
  });
});
