import { errorOf, importFrom } from '../support/project.js';
import { application, SERVICES } from './application.js';

test('a dump of some services imports and holds only what they need, and leaves the next dump whole', async () => {
  const { builder, run } = await application(`${SERVICES}\n  shop: {alias: cart}`);
  await builder.dump('cart.mjs', { only: ['shop'] });
  await builder.dump('all.mjs');
  run(
    'cart.mjs',
    `assert.equal(news(), 'Audit Cart Db Orders Upper');
    const container = createContainer({ env: {} });
    container.checkEnv();
    await container.warmUp();
    assert.deepEqual(['cart', 'shop', 'router', 'Users'].map((id) => container.has(id)), [true, true, false, false]);
    assert.equal(container.createScope({ provide: { visit: 'ada' } }).get('shop').args[0], 'ada');`,
  );
  run('all.mjs', `assert.ok((await createContainer().getAsync('router')).args[0].get('Users'));`);
});

test('checkEnv covers the variables of the services that are kept', async () => {
  const { builder, run } = await application(`
parameters: {a: '%env(A)%', b: '%env(B)%'}
services: {a: {class: ./db.cjs#Db, public: true, arguments: ['%a%']}, b: {class: ./db.cjs#Db, public: true, arguments: ['%b%']}}`);
  await builder.dump('a.mjs', { only: ['a'] });
  run(
    'a.mjs',
    `createContainer({ env: { A: '1' } }).checkEnv();
    assert.throws(() => createContainer({ env: {} }).checkEnv(), /"A"/);
    assert.equal(createContainer({ env: { B: '2' } }).getParameter('b'), '2');`,
  );
});

test('a class can be given as itself, by name or by reference', async () => {
  const { dir, builder, run } = await application(`${SERVICES}\n  ./other.cjs#Cart: ~\n  ./cart.cjs#Cart: ~`, {
    'other.cjs': 'exports.Cart = class Cart {};',
  });
  const { Users } = await importFrom(dir, 'users.cjs');
  for (const id of [Users, 'Users', './users.cjs#Users']) {
    await builder.dump('users.mjs', { only: [id], lazyImports: true });
    run('users.mjs', `assert.ok((await createContainer().getAsync('Users')) && !createContainer().has('orders'));`);
  }
  expect((await errorOf(() => builder.dump('cart.mjs', { only: ['Cart'] }))).code).toBe('AMBIGUOUS_ID');
  await builder.dump('cart.mjs', { only: ['./cart.cjs#Cart'] });
  run('cart.mjs', `assert.equal(news(), 'Cart Upper');`);
});

test('each id that is unknown or private is a fault', async () => {
  const { builder } = await application();
  expect((await errorOf(() => builder.dump('c.mjs', { only: ['order', 'db', 'cart'] }))).faults).toMatchObject([
    { code: 'SERVICE_NOT_FOUND', hint: 'Did you mean "orders"?' },
    { code: 'SERVICE_PRIVATE', location: { line: 5 } },
  ]);
  for (const only of [[], 'cart', [1]] as any[])
    expect((await errorOf(() => builder.dump('c.mjs', { only }))).code).toBe('INVALID_ARGUMENT');
});
