import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { installed } from '../hosts/tools.js';
import { BUNDLES } from '../support/bundles.js';
import { packed, run, succeeded, tarballOf } from '../support/packed.js';
import { writeFiles } from '../support/project.js';

const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'kiln-bundles-')));
afterAll(() => fs.rmSync(scratch, { recursive: true, force: true }));

const RAN = "import { writeFileSync } from 'node:fs';\nwriteFileSync('ran.txt', '');";
const FILES = {
  'package.json': JSON.stringify({
    type: 'module',
    dependencies: {
      ...Object.fromEntries(['runtime', ...BUNDLES].map((name) => [`kiln-di-${name}`, `file:./${name}.tgz`])),
      '@opentelemetry/api': '^1',
      pg: '^8',
      pino: '^10',
    },
    devDependencies: { 'kiln-di': 'file:./kiln.tgz', typescript: '~6.0', '@types/node': '^20', '@types/pg': '^8' },
  }),
  'tsconfig.json': JSON.stringify({
    compilerOptions: { strict: true, module: 'nodenext', rootDir: 'src', outDir: 'dist', types: ['node'] },
    include: ['src'],
  }),
  'services.yaml': `extensions:
  - kiln-di-pino
  - kiln-di-postgres
  - kiln-di-events
  - kiln-di-otel
otel: { types: kiln-di-events#CommandHandler }
services:
  _defaults: { autowire: true, lifetime: auto }
  app: { resource: src/app.ts }
  commands: { alias: kiln-di-events#CommandBus, public: true }`,
  'src/app.ts': `${RAN}
    import { Command, type CommandHandler } from 'kiln-di-events';
    import type { Pool, Transaction } from 'kiln-di-postgres';
    import type { Logger } from 'pino';
    export class Greet extends Command<number> {}
    export class Greeter implements CommandHandler<Greet> {
      constructor(private readonly log: Logger, private readonly pool: Pool, readonly transaction: Transaction) {}
      handle(command: Greet): number {
        this.log.info('Hello');
        return this.pool.totalCount;
      }
    }`,
  'src/main.ts': `import { Greet } from './app.js';
    import { createContainer } from './container.gen.js';
    const container = createContainer();
    await container.start();
    const connections: number = await container.runInScope((scope) => scope.get('commands').send(new Greet()));
    await container.dispose();
    console.log(connections);`,
};

const MANAGERS = {
  npm: () => ({
    command: ['npm'],
    install: ['install', '--prefer-offline', '--no-audit'],
    prune: ['ci', '--omit=dev', '--prefer-offline', '--no-audit'],
  }),
  pnpm: () => ({
    command: [process.execPath, path.join(installed('pnpm@10'), 'pnpm/bin/pnpm.cjs')],
    install: ['install', '--store-dir', path.join(scratch, 'store')],
    prune: ['install', '--prod', '--store-dir', path.join(scratch, 'store')],
  }),
};

test.each(['npm', 'pnpm'] as const)(
  'under %s, all four bundles build, lint, and run with no compiler installed',
  (name) => {
    const dir = path.join(scratch, name);
    writeFiles(dir, { ...FILES, '.npmrc': 'ignore-scripts=true\nupdate-notifier=false' });
    fs.copyFileSync(packed().tarball, path.join(dir, 'kiln.tgz'));
    for (const each of ['runtime', ...BUNDLES]) fs.copyFileSync(tarballOf(each), path.join(dir, `${each}.tgz`));
    const {
      command: [program, ...first],
      install,
      prune,
    } = MANAGERS[name]();
    const manager = (args: string[]) => succeeded(run(program!, [...first, ...args], dir));
    const bin = (tool: string, ...args: string[]) => run(path.join(dir, 'node_modules/.bin', tool), args, dir);

    manager(install);
    expect(bin('kiln', 'lint', 'services.yaml', '--strict')).toMatchObject({ status: 0, stderr: '' });
    expect(bin('kiln', 'dump', 'services.yaml', '--out', 'src/container.gen.ts')).toMatchObject({
      status: 0,
      stderr: '',
    });
    expect(fs.existsSync(path.join(dir, 'ran.txt'))).toBe(false);
    succeeded(bin('tsc'));

    fs.rmSync(path.join(dir, 'node_modules'), { recursive: true });
    manager(prune);
    const files = fs.readdirSync(path.join(dir, 'node_modules'), { recursive: true, encoding: 'utf8' });
    expect(files.filter((file) => /(?:^|[\\/])(?:kiln-di|typescript)$/.test(file))).toEqual([]);
    const env = { DATABASE_URL: 'postgres://127.0.0.1/unused', TRACE_SERVICES: '1' };
    expect(succeeded(run(process.execPath, ['dist/main.js'], dir, env))).toMatch(
      /"name":"Greeter","msg":"Hello"}\n0\n$/,
    );
  },
  300_000,
);
