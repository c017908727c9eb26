import { bundleBuilder } from '../../../test/support/bundle-project.js';
import { containerOf, errorOf, MODES } from '../../../test/support/project.js';

const APP = `
import type { Pool, PoolConfig, Transaction } from 'kiln-di-postgres';
export class Orders {
  constructor(readonly pool: Pool, readonly reports: Pool, readonly reportsPool: Pool) {}
}
export class Checkout {
  constructor(readonly transaction: Transaction, readonly reportsTransaction: Transaction) {}
}
export class Tenant implements PoolConfig { constructor(readonly database: string) {} }`;

const builderWith = (options: string, services = '', top = '') =>
  bundleBuilder(
    `extensions: [kiln-di-postgres]
postgres: { ${options} }${top}
services:
  orders: { alias: Orders, public: true }
  checkout: { alias: Checkout, public: true }${services}`,
    { 'src/app.ts': APP },
  );

describe.each(MODES)('%s', (mode) => {
  test('pools and transactions are autowired by name', async () => {
    const builder = await builderWith("url: '%env(A)%', pools: { reports: { url: '%env(B)%', max: 2 } }");
    const container = await containerOf(builder, mode, { env: { A: 'postgres:///a', B: 'postgres:///b' } });
    const { pool, reports, reportsPool } = container.get('orders');
    expect([pool.options, reports.options]).toMatchObject([
      { connectionString: 'postgres:///a', max: 10 },
      { connectionString: 'postgres:///b', max: 2 },
    ]);
    expect(reportsPool).toBe(reports);

    const scope = container.createScope();
    expect(scope.get('checkout').transaction).toBe(scope.get('postgres.main.transaction'));
    expect(scope.get('checkout').reportsTransaction).toBe(scope.get('postgres.reports.transaction'));
    await container.dispose();
    expect([pool.ended, reports.ended]).toEqual([true, true]);
  });

  test('a connection for each tenant gives a pool for each tenant, which ends with it', async () => {
    const tenant = '\n  tenant: { class: ./src/app.ts#Tenant, synthetic: true, lifetime: tenant }';
    const builder = await builderWith("connection: '@tenant'", tenant, '\nscopes: [tenant]');
    const container = await containerOf(builder, mode, { env: {} });
    await container.start();
    const tenants = ['a', 'b'].map((database) =>
      container.createScope({ level: 'tenant', provide: { tenant: { database } } }),
    );
    const pools = tenants.map((each) => each.createScope().get('orders').pool);
    await tenants[0].dispose();
    expect(pools.map(({ options, ended }) => [options.database, ended])).toEqual([
      ['a', true],
      ['b', false],
    ]);
  });

  test('another pool leaves the main one in place, and has its name in camel case', async () => {
    const builder = await builderWith("pools: { reports_pool: { url: 'postgres:///b' } }");
    const container = await containerOf(builder, mode, { env: { DATABASE_URL: 'postgres:///a' } });
    const { pool, reportsPool } = container.get('orders');
    expect([pool, reportsPool].map(({ options }) => options.connectionString)).toEqual([
      'postgres:///a',
      'postgres:///b',
    ]);
  });

  test('a check of health answers for a connection string that cannot be read', async () => {
    const container = await containerOf(await builderWith(''), mode, {
      env: { DATABASE_URL: 'postgres://u:a#b/c@host:1/x' },
    });
    expect(await container.get('postgres.health').check()).toEqual({
      healthy: false,
      pools: { main: 'ERR_INVALID_URL' },
    });
  });

  test('with no options, it asks for DATABASE_URL', async () => {
    const container = await containerOf(await builderWith(''), mode, { env: {} });
    await expect(container.start()).rejects.toThrow('"DATABASE_URL"');
    const empty = await containerOf(await builderWith(''), mode, { env: { DATABASE_URL: '' } });
    expect(() => empty.get('orders')).toThrow('The url of the pool is empty');
  });
});

test.each([
  ['pools: { read-only: { url: a } }', 'cannot be the name of a parameter'],
  ['pools: { main: { url: b } }', 'is set at the top'],
  ["url: a, connection: '@Tenant'", 'both a "url" and a "connection"'],
  ['pools: { reports: { max: 1 } }', 'has no "url"'],
])('%s fails the build at its line', async (options, problem) => {
  const { faults } = await errorOf(async () => (await builderWith(options)).compile());
  expect(faults).toMatchObject([{ message: expect.stringContaining(problem), location: { line: 2 } }]);
});
