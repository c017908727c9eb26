import { ContainerBuilder, locator, ref } from 'kiln-di';
import { KilnError } from 'kiln-di/runtime';
import { partsContainer } from '../support/parts.js';
import { errorOf, MODES } from '../support/project.js';

describe.each(MODES)('failures, %s', (mode) => {
  test.each(['singleton', 'scoped', 'transient'])(
    'a %s that throws gives the chain and the cause, and is tried again',
    async (lifetime) => {
      const { container, control } = await partsContainer(
        mode,
        `
      db: {class: #Flaky, arguments: [db], lifetime: ${lifetime}}
      repo: {class: #Part, arguments: [repo, '@db'], lifetime: ${lifetime}}
      app: {class: #Part, arguments: [app, '@repo'], lifetime: ${lifetime}}`,
      );
      const scope = container.createScope();
      control.failures = 1;
      const error = await errorOf(() => scope.get('app'));
      expect(error).toBeInstanceOf(KilnError);
      expect(error).toMatchObject({
        code: 'CONSTRUCTION_FAILED',
        path: ['app', 'repo', 'db'],
        cause: { message: 'not yet' },
      });
      expect(error.message).toBe('Service "db" could not be built: not yet\n  Needed by: app -> repo -> db');
      expect(scope.get('app').name).toBe('app');
    },
  );

  test.each([
    ['singleton', 'left'],
    ['singleton', 'right'],
    ['scoped', 'left'],
    ['scoped', 'right'],
  ])('a %s cycle that fails, entered at %s, leaves nothing half wired', async (lifetime, entry) => {
    const { container, control } = await partsContainer(
      mode,
      `
      left: {class: #Part, arguments: [left], calls: [setPeer: ['@right'], [failOnce]], lifetime: ${lifetime}}
      right: {class: #Part, arguments: [right, '@left'], lifetime: ${lifetime}}`,
    );
    const scope = container.createScope();
    control.failures = 2;
    expect(() => scope.get(entry)).toThrow('not yet');
    expect(() => scope.get('right')).toThrow('not yet');
    expect(scope.get('right').needs[0] === scope.get('left')).toBe(true);
    expect(scope.get('left').peer === scope.get('right')).toBe(true);
  });

  test.each([
    ['first', ['root', 'left', 'first']],
    ['shared', ['root', 'left', 'shared']],
    ['left', ['root', 'left']],
    ['last', ['root', 'last']],
    ['root', ['root']],
  ])('a tree of transients is built in order, and a failure of %s has its own chain', async (failing, path) => {
    const needs = { root: ['left', 'first', 'last'], left: ['first', 'shared'], first: [], shared: [], last: [] };
    const lines = Object.entries(needs).map(
      ([id, ids]) =>
        `      ${id}: {class: #${id === failing ? 'Flaky' : 'Part'}, shared: ${id === 'shared'}, arguments: [${[id, ...ids.map((each) => `'@${each}'`)]}]}`,
    );
    const { container, control, log } = await partsContainer(mode, lines.join('\n'));
    control.failures = 1;
    expect(await errorOf(() => container.get('root'))).toMatchObject({ path, cause: { message: 'not yet' } });
    const {
      needs: [left, first],
    } = container.get('root');
    expect(left.needs[0]).not.toBe(first);
    expect(log.slice(-4)).toEqual(['new left', 'new first', 'new last', 'new root']);
  });

  test('a private or unknown id says what to do', async () => {
    const { container } = await partsContainer(
      mode,
      `
      db: {class: #Part, public: false}
      mailer: {class: #Part, arguments: [mailer, '@db']}`,
    );
    expect(await errorOf(() => container.get('db'))).toMatchObject({ code: 'SERVICE_PRIVATE' });
    expect(() => container.get('maler')).toThrow('Did you mean "mailer"?');
    expect(() => container.getParameter('kernel.debog')).toThrow('Did you mean "kernel.debug"?');
    expect(container.get('service_container')).toBe(container);
  });
});

test.each([
  ['a locator', () => locator({})],
  ['the container', () => ref('service_container')],
])('a variable that is looked up in %s stays out of the message', async (_, source) => {
  const builder = new ContainerBuilder();
  builder
    .register('app')
    .factory((services, key) => services.get(key))
    .args(source(), '%env(DRIVER)%');
  const container = await builder.compile({ env: { DRIVER: 'hunter2' } });
  expect(() => container.get('app')).toThrow('"[hidden]"');
});

test.each(MODES)('a lazy service that was used by a cycle that failed lets go of the cycle, %s', async (mode) => {
  const { container, control } = await partsContainer(
    mode,
    `
      app: {class: #Part, calls: [setPeer: ["@=service('helper').name"], [failOnce]]}
      helper: {class: #Part, lazy: true, arguments: [helper, '@app']}`,
  );
  control.failures = 1;
  expect(() => container.get('app')).toThrow('not yet');
  const app = container.get('app');
  expect(container.get('helper').needs[0] === app).toBe(true);
});
