import fs from 'node:fs';
import { cliProject } from '../support/cli.js';

const SERVICES = `parameters: { greeting: hello }
services:
  greeter: { class: ./greeter.mjs#Greeter, public: true, arguments: ['%greeting%', '%kernel.environment%', '%kernel.debug%'] }
`;
const FILES = {
  'greeter.mjs': 'export class Greeter { constructor(...args) { this.args = args; } }',
  'services.yaml': SERVICES,
  'main.mjs': "import { createContainer } from './out.mjs'; console.log(createContainer().get('greeter').args.join());",
};
const BODY =
  "const builder = new ContainerBuilder({ ...options }); await builder.load('services.yaml'); return builder;";
const ESM_CONFIG = `import { ContainerBuilder } from 'kiln-di'; export default async (options) => { ${BODY} };`;
const CJS_CONFIG = `const { ContainerBuilder } = require('kiln-di'); module.exports = async (options) => { ${BODY} };`;
const REGISTER = "config.register('greeter', './greeter.mjs#Greeter').public().args('script', config.environment)";

test.concurrent.each([
  ['a services file', {}, ['services.yaml'], {}, 'hello,development,true'],
  ['kiln.config.ts', { 'kiln.config.ts': ESM_CONFIG }, ['--env', 'prod'], { NODE_ENV: 'test' }, 'hello,prod,false'],
  ['kiln.config.cjs', { 'kiln.config.cjs': CJS_CONFIG }, ['--no-debug'], { NODE_ENV: 'test' }, 'hello,test,false'],
  [
    'a config file of any name',
    { 'app.mjs': ESM_CONFIG },
    ['app.mjs', '-e', 'production', '--debug'],
    {},
    'hello,production,true',
  ],
  [
    'a defineConfig file',
    { 's.mjs': `import { defineConfig } from 'kiln-di'; export default defineConfig((config) => ${REGISTER});` },
    ['s.mjs'],
    {},
    'script,development',
  ],
  [
    'a bare config function',
    { 's.mjs': `export default (config) => ${REGISTER};` },
    ['s.mjs'],
    {},
    'script,development',
  ],
])('dumps from %s', async (_, files, args, env, printed) => {
  const { kiln, node } = cliProject({ ...FILES, ...files });
  expect(await kiln('dump', ...args, '--out', 'out.mjs', env)).toEqual({
    status: 0,
    stdout: 'Wrote out.mjs and out.d.mts, with 1 service.\n',
    stderr: '',
  });
  expect((await node('main.mjs')).stdout).toBe(`${printed}\n`);
});

describe('the services', () => {
  const LOUD = { ...FILES, 'greeter.mjs': `console.log('Ran'); ${FILES['greeter.mjs']}` };
  const configWith = (option: string) => ({ 'kiln.config.mjs': ESM_CONFIG.replace('...options', option) });
  const WITH_PASS = {
    's.mjs': `export default (config) => config.import('services.yaml').addCompilerPass({
      process: (builder) => void new (builder.getDefinition('greeter').getClass())(),
    });`,
  };

  test.concurrent.each([
    ['of a services file are read', {}, ['services.yaml'], ''],
    ['of a services file are run on request', {}, ['services.yaml', '--import-services'], 'Ran\n'],
    ['of a services file that adds a pass are run', WITH_PASS, ['s.mjs'], 'Ran\n'],
    ['of a config file are run', configWith(''), [], 'Ran\n'],
    ['of a config file are read on request', configWith('importServices: true'), ['--no-import-services'], ''],
    ['are read if the config file says so', configWith('importServices: false'), [], ''],
    ['are run on request though it says so', configWith('importServices: false'), ['--import-services'], 'Ran\n'],
  ])('%s', async (_, files, args, stderr) => {
    const { kiln } = cliProject({ ...LOUD, ...files });
    expect(await kiln('dump', ...args, '--out', 'out.mjs')).toMatchObject({ status: 0, stderr });
  });
});

test.concurrent('the flags that shape a dump reach it', async () => {
  const { kiln, read, exists } = cliProject({
    'package.json': '{ "type": "module" }',
    'parts.ts': 'export class One {}\nexport class Two {}\nexport class Three {}',
    'services.yaml': `services:
      _defaults: { public: true }
      one: { class: ./parts.ts#One }
      two: { class: ./parts.ts#Two }
      three: { class: ./parts.ts#Three }`,
  });
  const flags = '--only one --only two --lazy-imports --standalone --import-extension ts'.split(' ');
  const dump = (...more: string[]) => kiln('dump', 'services.yaml', '--out', 'out.ts', ...flags, ...more);
  const { stdout } = await dump();
  const [, runtime] = /^Wrote out\.ts and (\S+), with 2 services and what they need\.\n$/.exec(stdout)!;
  expect(exists(runtime!)).toBe(true);
  expect(read('out.ts')).toContain("import('./parts.ts')");
  expect(read('out.ts')).not.toMatch(/Three|kiln-di/);
  expect(await dump('--check')).toMatchObject({ status: 0 });
});

test.concurrent('--check writes nothing, and a failed build leaves the last good output', async () => {
  const { kiln, read, write, exists } = cliProject(FILES);
  const dump = (...args: string[]) => kiln('dump', 'services.yaml', '--out', 'out.mjs', ...args);
  expect(await dump('--check')).toMatchObject({ status: 1, stderr: expect.stringContaining('out.mjs is missing') });
  expect(exists('out.mjs')).toBe(false);
  await dump();
  const good = read('out.mjs').replaceAll('\n', '\r\n');
  write({ 'out.mjs': good });
  expect(await dump('--check')).toMatchObject({ status: 0, stderr: '' });

  write({ 'services.yaml': SERVICES.replace('hello', 'bye') });
  expect(await dump('--check')).toMatchObject({ status: 1, stderr: expect.stringContaining('out.mjs is out of date') });
  write({ 'services.yaml': SERVICES.replace('%greeting%', '@greter') });
  const failed = await dump();
  expect(failed).toMatchObject({ status: 1, stdout: '' });
  expect(failed.stderr).toMatch(/^services\.yaml:3:\d+: .*"greter"[^]*Did you mean "greeter"\?\n$/);
  expect(read('out.mjs')).toBe(good);
});

test.concurrent('does not overwrite a file that the container is built from', async () => {
  const { kiln, read } = cliProject(FILES);
  const result = await kiln('dump', 'services.yaml', '--out', 'greeter.mjs');
  expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining('Refusing to overwrite greeter.mjs') });
  expect(read('greeter.mjs')).toBe(FILES['greeter.mjs']);
});

test.concurrent.each([
  ['no config', undefined, /^There is no kiln\.config\.ts[^]*kiln init/],
  [
    'a config that returns nothing',
    'export default () => {};',
    /^kiln\.config\.mjs:1:1: .*must return a ContainerBuilder/,
  ],
  [
    'a config that throws',
    "export default () => {\n  throw new Error('No luck');\n};",
    /^kiln\.config\.mjs:2:9: .*No luck/,
  ],
  ['a syntax error', 'export default (;', /^kiln\.config\.mjs:1:\d+: /],
  ['a promise that never settles', 'export default () => new Promise(() => {});', /never settles/],
  ['process.exit()', 'process.exit(0);', /called process\.exit\(\)/],
  [
    'a throw from a timer',
    "export default () => new Promise(() => setTimeout(() => { throw new Error('Late'); }));",
    /^kiln\.config\.mjs:1:\d+: Late/,
  ],
])('%s is a fault, with no stack trace', async (_, config, message) => {
  const { kiln } = cliProject(config ? { 'kiln.config.mjs': config } : {});
  const { status, stdout, stderr } = await kiln('dump', '--out', 'out.mjs');
  expect({ status, stdout }).toEqual({ status: 1, stdout: '' });
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
});

test.concurrent('exits though a module leaves a timer, and keeps what it prints out of the results', async () => {
  const { kiln } = cliProject({
    ...FILES,
    'greeter.mjs': `setInterval(() => {}, 1000); console.log('Loaded'); ${FILES['greeter.mjs']}`,
  });
  const { status, stdout, stderr } = await kiln('lint', 'services.yaml', '--json', '--import-services');
  expect({ status, stderr }).toEqual({ status: 0, stderr: 'Loaded\n' });
  expect(JSON.parse(stdout)).toEqual({ ok: true, environment: 'development', faults: [], warnings: [] });
});

test.concurrent('works with another copy of the package', async () => {
  const { kiln, at, write } = cliProject({
    ...FILES,
    'kiln.config.mjs': ESM_CONFIG.replace("'kiln-di'", "'./copy/dist/index.js'"),
  });
  for (const name of ['dist', 'package.json'])
    fs.cpSync(at(`node_modules/kiln-di/${name}`), at(`copy/${name}`), { recursive: true });
  fs.symlinkSync(fs.realpathSync(at('node_modules/kiln-di/node_modules')), at('copy/node_modules'), 'junction');
  expect((await kiln('dump', '--out', 'out.mjs')).status).toBe(0);
  write({ 'services.yaml': 'services: { a: { clas: x } }' });
  const failed = await kiln('dump', '--out', 'out.mjs');
  expect(failed.stderr).toMatch(/^services\.yaml:1:18: .*clas/);
  expect(failed.stderr).not.toMatch(/^\s+at /m);

  // Installed in the project, that copy's command is the one that runs.
  fs.unlinkSync(at('node_modules/kiln-di'));
  fs.renameSync(at('copy'), at('node_modules/kiln-di'));
  const manifest = JSON.parse(fs.readFileSync(at('node_modules/kiln-di/package.json'), 'utf8'));
  write({ 'node_modules/kiln-di/package.json': JSON.stringify({ ...manifest, version: '9.9.9' }) });
  expect((await kiln('--version')).stdout).toBe('9.9.9\n');
});
