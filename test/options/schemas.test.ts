import fs from 'node:fs';
import path from 'node:path';
import Ajv from 'ajv';
import { memoryPages, validateXML } from 'xmllint-wasm';
import { option } from '../../src/options/index.js';
import { toJsonSchema, toXsd } from '../../src/options/schema/index.js';
import { randomCases } from './random-trees.js';
import { blocksOf, context, faultsOf, processOptions, recordedCases, treeOf, xmlFile } from './support.js';

const core = require('../../schema/services.schema.json');

const ODD = '</xs:documentation> & "*/" \0\u2028';
const configuration = option.object({
  host: option.string().required().info(ODD),
  port: option.integer().min(1).max(65535).default(25).example(587),
  mode: option.enum(['fast', 'safe']).deprecated('Use speed.'),
  cache_dir: option.string(),
  tls: option.object({ verify: option.boolean() }).canBeEnabled(),
  db: option.object({ dsn: option.string() }).normalize((value) => value),
  hosts: option.list(option.string()).singular('relay'),
  pools: option.map(option.object({ size: option.integer() })).singular('pool'),
  headers: option.map(option.scalar()).singular('header'),
  [ODD]: option.enum([ODD]).default(ODD),
});
const acme = { alias: 'acme', namespace: 'urn:acme', configuration };
const bare = { alias: 'a/b #c', namespace: 'https://bare.test/?a=1' };

const accepts = (tree, configs) => faultsOf(() => processOptions(tree, configs, context())).length === 0;

describe('JSON Schema', () => {
  const ajv = new Ajv({ strict: false, code: { optimize: false } });
  const schema: any = toJsonSchema([acme, bare, acme], core);
  const validate = ajv.compile(schema);

  test.each([
    { 'when@test': [{ acme: { port: 1 } }] },
    { acme: null, [bare.alias]: { any: 1 }, parameters: { a: 1 }, services: { a: { class: './a.js' } } },
    { acme: { port: '%env(int:PORT)%', mode: '%mode%', 'cache-dir': 1.1, tls: false, db: { other: 1 } } },
    { 'when@test': { acme: { tls: { verify: null }, pool: { name: 'a', size: 1 } }, parameters: { a: 1 } } },
  ])('takes %j', (file) => {
    validate(file);
    expect(validate.errors).toBeNull();
  });

  test.each([
    { acne: {} },
    { 'when@test': [{ acme: { prot: 1 } }] },
    { 'when@test': { 'when@test': {} } },
    { acme: { prot: 1 } },
    { acme: { port: 0 } },
    { acme: { port: 'high' } },
    { acme: { mode: 'slow' } },
    { acme: { tls: { verify: 'yes' } } },
    { acme: { pools: { a: { sise: 1 } } } },
    { 'when@test': { acme: { prot: 1 } } },
    { 'when@test': { acne: {} } },
    { services: { a: { klass: './a.js' } } },
  ])('refuses %j', (file) => expect(validate(file)).toBe(false));

  test('describes each option, and requires none', () => {
    const block = schema.definitions['extension.acme'];
    expect(block.anyOf[0].properties).toMatchObject({
      host: { description: ODD },
      port: { default: 25, examples: [587] },
      mode: { deprecationMessage: 'Use speed.' },
    });
    expect(JSON.stringify(block)).not.toContain('"required"');
  });

  /** The blocks that a tree accepts and its schema refuses. */
  function wronglyRefused(cases: { tree: any; configs: unknown[] }[]) {
    const extensions = cases.map(({ tree }, index) => ({ alias: `e${index}`, namespace: '', configuration: tree }));
    const check = ajv.compile(toJsonSchema(extensions, { type: 'object', properties: {} }));
    const accepted = cases.flatMap(({ tree, configs }, index) =>
      configs
        .filter((config) => accepts(tree, blocksOf('yaml', JSON.stringify(config))))
        .map((config) => ({ [`e${index}`]: config })),
    );
    return { accepted: accepted.length, refused: accepted.filter((file) => !check(file)) };
  }

  test('never refuses what the tree accepts', () => {
    const { accepted, refused } = wronglyRefused(randomCases(120, 30));
    expect(refused).toEqual([]);
    expect(accepted).toBeGreaterThan(1000);
  });

  test('nor any recorded config that it accepts', () => {
    const { accepted, refused } = wronglyRefused(
      recordedCases.map(({ tree, configs }) => ({ tree: treeOf(tree), configs })),
    );
    expect(refused).toEqual([]);
    expect(accepted).toBeGreaterThan(50);
  });
});

describe('XSD', () => {
  /** The indexes of the documents that the umbrella schema refuses. */
  async function refusedAmong(extensions, documents: string[]) {
    const [schema, ...preload] = [...toXsd(extensions, 'out/kiln.xsd')].map(([fileName, contents]) => ({
      fileName,
      contents,
    }));
    const xml = documents.map((contents, index) => ({ fileName: `${index}.xml`, contents }));
    const { rawOutput } = await validateXML({ xml, schema: schema!, preload, maxMemoryPages: memoryPages.GiB });
    expect(rawOutput).not.toMatch(/parser (?:warning|error)/);
    return [...documents.keys()].filter((index) => !rawOutput.split('\n').includes(`${index}.xml validates`));
  }

  test('there is a file for each namespace, under a safe name', () => {
    const names = [...toXsd([acme, bare, acme], 'out/kiln.xsd').keys()];
    expect(names).toEqual(['kiln.xsd', 'kiln.kiln.xsd', 'kiln.symfony.xsd', 'kiln.acme.xsd', 'kiln.a_b_c.xsd']);
  });

  test('takes good blocks and refuses bad ones', async () => {
    const good = [
      '<a:config host="h" port="%env(int:PORT)%" mode="fast" cache-dir="var" tls="false"/>',
      '<a:config><a:relay>a</a:relay><a:host>h</a:host><a:relay>b</a:relay><a:pool name="main" size="2"/></a:config>',
      '<a:config host="h"><a:header name="X">20</a:header><a:port><integer>1</integer></a:port><list key="hosts"/></a:config>',
    ];
    const alsoGood = [
      `<b:config xmlns:b="${bare.namespace}" any="1"><b:thing/></b:config>`,
      '<when env="a"><a:config/></when>',
    ];
    const bad = [
      '<a:config prot="1"/>',
      '<a:config port="0"/>',
      '<a:config mode="slow"/>',
      '<a:config><a:tls verify="yes"/></a:config>',
      '<a:config><a:pol name="main"/></a:config>',
      '<when env="a"><a:config port="high"/></when>',
      '<services><servise/></services>',
    ];
    expect(good.filter((block) => !accepts(configuration, blocksOf('xml', block)))).toEqual([]);
    const blocks = [...good, ...alsoGood, ...bad];
    expect((await refusedAmong([acme, bare], blocks.map(xmlFile))).map((index) => blocks[index])).toEqual(bad);
  });

  test("validates the corpus's XML files, which are in Symfony's namespace", async () => {
    const folder = path.join(__dirname, '../../fixtures/conformance/cases/extensions');
    const documents = ['attributes-and-children', 'repeated-children', 'text-beside-attributes'].map(
      (name) => fs.readFileSync(path.join(folder, `xml-${name}.case`), 'utf8').split(/^-- .* --\n/m)[1]!,
    );
    const tree = option.object({
      cache_dir: option.string(),
      retries: option.integer(),
      debug: option.boolean(),
      title: option.string(),
      blank: option.scalar(),
      port: option.integer(),
      tls: option.object({ verify: option.boolean(), depth: option.integer() }),
      hosts: option.list(option.string()).singular('host'),
      pools: option.map(option.object({})).singular('pool'),
      headers: option.map(option.scalar()).singular('header'),
    });
    const extension = { alias: 'acme', namespace: 'http://example.org/schema/dic/acme', configuration: tree };
    expect(await refusedAmong([extension], [...documents, documents[0]!.replace('"3"', '"three"')])).toEqual([3]);
  });

  function element(name: string, value, asAttributes: boolean): string {
    if (Array.isArray(value)) return value.map((item) => element(name, item, asAttributes)).join('');
    if (typeof value !== 'object' || value === null) return `<a:${name}>${value ?? ''}</a:${name}>`;
    const isAttribute = ([, item]) => asAttributes && Object(item) !== item;
    const attributes = Object.entries(value)
      .filter(isAttribute)
      .map(([key, item]) => ` ${key}="${item}"`);
    const children = Object.entries(value).filter((entry) => !isAttribute(entry));
    return `<a:${name}${attributes.join('')}>${children.map(([key, item]) => element(key, item, asAttributes)).join('')}</a:${name}>`;
  }

  test('never refuses what the tree accepts', async () => {
    const cases = randomCases(120, 30);
    const extensions = cases.map(({ tree }, index) => ({
      alias: `e${index}`,
      namespace: `urn:e${index}`,
      configuration: tree,
    }));
    const documents = cases.flatMap(({ tree, configs }, index) =>
      [...new Set(configs.map((config, at) => element('config', config, at % 3 > 0)))]
        .filter((block) => block.split('<a:config').length === 2 && accepts(tree, blocksOf('xml', block)))
        .map((block) => xmlFile(block).replace('urn:acme', `urn:e${index}`)),
    );
    expect((await refusedAmong(extensions, documents)).map((index) => documents[index])).toEqual([]);
    expect(documents.length).toBeGreaterThan(500);
  });
});
