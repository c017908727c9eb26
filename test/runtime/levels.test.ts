import { nextTurn, partsContainer } from '../support/parts.js';
import { errorOf, MODES } from '../support/project.js';

const SHOP = `
      name: {synthetic: true, lifetime: tenant, ambient: true}
      user: {synthetic: true, lifetime: scoped, ambient: true}
      pool: {factory: #connect, lifetime: tenant, arguments: ['@name']}
      socket: {class: #SyncResource, lifetime: connection, arguments: [socket, '@pool']}
      orders: {class: #SyncResource, lifetime: scoped, arguments: [orders, '@pool', '@user']}
      borrowed: {factory: #same, lifetime: scoped, arguments: ['@pool']}
      audit: {class: #Part, lifetime: tenant, arguments: [audit, !service_closure '@user']}
      billing: {class: #Part, arguments: [billing, !service_closure '@name']}
      clock: {class: #Part, lifetime: scoped}
scopes: [tenant, connection]`;

const tenantOf = (container, name) => container.createScope({ level: 'tenant', provide: { name } });

describe.each(MODES)('%s', (mode) => {
  test('the scopes inside a tenant share its services, and no other tenant does', async () => {
    const { container, log } = await partsContainer(mode, SHOP);
    const [acme, zeta] = [tenantOf(container, 'acme'), tenantOf(container, 'zeta')];
    const parents = [acme, acme.createScope({ level: 'connection' }), zeta];
    const [a, b, c] = await Promise.all(
      parents.map((each) => each.createScope({ provide: { user: 1 } }).getAsync('orders')),
    );
    expect([a === b, a.needs[0] === b.needs[0], c.needs[0].name]).toEqual([false, true, 'zeta']);
    expect(log.filter((event) => event.startsWith('connecting')).sort()).toEqual([
      'connecting acme',
      'connecting zeta',
    ]);
  });

  test('a parent disposes of its children first, and a child of nothing of its parent', async () => {
    const { container, log } = await partsContainer(mode, SHOP);
    const tenant = tenantOf(container, 'acme');
    const connection = tenant.createScope({ level: 'connection' });
    await connection.runInScope((scope) => scope.getAsync('borrowed'));
    const [busy, idle] = [connection.createScope({ provide: { user: 1 } }), connection.createScope()];
    busy.get('orders');
    busy.get('socket');
    log.length = 0;
    await tenant.dispose();
    expect(log).toEqual(['dispose orders', 'dispose socket', 'dispose acme']);
    for (const use of [() => idle.get('clock'), () => connection.createScope()])
      expect(use).toThrow('This scope has been disposed of');
  });

  test('the container does not wait for an idle tenant, and disposes of it', async () => {
    const { container, log } = await partsContainer(mode, SHOP);
    await tenantOf(container, 'acme').getAsync('pool');
    await container.dispose({ drain: 2 ** 30 });
    expect(log.at(-1)).toBe('dispose acme');
  });

  test('says which level is missing or out of order', async () => {
    const { container } = await partsContainer(mode, SHOP);
    const tenant = tenantOf(container, 'acme');
    const skipping = container.createScope({ provide: { user: 1 } });
    expect((await errorOf(() => skipping.getAsync('orders'))).message).toContain("createScope({ level: 'tenant' })");
    expect([skipping.has('name'), tenant.createScope().has('name')]).toEqual([false, true]);
    expect(() => tenant.get('clock')).toThrow('"clock" is scoped, so this scope cannot give it');
    expect(() => tenantOf(tenant, 'x')).toThrow('The levels inside this one are: connection, scoped.');
    expect(() => container.createScope({ level: 'tennant' })).toThrow('tenant, connection, scoped');
    expect(() => skipping.createScope()).toThrow('No scope of the level "scoped" can be opened here');
    expect(() => tenant.createScope({ provide: { name: 'x' } })).toThrow(
      "Provide it to createScope({ level: 'tenant' })",
    );
    expect(() => container.createScope({ level: 'tenant' }).get('name')).toThrow(
      "option of createScope({ level: 'tenant' })",
    );
  });

  test('an override needs no scope of its level', async () => {
    const { container } = await partsContainer(mode, SHOP, { overrides: { pool: 'double' } });
    for (const parent of [container, tenantOf(container, 'acme')])
      expect((await parent.createScope({ provide: { user: 1 } }).getAsync('orders')).needs[0]).toBe('double');
  });

  test("ambient services work at every level, and one tenant never sees another's request", async () => {
    const { container } = await partsContainer(mode, SHOP);
    const [acme, zeta] = [tenantOf(container, 'acme'), tenantOf(container, 'zeta')];
    const [[currentUser], [currentTenant]] = [acme.get('audit').needs, container.get('billing').needs];
    expect(await acme.runInScope({ provide: { user: 'ann' } }, () => [currentUser(), currentTenant()])).toEqual([
      'ann',
      'acme',
    ]);
    expect(zeta.run(currentTenant)).toBe('zeta');
    expect((await errorOf(() => zeta.runInScope({ provide: { user: 'zoe' } }, currentUser))).code).toBe(
      'SCOPE_REQUIRED',
    );
    expect((await errorOf(() => currentTenant())).message).toContain('no scope of the level "tenant"');
  });

  test.each([
    ['class: #Watcher', 'SCOPE_REQUIRED SCOPE_REQUIRED'],
    ['class: #Watcher, lazy: true', 'SCOPE_REQUIRED SCOPE_REQUIRED'],
    ['class: #Watcher, init: start', 'SCOPE_REQUIRED SCOPE_REQUIRED'],
    ['class: #Watcher, lifetime: tenant', 'acme SCOPE_REQUIRED'],
    ['class: #Watcher, lifetime: transient', 'acme ann'],
  ])('a timer that {%s} starts in a request sees: %s', async (settings, seen) => {
    const services = SHOP.replace(
      '\nscopes',
      `\n      watcher: {${settings}, arguments: [w, !service_closure '@name', !service_closure '@user']}\nscopes`,
    );
    const { container } = await partsContainer(mode, services);
    const look = async (scope) => (await scope.getAsync('watcher')).seen;
    expect(await tenantOf(container, 'acme').runInScope({ provide: { user: 'ann' } }, look)).toBe(seen);
  });

  test('"lifetime: auto" is the longest that its dependencies allow', async () => {
    const services = `
      name: {synthetic: true, lifetime: tenant}
      user: {synthetic: true, lifetime: scoped, ambient: true}
      clock: {class: #Part, lifetime: auto, arguments: [clock, !service_closure '@user']}
      pool: {class: #Part, lifetime: auto, arguments: [pool, '@name', '@clock']}
      query: {class: #Part, lifetime: transient, arguments: [query, '@user']}
      orders: {class: #SyncResource, lifetime: auto, arguments: [orders, '@pool', !service {class: #Part, arguments: [inline, '@query']}]}
      transaction: {class: #Runner, lifetime: auto, on_success: commit, arguments: [transaction, '@pool']}
scopes: [tenant]`;
    const { container, log } = await partsContainer(mode, services);
    const [acme, zeta] = [tenantOf(container, 'acme'), tenantOf(container, 'zeta')];
    const scopes = [acme, acme, zeta].map((tenant) => tenant.createScope({ provide: { user: 1 } }));
    const count = (id) => new Set(scopes.map((scope) => scope.get(id))).size;
    expect(['clock', 'pool', 'orders', 'transaction'].map(count)).toEqual([1, 2, 3, 3]);
    await scopes[0].dispose();
    await nextTurn();
    expect(log).toContain('dispose orders');
  });
});
