import { extensionText, installedBundle } from '../support/bundle.js';
import { cliProject } from '../support/cli.js';
import { builderFor, buildErrorOf, containerOf, errorOf, MODES, project } from '../support/project.js';
import { ContainerBuilder, Extension } from 'kiln-di';

const DB = installedBundle('acme-db', {
  'index.js': 'export class Pool { constructor(name) { this.name = name; } }',
  'index.d.ts': 'export declare class Pool { name: string; constructor(name: string) }',
  'extension.js': extensionText('db', "builder.register('db', './index.js#Pool').args(name);"),
});

const FILES = {
  'services.yaml': 'extensions: [acme-db]\ndb: { name: main }',
  'services.json': '{ "db": { "name": "main" }, "extensions": ["acme-db/extension#default"] }',
  'services.xml': `<container xmlns="urn:kiln:services" xmlns:db="http://example.org/schema/dic/db">
    <extensions><extension>acme-db</extension></extensions><db:config name="main" /></container>`,
  'services.mjs':
    "export default (config) => config.registerExtension('acme-db').loadFromExtension('db', { name: 'main' });",
};

describe.each(MODES)('%s', (mode) => {
  test.each(Object.entries(FILES))('%s registers a package by its name', async (file, text) => {
    const container = await containerOf(await builderFor({ ...DB, [file]: text }), mode);
    expect(container.get('db').name).toBe('main');
  });
});

const named = (name: string) => `class ${name} { alias = '${name.toLowerCase()}'; load() {} }`;

test.each([
  ['module', `export ${named('Db')}\nexport const version = 1;`],
  ['module', `export ${named('Other')}\nexport default ${named('Db')}`],
  ['commonjs', `exports.Db = ${named('Db')};`],
  ['commonjs', `Object.defineProperty(exports, '__esModule', { value: true });\nexports.Db = ${named('Db')};`],
])('the extension of a %s package is its default export, or else its only class (%#)', async (type, text) => {
  const builder = await builderFor({
    'node_modules/acme/package.json': JSON.stringify({ name: 'acme', type, exports: { './extension': './e.js' } }),
    'node_modules/acme/e.js': text,
    'services.yaml': 'extensions: [acme]',
  });
  expect(['db', 'other'].map((alias) => builder.hasExtension(alias))).toEqual([true, false]);
});

test('a package with two classes and no default export has to be told which', async () => {
  const error = await buildErrorOf({
    ...installedBundle('acme', { 'index.js': '', 'extension.js': `export ${named('A')}\nexport ${named('B')}` }),
    'services.yaml': 'extensions: [acme]',
  });
  expect(error.faults).toMatchObject([{ code: 'EXPORT_NOT_FOUND', hint: expect.stringContaining('acme/extension#A') }]);
});

test('any file of a folder may list it, and more than one', async () => {
  const files = {
    'config/a.yaml': 'db: { name: early }',
    'config/b.yaml': 'extensions: [acme-db]',
    'config/c.yaml': 'extensions: [acme-db]',
  };
  const builder = new ContainerBuilder({ projectDir: project({ ...DB, ...files }) });
  await builder.load('config');
  expect((await containerOf(builder, 'in memory')).get('db').name).toBe('early');
});

test('a "when" block lists it for one environment', async () => {
  const files = { ...DB, 'services.yaml': 'when@test: { extensions: [acme-db] }' };
  const builders = [await builderFor(files, { environment: 'test' }), await builderFor(files, { environment: 'live' })];
  expect(builders.map((builder) => builder.hasExtension('db'))).toEqual([true, false]);
});

test('an extension whose alias is "extensions" keeps that key', async () => {
  const seen: unknown[] = [];
  class Own extends Extension {
    alias = 'extensions';
    load = (configs: unknown[]) => void seen.push(...configs);
  }
  const builder = new ContainerBuilder({ projectDir: project({ 'a.yaml': 'extensions: { png: true }' }) });
  await builder.registerExtension(new Own()).load('a.yaml');
  await builder.compile();
  expect(seen).toEqual([{ png: true }]);
});

test.each([
  ['[acme-bd]', 'MODULE_NOT_FOUND', /Install the package/],
  ['[plain]', 'MODULE_NOT_FOUND', /"plain" has no entry ".\/extension"/],
  ['[./own.mjs]', 'EXPORT_NOT_FOUND', /as in ".\/own.mjs#Own"/],
  ['[./own.mjs#Own]', 'INVALID_EXTENSION', /an "alias" and a load\(\) method/],
  ['acme-db', 'INVALID_VALUE', /is a list of packages/],
  ['[{ a: 1 }]', 'INVALID_VALUE', /is a list of packages/],
])('extensions: %s is one fault, at its line', async (value, code, message) => {
  const error = await buildErrorOf({
    'node_modules/plain/index.js': '',
    'own.mjs': 'export class Own {}',
    'services.yaml': `db: {}\nextensions: ${value}`,
  });
  expect(error.faults.map((fault) => [fault.code, fault.location?.line])).toEqual([[code, 2]]);
  expect(error.message).toMatch(message);
});

test('a fault inside a bundle leads to the line that configures it', async () => {
  const broken = installedBundle('acme-db', {
    'extension.js': extensionText('db', "builder.register('db', './gone.js#Pool');"),
  });
  const builder = await builderFor({ ...broken, 'services.yaml': FILES['services.yaml'] });
  expect((await errorOf(() => builder.compile())).message).toMatch(
    /^node_modules.acme-db.extension\.js:[^]*It comes from the extension "db", configured at services\.yaml:2:1\./,
  );
});

describe('the commands', () => {
  const THROWS =
    "throw new Error('ran');\nimport type { Pool } from 'acme-db';\nexport class App { constructor(pool: Pool) {} }";

  test('still read, and show its options', async () => {
    const services = `${FILES['services.yaml']}\nservices: { ./app.ts#App: { autowire: true, public: true } }`;
    const app = cliProject({ ...DB, 'app.ts': THROWS, 'services.yaml': services });
    expect(await app.kiln('lint', 'services.yaml', '--strict')).toMatchObject({ status: 0, stderr: '' });
    expect((await app.kiln('config', 'services.yaml', 'db')).stdout).toMatch(/name: main .*services\.yaml:2/);
    await app.kiln('schema', 'services.yaml', '--out', 'schema.json');
    expect(Object.keys(JSON.parse(app.read('schema.json')).properties)).toEqual(
      expect.arrayContaining(['db', 'extensions']),
    );
  });

  test('convert keeps the list', async () => {
    const app = cliProject({ ...DB, 'a.yaml': FILES['services.yaml'] });
    for (const [from, to] of [
      ['a.yaml', 'b.xml'],
      ['b.xml', 'c.mjs'],
      ['c.mjs', 'd.yaml'],
    ])
      expect(await app.kiln('convert', from!, '--out', to!)).toMatchObject({ status: 0 });
    expect(app.read('d.yaml')).toBe('extensions: [acme-db]\n\ndb:\n  name: main\n');
  });

  test('init lists the bundles that are installed', async () => {
    const manifest = JSON.stringify({ type: 'module', dependencies: { 'acme-db': '1', other: '1' } });
    const other = installedBundle('other', { 'extension.js': 'process.exit(3);' });
    const app = cliProject({ ...DB, ...other, 'package.json': manifest, 'src/app.ts': THROWS });
    expect(await app.kiln('init')).toMatchObject({ status: 0 });
    expect(app.read('config/services.yaml')).toMatch(/^extensions: \['acme-db'\]$[^]*^ {2}'..\/src\/app.ts#App'/m);
    expect(JSON.parse(app.read('config/services.schema.json')).properties).toHaveProperty('db');
    expect(await app.kiln('lint', '--strict')).toMatchObject({ status: 0 });
  });
});
