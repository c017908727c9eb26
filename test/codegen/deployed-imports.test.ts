import fs from 'node:fs';
import path from 'node:path';
import { cliProject, startNode } from '../support/cli.js';
import { ROOT } from '../support/project.js';

const STORE = 'node_modules/.pnpm/sqlkit@1.0.0/node_modules';
const NODE_PATH = 'node_modules/.pnpm/node_modules';

const sqlkitIn = (folder: string) => ({
  [`${folder}/sqlkit/package.json`]:
    '{ "name": "sqlkit", "version": "1.0.0", "type": "module", "exports": "./index.js" }',
  [`${folder}/sqlkit/index.js`]: 'export class Db {} export class Cache {}',
  [`${folder}/sqlkit/index.d.ts`]: `export declare class Db { private db }
    export declare class Cache { private cache }`,
  [`${folder}/sqlkit/hidden.js`]: 'export class Hidden {}',
});

const INFRA = {
  'infra/package.json': JSON.stringify({
    name: '@acme/infra',
    type: 'module',
    exports: './index.ts',
    dependencies: { sqlkit: '~1.0', '@acme/domain': '*' },
  }),
  'infra/index.ts': `import { Clock } from '@acme/domain';
    import { Db } from 'sqlkit';
    export { Clock, Db };
    export const makeDb = (): Db => new Db();
    export class SystemClock extends Clock {}
    export class Health { constructor(readonly db: Db, readonly clock: Clock) {} }`,
  'domain/package.json': '{ "name": "@acme/domain", "type": "module", "exports": "./index.ts" }',
  'domain/index.ts': 'export abstract class Clock {}',
  'infra/internal.ts': 'export class Internal {}',
};

interface Workspace {
  layout: 'pnpm' | 'npm';
  /** The services of the package `infra`, which depends on sqlkit. */
  services: string;
  /** Of the application, which depends on `infra`. */
  manifest?: { dependencies?: object; devDependencies?: object };
  main?: string;
}

function workspace({ layout, services, manifest = {}, main = '' }: Workspace) {
  const dependencies = { '@acme/infra': '*', 'kiln-di': '*', ...manifest.dependencies };
  const { at, dir, read } = cliProject({
    ...INFRA,
    ...sqlkitIn(layout === 'pnpm' ? STORE : 'node_modules'),
    'tsconfig.json': '{ "compilerOptions": { "strict": true, "module": "nodenext", "noEmit": true, "types": [] } }',
    'infra/services.yaml': `services:\n  _defaults: { autowire: true }\n${services.replace(/^\s*/gm, '  ')}`,
    'api/package.json': JSON.stringify({ name: 'api', type: 'module', ...manifest, dependencies }),
    'api/services.yaml': 'imports: [../infra/services.yaml]',
    'api/main.ts': `import { Clock, Db, Health } from '@acme/infra';\nimport { createContainer } from './out.js';\n${main}`,
  });
  const link = (target: string, place: string) => {
    fs.mkdirSync(path.dirname(at(place)), { recursive: true });
    fs.symlinkSync(at(target), at(place), 'junction');
  };
  link('infra', 'api/node_modules/@acme/infra');
  link('domain', 'infra/node_modules/@acme/domain');
  const isListed = 'sqlkit' in { ...dependencies, ...manifest.devDependencies };
  for (const folder of layout === 'npm'
    ? []
    : ['infra/node_modules', NODE_PATH, ...(isListed ? ['api/node_modules'] : [])])
    link(`${STORE}/sqlkit`, `${folder}/sqlkit`);

  const node = (args: string[]) => startNode(at('api'), args).ended;
  return {
    read,
    async dump(out = 'out.ts', ...flags: string[]) {
      const args = [path.join(ROOT, 'dist/cli/main.js'), 'dump', 'api/services.yaml', '--out', `api/${out}`, ...flags];
      const { status, stderr } = await startNode(dir, args, { NODE_PATH: at(NODE_PATH) }).ended;
      expect({ status, stderr }).toMatchObject({ status: 0 });
      const written = fs.readdirSync(at('api')).filter((name) => name.startsWith('out.'));
      const texts = written.map((name) => read(`api/${name}`)).join('\n');
      const imports = Array.from(texts.matchAll(/(?:from |import\(|require\()'([^']+)'/g), (match) => match[1]!);
      return { stderr, imports: [...new Set(imports)].filter((each) => !each.startsWith('kiln-di')).sort() };
    },
    run: async () => (await node([require.resolve('tsx/cli'), 'main.ts'])).stdout,
    typeErrors: async () => (await node([path.join(ROOT, 'node_modules/typescript/bin/tsc')])).stdout,
  };
}

describe('a class that the dump does not run', () => {
  const CONSUMERS = './index.ts#Health: { public: true }\n./index.ts#SystemClock: ~';
  const IDS = {
    'a private alias': `./index.ts#makeDb: ~\nsqlkit#Db: '@makeDb'\n${CONSUMERS}`,
    'the id of what a factory makes': `sqlkit#Db: { factory: ./index.ts#makeDb }\n${CONSUMERS}`,
  };
  const main = `const fake = new Db();
    for (const id of [Db, 'Db', Clock]) {
      const container = createContainer({ overrides: [[id, fake]] });
      const { db, clock }: Health = await container.getAsync(Health);
      (globalThis as any).console.log(db === fake, clock === fake, container.has(id));
    }`;

  describe.each(Object.entries(IDS))('as %s', (_, services) => {
    test.concurrent.each([[[]], [['--lazy-imports']]])('is not imported, yet can be overridden: %j', async (flags) => {
      const app = workspace({ layout: 'pnpm', services, main });
      expect(await app.dump('out.ts', ...flags)).toEqual({ stderr: '', imports: ['@acme/infra'] });
      expect(await app.run()).toBe('true false false\ntrue false false\nfalse true false\n');
      expect(await app.typeErrors()).toBe('');
    });
  });

  test.concurrent.each([
    ['is only hoisted', 'npm', {}, false],
    ['is only for development', 'pnpm', { devDependencies: { sqlkit: '1' } }, false],
    ['is a dependency', 'pnpm', { dependencies: { sqlkit: '1' } }, true],
  ] as const)('where its package %s', async (_, layout, manifest, isImported) => {
    const app = workspace({ layout, manifest, services: IDS['a private alias'], main });
    expect(await app.dump('out.js')).toMatchObject({ stderr: '' });
    expect(app.read('api/out.js').includes("from 'sqlkit'")).toBe(isImported);
  });
});

describe('a class that the dump runs', () => {
  const services = 'cache: { class: sqlkit#Cache, public: true }';
  const main = "console.log(createContainer().get('cache').constructor.name);";
  const ADD = 'Add "sqlkit": "~1.0" to "dependencies" in api/package.json';

  test.concurrent.each([
    ['pnpm', 'The application cannot import that package.'],
    ['npm', 'only because "@acme/infra" depends on it'],
  ] as const)('of a package that %s installs for another, loads and says what to add', async (layout, problem) => {
    const app = workspace({ layout, services, main });
    const { stderr } = await app.dump();
    for (const part of ['infra/services.yaml:3:', problem, ADD]) expect(stderr).toContain(part);
    expect(await app.run()).toBe('Cache\n');
  });

  test.concurrent.each(['pnpm', 'npm'] as const)('is imported by name once that is added, under %s', async (layout) => {
    const app = workspace({ layout, services, manifest: { dependencies: { sqlkit: '~1.0' } } });
    expect(await app.dump()).toEqual({ stderr: '', imports: ['sqlkit'] });
  });

  test.concurrent('of a package for development, says to move it', async () => {
    const app = workspace({ layout: 'pnpm', services, manifest: { devDependencies: { sqlkit: '1' } } });
    expect((await app.dump()).stderr).toContain('Move "sqlkit" to "dependencies"');
  });

  test.concurrent('keeps its type and its identity, as the id of its own service', async () => {
    const app = workspace({
      layout: 'pnpm',
      services: 'sqlkit#Db: { public: true }',
      main: 'const db: Db = createContainer().get(Db);\n(globalThis as any).console.log(db instanceof Db);',
    });
    await app.dump();
    expect([await app.run(), await app.typeErrors()]).toEqual(['true\n', '']);
  });

  test.concurrent(
    "that its package does not export is reached through the application's link, not the store",
    async () => {
      const app = workspace({
        layout: 'pnpm',
        services: 'hidden: { class: ./node_modules/sqlkit/hidden.js#Hidden, public: true }',
        manifest: { dependencies: { sqlkit: '1' } },
      });
      expect(await app.dump('out.js')).toEqual({
        stderr: expect.stringContaining('Export it from an entry of "sqlkit".'),
        imports: ['./node_modules/sqlkit/hidden.js'],
      });
    },
  );

  test.concurrent('that a package of the workspace does not export is warned of', async () => {
    const app = workspace({ layout: 'pnpm', services: './internal.ts#Internal: { public: true }' });
    expect((await app.dump()).stderr).toContain('Export it from an entry of "@acme/infra".');
  });
});
