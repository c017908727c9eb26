import fs from 'node:fs';
import path from 'node:path';
import { convertFile } from '../../src/cli/convert-file.js';
import { errorOf, MODES } from '../support/project.js';
import { containerIn, dumpText, faultsIn, linesOf, script, withBundle } from './bundle.js';
import { xmlFile } from './support.js';

const SERVICES = `services:
  log: { class: ../app.ts#FileLogger, public: true }
  pool: { class: ../app.ts#BigPool, public: true }
  made.log: { factory: ../app.ts#makeLogger, public: true }
  made.pool: { factory: ../app.ts#makePool, public: true }
  other.log: '@log'
  ../app.ts#Pool: { public: true }`;

const ALL = {
  tree: `option.object({
    logger: option.service('../app.js#Logger'),
    pools: option.list(option.service(Pool)).singular('pool'),
    any: option.map(option.service()),
    hook: option.code(),
    dir: option.path(),
  })`,
};

const FILES = {
  'config/a.yaml': `acme:
  logger: '@other.log'
  pools: ['@made.pool', '@../app.ts#Pool']
  any: { one: !reference made.log, two: '@?missing' }
  hook: ../app.ts#greet
  dir: data/100%%`,
  'config/a.xml': xmlFile(`<a:config logger="@other.log" hook="../app.ts#greet" dir="data/100%%">
    <a:pool>@made.pool</a:pool><a:pool>@../app.ts#Pool</a:pool>
    <a:any two="@?missing"><argument key="one" type="service" id="made.log" /></a:any>
  </a:config>`),
  'config/a.ts': script(`config.loadFromExtension('acme', {
    logger: '@other.log', pools: [ref('made.pool'), app.Pool], hook: app.greet, dir: 'data/100%%',
    any: { one: ref('made.log'), two: ref('missing').optional() } });`),
  'config/fluent.ts':
    script(`config.extension(Acme).logger(ref('other.log')).pool('@made.pool').pools('@../app.ts#Pool')
    .any('one', '@made.log').any('two', '@?missing').hook(constant('../app.ts#greet')).dir('./data/100%%');`),
};

async function expectAll(builder, mode) {
  const container = await containerIn(builder, mode);
  const { logger, pools, any, hook, dir } = container.get('holder').options;
  expect(logger).toBe(container.get('log'));
  expect(pools[0]).toBe(container.get('made.pool'));
  expect(pools[1]).toBe(container.get(builder.app().Pool));
  expect(Object.keys(any)).toEqual(['one']);
  expect(any.one).toBe(container.get('made.log'));
  expect(hook('you')).toBe('hello you');
  expect(path.normalize(dir)).toBe(path.join(builder.projectDir, 'config/data/100%'));
  expect(builder.getWarnings()).toEqual([]);
}

describe.each(MODES)('%s', (mode) => {
  test.each(Object.entries(FILES))('%s names services, code and a path', async (name, text) => {
    await expectAll(await withBundle(ALL, { 'config/services.yaml': SERVICES, [name]: text }), mode);
  });

  test('code is a class, a factory or a value, and a service is the target of an alias', async () => {
    const builder = await withBundle(
      {
        tree: 'option.object({ type: option.code(), make: option.code(), to: option.service() })',
        load: `builder.register('a', options.type); builder.register('b').class(options.type);
          builder.register('c').factory(options.make); builder.register('d').value(options.make);
          builder.register('e', Holder).args(inline(options.type)); builder.setAlias('f', options.to).public();`,
      },
      {
        'config/services.yaml': SERVICES,
        'config/deep/a.yaml': "acme: { type: ../../app.ts#BigPool, make: '%make%', to: '@../../app.ts#Pool' }",
        'config/b.yaml': 'parameters: { make: ../app.ts#makePool }',
      },
    );
    const container = await containerIn(builder, mode);
    const made = [container.get('a'), container.get('b'), container.get('c'), container.get('e').options];
    expect(made.map((each) => each.constructor.name)).toEqual(['BigPool', 'BigPool', 'Pool', 'BigPool']);
    expect(container.get('d')).toBe(builder.app().makePool);
    expect(container.get('f')).toBe(container.get(builder.app().Pool));
  });

  test("defaults and prepended blocks start from the bundle's file", async () => {
    const builder = await withBundle(
      {
        tree: `option.object({
          views: option.list(option.path()).default(['views']), cache: option.path(), hook: option.code().default('../app.js#greet'),
          pool: option.service(Pool).default('@../app.js#Pool'), logger: option.service().default('@?nothing'), off: option.service().default(null),
        })`,
        members: "prepend(builder) { builder.prependExtensionConfig('acme', { cache: './cache' }); }",
      },
      { 'config/services.yaml': SERVICES },
    );
    const container = await containerIn(builder, mode);
    const inBundle = (name) => `${builder.projectDir}/bundle/${name}`;
    expect(container.get('holder').options).toEqual({
      views: [inBundle('views')],
      cache: inBundle('cache'),
      hook: builder.app().greet,
      pool: container.get(builder.app().Pool),
      off: null,
    });
  });

  test('a path is absolute for the extension, and moves with the project', async () => {
    const builder = await withBundle(
      {
        tree: 'option.object({ dir: option.path().static(), more: option.list(option.path()) })',
        load: "builder.register('holder', Holder).args([options.dir + '/x', ...options.more]);",
      },
      {
        'config/a.yaml': `acme:
          dir: ../var
          more: ['%kernel.project_dir%/tmp', /srv, '%env(A)%/b', 'logs/%env(A)%', ../../shared, 2024]`,
      },
    );
    const container = await containerIn(builder, mode, { projectDir: '/moved', env: { A: 'a' } });
    expect(builder.extension.seen.dir).toBe(path.join(builder.projectDir, 'var'));
    expect(container.get('holder').options).toEqual([
      '/moved/var/x',
      '/moved/tmp',
      '/srv',
      'a/b',
      '/moved/config/logs/a',
      '/moved/../shared',
      '/moved/config/2024',
    ]);
    expect(builder.getWarnings()).toEqual([]);
    if (mode === 'dumped') expect(dumpText(builder)).not.toContain(builder.projectDir);
  });

  test('a variable option takes a reference, and keeps an at sign as text', async () => {
    const builder = await withBundle(
      { tree: 'option.object({ a: option.variable(), b: option.variable() })' },
      { 'config/services.yaml': `${SERVICES}\nacme: { a: !reference { id: log }, b: '@log' }` },
    );
    const container = await containerIn(builder, mode);
    expect(container.get('holder').options.a).toBe(container.get('log'));
    expect(container.get('holder').options.b).toBe('@log');
  });
});

describe.each([true, false])('with importServices: %s', (importServices) => {
  const faultsFor = async (block: string, bundle: object = ALL) =>
    faultsIn(
      await withBundle(
        { ...ALL, ...bundle },
        { 'config/services.yaml': SERVICES, 'config/a.yaml': `acme:\n  ${block}` },
        { importServices },
      ),
    );

  test.each([
    ["logger: '@lgo'", 'SERVICE_NOT_FOUND', 'Option "acme.logger" names the service "lgo", which is not defined.'],
    [
      "logger: '@pool'",
      'INVALID_OPTION',
      'Option "acme.logger" names the service "pool", which is not of the type Logger.',
    ],
    ["logger: '@?made.pool'", 'INVALID_OPTION', 'names the service "made.pool", which is not of the type Logger.'],
    [
      "pools: ['@pool', '@other.log']",
      'INVALID_OPTION',
      '"acme.pools.1" names the service "other.log", which is not of the type Pool.',
    ],
    ["pools: ['@made.log']", 'INVALID_OPTION', 'which is not of the type Pool.'],
    ['logger: log', 'INVALID_OPTION', 'must be a service ("@id"), but is "log".'],
    ["logger: '@%env(A)%'", 'STATIC_OPTION', 'is needed while the container is built'],
    ["pools: '%env(json:A)%'", 'STATIC_OPTION', 'is needed while the container is built'],
    ['hook: ../app.ts#gret', 'EXPORT_NOT_FOUND', 'gret'],
    ['hook: [a]', 'INVALID_OPTION', 'must be a code reference'],
    ["dir: ''", 'INVALID_OPTION', 'must be a path, but is "".'],
    ["dir: '%env(int:A)%'", 'INVALID_OPTION', 'must be a path, which "%env(int:A)%" does not give.'],
  ])('%s is one fault, at its line', async (block, code, message) => {
    const faults = await faultsFor(block);
    expect(faults).toEqual([expect.stringContaining(`${code} config/a.yaml:2 `)]);
    expect(faults[0]).toContain(message);
  });

  test('a service is checked even if the extension has no use for it', async () => {
    expect(await faultsFor("logger: '@lgo'", { load: '' })).toEqual([expect.stringContaining('config/a.yaml:2')]);
  });

  test('services of the type pass, also when decorated or added by a pass', async () => {
    const builder = await withBundle(
      ALL,
      {
        'config/services.yaml': `${SERVICES}
  wrapper: { class: ../app.ts#Holder, decorates: pool, arguments: ['@.inner'] }
acme: { logger: '@made.log', pools: ['@pool', '@late', '@made.pool'] }`,
      },
      { importServices },
    );
    builder.addCompilerPass(
      { process: (own) => void own.register('late', builder.app().BigPool) },
      { stage: 'beforeRemoving' },
    );
    const { pools } = (await containerIn(builder, 'dumped')).get('holder').options;
    expect(pools.map((pool) => pool.constructor.name)).toEqual(['Holder', 'BigPool', 'Pool']);
  });
});

test('a service that is overridden, or in a section that is off, need not exist', async () => {
  const builder = await withBundle(
    {
      tree: 'option.object({ a: option.service(), b: option.object({ c: option.service() }).canBeDisabled() })',
      load: '',
    },
    {
      'config/a.yaml': "acme: { a: '@gone', b: { c: '@gone' } }",
      'config/services.yaml': `${SERVICES}\nacme: { a: '@log', b: false }`,
    },
  );
  await builder.compile();
  expect([builder.extension.seen.a.id, linesOf(builder)]).toEqual(['log', []]);
});

test('a default that names no service is a fault only where it is needed, and says which option to set', async () => {
  const tree = "option.object({ logger: option.service().default('@logger') })";
  const { faults } = await errorOf(async () => (await withBundle({ tree })).compile());
  expect(faults).toMatchObject([
    {
      message: 'Option "acme.logger" defaults to the service "logger", which is not defined.',
      hint: 'Define it, or set "acme.logger" to another service.',
      location: { file: path.join(__dirname, 'bundle.ts') },
    },
  ]);
  const load = `builder.register('unused', Holder).private().args(options.logger);
    builder.register('holder', Holder).args(options.logger.orNull());`;
  const builder = await withBundle({ tree, load });
  expect([(await builder.compile()).get<any>('holder').options, linesOf(builder)]).toEqual([undefined, []]);
});

test.each([
  ['config/a.yaml', 'out/deep/a.xml'],
  ['config/a.xml', 'out/deep/a.yaml'],
  ['config/a.yaml', 'out/deep/a.ts'],
  ['config/a.ts', 'out/deep/a.yaml'],
  ['config/fluent.ts', 'a.xml'],
])('%s means the same once it is converted to %s', async (from, to) => {
  const builder = await withBundle(ALL, { 'config/services.yaml': SERVICES });
  const [source, target] = [from, to].map((name) => path.join(builder.projectDir, name));
  fs.writeFileSync(source!, FILES[from]);
  await convertFile(source!, target!, { extensions: [builder.extension] });
  await builder.load(to);
  await expectAll(builder, 'in memory');
});
