import { execFileSync } from 'node:child_process';
import { partsContainer } from '../support/parts.js';
import { errorOf, MODES, writeFiles } from '../support/project.js';

const REQUEST = `
      request: {synthetic: true, lifetime: scoped}
      pool: {class: #Resource, arguments: [pool]}
      session: {class: #Resource, lifetime: scoped, arguments: [session, '@request', '@pool']}
      handler: {class: #Part, lifetime: transient, arguments: [handler, '@session', '@service_container']}`;

describe.each(MODES)('scopes, %s', (mode) => {
  test('each scope has its own instances, and all share the singletons', async () => {
    const { container } = await partsContainer(mode, REQUEST);
    const [a, b] = ['a', 'b'].map((request) => container.createScope({ provide: { request } }));
    expect(a.get('session')).toBe(a.get('handler').needs[0]);
    expect(a.get('handler')).not.toBe(a.get('handler'));
    expect([a, b].map((scope) => scope.get('session').needs[0])).toEqual(['a', 'b']);
    expect(b.get('session').needs[1]).toBe(container.get('pool'));
    expect(a.get('handler').needs[1]).toBe(a);
  });

  test.each([
    ['session', 'is scoped'],
    ['handler', 'needs a scoped service'],
    ['request', 'is scoped'],
  ])('the container itself refuses %s', async (id, reason) => {
    const { container } = await partsContainer(mode, REQUEST);
    for (const get of [() => container.get(id), () => container.getAsync(id)]) {
      expect(await errorOf(get)).toMatchObject({ code: 'SCOPE_REQUIRED', message: expect.stringContaining(reason) });
    }
  });

  test('a synthetic service that was not provided names the chain and the call', async () => {
    const { container } = await partsContainer(mode, REQUEST);
    const scope = container.createScope();
    expect(scope.has('request')).toBe(false);
    const error = await errorOf(() => scope.get('handler'));
    expect(error).toMatchObject({ code: 'NOT_PROVIDED', path: ['handler', 'session', 'request'] });
    expect(error.message).toContain('createScope()');
  });

  test('provide takes only synthetic services of the right lifetime', async () => {
    const { container, builder } = await partsContainer(mode, REQUEST);
    expect(() => container.createScope({ provide: { pool: 1 } })).toThrow('not synthetic');
    expect(() => container.createScope({ provide: { requst: 1 } })).toThrow('Did you mean "request"?');
    await expect(builder.compile({ provide: { request: 1 } })).rejects.toThrow('createScope()');
  });

  test('an optional reference to a synthetic service is null until it is provided', async () => {
    const services = `
      user: {synthetic: true, lifetime: scoped}
      audit: {class: #Part, lifetime: scoped, arguments: [audit, '@?user']}`;
    const { container } = await partsContainer(mode, services);
    expect(container.createScope().get('audit').needs).toEqual([null]);
    expect(container.createScope({ provide: { user: 'ann' } }).get('audit').needs).toEqual(['ann']);
  });

  test("a lazy argument gives its own scope's instance, until that scope is closed", async () => {
    const { container } = await partsContainer(
      mode,
      `${REQUEST}
      later: {class: #Part, lifetime: scoped, arguments: [later, !service_closure '@session']}`,
    );
    const [a, b] = [1, 2].map((request) => container.createScope({ provide: { request } }));
    const [fromA] = a.get('later').needs;
    b.get('later');
    expect(fromA()).toBe(a.get('session'));
    await a.dispose();
    expect(fromA).toThrow('This scope has been disposed of');
  });

  test.each(['singleton', 'scoped'])('a %s factory that gives undefined runs once', async (lifetime) => {
    const { container, log } = await partsContainer(mode, `      none: {factory: #nothing, lifetime: ${lifetime}}`);
    const scope = container.createScope();
    expect([scope.get('none'), scope.get('none')]).toEqual([undefined, undefined]);
    expect(log).toEqual(['nothing']);
  });
});

test.each([
  ["'@session'", 'app -> session'],
  ["'@handler'", 'app -> handler -> session'],
  ["!service_closure '@handler'", 'app -> handler -> session'],
  ["!iterator ['@session']", 'app -> session'],
  ["!service_locator {a: '@request'}", 'app -> request'],
  [`"@=service('session').name"`, 'app -> session'],
])('a singleton that would hold %s fails the build', async (argument, chain) => {
  const error = await errorOf(() =>
    partsContainer('in memory', `${REQUEST}\n      app: {class: #Part, arguments: [app, ${argument}]}`),
  );
  expect(error.code).toBe('CAPTIVE_DEPENDENCY');
  expect(error.message).toContain(`Needed by: ${chain}`);
  expect(error.message).toMatch(/^services\.yaml:8:/);
});

test('closed scopes, dropped scopes and transients leave the heap flat', async () => {
  const { builder } = await partsContainer(
    'dumped',
    `${REQUEST}
      job: {class: #SyncResource, lifetime: transient, arguments: [job]}
      view: {factory: #same, lifetime: scoped, arguments: [[1]]}
      rows: {factory: #same, lifetime: scoped, arguments: [[1]], async: true}`,
  );
  writeFiles(builder.projectDir, {
    'leak.mjs': `
      import { createContainer } from './container.gen.mjs';
      import { control, log } from './parts.mjs';
      control.gates.undefined = Promise.resolve();
      const container = createContainer();
      async function heapAfter(count) {
        for (let request = 0; request < count; request++) {
          const scope = container.createScope({ provide: { request } });
          scope.get('handler');
          await scope.dispose();
          container.get('job');
          container.createScope().get('view');
          if (request % 10 === 0) await container.createScope().getAsync('rows');
          log.length = 0;
        }
        gc();
        return process.memoryUsage().heapUsed;
      }
      const before = await heapAfter(1000);
      console.log((await heapAfter(200_000)) - before, container.has('pool'));`,
  });
  const output = execFileSync(process.execPath, ['--expose-gc', 'leak.mjs'], {
    cwd: builder.projectDir,
    encoding: 'utf8',
  });
  expect(parseInt(output)).toBeLessThan(1_000_000);
});
