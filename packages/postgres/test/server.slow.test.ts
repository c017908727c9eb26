import { bundleBuilder } from '../../../test/support/bundle-project.js';
import { startPostgres, type Postgres } from '../../../test/support/postgres.js';
import { errorOf, factoryOf, MODES } from '../../../test/support/project.js';

const APP = `
import type { PostgresHealth, Transaction } from 'kiln-di-postgres';
export class Notes {
  constructor(readonly transaction: () => Transaction, readonly health: PostgresHealth) {}
  add(text: string) { return this.transaction().query('INSERT INTO notes VALUES ($1)', [text]); }
}`;
const CONFIG = `extensions: [kiln-di-postgres]
postgres: { max: 3, connect_timeout: 3000 }
services:
  notes: { alias: Notes, public: true }`;

let server: Postgres;
beforeAll(async () => {
  server = await startPostgres();
  await server.query('CREATE TABLE notes (text text UNIQUE DEFERRABLE INITIALLY DEFERRED)');
});
afterAll(() => server.remove());

const saved = async () => (await server.query('SELECT text FROM notes ORDER BY text')).map(({ text }) => text);

describe.each(MODES)('%s', (mode) => {
  let create, container, notes, pool;
  beforeAll(async () => (create = await factoryOf(await bundleBuilder(CONFIG, { 'src/app.ts': APP }), mode)));
  beforeEach(async () => {
    await server.query('TRUNCATE notes');
    container = await create({ env: { DATABASE_URL: server.urlOf() } });
    [notes, pool] = [container.get('notes'), container.get('postgres.main.pool')];
  });
  afterEach(async () => {
    expect(pool.idleCount).toBe(pool.totalCount);
    await container.dispose();
  });

  test('a transaction begins on first use, and is committed when its scope succeeds', async () => {
    await container.runInScope(() => void notes.transaction());
    expect(pool.totalCount).toBe(0);
    await container.runInScope(async () => {
      await notes.add('a');
      expect(await saved()).toEqual([]);
      void notes.add('not awaited');
    });
    expect(await saved()).toEqual(['a', 'not awaited']);
  });

  test('of many scopes at once, those that fail leave no row', async () => {
    const work = async (at: number) => {
      await notes.add(`${at % 2 ? 'odd' : 'even'} ${at}`);
      if (at % 2) throw new Error('failed');
    };
    await Promise.allSettled(Array.from({ length: 40 }, (_, at) => container.runInScope(() => work(at))));
    expect((await saved()).map((text) => text.split(' ')[0])).toEqual(new Array(20).fill('even'));
  });

  test('a commit that fails, or that follows a failed query, fails the scope', async () => {
    const twice = () => Promise.all([notes.add('a'), notes.add('a')]);
    expect(await errorOf(() => container.runInScope(twice))).toMatchObject({ code: '23505' });
    const swallowing = () => notes.add('a').then(() => notes.transaction().query('nonsense').catch(String));
    expect(await errorOf(() => container.runInScope(swallowing))).toMatchObject({ code: 'TRANSACTION_ABORTED' });
    expect(await saved()).toEqual([]);
  });

  test('a query after the end of its scope is refused', async () => {
    const transaction = await container.runInScope(() => notes.transaction());
    await expect(transaction.query('SELECT 1')).rejects.toMatchObject({ code: 'TRANSACTION_ENDED' });
  });

  test('a pool that is used up says so', async () => {
    const nested = (depth: number) => container.runInScope(() => notes.add(`${depth}`).then(() => nested(depth + 1)));
    await expect(nested(1)).rejects.toThrow('all 3 are in use');
  });

  test('a lost connection gives a clear error, and the next scope works', async () => {
    const work = async () => {
      await notes.add('lost');
      await server.dropConnections();
      await notes.add('also lost');
    };
    expect(await errorOf(() => container.runInScope(work))).toMatchObject({
      code: 'CONNECTION_LOST',
      message: expect.stringMatching(/pool "main" was lost .* is not committed/),
    });
    await container.runInScope(() => notes.add('a'));
    await server.dropConnections();
    await container.runInScope(() => notes.add('b'));
    expect(await saved()).toEqual(['a', 'b']);
  });

  test('while the server is down, health and errors say so without its address', async () => {
    expect(await notes.health.check()).toEqual({ healthy: true, pools: { main: 'ok' } });
    server.stop();
    try {
      const error = await errorOf(() => container.runInScope(() => notes.add('a')));
      expect(error).toMatchObject({ code: 'NO_CONNECTION', message: expect.not.stringContaining('127.0.0.1') });
      expect(await notes.health.check()).toEqual({ healthy: false, pools: { main: 'ECONNREFUSED' } });
    } finally {
      server.start();
    }
    expect((await notes.health.check()).healthy).toBe(true);
  });
});
