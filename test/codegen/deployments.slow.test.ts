import { buildSync } from 'esbuild';
import { cliProject } from '../support/cli.js';
import { DEPLOYED } from '../support/deployed-project.js';
import { typeErrorsIn } from './type-errors.js';

const MAIN = `import { imported, log } from './log.js';
import { App } from './app.js';
import { createContainer } from './container.gen.js';

const container = createContainer({ env: JSON.parse(process.argv[2]!) });
await container.start();
const app = container.get(App);
const atStart = [...imported].sort();
await app.reports();
const tenant = container.createScope({ level: 'tenant', provide: { Tenant: { id: 'acme' } } });
const results = await tenant.runInScope(async () => [
  (await app.transaction()) === (await app.transaction()),
  await app.handlers.run('Ship', (handler) => handler.handle()),
  await app.handlers.run('Ship', () => Promise.reject(new Error('refused'))).catch((error: Error) => error.message),
]);
await container.dispose({ drain: 1000 });
const names = (all: unknown[]) => all.map((each) => (each as { name?: string } | null)?.name ?? String(each)).join();
const wired = [[app.store], app.stores, app.fanout.all, app.optionals.given].map(names);
console.log(JSON.stringify({ atStart, wired, results, log }));

export function mistakes(): void {
  // @ts-expect-error no such level
  container.createScope({ level: 'tennant' });
  // @ts-expect-error a tenant is given to its own level
  tenant.createScope({ provide: { Tenant: { id: 'acme' } } });
  // @ts-expect-error not a tenant
  void container.runInScope({ level: 'tenant', provide: { Tenant: { id: 1 } } }, () => 1);
}`;
const LOG = [
  'migrate',
  'listen',
  'load reports',
  'begin',
  'begin',
  'commit acme',
  'begin',
  'rollback',
  'commit acme',
  'close',
];

test.each([[[]], [['--lazy-imports']], [['--only', 'App']], [['--standalone']], [['--import-services']]])(
  'one typed dump, made with %j, serves two deployments',
  async (flags) => {
    const app = cliProject({ ...DEPLOYED, 'main.ts': MAIN });
    expect(await app.kiln('dump', 'services.yaml', '--out', 'container.gen.ts', ...flags)).toMatchObject({
      status: 0,
      stderr: '',
    });
    expect(typeErrorsIn(app.dir, ['main.ts'])).toEqual([]);
    const options = { bundle: true, splitting: true, format: 'esm', packages: 'external' } as const;
    buildSync({ ...options, entryPoints: [app.at('main.ts')], outdir: app.at('out') });
    const run = async (env: object) => {
      const { stdout, stderr } = await app.node('out/main.js', JSON.stringify(env));
      expect(stderr).toBe('');
      return JSON.parse(stdout);
    };

    const [small, large] = [await run({ STORAGE: 'any' }), await run({ STORAGE: 's3', S3_URL: 'url', SLACK: 'hook' })];
    expect(small.wired).toEqual(['disk', 'disk', 'mail', 'undefined,null,undefined,undefined,undefined']);
    expect(large.wired).toEqual(['s3', 's3', 'mail,slack', 'slack,slack,slack,slack,slack']);
    for (const each of [small, large]) expect(each).toMatchObject({ results: [true, 'shipped', 'refused'], log: LOG });
    // The class of a synthetic service is imported with the dump.
    if (flags[0] === '--lazy-imports')
      expect([small.atStart, large.atStart]).toEqual([
        ['disk', 'work'],
        ['s3', 'slack', 'work'],
      ]);
  },
);
