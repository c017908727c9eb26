import fs from 'node:fs';
import path from 'node:path';
import { inspect } from 'node:util';
import { ContainerBuilder, env } from 'kiln-di';
import { probeContainer, withProbes } from '../support/probes.js';
import { buildErrorOf, builderFor, containerOf, errorOf, importFrom, MODES } from '../support/project.js';

const HELPERS = `
export const lowercase = (text) => text.toLowerCase();
export const picky = (text) => { throw new Error('cannot take ' + text); };
export class Suffixer { constructor(suffix) { this.suffix = suffix; } process(text) { return text + this.suffix; } }
export class Client { constructor(url) { throw new Error('cannot reach ' + url); } }
export const Level = { Low: 0, High: 1, 0: 'Low', 1: 'High' };
export const Colour = { Red: 'red' };`;

const REGISTERED = `
services:
  lowercase: {value: './env.mjs#lowercase', tags: [{name: kiln.env_processor, prefix: lowercase, type: string}]}
  picky: {value: './env.mjs#picky', tags: [{name: kiln.env_processor, prefix: picky}]}
  suffixer: {class: './env.mjs#Suffixer', arguments: ['!'], tags: [{name: kiln.env_processor, prefix: loud}]}
  level: {value: './env.mjs#Level', tags: [{name: kiln.constant, as: Level}]}
  colour: {value: './env.mjs#Colour', tags: [{name: kiln.constant, as: Colour}]}`;

describe.each(MODES)('environment variables, %s', (mode) => {
  const read = async (expression: string, value: string | undefined, files = {}) => {
    const yaml = `parameters: {dir: secrets}${REGISTERED}\n  app: {class: #Probe, public: true, arguments: ['%env(${expression}:X)%']}`;
    const { container } = await probeContainer(mode, yaml, {
      env: { X: value },
      files: { 'env.mjs': HELPERS, ...files },
    });
    return container.get('app').getArg(0);
  };

  test.each([
    ['loud:lowercase', 'ABC', 'abc!'],
    ['enum:Level', '0', 0],
    ['enum:Colour', 'red', 'red'],
    ['const', 'Level.High', 1],
    ['const', 'Colour', { Red: 'red' }],
    ['csv', ' a , " b ",c ', ['a', ' b ', 'c']],
    ['int', ' 1e3 ', 1000],
    ['int:default:', undefined, 0],
    ['default::int', undefined, null],
    ['default::key:b:json', '{"a": 1}', null],
    ['query_string', 'a[]=1&a[]=2&b[c]=3', { a: ['1', '2'], b: { c: '3' } }],
    ['key:host:url', 'pg://ann:p@ss@[::1]:5/db', '[::1]'],
    ['key:__proto__:query_string', '__proto__=text', 'text'],
  ])('%s of %j', async (expression, value, expected) => {
    expect(await read(expression, value)).toEqual(expected);
  });

  test('json:file:resolve: reads a file below the project', async () => {
    const files = { 'secrets/auth.json': '\ufeff{"user": "ann"}' };
    expect(await read('json:file:resolve', '%kernel.project_dir%/%dir%/auth.json', files)).toEqual({ user: 'ann' });
  });

  test.each([
    ['int', 'hunter2'],
    ['int', '20002.5'],
    ['int', '9007199254740993'],
    ['float', 'hunter2'],
    ['bool', 'hunter2'],
    ['json', '{hunter2'],
    ['base64', 'hunter2*'],
    ['url', 'hunter2'],
    ['csv', '"hunter2'],
    ['file', 'hunter2'],
    ['resolve', '%hunter2%'],
    ['const', 'hunter2'],
    ['const', 'Level.constructor'],
    ['enum:Level', 'hunter2'],
    ['key:a:json', '{"b": "hunter2"}'],
    ['shuffle', 'hunter2'],
    ['picky', 'hunter2'],
  ])('%s of %j names the variable, the processor and the service, but not the value', async (expression, value) => {
    const error = await errorOf(() => read(expression, value));
    expect(error.code).toMatch(/^ENV_M/);
    for (const word of ['"X"', `${expression}:`, 'Needed by: app']) expect(error.message).toContain(word);
    expect(inspect(error, { depth: 9 })).not.toContain(value.includes('hunter2') ? 'hunter2' : value);
  });

  test("a constructor's own message loses the value too", async () => {
    const yaml = "services: {app: {class: './env.mjs#Client', public: true, arguments: ['%env(key:url:json:X)%']}}";
    const { container } = await probeContainer(mode, yaml, {
      env: { X: '{"url": "hunter2"}' },
      files: { 'env.mjs': HELPERS },
    });
    expect(() => container.get('app')).toThrow('cannot reach [hidden]');
  });

  test('a variable is read on first use, once, and each user gets a copy', async () => {
    const variables: any = {};
    const { container } = await probeContainer(mode, "parameters: {list: '%env(shuffle:csv:X)%'}", { env: variables });
    variables.X = Array.from({ length: 50 }, (_, i) => i).join();
    const first = container.getParameter('list');
    expect(first.join()).not.toBe(variables.X);
    expect(first.toSorted((a, b) => a - b).join()).toBe(variables.X);
    const order = first.splice(0);
    variables.X = 'changed';
    expect(container.getParameter('list')).toEqual(order);
  });

  test('a default is text, whatever it is made of', async () => {
    const { container } = await probeContainer(mode, "parameters: {env(N): '%env(int:M)%', n: '%env(N)%'}", {
      env: { M: '4' },
    });
    expect(container.getParameter('n')).toBe('4');
  });

  test('a variable that resolves to itself is an error', async () => {
    await expect(read('resolve', '%env(resolve:X)%')).rejects.toThrow('refers to itself');
  });

  test('checkEnv reports all that are missing or malformed, and none that only a default needs', async () => {
    const yaml = `
parameters: {spare: '%env(SPARE)%', host: '%env(default:spare:HOST)%'}
services:
  db: {class: #Probe, public: true, arguments: ['%env(DSN)%', '%env(int:PORT)%', '%host%']}
  unused: {class: #Probe, arguments: ['%env(UNUSED)%']}`;
    const { container, builder } = await probeContainer(mode, yaml, { env: { PORT: 'x', HOST: 'h' } });
    const error = await errorOf(() => container.checkEnv());
    expect(error.errors.map(({ code, path }) => [code, path])).toEqual([
      ['ENV_MISSING', ['db']],
      ['ENV_MALFORMED', ['db']],
    ]);
    expect(error.message).toMatch(/"DSN"[^]*"PORT"/);
    expect((await builder.compile({ env: { DSN: '', PORT: '1', HOST: 'h' } })).checkEnv()).toBeUndefined();
  });

  test('a program registers processors and constants as values', async () => {
    const builder = await builderFor({ 'env.mjs': HELPERS });
    const helpers = await importFrom(builder.projectDir, 'env.mjs');
    builder
      .registerEnvProcessor('lowercase', helpers.lowercase, { type: 'string' })
      .registerConstant('Level', helpers.Level);
    builder.setParameter('all', [`<${env('NAME').trim().process('lowercase')}>`, env('LEVEL').enum('Level')]);
    const container = await containerOf(builder, mode, { env: { NAME: ' ANN ', LEVEL: '1' } });
    expect(container.getParameter('all')).toEqual(['<ann>', 1]);
  });
});

test('only the given variables are read, and none reaches the dump', async () => {
  process.env.KILN_TEST_SECRET = 'hunter2';
  const { container, builder } = await probeContainer('dumped', "parameters: {a: '%env(KILN_TEST_SECRET)%'}", {
    env: {},
  });
  expect(() => container.getParameter('a')).toThrow('is not set');
  expect((await builder.compile()).getParameter('a')).toBe('hunter2');
  expect(fs.readFileSync(path.join(builder.projectDir, 'container.gen.mjs'), 'utf8')).not.toContain('hunter2');
  delete process.env.KILN_TEST_SECRET;
});

test.each([
  ["a: '%env(itn:X)%'", 'Did you mean "int"?'],
  ["a: '%env(require:X)%'", 'must not choose code to run'],
  ["a: '%env(enum:Level:X)%'", 'no enum "Level" is registered'],
  ["a: '%env(key:X)%'", 'needs a name'],
  ["a: '%env()%'", 'names no variable'],
  ["a: 'x%env(csv:X)%'", 'inside text'],
  ["a: '%env(X)%', env(X): 80", 'must be text or null'],
])('%s fails the build', async (parameters, words) => {
  const { message } = await buildErrorOf({ 'services.yaml': withProbes(`parameters: {${parameters}}`) });
  expect(message).toMatch(/^services\.yaml:1:\d+: /);
  expect(message).toContain(words);
});

test.each([
  ['default:fallback:int:X', '', 10],
  ['default::float:X', '', null],
  ['default:fallback:json:X', '', 10],
  ['default:fallback:bool:X', '', 10],
  ['default:fallback:int:trim:X', '  ', 10],
  ['default:fallback:int:key:size:json:X', '{"size": ""}', 10],
  ['default:fallback:int:X', '0', 0],
  ['defined:int:X', '', false],
  ['key:size:json:X', { size: 3 }, 3],
])('%s of %j is %j', async (expression, X, expected) => {
  const builder = new ContainerBuilder();
  builder.setParameter('fallback', 10);
  builder.setParameter('value', `%env(${expression})%`);
  expect((await builder.compile({ env: { X } })).getParameter('value')).toBe(expected);
});

describe.each([
  ['JSON', (key) => JSON.stringify({ key })],
  ['JSON in JSON', (key) => JSON.stringify(JSON.stringify(key))],
  ['inspect', (key) => inspect({ key })],
  ['a URL', (key) => `${encodeURIComponent(key)} ${new URLSearchParams({ key })}`],
])('a secret that is quoted by %s', (_, quoted) => {
  test.each(['a\nmadeup\nb', 'made"up\\', `made'"\`up\u001b`, 'made up (é)!', `${'madeup'.repeat(12)}\r\n`.repeat(3)])(
    'is hidden: %j',
    async (KEY) => {
      const builder = new ContainerBuilder();
      builder
        .register('signer')
        .factory((key) => {
          throw new Error(`Bad key: ${quoted(key)}`);
        })
        .args('%env(KEY)%');
      const { message } = await errorOf(async () => (await builder.compile({ env: { KEY } })).get('signer'));
      expect(message).toMatch(/Bad key: .*\[hidden\]/s);
      expect(message).not.toContain('made');
    },
  );
});
