import { escapePercent, Extension, option } from 'kiln-di';
import { containerIn, linesOf, script, withBundle } from '../options/bundle.js';
import { builderFor, containerOf, errorOf, MODES } from '../support/project.js';

function extension(alias: string, members: Partial<Extension> & ThisType<any> = {}): Extension {
  return Object.assign(
    new (class extends Extension {
      alias = alias;
      load() {}
    })(),
    members,
  );
}

async function builderWith(yaml: string, ...extensions: Extension[]) {
  const builder = await builderFor({ 'app.yaml': yaml }, { debug: true });
  for (const each of extensions) builder.registerExtension(each);
  await builder.load('app.yaml');
  return builder;
}

describe('after', () => {
  test('orders prepend() and load() behind those that are registered', async () => {
    const calls: string[] = [];
    const noting = (alias: string, after?: string[]) =>
      extension(alias, {
        after,
        prepend: () => void calls.push(`prepend ${alias}`),
        load: () => void calls.push(alias),
      });
    await (await builderWith('', noting('a', ['absent', 'c']), noting('b'), noting('c'))).compile();
    expect(calls).toEqual(['prepend c', 'prepend a', 'prepend b', 'c', 'a', 'b']);
  });

  test('a cycle, and anything but aliases, are refused', async () => {
    const ring = await builderWith('', extension('a', { after: ['b'] }), extension('b', { requires: ['a'] }));
    await expect(ring.compile()).rejects.toThrow(/in a cycle: .*a.*b.*a/);
    await expect(builderWith('', extension('a', { after: 'b' as never }))).rejects.toThrow('must be a list of aliases');
  });
});

test('an extension is refused by a version of Kiln that it does not name', async () => {
  const { version } = require('../../package.json');
  await (await builderWith('', extension('a', { kilnVersions: `^${version} || ^99` }))).compile();
  await expect(builderWith('', extension('a', { kilnVersions: '^99' }))).rejects.toThrow(
    `Extension "a" works with the versions "^99" of kiln-di, and this is ${version}.`,
  );
});

describe('a parameter that another extension sets', () => {
  const uploads = () =>
    extension('uploads', { load: (_, own) => void own.setParameter('root', '/srv').setParameter('on', true) });
  const thumbs = (configuration) =>
    extension('thumbs', {
      configuration,
      load(configs, own) {
        own.setParameter('result', this.processConfiguration(configs));
      },
    });

  test.each(MODES)('reaches a block in either order, %s', async (mode) => {
    const behind = extension('behind', {
      after: ['thumbs'],
      load: (_, own) => void own.setParameter('copy', own.getParameter('result')),
    });
    const tree = option.object({ dir: option.string().static() });
    const builder = await builderWith("thumbs: { dir: '%root%/a' }", thumbs(tree), behind, uploads());
    expect((await containerOf(builder, mode)).getParameter('copy')).toEqual({ dir: '/srv/a' });
  });

  test.each([
    ['a default', () => thumbs(option.object({ on: option.boolean().default('%on%') }))],
    ['load()', () => extension('thumbs', { load: (_, own) => void own.getParameter('on') })],
  ])('is named as too late for %s', async (_, make) => {
    const { faults } = await errorOf(async () => (await builderWith('', make(), uploads())).compile());
    expect(faults).toMatchObject([
      { code: 'PARAMETER_NOT_FOUND', hint: expect.stringContaining('Extension "uploads" sets it') },
    ]);
  });

  test('one that nobody sets is still a fault', async () => {
    const builder = await builderWith(
      "thumbs: { dir: '%nope%' }",
      thumbs(option.object({ dir: option.string() })),
      uploads(),
    );
    await expect(builder.compile()).rejects.toThrow('needs the parameter "nope"');
  });
});

test('prepend() gets the values that load() does', async () => {
  const seen: unknown[] = [];
  const session = extension('session', {
    configuration: option.object({
      driver: option.string().static(),
      verbose: option.boolean().static(),
      trace: option.boolean().default('%kernel.debug%'),
      stores: option.map(option.list(option.string())),
      dir: option.path(),
    }),
    prepend(builder) {
      seen.push(
        builder.getExtensionConfig('session')[0],
        this.processConfiguration(builder.getExtensionConfig('session')),
      );
    },
    load(configs) {
      seen.push(this.processConfiguration(configs));
    },
  });
  const builder = await builderWith(
    `parameters: { driver: redis, versions: [1.10, '5%%'] }
session: { driver: '%driver%', verbose: '%kernel.debug%', stores: { '%driver%': '%versions%' }, dir: '%driver%/a' }`,
    session,
  );
  await builder.compile();
  const values = {
    driver: 'redis',
    verbose: true,
    trace: true,
    stores: { redis: ['1.10', '5%%'] },
    dir: `${builder.projectDir}/redis/a`,
  };
  expect(seen).toEqual([expect.objectContaining({ driver: '%driver%' }), values, values]);
});

test('prepend() tells of a parameter that only a load() will set, where it matters', async () => {
  const build = (block: string) =>
    builderWith(
      `a: ${block}`,
      extension('late', { load: (_, own) => void own.setParameter('text', 'x').setParameter('on', true) }),
      extension('a', {
        configuration: option.object({ passed: option.string(), read: option.string().static(), on: option.boolean() }),
        prepend(builder) {
          this.processConfiguration(builder.getExtensionConfig('a'));
        },
      }),
    );
  const builder = await build("{ passed: '%text%', read: '%text%' }");
  await builder.compile();
  expect(linesOf(builder)).toEqual([
    'PARAMETER_NOT_FOUND app.yaml:1 Option "a.read" is read by prepend(), when the parameter "text" is not defined.',
  ]);
  await expect((await build("{ on: '%on%' }")).compile()).rejects.toThrow(
    'prepend() runs before any extension has loaded',
  );
});

describe('two extensions that define the same thing', () => {
  const DEFINE = {
    service: (own) => own.register('log', Map),
    alias: (own, alias) => own.setAlias('log', alias).public(),
    parameter: (own, alias) => own.setParameter('log', alias),
    'same alias': (own) => own.setAlias('log', 'a'),
    list: (own, alias) => own.setParameter('log', [alias]),
  };
  const warningsOf = async (first: string, second: string, members = {}, yaml = '') => {
    const defining = (alias: string, kind: string, more = {}) =>
      extension(alias, { ...more, load: (_, own) => void (own.register(alias, Set), DEFINE[kind](own, alias)) });
    const builder = await builderWith(yaml, defining('a', first), defining('b', second, members));
    await builder.compile();
    return builder.getWarnings().map(({ code, message }) => `${code} ${message}`);
  };

  test.each([
    ['alias', 'alias', 'Alias'],
    ['service', 'alias', 'Alias'],
    ['alias', 'service', 'Service'],
    ['parameter', 'parameter', 'Parameter'],
  ])('%s and %s are a warning, unless the order is declared', async (first, second, subject) => {
    expect(await warningsOf(first, second)).toEqual([
      `DUPLICATE_ID ${subject} "log" of extension "b" replaces that of "a".`,
    ]);
    expect(await warningsOf(first, second, { after: ['a'] })).toEqual([]);
  });

  test('nothing is said if they agree, or the application decides', async () => {
    expect(await warningsOf('same alias', 'same alias')).toEqual([]);
    expect(await warningsOf('list', 'list')).toEqual([]);
    expect(await warningsOf('alias', 'alias', {}, "services: { log: '@a' }")).toEqual([]);
  });
});

describe('a section that was switched off', () => {
  const tree = 'option.object({ delivery: option.object({ sender: option.string() }).canBeEnabled() })';
  const build = async (...blocks: string[]) => {
    const files = Object.fromEntries(blocks.map((block, at) => [`config/${at}.yaml`, `acme:\n  delivery: ${block}`]));
    const builder = await withBundle({ tree }, files);
    await builder.compile();
    return [builder.extension.seen.delivery.enabled, linesOf(builder)];
  };

  test.each(['false', '{ enabled: false }'])('by %s warns at the key that switches it on', async (off) => {
    expect(await build(off, '{ sender: a }')).toEqual([
      true,
      [
        expect.stringMatching(
          /^SECTION_SWITCHED_ON config\/1.yaml:2 .*"acme.delivery".* switched off at config.0.yaml:2/,
        ),
      ],
    ]);
    expect((await build(off, '{ sender: a }', '{ sender: b }'))[1]).toHaveLength(1);
  });

  test('is quiet when a file says what it means', async () => {
    expect(await build('false', '{ enabled: true, sender: a }')).toEqual([true, []]);
    expect(await build('false', 'true', '{ sender: a }')).toEqual([true, []]);
    expect(await build('false', '{ sender: a }', 'false')).toEqual([false, []]);
  });
});

describe('a normaliser that is given a placeholder', () => {
  const warningsOf = async (tree: string, value: string) => {
    const builder = await withBundle(
      { tree: `option.object({ a: ${tree} })` },
      { 'config/a.yaml': `acme:\n  a: ${value}` },
    );
    await builder.compile();
    return linesOf(builder);
  };
  const DSN = 'option.object({ dsn: option.string(), port: option.integer() })';

  test.each([
    ["option.integer().normalize('string', (text) => parseInt(text) || 0)", "'%env(A)%'"],
    ["option.boolean().normalize('string', (text) => text === 'yes')", "'%env(A)%'"],
    ["option.list(option.string()).normalize('string', (text) => text.split(','))", "'%env(A)%'"],
    ["option.list(option.string()).normalize((it) => (typeof it === 'string' ? it.split(' ') : it))", "'%env(A)%'"],
    [`${DSN}.normalize('string', (dsn) => ({ dsn: dsn.toLowerCase() }))`, "'%env(A)%'"],
    [`${DSN}.normalize('string', (dsn) => ({ dsn: dsn.includes('://') ? dsn : 'pg://' + dsn }))`, "'%env(A)%'"],
    [`${DSN}.normalize('map', (map) => ({ port: Number(map.port) || 80 }))`, "{ port: '%env(int:A)%' }"],
  ])('is a warning if it reads the text: %s', async (tree, value) => {
    expect(await warningsOf(tree, value)).toEqual([
      expect.stringMatching(/^NORMALIZED_PLACEHOLDER config\/a.yaml:2 .*"acme.a"/),
    ]);
  });

  test.each([
    [`${DSN}.normalize('string', (dsn) => ({ dsn }))`, "'%env(A)%'"],
    [`${DSN}.normalize('string', (dsn) => ({ dsn: 'pg://' + dsn }))`, "'%env(A)%:%env(A)%/5%%'"],
    [
      `${DSN}.normalize('map', ({ url, ...rest }) => ({ dsn: url, ...rest }))`,
      "{ url: '%env(A)%', port: '%env(int:B)%' }",
    ],
    ["option.list(option.string()).normalize('string', (text) => text.split(','))", "'%env(csv:A)%'"],
  ])('is fine if it only carries it: %s', async (tree, value) => {
    expect(await warningsOf(tree, value)).toEqual([]);
  });
});

test("the fluent builder takes an option's own name beside its singular", async () => {
  const builder = await withBundle(
    {
      tree: `option.object({
        access_control: option.list(option.object({ path: option.string() })).singular('rule'),
        firewalls: option.map(option.object({ lazy: option.boolean() })).singular('wall'),
        hosts: option.list(option.string()).singular('server').castToList(),
      })`,
    },
    {
      'config/a.ts': script(`const acme = config.extension(Acme).accessControl([{ path: '/a' }]).hosts('a').hosts('b');
        acme.accessControl().path('/b');
        acme.rule().path('/c');
        acme.access_control({ path: '/d' }).firewalls({ a: { lazy: true } }).firewalls('b', { lazy: false });
        acme.firewalls('c').lazy(true);`),
    },
  );
  expect((await containerIn(builder, 'in memory')).get('holder').options).toEqual({
    access_control: ['/a', '/b', '/c', '/d'].map((path) => ({ path })),
    firewalls: { a: { lazy: true }, b: { lazy: false }, c: { lazy: true } },
    hosts: ['b'],
  });
});

test.each(MODES)('escapePercent() passes text as it is, %s', async (mode) => {
  const text = '100%% of %env(HOME)% and %name%, 5%';
  const builder = await builderWith(
    '',
    extension('a', { load: (_, own) => void own.setParameter('a', escapePercent(text)) }),
  );
  expect((await containerOf(builder, mode)).getParameter('a')).toBe(text);
});
