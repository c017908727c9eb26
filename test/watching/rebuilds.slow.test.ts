import fs from 'node:fs';
import { cliProject, until } from '../support/cli.js';

const classAt = (at: number, needs = at > 0 ? `Part${at - 1}` : '', body = 'return 1;') =>
  `${needs && `import type { ${needs} } from './${needs.toLowerCase()}.js';`}
   export class Part${at} { constructor(${needs && `readonly part: ${needs}`}) {} run(): number { ${body} } }`;

/** Its pass notes how many answers the compiler has given to each build. */
const CONFIG = `import fs from 'node:fs';
  import { ContainerBuilder } from 'kiln-di';
  export default async () => {
    const builder = new ContainerBuilder({ importServices: false });
    await builder.load('services.yaml');
    const note = () => fs.appendFileSync('asked.log', globalThis[Symbol.for('kiln-di/channel/1')].answers.size + '\\n');
    return builder.addCompilerPass({ process: note }, { stage: 'afterRemoving' });
  };`;
const FILES = {
  'package.json': '{ "type": "module" }',
  'tsconfig.json': '{ "compilerOptions": { "module": "nodenext", "strict": true }, "include": ["src"] }',
  'services.yaml': 'services:\n  _defaults: { autowire: true, public: true }\n  app: { resource: src/ }',
  'kiln.config.js': CONFIG,
  ...Object.fromEntries(Array.from({ length: 50 }, (_, at) => [`src/part${at}.ts`, classAt(at)])),
};

const stops: (() => Promise<unknown>)[] = [];
afterEach(() => Promise.all(stops.splice(0).map((stop) => stop())));

async function watching(files = {}, prepare?: (at: (file: string) => string) => void) {
  const project = cliProject({ ...FILES, ...files });
  prepare?.(project.at);
  const { child, output, ended } = project.start('dump', '--watch', '--out', 'out.gen.ts');
  stops.push(() => (child.kill(), ended));
  const results = () => (output.stdout + output.stderr).split('Watching for changes').length - 1;
  /** Waits for the watcher's answer to a change. */
  const after = async (change: Record<string, string> | (() => unknown)) => {
    const before = results();
    if (typeof change === 'function') change();
    else project.write(change);
    await until(
      () => results() > before,
      () => output.stdout + output.stderr,
    );
  };
  await after({});
  const asked = () => project.read('asked.log').trim().split('\n').map(Number);
  return {
    ...project,
    output,
    after,
    asked,
    dumps: (text: RegExp) => until(() => project.exists('out.gen.ts') && text.test(project.read('out.gen.ts'))),
  };
}

test('an edit inside a method causes no build, and the next real one sees it', async () => {
  const { after, asked, output, dumps } = await watching();
  await after({ 'src/part7.ts': classAt(7, 'Part6', 'const two = 2;\nreturn two;') });
  await after({ 'src/part7.ts': classAt(7, 'Part6', '\n\nreturn 3;') });
  expect(asked()).toHaveLength(1);
  await after({ 'src/part7.ts': classAt(7, 'Part6', '\n\nreturn 3 +;') });
  expect(output.stderr).toMatch(/^src\/part7\.ts:4:/m);
  await after({ 'src/part7.ts': classAt(7, 'Part0') });
  await dumps(/new Part7\(getPart0\(/);
});

test('an edit inside a method does build if a script has said that it reads the file', async () => {
  const reading =
    "builder.addResource({ kind: 'file', path: process.cwd() + '/src/part7.ts' }).setParameter('text', fs.readFileSync('src/part7.ts', 'utf8'));";
  const { after, dumps } = await watching({ 'kiln.config.js': CONFIG.replace('await builder', `${reading} $&`) });
  await after({ 'src/part7.ts': classAt(7, 'Part6', 'return 1234;') });
  await dumps(/return 1234/);
});

test('an edited constructor has only its file and its importers read again', async () => {
  const { after, asked, dumps } = await watching();
  await after({ 'src/part48.ts': classAt(48, 'Part3') });
  await dumps(/new Part48\(getPart3\(/);
  const [first, second] = asked();
  expect(second).toBeLessThan(first! / 8);
});

test('a class that was passed over, and starts to conform, is chosen', async () => {
  const plugin = (member: string) =>
    `import type { Plugin } from './app.js';\nexport class Late implements Plugin { ${member} }`;
  const { after, dumps } = await watching({
    'src/app.ts': 'export interface Plugin { name: string }\nexport class App { constructor(plugins: Plugin[]) {} }',
    'src/late.ts': plugin('name = 1'),
  });
  await dumps(/new App\(\[\]\)/);
  await after({ 'src/late.ts': plugin("name = 'late'") });
  await dumps(/new App\(\[getLate/);
  await after({ 'src/late.ts': plugin("name = 'late'").replace('implements Plugin', '') });
  await dumps(/new App\(\[\]\)/);
});

test('a dump that is replaced is put back', async () => {
  const { after, read } = await watching();
  const dump = read('out.gen.ts');
  await after({ 'out.gen.ts': dump.replaceAll('Part1', 'Older') });
  expect(read('out.gen.ts')).toBe(dump);
});

test('a package that is installed, and then upgraded, is followed', async () => {
  const bundle = (version: string) => ({
    'node_modules/acme/package.json': '{ "name": "acme", "exports": { "./extension": "./extension.js" } }',
    'node_modules/acme/version.js': `module.exports = '${version}';`,
    'node_modules/acme/extension.js':
      "module.exports = { alias: 'acme', load: (_, builder) => void builder.setParameter('acme', require('./version.js')) };",
  });
  const { after, dumps, output } = await watching({ 'services.yaml': `extensions: [acme]\n${FILES['services.yaml']}` });
  expect(output.stderr).toContain('The build failed');
  await after(bundle('first'));
  await dumps(/'first'/);
  await after(bundle('second'));
  await dumps(/'second'/);
});

test('a link to a folder, behind a link to a file, is followed when it moves', async () => {
  const { after, dumps, at } = await watching(
    {
      'services.yaml': `imports: [{ resource: local.yaml }]\n${FILES['services.yaml']}`,
      'profiles/a/local.yaml': 'parameters: { profile: first }',
      'profiles/b/local.yaml': 'parameters: { profile: second }',
    },
    (at) => {
      fs.symlinkSync('a', at('profiles/current'));
      fs.symlinkSync('profiles/current/local.yaml', at('local.yaml'));
    },
  );
  await after(() => {
    fs.symlinkSync('b', at('profiles/next'));
    fs.renameSync(at('profiles/next'), at('profiles/current'));
  });
  await dumps(/'second'/);
});
