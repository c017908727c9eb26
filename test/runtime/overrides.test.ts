import { ContainerBuilder } from 'kiln-di';
import { partsContainer } from '../support/parts.js';
import { errorOf, factoryOf, importFrom, MODES } from '../support/project.js';

const SERVICES = `
      db: {factory: #connect, arguments: [db], public: false}
      storage: {alias: db, public: false}
      session: {class: #Part, arguments: [session], lifetime: scoped, public: false}
      job: {class: #Part, arguments: [job, '@db', '@session', !service_closure '@storage'], shared: false}
      #Counter: {public: false}
      app: {class: #Part, arguments: [app, '@Counter']}
      unused: {class: #Part, public: false}`;

describe.each(MODES)('overrides, %s', (mode) => {
  const create = async () => {
    const { builder, parts } = await partsContainer('in memory', SERVICES);
    return { parts, createContainer: await factoryOf(builder, mode) };
  };

  test('reach every consumer, and the real service is never built', async () => {
    const { createContainer, parts } = await create();
    const container = await createContainer({ overrides: { storage: 'fake db', session: null } });
    const [db, session, later] = container.createScope().get('job').needs;
    expect([db, session, later()]).toEqual(['fake db', null, 'fake db']);
    await container.createScope().getAsync('job');
    expect(parts.log).toEqual(['new job', 'new job']);
  });

  test('can be keyed by class, and touch no other container', async () => {
    const { createContainer, parts } = await create();
    const [faked, real] = [await createContainer({ overrides: [[parts.Counter, 'fake']] }), await createContainer()];
    expect(faked.get('app').needs).toEqual(['fake']);
    expect(real.get('app').needs[0]).toBeInstanceOf(parts.Counter);
    expect(Object.isFrozen(real)).toBe(true);
  });

  test.each([
    ['plain', 'class: #Resource'],
    ['with a call', 'class: #Resource, calls: [[failOnce]]'],
    ['async', 'factory: #connect'],
    ['lazy', 'class: #Resource, lazy: true'],
    ['in a cycle', "class: #Resource, calls: [setPeer: ['@app']]"],
  ])('of a transient that is %s serve every use', async (_, wiring) => {
    const double = { [Symbol.dispose]: jest.fn() };
    const services = `
      leaf: {${wiring}, arguments: [leaf], shared: false}
      branch: {class: #Part, arguments: [branch, '@leaf'], shared: false}
      root: {class: #Part, arguments: [root, '@branch', '@leaf'], shared: false}
      app: {class: #Part, arguments: [app, '@root']}`;
    const { container, log } = await partsContainer(mode, services, { overrides: { leaf: double } });
    const [root] = (await container.getAsync('app')).needs;
    const uses = [
      root.needs[0].needs[0],
      root.needs[1],
      container.get('leaf'),
      await container.createScope().getAsync('leaf'),
    ];
    expect(uses.map((use) => use === double)).toEqual([true, true, true, true]);
    await container.dispose();
    expect(log).toEqual(['new branch', 'new root', 'new app']);
    expect(double[Symbol.dispose]).not.toHaveBeenCalled();
  });

  test('can be keyed by the abstract class that one service was autowired for', async () => {
    const { builder, parts } = await partsContainer('in memory', '      none: {class: #Part}');
    const wired = async (...ids) => {
      const own: any = new ContainerBuilder({ projectDir: builder.projectDir });
      const location = { file: 'services.yaml', line: 1, column: 1 };
      const wantedAs = { kind: 'given', value: parts.Part, location };
      for (const id of ids) own.register(id, parts.Resource).public(false);
      own.register('app', parts.Stuck);
      own.build.registry.services.get('app').arguments = ids.map((id) => ({
        value: { kind: 'reference', id, onMissing: 'error', autowired: { wantedAs }, location },
      }));
      if (mode === 'in memory') return (options) => own.compile(options);
      await own.dump(`${ids.length}.gen.mjs`);
      return (await importFrom(own.projectDir, `${ids.length}.gen.mjs`)).createContainer;
    };
    const overrides = [[parts.Part, 'fake']];
    const container = await (await wired('one'))({ overrides });
    expect([container.get('app').name, container.has(parts.Part)]).toEqual(['fake', false]);
    expect(await errorOf(async () => (await wired('one', 'two'))({ overrides }))).toMatchObject({
      code: 'CANNOT_OVERRIDE',
      message: expect.stringContaining('stands for several services: "one", "two"'),
    });
  });

  test('that answer to every name fail getAsync, and do not hang it', async () => {
    const mock = new Proxy({}, { get: () => () => undefined });
    const container = await (await create()).createContainer({ overrides: { app: mock } });
    expect((await errorOf(() => container.getAsync('app'))).code).toBe('THENABLE_SERVICE');
    expect(container.get('app') === mock).toBe(true);
  });

  test('keyed by a second copy of a class say so', async () => {
    const { createContainer } = await create();
    const copy = class Counter {};
    expect((await errorOf(() => createContainer({ overrides: [[copy, 1]] }))).message).toContain('loaded twice');
    expect((await errorOf(async () => (await createContainer()).get(copy))).message).toContain('loaded twice');
  });

  test('are refused by a scope', async () => {
    const container = await (await create()).createContainer();
    expect(() => container.createScope({ overrides: { session: 'fake' } })).toThrow('to createContainer()');
  });

  test.each([
    ['override', 'overrides'],
    ['providers', 'provide'],
    ['projectdir', 'projectDir'],
  ])('the misspelt option "%s" is refused', async (name, meant) => {
    const { createContainer } = await create();
    expect(await errorOf(() => createContainer({ [name]: { db: 'fake' } }))).toMatchObject({
      code: 'INVALID_ARGUMENT',
      message: `Option "${name}" is not defined.\n  Did you mean "${meant}"?`,
    });
  });

  test("the builder's options may be passed along", async () => {
    const { createContainer } = await create();
    const container = await createContainer({ environment: 'test', debug: true, overrides: { app: 'fake' } });
    expect(container.get('app')).toBe('fake');
  });

  test('what is neither a record nor entries is refused', async () => {
    const { createContainer, parts } = await create();
    const container = await createContainer();
    const refusal = { code: 'INVALID_ARGUMENT', message: expect.stringContaining('[[id, value]]') };
    for (const given of [[parts.Counter, 'fake'], ['db', 'fake'], [{ db: 'fake' }], [null], 'db', true, () => ({})]) {
      expect(await errorOf(() => createContainer({ overrides: given }))).toMatchObject(refusal);
      expect(await errorOf(() => createContainer({ provide: given }))).toMatchObject(refusal);
      expect(await errorOf(() => container.createScope({ provide: given }))).toMatchObject(refusal);
    }
  });

  test.each([
    [{ sesion: 1 }, 'SERVICE_NOT_FOUND', 'Did you mean "session"?'],
    [{ unused: 1 }, 'SERVICE_NOT_FOUND', 'is removed when compiling'],
    [{ db: undefined }, 'CANNOT_OVERRIDE', 'undefined'],
  ])('%j is refused', async (overrides, code, words) => {
    const { createContainer } = await create();
    expect(await errorOf(() => createContainer({ overrides }))).toMatchObject({
      code,
      message: expect.stringContaining(words),
    });
  });
});
