import { nextTurn, partsContainer } from '../support/parts.js';
import { errorOf, factoryOf, MODES } from '../support/project.js';

const SERVICES = `
      request: {synthetic: true, lifetime: scoped, ambient: true}
      tx: {class: #Resource, arguments: [tx, '@request'], lifetime: scoped, ambient: true}
      helper: {class: #Part, arguments: [helper, !service_closure '@request'], shared: false}
      audit: {class: #Part, arguments: [audit, !service_closure '@request', !service_closure '@tx', '@helper']}`;

describe.each(MODES)('ambient services, %s', (mode) => {
  test("a singleton's closure gives the current scope's instance, across awaits", async () => {
    const { container, log } = await partsContainer(mode, SERVICES);
    const [request, tx, helper] = container.get('audit').needs;
    const serve = async (name) => {
      const scope = container.createScope({ provide: { request: name } });
      const seen = await scope.run(async () => {
        await nextTurn();
        return [request(), helper.needs[0](), tx() === scope.get('tx')];
      });
      await scope.dispose();
      return seen;
    };
    expect(await Promise.all([serve('a'), serve('b')])).toEqual([
      ['a', 'a', true],
      ['b', 'b', true],
    ]);
    expect(log.filter((line) => line === 'dispose tx')).toHaveLength(2);
  });

  test('with no scope current, or a closed one, the closure says so', async () => {
    const { container } = await partsContainer(mode, SERVICES);
    const [request] = container.get('audit').needs;
    expect(await errorOf(request)).toMatchObject({
      code: 'SCOPE_REQUIRED',
      message: expect.stringContaining('scope.run'),
    });
    const scope = container.createScope({ provide: { request: 'a' } });
    await scope.dispose();
    expect((await errorOf(() => scope.run(request))).code).toBe('DISPOSED');
  });

  test('a closure that may be null is, with no scope current, or a closed one', async () => {
    const orNull = '[audit, !service_closure [!reference {id: request, on_invalid: null}]';
    const { container } = await partsContainer(mode, SERVICES.replace("[audit, !service_closure '@request'", orNull));
    const [request] = container.get('audit').needs;
    const scope = container.createScope({ provide: { request: 'a' } });
    expect([request(), scope.run(request)]).toEqual([null, 'a']);
    await scope.dispose();
    expect(scope.run(request)).toBeNull();
  });

  test('the innermost run counts, for each container, and a closure made in a scope keeps to that scope', async () => {
    const create = await factoryOf((await partsContainer('in memory', SERVICES)).builder, mode);
    const [one, two] = [await create(), await create()];
    const [a, b, c] = [one, one, two].map((container, request) => container.createScope({ provide: { request } }));
    const closures = [one.get('audit'), two.get('audit'), a.get('helper')].map(({ needs }) => needs[0]);
    expect(a.run(() => b.run(() => c.run(() => closures.map((closure) => closure()))))).toEqual([1, 2, 0]);
  });

  test('an ambient service may need its singleton, and async ones', async () => {
    const { container, log } = await partsContainer(
      mode,
      `
      db: {factory: #connect, arguments: [db]}
      tx: {class: #Part, arguments: [tx, '@db', '@repo'], lifetime: scoped, ambient: true}
      user: {factory: #connect, arguments: [user], lifetime: scoped, ambient: true}
      repo: {class: #Part, arguments: [repo, !service_closure '@tx', !service_closure '@user']}`,
    );
    const repo = await container.getAsync('repo');
    expect(log).toEqual(['connecting db', 'new db', 'new repo']);
    const scope = container.createScope();
    expect(scope.run(repo.needs[0]).needs[1]).toBe(repo);
    expect((await errorOf(() => scope.run(repo.needs[1]))).code).toBe('ASYNC_SERVICE');
    expect(await scope.getAsync('user')).toBe(scope.run(repo.needs[1]));
  });
});

test.each(["'@tx'", "!iterator ['@tx']", "!service_locator {tx: '@tx'}"])('%s is still captive', async (argument) => {
  const services = `${SERVICES}\n      app: {class: #Part, arguments: [app, ${argument}]}`;
  expect((await errorOf(() => partsContainer('in memory', services))).code).toBe('CAPTIVE_DEPENDENCY');
});

test('only a scoped service can be ambient', async () => {
  const error = await errorOf(() => partsContainer('in memory', '      app: {class: #Part, ambient: true}'));
  expect(error.faults).toMatchObject([{ code: 'INVALID_DEFINITION' }]);
});
