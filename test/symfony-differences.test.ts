import fs from 'node:fs';
import path from 'node:path';
import { Extension, option } from 'kiln-di';
import { probeContainer, withProbes } from './support/probes.js';
import { buildErrorOf, builderFor, containerOf, errorOf, MODES } from './support/project.js';

// One test for each difference on docs/symfony.md.

const xml = (body: string) =>
  `<container xmlns="urn:kiln:services" xmlns:a="http://example.org/schema/dic/acme">${body}</container>`;

class Acme extends Extension {
  alias = 'acme';
  override configuration = option.object({ version: option.string().default('none') });
  load(configs, builder) {
    builder.setParameter('version', this.processConfiguration(configs).version);
  }
}

describe.each(MODES)('unlike Symfony, %s', (mode) => {
  const versionFrom = async (file: string, text: string) => {
    const builder = await builderFor({ [file]: text }, { environment: 'prod' });
    await builder.registerExtension(new Acme()).load(file);
    return (await containerOf(builder, mode)).getParameter('version');
  };
  const variable = async (expression: string, X: string) =>
    (await probeContainer(mode, `parameters: {p: '%env(${expression}:X)%'}`, { env: { X } })).container.getParameter(
      'p',
    );

  test('an extension that nothing configures is loaded', async () => {
    expect(await versionFrom('a.yaml', '')).toBe('none');
  });

  test('a string option gets the text as typed', async () => {
    expect(await versionFrom('a.yaml', 'acme: {version: 1.10}')).toBe('1.10');
    expect(await versionFrom('a.xml', xml('<a:config version="1234"/>'))).toBe('1234');
  });

  test('an extension block inside <when> counts', async () => {
    expect(await versionFrom('a.xml', xml('<when env="prod"><a:config version="prod"/></when>'))).toBe('prod');
  });

  test.each([
    ['bool', 'maybe'],
    ['int', '1.5'],
    ['int', '9007199254740993'],
    ['const', 'Math.PI'],
  ])('%s: refuses %s', async (processor, value) => {
    expect((await errorOf(() => variable(processor, value))).code).toBe('ENV_MALFORMED');
  });

  test('csv: trims unquoted fields', async () => {
    expect(await variable('csv', 'a, b ," c "')).toEqual(['a', 'b', ' c ']);
  });

  test('XML digits that a number would lose stay text', async () => {
    const texts = ['007', '0755', '12345678901234567890'];
    const builder = await builderFor({
      'services.xml': xml(
        `<parameters><parameter key="p" type="collection">${texts.map((text) => `<parameter>${text}</parameter>`).join('')}</parameter></parameters>`,
      ),
    });
    expect((await containerOf(builder, mode)).getParameter('p')).toEqual(texts);
  });

  test('percent signs around spaces are text', async () => {
    const { container } = await probeContainer(mode, "parameters: {p: '5% now and 10% later'}");
    expect(container.getParameter('p')).toBe('5% now and 10% later');
  });

  test('bind may skip optional parameters', async () => {
    const { argsOf } = await probeContainer(
      mode,
      'services: {a: {class: #Endpoint, public: true, bind: {$options: x}}}',
    );
    expect(argsOf('a')).toEqual(['localhost', 80, 'x']);
  });

  test('_instanceof sees an inherited class, and makes its calls once', async () => {
    const { argsOf } = await probeContainer(
      mode,
      `services:
      _instanceof: {#Handler: {tags: [step], calls: [[start]]}}
      base: {class: #Handler, abstract: true}
      child: {parent: base}
      app: {class: #Probe, public: true, arguments: [!tagged_iterator step]}`,
    );
    expect(argsOf('app')[0].$iterator).toEqual([{ $id: 2, class: 'Handler', calls: [['start']] }]);
  });

  test('a missing optional service is undefined for `x?: T`', async () => {
    const files = {
      'a.js': 'exports.A = class A { constructor(...args) { this.args = args; } };',
      'a.d.ts': 'export class A { constructor(a: A | null, b?: A); }',
    };
    const { container } = await probeContainer(
      mode,
      "services: {a: {class: ./a.js#A, public: true, arguments: ['@?x', '@?x']}}",
      { files },
    );
    expect(container.get('a').args).toEqual([null, undefined]);
  });
});

test.each([
  ['an unknown processor', "parameters: {p: '%env(nope:X)%'}", 'INVALID_ENV'],
  ['require:', "parameters: {p: '%env(require:X)%'}", 'INVALID_ENV'],
  ['an enum that is not registered', "parameters: {p: '%env(enum:Level:X)%'}", 'INVALID_ENV'],
  [
    'an expression that is not JavaScript',
    withProbes('services: {a: {class: #Probe, public: true, arguments: ["@=1 and 2"]}}'),
    'INVALID_EXPRESSION',
  ],
  ['a missing file behind not_found', 'imports: [{resource: inner.yaml, ignore_errors: not_found}]', 'FILE_NOT_FOUND'],
])('%s fails the build', async (_, yaml, code) => {
  expect((await buildErrorOf({ 'services.yaml': yaml, 'inner.yaml': 'imports: [gone.yaml]' })).code).toBe(code);
});

test.each(['../config/a.yaml', 'link.yaml', "'*.yaml'", './', '{resource: a.yaml, ignore_errors: true}'])(
  'an import cycle through %s fails the build',
  async (resource) => {
    const builder = await builderFor({ 'config/a.yaml': `imports: [${resource}]` });
    fs.symlinkSync('a.yaml', path.join(builder.projectDir, 'config/link.yaml'));
    expect((await errorOf(() => builder.load('config/a.yaml'))).code).toBe('IMPORT_CYCLE');
  },
);
