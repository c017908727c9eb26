import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { buildSync } from 'esbuild';
import { writeFiles } from '../support/project.js';
import { application, SERVICES } from './application.js';

const FILLERS = Array.from(
  { length: 200 },
  (_, i) => `\n  f${i}: {class: ./audit.cjs#Audit, arguments: [${i ? `'@f${i - 1}'` : "'@pdf'"}]}`,
).join('');

describe.each([
  ['small', SERVICES],
  ['large', `${SERVICES + FILLERS}\n  ./cart.cjs#Cart: {arguments: ['@f199']}`],
])('a %s dump with lazy imports', (size, services) => {
  let run: (dump: string, script: string) => void;
  beforeAll(async () => {
    const app = await application(services);
    for (const file of ['lazy.mjs', 'lazy.cjs']) await app.builder.dump(file, { lazyImports: true });
    run = app.run;
  });

  test.each(['lazy.mjs', 'lazy.cjs'])('%s imports just what each getAsync needs', (dump) =>
    run(
      dump,
      `assert.equal(news(), 'Level Upper');
      const container = createContainer({ env: { REGION: 'eu' } });
      assert.equal(container.getParameter('region'), 'EU');
      const [routes] = (await container.getAsync('router')).args;
      assert.equal(news(), 'Router');
      assert.deepEqual([...routes.keys()], ['Users', 'orders']);
      assert.ok((await routes.getAsync('orders')).args[1]());
      assert.equal(news(), 'Audit Db Orders');
      assert.notEqual(routes.get('orders'), container.get('orders'));

      const { Users } = await import('./users.cjs');
      assert.ok(container.has(Users) && routes.has(Users));
      const users = await container.getAsync(Users);
      assert.equal(news(), 'Users');
      assert.ok(users instanceof Users && container.get(Users) === users && routes.get(Users) === users);
      await container.getAsync('pdf');
      assert.deepEqual([news(), users.args[1].args], ['Pdf', []]);

      const scope = container.createScope({ provide: { visit: 'ada' } });
      assert.equal((await scope.getAsync('cart')).args[0], 'ada');
      assert.deepEqual([news(), scope.get('cart').args[0]], ['Cart', 'ada']);
      await assert.rejects(container.getAsync(class Users {}), { code: 'SERVICE_NOT_FOUND', message: /loaded twice/ });`,
    ),
  );

  test('a get that comes too early says what to await, and warmUp imports all', () =>
    run(
      'lazy.mjs',
      `const container = createContainer();
      const { Users } = await import('./users.cjs');
      for (const id of ['router', Users]) assert.throws(() => container.get(id), { code: 'NOT_IMPORTED', message: /Await getAsync/ });
      const [routes] = (await container.getAsync('router')).args;
      for (const key of ['orders', Users]) assert.throws(() => routes.get(key), { code: 'NOT_IMPORTED', message: /locator's getAsync/ });
      const [, pdf] = (await routes.getAsync(Users)).args;
      assert.throws(() => pdf.args, { code: 'NOT_IMPORTED', message: /"pdf"/ });
      await container.warmUp();
      assert.equal(news(), 'Audit Cart Db Level Orders Pdf Router Upper Users');
      assert.ok(pdf.args && routes.get('orders') && container.createScope({ provide: { visit: 1 } }).get('cart'));`,
    ));

  test('an override is not imported', () =>
    run(
      'lazy.mjs',
      `const { Users } = await import('./users.cjs');
      news();
      const container = createContainer({ overrides: [['db', 'fake db'], [Users, 'fake users']] });
      assert.equal((await container.getAsync('orders')).args[0], 'fake db');
      assert.equal(await container.getAsync(Users), 'fake users');
      assert.equal(news(), 'Audit Orders');
      assert.throws(() => createContainer().get('orders'), { code: 'NOT_IMPORTED' });`,
    ));

  test('CommonJS requires on get, and tries a failed module again', () =>
    run(
      'lazy.cjs',
      `const container = createContainer({ overrides: { db: null } });
      news();
      globalThis.broken = 'Audit';
      assert.throws(() => container.get('orders'), { code: 'IMPORT_FAILED', path: ['orders', 'audit'], message: /"audit".*not now/ });
      globalThis.broken = undefined;
      const { Users } = await import('./users.cjs');
      assert.ok(container.get('orders'));
      news();
      assert.deepEqual([container.get(Users).args[1].args, news()], [[], 'Pdf']);`,
    ));

  test('a module that was missing is imported the next time', () =>
    run(
      'lazy.mjs',
      `const { renameSync } = await import('node:fs');
      const container = createContainer();
      renameSync('db.cjs', 'away');
      await assert.rejects(container.getAsync('orders'), { code: 'IMPORT_FAILED', path: ['orders', 'db'] }).finally(() => renameSync('away', 'db.cjs'));
      assert.ok(await container.getAsync('orders'));`,
    ));

  if (size === 'large')
    test('a row of the table brings the rows that it needs', () =>
      run(
        'lazy.mjs',
        `const { Cart } = await import('./cart.cjs');
        news();
        const container = createContainer();
        assert.equal((await container.getAsync(Cart)).args[0], container.get('f199'));
        assert.equal(news(), 'Audit');`,
      ));
});

test('a lazy service in a ring with an async one is imported before that is built', async () => {
  const { builder, run } = await application(`services:
    pdf: {class: ./pdf.cjs#Pdf, lazy: true, arguments: ['@db']}
    db: {class: ./db.cjs#Db, init: start, arguments: [!service_closure '@users']}
    users: {class: ./users.cjs#Users, public: true, arguments: ['@pdf']}`);
  await builder.dump('lazy.mjs', { lazyImports: true });
  run('lazy.mjs', `assert.equal((await createContainer().getAsync('users')).args[0].args[0].constructor.name, 'Db');`);
});

test('getAsync of a switch imports the lazy case that it chose', async () => {
  const { builder, run } = await application(`services:
    pdf: {class: ./pdf.cjs#Pdf, lazy: true, arguments: [1]}
    format: {switch: '%env(FORMAT)%', public: true, cases: {pdf: '@pdf', none: !service {class: ./db.cjs#Db}}}`);
  await builder.dump('lazy.mjs', { lazyImports: true });
  run(
    'lazy.mjs',
    `const format = await createContainer({ env: { FORMAT: 'pdf' } }).getAsync('format');
    assert.deepEqual([format.args, news()], [[1], 'Pdf']);`,
  );
});

test('a bundler splits it, and a minified class is still found', async () => {
  const { dir, builder } = await application(
    'services: {./a.mjs#Alpha: {public: true}, ./b.mjs#Beta: {public: true, arguments: [1]}}',
    { 'a.mjs': 'export class Alpha { only = "in alpha"; }', 'b.mjs': 'export class Beta { only = "in beta"; }' },
  );
  await builder.dump('lazy.mjs', { lazyImports: true });
  writeFiles(dir, {
    'main.mjs': `
      import { Alpha } from './a.mjs';
      import { createContainer } from './lazy.mjs';
      console.log(Alpha.name !== 'Alpha', (await createContainer().getAsync(Alpha)).only);`,
  });
  const options = {
    bundle: true,
    minify: true,
    splitting: true,
    format: 'esm',
    outExtension: { '.js': '.mjs' },
  } as const;
  buildSync({ ...options, absWorkingDir: dir, entryPoints: ['main.mjs'], outdir: 'out' });
  expect(fs.readFileSync(path.join(dir, 'out/main.mjs'), 'utf8')).not.toContain('in beta');
  expect(execFileSync(process.execPath, ['out/main.mjs'], { cwd: dir, encoding: 'utf8' })).toBe('true in alpha\n');
});
