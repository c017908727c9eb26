import fs from 'node:fs';
import path from 'node:path';
import { ContainerBuilder, loadContainer } from 'kiln-di';
import ts from '../../tools/typescript.js';
import { cliProject } from '../support/cli.js';
import { errorOf, project, ROOT, writeFiles } from '../support/project.js';
import { installRuntime } from '../support/runtime-package.js';

const RUNTIME = { 'kiln-di-runtime': '*' };
const KILN = { 'kiln-di': '*' };
const LISTED = JSON.stringify({ type: 'module', dependencies: RUNTIME, devDependencies: KILN }, null, 2);
const SERVICES = "services: { list: { class: 'node:util#TextDecoder', public: true, arguments: ['%env(ENCODING)%'] } }";

async function dumpOf(projectDir: string, file = 'out.mjs', options = {}) {
  const builder = new ContainerBuilder({ projectDir });
  await builder.load('services.yaml');
  await builder.dump(file, options);
  const text = fs.readFileSync(path.join(projectDir, file), 'utf8');
  return { runtime: /instantiate.*'(.+)'/.exec(text)![1], warnings: builder.getWarnings() };
}

function projectWithRuntime(files: Record<string, string> = {}) {
  const app = cliProject({ 'package.json': LISTED, 'services.yaml': SERVICES, ...files });
  return { ...app, runtime: installRuntime(app.dir) };
}

test('it has the version and the engines of kiln-di, and no dependency', () => {
  const { version, engines } = require('../../package.json');
  const manifest = require('../../packages/runtime/package.json');
  expect(manifest).toMatchObject({ version, engines });
  expect(manifest).not.toHaveProperty('dependencies');
});

test('each entry gives what that of kiln-di does, required or imported, and loads no other package', async () => {
  const { node } = projectWithRuntime({
    'main.mjs': `import assert from 'node:assert';
      import { createRequire } from 'node:module';
      const require = createRequire(import.meta.url);
      const entries = { '': '/runtime', '/decorators': '/decorators', '/express': '/express', '/fastify': '/fastify', '/hono': '/hono' };
      for (const entry in entries) require('kiln-di-runtime' + entry);
      console.log(Object.keys(require.cache).filter((file) => !file.includes('kiln-di-runtime')));
      for (const [entry, original] of Object.entries(entries)) {
        const names = Object.keys(require('kiln-di' + original));
        assert.deepEqual(Object.keys(require('kiln-di-runtime' + entry)), names);
        for (const imported of [await import('kiln-di-runtime' + entry), await import('kiln-di' + original)])
          assert.deepEqual(names.filter((name) => !imported[name]), []);
      }`,
  });
  expect(await node('main.mjs')).toEqual({ status: 0, stdout: '[]\n', stderr: '' });
});

describe('the runtime that a dump imports', () => {
  test.each([
    ['kiln-di-runtime', 'both are in production', { dependencies: { ...RUNTIME, ...KILN } }, undefined],
    ['kiln-di-runtime', 'both are for development', { devDependencies: { ...RUNTIME, ...KILN } }, undefined],
    ['kiln-di-runtime', 'the workspace lists it', { dependencies: RUNTIME }, { devDependencies: KILN }],
    ['kiln-di/runtime', 'nothing lists it', { devDependencies: KILN }, undefined],
    ['kiln-di/runtime', 'production has only kiln-di', { dependencies: KILN, devDependencies: RUNTIME }, undefined],
    ['kiln-di/runtime', 'its own package ships kiln-di', { dependencies: RUNTIME }, { dependencies: KILN }],
  ])('is %s where %s', async (runtime, _, root, own) => {
    const { dir } = projectWithRuntime({
      'package.json': JSON.stringify(root),
      ...(own && { 'app/package.json': JSON.stringify(own) }),
    });
    for (const file of ['app/out.mjs', 'app/out.cjs', 'app/out.ts'])
      expect(await dumpOf(dir, file)).toEqual({ runtime, warnings: [] });
    expect(fs.readFileSync(path.join(dir, 'app/out.d.mts'), 'utf8')).toContain(`kiln from '${runtime}'`);
  });

  test('is the copy for a standalone dump', async () => {
    const { runtime } = await dumpOf(projectWithRuntime().dir, 'out.mjs', { standalone: true });
    expect(runtime).toBe('./kiln-runtime.gen.mjs');
  });

  test('is kiln-di/runtime, with a warning, where the package is listed but not installed', async () => {
    expect(await dumpOf(project({ 'package.json': LISTED, 'services.yaml': SERVICES }))).toMatchObject({
      runtime: 'kiln-di/runtime',
      warnings: [{ code: 'FRAGILE_IMPORT', location: { line: 4 } }],
    });
  });

  test.each([
    ['{ "format": 0, "exports": ["instantiate", "withEnv"] }', 'reads formats up to 0, and the dump has format 1'],
    ['{ "format": 1, "exports": ["instantiate"] }', 'lacks withEnv'],
    ['null', 'does not say which formats it reads'],
  ])('is refused if it offers only %s', async (offer, problem) => {
    const { dir, runtime } = projectWithRuntime();
    writeFiles(runtime, { 'dist/offer.json': offer });
    expect((await errorOf(() => dumpOf(dir))).faults).toMatchObject([
      {
        code: 'RUNTIME_TOO_OLD',
        message: expect.stringContaining(problem),
        location: { file: path.join(dir, 'package.json'), line: 4 },
      },
    ]);
  });

  test('changes in a cache when the package is listed, installed and removed', async () => {
    const projectDir = project({ 'package.json': '{}', 'services.yaml': 'services: {}' });
    const build = async () => {
      const builder = new ContainerBuilder({ projectDir });
      await builder.load('services.yaml');
      return builder;
    };
    const usesPackage = async () => {
      await loadContainer({ projectDir, cacheFile: 'var/container.cjs', debug: true, build });
      return fs.readFileSync(path.join(projectDir, 'var/container.cjs'), 'utf8').includes('kiln-di-runtime');
    };
    expect(await usesPackage()).toBe(false);
    writeFiles(projectDir, { 'package.json': LISTED });
    expect(await usesPackage()).toBe(false);
    const installed = installRuntime(projectDir);
    expect(await usesPackage()).toBe(true);
    writeFiles(projectDir, { 'package.json': '{}' });
    expect(await usesPackage()).toBe(false);
    writeFiles(projectDir, { 'package.json': LISTED });
    expect(await usesPackage()).toBe(true);
    fs.rmSync(installed, { recursive: true });
    expect(await usesPackage()).toBe(false);
  });
});

describe('a build', () => {
  const DECORATED = (from: string) => `import { InjectEnv, Arguments, Tag } from '${from}/decorators';
    const ran = () => process.env.MAY_RUN ?? process.exit(9);
    ran();
    @Tag('job', { key: 'NAME' })
    @Arguments({ host: InjectEnv('HOST') })
    export class NAME {
      constructor(readonly host: string) {}
    }`;
  const compiled = (source: string) =>
    ts.transpileModule(source, { compilerOptions: { target: 'es2022', module: 'esnext' } as never }).outputText;
  const FILES = {
    'tsconfig.json': '{ "compilerOptions": { "strict": true, "module": "nodenext", "target": "es2022" } }',
    'src/a.ts': DECORATED('kiln-di-runtime').replaceAll('NAME', 'Before'),
    'src/b.ts': DECORATED('kiln-di').replaceAll('NAME', 'Whole'),
    'src/c.ts': DECORATED('kiln-di-runtime').replaceAll('NAME', 'After'),
    'src/runner.ts': `import type { Container, ServiceLocator } from 'kiln-di-runtime';
      export class Runner {
        constructor(readonly jobs: ServiceLocator<{ host: string }>, readonly container: Container) {}
      }`,
    'node_modules/acme/package.json': JSON.stringify({ name: 'acme', type: 'module', peerDependencies: RUNTIME }),
    'node_modules/acme/index.js': compiled(DECORATED('kiln-di-runtime').replaceAll('NAME', 'Packaged')),
    'node_modules/acme/index.d.ts':
      'export declare class Packaged { readonly host: string; constructor(host: string) }',
    'services.yaml': `services:
      _defaults: { autowire: true, autoconfigure: true }
      app: { resource: src/ }
      acme#Packaged: ~
      runner: { class: ./src/runner.ts#Runner, public: true, arguments: [!tagged_locator { tag: job, index_by: key }] }`,
    'main.ts': `import { createContainer } from './out.js';
      const container = createContainer({ env: { HOST: 'h' } });
      const runner = container.get('runner');
      console.log(['Before', 'Whole', 'After', 'Packaged'].map((key) => runner.jobs.get(key).host).join(), runner.container === container);`,
  };

  test.each([
    ['reads', []],
    ['imports', ['--import-services', { MAY_RUN: '1' }]],
  ])('that %s knows its decorators and its types, beside those of kiln-di', async (_, args) => {
    const { kiln, node, write, read } = projectWithRuntime(FILES);
    expect(await kiln('dump', 'services.yaml', '--out', 'out.ts', ...args)).toMatchObject({ status: 0, stderr: '' });
    write({ 'run.mjs': "process.env.MAY_RUN = '1'; await import('./main.ts');" });
    expect(await node(require.resolve('tsx/cli'), 'run.mjs')).toMatchObject({ stdout: 'h,h,h,h true\n' });
    expect(read('out.ts')).not.toContain("'kiln-di/");
  });
});

describe('beside kiln-di', () => {
  test("its errors are kiln-di's, and either adapter serves its scopes", async () => {
    const { kiln, node, at } = projectWithRuntime({
      'app.js': 'export class Visit {} export class Log { constructor(visit) { this.visit = visit; } }',
      'services.yaml': `services:
        visit: { class: ./app.js#Visit, lifetime: scoped, ambient: true, public: true }
        log: { class: ./app.js#Log, public: true, arguments: [!service_closure '@visit'] }`,
      'main.js': `import { Hono } from 'hono';
        import { KilnError } from 'kiln-di';
        import { ServiceError } from 'kiln-di-runtime';
        import * as whole from 'kiln-di/hono';
        import * as small from 'kiln-di-runtime/hono';
        import { createContainer } from './out.js';
        const container = createContainer();
        await container.getAsync('gone').catch((error) => console.log(error instanceof KilnError, error instanceof ServiceError));
        for (const [opener, keeper] of [[whole, small], [small, whole]]) {
          const app = new Hono().use(opener.requestScope(container));
          app.get('/', (c) => keeper.keepScope(c, () => c.json(container.get('log').visit() === c.var.scope.get('visit'))));
          console.log(await (await app.request('/')).text());
        }`,
    });
    fs.symlinkSync(path.join(ROOT, 'node_modules/hono'), at('node_modules/hono'), 'junction');
    expect(await kiln('dump', 'services.yaml', '--out', 'out.js')).toMatchObject({ status: 0, stderr: '' });
    expect(await node('main.js')).toEqual({ status: 0, stdout: 'true true\ntrue\ntrue\n', stderr: '' });
  });

  test.each(['kiln-di-runtime', 'kiln-di'])(
    "a `Register` of %s types the scope of both packages' adapters",
    async (name) => {
      const frameworks = ['express', 'fastify', 'hono'];
      const { kiln, node, at } = projectWithRuntime({
        'tsconfig.json': JSON.stringify({
          compilerOptions: { strict: true, module: 'nodenext', noEmit: true, types: [] },
          files: ['main.ts'],
        }),
        'app.ts': 'export class Clock { now = 1; }',
        'services.yaml': 'services: { clock: { class: ./app.ts#Clock, public: true } }',
        'main.ts': `import type { Request } from 'express';
        import type { FastifyRequest } from 'fastify';
        import type { Context } from 'hono';
        import type { Scope } from './out.js';
        ${frameworks.map((each) => `import 'kiln-di/${each}'; import 'kiln-di-runtime/${each}';`).join('\n')}
        ${frameworks.map((each) => `declare module '${name}/${each}' { interface Register { scope: Scope } }`).join('\n')}
        export const times = (a: Request, b: FastifyRequest, c: Context): number[] =>
          [a.scope.get('clock').now, b.scope.get('clock').now, c.var.scope.get('clock').now];`,
      });
      for (const each of ['@types', 'fastify', 'hono'])
        fs.symlinkSync(path.join(ROOT, 'node_modules', each), at(`node_modules/${each}`), 'junction');
      await kiln('dump', 'services.yaml', '--out', 'out.ts');
      expect(await node(path.join(ROOT, 'node_modules/typescript/bin/tsc'))).toMatchObject({ status: 0, stdout: '' });
    },
  );
});
