import { withProbes } from '../support/probes.js';
import { buildErrorOf, builderFor } from '../support/project.js';

const yaml = (text: string) => ({ 'services.yaml': withProbes(text) });

test('a missing reference shows its line, its chain and the nearest id', async () => {
  const { message, code } = await buildErrorOf(
    yaml(`services:
  app: {class: #Probe, public: true, arguments: ['@newsletter']}
  mailer: {class: #Probe}
  newsletter:
    class: #Probe
    arguments: ['@maler']`),
  );
  expect(code).toBe('SERVICE_NOT_FOUND');
  expect(message).toBe(`services.yaml:6:17: Service "newsletter" needs "maler", which is not defined.
  6 |     arguments: ['@maler']
    |                 ^
  Needed by: app -> newsletter
  Did you mean "mailer"?`);
});

test('one build reports every independent fault, once', async () => {
  const { faults } = await buildErrorOf(
    yaml(`parameters: {broken: '%nowhere%'}
services:
  _defaults: {public: true}
  a: {class: #Probe, arguments: ['@gone', '%missing%', '%broken%']}
  b: {class: #Probe, arguments: ['@c', '%broken%']}
  c: {class: #Probe, arguments: ['@b']}
  d: {class: #Prob}
  e: {parent: lost}
  f: {class: #Probe, arguments: ['@e'], calls: [[strat]]}`),
  );
  expect(faults.map(({ location, code }) => `${location!.line} ${code}`).sort()).toEqual([
    '1 PARAMETER_NOT_FOUND',
    '4 PARAMETER_NOT_FOUND',
    '4 SERVICE_NOT_FOUND',
    '6 CIRCULAR_REFERENCE',
    '7 EXPORT_NOT_FOUND',
    '8 SERVICE_NOT_FOUND',
    '9 METHOD_NOT_FOUND',
  ]);
});

test('the faults of all imported files come together', async () => {
  const { faults } = await buildErrorOf({
    'services.yaml': 'imports: [a.yaml, b.yaml, c.yaml]',
    'a.yaml': 'services: 1',
    'c.yaml': 'nobody: {}',
  });
  expect(faults.map(({ code }) => code)).toEqual([expect.any(String), 'FILE_NOT_FOUND', 'UNKNOWN_EXTENSION']);
});

test.each([
  ['{class: #Probe, calls: [[strat]]}', 'Did you mean "start"?'],
  ['{class: ./parts.mjs#Plain, init: boot}', 'boot(), which the class Plain does not have'],
  ['{class: ./parts.mjs#Plain, dispose: close}', 'close(), which the class Plain does not have'],
  ['{factory: [#Factory, maek]}', 'Did you mean "make"?'],
  ['{factory: [!service {class: #Factory}, biuld]}', 'Did you mean "build"?'],
  ['{factory: #Factory}', 'without new'],
  ['{class: ./parts.mjs#arrow}', 'Use it as the "factory"'],
  ['{class: ./parts.mjs#data}', 'write "value"'],
  ['{class: ./absent.mjs#A}', 'Cannot find the module'],
  ['{class: #Courier, arguments: {$sender: ann}}', 'no argument "$transport"'],
  ['{class: #Endpoint, arguments: {$prot: 1}}', 'Did you mean "$port"?'],
  ['{class: #Probe, async: true}', 'has no factory'],
  ['{class: #Probe, decorates: app}', 'which is itself'],
  ['{synthetic: true, shared: false}', 'cannot be transient'],
  ['{value: ./parts.mjs#data, arguments: [1]}', 'takes no factory or arguments'],
  ["{class: #Probe, shared: false, calls: [setPeer: ['@app']]}", 'without end: app -> app'],
  ["{class: #Probe, calls: [withOption: !returns_clone ['@app']]}", 'in order to be constructed: app -> app'],
  ['{public: true, stack: [{parent: app}]}', 'app -> app'],
  ["{class: '.\\parts.mjs#Plain'}", 'write "./parts.mjs"'],
  ['{value: ./parts.mjs#later, tags: [{name: kiln.env_processor, prefix: p}]}', 'but is async'],
  ['{class: ./parts.mjs#Slow, tags: [{name: kiln.env_processor, prefix: p}]}', 'but is async'],
  ["{class: '%env(CLASS)%'}", 'must be known when building'],
])('%s is refused', async (definition, words) => {
  const files = yaml(`services:\n  _defaults: {public: true}\n  app: ${definition}`);
  const { message } = await buildErrorOf({
    ...files,
    'parts.mjs': `export const arrow = () => 1, later = async () => 1, data = {};
      export class Plain {}
      export class Slow { async process() {} }`,
  });
  expect(message).toMatch(/^services\.yaml:3:\d+: /);
  expect(message).toContain(words);
});

test.each(["{class: #Probe, arguments: ['@=1 +']}", "{class: #Probe, arguments: ['a%list%']}", "{class: '%gone%'}"])(
  '%s is refused even when unused',
  async (definition) => {
    expect(
      (await buildErrorOf(yaml(`parameters: {list: [1]}\nservices: {unused: ${definition}}`))).faults,
    ).toHaveLength(1);
  },
);

test('a required parameter with no argument is a warning', async () => {
  const builder = await builderFor({
    'services.yaml':
      'services:\n  _defaults: {public: true}\n  short: {class: ./a.ts#A}\n  enough: {class: ./a.ts#A, arguments: [1]}',
    'a.ts': 'export class A { constructor(port: number, host?: string) {} }',
  });
  await builder.compile();
  expect(builder.getWarnings().map(({ message }) => message)).toEqual([
    'Service "short" gives its constructor no argument for "port", which is required.',
  ]);
});

test.each([
  'calls: [[connect]]',
  'configurator: ./parts.mjs#prepare',
  'configurator: [!service {class: ./parts.mjs#Db}, connect]',
])('async work that nothing awaits is a warning: %s', async (setUp) => {
  const builder = await builderFor({
    ...yaml(`services:\n  db: {class: ./parts.mjs#Db, public: true, ${setUp}}`),
    'parts.mjs': 'export class Db { async connect() {} }\nexport async function prepare() {}',
  });
  await builder.compile();
  expect(builder.getWarnings()).toMatchObject([{ code: 'ASYNC_CONFLICT', location: { line: 2 } }]);
});

test('a method that is a field is not refused', async () => {
  const builder = await builderFor({
    ...yaml('services: {app: {class: ./a.mjs#A, public: true, calls: [[run]]}}'),
    'a.mjs': 'export class A { run = () => (this.ran = true); }',
  });
  expect((await builder.compile()).get('app')).toMatchObject({ ran: true });
});

test('what is doubtful is a warning', async () => {
  const builder = await builderFor({
    ...yaml(`imports: [a.yaml, b.yaml]
parameters: {old: !deprecated {value: 1, message: Use new.}}
services:
  overridden: {class: #Probe, public: true}
  legacy: {class: #Probe, deprecated: {package: acme, version: '2.0', message: '%service_id% goes in 3.0.'}}
  nickname: {alias: overridden, deprecated: {package: acme, version: '2.0'}}
  leftover: {class: #Probe, arguments: ['@gone']}
  app: {class: #Probe, public: true, arguments: ['@legacy', '@nickname', '%old%']}`),
    'a.yaml': withProbes('services: {twice: {class: #Probe, public: true}, overridden: {class: #Probe}}'),
    'b.yaml': withProbes('services: {twice: {class: #Probe, public: true}}'),
  });
  builder.setParameter('logs', `${builder.projectDir}/logs`);
  await builder.compile();
  expect(
    builder
      .getWarnings()
      .map(({ code, message }) => `${code} ${message}`)
      .sort(),
  ).toEqual([
    expect.stringMatching(/^ABSOLUTE_PATH Parameter "logs"/),
    'DEPRECATED Alias "nickname" is deprecated since acme 2.0.',
    'DEPRECATED Parameter "old" is deprecated: Use new.',
    'DEPRECATED Service "legacy" is deprecated since acme 2.0: legacy goes in 3.0.',
    'DUPLICATE_ID Service "twice" replaces the one at a.yaml:1:12.',
    'SERVICE_NOT_FOUND Service "leftover" needs "gone", which is not defined.',
    'UNUSED_SERVICE Service "leftover" is private, and nothing uses it.',
  ]);
});

test.each([
  ["port: '%env(int: PORT)%'", /Take out the space/],
  ["env(int:PORT): '80'", /Name it "env\(PORT\)"/],
  ["port: '%env(default:80:PORT)%'", /set the parameter "env\(PORT\)"/],
])('%s is warned of, with what was meant', async (parameter, hint) => {
  const builder = await builderFor(yaml(`parameters:\n  text: '%%env(a b)%%'\n  ${parameter}`));
  await builder.compile();
  expect(builder.getWarnings()).toMatchObject([{ location: { line: 3 }, hint: expect.stringMatching(hint) }]);
});

test.each([
  ['a PHP class name as an id', 'services:\n  App\\Mailer: {public: true}', './src/Mailer.ts#Mailer'],
  ['a service that is not indented', 'services:\nmailer: {class: #Probe}', 'indent it'],
])('%s is shown with its cure', async (_, text, cure) => {
  const { faults } = await buildErrorOf(yaml(text));
  expect(faults).toMatchObject([{ location: { line: 2 }, hint: expect.stringContaining(cure) }]);
});

test('no service is called unused while a fault may be hiding its user', async () => {
  const builder = await builderFor(
    yaml("services: {mailer: {class: #Probe}, app: {class: #Probe, public: true, arguments: ['@maler']}}"),
  );
  await expect(builder.compile()).rejects.toThrow('maler');
  expect(builder.getWarnings()).toEqual([]);
});

test('getting a deprecated id warns once at run time', async () => {
  const warn = jest.spyOn(process, 'emitWarning').mockImplementation();
  const container = await (
    await builderFor(yaml("services: {old: {class: #Probe, public: true, deprecated: {package: a, version: '1'}}}"))
  ).compile();
  expect(container.get('old')).toBe(container.get('old'));
  expect(warn.mock.calls.map(([message]) => message)).toEqual(['Service "old" is deprecated since a 1.']);
  warn.mockRestore();
});
