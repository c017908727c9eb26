import { once } from 'node:events';
import http from 'node:http';
import { createAdaptorServer, upgradeWebSocket } from '@hono/node-server';
import express from 'express';
import { fastify } from 'fastify';
import * as forFastify from '../../src/adapters/fastify.js';
import { express4App, expressApp, honoApp } from './apps.js';
import { companion } from './companions.js';
import { containerFactory, outcomeContainerFactory, someTurns, Trial, until } from './support.js';

const { WebSocket, WebSocketServer } = companion('ws');

let createContainer: () => Promise<any>;
let trial: Trial;
beforeAll(async () => void (createContainer = await containerFactory()));
beforeEach(async () => void (trial = new Trial(await createContainer())));
afterEach(() => void (trial.close(), jest.restoreAllMocks()));

const use = (scope: any): string => scope.run(() => trial.use(scope));

/** Answers each message with the user of the scope, and uses the scope once more when the socket closes. */
function chat(socket: any, scope: unknown) {
  socket.on('message', () => socket.send(use(scope))).on('close', () => use(scope));
}

function withWs() {
  const { app } = expressApp(trial, {}, express);
  const sockets = new WebSocketServer({ noServer: true });
  app.get('/chat', (req) => sockets.handleUpgrade(req, req.socket, Buffer.alloc(0), (ws: any) => chat(ws, req.scope)));
  return http.createServer(app).on('upgrade', (req, socket) => {
    const res = new http.ServerResponse(req).on('finish', () => socket.destroy());
    res.assignSocket(socket as any);
    app(req as any, res as any);
  });
}

function withExpressWs() {
  const { app }: any = express4App(trial);
  const server = http.createServer(app);
  companion('express-ws')(app, server);
  app.ws('/chat', (ws: any, req: any) => chat(ws, req.scope));
  return server;
}

async function fastifyWith(makeApp: any, websocket: string) {
  const app = makeApp();
  const provide = (request: any) => trial.provide(request.headers['x-user']);
  await app
    .register(companion(websocket))
    .register(forFastify.requestScope(trial.scopes, { provide, abortTimeout: 600_000 }));
  return app.get('/chat', { websocket: true }, (socket: any, request: any) => chat(socket, request.scope)).ready();
}

function withHono() {
  const { app } = honoApp(trial);
  const events = (c: any) => ({
    onMessage: (_: unknown, ws: any) => ws.send(use(c.var.scope)),
    onClose: () => void use(c.var.scope),
  });
  app.get('/chat', upgradeWebSocket(events));
  const websocket = { server: new WebSocketServer({ noServer: true }) };
  return createAdaptorServer({ fetch: app.fetch, websocket }) as http.Server;
}

const connect = (path: string, user = 'ada') =>
  new WebSocket(`ws://127.0.0.1:${trial.port}${path}`, { headers: { 'x-user': user } });

async function talkAndLeave(client: any, leave: 'close' | 'terminate') {
  await someTurns();
  client.send('Who am I?');
  expect(String((await once(client, 'message'))[0])).toBe('ada');
  expect(trial.disposeCalls).toEqual([0]);
  client[leave]();
  await trial.disposedOnce();
  expect(trial.found).toEqual(['ada', 'ada']);
}

const SERVERS: [string, () => http.Server | Promise<http.Server>][] = [
  ['Express with ws', withWs],
  ['Express 4 with express-ws', withExpressWs],
  ['Fastify', async () => (await fastifyWith(fastify, '@fastify/websocket')).server],
  ['Fastify 4', async () => (await fastifyWith(companion('fastify4'), 'fastify-websocket10')).server],
  ['Hono', withHono],
];

describe.each(SERVERS)('%s', (_, makeServer) => {
  test.each(['close', 'terminate'] as const)('a WebSocket holds its scope until %s()', async (leave) => {
    await trial.listen(await makeServer());
    const client = connect('/chat');
    await once(client, 'open');
    await talkAndLeave(client, leave);
  });

  test('a WebSocket with no route leaves no scope behind', async () => {
    await trial.listen(await makeServer());
    connect('/nowhere').on('error', () => {});
    await trial.disposedOnce();
  });
});

test("a WebSocket from Fastify's injectWS() holds its scope until it closes", async () => {
  const app = await fastifyWith(fastify, '@fastify/websocket');
  await talkAndLeave(await app.injectWS('/chat'), 'terminate');
});

describe('with an outcome', () => {
  let createWithOutcomes: () => Promise<any>;
  beforeAll(async () => void (createWithOutcomes = await outcomeContainerFactory()));
  beforeEach(async () => void (trial = new Trial(await createWithOutcomes())));

  // express-ws has sent the handshake before Express sees the request.
  describe.each(SERVERS.filter(([name]) => !name.includes('express-ws')))('%s', (_, makeServer) => {
    test('the handshake waits for the commit', async () => {
      await trial.listen(await makeServer());
      const client = connect('/chat', 'commits slowly');
      await until(() => trial.waiting);
      await someTurns();
      expect(client.readyState).toBe(WebSocket.CONNECTING);
      trial.open();
      await once(client, 'open');
      client.close();
      expect(await trial.outcomes()).toEqual(['commit']);
    });

    test('a commit that fails refuses the upgrade', async () => {
      jest.spyOn(console, 'error').mockImplementation(() => {});
      await trial.listen(await makeServer());
      const [error] = await once(connect('/chat', 'conflicts'), 'error');
      expect([error.message, await trial.outcomes()]).toEqual(['Unexpected server response: 409', ['commit']]);
    });
  });
});
