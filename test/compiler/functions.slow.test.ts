import { built } from '../support/built-project.js';
import { FOREIGN_PACKAGES } from '../support/foreign-packages.js';

const yaml = (...services: string[]) =>
  ['services:', '_defaults: { autowire: true, public: true }', ...services].join('\n  ');

test('a folder of factories wires itself: curried, async, and by ReturnType', async () => {
  const { seen, read } = await built(
    {
      'src/db.ts': `export const makeDb = async () => ({ rows: ['ada'] });
        export function helper() { throw new Error('not a factory'); }`,
      'src/list.ts': `import type { makeDb } from './db.js';
        export const makeList = ({ db }: { db: Awaited<ReturnType<typeof makeDb>> }) => (prefix: string) => db.rows.map((row) => prefix + row);
        export function makeApp(list: ReturnType<typeof makeList>) { return { run: () => list('@') }; }`,
      'services.yaml': yaml("src: { resource: ./src/, factories: 'make*' }", "app: '@./src/list.ts#makeApp'"),
    },
    `async (c) => [(await c.getAsync('app')).run(), c.has('helper')]`,
  );
  expect([seen, read.warnings]).toEqual([[['@ada'], false], []]);
});

test('a function that is the id and the factory of its service is offered for its result', async () => {
  const { seen } = await built(
    {
      'a.ts': `export type Log = (text: string) => string;
        export function makeLog(name: string): Log { return (text) => name + text; }
        export class App { constructor(readonly log: Log) {} }`,
      'services.yaml': yaml(
        './a.ts#makeLog: { factory: ./a.ts#makeLog, arguments: [x] }',
        'app: { class: ./a.ts#App }',
      ),
    },
    `(c) => c.get('app').log('!')`,
  );
  expect(seen).toBe('x!');
});

describe('a service factory', () => {
  const JOB = `export class Db {}
    export class Job { constructor(readonly db: Db, readonly id: string) {} async start() {} }`;
  const services = (job = '') =>
    yaml('./a.ts#Db: ~', `./a.ts#Job: { public: false, ${job} }`, 'app: { class: ./a.ts#App }');

  test('builds a new instance on each call, from its arguments and the wiring', async () => {
    const { seen } = await built(
      {
        'a.ts': `${JOB} export class App { constructor(readonly make: (id: string) => Job, readonly later: (id: string) => Promise<Job>) {} }`,
        'services.yaml': services(),
      },
      `async (c) => {
        const { make, later } = c.get('app');
        const [a, b] = [make('a'), make('b')];
        return [a.id, b.id, a.db === b.db, await later('c').then(({ id }) => id)];
      }`,
    );
    expect(seen).toEqual(['a', 'b', true, 'c']);
  });

  test('whose type hides that its service is async is a fault at the parameter', async () => {
    const { read } = await built({
      'a.ts': `${JOB}\nexport class App { constructor(readonly make: (id: string) => Job) {} }`,
      'services.yaml': services('init: start'),
    });
    expect(read.faults).toMatchObject([{ code: 'ASYNC_CONFLICT', file: 'a.ts', line: 3 }]);
  });

  test('counts for the lifetime check', async () => {
    const { read } = await built({
      'a.ts': `${JOB} export class App { constructor(readonly make: (id: string) => Job) {} }`,
      'services.yaml': services().replace('#Db: ~', '#Db: { lifetime: scoped }'),
    });
    expect(read.faults).toMatchObject([{ code: 'CAPTIVE_DEPENDENCY' }]);
  });
});

test('!consumer gives each consumer its own name, also through a decorator', async () => {
  const { seen } = await built(
    {
      'a.ts': `export interface Logger { name: string }
        export class Named implements Logger { constructor(readonly name: string) {} }
        export class Loud implements Logger { name: string; constructor(inner: Logger) { this.name = inner.name + '!'; } }
        export class Orders { constructor(readonly log: Logger) {} }`,
      'services.yaml': yaml(
        'logger: { class: ./a.ts#Named, lifetime: transient, arguments: [!consumer name] }',
        'loud: { class: ./a.ts#Loud, lifetime: transient, decorates: logger }',
        './a.ts#Orders: ~',
        'other: { class: ./a.ts#Orders }',
        "orders: '@./a.ts#Orders'",
      ),
    },
    `(c) => ['orders', 'other'].map((id) => c.get(id).log.name)`,
  );
  expect(seen).toEqual(['Orders!', 'other!']);
});

test('a tagged collection is the array, map or record that its parameter declares, in priority order', async () => {
  const tagged = '!tagged_iterator { tag: step, index_by: key }';
  const { seen } = await built(
    {
      'a.ts': `export class Step { constructor(readonly n: number) {} }
        export class App { constructor(readonly list: readonly Step[], readonly map: Map<string, Step>, readonly record: Record<string, Step>, readonly lazy: Iterable<Step>) {} }`,
      'services.yaml': yaml(
        'one: { class: ./a.ts#Step, arguments: [1], tags: [{ name: step, key: low }] }',
        'two: { class: ./a.ts#Step, arguments: [2], tags: [{ name: step, key: high, priority: 9 }] }',
        `app: { class: ./a.ts#App, arguments: [${Array(4).fill(tagged).join(', ')}] }`,
      ),
    },
    `(c) => { const { list, map, record, lazy } = c.get('app'); return [list, [...map], Object.entries(record), Array.isArray(lazy)]; }`,
  );
  const entries = [
    ['high', { n: 2 }],
    ['low', { n: 1 }],
  ];
  expect(seen).toEqual([[{ n: 2 }, { n: 1 }], entries, entries, false]);
});

test('a parameter that is a promise gets one, of the service that an async factory gives', async () => {
  const { seen } = await built(
    {
      'a.ts': `export class Client { open = true } export const connect = async () => new Client();
        export class App { constructor(readonly client: Promise<Client>) {} }`,
      'services.yaml': yaml('client: { factory: ./a.ts#connect }', 'app: { class: ./a.ts#App }'),
    },
    `async (c) => (await c.getAsync('app')).client.then(({ open }) => open)`,
  );
  expect(seen).toBe(true);
});

test("another container's token is a warning, unless the parameter gets what the token names", async () => {
  const { read } = await built({
    ...FOREIGN_PACKAGES,
    'a.ts': `import { inject, injectAll } from 'tsyringe';
      export class Db {}
      export class App { constructor(
        @inject('Db') a: Db,
        @inject('main') b: Db,
        @inject('replica') c: Db,
        @injectAll('dbs') all: Db[],
      ) {} }`,
    'services.yaml': yaml('./a.ts#Db: ~', "main: '@./a.ts#Db'", 'app: { class: ./a.ts#App }'),
  });
  expect(read.warnings).toMatchObject([
    { code: 'FOREIGN_TOKEN', line: 6, hint: expect.stringContaining("arguments: { $c: '@<id>' }") },
  ]);
});

test('one ambiguous type is one fault, however many constructors it stops', async () => {
  const consumers = Array.from({ length: 8 }, (_, at) => `export class C${at} { constructor(log: Logger) {} }`);
  const { read } = await built({
    'a.ts': `export interface Logger { log(): void }
      export class A implements Logger { log() {} } export class B implements Logger { log() {} } ${consumers.join('\n')}`,
    'services.yaml': yaml('all: { resource: ./a.ts }'),
  });
  expect(read.faults).toMatchObject([
    { code: 'AUTOWIRE_AMBIGUOUS', hint: expect.stringContaining('7 other parameters') },
  ]);
});
