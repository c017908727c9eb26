import fs from 'node:fs';
import path from 'node:path';
import Ajv from 'ajv';
import { validateXML } from 'xmllint-wasm';
import { parse } from 'yaml';
import { SourceFile } from '../../src/support/source-location.js';
import { printXml } from '../../src/formats/xml/print-xml.js';
import { printYaml } from '../../src/formats/yaml/print-yaml.js';
import { parseXml } from '../../src/formats/xml/parse-xml.js';
import { parseYaml } from '../../src/formats/yaml/parse-yaml.js';
import { readCases } from '../support/conformance.js';
import { container, sample } from '../support/formats.js';

const schemaText = (name: string) => fs.readFileSync(path.resolve(__dirname, '../../schema', name), 'utf8');

function read(name: string, text: string) {
  try {
    return (name.endsWith('.xml') ? parseXml : parseYaml)(new SourceFile(path.resolve('services'), text));
  } catch (error: any) {
    if (!error.faults) throw error;
    return undefined;
  }
}

const originals = [
  ...readCases().flatMap(({ name, files }) =>
    Object.entries(files).map(([file, text]) => [`${name}/${file}`, text] as const),
  ),
  ...['services.yaml', 'services.xml'].map((name) => [name, sample(name)] as const),
].filter(([name]) => /\.(?:ya?ml|xml)$/.test(name));

/** Each file of the corpus in one format: as it is written, or converted. */
function filesIn(format: 'yaml' | 'xml', more: string[]) {
  const options = {
    outFile: path.resolve('out'),
    namespaceOf: (alias: string) => `urn:${alias}`,
    aliasOf: () => 'acme',
  };
  const files = originals.flatMap(([name, text]) => {
    if (name.endsWith('.xml') === (format === 'xml')) return [{ name, text }];
    const declarations = read(name, text);
    return declarations
      ? [{ name: `${name}.${format}`, text: (format === 'xml' ? printXml : printYaml)(declarations, options) }]
      : [];
  });
  return [...files, ...more.map((text) => ({ name: `${text}.${format}`, text }))];
}

test('the JSON Schema agrees with the YAML loader', () => {
  const validate = new Ajv({ allowUnionTypes: true, strictTuples: false }).compile(
    JSON.parse(schemaText('services.schema.json')),
  );
  const accepts = (text: string) => {
    try {
      return validate(parse(text, { merge: true, logLevel: 'error' }));
    } catch (error: any) {
      if (error.name !== 'YAMLParseError') throw error;
      return false;
    }
  };
  const services = [
    ...[
      '{lifetime: scoped, init: start, dispose: false, async: true}',
      '{lifetime: request}',
      '{lifetime: a b}',
      '{constructor: [a]}',
    ],
    ...[
      "{switch: a, cases: {b: '@c'}, default: '@d'}",
      '{cases: {b: c}}',
      '{if: [a]}',
      '{if: true, start: true, stop: a}',
    ],
    ...["{depends_on: ['@a']}", "{depends_on: '@a'}", '{depends_on: [a]}', '{on_success: a, on_failure: [b]}'],
    ...['{resource: src, exclude: [a]}', '{resource: src, class: a}', '{namespace: a}', '{stack: [], tags: []}'],
    ...[
      '{deprecated: true}',
      '{deprecated: {since: 1}}',
      '{public: yes}',
      '{file: a}',
      '{calls: [start]}',
      '[1]',
      'text',
    ],
    ...['{$a: 1}', '{decoration_priority: 1}', "{parent: '@a'}", "{parent: '@acme/a#B'}", '{factory: [a, b, c]}'],
  ];
  const more = ['', '[1]', 'when@a: {when@b: {}}', 'when@a: {services: 1}', 'imports: [{type: a}]'];
  const files = filesIn('yaml', [...more, ...services.map((definition) => `services: {a: ${definition}}`)]);
  const disagreeing = files.filter(({ name, text }) => accepts(text) !== (read(name, text) !== undefined));
  expect(files.length).toBeGreaterThan(250);
  // A JSON Schema never sees a YAML tag.
  expect(disagreeing.map(({ name }) => name)).toEqual(['bad-files/unknown-yaml-tag.case/services.yaml']);
});

test('the XSD agrees with the XML loader', async () => {
  const values = [
    ...[
      '<map><list key="a"><boolean>1</boolean><shop:note/></list><float key="b" xsi:nil="1"/></map>',
      '<integer>1.5</integer>',
    ],
    ...['<list><string key="a"/></list>', '<map><string/></map>', '<map><string key="a"/><string key="a"/></map>'],
    ...[
      '<list><text/></list>',
      '<boolean>yes</boolean>',
      '<integer>9007199254740993</integer>',
      '<string xsi:nil="1">a</string>',
    ],
  ];
  const services = [
    ...[
      '<service id="a" lifetime="scoped" dispose="false"><string/><tag name="a"><integer key="b">1</integer></tag></service>',
    ],
    ...[
      '<service id="a" lifetime="request"/>',
      '<service id="a" lifetime="a b"/>',
      '<service id="a" if="true" start="b" stop="c" on-success="d" on-failure="e"><depends-on service="f"/></service>',
      '<service id="a" switch="b"><case value="c" service="d"/><default><service class="e"/></default></service>',
      '<service id="a" switch="b"><case service="d"/></service>',
      '<prototype resource="a"><exclude>b</exclude></prototype>',
      '<prototype/>',
    ],
    ...['<instanceof id="a"><argument/></instanceof>', '<defaults shared="false"/>', '<shop:config/>'],
  ];
  const files = filesIn('xml', [
    ...values.map((value) => container(`<parameters><parameter key="a">${value}</parameter></parameters>`)),
    ...services.map((service) => container(`<services>${service}</services>`)),
  ]);
  const { rawOutput } = await validateXML({
    xml: files.map(({ text }, index) => ({
      fileName: `${index}.xml`,
      contents: text.replaceAll('xmlns="http://symfony.com/schema/dic/services"', 'xmlns="urn:kiln:services"'),
    })),
    schema: [schemaText('services.xsd')],
    maxMemoryPages: 16384,
  }).catch((error) => ({ rawOutput: String(error.message) }));
  const lines = new Set(rawOutput.split('\n'));
  const disagreeing = files.filter(
    ({ name, text }, index) => lines.has(`${index}.xml validates`) !== (read(name, text) !== undefined),
  );
  expect(files.length).toBeGreaterThan(250);
  // XML Schema 1.0 cannot make one attribute depend on the value of another.
  expect(disagreeing.map(({ name }) => name)).toEqual(['bad-files/xml-reference-without-id.case/services.xml']);
});
