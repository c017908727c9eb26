import { EventEmitter, once } from 'node:events';
import { inspect } from 'node:util';
import { ContainerBuilder } from 'kiln-di';
import { partsContainer } from '../support/parts.js';
import { errorOf, MODES } from '../support/project.js';

describe.each(MODES)('lazy services, %s', (mode) => {
  test('the proxy passes instanceof and await, and builds on first use', async () => {
    const { container, parts, log } = await partsContainer(mode, '      counter: {class: #Counter, lazy: true}');
    const counter = await container.getAsync('counter');
    expect(counter instanceof parts.Counter).toBe(true);
    expect(log).toEqual([]);
    expect(counter.add().add() === counter).toBe(true);
    counter.count += 5;
    expect([counter.count, counter.add === counter.add, Object.keys(counter)]).toEqual([7, true, ['label', 'peer']]);
    expect(Object.isFrozen(Object.freeze(counter))).toBe(true);
    await container.dispose();
    expect(log).toEqual(['new counter', 'dispose counter at 7']);
  });

  test('one that was never used is not built in order to be disposed of', async () => {
    const { container, log } = await partsContainer(mode, '      counter: {class: #Counter, lazy: true}');
    const counter = container.get('counter');
    await container.dispose();
    expect(log).toEqual([]);
    expect(() => counter.add()).toThrow('disposed');
  });

  test('it breaks a constructor cycle', async () => {
    const { container } = await partsContainer(
      mode,
      `
      counter: {class: #Counter, lazy: true, arguments: ['@app']}
      app: {class: #Part, arguments: [app, '@counter']}`,
    );
    const app = container.get('app');
    expect(app.needs[0].peer === app).toBe(true);
  });

  test.each([
    ['scoped', 1],
    ['transient', 0],
  ])('a lazy %s service keeps its lifetime', async (lifetime, count) => {
    const { container } = await partsContainer(
      mode,
      `      counter: {class: #Counter, lazy: true, lifetime: ${lifetime}}`,
    );
    const scope = container.createScope();
    scope.get('counter').add();
    expect([scope.get('counter').count, container.createScope().get('counter').count]).toEqual([count, 0]);
  });

  test('a failed first use is tried again', async () => {
    const { container, control } = await partsContainer(
      mode,
      '      flaky: {class: #Flaky, arguments: [flaky], lazy: true}',
    );
    control.failures = 1;
    const flaky = container.get('flaky');
    expect(() => flaky.name).toThrow('not yet');
    expect(flaky.name).toBe('flaky');
  });

  test.each(['singleton', 'scoped'])(
    'a %s that asks for itself while being built is an error, not an overflow',
    async (lifetime) => {
      const { container } = await partsContainer(
        mode,
        `
      a: {class: #Eager, arguments: [a, !service_closure '@b'], lifetime: ${lifetime}}
      b: {class: #Part, arguments: [b, '@a'], lifetime: ${lifetime}}`,
      );
      expect(await errorOf(() => container.createScope().get('a'))).toMatchObject({
        code: 'CIRCULAR_REFERENCE',
        path: ['a', 'b', 'a'],
      });
    },
  );

  test('a setter may use a lazy argument that leads back to its service', async () => {
    const { container } = await partsContainer(
      mode,
      `
      bus: {class: #Part, arguments: [bus], calls: [adopt: [!tagged_iterator worker]]}
      worker: {class: #Part, arguments: [worker, '@bus'], tags: [worker]}
      other: {class: #Part, arguments: [other, '@bus'], tags: [worker]}`,
    );
    const worker = container.get('worker');
    expect(worker.needs[0].adopted.map(({ name }) => name)).toEqual(['worker', 'other']);
    expect(worker.needs[0].adopted[0] === worker).toBe(true);
  });
});

describe('proxies of real things', () => {
  async function lazy(make: () => unknown, type?): Promise<any> {
    const builder = new ContainerBuilder();
    (type ? builder.register('it', type) : builder.register('it')).factory(make).lazy();
    return (await builder.compile()).get('it');
  }

  test('built-in objects work', async () => {
    const [map, date] = [await lazy(() => new Map(), Map), await lazy(() => new Date(5), Date)];
    const emitter = await lazy(() => new EventEmitter(), EventEmitter);
    expect([[...map.set(1, 2)], map.size, +date, JSON.stringify(date)]).toEqual([
      [[1, 2]],
      1,
      5,
      JSON.stringify(new Date(5)),
    ]);
    const heard = once(emitter, 'ping');
    emitter.emit('ping', 1);
    expect(await heard).toEqual([1]);
  });

  test('console.log shows the real object, and does not build it', async () => {
    const map = await lazy(() => new Map([[1, 2]]), Map);
    expect(inspect(map)).toBe('[lazy Map, not built yet]');
    map.has(1);
    expect(inspect(map)).toBe('Map(1) { 1 => 2 }');
  });

  test('a frozen object is frozen, and equal to its like', async () => {
    const settings = await lazy(() => Object.freeze({ port: 1 }));
    expect(Object.isFrozen(settings)).toBe(true);
    expect(settings).toEqual({ port: 1 });
  });

  test('a function can be called if its class is Function', async () => {
    const double = await lazy(() => (value) => value * 2, Function);
    expect([double(2), double.call(null, 3), double.length, Object.keys(double)]).toEqual([4, 6, 1, []]);
  });

  test('what is not an object is refused by name', async () => {
    const none = await lazy(() => null);
    expect(() => none.size).toThrow('"it" is lazy, but it is not an object');
  });
});

test('a function that a lazy service keeps in a field comes back as it is, unless it is a method', async () => {
  class Note {
    static #count = 0;
    static next() {
      return ++this.#count;
    }
  }
  class Store {
    #size = 3;
    Model = Note;
    listener = Object.assign(() => undefined, { id: 1 });
    alias = this.size;
    size() {
      return this.#size;
    }
    get Current() {
      return Note;
    }
  }
  const builder = new ContainerBuilder();
  builder.register(Store).lazy();
  const store = (await builder.compile()).get(Store);
  expect([store.Model === Note, store.Current === Note, store.Model.next(), store.alias()]).toEqual([true, true, 1, 3]);
  expect(store.listener).toBe(Object.getOwnPropertyDescriptor(store, 'listener')!.value);
});

test.each(MODES)("a locator's getAsync builds the async services that an item needs, %s", async (mode) => {
  const { container } = await partsContainer(
    mode,
    `
      db: {factory: #connect, arguments: [db]}
      users: {class: #Thenable, arguments: [users, '@db']}
      plain: {class: #Thenable, arguments: [plain]}
      router: {class: #Part, arguments: [router, !service_locator {users: '@users', plain: '@plain'}]}`,
  );
  const [routes] = container.get('router').needs;
  expect((await errorOf(() => routes.get('users'))).code).toBe('ASYNC_SERVICE');
  expect((await routes.getAsync('users')).needs[0].name).toBe('db');
  expect((await routes.getAsync('plain')).name).toBe('plain');
  await expect(routes.getAsync('user')).rejects.toThrow('Did you mean "users"?');
});
