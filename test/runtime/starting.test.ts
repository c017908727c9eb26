import Fastify from 'fastify';
import { ContainerBuilder } from 'kiln-di';
import { gate, nextTurn, partsContainer } from '../support/parts.js';
import { errorOf, MODES } from '../support/project.js';

const APP = `
      server: {class: #Runner, arguments: [server, '@cache'], start: run, stop: halt, public: false}
      cache: {class: #Runner, arguments: [cache], init: start, depends_on: ['@migrator']}
      migrator: {class: #Runner, arguments: [migrator, '@pool'], start: run, stop: halt, public: false}
      pool: {class: #Runner, arguments: [pool]}
      unrelated: {class: #Runner, arguments: [unrelated], stop: halt}
      request: {class: #Runner, arguments: [request], lifetime: scoped}
      transaction: {class: #Runner, arguments: [transaction], lifetime: scoped, init: start}`;
const STARTED = ['new pool', 'new migrator', 'run migrator', 'new cache', 'starting cache', 'new server', 'run server'];
const DISPOSED = ['dispose server', 'dispose cache', 'dispose migrator', 'dispose pool'];
const NEVER = new Promise(() => undefined);

async function until(log: string[], event: string) {
  while (!log.includes(event)) await nextTurn();
}

describe.each(MODES)('%s', (mode) => {
  test('start() builds and starts each service after what it depends on, once', async () => {
    const { container, log } = await partsContainer(mode, APP);
    await Promise.all([container.start(), container.start()]);
    await container.start();
    expect(log).toEqual(STARTED);
  });

  test('dispose() stops in reverse, then drains, then disposes', async () => {
    const { container, log } = await partsContainer(mode, APP);
    await container.start();
    const scope = container.createScope();
    log.length = 0;
    const disposal = container.dispose({ drain: 60_000 });
    await until(log, 'halt migrator');
    scope.get('request');
    await scope.dispose();
    await disposal;
    expect(log).toEqual(['halt server', 'halt migrator', 'new request', 'dispose request', ...DISPOSED]);
    expect(await errorOf(() => container.start())).toMatchObject({ code: 'DISPOSED' });
  });

  test('what was built but never started is not stopped, unless it has no start', async () => {
    const { container, log } = await partsContainer(mode, APP);
    await container.warmUp();
    await container.dispose();
    expect(log.filter((event) => /^(?:run|halt)/.test(event))).toEqual(['halt unrelated']);
  });

  test('what is built while the others stop is stopped too, before anything is disposed of', async () => {
    const { container, log, control } = await partsContainer(mode, APP);
    await container.start();
    const halting = (control.gates['halt server'] = gate());
    const disposal = container.dispose();
    await until(log, 'halt server');
    container.get('unrelated');
    log.length = 0;
    halting.open();
    await disposal;
    expect(log.slice(0, 3)).toEqual(['halt migrator', 'halt unrelated', 'dispose unrelated']);
  });

  test('an override is not started, even if it is the only service', async () => {
    const services = `      server: {class: #Runner, start: run, stop: halt}`;
    const { container, log } = await partsContainer(mode, services, { overrides: { server: {} } });
    await container.start();
    await container.dispose();
    expect(log).toEqual([]);
  });

  test('a failed start stops what had started, and disposes of everything', async () => {
    const { container, log, control } = await partsContainer(mode, APP);
    control.failing = 'run server';
    const error = await errorOf(() => container.start());
    expect(error).toMatchObject({ code: 'START_FAILED', cause: { message: 'server cannot run' } });
    expect(error.message).toContain('"server" could not be started');
    expect(log).toEqual([...STARTED, 'halt migrator', ...DISPOSED]);
  });

  test('start() checks the variables before it builds anything', async () => {
    const services = `${APP}\n      mailer: {class: #Part, arguments: ['%env(SMTP)%']}`;
    const { container, log } = await partsContainer(mode, services, { env: {} });
    expect([(await errorOf(() => container.start())).code, log]).toEqual(['ENV_INVALID', []]);
  });

  test('dispose() during start() lets that service finish, stops it, and starts no other', async () => {
    const { container, log, control } = await partsContainer(mode, APP);
    const migration = (control.gates['run migrator'] = gate());
    const starting = errorOf(() => container.start());
    await until(log, 'run migrator');
    const disposal = container.dispose();
    migration.open();
    await disposal;
    expect((await starting).code).toBe('DISPOSED');
    expect(log.slice(3)).toEqual(['halt migrator', 'dispose migrator', 'dispose pool']);
  });

  test('a stop that throws is reported, and keeps nothing else from stopping', async () => {
    const { container, log, control } = await partsContainer(mode, APP);
    await container.start();
    control.failing = 'halt server';
    expect((await errorOf(() => container.dispose())).message).toContain('"server": server cannot halt');
    expect(log.slice(STARTED.length)).toEqual(['halt server', 'halt migrator', ...DISPOSED]);
  });

  test('a service that is overridden or off is neither started nor waited for', async () => {
    const services = APP.replace('migrator: {', "migrator: {if: '%env(bool:MIGRATE)%', ");
    const { create, log } = await partsContainer(mode, services);
    for (const options of [{ env: { MIGRATE: '0' } }, { env: { MIGRATE: '1' }, overrides: { migrator: {} } }]) {
      await (await create(options)).start();
      expect(log.splice(0)).toEqual(STARTED.slice(3));
    }
  });

  test('"start: true" only builds, and builds a lazy service too', async () => {
    const { container, log } = await partsContainer(
      mode,
      '      cron: {class: #Part, arguments: [cron], start: true, lazy: true}',
    );
    await container.start();
    expect(log).toEqual(['new cron']);
  });

  describe('the deadline', () => {
    test.each([
      ['halt server', '"server": its "stop"'],
      ['dispose cache', '"cache": its disposer'],
      ['transaction', '"transaction": its construction'],
    ])('ends a wait for "%s", names it, and lets the rest finish', async (stuck, named) => {
      const { container, log, control } = await partsContainer(mode, APP);
      await container.start();
      control.gates[stuck] = NEVER;
      const building = [1, 2].map(() => container.createScope().getAsync('transaction'));
      await Promise.race([Promise.all(building), until(log, 'starting transaction')]);
      for (const each of building) each.catch(() => undefined);
      const error = await errorOf(() => container.dispose({ drain: 100 }));
      expect(error.message).toBe(
        `Not every service could be disposed of:\n  ${named} had not finished by the deadline`,
      );
      expect([error.code, error.errors[0].code]).toEqual(['DISPOSAL_FAILED', 'DEADLINE_PASSED']);
      expect(log.slice(-4)).toEqual(DISPOSED);
    });

    test('ends a start that is stuck, and stops the service should it start after all', async () => {
      const { container, log, control } = await partsContainer(mode, APP);
      const listening = (control.gates['run server'] = gate());
      const starting = errorOf(() => container.start());
      await until(log, 'run server');
      expect((await errorOf(() => container.dispose({ drain: 1 }))).message).toContain('"server": its "start"');
      listening.open();
      expect((await starting).code).toBe('DISPOSED');
      expect(log.slice(STARTED.length)).toEqual(['halt migrator', ...DISPOSED, 'halt server']);
    });

    test('also ends the disposal of a scope that had begun, and disposes of what comes too late', async () => {
      const { container, log, control } = await partsContainer(mode, APP);
      const connecting = (control.gates.transaction = gate());
      const scope = container.createScope();
      const building = errorOf(() => scope.getAsync('transaction'));
      await until(log, 'starting transaction');
      const closing = scope.dispose();
      expect((await errorOf(() => container.dispose({ drain: 1 }))).message).toContain('"transaction"');
      await closing;
      connecting.open();
      expect((await building).code).toBe('DISPOSED');
      await until(log, 'dispose transaction');
    });
  });
});

test("getAsync() gives Fastify's instance, whose `then` is a getter", async () => {
  const builder = new ContainerBuilder();
  const app = Fastify();
  builder.register('app').factory(() => app);
  expect((await (await builder.compile()).getAsync('app')) === app).toBe(true);
});

test('getAsync() refuses a getter of `then` that leads to something else', async () => {
  const builder = new ContainerBuilder();
  builder.register('query').factory(() => Object.defineProperty({}, 'then', { get: () => (give) => give('rows') }));
  expect((await errorOf(async () => (await builder.compile()).getAsync('query'))).code).toBe('THENABLE_SERVICE');
});
