import { ContainerBuilder, Extension } from 'kiln-di';
import { PARTS } from '../support/parts.js';
import { buildErrorOf, builderFor, errorOf } from '../support/project.js';

const files = (services: string, top = 'scopes: [tenant, connection]') => ({
  'parts.mjs': PARTS,
  'services.yaml': `${top}\nservices:\n${services.replace(/#(\w+)/g, "'./parts.mjs#$1'").replace(/^/gm, '  ')}`,
});
const LIFETIMES = ['singleton', 'tenant', 'connection', 'scoped'];

test.each(LIFETIMES.flatMap((outer) => LIFETIMES.map((inner) => [outer, inner])))(
  'a %s service may hold a %s one only if that lives as long',
  async (holder, held) => {
    const builder = await builderFor(
      files(`held: {class: #Part, lifetime: ${held}}
between: {class: #Part, lifetime: transient, arguments: [!service_closure '@held']}
holder: {class: #Part, lifetime: ${holder}, public: true, arguments: ['@between']}`),
    );
    const outcome = await builder.compile().then(
      () => 'built',
      ({ faults }) => `${faults[0].code} ${faults[0].chain}`,
    );
    expect(outcome).toBe(
      LIFETIMES.indexOf(held) > LIFETIMES.indexOf(holder) ? 'CAPTIVE_DEPENDENCY holder,between,held' : 'built',
    );
  },
);

test('one build names every service that has to change its lifetime, once', async () => {
  const { faults } = await buildErrorOf(
    files(`_defaults: {public: true}
tx: {class: #Part, lifetime: scoped}
pool: {class: #Part, lifetime: tenant}
cache: {class: #Part, arguments: ['@pool']}
orders: {class: #Part, lifetime: tenant, arguments: ['@tx']}
query: {class: #Part, lifetime: transient, arguments: ['@orders', '@cache']}
service: {class: #Part, lifetime: connection, arguments: ['@query']}
controller: {class: #Part, lifetime: connection, arguments: ['@service']}
stats: {class: #Part, arguments: ['@cache']}
fine: {class: #Part, lifetime: scoped, arguments: ['@controller']}`),
  );
  expect(
    faults.map(({ hint }) => hint!.replace(/, or pass.*\n.*what holds it/, '').replace(/ "lifetime: auto".*/, '')),
  ).toEqual(['Make "orders" scoped too: "service", "controller".', 'Give "cache" "lifetime: tenant": "stats".']);
});

test('"auto" in _defaults leaves a written or inherited lifetime to be checked', async () => {
  const services = `_defaults: {public: true, lifetime: auto}
base: {class: #Part, lifetime: connection, abstract: true}
socket: {parent: base}
cache: {class: #Part, lifetime: singleton, arguments: ['@chat']}
chat: {class: #Part, arguments: ['@socket']}`;
  expect((await buildErrorOf(files(services))).faults).toMatchObject([{ chain: ['cache', 'chat', 'socket'] }]);
});

test.each([
  ['a: {class: #Runner, on_success: commit}', undefined, 'only a service in a scope has an outcome'],
  ['a: {class: #Doubler, lifetime: scoped, on_failure: oen}', undefined, 'Did you mean "one"?'],
  [
    'a: {class: #Runner, lifetime: auto, start: run, arguments: [!service {class: #Part, lifetime: tenant}]}',
    undefined,
    'needs a scoped service: a -> a.inline1',
  ],
  ['a: {class: #Part, lifetime: tennant}', undefined, 'Did you mean "tenant"?'],
  ['_defaults: {lifetime: job}\na: {class: #Part}\nb: {class: #Part}', undefined, 'scopes: [job]'],
  ['a: {class: #Part}', 'scopes: [tenant, tenant]', '"tenant" cannot name a level'],
  ['a: {class: #Part}', 'scopes: [scoped]', '"scoped" cannot name a level'],
  ['a: {class: #Part}', 'scopes: tenant', '"scopes" is a list'],
])('%j with %j is one fault', async (services, top, text) => {
  const error = await buildErrorOf(files(services.replace('a: {', 'a: {public: true, '), top));
  expect(error.faults.map(({ location }) => typeof location?.line)).toEqual(['number']);
  expect(error.message).toContain(text);
});

describe('an extension', () => {
  const withLevels = (levels: string[]) =>
    new (class extends Extension {
      alias = 'jobs';
      load(_, builder) {
        builder.scopes(levels).register('batch', Map).lifetime('job');
      }
    })();

  test("may list levels, which take their places among the application's", async () => {
    const builder = new ContainerBuilder()
      .registerExtension(withLevels(['job']))
      .loadFromExtension('jobs')
      .scopes(['tenant', 'job']);
    const job = (await builder.compile()).createScope({ level: 'tenant' }).createScope({ level: 'job' });
    expect(job.createScope().get('batch')).toBe(job.get('batch'));
  });

  test.each([[['job']], [['job', 'tenant']]])('is refused if no list orders %j', async (levels) => {
    const builder = new ContainerBuilder().registerExtension(withLevels(levels)).loadFromExtension('jobs');
    builder.scopes(levels.length > 1 ? ['tenant', 'job'] : ['tenant']);
    expect((await errorOf(() => builder.compile())).message).toContain('Write one list that has every level');
  });

  test('whose alias is "scopes" keeps that key', async () => {
    const builder = await builderFor({ 'config.yaml': 'scopes: {read: true}' });
    builder.registerExtension({ alias: 'scopes', load: ([config], own) => void own.setParameter('seen', config) });
    await builder.load('config.yaml');
    expect((await builder.compile()).getParameter('seen')).toEqual({ read: true });
  });
});
