import assert from 'node:assert';
import { ContainerBuilder, ref } from 'kiln-di';
import { gate, nextTurn, partsContainer } from '../support/parts.js';
import { errorOf, MODES } from '../support/project.js';

const disposals = (log: string[]) => log.filter((line) => /^(dispose|close)/.test(line));

describe.each(MODES)('disposal', (mode) => {
  test(`dependents go first, also those built before their lazy dependency, ${mode}`, async () => {
    const { container, log } = await partsContainer(
      mode,
      `
      app: {class: #Resource, arguments: [app, !service_closure '@repo']}
      db: {class: #SyncResource, arguments: [db]}
      repo: {class: #Part, arguments: [repo, '@db'], dispose: close}
      idle: {class: #Resource, arguments: [idle]}
      kept: {class: #Resource, arguments: [kept], dispose: false}`,
    );
    container.get('app').needs[0]();
    container.get('kept');
    await container[Symbol.asyncDispose]();
    expect(disposals(log)).toEqual(['dispose app', 'close repo', 'dispose db']);
  });

  test(`one that holds the container goes before what it may get from it, ${mode}`, async () => {
    const { container, log } = await partsContainer(
      mode,
      `
      app: {class: #Resource, arguments: [app, '@service_container']}
      db: {class: #Resource, arguments: [db]}`,
    );
    container.get('app').needs[0].get('db');
    await container.dispose();
    expect(disposals(log)).toEqual(['dispose app', 'dispose db']);
  });

  test.each(['singleton', 'scoped'])(
    `a %s goes before what it fetched from the container, ${mode}`,
    async (lifetime) => {
      const lines = [
        `      db: {class: #Resource, arguments: [db, '@service_container'], lifetime: ${lifetime}}`,
        `      queue: {class: #Fetching, arguments: [queue, '@service_container', db], lifetime: ${lifetime}}`,
        `      app: {class: #Resource, arguments: [app, !service_closure '@queue'], lifetime: ${lifetime}}`,
      ];
      for (const order of [lines, lines.toReversed()]) {
        const { container, log } = await partsContainer(mode, order.join('\n'));
        container.createScope().get('app').needs[0]();
        await container.dispose();
        expect(disposals(log)).toEqual(['dispose app', 'dispose queue', 'dispose db']);
      }
    },
  );

  test.each(['singleton', 'scoped', 'transient'])(`a function disposes of a %s, ${mode}`, async (lifetime) => {
    const { container, log } = await partsContainer(
      mode,
      `
      db: {class: #Resource, arguments: [db], dispose: #shutDown, lifetime: ${lifetime}}
      none: {factory: #nothing, dispose: #shutDown, lifetime: ${lifetime}}
      app: {class: #Resource, arguments: [app, '@db', '@none'], lifetime: ${lifetime}}`,
    );
    container.createScope().get('app');
    await container.dispose();
    expect(disposals(log)).toEqual(['dispose app', 'close db by function']);
  });

  test.each(['scoped', 'transient'])(
    `the disposer of a %s is found, whatever its class shows, ${mode}`,
    async (lifetime) => {
      const { container, log } = await partsContainer(
        mode,
        `
      leaf: {class: #Equipped, arguments: [leaf], lifetime: ${lifetime}}
      strict: {class: #Strict, arguments: [strict], lifetime: ${lifetime}}
      root: {class: #Equipped, arguments: [root, '@leaf', '@strict'], lifetime: ${lifetime}}`,
      );
      const scope = container.createScope();
      scope.get('root');
      await scope.dispose();
      expect(disposals(log)).toEqual(['dispose root', 'dispose strict', 'dispose leaf']);
    },
  );

  test(`what was provided, overridden or exported is left alone, and the rest goes once, ${mode}`, async () => {
    const given = { [Symbol.dispose]: jest.fn() };
    const services = `
      socket: {synthetic: true}
      db: {class: #Resource, arguments: [db]}
      settings: {value: #settings}
      passedOn: {factory: #same, arguments: ['@socket']}
      own: {class: #Resource, arguments: [own]}
      twin: {factory: #same, arguments: ['@own']}
      borrowed: {factory: #same, arguments: ['@own'], lifetime: scoped}`;
    const { container, log } = await partsContainer(mode, services, {
      provide: { socket: given },
      overrides: { db: given },
    });
    await container.warmUp();
    const scope = container.createScope();
    scope.get('borrowed');
    await scope.dispose();
    expect(disposals(log)).toEqual([]);
    await container.dispose();
    expect(disposals(log)).toEqual(['dispose own']);
    expect(given[Symbol.dispose]).not.toHaveBeenCalled();
  });

  test(`every disposer runs, and the errors come together, ${mode}`, async () => {
    const { container, log } = await partsContainer(
      mode,
      `
      db: {class: #Resource, arguments: [db]}
      one: {class: #Stuck, arguments: [one, '@db']}
      two: {class: #Stuck, arguments: [two, '@one']}`,
    );
    container.get('two');
    const [first, second] = [errorOf(() => container.dispose()), container.dispose()];
    await second;
    expect(disposals(log)).toEqual(['dispose db']);
    const error = await first;
    expect(error.code).toBe('DISPOSAL_FAILED');
    expect(error.errors.map(({ message }) => message)).toEqual(['two is stuck', 'one is stuck']);
  });

  test(`a misspelt method of what a factory returns fails at once, ${mode}`, async () => {
    const { container } = await partsContainer(mode, '      db: {factory: #connect, dispose: clos}');
    expect(await errorOf(() => container.getAsync('db'))).toMatchObject({ code: 'METHOD_NOT_FOUND', path: ['db'] });
  });

  test(`use afterwards is an error, ${mode}`, async () => {
    const { container } = await partsContainer(mode, '      db: {class: #Part}');
    const scope = container.createScope();
    container.get('db');
    await container.dispose();
    for (const use of [
      () => container.get('db'),
      () => container.getAsync('db'),
      () => container.createScope(),
      () => scope.get('db'),
      () => container.warmUp(),
    ]) {
      expect((await errorOf(use)).code).toBe('DISPOSED');
    }
  });

  test.each(['singleton', 'scoped'])(
    `it waits for a %s that is being built, and closes it, ${mode}`,
    async (lifetime) => {
      const { container, control, log } = await partsContainer(
        mode,
        `
      db: {factory: #connect, arguments: [db], lifetime: ${lifetime}}
      app: {class: #Resource, arguments: [app, '@db'], lifetime: ${lifetime}}`,
      );
      control.gates.db = gate();
      const failure = errorOf(() => container.createScope().getAsync('app'));
      await nextTurn();
      const disposal = container.dispose();
      await nextTurn();
      control.gates.db.open();
      await disposal;
      expect(log).toEqual(['connecting db', 'new db', 'dispose db']);
      expect((await failure).code).toBe('DISPOSED');
    },
  );

  test(`a scope disposes of its own, and the container of the scopes left open, ${mode}`, async () => {
    const { container, log } = await partsContainer(
      mode,
      `
      pool: {class: #Resource, arguments: [pool]}
      tx: {class: #Resource, arguments: [tx, '@pool'], lifetime: scoped}
      cursor: {class: #SyncResource, arguments: [cursor, '@tx'], lifetime: transient}`,
    );
    const [closed, open] = [container.createScope(), container.createScope()];
    closed.get('cursor');
    open.get('tx');
    await closed[Symbol.asyncDispose]();
    expect(disposals(log)).toEqual(['dispose cursor', 'dispose tx']);
    await container.dispose();
    expect(disposals(log).slice(2)).toEqual(['dispose tx', 'dispose pool']);
  });

  test(`the container closes open scopes oldest first, whichever have gone before, ${mode}`, async () => {
    const { container, log } = await partsContainer(
      mode,
      `
      name: {synthetic: true, lifetime: scoped}
      tx: {class: #Resource, arguments: ['@name'], lifetime: scoped}`,
    );
    const open = (name: string) => {
      const scope = container.createScope({ provide: { name } });
      scope.get('tx');
      return scope;
    };
    const [a, , c, , e] = [...'abcde'].map(open);
    for (const scope of [c, a, e]) await scope.dispose();
    open('f');
    await container.dispose();
    expect(disposals(log).map((line) => line.at(-1))).toEqual([...'caebdf']);
  });

  test(`an instance that a disposer asks for under another id is not disposed of again, ${mode}`, async () => {
    const { container, log } = await partsContainer(
      mode,
      `
      tx: {class: #Part, arguments: [tx], lifetime: scoped, dispose: close}
      sameTx: {factory: #same, arguments: ['@tx'], lifetime: scoped, dispose: close}
      job: {class: #Part, arguments: [job, '@tx', !service_closure '@sameTx'], lifetime: scoped, dispose: close}`,
    );
    const scope = container.createScope();
    const [tx, sameTx] = scope.get('job').needs;
    tx.close = () => void log.push(`close tx, ${sameTx() === tx}`);
    await scope.dispose();
    expect(disposals(log)).toEqual(['close job', 'close tx, true']);
  });

  test(`a failing get leaves alone what earlier ones built, also lazily and from within it, ${mode}`, async () => {
    const { container, log, control } = await partsContainer(
      mode,
      `
      plain: {class: #Part, arguments: [plain], lifetime: transient}
      file: {class: #SyncResource, arguments: [file], lifetime: transient}
      counter: {class: #Counter, lifetime: transient, lazy: true}
      holder: {class: #Part, arguments: [holder, '@counter'], lifetime: transient}
      hook: {synthetic: true}
      eager: {class: #Eager, arguments: [eager, '@hook'], lifetime: transient}
      own: {class: #SyncResource, arguments: [own], lifetime: transient}
      flaky: {class: #Flaky, arguments: [flaky, '@eager', '@own'], lifetime: transient}`,
      { provide: { hook: () => [container.get('plain'), container.get('file'), holder.needs[0].add()] } },
    );
    container.get('file');
    container.get('plain');
    const holder = container.get('holder');
    control.failures = 1;
    expect(() => container.get('flaky')).toThrow('not yet');
    await nextTurn();
    expect(disposals(log)).toEqual(['dispose own']);
  });

  test(`a transient belongs to the singleton that it went into, or else to whoever asked, ${mode}`, async () => {
    const { container, log } = await partsContainer(
      mode,
      `
      file: {class: #Resource, arguments: [file], shared: false}
      app: {class: #Resource, arguments: [app, '@file', !service_closure '@file']}`,
    );
    container.createScope().get('app').needs[1]();
    container.get('file');
    await container.dispose();
    expect(disposals(log)).toEqual(['dispose app', 'dispose file']);
  });
});

describe.each(MODES)('instances that no one gets, %s', (mode) => {
  test.each(['singleton', 'scoped', 'transient'])(
    'a %s whose call or init fails is disposed of at once',
    async (lifetime) => {
      const { container, control, log } = await partsContainer(
        mode,
        `
      a: {class: #Resource, arguments: [a], init: start, lifetime: ${lifetime}}
      b: {class: #SyncResource, arguments: [b], calls: [[failOnce]], lifetime: ${lifetime}}
      stuck: {class: #Stuck, calls: [[failOnce]], lifetime: ${lifetime}}`,
      );
      const scope = container.createScope();
      control.failures = 3;
      await expect(scope.getAsync('a')).rejects.toThrow('not yet');
      await nextTurn();
      expect(disposals(log)).toEqual(['dispose a']);
      for (const id of ['b', 'stuck']) expect(() => scope.get(id)).toThrow('not yet');
      await container.dispose();
      expect(disposals(log)).toEqual(['dispose a', 'dispose b']);
    },
  );

  const failures = {
    constructor: 'class: #Flaky',
    call: 'class: #Part, calls: [[failOnce]]',
    init: 'class: #Part, init: start',
  };
  const cases = ['singleton', 'scoped', 'transient'].flatMap((lifetime) =>
    Object.keys(failures).map((place) => [lifetime, place]),
  );
  test.each(cases)('a %s whose %s fails leaves none of its transients open', async (lifetime, place) => {
    const { container, control, log } = await partsContainer(
      mode,
      `
      socket: {class: #SyncResource, arguments: [socket], shared: false}
      client: {class: #Part, arguments: [client, '@socket'], shared: false}
      file: {class: #SyncResource, arguments: [file], shared: false}
      kept: {class: #Part, arguments: [kept, '@file'], lifetime: ${lifetime === 'scoped' ? lifetime : 'singleton'}}
      job: {${failures[place]}, arguments: [job, '@client', '@kept'], lifetime: ${lifetime}}`,
    );
    for (const source of [container.createScope(), lifetime === 'scoped' ? container.createScope() : container]) {
      [log.length, control.failures, control.gates.job] = [0, 1, Promise.resolve()];
      await expect(source.getAsync('job')).rejects.toThrow('not yet');
      await nextTurn();
      expect(disposals(log)).toEqual(['dispose socket']);
    }
  });

  test('an async transient that arrives after its consumer has failed is disposed of', async () => {
    const { container, control, log } = await partsContainer(
      mode,
      `
      slow: {factory: #connect, arguments: [slow], shared: false}
      refused: {factory: #connect, arguments: [refused], shared: false}
      job: {class: #Part, arguments: [job, '@slow', '@refused'], shared: false}`,
    );
    [control.failures, control.gates.slow] = [1, gate()];
    await expect(container.getAsync('job')).rejects.toThrow('refused');
    control.gates.slow.open();
    await container.dispose();
    expect(disposals(log)).toEqual(['dispose slow']);
  });

  test('another service that a factory returned is not disposed of early', async () => {
    const { container, control, log } = await partsContainer(
      mode,
      `
      db: {class: #Resource, arguments: [db]}
      repo: {class: #Resource, arguments: [repo, '@db']}
      twin: {factory: #same, arguments: ['@db'], calls: [[failOnce]]}
      idle: {class: #Counter, lazy: true}
      passedOn: {factory: #same, arguments: ['@idle']}`,
    );
    control.failures = 1;
    expect(() => container.get('twin')).toThrow('not yet');
    await container.warmUp();
    await container.dispose();
    expect(disposals(log)).toEqual(['dispose repo', 'dispose db']);
  });
});

describe.each(MODES)('draining, %s', (mode) => {
  const SERVICES = `
      pool: {class: #Resource, arguments: [pool]}
      tx: {class: #Resource, arguments: [tx, '@pool'], lifetime: scoped}`;

  test('waits for every open scope, and everything works meanwhile', async () => {
    const { container, log } = await partsContainer(mode, SERVICES);
    const first = container.createScope();
    const waiting = [container.dispose({ drain: 60_000 }), container.dispose()];
    await nextTurn();
    const late = container.createScope();
    await first.dispose();
    await first.dispose();
    await nextTurn();
    expect(late.get('tx').needs[0]).toBe(container.get('pool'));
    await late.dispose();
    await Promise.all(waiting);
    expect(disposals(log)).toEqual(['dispose tx', 'dispose pool']);
  });

  test('closes the scopes that are left when the time is up', async () => {
    const { container, log } = await partsContainer(mode, SERVICES);
    container.createScope().get('tx');
    await container.dispose({ drain: 1 });
    expect(disposals(log)).toEqual(['dispose tx', 'dispose pool']);
  });

  test('does not wait with no scope open, and takes only a time', async () => {
    const { container } = await partsContainer(mode, SERVICES);
    expect(() => container.createScope({ provide: { nothing: 1 } })).toThrow();
    for (const drain of [-1, NaN, '5'])
      expect((await errorOf(() => container.dispose({ drain }))).code).toBe('INVALID_ARGUMENT');
    await container.dispose({ drain: Infinity });
    expect(() => container.get('pool')).toThrow('disposed');
  });
});

describe('disposal from within', () => {
  async function containerWith(define: (builder: ContainerBuilder) => unknown): Promise<any> {
    const builder = new ContainerBuilder();
    define(builder);
    return builder.compile();
  }

  test.each(['singleton', 'scoped'] as const)('the disposer of a %s can await dispose()', async (lifetime) => {
    const close = jest.fn(() => container.dispose());
    const container = await containerWith((builder) =>
      builder
        .register('app')
        .factory(() => ({ close }))
        .dispose('close')
        .lifetime(lifetime),
    );
    const scope = container.createScope();
    scope.get('app');
    await scope.dispose();
    await container.dispose();
    expect(close).toHaveBeenCalledTimes(1);
  });

  test('an init can await dispose(), whose failures go to the next caller', async () => {
    const app = { start: () => container.dispose(), close: () => Promise.reject(new Error('stuck')) };
    const container = await containerWith((builder) =>
      builder
        .register('app')
        .factory(() => app)
        .init('start')
        .dispose('close'),
    );
    await expect(container.getAsync('app')).rejects.toMatchObject({ code: 'DISPOSED' });
    await expect(container.dispose()).rejects.toThrow('stuck');
  });

  test('a service whose constructor disposes of its scope is still disposed of', async () => {
    const close = jest.fn();
    const make = (scope) => (void scope.dispose(), { close });
    const container = await containerWith((builder) =>
      builder.register('job').factory(make).args(ref('service_container')).dispose('close').lifetime('scoped'),
    );
    container.createScope().get('job');
    await container.dispose();
    expect(close).toHaveBeenCalledTimes(1);
  });

  test('a disposer can be the first to use a lazy service, which still goes before its dependencies', async () => {
    const log: string[] = [];
    const part = (name, next?) => ({ name, [Symbol.dispose]: () => log.push(`${name} with ${next?.name}`) });
    const container = await containerWith((builder) => {
      builder.register('file').factory(part).args('file');
      builder.register('logger').factory(part).args('logger', ref('file')).lazy();
      builder.register('app').factory(part).args('app', ref('logger'));
    });
    await container.warmUp();
    await container.dispose();
    expect(log).toEqual(['app with logger', 'logger with file', 'file with undefined']);
  });

  test.each(['singleton', 'scoped'] as const)(
    'a %s that throws for unknown properties has no disposer',
    async (lifetime) => {
      const strict = new Proxy({}, { get: () => assert.fail('no such setting') });
      const container = await containerWith((builder) =>
        builder
          .register('settings')
          .factory(() => strict)
          .lifetime(lifetime),
      );
      expect(container.createScope().get('settings') === strict).toBe(true);
      await container.dispose();
    },
  );
});
