import fs from 'node:fs';
import path from 'node:path';
import { ContainerBuilder } from 'kiln-di';
import { extensionText, installedBundle } from '../support/bundle.js';
import { builderFor, containerOf, errorOf, MODES } from '../support/project.js';

const PACKAGE = {
  'index.js': `export class SystemClock { name = 'system'; }
    export class Pool { constructor(name) { this.name = name; } }
    export class Cron { constructor(clock) { this.clock = clock; } }`,
  'index.d.ts': `export interface Clock { name: string }
    export declare class SystemClock implements Clock { name: string }
    export declare class Pool { name: string; constructor(name: string) }
    export declare class Cron { clock: Clock; constructor(clock: Clock) }`,
};
const APP = `/** @typedef {import('acme').Clock} Clock */
/** @implements {Clock} */
export class Fixed { name = 'fixed'; }
/** @implements {Clock} */
export class Skewed {
  /** @param {Clock} inner */
  constructor(inner) { this.name = 'skewed ' + inner.name; }
}
export class App {
  /** @param {Clock} clock @param {Clock[]} all @param {import('acme').Cron} cron */
  constructor(clock, all, cron) { this.got = [clock.name, all.map(({ name }) => name).join(), cron.clock.name]; }
}
export class Reports {
  /** @param {import('acme').Pool} replcia @param {import('acme').Pool} readOnly @param {import('acme').Pool} replica @param {import('acme').Pool} pool */
  constructor(replcia, readOnly, replica, pool) { this.got = [replcia, readOnly, replica, pool].map(({ name }) => name); }
}`;

const CLOCK = "builder.register('acme.clock', './index.js#SystemClock').private()";
const CRON = "builder.register('cron', './index.js#Cron').private().autowire();";
const ALIAS = "builder.setAlias('./index.js#Clock', 'acme.clock').private();";
const FIXED = 'fixed: { class: ./app.mjs#Fixed }';

function build(load: string, services: string[], app = 'App') {
  const lines = ['_defaults: { autowire: true }', `app: { class: ./app.mjs#${app}, public: true }`, ...services];
  return builderFor(
    {
      ...installedBundle('acme', { ...PACKAGE, 'extension.js': extensionText('acme', load) }),
      'app.mjs': APP,
      'services.yaml': `extensions: [acme]\nservices:\n  ${lines.join('\n  ')}`,
    },
    { importServices: false },
  );
}

describe.each(MODES)('%s', (mode) => {
  test.each([
    ['a default serves while there is no other', `${CLOCK}.fallback();`, [], ['system', 'system', 'system']],
    ['a default gives way', `${CLOCK}.fallback();`, [FIXED], ['fixed', 'fixed', 'fixed']],
    [
      "a default gives way despite its bundle's alias",
      `${CLOCK}.fallback(); ${ALIAS}`,
      [FIXED],
      ['fixed', 'fixed', 'fixed'],
    ],
    [
      "the application's alias chooses a default",
      `${CLOCK}.fallback();`,
      [FIXED, "acme#Clock: '@acme.clock'"],
      ['system', 'fixed', 'system'],
    ],
    [
      'the only other service is given the default',
      `${CLOCK}.fallback(); ${ALIAS}`,
      ['skewed: { class: ./app.mjs#Skewed }'],
      ['skewed system', 'skewed system', 'skewed system'],
    ],
    [
      'a default can be decorated',
      `${CLOCK}.fallback();`,
      ['skewed: { class: ./app.mjs#Skewed, decorates: acme.clock }'],
      ['skewed system', 'skewed system', 'skewed system'],
    ],
    ['an internal service serves only its bundle', `${CLOCK}.internal();`, [FIXED], ['fixed', 'fixed', 'system']],
    [
      "an internal service stays so behind its bundle's alias",
      `${CLOCK}.internal(); ${ALIAS}`,
      [FIXED],
      ['fixed', 'fixed', 'system'],
    ],
    [
      "what a bundle's pass adds is the bundle's",
      `builder.addCompilerPass({ process(builder) { ${CLOCK}.internal(); } });`,
      [FIXED],
      ['fixed', 'fixed', 'system'],
    ],
    [
      'an internal service of a file serves only that file',
      `${CLOCK};`,
      ['fixed: { class: ./app.mjs#Fixed, internal: true }'],
      ['fixed', 'fixed,system', 'system'],
    ],
    [
      "an internal service wins over the application's alias",
      `${CLOCK}.internal();`,
      [FIXED, "acme#Clock: '@fixed'"],
      ['fixed', 'fixed', 'system'],
    ],
  ])('%s', async (_, load, services, got) => {
    const container = await containerOf(await build(`${load} ${CRON}`, services), mode);
    expect(container.get('app').got).toEqual(got);
  });
});

test('a reference to a type follows a default that has given way', async () => {
  const builder = await build(`${CLOCK}.fallback(); ${ALIAS} ${CRON}`, [
    FIXED,
    'clock: { alias: acme#Clock, public: true }',
  ]);
  expect((await containerOf(builder, 'in memory')).get('clock').name).toBe('fixed');
});

test('the fault says when the only service of a type is internal', async () => {
  const builder = await build(`${CLOCK}.internal(); ${CRON}`, []);
  expect((await errorOf(() => builder.compile())).message).toContain(
    '"acme.clock" is of type SystemClock, but is internal.',
  );
});

test("a hint for a bundle's service can be pasted into the user's file", async () => {
  const builder = await build(
    `${CLOCK}; builder.register('cron', './index.js#Cron').autowire();`,
    ['./app.mjs#Fixed: ~'],
    'Fixed, abstract: true',
  );
  const { message } = await errorOf(() => builder.compile());
  const [, line] = /with an alias in services\.yaml:\n +(.*)/.exec(message)!;
  fs.appendFileSync(path.join(builder.projectDir, 'services.yaml'), `\n  ${line}`);
  const again = new ContainerBuilder({ projectDir: builder.projectDir });
  await again.load('services.yaml');
  expect((await containerOf(again, 'in memory')).get('cron').clock.name).toBe('fixed');
});

test("what a bundle offers and nobody uses is dropped in silence, unlike the user's own", async () => {
  const pass =
    "builder.addCompilerPass({ process: (builder) => builder.register('late', './index.js#Pool').private() });";
  const builder = await build(`${CLOCK}; ${CRON} ${pass}`, ['mine: { class: acme#Pool, arguments: [a] }'], 'Fixed');
  await builder.compile();
  expect(builder.getWarnings().map(({ message }) => message)).toEqual([
    'Service "mine" is private, and nothing uses it.',
  ]);
});

test('a name that just misses a named alias is a warning', async () => {
  const load = `for (const each of ['primary', 'replica', 'read_only']) {
      builder.register('db.' + each, './index.js#Pool').private().args(each);
      builder.setAlias('./index.js#Pool $' + each, 'db.' + each).private();
    }
    builder.setAlias('./index.js#Pool', 'db.primary').private();`;
  const builder = await build(load, [], 'Reports');
  expect((await containerOf(builder, 'in memory')).get('app').got).toEqual([
    'primary',
    'primary',
    'replica',
    'primary',
  ]);
  expect(builder.getWarnings().map(({ message }) => message)).toEqual([
    expect.stringMatching(/"replcia".*the alias for Pool \$replica does not apply/),
    expect.stringMatching(/"readOnly".*the alias for Pool \$read_only does not apply/),
  ]);
});

test.each([
  ['is a warning', '', 'b', [expect.stringContaining('"a" and "b" both have the key "wipe"')]],
  ['goes to the one that is no default', ', fallback: true', 'a', []],
])('one key for two tagged services %s', async (_, more, winner, warnings) => {
  const builder = await builderFor({
    'app.mjs': 'export class Part { constructor(given) { this.given = given; } }',
    'services.yaml': `services:
      a: { class: ./app.mjs#Part, public: true, arguments: [a], tags: [{ name: command, key: wipe }] }
      b: { class: ./app.mjs#Part, public: true, arguments: [b], tags: [{ name: command, key: wipe }]${more} }
      all: { class: ./app.mjs#Part, public: true, arguments: [!tagged_locator { tag: command, index_by: key }] }`,
  });
  expect((await containerOf(builder, 'in memory')).get('all').given.get('wipe').given).toBe(winner);
  expect(builder.getWarnings().map(({ message }) => message)).toEqual(warnings);
});

test('a pass that a pass adds takes its place by priority, and may warn', async () => {
  const order: number[] = [];
  const noting = (priority: number) => [{ process: () => order.push(priority) }, { priority }] as const;
  const warning = { code: 'OWN', message: 'Mind.', hint: 'Do.', location: { file: 'a.yaml', line: 1, column: 2 } };
  const builder = new ContainerBuilder().addCompilerPass(...noting(0));
  builder.addCompilerPass({ process: (own) => own.addCompilerPass(...noting(10)).warn(warning) }, { priority: 20 });
  await builder.compile();
  expect([order, builder.getWarnings()]).toEqual([[10, 0], [warning]]);
});

test('of two bundles that prepend to a third, the one that loads first wins', async () => {
  const prepending = (alias: string) => ({
    alias,
    load() {},
    prepend: (builder) => void builder.prependExtensionConfig('third', { from: alias }),
  });
  let blocks: unknown[] = [];
  const builder = new ContainerBuilder();
  for (const each of [prepending('first'), prepending('second'), { alias: 'third', load: (given) => (blocks = given) }])
    builder.registerExtension(each as never);
  await builder.compile();
  expect(blocks).toEqual([{ from: 'second' }, { from: 'first' }]);
});

test("a reference to a type does not reach another's internal service", async () => {
  const builder = await build(
    `${CLOCK}.internal();`,
    ["own: { class: acme#Cron, public: true, arguments: ['@acme#Clock'] }"],
    'Fixed, abstract: true',
  );
  expect((await errorOf(() => builder.compile())).code).toBe('SERVICE_NOT_FOUND');
});

test("a list that skips the decorating service of a type's alias is a warning", async () => {
  const builder = await build(`${CLOCK}; ${CRON}`, ['skewed: { class: ./app.mjs#Skewed, decorates: acme#Clock }']);
  expect((await containerOf(builder, 'in memory')).get('app').got).toEqual([
    'skewed system',
    'system',
    'skewed system',
  ]);
  expect(builder.getWarnings()).toMatchObject([{ message: expect.stringContaining('"acme.clock" is listed without') }]);
});
