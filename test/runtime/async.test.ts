import fs from 'node:fs';
import path from 'node:path';
import { gate, nextTurn, partsContainer } from '../support/parts.js';
import { errorOf, MODES } from '../support/project.js';

const APP = `
      db: {factory: #connect, arguments: [db]}
      cache: {class: #Part, arguments: [cache], init: start}
      repo: {class: #Part, arguments: [repo, '@db']}
      app: {class: #Part, arguments: [app, '@repo', '@cache']}`;

describe.each(MODES)('async services, %s', (mode) => {
  test('consumers receive the awaited value, and get works once it is built', async () => {
    const { container } = await partsContainer(mode, APP);
    const app = await container.getAsync('app');
    expect(app.needs[0].needs[0].name).toBe('db');
    expect(app.needs[1].started).toBe(true);
    expect(container.get('db')).toBe(app.needs[0].needs[0]);
  });

  test('independent dependencies start together, and concurrent calls construct once', async () => {
    const { container, control, log } = await partsContainer(mode, APP);
    control.gates = { db: gate(), cache: gate() };
    const calls = Promise.all(['app', 'app', 'repo'].map((id) => container.getAsync(id)));
    await nextTurn();
    expect(log.toSorted()).toEqual(['connecting db', 'new cache', 'starting cache']);
    expect(() => container.get('cache')).toThrow('getAsync');
    control.gates.db.open();
    control.gates.cache.open();
    const [first, second, repo] = await calls;
    expect(first).toBe(second);
    expect(first.needs[0]).toBe(repo);
    expect(log.filter((line) => line.startsWith('new'))).toHaveLength(4);
  });

  test('get of one that is not built names the chain', async () => {
    const { container } = await partsContainer(mode, APP);
    const error = await errorOf(() => container.get('app'));
    expect(error).toMatchObject({ code: 'ASYNC_SERVICE', path: ['app', 'repo', 'db'] });
    expect(error.message).toMatch(/app -> repo -> db\n.*getAsync/);
  });

  test('a failure reaches each caller with its own chain, and is not cached', async () => {
    const { container, control } = await partsContainer(mode, APP);
    control.gates.cache = gate();
    control.failures = 1;
    const [viaApp, direct] = await Promise.all(['app', 'db'].map((id) => errorOf(() => container.getAsync(id))));
    expect(viaApp).toMatchObject({
      code: 'CONSTRUCTION_FAILED',
      path: ['app', 'repo', 'db'],
      cause: { message: 'refused' },
    });
    expect(direct.path).toEqual(['db']);
    control.gates.cache.open();
    expect((await container.getAsync('app')).name).toBe('app');
  });

  test('a failed init leaves no instance behind', async () => {
    const { container, control, log } = await partsContainer(mode, APP);
    control.failures = 1;
    await expect(container.getAsync('cache')).rejects.toThrow('not yet');
    expect((await container.getAsync('cache')).started).toBe(true);
    expect(log.filter((line) => line === 'new cache')).toHaveLength(2);
  });

  test('a service with a then method is not awaited', async () => {
    const { container, log } = await partsContainer(
      mode,
      `${APP}
      query: {class: #Thenable, arguments: [query, '@db'], init: start}
      each: {class: #Thenable, arguments: [each], init: start, lifetime: transient}
      user: {class: #Part, arguments: [user, '@query', '@each']}`,
    );
    expect((await container.getAsync('user')).needs.map((part) => part.name)).toEqual(['query', 'each']);
    const query = await container.getAsync('query');
    expect(query).toBe(container.get('query'));
    expect(Object.hasOwn(query, 'then')).toBe(false);
    expect(log).not.toContain('then');
  });

  test('a promise is awaited only when the factory is async, or is said to be', async () => {
    const { container } = await partsContainer(
      mode,
      `
      said: {factory: #promised, async: true, arguments: [said]}
      kept: {factory: #promised, arguments: [kept]}
      user: {class: #Part, arguments: [user, '@said', '@kept']}`,
    );
    const [said, kept] = (await container.getAsync('user')).needs;
    expect(said.name).toBe('said');
    expect((await kept).name).toBe('kept');
    expect(kept.name).toBeUndefined();
  });

  test('each consumer of an async transient gets its own', async () => {
    const { container } = await partsContainer(
      mode,
      `
      link: {factory: #connect, arguments: [link], shared: false}
      client: {class: #Part, arguments: [client, '@link'], shared: false}
      app: {class: #Part, arguments: [app, '@client', ['@link']], calls: [setPeer: ['@link']]}`,
    );
    const { needs, peer } = await container.getAsync('app');
    const links = new Set([needs[0].needs[0], needs[1][0], peer, await container.getAsync('link')]);
    expect([...links].map((link) => link.name)).toEqual(['link', 'link', 'link', 'link']);
  });

  test('concurrent scopes each build their own', async () => {
    const { container, log } = await partsContainer(
      mode,
      `${APP}
      tx: {factory: #connect, lifetime: scoped, arguments: [tx, '@db']}`,
    );
    const [a, b] = [container.createScope(), container.createScope()];
    const [first, again, other] = await Promise.all([a, a, b].map((scope) => scope.getAsync('tx')));
    expect(first).toBe(again);
    expect(first).not.toBe(other);
    expect(log.filter((line) => line === 'new db')).toHaveLength(1);
  });

  test.each(['bus', 'worker'])(
    'a lazy collection holds awaited values, even in a cycle entered at %s',
    async (entry) => {
      const { container } = await partsContainer(
        mode,
        `${APP}
      bus: {class: #Part, arguments: [bus, !tagged_iterator worker], init: start}
      worker: {class: #Part, arguments: [worker, '@bus', '@db'], init: start, tags: [worker]}`,
      );
      await container.getAsync(entry);
      expect([...container.get('bus').needs[0]].map((worker) => worker.started)).toEqual([true]);
    },
  );

  test('a setter cycle is wired, then initialised, and only then handed out', async () => {
    const { container, control } = await partsContainer(
      mode,
      `${APP}
      left: {class: #Part, arguments: [left, '@db'], calls: [setPeer: ['@right']], init: start}
      right: {class: #Part, arguments: [right, '@left']}`,
    );
    await container.getAsync('db');
    control.failures = 1;
    await expect(container.getAsync('right')).rejects.toThrow('not yet');
    expect(() => container.get('right')).toThrow('getAsync');
    const [right, left] = await Promise.all([container.getAsync('right'), container.getAsync('left')]);
    expect(left).toMatchObject({ started: true });
    expect([left.peer, right.needs[0]]).toEqual([right, left]);
  });

  test('a service outside a ring is not given a member that has yet to start', async () => {
    const { container } = await partsContainer(
      mode,
      `
      bus: {class: #Part, calls: [setPeer: ['@bus'], adopt: [!iterator ['@worker']]], init: start}
      worker: {class: #Part, arguments: [worker, '@bus']}`,
    );
    expect(await errorOf(() => container.getAsync('bus'))).toMatchObject({
      code: 'ASYNC_SERVICE',
      path: ['bus', 'worker', 'bus'],
    });
  });

  test('what a dependency reaches lazily is there before an async consumer is built', async () => {
    const { container } = await partsContainer(
      mode,
      `
      bus: {class: #Part, arguments: [bus, !iterator ['@worker']], init: start}
      worker: {class: #Part, arguments: [worker, '@bus'], init: start}
      app: {class: #Part, arguments: [app], calls: [adopt: ["@=service('bus').needs[0]"]], init: start}`,
    );
    expect((await container.getAsync('app')).adopted).toMatchObject([{ started: true }]);
  });

  test('warmUp builds every singleton but the lazy ones', async () => {
    const { container, log } = await partsContainer(
      mode,
      `${APP}
      counter: {class: #Counter, lazy: true}
      job: {class: #Part, arguments: [job], lifetime: scoped}`,
    );
    await container.warmUp();
    expect(log.filter((line) => line.startsWith('new')).sort()).toEqual(['new app', 'new cache', 'new db', 'new repo']);
  });
});

test('a graph with no async service has no async code', async () => {
  const { builder } = await partsContainer('dumped', '      app: {class: #Part, arguments: [app]}');
  expect(fs.readFileSync(path.join(builder.projectDir, 'container.gen.mjs'), 'utf8')).not.toMatch(/async|await|waits/);
});

test.each([
  ['a proxy cannot wait', 'a: {factory: #connect, lazy: true}'],
  [
    'cannot be awaited',
    "a: {factory: #connect, shared: false}\n      b: {class: #Part, arguments: [b, !service_closure '@a']}",
  ],
  [
    'no async factory',
    "a: {factory: #connect, arguments: [a, '@b']}\n      b: {class: #Part, calls: [setPeer: ['@a']]}",
  ],
])('the build says when %s', async (problem, services) => {
  const error = await errorOf(() => partsContainer('in memory', `      ${services}`));
  expect(error).toMatchObject({ code: 'ASYNC_CONFLICT', message: expect.stringContaining(problem) });
});
