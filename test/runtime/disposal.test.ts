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
