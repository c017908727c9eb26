import { buildSync } from 'esbuild';
import fc from 'fast-check';
import { addToManifest } from '../../src/cli/init/edit-manifest.js';
import { CUSTOM_TAGS } from '../../src/formats/yaml/custom-tags.js';
import { cliProject } from '../support/cli.js';
import { installRuntime } from '../support/runtime-package.js';

const TYPESCRIPT = {
  'tsconfig.json': '{ "include": ["src"] }',
  'src/app.ts': "import type { Clock } from './parts.js';\nexport class App { constructor(readonly clock: Clock) {} }",
  'src/unused.ts':
    "export class Unused { constructor(name: string) {} }\nthrow new Error('A service module was run.');",
  'src/parts.ts':
    'export class Clock {}\nexport class User { constructor(name: string) {} }\nexport class Oops extends Error {}\nexport class Slip extends TypeError {}',
  'src/main.ts': "export class Main {}\nthrow new Error('The application was started.');",
};
const ESM = '{ "type": "module" }';

test.concurrent.each([
  ['TypeScript ES modules', { ...TYPESCRIPT, 'package.json': ESM }, 'kiln.config.ts', 'ts'],
  ['TypeScript CommonJS', { ...TYPESCRIPT, 'package.json': '{}' }, 'kiln.config.ts', 'ts'],
  [
    'TypeScript with no "include"',
    { ...TYPESCRIPT, 'tsconfig.json': '{}', 'package.json': ESM },
    'kiln.config.mjs',
    'ts',
  ],
  ['ES modules', { 'src/app.js': 'export class App {}', 'package.json': ESM }, 'kiln.config.js', 'js'],
  [
    'CommonJS',
    { 'src/app.js': 'class App {}\nmodule.exports = { App };', 'package.json': '{}' },
    'kiln.config.js',
    'js',
  ],
])('sets up a project of %s, which dumps and runs', async (_, files, config, ending) => {
  const { kiln, node, read, write, exists } = cliProject(files);
  expect(await kiln('init')).toMatchObject({ status: 0, stderr: '' });
  expect(exists(config)).toBe(true);
  expect(read('config/services.yaml').match(/^ {2}'.*/gm)).toEqual([`  '../src/app.${ending}#App': { public: true }`]);

  const [, ...args] = JSON.parse(read('package.json')).scripts['kiln:dump'].split(' ');
  expect((await kiln(...args)).stdout).toMatch(/with \d services?\.\n$/);
  const use = 'console.log(createContainer().get(App) instanceof App);';
  const isCommonJs = ending === 'js' && files['package.json'] !== ESM;
  write({
    [`run.${ending}`]: isCommonJs
      ? `const { createContainer } = require('./src/container.gen.js'), { App } = require('./src/app.js'); ${use}`
      : `import { createContainer } from './src/container.gen.js'; import { App } from './src/app.js'; ${use}`,
  });
  const ran = await node(...(ending === 'ts' ? [require.resolve('tsx/cli')] : []), `run.${ending}`);
  expect(ran).toMatchObject({ stdout: 'true\n' });
});

test.concurrent('works in an empty folder, and changes nothing the second time', async () => {
  const { kiln, read, write } = cliProject();
  await kiln('init');
  expect(await kiln('lint', '--strict')).toMatchObject({ status: 0 });
  write({ 'config/services.yaml': '# Mine', 'package.json': read('package.json').replace('kiln lint', 'mine') });
  const all = () => ['kiln.config.js', 'config/services.yaml', 'config/services.schema.json', 'package.json'].map(read);
  const before = all();
  expect((await kiln('init')).stdout).toContain('already set up');
  expect(all()).toEqual(before);
});

test.concurrent.each([
  ['Next.js', ['next', 'webpack'], {}, ["from './container.gen';", '"prebuild": "npm run kiln:dump"'], 'none'],
  ['Vite', ['esbuild'], { 'vite.config.mts': '' }, ['vite.config.mts:', "import kiln from 'kiln-di/vite';"], undefined],
  ['webpack', ['webpack', 'ts-node'], {}, ["const kiln = require('kiln-di/webpack');"], undefined],
  ['esbuild', ['esbuild', 'tsx'], {}, ["from 'kiln-di/esbuild'"], undefined],
  ['Rollup', ['rollup'], {}, ["from 'kiln-di/rollup'"], undefined],
  ['Cloudflare Workers', ['esbuild'], { 'wrangler.toml': '' }, ['"predev": "npm run kiln:dump"'], undefined],
  ['Deno', [], { 'deno.json': '{}' }, ["from './container.gen.ts';"], 'ts'],
  ['Bun', [], { 'bun.lock': '' }, ['"bun run kiln:watch"'], undefined],
  ['tsx', ['tsx'], {}, ['"npm run kiln:watch"'], undefined],
  ['ts-node', ['ts-node'], {}, ["from './container.gen';"], 'none'],
  ['tsc', ['vitest'], {}, ['"prebuild"', 'options of Vitest:'], undefined],
])('gives the set-up for %s', async (name, packages, files, lines, importExtension) => {
  const devDependencies = Object.fromEntries(['typescript', ...packages].map((each) => [each, '*']));
  const { kiln, read } = cliProject({
    ...files,
    'package.json': JSON.stringify({ scripts: { dev: 'a', build: 'b' }, devDependencies }),
    'config/services.yaml': '',
  });
  const { stdout } = await kiln('init');
  for (const line of [`Next, for ${name}:`, ...lines]) expect(stdout).toContain(line);
  expect(/--import-extension (\w+)/.exec(read('package.json'))?.[1]).toBe(importExtension);
  for (const [file, text] of Object.entries(files)) expect(read(file)).toBe(text);
});

test.concurrent("tells the editor of Kiln's tags, or says how to", async () => {
  const { kiln, read, write } = cliProject({ 'config/services.yaml': '' });
  expect((await kiln('init')).stdout).not.toContain('yaml.customTags');
  expect(JSON.parse(read('.vscode/settings.json'))).toEqual({ 'yaml.customTags': CUSTOM_TAGS });
  write({ '.vscode/settings.json': '{ /* Mine */ }' });
  const [advice] = /"yaml.customTags".*/.exec((await kiln('init')).stdout)!;
  expect(JSON.parse(`{ ${advice} }`)).toEqual({ 'yaml.customTags': CUSTOM_TAGS });
  expect(read('.vscode/settings.json')).toBe('{ /* Mine */ }');
});

test.concurrent('mentions a root that still needs an argument', async () => {
  const greeter =
    "import type { App } from './app.js';\nexport class Greeter { constructor(app: App, name: string) {} }";
  const project = cliProject({ ...TYPESCRIPT, 'package.json': ESM, 'src/greeter.ts': greeter });
  await project.kiln('init');
  expect(project.read('config/services.yaml')).toContain("# '../src/greeter.ts#Greeter': { public: true }");
  expect(project.read('config/services.yaml')).not.toContain('#User');
});

describe('what is made public', () => {
  const publicIn = (services: string) => Array.from(services.matchAll(/^ {2}'.*#(\w+)'/gm), ([, name]) => name);

  test.concurrent('is no entity, helper or rival of another class', async () => {
    const { kiln, read } = cliProject({
      'package.json': ESM,
      'src/all.ts': `export class Clock { now() { return 1; } }
        export class Address { street = ''; }
        export class UserDto { constructor(readonly address: Address) {} }
        export class Order { constructor(readonly addresses: Address[] = []) {} total() { return 0; } }
        export class Basket { items: string[] = []; add() {} }
        export class Mapper { static map() {} }
        export class AppModule {}
        export class Late extends Error { constructor(clock: Clock) { super(); } }
        export interface Store { put(): void }
        export class Disk implements Store { constructor(clock: Clock) {} put() {} }
        export class Cloud implements Store { constructor(clock: Clock) {} put() {} }
        export class Hasher { constructor(clock: Clock) {} hash() {} }
        export class Archive { constructor(store: Store, hasher: Hasher) {} run() {} }
        export class Server { constructor(private readonly clock: Clock) {} }
        export class Worker { constructor(clock: Clock) {} run() {} }`,
    });
    await kiln('init');
    expect(publicIn(read('config/services.yaml'))).toEqual(['Server', 'Worker']);
    expect(read('config/services.yaml').match(/^ {2}# '.*/gm)).toEqual([expect.stringContaining('#Archive')]);
    expect(await kiln('lint', '--strict')).toMatchObject({ status: 0 });
  });

  test.concurrent('is no command that a bundle tags, though another bundle lacks its options', async () => {
    const bundle = (name: string, body: string, index = '', types = '') => ({
      [`node_modules/${name}/package.json`]: JSON.stringify({ name, main: 'index.js' }),
      [`node_modules/${name}/index.js`]: index,
      [`node_modules/${name}/index.d.ts`]: types,
      [`node_modules/${name}/extension.js`]: `const { Extension } = require('kiln-di');
        exports.Own = class extends Extension { alias = '${name}'; load(configs, builder) { ${body} } };`,
    });
    const { kiln, read } = cliProject({
      'package.json': JSON.stringify({ type: 'module', dependencies: { commands: '1', needy: '1' } }),
      ...bundle(
        'commands',
        "builder.registerForAutoconfiguration('./index.js#Command').tag('command');",
        '',
        'export interface Command { run(): void }',
      ),
      ...bundle('needy', "throw new Error('The URL is missing.');"),
      'src/all.ts': `import type { Command } from 'commands';
        import { Tag } from 'kiln-di/decorators';
        export class Clock { now() { return 1; } }
        export class Migrate implements Command { constructor(clock: Clock) {} run() {} }
        @Tag('job') export class Report { constructor(clock: Clock) {} run() {} }
        export class Server { constructor(clock: Clock) {} listen() {} }`,
    });
    await kiln('init');
    expect(read('config/services.yaml')).toContain("extensions: ['commands', 'needy']");
    expect(publicIn(read('config/services.yaml'))).toEqual(['Server']);
  });
});

test.concurrent.each([
  ['./clock', './container.gen', { module: 'commonjs' }],
  ['./clock', './container.gen', { module: 'preserve', noEmit: true }],
  ['./clock.js', './container.gen.js', { module: 'nodenext' }],
  ['./clock.ts', './container.gen.ts', { module: 'nodenext', rewriteRelativeImportExtensions: true }],
])('where the project imports %s, it is told to import %s', async (own, suggested, compilerOptions) => {
  const { kiln, read } = cliProject({
    'package.json': '{ "devDependencies": { "webpack": "*" } }',
    'tsconfig.json': JSON.stringify({ compilerOptions, include: ['src'] }),
    'src/clock.ts': 'export class Clock {}',
    'src/app.ts': `import { Clock } from '${own}';\nexport class App { constructor(readonly clock: Clock) {} }`,
  });
  expect((await kiln('init')).stdout).toContain(`from '${suggested}';`);
  await kiln(...JSON.parse(read('package.json')).scripts['kiln:dump'].split(' ').slice(1));
  expect(read('src/container.gen.ts')).toContain(`from '${own}';`);
});

test.concurrent('ES modules in a package with no "type" get a dump that they can import', async () => {
  const { kiln, read, write, dir, node } = cliProject({
    'package.json': '{ "devDependencies": { "esbuild": "*" } }',
    'src/app.js': 'export class App {}',
  });
  const [line] = /import \{ createContainer.*/.exec((await kiln('init')).stdout)!;
  await kiln(...JSON.parse(read('package.json')).scripts['kiln:dump'].split(' ').slice(1));
  write({
    'src/main.js': `${line} import { App } from './app.js'; console.log(createContainer().get(App) instanceof App);`,
  });
  buildSync({ absWorkingDir: dir, entryPoints: ['src/main.js'], bundle: true, platform: 'node', outfile: 'out.cjs' });
  expect(await node('out.cjs')).toMatchObject({ stdout: 'true\n' });
});

describe('kiln-di-runtime', () => {
  test.concurrent('says how to get it when it is not installed', async () => {
    const { kiln, read } = cliProject({ 'package.json': ESM });
    expect((await kiln('init')).stdout).toMatch(/npm install \S+kiln-di-runtime-[\d.]+\.tgz/);
    expect(read('package.json')).not.toContain('kiln-di-runtime');
  });

  test.concurrent.each([
    ['is not listed', {}, `^${require('../../packages/runtime/package.json').version}`, 'lock file'],
    [
      'is listed',
      { 'kiln-di-runtime': 'file:r.tgz', 'kiln-di': '*' },
      'file:r.tgz',
      'Move kiln-di to "devDependencies"',
    ],
  ])('is what the dump imports, where it is installed and %s', async (_, dependencies, range, advice) => {
    const { kiln, read, dir } = cliProject({ ...TYPESCRIPT, 'package.json': JSON.stringify({ dependencies }) });
    installRuntime(dir);
    expect((await kiln('init')).stdout).toContain(advice);
    expect(JSON.parse(read('package.json')).dependencies['kiln-di-runtime']).toBe(range);
    await kiln('dump', '--out', 'src/container.gen.ts');
    expect(read('src/container.gen.ts')).toContain("from 'kiln-di-runtime';");
  });
});

test.concurrent.each([
  ['3.9.10', true],
  ['4.2.4', true],
  ['4.3.5', false],
  ['5.0.0-beta', false],
])('with TypeScript %s, says that it is too old: %s', async (version, isTooOld) => {
  const { kiln } = cliProject({
    ...TYPESCRIPT,
    'config/services.yaml': '',
    'node_modules/typescript/package.json': JSON.stringify({ name: 'typescript', version }),
  });
  expect((await kiln('init')).stdout.includes(`TypeScript, ${version}, is too old`)).toBe(isTooOld);
});

test.concurrent('writes nothing when package.json is broken', async () => {
  const { kiln, exists } = cliProject({ 'package.json': '{ "name": ' });
  expect(await kiln('init')).toMatchObject({ status: 1, stderr: expect.stringContaining('package.json') });
  expect([exists('kiln.config.js'), exists('config'), exists('src')]).toEqual([false, false, false]);
});

test.concurrent("scripts are added in the file's own style", () => {
  const manifests = fc.record(
    {
      name: fc.string(),
      scripts: fc.dictionary(fc.stringMatching(/^[a-z]+$/), fc.string()),
      files: fc.array(fc.string()),
    },
    { requiredKeys: ['name'] },
  );
  const styles = fc.tuple(
    fc.constantFrom('', '  ', '    ', '\t'),
    fc.constantFrom('\n', '\r\n'),
    fc.constantFrom('', '\uFEFF'),
    fc.boolean(),
  );
  fc.assert(
    fc.property(manifests, styles, (manifest, [indent, newline, mark, endsLine]) => {
      const print = (data: object) =>
        mark + JSON.stringify(data, null, indent).replaceAll('\n', newline) + (endsLine ? newline : '');
      const added = { 'kiln:a': 'x "y"', 'kiln:b': 'z' };
      expect(addToManifest(print(manifest), 'scripts', added)).toBe(
        print({ ...manifest, scripts: { ...manifest.scripts, ...added } }),
      );
    }),
    { seed: 7, numRuns: 200 },
  );
  expect(addToManifest('{\n  "files": ["a",  "b"],\n  "scripts": { "a": "b" }\n}', 'scripts', { c: 'd' })).toBe(
    '{\n  "files": ["a",  "b"],\n  "scripts": { "a": "b", "c": "d" }\n}',
  );
});
