import path from 'node:path';
import Ajv from 'ajv';
import { validateXML } from 'xmllint-wasm';
import { parse } from 'yaml';
import { convertFile } from '../../src/cli/convert-file.js';
import { TYPE_KEYWORDS } from '../../src/model/service-spec.js';
import { cliProject } from '../support/cli.js';
import { container, refusalOf } from '../support/formats.js';

const { kiln, at, read, write } = cliProject({
  'package.json': '{ "type": "module" }',
  'app.ts': `
    export type UserId = string & { readonly brand: 'user' };
    export class Order {}
    export class Encoder<A, B, C> { last?: [A, B, C]; }`,
  'services.yaml': `
services:
  encoder: { class: ./app.ts#Encoder, public: true, type_arguments: ['./app.ts#UserId', ./app.ts#Order, null] }`,
  'services.json': JSON.stringify({
    services: {
      encoder: { class: './app.ts#Encoder', public: true, type_arguments: ['./app.ts#UserId', './app.ts#Order', null] },
    },
  }),
  'services.xml': container(`<services><service id="encoder" class="./app.ts#Encoder" public="true">
    <type-argument>./app.ts#UserId</type-argument>
    <type-argument>
      ./app.ts#Order
    </type-argument>
    <type-argument>null</type-argument>
  </service></services>`),
  'services.ts': `
    import { defineConfig } from 'kiln-di';
    import { Encoder, Order } from './app.js';
    export default defineConfig((config) => {
      config.register('encoder', Encoder).public().typeArguments('./app.ts#UserId', Order, 'null');
    });`,
});

const WRITTEN = ['./app.ts#UserId', './app.ts#Order', 'null'];
const SOURCES = ['services.yaml', 'services.json', 'services.xml', 'services.ts'];

async function shownFor(file: string, id = 'encoder') {
  return JSON.parse((await kiln('debug', file, id, '--json')).stdout).services[0].typeArguments;
}

test.each(SOURCES)('debug shows the type arguments of %s', async (file) => {
  expect(await shownFor(file)).toEqual(WRITTEN);
});

test('debug prints them on a line', async () => {
  const { stdout } = await kiln('debug', 'services.yaml', 'encoder');
  expect(stdout).toMatch(/Type arguments +\.\/app\.ts#UserId, \.\/app\.ts#Order, null\n/);
});

test('a child inherits them whole, from where they were written, unless it has its own', async () => {
  write({
    'base/base.yaml': `services:
      base: { class: ../app.ts#Encoder, abstract: true, type_arguments: [../app.ts#UserId, string, never] }`,
    'children.yaml': `
      imports: [base/base.yaml]
      services:
        heir: { parent: base, public: true, type_arguments: [] }
        own: { parent: base, public: true, type_arguments: [number, void, object] }`,
  });
  expect(await shownFor('children.yaml', 'heir')).toEqual(['./app.ts#UserId', 'string', 'never']);
  expect(await shownFor('children.yaml', 'own')).toEqual(['number', 'void', 'object']);
});

test.each(SOURCES)('convert carries them from %s to each format, in another folder', async (file) => {
  const expected = {
    yaml: /type_arguments: \['?\.\.\/app\.ts#UserId'?, '?\.\.\/app\.[jt]s#Order'?, 'null'\]/,
    xml: /<type-argument>\.\.\/app\.ts#UserId<.*\s*<type-argument>\.\.\/app\.[jt]s#Order<.*\s*<type-argument>null</,
    ts: /\.typeArguments\('\.\.\/app\.ts#UserId', '\.\.\/app\.[jt]s#Order', 'null'\)/,
  };
  for (const [format, pattern] of Object.entries(expected)) {
    const out = `out/${path.extname(file).slice(1)}.${format}`;
    expect((await kiln('convert', file, '--out', out)).stderr).not.toContain('error');
    expect(read(out)).toMatch(pattern);
  }
});

test('keywords and references of every form are read, converted and allowed by the schemas', async () => {
  const types = [
    ...TYPE_KEYWORDS,
    'acme#Order',
    '@acme/shop#Order.Id',
    './id.ts',
    './(R & D)/[id].ts#Größe',
    '#ids#Id',
  ];
  write({ 'all.json': JSON.stringify({ services: { a: { class: './app.ts#Encoder', type_arguments: types } } }) });
  await convertFile(at('all.json'), at('all.xml'));
  await convertFile(at('all.xml'), at('all.yaml'));
  const data = parse(read('all.yaml'));
  expect(data.services.a.type_arguments).toEqual(types);

  const schema = (name: string) => read(`node_modules/kiln-di/schema/${name}`);
  const validate = new Ajv({ allowUnionTypes: true, strictTuples: false }).compile(
    JSON.parse(schema('services.schema.json')),
  );
  expect(validate(data)).toBe(true);
  expect(validate({ services: { a: { type_arguments: ['Order'] } } })).toBe(false);
  expect((await validateXML({ xml: read('all.xml'), schema: schema('services.xsd') })).errors).toEqual([]);
});

describe('what is neither a reference nor a keyword is refused', () => {
  const refusal = (place: string) =>
    new RegExp(`^INVALID_VALUE ${place} .*A type argument must be .* Export a type alias`);

  test.each([
    'Order',
    'any',
    '',
    'Foo<Bar>',
    'string[]',
    './app.ts#Encoder<string>',
    './app.ts#Order[]',
    'Array<./app.ts#Order>',
    './app.ts#Order | null',
    './app.ts#Order & ./app.ts#UserId',
    'typeof ./app.ts#Order',
    "'a/b'",
    '%type%',
    1,
    true,
    ['string'],
  ])('%j in YAML', async (type) => {
    const text = `services:\n  a:\n    type_arguments: [string, ${JSON.stringify(type)}]`;
    expect(await refusalOf('a.yaml', text)).toMatch(refusal('3:30'));
  });

  test('an empty item', async () => {
    expect(await refusalOf('a.yaml', 'services:\n  a:\n    type_arguments:\n      -\n')).toMatch(refusal('4:\\d'));
  });

  test('in XML', async () => {
    const text = container(
      '<services><service id="a">\n<type-argument>Foo&lt;Bar></type-argument></service></services>',
    );
    expect(await refusalOf('a.xml', text)).toMatch(refusal('3:1'));
  });

  test.each(["'Foo<Bar>'", 'undefined', '{}'])('%s in a script', async (type) => {
    const text = `module.exports = (config) => {\n  config.register('a').typeArguments(${type});\n};`;
    expect(await refusalOf('a.cjs', text)).toMatch(refusal('2:\\d+'));
  });
});

test.each([
  ['a.yaml', 'services: { _defaults: { type_arguments: [string] } }'],
  ['a.yaml', 'services: { _instanceof: { ./shop.mjs#Part: { type_arguments: [string] } } }'],
  ['a.xml', container('<services><defaults><type-argument>string</type-argument></defaults></services>')],
  ['a.xml', container('<services><instanceof id="a"><type-argument>string</type-argument></instanceof></services>')],
])('defaults and rules do not take them (%#)', async (name, text) => {
  expect(await refusalOf(name, text)).toMatch(/^UNKNOWN_KEY .*type.argument/);
});
