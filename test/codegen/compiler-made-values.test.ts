import { ContainerBuilder, ref } from 'kiln-di';
import ts from '../../tools/typescript.js';
import { builderFor, containerOf, errorOf, importFrom, MODES, writeFiles } from '../support/project.js';
import { SAME } from '../support/type-check.js';
import { typeErrorsIn } from './type-errors.js';

// Only passes make these values, so the tests put them in the definitions themselves.

const APP = `
export const closed: string[] = [];
export interface Step { run(): string }
export class One implements Step { one = 1; run(): string { return 'one'; } }
export class Two implements Step { two = 2; run(): string { return 'two'; } }
export class Steps {
  constructor(readonly list: readonly Step[], readonly map: ReadonlyMap<string, Step>, readonly record: Record<string, Step>) {}
}
export class Picky { one: One; constructor({ one }: { one: One; two: Two }) { this.one = one; } }
export class Queue { constructor(readonly newJob: (id: string, unused: boolean, size: number) => Job) {} }
export class Job {
  constructor(readonly queue: Queue, readonly id: string, readonly options: { size: number }) {}
  isStarted = false;
  async start(): Promise<void> { this.isStarted = true; }
  [Symbol.dispose](): void { closed.push(this.id); }
}
export async function makeMailer(one: One): Promise<{ one: One }> { return { one }; }`;

const location = { file: 'services.yaml', line: 1, column: 1 };
const to = (id) => ({ kind: 'reference', id, onMissing: 'error', location });
const argument = (position) => ({ kind: 'callArgument', position, location });
const map = (entries, rest = {}) => ({
  kind: 'map',
  entries: Object.entries(entries).map(([key, value]) => ({ key, value, location })),
  location,
  ...rest,
});

async function wired(lifetime = 'singleton') {
  const builder: any = await builderFor({ 'package.json': '{"type": "module"}' });
  const { outputText } = ts.transpileModule(APP, { compilerOptions: { target: ts.ScriptTarget.ES2022 } });
  writeFiles(builder.projectDir, {
    'app.mjs': outputText,
    'app.d.mts': ts.transpileDeclaration(APP.replace(/.*Symbol.dispose.*/, ''), {}).outputText,
  });
  const app = await importFrom(builder.projectDir, 'app.mjs');
  const define = (id, type, ...values) => {
    const definition = builder.register(id, type);
    builder.build.registry.services.get(id).arguments = values.map((value) => ({ value }));
    return definition;
  };
  const items = { kind: 'list', items: [to('two'), to(app.One)], location };
  const collection = (builtAs) => ({ kind: 'collection', shape: 'iterator', items, builtAs, location });
  define(app.One, app.One);
  define('two', app.Two);
  define('steps', app.Steps, collection('array'), collection('map'), collection('record'));
  define('picky', app.Picky, map({ one: to(app.One) }, { isPartial: true }));
  define('queue', app.Queue, { kind: 'serviceFactory', service: to('job'), location }).lifetime(lifetime);
  const job = define('job', app.Job, to('queue'), argument(0), map({ size: argument(2) }));
  job.lifetime('transient').public(false);
  builder.register(app.makeMailer).factory(app.makeMailer).args(ref(app.One));
  return { builder: builder as ContainerBuilder, app, job };
}

describe.each(MODES)('%s', (mode) => {
  test('a collection is built as an array, a Map or a record, in order', async () => {
    const { builder, app } = await wired();
    const container = await containerOf(builder, mode);
    const [one, two] = [container.get(app.One), container.get('two')];
    const { list, map, record } = container.get('steps');
    const entries = Object.entries({ two, One: one });
    expect([list, [...map], Object.entries(record)]).toEqual([[two, one], entries, entries]);
    expect(container.get('picky').one).toBe(one);
  });

  test.each(['singleton', 'scoped'])("a %s's service factory builds what its caller owns", async (lifetime) => {
    const { builder, app } = await wired(lifetime);
    const container = await containerOf(builder, mode);
    const queue = container.createScope().get('queue');
    const [first, second] = [queue.newJob('a', true, 1), queue.newJob('b', false, 2)];
    expect([first.id, first.options, second.id, second.queue === queue]).toEqual(['a', { size: 1 }, 'b', true]);
    await container.dispose();
    expect(app.closed).toEqual([]);
    expect((await errorOf(() => queue.newJob('c'))).code).toBe('DISPOSED');
  });

  test('the factory of an async service gives a promise', async () => {
    const { builder, app, job } = await wired('scoped');
    job.init('start');
    const container = await containerOf(builder, mode);
    const queue = await container.createScope().getAsync('queue');
    expect(await queue.newJob('a', true, 1)).toMatchObject({ id: 'a', options: { size: 1 }, isStarted: true });
    await container.dispose();
    expect(app.closed).toEqual([]);
  });

  test('a function is the id of what it makes', async () => {
    const { builder, app } = await wired();
    const container = await containerOf(builder, mode);
    expect((await container.getAsync(app.makeMailer)).one).toBe(container.get(app.One));
    expect(container.has(app.makeMailer)).toBe(true);
  });
});

test("a singleton's service factory cannot reach a scoped service", async () => {
  const { builder, app, job } = await wired();
  builder.register('visit', app.Two).lifetime('scoped');
  job.property('visit', ref('visit'));
  expect((await errorOf(() => builder.compile())).code).toBe('CAPTIVE_DEPENDENCY');
});

test('their dump is well typed', async () => {
  const { builder } = await wired();
  await builder.dump('container.gen.ts');
  writeFiles(builder.projectDir, {
    'use.ts': `
      import type { Container } from 'kiln-di/runtime';
      import { createContainer } from './container.gen.js';
      import { makeMailer, One } from './app.mjs';
      ${SAME}
      const container = createContainer();
      const loose: Container = container;
      const got = [container.get(makeMailer), container.getAsync(makeMailer), container.get(One), loose.get(makeMailer), loose.get(Date)] as const;
      same<typeof got, readonly [{ one: One }, Promise<{ one: One }>, One, { one: One }, Date]>(true);
      // @ts-expect-error
      container.get(() => 1);`,
  });
  expect(typeErrorsIn(builder.projectDir, ['use.ts'])).toEqual([]);
});
