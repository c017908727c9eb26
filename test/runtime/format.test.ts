import path from 'node:path';
import { instantiate } from 'kiln-di/runtime';
import { importFrom, ROOT } from '../support/project.js';

// Users keep their dumps, so the sample of each format has to work with every later runtime, unchanged.

test('a dump of format 1 runs', async () => {
  const sample = path.join(ROOT, 'fixtures/formats/dump-v1');
  const { createContainer } = await importFrom(sample, 'container.mjs');
  const { log, Part, Row } = await importFrom(sample, 'parts.mjs');
  const container = createContainer({ env: { SIZE: '4', NAME: 'ann' }, projectDir: '/app' });

  container.checkEnv();
  expect(['size', 'text', 'colour'].map((name) => container.getParameter(name))).toEqual([4, '/app/ANN', 'red']);
  expect(() => createContainer({ env: { SIZE: '3', NAME: '' } }).checkEnv()).toThrow('must be even');

  expect(container.get('lazy')).toBeInstanceOf(Part);
  expect(container.get('lazy').args[2]).toHaveLength(60);
  expect(container.get('rows')).toBe(container.get(Row));
  const hub = container.get('hub');
  const [, byClass, last, echo, computed] = hub.args;
  expect([byClass.get(Row) === container.get(Row), last().args, echo(1), computed]).toEqual([true, ['end'], 1, 'a']);
  expect(Object.hasOwn(hub, '__proto__')).toBe(true);

  const right = await container.getAsync('right');
  expect([right.args[1].started, right.args[1].peer === right]).toEqual([true, true]);
  const [, workers, link] = (await container.getAsync('bus')).args;
  expect([[...workers][0].args[0], link.args]).toEqual(['worker', ['link']]);

  const scope = container.createScope({ provide: { request: 'GET /' } });
  const [, session, owner] = (await scope.getAsync('job')).args;
  expect([session.args[1], session.args[3], owner === scope]).toEqual(['GET /', null, true]);
  expect(() => createContainer({ overrides: { job: 1 } })).toThrow('Dump the container again');
  await container.dispose();
  expect(log).toEqual(['session', 'db']);
});

test('a dump of format 2 runs', async () => {
  const sample = path.join(ROOT, 'fixtures/formats/dump-v2');
  const { createContainer } = await importFrom(sample, 'container.mjs');
  const { log, Base, Handler, Part, Row } = await importFrom(sample, 'parts.mjs');
  const container = createContainer({ overrides: [[Base, 'fake file']] });
  expect(() => container.get('router')).toThrow('Await getAsync');

  const [routes] = (await container.getAsync('router')).args;
  const [db, file, request, lazy] = (await routes.getAsync(Handler)).args;
  expect([db.args[1] === container, file, lazy instanceof Part]).toEqual([true, 'fake file', true]);
  expect(container.createScope({ provide: { request: 'GET /' } }).run(request)).toBe('GET /');
  expect((await container.getAsync(Row)).args[0]).toBeInstanceOf(Row);
  const [newJob] = (await container.getAsync('queue')).args;
  expect((await newJob('first')).args).toEqual(['first']);
  await container.dispose();
  expect(log).toEqual(['db']);
});

test('a dump of format 3 runs a schema', async () => {
  const { createContainer } = await importFrom(path.join(ROOT, 'fixtures/formats/dump-v3-schemas'), 'container.mjs');
  expect(createContainer({ env: { NAME: 'ann' } }).getParameter('name')).toBe('ANN');
  expect(() => createContainer({ env: { NAME: '' } }).checkEnv()).toThrow('is refused by its schema: It is empty.');
});

test('a dump of format 3 intercepts', async () => {
  const sample = path.join(ROOT, 'fixtures/formats/dump-v3-interceptors');
  const container = (await importFrom(sample, 'container.mjs')).createContainer();
  const { shared } = await importFrom(sample, 'parts.mjs');
  expect([container.get('own').add(1), container.get('shared').add(1), shared.add(1)]).toEqual([20, 4, 2]);
});

test('a dump of format 4 runs', async () => {
  const sample = path.join(ROOT, 'fixtures/formats/dump-v4');
  const container = (await importFrom(sample, 'container.mjs')).createContainer({ env: { STORAGE: 'any' } });
  const { log } = await importFrom(sample, 'parts.mjs');
  await container.start();
  const { jobs, store } = container.get('worker');
  expect([(await store()).args, container.has('slack')]).toEqual([[{ STORAGE: 'any' }], false]);
  const tenant = container.createScope({ level: 'tenant', provide: { tenant: 'acme' } });
  expect(await tenant.run(() => jobs.run('job', (job) => job.args))).toEqual(['acme', []]);
  await container.dispose();
  expect(log).toEqual(['start disk', 'commit job', 'stop disk']);
});

test('a dump of a later format says to upgrade', () => {
  expect(() => instantiate(() => ({ format: 99, services: [] }))).toThrow('Upgrade kiln-di');
});
