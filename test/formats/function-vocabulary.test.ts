import fs from 'node:fs';
import path from 'node:path';
import Ajv from 'ajv';
import { ContainerBuilder, consumer, ref, serviceFactory } from 'kiln-di';
import { validateXML } from 'xmllint-wasm';
import { parse } from 'yaml';
import { convertFile } from '../../src/cli/convert-file.js';
import { CUSTOM_TAGS } from '../../src/formats/yaml/custom-tags.js';
import { container, folderWith, refusalOf } from '../support/formats.js';
import { ROOT } from '../support/project.js';

const YAML = `\
services:
  _instanceof:
    ./app.ts#Session:
      ambient: true

  src/:
    resource: src/
    factories: 'make*'

  lib/:
    resource: lib/
    factories: ['make*', 'create*']

  db:
    lazy: ./app.ts#Store
    ambient: false
    dispose: ./app.ts#close

  pool:
    lazy: true
    dispose: end

  runner:
    arguments:
      - !consumer name
      - !service_factory '@job'
      - !service_factory { service: '@job', parameters: [id, $$el] }
      - !service_factory { service: '@job', parameters: [] }
      - !service_factory { service: !service { class: ./app.ts#Job } }
`;

async function converted(...names: string[]) {
  const dir = folderWith({ 'services.yaml': YAML });
  let file = path.join(dir, 'services.yaml');
  for (const name of names) await convertFile(file, (file = path.join(dir, name)));
  return fs.readFileSync(file, 'utf8');
}

const schema = (name: string) => fs.readFileSync(path.join(ROOT, 'schema', name), 'utf8');

test.each([[['a.yaml']], [['a/b.xml', 'b.yaml']], [['a/b.ts', 'b.yaml']], [['a.xml', 'b.cjs', 'c.xml', 'd.yaml']]])(
  'survives converting through %j',
  async (names) => {
    expect(await converted(...names)).toBe(YAML);
  },
);

test('is spelt in XML as its schema says', async () => {
  const xml = await converted('out/a.xml');
  for (const line of [
    '<instanceof id="../app.ts#Session" ambient="true"/>',
    '<prototype resource="../src/" factories="make*"/>',
    '<factory-pattern>create*</factory-pattern>',
    '<service id="db" lazy="../app.ts#Store" ambient="false" dispose="../app.ts#close"/>',
    '<argument type="consumer">name</argument>',
    '<argument type="service_factory" id="job" parameters="id $$el"/>',
  ])
    expect(xml).toContain(line);
  expect((await validateXML({ xml, schema: schema('services.xsd') })).errors).toEqual([]);
});

test('is spelt in TypeScript with the helpers', async () => {
  const script = await converted('a.ts');
  for (const line of [
    "config.resource('src/', { factories: 'make*' });",
    ".dispose('./app.ts#close')",
    ".lazy('./app.ts#Store')",
    "consumer('name'),",
    "serviceFactory('job', ['id', '$$el']),",
  ])
    expect(script).toContain(line);
});

test('is in the JSON Schema', () => {
  const validate = new Ajv({ allowUnionTypes: true, strictTuples: false }).compile(
    JSON.parse(schema('services.schema.json')),
  );
  expect(validate(parse(YAML, { logLevel: 'error' }))).toBe(true);
  expect(validate({ services: { a: { lazy: 'ture' } } })).toBe(false);
});

test('is among the tags for an editor', () => {
  expect(CUSTOM_TAGS).toEqual(expect.arrayContaining(['!consumer scalar', '!service_factory mapping']));
});

test('a function given as the disposer is converted to its reference', async () => {
  const dir = folderWith({
    'db.mjs': 'export function close() {}',
    'services.mjs':
      "import { close } from './db.mjs';\nexport default (config) => config.register('db').dispose(close);",
  });
  await convertFile(path.join(dir, 'services.mjs'), path.join(dir, 'out.yaml'));
  expect(fs.readFileSync(path.join(dir, 'out.yaml'), 'utf8')).toContain('dispose: ./db.mjs#close');
});

test.each([
  ['{ arguments: [!consumer class] }', /INVALID_VALUE 1:\d+ .*"class" of its consumer.*Ask for "name"/],
  ['{ arguments: [!service_factory job] }', /A service factory needs a reference/],
  ["{ arguments: [!service_factory '@?job'] }", /cannot be optional/],
  ['{ arguments: [!service_factory { parameters: [id] }] }', /needs a "service"/],
  ["{ arguments: [!service_factory { service: '@job', parameter: [id] }] }", /UNKNOWN_KEY.*"parameters"/],
  ["{ arguments: [!service_factory { service: '@job', parameters: [id, $id] }] }", /"id" is listed twice/],
  ["{ arguments: [!service_factory { service: '@job', parameters: 'id, at' }] }", /not the name of a parameter/],
  ['{ lazy: ture }', /"lazy" must be true or false/],
  ["{ factories: 'make*' }", /"factories" is not a key of a service/],
  ["{ resource: src/, factories: [''] }", /"factories" must be text/],
])('YAML refuses %s', async (definition, expected) => {
  expect(await refusalOf('services.yaml', `services: { a: ${definition} }`)).toMatch(expected);
});

test.each([
  ['<service id="a"><argument type="consumer"/></service>', /Ask for "name"/],
  ['<service id="a"><argument type="service_factory"/></service>', /needs either an "id"/],
  ['<service id="a"><argument type="service" id="b" parameters="id"/></service>', /means nothing without type=/],
  ['<prototype resource="a" factories="a*"><factory-pattern>b*</factory-pattern></prototype>', /together with/],
  ['<prototype resource="a"><factory-pattern/></prototype>', /needs a pattern/],
])('XML refuses %s', async (service, expected) => {
  expect(await refusalOf('services.xml', container(`<services>${service}</services>`))).toMatch(expected);
});

test('the helpers refuse what the files do', async () => {
  expect(() => consumer('class' as 'name')).toThrow('Ask for "name"');
  expect(() => serviceFactory(ref('job').optional())).toThrow('cannot be optional');
  expect(() => serviceFactory('job', 'id' as never)).toThrow('a list of names');
  await expect(
    new ContainerBuilder().configure((config) => config.resource('src/', { factories: /make/ as never })),
  ).rejects.toThrow('must be a pattern');
});
