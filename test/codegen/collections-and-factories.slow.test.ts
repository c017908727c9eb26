import { iterator, ref, serviceFactory } from 'kiln-di';
import ts from '../../tools/typescript.js';
import { builderFor, containerOf, errorOf, importFrom, MODES, writeFiles } from '../support/project.js';
import { SAME } from '../support/type-check.js';
import { typeErrorsIn } from './type-errors.js';

const APP = `
export const closed: string[] = [];
export interface Step { run(): string }
export class One implements Step { one = 1; run(): string { return 'one'; } }
export class Two implements Step { two = 2; run(): string { return 'two'; } }
export class Steps {
  constructor(readonly list: readonly Step[], readonly map: ReadonlyMap<string, Step>, readonly record: Record<string, Step>) {}
}
export class Picky { one: One; constructor({ one }: { one: One; two?: Two }) { this.one = one; } }
export class Queue { constructor(readonly newJob: (id: string, size: number) => Job | Promise<Job>) {} }
export class Job {
  constructor(readonly queue: Queue, readonly id: string, readonly options: { size: number }) {}
  isStarted = false;
  async start(): Promise<void> { this.isStarted = true; }
  [Symbol.dispose](): void { closed.push(this.id); }
}
export async function makeMailer(one: One): Promise<{ one: One }> { return { one }; }`;

async function wired(lifetime: any = 'singleton') {
  const builder = await builderFor({ 'package.json': '{"type": "module"}' });
  const { outputText } = ts.transpileModule(APP, { compilerOptions: { target: ts.ScriptTarget.ES2022 } });
  writeFiles(builder.projectDir, {
    'app.mjs': outputText,
    'app.d.mts': ts.transpileDeclaration(APP.replace(/.*Symbol.dispose.*/, ''), {}).outputText,
  });
  const app = await importFrom(builder.projectDir, 'app.mjs');
  const steps = iterator([ref('two'), ref(app.One)]);
  builder.register(app.One);
  builder.register('two', app.Two);
  builder.register('steps', app.Steps).args(steps, steps, steps);
  builder.register('picky', app.Picky).args({ one: ref(app.One) });
  builder.register('queue', app.Queue).args(serviceFactory('job')).lifetime(lifetime);
  const job = builder.register('job', app.Job).args(ref('queue')).lifetime('transient').public(false);
  builder.register(app.makeMailer).factory(app.makeMailer).args(ref(app.One));
  return { builder, app, job };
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
    const [first, second] = [queue.newJob('a', 1), queue.newJob('b', 2)];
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
    expect(await queue.newJob('a', 1)).toMatchObject({ id: 'a', options: { size: 1 }, isStarted: true });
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
