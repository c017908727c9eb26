// Starts a server and a worker, as production would, sends a few requests, and stops both.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import readline from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { PGlite } from '@electric-sql/pglite';
import { PGLiteSocketServer } from '@electric-sql/pglite-socket';

const MAIN = path.join(import.meta.dirname, '../src/main.js');

interface Database extends AsyncDisposable {
  url: string;
}

interface Role extends AsyncDisposable {
  /** The line of its log that said that it is ready. */
  ready: string;
}

/** PGlite has one session. Its socket server makes transactions take turns, and the shop does all its work in them. */
async function openDatabase(): Promise<Database> {
  if (process.env.DATABASE_URL) return { url: process.env.DATABASE_URL, [Symbol.asyncDispose]: async () => {} };
  const db = await PGlite.create();
  const socket = new PGLiteSocketServer({ db, host: '127.0.0.1', port: 0, maxConnections: 20 });
  await socket.start();
  return {
    url: `postgres://postgres@${socket.getServerConn()}/postgres`,
    [Symbol.asyncDispose]: () => socket.stop().then(() => db.close()),
  };
}

async function start(role: string, database: Database, readyMessage: string): Promise<Role> {
  const settings = { HOST: '127.0.0.1', PORT: '0', LOG_LEVEL: 'info', TENANTS: 'acme,globex' };
  const env = { ...process.env, ...settings, ROLE: role, DATABASE_URL: database.url };
  const child = spawn(process.execPath, [MAIN], { env, stdio: ['ignore', 'pipe', 'inherit'] });
  process.once('exit', () => child.kill());
  const closed = once(child, 'close');
  const ready = await new Promise<string>((resolve, reject) => {
    void closed.then(() => reject(new Error(`The ${role} did not start.`)));
    readline.createInterface(child.stdout).on('line', (line) => {
      const { name, msg, tenant, span, req, res } = JSON.parse(line) as Record<string, string>;
      if (!req && !res) console.log(`    ${role} | ${name}: ${span ?? msg}${tenant ? ` (${tenant})` : ''}`);
      if (msg.startsWith(readyMessage)) resolve(msg);
    });
  });
  async function stop(): Promise<void> {
    child.kill('SIGTERM');
    const [code, signal] = await closed;
    console.log(`The ${role} stopped with ${code ?? signal}.`);
  }
  return { ready, [Symbol.asyncDispose]: stop };
}

await using database = await openDatabase();
console.log(`The database is ${process.env.DATABASE_URL ? 'at DATABASE_URL' : 'PGlite, in memory'}.`);
await using server = await start('server', database, 'Server listening at ');
const origin = server.ready.split(' ').at(-1);

function request(tenant: string, route: string, body?: object): Promise<Response> {
  const headers = { 'x-tenant': tenant, 'content-type': 'application/json' };
  return fetch(origin + route, { method: body ? 'POST' : 'GET', headers, body: JSON.stringify(body) });
}

async function show(tenant: string, route: string, body?: object): Promise<string> {
  const response = await request(tenant, route, body);
  const text = await response.text();
  console.log(
    `${tenant}: ${body ? `POST ${route} ${JSON.stringify(body)}` : `GET ${route}`} -> ${response.status} ${text}`,
  );
  return text;
}

await show('acme', '/stock', { item: 'teapot', quantity: 3 });
const { id } = JSON.parse(await show('acme', '/orders', { item: 'teapot', quantity: 2 })) as { id: number };
await show('acme', '/orders', { item: 'teapot', quantity: 500 });
await show('acme', '/orders');
await show('globex', '/orders');
await show('initech', '/orders');

const receipt = `/orders/${id}/receipt`;
await using worker = await start('worker', database, 'working');
console.log(`The worker is ${worker.ready} on the job that has waited in the outbox.`);
for (let tries = 50; tries > 0 && !(await request('acme', receipt)).ok; tries--) await sleep(100);
await show('acme', receipt);
await show('globex', receipt);
