import Ajv from 'ajv';
import * as v from 'valibot';
import { z } from 'zod';
import { option } from 'kiln-di';
import { referenceText, toDeclarations, toJsonSchema, toXsd } from '../../src/options/schema/index.js';
import { errorOf, MODES } from '../support/project.js';
import { containerIn, dumpText, faultsIn, linesOf, script, withBundle } from './bundle.js';
import { xmlFile } from './support.js';

const IMPORTS = "import * as v from 'valibot'; import { z } from 'zod';";

const SCHEMAS = {
  zod: `z.object({
    baseUrl: z.url(),
    version: z.string().optional(),
    timeout: z.number().int().min(1).max(9000).default(1000),
    hosts: z.array(z.string().toUpperCase()).default([]),
    pool: z.object({ min: z.number().default(1), max: z.number().default(5), note: z.string().default('100%a%') })
      .refine(({ min, max }) => min <= max, 'The range is empty').prefault({}),
  })`,
  valibot: `v.object({
    baseUrl: v.pipe(v.string(), v.url()),
    version: v.optional(v.string()),
    timeout: v.optional(v.pipe(v.number(), v.integer(), v.minValue(1), v.maxValue(9000)), 1000),
    hosts: v.optional(v.array(v.pipe(v.string(), v.toUpperCase())), []),
    pool: v.optional(v.pipe(
      v.object({ min: v.optional(v.number(), 1), max: v.optional(v.number(), 5), note: v.optional(v.string(), '100%a%') }),
      v.check(({ min, max }) => min <= max, 'The range is empty')), {}),
  })`,
};

/** The schema is in a module of its own, which a dump can import. */
function exported(source: string, files: Record<string, string>, tree = 'schema') {
  return withBundle(
    { tree, imports: "import { schema } from './schema.js';" },
    { 'bundle/schema.ts': `${IMPORTS} export const schema = ${source};`, ...files },
  );
}

const inline = (tree: string, files: Record<string, string> = {}) => withBundle({ tree, imports: IMPORTS }, files);
const optionsIn = async (builder, mode, env = {}) => (await containerIn(builder, mode, { env })).get('holder').options;

const POOL = { min: 1, max: 5, note: '100%a%' };

describe.each(Object.entries(SCHEMAS))('%s', (_vendor, source) => {
  describe.each(MODES)('%s', (mode) => {
    test.each([
      ['config/b.yaml', "acme: { base-url: 'https://a.test/%%20', version: 1.10, hosts: [a], pool: { min: 2 } }"],
      [
        'config/b.xml',
        xmlFile(
          '<a:config base-url="https://a.test/%%20" version="1.10"><a:hosts>a</a:hosts><a:pool min="2"/></a:config>',
        ),
      ],
      [
        'config/b.ts',
        script(
          "config.extension(Acme).baseUrl('https://a.test/%%20').version('1.10').hosts(['a']).pool({ max: 9 }).pool().min(2);",
        ),
      ],
    ])('the whole configuration, with %s over another file', async (name, text) => {
      const first = "acme: { baseUrl: 'https://old.test', hosts: [x, y], pool: { max: 9 } }";
      const builder = await inline(source, { 'config/a.yaml': first, [name]: text });
      expect(await optionsIn(builder, mode)).toEqual({
        baseUrl: 'https://a.test/%20',
        version: '1.10',
        timeout: 1000,
        hosts: ['A'],
        pool: { ...POOL, min: 2, max: 9 },
      });
      expect(builder.getWarnings()).toEqual([]);
    });

    const FROM_ENV = `acme:
      baseUrl: '%env(URL)%'
      version: '2'
      timeout: '%env(int:TIMEOUT)%'
      hosts: [a, '%env(HOST)%']
      pool: { min: '%env(int:MIN)%' }`;
    const ENV = { URL: 'https://a.test', TIMEOUT: '30', HOST: 'b', MIN: '3' };

    test('variables are parsed when they are read, and the rest while building', async () => {
      const builder = await exported(source, { 'config/a.yaml': FROM_ENV });
      expect(await optionsIn(builder, mode, ENV)).toEqual({
        baseUrl: 'https://a.test',
        version: '2',
        timeout: 30,
        hosts: ['A', 'B'],
        pool: { ...POOL, min: 3 },
      });
      const { version, hosts, pool } = builder.extension.seen;
      expect([version, hosts[0], pool.max, builder.getWarnings()]).toEqual(['2', 'A', 5, []]);
      if (mode === 'dumped') expect(dumpText(builder)).not.toMatch(/extension|from 'kiln-di'/);
    });

    test.each([
      [
        { URL: 'hunter2 "x"' },
        'Option "acme.baseUrl", which is read from %env(URL)%, is refused by its schema: Invalid URL.',
      ],
      [{ TIMEOUT: '77777' }, 'Option "acme.timeout", which is read from %env(int:TIMEOUT)%, '],
      [
        { MIN: '77777' },
        'Option "acme.pool", which is checked together with %env(int:MIN)%, is refused by its schema: The range is empty.',
      ],
    ])('%j is refused, and not shown', async (bad, message) => {
      const builder = await exported(source, { 'config/a.yaml': FROM_ENV });
      const container = await containerIn(builder, mode, { env: { ...ENV, ...bad } });
      for (const error of [await errorOf(() => container.get('holder')), await errorOf(() => container.checkEnv())]) {
        expect(error.message).toContain(message);
        expect(require('node:util').inspect(error, { depth: 9 })).not.toMatch(/hunter|7777/);
      }
    });

    test('a plain type with bounds needs no schema at run time', async () => {
      const builder = await inline(source, { 'config/a.yaml': "acme: { baseUrl: 'a:b', timeout: '%env(int:T)%' }" });
      expect((await optionsIn(builder, mode, { T: '9000' })).timeout).toBe(9000);
      await expect(optionsIn(builder, mode, { T: '9001' })).rejects.toThrow('must be at most 9000');
      if (mode === 'dumped') expect(dumpText(builder)).not.toContain('withSchemas');
    });

    test('option.schema() is an item, has defaults, and may be one variable', async () => {
      const builder = await exported(
        source,
        { 'config/a.yaml': "acme: { clients: { a: { baseUrl: 'a:b' }, b: '%env(json:B)%' } }" },
        "option.object({ clients: option.map(option.schema(schema)), absent: option.schema(schema), own: option.schema(schema).default({ baseUrl: 'c:d' }) })",
      );
      const rest = { timeout: 1000, hosts: [], pool: POOL };
      expect(await optionsIn(builder, mode, { B: '{"baseUrl":"b:c"}' })).toEqual({
        clients: { a: { baseUrl: 'a:b', ...rest }, b: { baseUrl: 'b:c', ...rest } },
        own: { baseUrl: 'c:d', ...rest },
      });
    });
  });

  test.each([
    ['baseUrl: nope', /^INVALID_OPTION config\/a.yaml:3 Option "acme.baseUrl" is not valid: Invalid URL/],
    ['hosts: []', /^MISSING_OPTION config\/a.yaml:2 Option "acme.baseUrl" is not set/],
    ["baseUrl: '%env(U)%'\n  timeout: 0", /^INVALID_OPTION config\/a.yaml:4 Option "acme.timeout" is not valid/],
    [
      "baseUrl: 'a:b'\n  pool: { min: 9 }",
      /^INVALID_OPTION config\/a.yaml:4 .*"acme.pool" is not valid: The range is empty.$/,
    ],
    [
      "baseUrl: 'a:b'\n  timeout: '%env(T)%'",
      /^INVALID_OPTION config\/a.yaml:4 .* must be a number, which "%env\(T\)%" does not/,
    ],
    [
      "baseUrl: 'a:b'\n  hosts: { a: '%env(T)%' }",
      /^INVALID_OPTION config\/a.yaml:4 Option "acme.hosts" must be a list/,
    ],
    ['baseUrl: !reference a', /^INVALID_OPTION config\/a.yaml:3 .* must be data that its schema can check/],
  ])('%j is one fault, at its line', async (block, expected) => {
    const builder = await inline(source, { 'config/a.yaml': `acme:\n  version: a\n  ${block}` });
    expect(await faultsIn(builder)).toEqual([expect.stringMatching(expected)]);
  });

  test.each(["'a:b'", "'%env(U)%'"])('a key that the schema drops is a warning, beside %s', async (url) => {
    const builder = await inline(source, {
      'config/a.yaml': `acme:\n  baseUrl: ${url}\n  pool: { mix: 2 }\n  timout: 3`,
    });
    await builder.compile();
    expect(linesOf(builder)).toEqual([
      'UNKNOWN_OPTION config/a.yaml:3 Unknown option "mix" under "acme.pool" is ignored by its schema.',
      'UNKNOWN_OPTION config/a.yaml:4 Unknown option "timout" under "acme" is ignored by its schema.',
    ]);
    expect(builder.getWarnings()[1]!.hint).toBe('Did you mean "timeout"?');
  });

  test('a schema that no module exports works in memory, and a dump says what to do', async () => {
    const builder = await inline(source, { 'config/a.yaml': "acme:\n  baseUrl: '%env(U)%'" });
    expect((await optionsIn(builder, 'in memory', { U: 'a:b' })).baseUrl).toBe('a:b');
    const { faults } = await errorOf(() => builder.dump('container.gen.ts'));
    expect(linesOf(builder, faults)).toEqual([
      expect.stringMatching(/^NOT_EXPORTED config\/a.yaml:2 .*a schema that the option "acme"/),
    ]);
    expect(faults[0].hint).toContain('Write the value itself');
  });

  test("a schema that the extension's module exports is dumped with a warning", async () => {
    const builder = await withBundle(
      { tree: 'schema', imports: `${IMPORTS} export const schema = ${source};` },
      { 'config/a.yaml': "acme:\n  baseUrl: '%env(U)%'" },
    );
    expect((await optionsIn(builder, 'dumped', { U: 'a:b' })).baseUrl).toBe('a:b');
    expect(linesOf(builder)).toEqual([
      expect.stringMatching(/^BUILDER_IN_DUMP config\/a.yaml:2 The dump imports schema/),
    ]);
  });
});

test.each([
  "z.discriminatedUnion('driver', [z.object({ driver: z.literal('a') }), z.object({ driver: z.literal('b'), dbs: z.record(z.string(), z.object({ url: z.string(), size: z.number().default(2) })) })])",
  "v.variant('driver', [v.object({ driver: v.literal('a') }), v.object({ driver: v.literal('b'), dbs: v.record(v.string(), v.object({ url: v.string(), size: v.optional(v.number(), 2) })) })])",
])('the extension can branch on a union, and loop over a record, that hold variables (%#)', async (source) => {
  const builder = await inline(source, { 'config/a.yaml': "acme: { driver: b, dbs: { main: { url: '%env(U)%' } } }" });
  expect(await optionsIn(builder, 'dumped', { U: 'x' })).toEqual({ driver: 'b', dbs: { main: { url: 'x', size: 2 } } });
  expect(builder.extension.seen).toMatchObject({ driver: 'b', dbs: { main: { size: 2 } } });
});

test.each(['z.strictObject({ a: z.string() })', 'v.strictObject({ a: v.string() })'])(
  '%s refuses a key at its line',
  async (source) => {
    const builder = await inline(source, { 'config/a.yaml': "acme:\n  a: '%env(A)%'\n  b: '%env(B)%'" });
    expect(await faultsIn(builder)).toEqual([
      expect.stringMatching(/^UNKNOWN_OPTION config\/a.yaml:3 Option "acme.b"/),
    ]);
  },
);

test.each([
  [
    'z.object({ a: z.string() }).transform(({ a }) => ({ b: a }))',
    "'%env(A)%'",
    /^STATIC_OPTION config\/a.yaml:2 .*works only on the whole/,
  ],
  [
    'v.pipe(v.object({ a: v.string() }), v.transform(({ a }) => ({ b: a })))',
    "'%env(A)%'",
    /^STATIC_OPTION config\/a.yaml:2 /,
  ],
  ['option.schema(z.object({ a: z.string() })).static()', "'%env(A)%'", /^STATIC_OPTION config\/a.yaml:2 /],
  [
    'z.object({ a: z.string().refine(async () => true) })',
    'x',
    /^INVALID_OPTION config\/a.yaml:2 .*its schema is async/,
  ],
  ['{ a: option.string() }', 'x', /^INVALID_EXTENSION .* neither an option tree nor a Standard Schema/],
])('%s with %s is refused', async (tree, value, expected) => {
  expect(await faultsIn(await inline(tree, { 'config/a.yaml': `acme:\n  a: ${value}` }))).toEqual([
    expect.stringMatching(expected),
  ]);
});

describe.each(MODES)('%s', (mode) => {
  const OWN = `{ '~standard': { version: 1, vendor: 'own', validate: ({ name, size = 3 }) =>
    name === 'bad' || name.startsWith?.('secret') ? { issues: [{ message: 'I dislike ' + name.toUpperCase().slice(2), path: ['name'] }] }
    : { value: { name: String(name) + '!', size } } } }`;

  test('a schema of any library works, and its complaint is left out if it quotes a variable', async () => {
    const builder = await exported(OWN, { 'config/a.yaml': "acme: { name: '%env(N)%' }" });
    expect(await optionsIn(builder, mode, { N: 'a' })).toEqual({ name: 'a!', size: 3 });
    const { message } = await errorOf(() => optionsIn(builder, mode, { N: 'secret-word' }));
    expect(message).toContain('Option "acme.name", which is read from %env(N)%, is refused by its schema.');
    expect(message).not.toMatch(/cret|word/i);
  });

  test.each(['z.record(z.string(), z.number())', 'z.strictObject({})', 'v.strictObject({})'])(
    'the keys in a variable are not shown by %s',
    async (source) => {
      const files = { 'config/a.yaml': "acme: { a: '%env(json:A)%' }" };
      const builder = await exported(source, files, 'option.object({ a: option.schema(schema) })');
      const { message } = await errorOf(() => optionsIn(builder, mode, { A: '{"hunter2":"x"}' }));
      expect(message).toContain('Option "acme.a", which is read from %env(json:A)%, is refused');
      expect(message).not.toContain('hunter');
    },
  );

  test("what a schema makes of a variable is hidden in a constructor's message", async () => {
    const builder = await withBundle(
      {
        tree: 'schema',
        imports: "import { Picky, schema } from './schema.js';",
        load: "builder.register('holder', Picky).args(options.a);",
      },
      {
        'bundle/schema.ts': `${IMPORTS} export const schema = z.object({ a: z.string().toUpperCase() });
          export class Picky { constructor(a: string) { throw new Error('Cannot use ' + a); } }`,
        'config/a.yaml': "acme: { a: '%env(A)%' }",
      },
    );
    expect((await errorOf(() => optionsIn(builder, mode, { A: 'hunter2' }))).message).toContain('Cannot use [hidden]');
  });
});

test.each(['`a${options.a}`', "'a%p%'"])('a result that has no text cannot be spliced into %s', async (text) => {
  const builder = await withBundle(
    {
      tree: 'z.object({ a: z.object({ b: z.string() }).transform(({ b }) => b) })',
      imports: IMPORTS,
      load: `builder.setParameter('p', options.a).register('holder', Holder).args(${text});`,
    },
    { 'config/a.yaml': "acme: { a: { b: '%env(B)%' } }" },
  );
  await expect(builder.compile()).rejects.toThrow('"result(acme.a)"');
});

test('with no block, a schema gives its defaults', async () => {
  const root = await inline('z.object({ a: z.number().default(1) })');
  const member = await inline(
    'option.object({ a: option.schema(v.optional(v.number(), 1)), b: option.schema(z.string()) })',
  );
  expect([await optionsIn(root, 'dumped'), await optionsIn(member, 'dumped')]).toEqual([{ a: 1 }, { a: 1 }]);
});

describe.each([
  z.object({
    baseUrl: z.string().describe('Where to call'),
    retries: z.int().default(3),
    mode: z.enum(['a', 'b']).optional(),
    hosts: z.array(z.string()).optional(),
  }),
  v.object({
    baseUrl: v.pipe(v.string(), v.description('Where to call')),
    retries: v.optional(v.pipe(v.number(), v.integer()), 3),
    mode: v.optional(v.picklist(['a', 'b'])),
    hosts: v.optional(v.array(v.string())),
  }),
])('a schema is described (%#)', (schema) => {
  const tree = option.object({
    http: option.schema(schema as z.ZodType).info('The client.'),
    logger: option.service('./ports.js#Logger').default('@logger'),
    hook: option.code(),
    dir: option.path(),
  });
  const extension = { alias: 'acme', namespace: 'urn:acme', configuration: tree };

  test('in the reference', () => {
    expect(referenceText('acme', tree)).toBe(`acme:
  # The client.
  http:
    # Where to call
    # A string. Required.
    baseUrl: ~
    # An integer.
    retries: 3
    # One of "a", "b".
    mode: ~
    # A list.
    hosts: []
      # - ~ # A string.
  # A service ("@id"), of the type Logger. Takes no %env()%.
  logger: "@logger"
  # A code reference ("./file.ts#Name"). Takes no %env()%.
  hook: ~
  # A path.
  dir: ~
`);
  });

  test('for editors', () => {
    const core = require('../../schema/services.schema.json');
    const isValid = (configuration, acme) =>
      new Ajv({ strict: false }).validate(toJsonSchema([{ ...extension, configuration }], core), { acme });
    expect(
      isValid(tree, { http: { 'base-url': 'a', retries: '%env(int:N)%' }, logger: '@a', hook: 'a#b', dir: '.' }),
    ).toBe(true);
    for (const bad of [{ http: { retries: 'a' } }, { http: { retrys: 1 } }, { logger: 'a' }, { dir: [] }])
      expect(isValid(tree, bad)).toBe(false);
    expect([isValid(schema, { mode: 'a' }), isValid(schema, { mode: 'c' })]).toEqual([true, false]);
    expect(toXsd([extension], 'a.xsd').get('a.acme.xsd')).toContain('<xs:attribute name="base-url">');
    expect(toDeclarations([extension])).toContain('mode?: "a" | "b" | Later<string>;');
  });
});
