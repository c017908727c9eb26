import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { BuildError, ContainerBuilder, Extension, option, ref } from 'kiln-di';
import { withProbes } from '../support/probes.js';
import { builderFor, containerOf, errorOf, importFrom, MODES, project, ROOT } from '../support/project.js';

function extension(alias: string, members: Partial<Extension> = {}): Extension {
  return Object.assign(
    new (class extends Extension {
      alias = alias;
      load() {}
    })(),
    members,
  );
}

describe.each(MODES)('extensions, %s', (mode) => {
  test('one turns its merged options into services', async () => {
    const builder = await builderFor(
      { 'app.yaml': "parameters: {host: smtp.test}\nmailer: {host: '%host%'}" },
      { debug: true },
    );
    const { Endpoint, Probe } = await importFrom(builder.projectDir, 'probe.mjs');
    class MailerExtension extends Extension {
      readonly alias = 'mailer';
      override readonly configuration = option.object({
        host: option.string().required(),
        port: option.integer().default(25),
        trace: option.boolean().default('%kernel.debug%'),
      });
      async load(configs, own) {
        const { host, port, trace } = this.processConfiguration(await configs);
        own.register('mailer', Endpoint).args(host, port, [trace, ref('logger')]);
      }
    }
    builder.registerExtension(new MailerExtension()).register('logger', Probe);
    await builder.load('app.yaml');
    builder.loadFromExtension('mailer', { port: 587 });
    const container = await containerOf(builder, mode);
    expect([0, 1, 2].map((position) => container.get('mailer').getArg(position))).toEqual([
      'smtp.test',
      587,
      [true, container.get('logger')],
    ]);
  });

  test("the application's definitions, aliases and parameters win", async () => {
    const builder = await builderFor({
      'services.yaml': withProbes(
        'parameters: {size: app}\nservices:\n  store: {class: #Handler, public: true}\n  cache: {alias: store, public: true}',
      ),
      'bundle/services.yaml':
        'parameters: {size: bundle, own: bundle}\nservices:\n  store: {class: ../probe.mjs#Probe, bind: {$x: 1}}\n  cache: {class: ../probe.mjs#Probe}',
    });
    builder.registerExtension(
      extension('acme', { load: (_, own) => void own.load(path.join(builder.projectDir, 'bundle/services.yaml')) }),
    );
    const container = await containerOf(builder, mode);
    expect([
      container.get('store').constructor.name,
      container.getParameter('size'),
      container.getParameter('own'),
    ]).toEqual(['Handler', 'app', 'bundle']);
    expect(container.get('cache')).toBe(container.get('store'));
  });
});

test('a block is only stored, and an extension with none is still loaded', async () => {
  const seen = {};
  const builder = new ContainerBuilder();
  for (const alias of ['a', 'b'])
    builder.registerExtension(extension(alias, { load: (configs) => void (seen[alias] = configs) }));
  builder.loadFromExtension('a', { n: 1 }).loadFromExtension('a');
  expect(seen).toEqual({});
  await builder.compile();
  expect(seen).toEqual({ a: [{ n: 1 }, {}], b: [] });
});

test('prepend puts config before the application’s, in any order of registration', async () => {
  const builder = await builderFor({ 'defaults.yaml': 'db: {from: file}' });
  let configs;
  builder.registerExtension(extension('db', { load: (given) => void (configs = given) }));
  builder.registerExtension(
    extension('orm', {
      async prepend(own) {
        await own.load('defaults.yaml');
        own.prependExtensionConfig('db', {
          from: 'orm',
          saw: own.getExtensionConfig('db').length,
          has: own.hasExtension('db'),
        });
      },
    }),
  );
  await builder.loadFromExtension('db', { from: 'app' }).compile();
  expect(configs).toEqual([{ from: 'orm', saw: 2, has: true }, { from: 'file' }, { from: 'app' }]);
});

test("extensions see no one else's definitions, but their passes and rules reach all", async () => {
  const builder = await builderFor({
    'services.yaml': withProbes('services: {app: {class: #Handler, autoconfigure: true}}'),
  });
  const { Probe } = await importFrom(builder.projectDir, 'probe.mjs');
  const seen: unknown[] = [];
  let kept;
  builder.registerExtension(extension('a', { load: (_, own) => void (kept = own).register('from.a', Probe) }));
  builder.registerExtension(
    extension('b', {
      load(_, own) {
        seen.push(own.has('from.a'), own.has('app'));
        own.removeDefinition('from.a').registerForAutoconfiguration(Probe).tag('probe');
        own.addCompilerPass({
          process: (all) => seen.push(all.has('from.a'), ...all.findTaggedServiceIds('probe').keys()),
        });
        expect(() => kept.register('late', Probe)).toThrow('closed');
        expect(() => own.loadFromExtension('a', {})).toThrow('prepend()');
      },
    }),
  );
  await builder.compile();
  expect(seen).toEqual([false, false, true, 'app']);
});

test('required extensions are registered once, and load first', async () => {
  const order: string[] = [];
  class Db extends Extension {
    alias = 'db';
    constructor(private name = 'implied') {
      super();
    }
    load() {
      order.push(this.name);
    }
  }
  const builder = new ContainerBuilder();
  for (const alias of ['orm', 'queue'])
    builder.registerExtension(extension(alias, { requires: [Db], load: () => void order.push(alias) }));
  await builder.loadFromExtension('db', {}).registerExtension(new Db('own')).compile();
  expect(order).toEqual(['own', 'orm', 'queue']);
});

test.each([
  [[extension('a'), extension('a')], 'have the alias "a"'],
  [[extension('a', { namespace: 'urn:x' }), extension('b', { namespace: 'urn:x' })], 'have the namespace "urn:x"'],
  [[extension('services')], "one of Kiln's own keys"],
  [[extension('a', { requires: ['b'] })], 'requires "b", which is not registered'],
  [[extension('a', { requires: ['b'] }), extension('b', { requires: ['a'] })], 'a -> b -> a'],
  [
    ['a', 'b'].map((alias) => extension(alias, { load: () => Promise.reject(new Error('broke')) })),
    /"a" failed: broke[^]*"b" failed: broke/,
  ],
])('a wrong set of extensions is refused: %#', async (extensions, words) => {
  const builder = new ContainerBuilder();
  const error = await errorOf(() => extensions.reduce((each, one) => each.registerExtension(one), builder).compile());
  expect(error.message).toMatch(words);
});

test('a block is validated even if load() does not process it', async () => {
  const configuration = option.object({ host: option.string().required() });
  const builder = () => new ContainerBuilder().registerExtension(extension('mailer', { configuration }));
  await expect(builder().compile()).resolves.toBeDefined();
  const error = await errorOf(() => builder().loadFromExtension('mailer', { hots: 'a' }).compile());
  expect(error.code).toBe('UNKNOWN_OPTION');
});

test.each([
  [[], ['Service "clock" of extension "b" replaces that of "a".']],
  [['a'], []],
])('one that requires %p and replaces a service is warned of: %p', async (requires, expected) => {
  const load = (_, own) => void own.register('clock', Map);
  const builder = new ContainerBuilder()
    .registerExtension(extension('a', { load }))
    .registerExtension(extension('b', { load, requires }));
  await builder.compile();
  expect(builder.getWarnings().map(({ message }) => message)).toEqual(expected);
});

test('an extension can point a fault of its own at an option', async () => {
  const builder = await builderFor({ 'app.yaml': 'routing:\n  controllers:\n    - Home\n    - Uzers' });
  class Routing extends Extension {
    alias = 'routing';
    override configuration = option.object({ controllers: option.list(option.string()) });
    load(configs) {
      this.processConfiguration(configs);
      throw new BuildError([
        { code: 'NO_CONTROLLER', message: 'No such controller.', location: this.locationOf('controllers', 1) },
      ]);
    }
  }
  await builder.registerExtension(new Routing()).load('app.yaml');
  await expect(builder.compile()).rejects.toThrow(/^app\.yaml:4:7: No such controller/);
});

test('a bundle with its own copy of the package works, as a linked one has', () => {
  const dir = project({
    'bundle/index.js': `
    const { Extension, inline, named, option, ref } = require('kiln-di');
    exports.Mailer = class Mailer { constructor(port, transport) { Object.assign(this, { port, transport }); } };
    exports.MailerExtension = class extends Extension {
      alias = 'mailer';
      configuration = option.object({ port: option.integer().max(99) });
      load(configs, builder) {
        builder.register('transport', Map);
        builder.register('mailer', exports.Mailer).args(this.processConfiguration(configs).port, named({ $transport: ref('transport') }));
      }
    };`,
    'good.yaml': "mailer: {port: '%env(int:PORT)%'}",
    'bad.yaml': 'mailer: {port: 100}',
    'main.js': `
    const builder = new (require('kiln-di').ContainerBuilder)().registerExtension(new (require('./bundle').MailerExtension)());
    builder.load(process.argv[2]).then(() => builder.compile({ env: { PORT: '25' } }))
      .then((container) => console.log(container.get('mailer')), (error) => console.log(error.message));`,
  });
  for (const part of ['package.json', 'dist'])
    fs.cpSync(path.join(ROOT, part), path.join(dir, 'bundle/node_modules/kiln-di', part), { recursive: true });
  const run = (file) => execFileSync(process.execPath, ['main.js', file], { cwd: dir, encoding: 'utf8' });
  expect(run('good.yaml')).toBe('Mailer { port: 25, transport: Map(0) {} }\n');
  expect(run('bad.yaml')).toMatch(/^bad\.yaml:1:16: /);
});

test('an unclaimed key lists the known ones', async () => {
  const builder = await builderFor({ 'app.yaml': 'maler: {}\nservcies: {}' });
  builder.registerExtension(extension('mailer')).registerExtension(extension('db'));
  const { message } = await errorOf(() => builder.load('app.yaml'));
  expect(message).toMatch(
    /^app\.yaml:1:1: No extension claims the key "maler". The known keys are: "mailer", "db"\.[^]*Did you mean "mailer"\?[^]*Did you mean "services"\?/,
  );
});

test('an extension with an XSD makes it, and what it includes, resources', async () => {
  const schema = (body) => `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">${body}</xs:schema>`;
  const builder = await builderFor({ 'a.xsd': schema('<xs:include schemaLocation="b.xsd"/>'), 'b.xsd': schema('') });
  builder.registerExtension(extension('a', { xsd: path.join(builder.projectDir, 'a.xsd') }));
  const files = (await builder.getResources()).map((resource: any) => path.basename(resource.path));
  expect(files).toEqual(expect.arrayContaining(['a.xsd', 'b.xsd']));
});
