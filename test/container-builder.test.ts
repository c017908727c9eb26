import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import {
  ContainerBuilder,
  inline,
  KilnError,
  named,
  param,
  readEnvFiles,
  ref,
  Reference,
  tagged,
  token,
} from 'kiln-di';
import { withProbes } from './support/probes.js';
import { builderFor, containerOf, errorOf, importFrom, MODES, project } from './support/project.js';

async function withClasses(files = {}) {
  const builder = await builderFor(files);
  return { builder, ...(await importFrom(builder.projectDir, 'probe.mjs')) };
}

describe.each(MODES)('a program, %s', (mode) => {
  test('registers classes given as values, public unless it says otherwise', async () => {
    const { builder, Probe, Handler, Endpoint, describe } = await withClasses();
    builder.setParameter('retries', 3);
    builder.register(Handler).private();
    const api = builder.register('api', Endpoint).args(named({ $port: param('retries') }));
    builder
      .register(token('app'), Probe)
      .args(ref(Handler), api, inline(Handler).args('own'), new Uint8Array([255]), 1n);
    builder.setAlias('main', 'app');
    const container = await containerOf(builder, mode);
    const app = container.get('main');
    expect(describe([0, 1, 2].map((position) => app.getArg(position))).map((each) => [each.class, each.args])).toEqual([
      ['Handler', undefined],
      ['Endpoint', ['localhost', 3, null]],
      ['Handler', ['own']],
    ]);
    expect([[...app.getArg(3)], String(app.getArg(4)), container.has(Handler), container.has('api')]).toEqual([
      [255],
      '1',
      false,
      true,
    ]);
  });

  test('and a file mean the same id by a class, its reference and its bare name', async () => {
    const yaml = withProbes(
      "services:\n  '#Handler': {public: true}\n  app: {class: #Probe, public: true, arguments: ['@Handler', '@Listener']}",
    );
    const { builder, Handler, Listener } = await withClasses({ 'services.yaml': yaml });
    builder.getDefinition(Handler).args('changed');
    builder.register(`${builder.projectDir}/probe.mjs#Listener`);
    const container = await containerOf(builder, mode);
    expect(container.get('app').getArg(0)).toBe(container.get(Handler));
    expect(container.get('app').getArg(1)).toBe(container.get(Listener));
    expect(container.get(Handler).getArg(0)).toBe('changed');
  });

  test('gets independent containers with the kernel parameters', async () => {
    const builder = await builderFor(
      { 'services.yaml': "parameters: {logs: '%kernel.project_dir%/logs'}" },
      { environment: 'prod', debug: true },
    );
    const container = await containerOf(builder, mode, { projectDir: '/elsewhere' });
    expect(['logs', 'kernel.environment', 'kernel.debug'].map((name) => container.getParameter(name))).toEqual([
      '/elsewhere/logs',
      'prod',
      true,
    ]);
    expect(await builder.compile()).not.toBe(await builder.compile());
  });
});

describe('compiler passes', () => {
  test('run once, by stage and then priority, and may be async', async () => {
    const { builder } = await withClasses();
    const order: string[] = [];
    const add = (name, options = {}) =>
      builder.addCompilerPass({ process: async () => order.push(await name) }, options);
    add('last', { stage: 'afterRemoving' });
    add('low', { priority: -1 });
    add('plain');
    add('optimization', { stage: 'optimization' });
    add('high', { priority: 1 });
    await Promise.all([builder.compile(), builder.dump('a.mjs')]);
    expect(order).toEqual(['high', 'plain', 'low', 'optimization', 'last']);
  });

  test.each(['beforeOptimization', 'optimization', 'beforeRemoving', 'removing', 'afterRemoving'] as const)(
    'in %s, one reads and rewires definitions',
    async (stage) => {
      const yaml = withProbes(`services:
      bus: {class: #Probe, public: true, arguments: ['@one', keep]}
      one: {class: #Handler, tags: [{name: listener, event: a}, {name: listener, event: b}]}`);
      const { builder, Listener } = await withClasses({ 'services.yaml': yaml });
      builder.addCompilerPass(
        {
          process(each) {
            const bus = each.getDefinition('bus');
            const [first] = bus.getArguments();
            expect(first instanceof Reference && first.id).toBe('one');
            expect([bus.getClass().name, bus.location.line]).toEqual(['Probe', 2]);
            each.setParameter('late', 'set');
            bus.arg(0, inline(Listener).args('%late%', tagged('listener')));
            for (const [id, tags] of each.findTaggedServiceIds('listener'))
              for (const { event } of tags) bus.call('add', event, ref(id));
          },
        },
        { stage },
      );
      const { describe } = await importFrom(builder.projectDir, 'probe.mjs');
      const [bus] = describe([(await builder.compile()).get('bus')]);
      expect(bus.args).toMatchObject([{ class: 'Listener', args: ['set', { size: 1 }] }, 'keep']);
      expect(bus.calls).toEqual([
        ['add', 'a', { $ref: 3 }],
        ['add', 'b', { $ref: 3 }],
      ]);
    },
  );

  test('one that throws is named, with its line and the cause', async () => {
    const { builder } = await withClasses();
    const cause = new Error('no routes');
    builder.addCompilerPass(
      new (class CollectRoutes {
        process() {
          throw cause;
        }
      })(),
    );
    const error = await errorOf(() => builder.compile());
    expect(error).toMatchObject({ code: 'PASS_FAILED', cause });
    expect(error.message).toMatch(
      /container-builder\.test\.ts:\d+:\d+: A compiler pass, CollectRoutes, failed: no routes/,
    );
  });

  test.each(['removing', 10, { priority: 'high' }])('the options %p are refused', (options: any) => {
    expect(() => new ContainerBuilder().addCompilerPass({ process() {} }, options)).toThrow("{ stage: 'removing'");
  });

  test('one that would wait for its own build is refused, and the application may wait', async () => {
    const builder = await builderFor({});
    let outside;
    const started = Promise.resolve().then(async () => {
      await new Promise((resolve) => (outside = resolve));
      return errorOf(() => builder.compile());
    });
    builder.addCompilerPass({
      async process(own) {
        await new Promise((resolve) => setImmediate(resolve));
        outside();
        await new Promise((resolve) => setImmediate(resolve));
        await own.dump('early.mjs');
      },
    });
    const error = await errorOf(() => builder.compile());
    expect(error.message).toContain('A compiler pass cannot compile or dump');
    expect((await started).faults).toEqual(error.faults);
  });

  test('an unknown stage lists the known ones', () => {
    expect(() => new ContainerBuilder().addCompilerPass({ process() {} }, { stage: 'late' as any })).toThrow(
      'afterRemoving',
    );
  });
});

test('once compiled, the builder and its definitions refuse changes', async () => {
  const { builder, Probe } = await withClasses();
  const [definition, alias] = [builder.register('a', Probe), builder.setAlias('b', 'a')];
  await builder.compile();
  const changes = [
    () => builder.register('c', Probe),
    () => builder.setParameter('p', 1),
    () => builder.load('x.yaml'),
    () => builder.addCompilerPass({ process() {} }),
    () => builder.removeDefinition('a'),
    () => definition.args(1),
    () => alias.private(),
  ];
  for (const change of changes) expect((await errorOf(change)).code).toBe('BUILDER_FROZEN');
});

test('the project folder may be a file URL', async () => {
  const dir = project({ 'a.yaml': 'parameters: {a: 1}', '.env': 'A=1' });
  const builder = new ContainerBuilder({ projectDir: pathToFileURL(dir) });
  await builder.load('a.yaml');
  expect([builder.projectDir, builder.getParameter('a')]).toEqual([dir, 1]);
  expect(readEnvFiles({ projectDir: pathToFileURL(dir), env: {} })).toEqual({ A: '1' });
});

test.each([[['a.yaml']], [undefined], [new URL('https://example.org/a.yaml')], ['a\0.mjs']])(
  '%p is no path',
  async (given: any) => {
    const builder = new ContainerBuilder();
    for (const call of [() => builder.load(given), () => builder.dump(given)])
      expect(await errorOf(call)).toMatchObject({
        code: 'INVALID_ARGUMENT',
        faults: [{ location: { file: __filename } }],
      });
  },
);

test('a mistake in a program is shown at its line', async () => {
  const { builder, Probe } = await withClasses();
  builder.register('newsletter', Probe).args(ref('maler'));
  const error = await errorOf(() => builder.compile());
  expect(error).toBeInstanceOf(KilnError);
  expect(error.message).toMatch(/container-builder\.test\.ts:\d+:\d+: .*\n.*ref\('maler'\)/);
  expect(() => builder.register(undefined as any)).toThrow('circular import');
});

test('loads that are not awaited still apply in order, before compiling', async () => {
  const builder = await builderFor({
    'a.mjs': "export default (config) => config.setParameter('winner', 'a');",
    'b.json': '{"parameters": {"winner": "b"}}',
  });
  void builder.load('a.mjs');
  void builder.load(pathToFileURL(path.join(builder.projectDir, 'b.json')));
  expect((await builder.compile()).getParameter('winner')).toBe('b');
});

test('a folder loads every file of a known format, in name order', async () => {
  const builder = await builderFor({
    'config/a.YML': 'parameters: {a: 1, b: 1}',
    'config/more/b.yaml': 'parameters: {b: 2}',
    'config/notes.txt': '!',
    'config/x.d.ts': '!',
    'config/services.schema.json': '!',
    'config/schema.json': '!',
  });
  await builder.load('config');
  expect([builder.getParameter('a'), builder.getParameter('b')]).toEqual([1, 2]);
});

test.each([
  ['returns data', ({ text }) => ({ parameters: Object.fromEntries([text.split('=')]) })],
  ['uses config', ({ text }, config) => config.setParameter(...text.split('='))],
])("a loader of the user's %s", async (_, load) => {
  const builder = new ContainerBuilder({
    projectDir: project({
      'main.yaml': 'imports: [a.ini, {resource: b.conf, type: ini}]',
      'a.ini': 'a=1',
      'b.conf': 'b=2',
    }),
  });
  await builder.registerLoader({ type: 'ini', extensions: ['.ini'], load }).load('main.yaml');
  expect([builder.getParameter('a'), builder.getParameter('b')]).toEqual(['1', '2']);
});

test('the resources hold all that shaped the result', async () => {
  const builder = await builderFor({
    'services.yaml':
      'imports: [{resource: local.yaml, ignore_errors: not_found}, more.ts]\nservices: {all: {resource: src, autowire: true}}',
    'more.ts': "import { size } from './sizes.js';\nexport default (config) => config.setParameter('size', size);",
    'sizes.ts': 'export const size = 1;',
    'src/app.ts': "import type { Port } from '../port.js';\nexport class App { constructor(port?: Port) {} }",
    'port.ts': 'export interface Port {}',
    'pass.mjs': 'export const pass = { process() {} };',
  });
  builder.addCompilerPass((await importFrom(builder.projectDir, 'pass.mjs')).pass);
  await builder.compile();
  const found = (await builder.getResources()).map(
    (each: any) => `${each.kind} ${path.relative(builder.projectDir, each.path ?? each.base)}`,
  );
  const files = ['services.yaml', 'more.ts', 'sizes.ts', 'src/app.ts', 'port.ts', 'pass.mjs'].map(
    (file) => `file ${file}`,
  );
  expect(found).toEqual(expect.arrayContaining([...files, 'existence local.yaml', 'glob src']));
  expect(fs.readdirSync(builder.projectDir)).not.toContain('local.yaml');
});
