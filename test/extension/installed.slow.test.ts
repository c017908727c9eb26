import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { cachedFolder, CHECKOUT, npmInstall, packed, packedProject, run, succeeded } from '../support/packed.js';
import { writeFiles } from '../support/project.js';

const MUST_NOT_RUN = "if (!process.env.MAY_RUN) throw new Error('A build ran this module.');";

const BUNDLE = {
  'package.json': {
    name: '@acme/bus',
    version: '1.0.0',
    type: 'module',
    exports: { '.': './dist/index.js', './extension': './dist/extension.js' },
    files: ['dist'],
    peerDependencies: { 'kiln-di': '*' },
  },
  'tsconfig.json': {
    compilerOptions: {
      strict: true,
      module: 'nodenext',
      target: 'es2022',
      declaration: true,
      skipLibCheck: true,
      rootDir: 'src',
      outDir: 'dist',
    },
  },
  'src/index.ts': "export * from './marks.js'; export * from './services.js';",
  'src/marks.ts':
    "import { createDecorator } from 'kiln-di/decorators'; export const Audited = createDecorator<[label: string]>();",
  'src/services.ts': `import type { InterceptedCall, Interceptor } from 'kiln-di/runtime';
    import { Audited } from './marks.js';
    declare const process: { env: Record<string, string> };
    ${MUST_NOT_RUN}
    export interface Handler<M> { handle(message: M): string }
    export interface Log { write(line: string): string }
    export class PlainLog implements Log { write(line: string) { return line; } }
    export class Audit implements Interceptor<{ label: string }> {
      constructor(private readonly log: Log) {}
      intercept(call: InterceptedCall<{ label: string }>) { return this.log.write(call.options.label + ' ' + call.proceed()); }
    }
    export class Ping { ping = true }
    export class PingHandler implements Handler<Ping> { @Audited('own') handle(_: Ping) { return 'pong'; } }
    export class Bus {
      readonly #handlers = new Map<unknown, Handler<any>>();
      constructor(readonly log: Log) {}
      on(type: unknown, handler: Handler<any>) { this.#handlers.set(type, handler); }
      send(message: object) { return this.#handlers.get(message.constructor)!.handle(message); }
    }`,
  'src/extension.ts': `import { Extension, option, ref, type ContainerBuilder } from 'kiln-di';
    import { Audited } from './marks.js';
    export default class BusExtension extends Extension {
      readonly alias = 'bus';
      readonly configuration = option.object({ log: option.service('./services.js#Log').required() });
      load(configs: unknown[], builder: ContainerBuilder) {
        builder.register('bus', './services.js#Bus').args(this.processConfiguration(configs).log);
        builder.register('./services.js#PlainLog').private().fallback();
        builder.register('./services.js#PingHandler').private();
        builder.register('bus.audit', './services.js#Audit').private().autowire().internal();
        builder.registerDecorator(Audited, (definition, [label], method) =>
          definition.intercept(ref('bus.audit'), { methods: [method!], options: { label } }));
        builder.addCompilerPass({ process(builder) {
          for (const id of builder.findServiceIdsOfType('./services.js#Handler'))
            builder.getDefinition('bus').call('on', builder.getDefinition(id).getTypeArguments('./services.js#Handler')[0], ref(id));
        } });
      }
    }`,
};

const APPLICATION = {
  'package.json': '{ "private": true, "type": "module" }',
  'tsconfig.json': JSON.stringify({ ...BUNDLE['tsconfig.json'], include: ['src'] }),
  'services.yaml': `extensions: ['@acme/bus']
bus: { log: '@LoudLog' }
services:
  app: { resource: src/shop.ts, factories: 'make*', autowire: true }`,
  'src/shop.ts': `import { Audited, type Handler, type Log } from '@acme/bus';
    declare const process: { env: Record<string, string> };
    ${MUST_NOT_RUN}
    export class Pay { pay = true }
    export class Ship { ship = true }
    export class LoudLog implements Log { write(line: string) { return line.toUpperCase(); } }
    export class PayHandler implements Handler<Pay> { @Audited('shop') handle(_: Pay) { return 'paid'; } }
    export const makeShipHandler = (): Handler<Ship> => ({ handle: () => 'shipped' });`,
  'src/main.ts': `import { Ping } from '@acme/bus';
    import { createContainer } from './container.gen.js';
    import { Pay, Ship } from './shop.js';
    const bus = createContainer().get('bus');
    console.log([new Pay(), new Ship(), new Ping()].map((message) => bus.send(message)).join());`,
};

const TSC = path.join(CHECKOUT, 'node_modules/typescript/bin/tsc');
const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'kiln-installed-')));
afterAll(() => fs.rmSync(root, { recursive: true, force: true }));

beforeAll(() => {
  const bundle = packedProject(BUNDLE);
  succeeded(bundle.node(TSC));
  succeeded(run('npm', ['pack', '--pack-destination', root], bundle.dir));
}, 600_000);

const INSTALLERS = {
  npm: npmInstall,
  pnpm(dir: string, ...packages: string[]) {
    const pnpm = path.join(
      cachedFolder('pnpm-10', (folder) => npmInstall(folder, 'pnpm@10')),
      'node_modules/pnpm/bin/pnpm.cjs',
    );
    succeeded(
      run(
        process.execPath,
        [pnpm, 'add', '--ignore-scripts', '--store-dir', path.join(root, 'store'), ...packages],
        dir,
      ),
    );
  },
};

test.each(Object.entries(INSTALLERS))(
  'a packed bundle that %s installs is one line, and its build runs no service',
  (name, install) => {
    const dir = path.join(root, name);
    writeFiles(dir, APPLICATION);
    install(dir, packed().tarball, path.join(root, 'acme-bus-1.0.0.tgz'));
    const node = (...args: string[]) => run(process.execPath, args, dir);
    const kiln = (...args: string[]) =>
      node('node_modules/kiln-di/dist/cli/main.js', ...args, 'services.yaml', '--quiet');

    expect(kiln('lint', '--strict')).toEqual({
      status: 0,
      stdout: expect.stringMatching(/^No faults in 6 services\.\n$/),
      stderr: '',
    });
    succeeded(kiln('dump', '--out', 'src/container.gen.ts'));
    expect(fs.readFileSync(path.join(dir, 'src/container.gen.ts'), 'utf8')).not.toContain('node_modules');
    succeeded(node(TSC));
    expect(succeeded(run(process.execPath, ['dist/main.js'], dir, { MAY_RUN: '1' }))).toBe(
      'SHOP PAID,shipped,OWN PONG\n',
    );
  },
  600_000,
);
