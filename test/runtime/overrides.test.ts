import { partsContainer } from '../support/parts.js';
import { errorOf, factoryOf, MODES } from '../support/project.js';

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
    [{ job: 1 }, 'CANNOT_OVERRIDE', 'Override what it depends on'],
    [{ db: undefined }, 'CANNOT_OVERRIDE', 'undefined'],
  ])('%j is refused', async (overrides, code, words) => {
    const { createContainer } = await create();
    expect(await errorOf(() => createContainer({ overrides }))).toMatchObject({
      code,
      message: expect.stringContaining(words),
    });
  });
});
