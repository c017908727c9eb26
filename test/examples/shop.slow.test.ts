import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { buildSync } from 'esbuild';
import pg from 'pg';
import { BUNDLES } from '../support/bundles.js';
import { CHECKOUT, npmInstall, packed, run, succeeded, tarballOf, type Outcome } from '../support/packed.js';
import { startPostgres, type Postgres } from '../support/postgres.js';
import { eventually, spawnShop, type ShopProcess } from './shop-process.js';
import { copySources } from './support.js';

type Env = Record<string, string>;

const CLEAN_EXIT = { code: 0, signal: null, stderr: '' };
const TEAPOT = { item: 'teapot', quantity: 1 };

const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'kiln-shop-')));
const dir = path.join(scratch, 'shop');
const MAIN = path.join(dir, 'dist/src/main.js');
let postgres: Postgres;
let ownTests: Outcome;
let lint: Outcome;

beforeAll(async () => {
  postgres = await startPostgres();
  copySources('shop', dir);
  fs.writeFileSync(path.join(dir, '.npmrc'), 'ignore-scripts=true\nupdate-notifier=false');
  npmInstall(dir, packed().tarball, ...['runtime', ...BUNDLES].map(tarballOf));
  lint = run('npm', ['run', '--silent', 'lint'], dir);
  ownTests = run('npm', ['run', '--silent', 'test'], dir);

  // From here on, there is only what production has.
  succeeded(run('npm', ['ci', '--omit=dev', '--prefer-offline', '--no-audit', '--no-fund'], dir));
  for (const source of ['src', 'services.yaml']) fs.rmSync(path.join(dir, source), { recursive: true });
}, 600_000);

afterAll(() => {
  postgres?.remove();
  fs.rmSync(scratch, { recursive: true, force: true });
});

let databases = 0;
let database: string;
const processes: ShopProcess[] = [];
const clients: pg.Client[] = [];

beforeEach(() => postgres.query(`CREATE DATABASE ${(database = `shop${++databases}`)}`));
afterEach(async () => {
  await Promise.all(processes.splice(0).map((each) => each.kill('SIGKILL')));
  await Promise.all(clients.splice(0).map((each) => each.end()));
});

const query = (sql: string) => postgres.query(sql, database);
const column = async (sql: string) => (await query(sql)).map((row) => Object.values(row)[0]);
const ascending = (ids: number[]) => [...ids].sort((a, b) => a - b);
const outboxIsEmpty = async () => (await query('SELECT FROM outbox')).length === 0;
const receiptsWrittenBy = (...workers: ShopProcess[]) =>
  ascending(workers.flatMap((worker) => worker.linesOf('receipt written')).map(({ orderId }) => orderId));

function launch(env: Env, main = MAIN): ShopProcess {
  const shop = spawnShop(main, { DATABASE_URL: postgres.urlOf(database), TENANTS: 'acme,globex', PORT: '0', ...env });
  processes.push(shop);
  return shop;
}

async function startWorker(env: Env = {}): Promise<ShopProcess> {
  const worker = launch({ ROLE: 'worker', ...env });
  await worker.logged('working');
  return worker;
}

/** A server whose tenants both have 10,000 teapots more. */
async function startServer(env: Env = {}, main?: string) {
  const server = launch({ ROLE: 'server', ...env }, main);
  const origin = (await server.logged('Server listening at ')).msg.split(' ').at(-1);
  async function send(tenant: string, route: string, body?: object) {
    const headers = { 'x-tenant': tenant, 'content-type': 'application/json' };
    const response = await fetch(origin + route, {
      method: body ? 'POST' : 'GET',
      headers,
      body: JSON.stringify(body),
    });
    const isJson = response.headers.get('content-type')?.includes('json');
    return { status: response.status, body: (await (isJson ? response.json() : response.text())) as any };
  }
  for (const tenant of ['acme', 'globex']) await send(tenant, '/stock', { item: 'teapot', quantity: 10_000 });
  return { ...server, send, order: (tenant = 'acme', goods: object = TEAPOT) => send(tenant, '/orders', goods) };
}

/** Holds up whoever writes to a table, in the middle of their transaction. */
async function lock(table: string) {
  const client = new pg.Client(postgres.urlOf(database)).on('error', () => undefined);
  clients.push(client);
  await client.connect();
  await client.query(`BEGIN; LOCK ${table} IN SHARE MODE`);
  const waiting = `SELECT pid FROM pg_locks WHERE NOT granted AND relation = '${table}'::regclass`;
  return {
    reached: () => eventually(async () => (await query(waiting)).length > 0),
    disconnectWaiting: () => query(`SELECT pg_terminate_backend(pid, 5000) FROM (${waiting}) AS waiting`),
    release: () => client.query('COMMIT'),
  };
}

describe('as a project', () => {
  test('its config has under 40 lines', () => {
    const config = fs.readFileSync(path.join(CHECKOUT, 'examples/shop/services.yaml'), 'utf8');
    expect(config.trimEnd().split('\n').length).toBeLessThan(40);
  });

  test('it type-checks, and passes its own tests and "kiln lint --strict"', () => {
    expect(succeeded(ownTests)).toMatch(/\bpass 4$/m);
    expect(succeeded(lint)).toMatch(/^No faults in \d+ services\.\n$/);
  });

  test('production installs no compiler', () => {
    const files = fs.readdirSync(path.join(dir, 'node_modules'), { recursive: true, encoding: 'utf8' });
    expect(files).toContain('kiln-di-runtime');
    const packages = files.filter((file) => path.basename(file) === 'package.json').map((file) => path.dirname(file));
    expect(packages.filter((name) => /(?:^|[\\/])(?:kiln-di|typescript|pglite)$/.test(name))).toEqual([]);
  });

  test.each(['PGlite', 'at DATABASE_URL'])('"npm run example:shop" runs it, with the database %s', async (kind) => {
    const DATABASE_URL = kind === 'PGlite' ? '' : postgres.urlOf(database);
    const output = succeeded(run('npm', ['run', '--silent', 'example:shop'], CHECKOUT, { DATABASE_URL }));
    expect(output).toContain(`The database is ${kind}`);
    expect(await query("SELECT FROM pg_tables WHERE tablename = 'orders'")).toHaveLength(DATABASE_URL ? 1 : 0);
    expect(output.match(/(?<=-> )\d+/g)).toEqual(['200', '201', '409', '200', '200', '404', '200', '404']);
    expect(output).toContain('acme, order 1: 2 x teapot');
    expect(output).toMatch(/The worker stopped with 0\.\nThe server stopped with 0\.\n$/);
  });

  test('it runs as one minified file, alone in a folder', async () => {
    const outfile = path.join(scratch, 'bundled/shop.mjs');
    const js = "import { createRequire } from 'node:module'; const require = createRequire(import.meta.url);";
    buildSync({
      entryPoints: [MAIN],
      outfile,
      bundle: true,
      minify: true,
      platform: 'node',
      format: 'esm',
      banner: { js },
    });

    const server = await startServer({}, outfile);
    expect((await server.order('acme', { item: 'vase', quantity: 1 })).status).toBe(409);
    const { body } = await server.order();
    expect(await column('SELECT order_id FROM outbox')).toEqual([body.id]);
    expect(await server.kill('SIGTERM')).toEqual(CLEAN_EXIT);
  });
});

describe('starting', () => {
  test('processes that start together migrate once, before they take work, and each has only its role', async () => {
    const [server, worker] = await Promise.all([startServer(), startWorker()]);
    expect(ascending([server, worker].map(({ log }) => log[0].applied))).toEqual([0, 2]);
    expect(server.linesOf('working')).toEqual([]);
    expect(worker.log.map(({ msg }) => msg)).toEqual(['migrated', 'working']);
  });

  test.each([
    [{ ROLE: 'server', PORT: 'eighty' }, /variable "PORT"/],
    [{ ROLE: 'cashier' }, /one of: server, worker/],
    [{ ROLE: 'server', RECEIPT_STORE: 'tape' }, /one of: database, disk/],
    [{ ROLE: 'worker', RECEIPT_STORE: 'disk' }, /"RECEIPTS_DIR" is not set/],
  ])('%j stops it before it touches the database', async (env, message) => {
    expect(await launch(env).exited).toMatchObject({ code: 1, stderr: expect.stringMatching(message) });
    expect(await query("SELECT FROM pg_tables WHERE schemaname = 'public'")).toEqual([]);
  });
});

describe('a request', () => {
  test('that fails leaves no row, whether it is refused, a listener throws or the commit fails', async () => {
    const server = await startServer();
    expect((await server.order('acme', { item: 'teapot', quantity: 0 })).status).toBe(400);
    expect((await server.order('acme', { item: 'vase', quantity: 1 })).status).toBe(409);

    const failure = { status: 500, body: { error: 'Internal Server Error' } };
    await query('ALTER TABLE outbox ADD CONSTRAINT never CHECK (false)');
    expect(await server.order()).toEqual(failure);
    await query(`ALTER TABLE outbox DROP CONSTRAINT never; CREATE TABLE nothing (id integer PRIMARY KEY);
                 ALTER TABLE outbox ADD FOREIGN KEY (order_id) REFERENCES nothing INITIALLY DEFERRED`);
    expect(await server.order()).toEqual(failure);

    expect(await column('SELECT last_value::integer FROM orders_id_seq')).toEqual([3]);
    expect(await column('SELECT id FROM orders UNION SELECT order_id FROM outbox')).toEqual([]);
    expect(await column('SELECT quantity FROM stock')).toEqual([10_000, 10_000]);
  });

  test('sees and logs only its own tenant, among many at once', async () => {
    const server = await startServer();
    const tenants = Array.from({ length: 40 }, (_, index) => (index % 2 ? 'acme' : 'globex'));
    const orders = await Promise.all(tenants.map(async (tenant) => ({ tenant, ...(await server.order(tenant)).body })));

    await eventually(() => server.linesOf('order placed').length === orders.length);
    const lines = server.linesOf('order placed');
    for (const tenant of ['acme', 'globex']) {
      const own = ascending(orders.filter((order) => order.tenant === tenant).map(({ id }) => id));
      expect(ascending((await server.send(tenant, '/orders')).body.map(({ id }) => id))).toEqual(own);
      expect(ascending(lines.filter((line) => line.tenant === tenant).map(({ orderId }) => orderId))).toEqual(own);
    }
    expect(new Set(lines.map(({ requestId }) => requestId)).size).toBe(orders.length);

    await server.send('acme', '/stock', { item: 'vase', quantity: 1 });
    expect((await server.order('globex', { item: 'vase', quantity: 1 })).status).toBe(409);
    for (const stranger of ['initech', '', 'constructor']) expect((await server.order(stranger)).status).toBe(404);
  });

  test('that loses its connection is told so, and the next works', async () => {
    const server = await startServer();
    const outbox = await lock('outbox');
    const doomed = server.order();
    await outbox.reached();
    await outbox.disconnectWaiting();
    await postgres.dropConnections();

    const error = 'The connection of the pool "main" was lost (57P01), so the transaction is not committed.';
    expect(await doomed).toEqual({ status: 503, body: { error } });
    const next = await server.order();
    expect(next.status).toBe(201);
    expect(await column('SELECT id FROM orders')).toEqual([next.body.id]);
  });

  test('has spans only if TRACE_SERVICES is on', async () => {
    const servers = await Promise.all([startServer(), startServer({ TRACE_SERVICES: 'true' })]);
    for (const server of servers) await server.order().then(() => server.kill('SIGTERM'));

    const [off, on] = servers.map((server) => server.linesOf('span'));
    expect(off).toEqual([]);
    expect(on!.map(({ span }) => span)).toEqual(['QueueReceipt.handle', 'PlaceOrderHandler.handle']);
    expect(on![0].traceId).toBe(on![1].traceId);
  });
});

describe('a job', () => {
  test.each([
    ['database', { rows: 1, files: [] }],
    ['disk', { rows: 0, files: ['1.txt'] }],
  ])('writes to the store "%s", which only its tenant can read', async (store, expected) => {
    const folder = path.join(scratch, store);
    fs.mkdirSync(path.join(folder, 'acme'), { recursive: true });
    const env: Env = { RECEIPT_STORE: store, ...(store === 'disk' && { RECEIPTS_DIR: folder }) };
    const [server] = await Promise.all([startServer(env), startWorker(env)]);
    await server.order();
    await eventually(outboxIsEmpty);

    expect(await server.send('acme', '/orders/1/receipt')).toEqual({ status: 200, body: 'acme, order 1: 1 x teapot' });
    expect((await server.send('globex', '/orders/1/receipt')).status).toBe(404);
    const rows = (await query('SELECT FROM receipts')).length;
    expect({ rows, files: fs.readdirSync(path.join(folder, 'acme')) }).toEqual(expected);
  });

  test('that fails is put off, and holds up no other', async () => {
    const server = await startServer();
    await query('ALTER TABLE receipts ADD CHECK (order_id <> 1)');
    await server.order().then(() => server.order());
    const worker = await startWorker();
    await worker.logged('receipt written');
    await worker.kill('SIGTERM');

    expect(worker.linesOf('job failed')).toMatchObject([{ orderId: 1, tenant: 'acme' }]);
    expect(await column('SELECT order_id FROM receipts')).toEqual([2]);
    expect(await column('SELECT order_id FROM outbox WHERE run_at > now()')).toEqual([1]);
  });

  test('survives a crash of its worker', async () => {
    await (await startServer()).order();
    const receipts = await lock('receipts');
    const crashing = await startWorker();
    await receipts.reached();
    await crashing.kill('SIGKILL');
    await receipts.release();

    await (await startWorker()).logged('receipt written');
    await eventually(outboxIsEmpty);
    expect(await column('SELECT order_id FROM receipts')).toEqual([1]);
  });

  test('survives a lost connection, as its worker does', async () => {
    await (await startServer()).order();
    const receipts = await lock('receipts');
    const worker = await startWorker();
    await receipts.reached();
    await receipts.disconnectWaiting();
    expect((await worker.logged('the outbox is out of reach')).err.code).toBe('CONNECTION_LOST');
    await receipts.release();

    await eventually(outboxIsEmpty);
    expect(await column('SELECT order_id FROM receipts')).toEqual([1]);
  });
});

// Windows has no signal that a child can catch.
(process.platform === 'win32' ? describe.skip : describe)('SIGTERM', () => {
  test('waits for the request and the job that are under way', async () => {
    const server = await startServer();
    await server.order();
    const [stock, receipts] = [await lock('stock'), await lock('receipts')];
    const [worker, reply] = [await startWorker(), server.order()];
    await Promise.all([stock.reached(), receipts.reached()]);

    const exits = Promise.all([worker.kill('SIGTERM'), server.kill('SIGTERM')]);
    await eventually(() => server.send('', '/health').then(({ status }) => status === 503, Boolean));
    await Promise.all([stock.release(), receipts.release()]);

    expect(await exits).toEqual([CLEAN_EXIT, CLEAN_EXIT]);
    expect((await reply).status).toBe(201);
    expect(await column('SELECT order_id FROM receipts')).toEqual([1]);
    expect(await column('SELECT order_id FROM outbox')).toEqual([2]);
  });

  test('under load loses no order and no job, and repeats none', async () => {
    const server = await startServer();
    const accepted: number[] = [];
    async function keepOrdering(tenant: string): Promise<void> {
      for (;;) {
        const reply = await server.order(tenant).catch(() => undefined);
        if (reply?.status !== 201) return;
        accepted.push(reply.body.id);
      }
    }
    const load = Promise.all(Array.from({ length: 24 }, (_, index) => keepOrdering(index % 2 ? 'acme' : 'globex')));
    await eventually(() => accepted.length >= 400);
    const first = await Promise.all([startWorker(), startWorker()]);
    await eventually(() => first.every((worker) => worker.linesOf('receipt written').length >= 10));

    const exits = await Promise.all([server, ...first].map((each) => each.kill('SIGTERM')));
    await load;
    expect(exits).toEqual([CLEAN_EXIT, CLEAN_EXIT, CLEAN_EXIT]);
    expect(await column('SELECT id FROM orders ORDER BY id')).toEqual(ascending(accepted));
    expect(await column('SELECT sum(quantity)::integer FROM stock')).toEqual([20_000 - accepted.length]);
    expect(await outboxIsEmpty()).toBe(false);

    const second = await Promise.all([startWorker(), startWorker()]);
    await eventually(outboxIsEmpty);
    await Promise.all(second.map((worker) => worker.kill('SIGTERM')));
    expect(receiptsWrittenBy(...first, ...second)).toEqual(ascending(accepted));
    expect(await column('SELECT order_id FROM receipts ORDER BY 1')).toEqual(ascending(accepted));
    expect([server, ...first, ...second].flatMap(({ log }) => log).filter(({ level }) => level >= 50)).toEqual([]);
  });
});
