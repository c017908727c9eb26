import fs from 'node:fs';
import path from 'node:path';
import { buildSync } from 'esbuild';
import { CHECKOUT, packedProject, succeeded } from '../support/packed.js';

const TSC = path.join(CHECKOUT, 'node_modules/typescript/bin/tsc');

const PROVIDE_IS_CHECKED = `
  const anyContainer = container as unknown as import('kiln-di/runtime').Container;
  // @ts-expect-error: a number is not a Visit.
  requestScope(container, { provide: () => ({ visit: 42 }) });
  // @ts-expect-error: the id is misspelt.
  requestScope(container, { provide: () => ({ vist: { user: 'ada' } }) });
  requestScope(container, { provide: async () => ({ visit: { user: 'ada' } }) });
  // @ts-expect-error: one of the ids is misspelt.
  requestScope(container, { provide: async () => ({ visit: { user: 'ada' }, vist: 1 }) });
  requestScope(container, { provide: (): Record<string, unknown> => ({}) });
  requestScope(container, { provide: () => new Map([[Symbol(), 1]]) });
  requestScope(container, { provide: () => [['visit', { user: 'ada' }]] });
  requestScope(anyContainer, { provide: () => ({ anything: 1 }) });
  requestScope(anyContainer, { provide: () => [[Date, new Date()]] });
  requestScope(anyContainer, { provide: async () => [[Date, new Date()], ['visit', 1]] });
  requestScope(container, { parent: () => container.createScope() });
  requestScope(container, { parent: async () => new Map([['acme', container.createScope()]]).get('acme') });
  // @ts-expect-error: the name of a tenant is not its scope.
  requestScope(container, { parent: () => 'acme' });
  // @ts-expect-error: the id is misspelt, with a parent too.
  requestScope(container, { parent: () => undefined, provide: () => ({ vist: { user: 'ada' } }) });
  requestScope(container);`;

const FILES = {
  'package.json': { private: true, type: 'module' },
  'tsconfig.json': {
    compilerOptions: { strict: true, module: 'nodenext', types: ['node'], skipLibCheck: true, outDir: 'out' },
  },
  'app.ts': `
    export interface Visit { user: string }
    export class Greeter {
      constructor(private readonly visit: Visit) {}
      greet(): string { return 'Hello, ' + this.visit.user; }
      close(): void { console.log('closed for ' + this.visit.user); }
    }`,
  'services.yaml': `
    services:
      visit: { class: ./app.ts#Visit, synthetic: true, lifetime: scoped }
      ./app.ts#Greeter: { public: true, lifetime: scoped, autowire: true, dispose: close }
      greeter: { alias: ./app.ts#Greeter, public: true }`,
  'tenants.yaml': `
    imports: [services.yaml]
    scopes: [tenant]
    services:
      owner: { class: ./app.ts#Visit, synthetic: true, lifetime: tenant, public: true }
      ./app.ts#Greeter: { public: true, lifetime: scoped, arguments: ['@visit'] }`,
  'with-tenants.ts': `
    import { requestScope } from 'kiln-di/express';
    import { createContainer } from './tenants.gen.js';
    const container = createContainer();
    const tenant = container.createScope({ level: 'tenant', provide: { owner: { user: 'acme' } } });
    requestScope(container, { parent: () => tenant, provide: () => ({ visit: { user: 'ada' } }) });
    // @ts-expect-error: it is the tenant's scope that is given an owner.
    requestScope(container, { parent: () => tenant, provide: () => ({ owner: { user: 'ada' } }) });
    ${PROVIDE_IS_CHECKED}`,
  'with-express.ts': `
    import { once } from 'node:events';
    import type { AddressInfo } from 'node:net';
    import express from 'express';
    import { requestScope } from 'kiln-di/express';
    import { createContainer, type Scope } from './container.gen.js';
    declare module 'kiln-di/express' { interface Register { scope: Scope } }
    const container = createContainer();
    const app = express().use(requestScope(container, { provide: (req) => ({ visit: { user: req.path } }) }));
    app.get('/express', (req, res) => res.send(req.scope.get('greeter').greet()));
    // @ts-expect-error: the id is misspelt.
    app.get('/wrong', (req) => req.scope.get('greter'));
    ${PROVIDE_IS_CHECKED}
    const server = app.listen(0, '127.0.0.1');
    await once(server, 'listening');
    console.log(await (await fetch('http://127.0.0.1:' + (server.address() as AddressInfo).port + '/express')).text());
    server.close().closeAllConnections();`,
  'with-fastify.ts': `
    import { fastify } from 'fastify';
    import { requestScope } from 'kiln-di/fastify';
    import { Greeter } from './app.js';
    import { createContainer } from './container.gen.js';
    const container = createContainer();
    const app = fastify();
    app.register(requestScope(container, { provide: (request) => ({ visit: { user: request.url } }) }));
    fastify({ http2: true }).register(requestScope(container));
    app.get('/fastify', async (request) => request.scope.get(Greeter).greet());
    // @ts-expect-error: no Scope is registered, so a string id gives unknown.
    app.get('/wrong', async (request) => request.scope.get('greeter').greet());
    ${PROVIDE_IS_CHECKED}
    console.log((await app.inject('/fastify')).body);`,
  'with-hono.ts': `
    import { Hono } from 'hono';
    import { requestScope } from 'kiln-di/hono';
    import { Greeter } from './app.js';
    import { createContainer, type Scope } from './container.gen.js';
    const container = createContainer();
    const app = new Hono()
      .use(requestScope(container, { provide: (c) => ({ visit: { user: c.req.path } }) }))
      .get('/hono', (c) => c.text(c.var.scope.get('greeter').greet()))
      // @ts-expect-error: the id is misspelt.
      .get('/wrong', (c) => c.json(c.var.scope.get('greter')));
    const declared = new Hono<{ Bindings: { USER: string }; Variables: { scope: Scope } }>();
    declared.use(requestScope(container, { provide: (c) => ({ visit: { user: c.env.USER } }) }));
    declared.get('/', (c) => c.text(c.get('scope').get('greeter').greet() + c.var.scope.get('greeter').greet()));
    const plain = new Hono();
    plain.use('*', requestScope(container));
    plain.get('/', (c) => c.text(c.var.scope.get(Greeter).greet()));
    ${PROVIDE_IS_CHECKED}
    console.log(await (await app.request('/hono')).text());`,
};

function projectWithFrameworks() {
  const project = packedProject(FILES);
  fs.mkdirSync(project.at('node_modules'));
  for (const name of ['express', 'fastify', 'hono', '@types']) {
    fs.symlinkSync(path.join(CHECKOUT, 'node_modules', name), project.at(`node_modules/${name}`), 'junction');
  }
  // A copy beside the frameworks, so that its declarations find them, as in a real install.
  const installed = path.join(project.bin, '../../..');
  fs.cpSync(installed, project.at('node_modules/kiln-di'), { recursive: true });
  return project;
}

test.each([
  ['a dump', []],
  ['a standalone dump', ['--standalone']],
])('each adapter of the packed package compiles and serves with %s', (_, flags) => {
  const project = projectWithFrameworks();
  succeeded(project.kiln('dump', 'services.yaml', '--out', 'container.gen.ts', ...flags));
  succeeded(project.kiln('dump', 'tenants.yaml', '--out', 'tenants.gen.ts', ...flags));
  expect(project.read('container.gen.ts').includes("'kiln-di/runtime'")).toBe(flags.length === 0);
  succeeded(project.node(TSC));
  for (const name of ['express', 'fastify', 'hono']) {
    const lines = succeeded(project.node(`out/with-${name}.js`))
      .trim()
      .split('\n');
    expect(lines.sort()).toEqual([`Hello, /${name}`, `closed for /${name}`]);
  }
});

test.each(['express', 'fastify', 'hono'])('kiln-di/%s imports no framework, runtime or module of Node', (name) => {
  const { metafile } = buildSync({
    entryPoints: [`dist/adapters/${name}.js`],
    absWorkingDir: CHECKOUT,
    bundle: true,
    platform: 'neutral',
    write: false,
    metafile: true,
  });
  expect(Object.keys(metafile.inputs).filter((file) => !file.startsWith('dist/adapters/'))).toEqual([]);
});
