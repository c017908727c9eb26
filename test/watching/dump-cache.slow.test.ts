import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { installBundles } from '../support/bundles.js';
import { cliProject } from '../support/cli.js';

const FILES = {
  'package.json': '{ "type": "module" }',
  'tsconfig.json': '{ "compilerOptions": { "module": "nodenext", "strict": true }, "include": ["src"] }',
  'services.yaml': `services:
    _defaults: { autowire: true, public: true, bind: { $secret: '%env(SECRET)%' } }
    app: { resource: src/ }`,
  'src/app.ts': 'export interface Plugin {}\nexport class App { constructor(plugins: Plugin[], secret: string) {} }',
  'src/tracing.ts': 'export class Tracing {}',
};
const configThat = (line: string) => `import { ContainerBuilder } from 'kiln-di';
  export default async () => { const builder = new ContainerBuilder({ importServices: false }); ${line}; await builder.load('services.yaml'); return builder; };`;

/** `builds()` runs the command, and says whether that built. */
function dumping(files = {}, ...always: string[]) {
  const project = cliProject({ ...FILES, ...files });
  const builds = async (...args: (string | Record<string, string>)[]) => {
    // A file that is as new as the build may have changed during it.
    await sleep(30);
    const { status, stdout, stderr } = await project.kiln('dump', '--out', 'src/out.gen.ts', ...always, ...args);
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
    return !stdout.includes('is up to date, with');
  };
  const cacheFiles = () =>
    fs
      .readdirSync(project.at('node_modules/.cache/kiln'))
      .map((name) => project.at(`node_modules/.cache/kiln/${name}`));
  return { ...project, builds, cacheFiles };
}

test('with nothing changed but timestamps and unrelated files, it loads no compiler', async () => {
  const { builds, write, at, read } = dumping({}, 'services.yaml');
  expect(await builds()).toBe(true);
  fs.utimesSync(at('src/app.ts'), 1, 1);
  write({
    'src/tests/app.test.ts': 'export {};',
    'spy.cjs':
      "process.on('exit', () => require('fs').writeFileSync('loaded.txt', Object.keys(require.cache).join('\\n')));",
  });
  const spying = { NODE_OPTIONS: '--require ./spy.cjs' };
  expect([await builds(), await builds(spying), read('loaded.txt').includes('typescript/client')]).toEqual([
    false,
    true,
    true,
  ]);
  expect([await builds(spying), read('loaded.txt').includes('typescript/client')]).toEqual([false, false]);
});

test('the compiled code that one build keeps is taken back by the next', async () => {
  const { builds, cacheFiles } = dumping({}, 'services.yaml', '--force');
  const keptCode = () => cacheFiles().flatMap((file) => (/pack-[^/\\]*$/.test(file) ? fs.statSync(file).ino : []));
  await builds();
  const first = keptCode();
  await builds();
  expect([first.length, keptCode()]).toEqual([2, first]);
});

test('each change to an input, an option or the output builds again, once', async () => {
  const { builds, write, read, at } = dumping({}, 'services.yaml');
  await builds();
  const changes = [
    () => write({ 'src/tracing.ts': 'export class Tracinx {}' }),
    () =>
      write({
        'src/more.d.ts':
          "import type { Plugin } from './app.js';\ndeclare module './tracing.js' { interface Tracinx extends Plugin {} }",
      }),
    () => write({ 'src/out.gen.ts': read('src/out.gen.ts').replace('Tracinx', 'Tracing') }),
    () => fs.rmSync(at('src/out.gen.ts')),
    () => write({ 'node_modules/@types/late/package.json': '{}', 'node_modules/@types/late/index.d.ts': '' }),
  ];
  for (const change of changes) {
    change();
    expect([String(change), await builds(), await builds()]).toEqual([String(change), true, false]);
  }
  expect(read('src/out.gen.ts')).toMatch(/new App\(\[getTracinx/);
  for (const args of [['--force'], ['--lazy-imports'], [{ NODE_ENV: 'production' }]])
    expect(await builds(...args)).toBe(true);
});

test('--check does not believe the cache, and a failed build is not remembered', async () => {
  const { builds, kiln, write } = dumping({ 'kiln.config.js': configThat("console.log('ran')") });
  const dump = (...args: string[]) => kiln('dump', '--out', 'src/out.gen.ts', ...args);
  await builds('services.yaml');
  await dump();
  expect([(await dump()).stderr, (await dump('--check')).stderr]).toEqual(['', 'ran\n']);
  write({ 'src/tracing.ts': 'export class Tracing { constructor(size: number) {} }' });
  expect([(await dump()).status, (await dump()).status]).toEqual([1, 1]);
});

test('a cache that is damaged, foreign or cannot be written only costs a build, and holds no variable', async () => {
  const [own, other] = [dumping({}, 'services.yaml'), dumping({}, 'services.yaml')];
  await Promise.all([own, other].map(({ builds }) => builds({ SECRET: 'hunter2' })));
  for (const file of own.cacheFiles()) expect(fs.readFileSync(file, 'latin1')).not.toContain('hunter2');
  const damages = [
    (file: string) => fs.truncateSync(file, fs.statSync(file).size >> 1),
    (file: string) => fs.writeFileSync(file, ''),
    (file: string, at: number) => fs.copyFileSync(other.cacheFiles()[at]!, file),
  ];
  for (const damage of damages) {
    own.cacheFiles().forEach(damage);
    expect([await own.builds(), await own.builds()]).toEqual([true, false]);
  }
  fs.rmSync(own.at('node_modules/.cache'), { recursive: true });
  own.write({ 'node_modules/.cache': 'no folder' });
  expect([await own.builds(), await own.builds()]).toEqual([true, true]);
});

test('it serves the set-up of kiln init, with every bundle', async () => {
  const { builds, kiln, dir, at, write, read } = dumping({ 'src/app.ts': 'export class App {}' });
  fs.rmSync(at('services.yaml'));
  expect((await kiln('init')).status).toBe(0);
  installBundles(dir);
  const bundles = 'extensions: [kiln-di-pino, kiln-di-postgres, kiln-di-events, kiln-di-otel]';
  write({ 'config/services.yaml': `${read('config/services.yaml')}\n${bundles}` });
  expect([await builds(), await builds()]).toEqual([true, false]);
  fs.appendFileSync(at('node_modules/kiln-di-events/dist/find-handlers.js'), '\n// patched');
  expect([await builds(), await builds()]).toEqual([true, false]);
});

test.each([
  ['a variable', "builder.setParameter('a', process.env.A ?? '')", {}],
  ['the clock', "builder.setParameter('a', Date.now() > 0)", {}],
  [
    'a file',
    "(await import('./read.js')).read()",
    { 'read.js': "import fs from 'node:fs';\nexport const read = () => fs.existsSync('a');" },
  ],
])('a script that can read %s is always run, unless it is trusted', async (_, line, files) => {
  const { builds } = dumping({ 'kiln.config.js': configThat(line), ...files });
  expect([await builds(), await builds()]).toEqual([true, true]);
  expect([await builds('--trust-scripts'), await builds('--trust-scripts')]).toEqual([true, false]);
});
