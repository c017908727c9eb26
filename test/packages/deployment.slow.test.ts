import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { installed, node24, nodeOf } from '../hosts/tools.js';
import { npmInstall, packed, run, succeeded, tarballOf } from '../support/packed.js';
import { writeFiles } from '../support/project.js';

const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'kiln-deployment-')));
afterAll(() => fs.rmSync(scratch, { recursive: true, force: true }));

const SOURCES = {
  'tsconfig.json': JSON.stringify({
    compilerOptions: {
      strict: true,
      module: 'nodenext',
      target: 'es2022',
      rootDir: 'src',
      outDir: 'dist',
      types: ['node'],
    },
    include: ['src'],
  }),
  'services.yaml': `services:
    _defaults: { autowire: true, autoconfigure: true }
    app: { resource: src/, exclude: [src/main.ts] }
    greeter: { alias: Greeter, public: true }`,
  'src/greeter.ts': `import { Arguments, InjectEnv, Lifetime } from 'kiln-di-runtime/decorators';
    @Lifetime('scoped')
    @Arguments({ greeting: InjectEnv('GREETING') })
    export class Greeter {
      constructor(readonly greeting: string) {}
    }`,
  'src/main.ts': `import type { AddressInfo } from 'node:net';
    import express from 'express';
    import { requestScope } from 'kiln-di-runtime/express';
    import { createContainer, type Scope } from './container.gen.js';
    declare module 'kiln-di-runtime/express' {
      interface Register { scope: Scope }
    }
    const server = express()
      .use(requestScope(createContainer()))
      .get('/', (request, response) => void response.send(request.scope.get('greeter').greeting))
      .listen(0, '127.0.0.1', async () => {
        console.log(await (await fetch('http://127.0.0.1:' + (server.address() as AddressInfo).port)).text());
        server.close();
        server.closeAllConnections();
      });`,
};

/** A project in a new folder, with Kiln's two tarballs in it. */
function application(name: string, files: Record<string, string>, more: { dependencies?: object } = {}): string {
  const dir = path.join(scratch, name);
  const manifest = {
    name: 'api',
    version: '1.0.0',
    type: 'module',
    files: ['dist'],
    scripts: { build: 'kiln dump services.yaml --out src/container.gen.ts && tsc' },
    dependencies: { 'kiln-di-runtime': 'file:./runtime.tgz', express: '^5', ...more.dependencies },
    devDependencies: { 'kiln-di': 'file:./kiln.tgz', typescript: '~6.0', '@types/express': '^5', '@types/node': '^20' },
  };
  writeFiles(dir, { ...files, 'package.json': JSON.stringify(manifest) });
  fs.copyFileSync(packed().tarball, path.join(dir, 'kiln.tgz'));
  fs.copyFileSync(tarballOf('runtime'), path.join(dir, 'runtime.tgz'));
  return dir;
}

function expectSmallAndRunning(dir: string): void {
  expect(run(process.execPath, ['dist/main.js'], dir, { GREETING: 'Hello' })).toEqual({
    status: 0,
    stdout: 'Hello\n',
    stderr: '',
  });
  const modules = path.join(dir, 'node_modules');
  const files = fs
    .readdirSync(modules, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => path.relative(modules, path.join(entry.parentPath, entry.name)));
  const bytesOfKiln = files
    .filter((file) => file.includes('kiln-di'))
    .reduce((sum, file) => sum + fs.statSync(path.join(modules, file)).size, 0);
  expect(bytesOfKiln).toBeGreaterThan(100_000);
  expect(bytesOfKiln).toBeLessThan(2_000_000);
  expect(files.filter((file) => /(?:^|[\\/])(?:kiln-di|typescript|reflect-metadata|@types)[\\/]/.test(file))).toEqual(
    [],
  );
}

describe('an application with an adapter and a decorator runs with under 2 MB of Kiln', () => {
  test('after npm ci --omit=dev', () => {
    const dir = application('npm', SOURCES);
    npmInstall(dir, '--ignore-scripts');
    succeeded(run('npm', ['run', 'build'], dir));
    succeeded(run('npm', ['ci', '--omit=dev', '--ignore-scripts', '--prefer-offline', '--no-audit'], dir));
    expectSmallAndRunning(dir);
  }, 300_000);

  test('after pnpm deploy --prod', () => {
    const [workspace, deployed] = [path.join(scratch, 'pnpm'), path.join(scratch, 'deployed')];
    application('pnpm/packages/api', SOURCES);
    writeFiles(workspace, {
      'package.json': '{ "private": true }',
      'pnpm-workspace.yaml': 'packages: [packages/*]',
      '.npmrc': `ignore-scripts=true\nupdate-notifier=false\nstore-dir=${path.join(scratch, 'store')}`,
    });
    const script = path.join(installed('pnpm@10'), 'pnpm/bin/pnpm.cjs');
    const pnpm = (...args: string[]) => succeeded(run(process.execPath, [script, ...args], workspace));
    pnpm('install');
    pnpm('--filter', 'api', 'build');
    pnpm('--filter', 'api', 'deploy', '--legacy', '--prod', deployed);
    fs.rmSync(workspace, { recursive: true });
    expectSmallAndRunning(deployed);
  }, 300_000);
});

test('kiln-di brings no global types into a project', () => {
  expect(fs.readdirSync(path.join(packed().dir, 'node_modules'))).not.toContain('@types');
});

describe("under Yarn's Plug'n'Play", () => {
  const LIBRARY = {
    'lib/package.json': JSON.stringify({
      name: '@acme/lib',
      version: '1.0.0',
      type: 'module',
      exports: { '.': { import: './dist/main.js' } },
      dependencies: { base: 'file:./base' },
    }),
    'lib/dist/main.js': "export * from 'base'; export const connect = async () => ({ name: 'connection' });",
    'lib/dist/main.d.ts': `export * from 'base';
      export interface Job { name: string }
      export interface Connection { name: string }
      export declare function connect(): Promise<Connection>;`,
    'lib/base/package.json': '{ "name": "base", "version": "1.0.0", "type": "module", "main": "index.js" }',
    'lib/base/index.js': 'export class Database {} export class Repository { constructor(db) { this.db = db; } }',
    'lib/base/index.d.ts':
      'export declare class Database {} export declare class Repository { db: Database; constructor(db: Database) }',
  };
  const FILES = {
    ...SOURCES,
    ...LIBRARY,
    'src/orders.ts': `import type { EventEmitter } from 'node:events';
      import { connect, Repository, type Connection, type Job } from '@acme/lib';
      import type { Container } from 'kiln-di-runtime';
      export class Orders extends Repository {}
      export class Cleanup implements Job { name = 'cleanup'; }
      export const makeConnection = () => connect();
      export class App {
        constructor(readonly orders: Orders, readonly jobs: Job[], readonly connection: Connection, readonly container: Container, readonly events: EventEmitter) {}
      }`,
    'services.yaml': `${SOURCES['services.yaml']}
    ./src/orders.ts#makeConnection: ~
    ./src/orders.ts#App: { public: true }
    node:events#EventEmitter: { autowire: false }
    '@acme/lib#Database': ~`,
    'kiln.config.ts': `import { ContainerBuilder } from 'kiln-di';
      enum Files { Services = 'services.yaml' }
      export default async (options: object) => {
        const builder = new ContainerBuilder(options);
        await builder.load(Files.Services);
        return builder;
      };`,
  };
  const more = { dependencies: { '@acme/lib': 'file:./lib' } };
  let yarn: (node: string, ...args: string[]) => ReturnType<typeof run>;
  let [dir, expected] = ['', ''];

  beforeAll(() => {
    const script = path.join(installed('@yarnpkg/cli-dist@4.18.1'), '@yarnpkg/cli-dist/bin/yarn.js');
    const registry = succeeded(run('npm', ['config', 'get', 'registry'], scratch))
      .trim()
      .replace(/\/$/, '');
    const settings = (linker: string) => ({
      YARN_ENABLE_TELEMETRY: '0',
      YARN_ENABLE_SCRIPTS: '0',
      YARN_ENABLE_IMMUTABLE_INSTALLS: '0',
      YARN_GLOBAL_FOLDER: path.join(scratch, 'yarn-global'),
      YARN_NPM_REGISTRY_SERVER: registry,
      YARN_NODE_LINKER: linker,
    });
    dir = application('yarn', { ...FILES, 'yarn.lock': '' }, more);
    for (const linker of ['node-modules', 'pnp']) {
      yarn = (node, ...args) => run(node, [script, ...args], dir, settings(linker));
      succeeded(yarn(process.execPath, 'install'));
      expected ||= dumpWith(process.execPath, 'services.yaml');
    }
  }, 600_000);

  function dumpWith(node: string, ...args: string[]): string {
    const out = path.join(dir, 'src/container.gen.ts');
    fs.rmSync(out, { force: true });
    expect(yarn(node, 'kiln', 'dump', '--quiet', '--out', out, ...args)).toMatchObject({ status: 0, stderr: '' });
    return fs.readFileSync(out, 'utf8');
  }

  describe.each([
    ['this Node', () => process.execPath],
    ['Node 24', node24],
  ])('on %s', (_, node) => {
    test.each([
      ['reads', 'services.yaml'],
      ['runs a config script and the services', '--import-services'],
    ])('a build that %s writes the dump that it does with node_modules', (_, argument) => {
      expect(fs.existsSync(path.join(dir, 'node_modules/kiln-di'))).toBe(false);
      expect(expected).toMatch(/from 'kiln-di-runtime'[^]*new Orders\(get/);
      expect(dumpWith(node(), argument)).toBe(expected);
    });
  });

  test('the application compiles and runs', () => {
    dumpWith(process.execPath, 'services.yaml');
    succeeded(yarn(process.execPath, 'tsc'));
    const script = "process.env.GREETING = 'Hello'; await import('./dist/main.js');";
    writeFiles(dir, { 'start.js': script });
    expect(yarn(process.execPath, 'node', 'start.js')).toMatchObject({ status: 0, stdout: 'Hello\n' });
  });

  test.each([
    ['an import', 'services: { ./src/orders.ts#Cleanup: { public: true } }', '.ts:'],
    ['a config file', "services: { '@acme/lib#Database': { public: true } }", 'other.yaml:1:'],
  ])('a build that Yarn did not start is refused where %s names a package', (_, services, place) => {
    writeFiles(dir, { 'other.yaml': services });
    const command = path.join(packed().dir, 'node_modules/kiln-di/dist/cli/main.js');
    const { status, stderr } = run(process.execPath, [command, 'dump', 'other.yaml', '--out', 'other.gen.ts'], dir);
    expect(status).toBe(1);
    for (const part of [place, "Plug'n'Play", '"yarn kiln"']) expect(stderr).toContain(part);
  });
});

test.each([
  ['22.11.0', false],
  ['22.12.0', true],
])('on Node %s, the command works or says which Node it needs', (version, isSupported) => {
  const node = nodeOf(version);
  const dir = path.join(scratch, version);
  writeFiles(dir, { 'app.ts': 'export class App {}', 'services.yaml': 'services: { ./app.ts#App: { public: true } }' });
  const command = path.join(packed().dir, 'node_modules/kiln-di/dist/cli/main.js');
  const { status, stderr } = run(node, [command, 'dump', 'services.yaml', '--out', 'out.ts'], dir);
  expect([status, stderr.includes('Kiln needs a Node')]).toEqual(isSupported ? [0, false] : [1, true]);
});
