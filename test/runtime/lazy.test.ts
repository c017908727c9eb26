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
