import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { ContainerBuilder, Extension, option } from 'kiln-di';
import { convertFile, type ConvertOptions } from '../../src/cli/convert-file.js';
import { compileFile, compileText, container, describeShop, faultsOf, folderWith, sample } from '../support/formats.js';

/** Converts the first file to each of the names in turn. */
async function convert(files: Record<string, string>, names: string[], options?: ConvertOptions) {
  const dir = folderWith(files);
  let file = path.join(dir, Object.keys(files)[0]!);
  for (const name of names) await convertFile(file, (file = path.join(dir, name)), options);
  return { dir, file, text: fs.readFileSync(file, 'utf8') };
}

const script = (body: string, imports = '') =>
  `import { defineConfig, inline, ref } from 'kiln-di';\n${imports}\nexport default defineConfig((config) => {\n${body}\n});\n`;

describe('the sample', () => {
  const yaml = { 'services.yaml': sample('services.yaml') };

  test('converts to the XML sample', async () => {
    expect((await convert(yaml, ['out.xml'])).text).toBe(sample('services.xml'));
  });

  test.each([['a/out.yaml'], ['a/out.xml', 'b/c/out.yml'], ['a #1/out.mjs'], ['out.cjs', 'a/out.xml'], ['a/out.js']])(
    'means the same as %s',
    async (...names) => {
      const { file, text } = await convert(yaml, names);
      expect(describeShop(await compileFile(file))).toEqual(
        describeShop(await compileText('services.yaml', yaml['services.yaml'])),
      );
      expect((await compileFile(file, 'test')).getParameter('retries')).toBe(0);
      expect(text).toMatch(
        /A shop that[^]*every page\..*\n.*title[^]*give up\..*\n.*retries[^]*receipts\..*\n.*\n?.*mailer[^]*matters\..*\n.*with/,
      );
    },
  );
});

test('prints TypeScript that a person could have written', async () => {
  const yaml = `
services:
  _defaults: {autowire: true}
  # The front door.
  app:
    class: ./shop.mjs#Part
    arguments: ['@?logger', "it's"]
    calls: [{add: {$first: !tagged_iterator {tag: step, index_by: key}}}]
    decorates: base
    public: false
  parts: {resource: src/, exclude: src/*.test.ts, tags: [part]}
# The end.
`;
  expect((await convert({ 'services.yaml': yaml }, ['config/out.ts'])).text).toBe(`\
import { defineConfig, named, ref, tagged } from 'kiln-di';

export default defineConfig((config) => {
  config.defaults().autowire();

  // The front door.
  config
    .register('app', '../shop.mjs#Part')
    .args(ref('logger').optional(), "it's")
    .call('add', named({ $first: tagged('step', { indexBy: 'key' }) }))
    .decorates('base')
    .private();

  config.resource('../src/', { exclude: ['../src/*.test.ts'] }).tag('part');

  // The end.
});
`);
});

test('names the classes and functions that a script gives as values', async () => {
  const body = `config.register(Mailer).args('a.test');
    config.register('db').factory(connect).args(ref(Mailer), inline(EventEmitter)).public();`;
  const imports = "import { EventEmitter } from 'node:events';\nimport { connect, Mailer } from './shop.mjs';";
  const { text, file } = await convert({ 'services.mjs': script(body, imports) }, ['config/out.yaml']);
  expect(text).toContain("arguments: ['@../shop.mjs#Mailer', !service { class: node:events#");
  expect((await compileFile(file)).get('db').url.args).toEqual(['a.test', 25]);
});

describe('an extension with a namespace and options', () => {
  class MailExtension extends Extension {
    readonly alias = 'mail';
    override readonly namespace = 'urn:acme:mail';
    override readonly configuration = option.object({
      pin: option.string(),
      version: option.string(),
      ratio: option.float(),
      headers: option.map(option.string()).singular('header'),
    });

    load(configs: unknown[], builder: ContainerBuilder) {
      builder.setParameter('mail', this.processConfiguration(configs));
    }
  }
  const files = {
    'services.xml': container(
      '<config xmlns="urn:acme:mail" pin="1234" version="1.10" ratio="1.50"><header name="a">7</header></config>',
    ),
  };

  test.each([['out.yaml'], ['out.yaml', 'out.xml'], ['out.cjs']])('gets the same options from %s', async (...names) => {
    const { dir, file } = await convert(files, names, { extensions: [new MailExtension()] });
    const builder = new ContainerBuilder({ projectDir: dir });
    builder.registerExtension(new MailExtension());
    await builder.load(file);
    expect((await builder.compile()).getParameter('mail')).toEqual({
      pin: '1234',
      version: '1.10',
      ratio: 1.5,
      headers: { a: '7' },
    });
  });

  test.each([true, false])('keeps the order of a map in XML, where its options are known: %p', async (areKnown) => {
    const configuration = option.object({
      firewalls: option.map(option.object({ roles: option.list(option.string()), open: option.boolean() })),
    });
    const guard = new (class extends Extension {
      readonly alias = 'guard';
      override readonly configuration = configuration;
      load(configs, builder) {
        builder.setParameter('order', Object.keys(this.processConfiguration(configs).firewalls));
      }
    })();
    const { dir, file, text } = await convert(
      { 'a.yaml': 'guard: {firewalls: {first: ~, admin: {roles: [a, b], open: false}, main: ~}}' },
      ['out.xml'],
      { extensions: areKnown ? [guard] : [] },
    );
    const builder = new ContainerBuilder({ projectDir: dir }).registerExtension(guard);
    await builder.load(file);
    expect((await builder.compile()).getParameter('order')).toEqual(['first', 'admin', 'main']);
    expect(text.includes('open="false"')).toBe(areKnown);
  });

  test('has to be known for its alias to be written', async () => {
    expect(await faultsOf(convert(files, ['out.yaml']))).toMatchObject([
      { code: 'CANNOT_CONVERT', location: { line: 2 } },
    ]);
  });
});

test.each([
  ['class Local {}\nconfig.register(Local);', /"Local" is not known as the export/],
  ["config.setParameter('a', 1n);", /bigint/],
  ["config.register('a').value({});", /Only TypeScript/],
  ["if (config.environment === 'prod') config.setParameter('a', 1);", /reads config\.environment/],
  ['config.addCompilerPass({ process() {} });', /is code/],
  ["config.stack('a', [inline()]).tag('b');", /would not load.*"tags"/],
])('refuses %j, and leaves the old output', async (body, expected) => {
  const dir = folderWith({ 'services.mjs': script(body), 'out.yaml': 'old' });
  const [fault] = await faultsOf(convertFile(path.join(dir, 'services.mjs'), path.join(dir, 'out.yaml')));
  expect(fault).toMatchObject({ code: 'CANNOT_CONVERT', message: expect.stringMatching(expected) });
  expect(fs.readFileSync(path.join(dir, 'out.yaml'), 'utf8')).toBe('old');
});

test.each([
  ['services.yaml', 'CANNOT_CONVERT'],
  ['out.toml', 'UNKNOWN_FORMAT'],
  ['out.d.ts', 'UNKNOWN_FORMAT'],
])('refuses the output %s', async (name, code) => {
  expect(await faultsOf(convert({ 'services.yaml': '' }, [name]))).toMatchObject([{ code }]);
});

test.each(['a/out.yaml', 'a/out.xml', 'a/out.mjs'])(
  'a parameter that names an export follows it to %s',
  async (name) => {
    const files = {
      'services.yaml': `parameters: {inner: ./shop.mjs#Part, make: ./make.mjs#make, head: ./shop.mjs#Method.Head}
services: {app: {public: true, factory: '%make%', arguments: [!service {class: '%inner%'}, !const '%head%']}}`,
      'make.mjs': 'export const make = (...args) => args;',
    };
    const { file } = await convert(files, [name]);
    expect((await compileFile(file)).get('app')).toEqual([{ args: [], calls: [] }, 'HEAD']);
  },
);

test.each(["services: {app: {class: '%here%/shop.mjs#Part'}}", "imports: ['%here%/more.yaml']"])(
  'a relative path in a parameter keeps %j in its folder',
  async (text) => {
    const files = { 'services.yaml': `parameters: {here: .}\n${text}` };
    expect((await convert(files, ['out.xml'])).text).toContain('"%here%/');
    expect(await faultsOf(convert(files, ['a/out.xml']))).toMatchObject([
      { code: 'CANNOT_CONVERT', location: { line: 1 } },
    ]);
  },
);

test.each([
  ['out.yml', true],
  ['out.xml', false],
  ['a/out.yaml', false],
])('the line that names a YAML schema is kept in %s: %s', async (name, isKept) => {
  const { text } = await convert({ 'services.yaml': '# yaml-language-server: $schema=./a.json\nparameters: {a: 1}' }, [
    name,
  ]);
  expect(text.includes('$schema=./a.json')).toBe(isKept);
});

test('a comment cannot end early', async () => {
  const json = '/* --> ---\u2028throw 1; \x01 *\\/ -*/ {"parameters": {"a": 1}}';
  const { file } = await convert({ 'services.json': json }, ['a.xml', 'b.cjs', 'c.yaml']);
  expect((await compileFile(file)).getParameter('a')).toBe(1);
});

test('any data, id and key stays what it is', async () => {
  const pieces = [
    ...'@?=!&*<>"\'`\\#:,-[]{}| \t\n\r.$01eé😀\u2028\x85\ufeff',
    ...[
      '${',
      '*/',
      ']]>',
      '-->',
      '__proto__',
      'constructor',
      'null',
      'true',
      'yes',
      '<<',
      '---',
      'name',
      'value',
      'xmlns',
      'word',
      '\nline\n',
    ],
  ];
  const name = fc.array(fc.constantFrom(...pieces), { maxLength: 4 }).map((parts) => parts.join(''));
  const text = fc.oneof(
    name,
    name.map((start) => `${start}\0\x1b`),
  );
  const { data } = fc.letrec((tie) => ({
    data: fc.oneof(
      { maxDepth: 3 },
      fc.oneof(text, fc.constantFrom(null, true, false), fc.integer(), fc.double()),
      fc.array(tie('data'), { maxLength: 3 }),
      fc.array(fc.tuple(name, tie('data')), { maxLength: 3 }).map((entries) => Object.fromEntries(entries)),
    ),
  }));
  const code = (value: any): string => {
    if (Array.isArray(value)) return `[${value.map(code)}]`;
    if (typeof value === 'number') return Object.is(value, -0) ? '-0' : String(value);
    if (typeof value !== 'object' || value === null) return JSON.stringify(value);
    return `{${Object.entries(value).map(([key, item]) => `[${code(key)}]: ${code(item)}`)}}`;
  };
  await fc.assert(
    fc.asyncProperty(
      fc.uniqueArray(name.filter(Boolean), { minLength: 5 }),
      fc.array(data, { minLength: 8 }),
      async (ids, values) => {
        const members = Object.fromEntries(values.map((value, index) => [ids[index] ?? `key${index}`, value]));
        const source = `const { ref } = require('kiln-di');
        module.exports = (config) => {
          config.setParameter('value', ${code(values)});
          config.loadFromExtension('shop', ${code(members)});
          for (const id of ${code(ids)}) config.register(id, './shop.mjs#Part').args(id);
          config.register('app', './shop.mjs#Part').args(${code(ids)}.map((id) => ref(id))).tag('a', ${code(members)}).public();
        };`;
        const dir = folderWith({ 'services.cjs': source });
        for (const format of ['yaml', 'xml', 'cjs']) {
          const file = path.join(dir, `out.${format}`);
          await convertFile(path.join(dir, 'services.cjs'), file);
          let tags: unknown;
          const shop = await compileFile(
            file,
            undefined,
            (builder) => (tags = builder.getDefinition('app').getTag('a')),
          );
          expect(shop.getParameter('value')).toEqual(values);
          expect([shop.getParameter('shop.configs'), tags]).toEqual([[members], [members]]);
          expect(shop.get('app').args[0].map(({ args }) => args[0])).toEqual(ids);
        }
      },
    ),
    { seed: 7, numRuns: 25, endOnFailure: true },
  );
});
