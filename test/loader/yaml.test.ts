import path from 'node:path';
import { ContainerBuilder } from 'kiln-di';
import { cliProject, startNode } from '../support/cli.js';
import { compileText, describeShop, folderWith, refusalOf, sample, valueOf } from '../support/formats.js';

const PART = 'class: ./shop.mjs#Part, public: true';
const service = (keys: string) => `services:\n  app: {${PART}, ${keys}}\n`;

test('the sample gives the services and parameters that it describes', async () => {
  const mailer = { args: ['mail.test', 587], calls: [['closure']] };
  expect(describeShop(await compileText('services.yaml', sample('services.yaml')))).toEqual({
    parameters: [
      ...['Café “Kiln” – 5 €', 3, 1.5, '12', '@kiln', 'HEAD', { low: 1, tiers: ['a', null, true] }],
      'Open daily.\nClosed on Sundays.\n',
      [{ name: 'corner', hosts: ['a.test', 'b.test'], admins: ['ann'], tls: { verify: false, pin: '1234' } }],
    ],
    till: expect.objectContaining({
      args: ['made', mailer, null, [null], 6, { args: ['inline'], calls: [] }, 'tax'],
      senders: [mailer],
      database: { url: 'db://3' },
      mailer,
    }),
    isTransient: true,
    settings: { theme: 'dark' },
    pipeline: { args: ['outer', { args: ['core'], calls: [] }], calls: [] },
  });
});

test.each([
  ['[~, Null, TRUE, yes, off]', [null, null, true, 'yes', 'off']],
  ['[0x1f, 0o17, 1e3, .5, -.inf, 1_000, 2001-01-01]', [31, 15, 1000, 0.5, -Infinity, '1_000', '2001-01-01']],
  ['[!!str 12, !!int "12", !!float 1, ! true]', ['12', 12, 1, 'true']],
  ['[0755, -01, 0, 0.5, !!int 007]', ['0755', '-01', 0, 0.5, 7]],
  ['!!binary aMOp', 'hé'],
  ['{1.10: a, null: b, "<<": c}', { '1.10': 'a', null: 'b', '<<': 'c' }],
  ['{b: own, <<: [{a: 1, b: 1}, {a: 2, c: 2}], c: own}', { a: 1, b: 'own', c: 'own' }],
  ['[&a 1, *a, &a 2, *a]', [1, 1, 2, 2]],
])('reads %s', async (text, expected) => {
  expect(await valueOf('services.yaml', `parameters:\n  value: ${text}`)).toEqual(expected);
});

test('binary data that is not text is bytes', async () => {
  expect([...(await valueOf('services.yaml', 'parameters: {value: !!binary /wA=}'))]).toEqual([255, 0]);
});

test('keys that objects inherit are ordinary keys', async () => {
  const value = await valueOf('services.yaml', 'parameters:\n  value: {__proto__: {polluted: 1}, constructor: 2}');
  expect(Object.entries(value)).toEqual([
    ['__proto__', { polluted: 1 }],
    ['constructor', 2],
  ]);
  const shop = await compileText('services.yaml', `services: {__proto__: {${PART}}, '_quoted': {${PART}}}`);
  expect([shop.has('__proto__'), shop.has('_quoted')]).toEqual([true, true]);
});

test('a service may be only its arguments', async () => {
  const shop = await compileText(
    'services.yaml',
    'services:\n  _defaults: {public: true}\n  ./shop.mjs#Part: [1]\n  ./shop.mjs#Mailer: {$host: a.test}',
  );
  expect([shop.get('Part').args, shop.get('Mailer').args]).toEqual([[1], ['a.test', 25]]);
});

test('numbered arguments go to their positions', async () => {
  const shop = await compileText('services.yaml', service('arguments: {0: a, 2: c, 1: b}'));
  expect(shop.get('app').args).toEqual(['a', 'b', 'c']);
});

test('a layer of a stack may be an alias, a child, a class or a definition', async () => {
  const shop = await compileText(
    'services.yaml',
    `services:
      base: {class: ./shop.mjs#Part, abstract: true, arguments: ['@.inner']}
      app: {public: true, stack: ['@base', {alias: base}, {parent: base, arguments: [3]}, {./shop.mjs#Part: ~}]}`,
  );
  expect(shop.get('app').args[0].args[0].args).toEqual([{ args: [], calls: [] }, 3]);
});

test('a factory may be the export of a scoped package', async () => {
  const dir = folderWith({
    'node_modules/@acme/db/package.json': '{"name": "@acme/db"}',
    'node_modules/@acme/db/index.js': 'exports.connect = (url) => ({ url });',
    'services.yaml': "services: {db: {factory: '@acme/db#connect', arguments: [x], public: true}}",
  });
  const builder = new ContainerBuilder({ projectDir: dir });
  await builder.load(path.join(dir, 'services.yaml'));
  expect((await builder.compile()).get('db')).toEqual({ url: 'x' });
});

test('!blocks repeats the block of an extension or an environment', async () => {
  const text = 'shop: !blocks [{n: 1}, ~]\nwhen@dev: !blocks [{shop: {n: 2}}, {shop: {n: 3}}]';
  const shop = await compileText('services.yaml', text, 'dev');
  expect(shop.getParameter('shop.configs')).toEqual([{ n: 1 }, {}, { n: 2 }, { n: 3 }]);
});

test("an extension's block keeps long digits as text, and takes constants", async () => {
  const shop = await compileText('services.yaml', 'shop: [12345678901234567890, !const ./shop.mjs#Method.Head]');
  expect(shop.getParameter('shop.configs')).toEqual([['12345678901234567890', 'HEAD']]);
});

test.each([
  '',
  '# nothing\n',
  '---\n',
  '---\n# nothing\n...\n',
  '$schema: x',
  'services:\nparameters: []\nimports: {}',
])('a file of %j says nothing', async (text) => {
  expect((await compileText('services.YML', text)).has('app')).toBe(false);
});

test.each([
  ['services:\n\tapp: ~', /^INVALID_SYNTAX 2:1 .*tabs.*spaces/],
  ['parameters:\n  a: @mailer\n  b: [%c%]', /^INVALID_SYNTAX 2:6 .*'@mailer'.*\nINVALID_SYNTAX 3:7 .*'%c%'/],
  ['parameters: {}\n---\nservices: {}', /^INVALID_SYNTAX 2:1 .*several YAML documents/],
  ['parameters: {a: \x01}', /^INVALID_SYNTAX 1:17 .*control character/],
  ['parameters: {a: *gone}', /^INVALID_SYNTAX 1:17 .*"\*gone" has no anchor/],
  ['parameters: {a: &a [*a]}', /^INVALID_SYNTAX 1:21 .*inside its own anchor/],
  ['parameters: {a: 9007199254740993}', /^INVALID_VALUE 1:17 Parameter "a".*too big.*quotes/],
  ['%YAML 1.1\n---\nparameters: {a: yes}', /^INVALID_SYNTAX 1:1 .*YAML 1\.2.*Remove this line/],
  ['parameters: {a: 1e999}', /^INVALID_VALUE 1:17 .*too big/],
  ['parameters: {a: !!int x}', /"x" is not a !!int/],
  ['parameters: {a: !!binary "a!"}', /not base64/],
  ['parameters: {a: {[b]: c}}', /A key must be text/],
  ['parameters: {a: {<<: 1}}', /"<<" merges maps/],
  ['parameters: {a: !php/const PHP_EOL}', /^UNSUPPORTED_FEATURE .*!const/],
  ['parameters:\n  a:\xa01\n  b: 2', /^INVALID_SYNTAX 2:3 .*no-break space/],
  ['- a', /^INVALID_VALUE 1:1 A services file must be a map/],
  ['when@a: {when@b: {}}', /inside another/],
  ['imports: [{resource: a, ignore_errors: always}]', /true, false or not_found/],
  ['shop: {a: !service {}}', /Extension "shop": !service cannot be used/],
  ['services: {_default: {public: true}}', /reserved.*"_defaults"/],
  ['services: {app: ./shop.mjs#Part}', /Service "app".*under the key "class"/],
  [service('lazy: yes'), /^INVALID_VALUE 2:53 Service "app": "lazy" must be true or false.*Write true/],
  [service('dispose: no'), /Write false/],
  [service('shared: false, lifetime: scoped'), /"shared" makes it a transient, but its "lifetime" is scoped/],
  [service('lifetime: request'), /^INVALID_VALUE 2:57 .*singleton, scoped, transient, auto.*scopes: \[request\]/],
  [service('lifetime: scopd'), /singleton, scoped, transient or auto/],
  [service('file: a.php'), /^UNSUPPORTED_FEATURE .*"file".*names its file/],
  [service('from_callable: a'), /^UNSUPPORTED_FEATURE .*!closure/],
  [service('decoration_priority: 1'), /without "decorates"/],
  [service("decorates: a, decoration_on_invalid: 'null'"), /without quotes/],
  [service('calls: {add: [1]}'), /with a dash/],
  [service("configurator: '@=1'"), /cannot be an expression/],
  [service('factory: [a, b, c]'), /A factory must be/],
  [service("arguments: ['@!a']"), /^UNSUPPORTED_FEATURE/],
  [service("arguments: ['@']"), /"@@"/],
  [service('arguments: [!tagged_iterator {tag: a, index: b}]'), /^UNKNOWN_KEY .*"index"/],
  [service('arguments: [!service_closure text]'), /needs a reference/],
  [service('arguments: {index_99999999999: a}'), /No function has an argument/],
])('refuses %j', async (text, expected) => {
  expect(await refusalOf('services.yaml', text)).toMatch(expected);
});

test('reports every independent fault, each with its service', async () => {
  const refusal = await refusalOf('services.yaml', 'services:\n  a: {clas: x, lazy: 1}\n  b: {tags: [{}]}\nimports: x');
  expect(refusal.split('\n').map((line) => line.split(' ').slice(1, 4).join(' '))).toEqual([
    '2:7 Service "a":',
    '2:22 Service "a":',
    '3:14 Service "b":',
    '4:10 "imports" must',
  ]);
});

test("the yaml library does not take the application's LOG_STREAM for its own", async () => {
  const { dir } = cliProject({ 'services.yaml': "parameters: {stream: '%env(LOG_STREAM)%'}" });
  const script = `const builder = new (require('kiln-di').ContainerBuilder)();
    builder.load('services.yaml').then(() => builder.compile()).then((app) => console.log(app.getParameter('stream')));`;
  const { ended } = startNode(dir, ['-e', script], { LOG_STREAM: 'web', LOG_TOKENS: '1' });
  expect(await ended).toEqual({ status: 0, stdout: 'web\n', stderr: '' });
});

describe('long collections', () => {
  const lines = (count: number, line: (index: number) => string) =>
    Array.from({ length: count }, (_, i) => line(i)).join('\n');

  test('keep their order, nesting, anchors and aliases', async () => {
    const item = (i: number) => (i === 150 ? '&a 150' : i === 151 || i === 390 ? '*a' : String(i));
    const list = lines(400, (i) => `      - ${item(i)}${i % 7 ? '' : '\n      # note\n'}`);
    const text = `parameters:\n  value:\n${lines(300, (i) => `    k${i}:${i % 100 === 70 ? `\n${list}` : ` ${i}`}`)}`;
    const items = Array.from({ length: 400 }, (_, i) => (i === 151 || i === 390 ? 150 : i));
    expect(Object.entries(await valueOf('services.yaml', text))).toEqual(
      Array.from({ length: 300 }, (_, i) => [`k${i}`, i % 100 === 70 ? items : i]),
    );
  });

  test.each([
    [' k3: again', /^DUPLICATE_KEY 202:2 .*first written on line 5/],
    [' bad: @a', /^INVALID_SYNTAX 202:7/],
  ])('still refuse %j', async (line, expected) => {
    const text = `parameters:\n${lines(400, (i) => (i === 200 ? line : ` k${i}: ${i}`))}`;
    expect(await refusalOf('services.yaml', text)).toMatch(expected);
  });
});

describe('JSON', () => {
  test('has the same vocabulary, with comments, and tags as keys', async () => {
    const text = `// A comment.
      {"$schema": "x", "services": {\t/* Another. */
        "app": {"class": "./shop.mjs#Part", "public": true, "arguments": [-1.5e1, "\\u00e9\\"", {"!const": "./shop.mjs#Method.Head"}]}}}`;
    expect((await compileText('services.json', text)).get('app').args).toEqual([-15, 'é"', 'HEAD']);
  });

  test.each(['', ' \n', '// nothing', '{}'])('%j says nothing', async (text) => {
    expect((await compileText('services.json', text)).has('app')).toBe(false);
  });

  test.each([
    ['{"parameters": {\n"a": 1,\n}}', /^INVALID_SYNTAX 3:1 .*Remove the comma/],
    ["{'parameters': {}}", /^INVALID_SYNTAX 1:2 .*double quotes/],
    ['{"parameters": {"a": "\\x"}}', /^INVALID_SYNTAX 1:22/],
    ['{"parameters": {"a": 01}}', /^INVALID_SYNTAX 1:23/],
    ['{} {}', /end of the file/],
    ['{"parameters": {"a": 1, "a": 2}}', /^DUPLICATE_KEY 1:25/],
    ['{"parameters": {"a": 9007199254740993}}', /too big/],
    ['{"services": {"a": {\n"publik": true}}}', /^UNKNOWN_KEY 2:1 Service "a".*"public"/],
  ])('refuses %j', async (text, expected) => {
    expect(await refusalOf('services.json', text)).toMatch(expected);
  });
});

test("a user's loader may return data in the same vocabulary", async () => {
  class Clock {
    constructor(readonly zone: string) {}
  }
  const dir = folderWith({ 'services.zone': 'UTC' });
  const builder = new ContainerBuilder({ projectDir: dir });
  builder.registerLoader({
    type: 'zone',
    extensions: ['.zone'],
    load: ({ text }) => ({
      parameters: { zone: text },
      services: { clock: { class: Clock, public: true, arguments: ['%zone%'] } },
    }),
  });
  await builder.load(path.join(dir, 'services.zone'));
  expect((await builder.compile()).get('clock')).toStrictEqual(new Clock('UTC'));
});
