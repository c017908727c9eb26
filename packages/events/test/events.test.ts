import { bundleBuilder } from '../../../test/support/bundle-project.js';
import { run } from '../../../test/support/packed.js';
import { errorOf, factoryOf, importFrom, MODES, writeFiles, type Mode } from '../../../test/support/project.js';

const IMPORTS = `import { Command, type CommandHandler, type InOwnScope, type Listener } from 'kiln-di-events';
import { log, Paid, Pay, Placed, Work } from './messages.js';`;
const FILES = {
  'src/messages.ts': `import { Command } from 'kiln-di-events';
    export const log: string[] = [];
    export class Pay extends Command<number> { constructor(readonly sum: number) { super(); } }
    export class Placed { placed = true; }
    export class PlacedAbroad extends Placed {}
    export class Paid { paid = true; }
    let count = 0;
    export class Work {
      id = ++count;
      commit() { log.push('commit ' + this.id); }
      rollback() { log.push('rollback ' + this.id); }
    }`,
  'src/cashier.ts': `${IMPORTS}
    log.push('import cashier');
    export class Cashier implements CommandHandler<Pay> {
      constructor(private readonly work: Work) {}
      handle({ sum }: Pay) {
        if (sum < 0) throw new Error('refused');
        return this.work.id;
      }
    }`,
  'src/listeners.ts': `${IMPORTS}
    export class Audit implements Listener<Placed | Paid> {
      constructor() { log.push('new audit'); }
      async handle(event: Placed | Paid) { log.push('audit ' + event.constructor.name); }
    }
    export class Ship implements Listener<Placed>, InOwnScope {
      constructor(private readonly work: Work) {}
      handle() { log.push('ship in ' + this.work.id); }
    }`,
};
const SERVICES = `
services:
  ./src/messages.ts#Work: { lifetime: scoped, on_success: commit, on_failure: rollback }
  events: { alias: kiln-di-events#EventBus, public: true }
  commands: { alias: kiln-di-events#CommandBus, public: true }`;

const builderWith = (options = '', services = '', files = {}) =>
  bundleBuilder(
    `extensions: [kiln-di-events]\nevents: {${options}}${SERVICES}${services}`,
    { ...FILES, ...files },
    { exposePrivate: false },
  );

async function application(mode: Mode, options?: string, services?: string) {
  const builder = await builderWith(options, services);
  const container = await (await factoryOf(builder, mode))({ env: {} });
  const messages = await importFrom(builder.projectDir, 'src/messages.ts');
  messages.log.length = 0;
  return { container, ...messages };
}

describe.each(MODES)('%s', (mode) => {
  test('listeners are built on demand, and hear their classes and subclasses', async () => {
    const { container, log, Paid, PlacedAbroad } = await application(mode);
    const events = container.get('events');
    await events.emit(new Date());
    expect(log).toEqual([]);
    await events.emit(new PlacedAbroad());
    await events.emit(new Paid());
    expect(log).toEqual(['new audit', 'audit PlacedAbroad', 'ship in 1', 'commit 1', 'audit Paid']);
  });

  test("a handler shares its sender's scope", async () => {
    const { container, log, Pay } = await application(mode);
    const twice = async (scope) => [
      await scope.get('commands').send(new Pay(1)),
      await scope.get('commands').send(new Pay(2)),
    ];
    expect([await container.runInScope(twice), log]).toEqual([[1, 1], ['commit 1']]);
  });

  test('with own_scope, each command has an outcome of its own', async () => {
    const { container, log, Pay } = await application(mode, 'own_scope: commands');
    expect(await container.get('commands').send(new Pay(1))).toBe(1);
    await expect(container.get('commands').send(new Pay(-1))).rejects.toThrow('refused');
    expect(log).toEqual(['commit 1', 'rollback 2']);
  });

  test('a listener that is off is skipped, and a command whose handler is off is refused', async () => {
    const off = ['listeners.ts#Audit', 'cashier.ts#Cashier'].map(
      (id) => `\n  ./src/${id}: { if: '%env(defined:ON)%' }`,
    );
    const { container, log, Paid, Pay } = await application(mode, 'own_scope: commands', off.join(''));
    await container.get('events').emit(new Paid());
    expect(log).toEqual([]);
    await expect(container.get('commands').send(new Pay(1))).rejects.toMatchObject({ code: 'NO_HANDLER' });
  });

  test('a switch chooses between the handlers of one command', async () => {
    const free = `${IMPORTS}\nexport class Free implements CommandHandler<Pay> { handle(command: Pay) { return 0; } }`;
    const services = "\n  till: { switch: '%env(TILL)%', cases: { paid: '@Cashier', free: '@Free' } }";
    const builder = await builderWith('own_scope: commands', services, { 'src/free.ts': free });
    const create = await factoryOf(builder, mode);
    const { Pay } = await importFrom(builder.projectDir, 'src/messages.ts');
    const pay = async (TILL) => (await create({ env: { TILL } })).get('commands').send(new Pay(1));
    expect([await pay('paid'), await pay('free'), builder.getWarnings()]).toEqual([1, 0, []]);
  });

  test('a decorator of a handler takes its place', async () => {
    const doubling = `${IMPORTS}
      export class Doubling implements CommandHandler<Pay> {
        constructor(private readonly inner: CommandHandler<Pay>) {}
        async handle(command: Pay) { return 2 * (await this.inner.handle(command)); }
      }`;
    const services = "\n  ./src/doubling.ts#Doubling: { decorates: Cashier, arguments: ['@.inner'] }";
    const builder = await builderWith('own_scope: commands', services, { 'src/doubling.ts': doubling });
    const container = await (await factoryOf(builder, mode))();
    const { Pay } = await importFrom(builder.projectDir, 'src/messages.ts');
    expect(await container.get('commands').send(new Pay(1))).toBe(2);
  });
});

test('with lazy imports, a handler is imported by its first message', async () => {
  const builder = await builderWith('own_scope: commands');
  await builder.dump('container.gen.ts', { lazyImports: true });
  writeFiles(builder.projectDir, {
    'main.ts': `import { createContainer } from './container.gen.js';
      import { log, Pay } from './src/messages.js';
      const commands = await createContainer().getAsync('commands');
      log.push('sending');
      await commands.send(new Pay(1));
      console.log(log.join());`,
  });
  const { stdout } = run(process.execPath, [require.resolve('tsx/cli'), 'main.ts'], builder.projectDir);
  expect(stdout).toBe('sending,import cashier,commit 1\n');
});

test('a scanned listener that is also defined under a name is a warning', async () => {
  const builder = await builderWith('', '\n  audit: { class: ./src/listeners.ts#Audit }');
  await builder.compile();
  expect(builder.getWarnings()).toMatchObject([{ code: 'DUPLICATE_LISTENER', location: { line: 9 } }]);
});

test.each([
  ['NO_HANDLER', 'export class Refund extends Command {}'],
  ['DUPLICATE_HANDLER', 'export class Rival implements CommandHandler<Pay> { handle(command: Pay) { return 0; } }'],
  ['INVALID_HANDLER', 'export class Vague implements Listener<{ id: 1 }> { handle(event: { id: 1 }) {} }'],
])('%s fails the build at its line', async (code, source) => {
  const builder = await builderWith('', '', { 'src/more.ts': `${IMPORTS}\n${source}` });
  const { faults } = await errorOf(() => builder.compile());
  expect(faults).toMatchObject([{ code, location: { file: expect.stringMatching(/more\.ts$/), line: 3 } }]);
});
