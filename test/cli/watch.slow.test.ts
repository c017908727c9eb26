import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { cliProject, until } from '../support/cli.js';

const SERVICES = `services:
  _defaults: { autowire: true, public: true }
  app: { resource: ./src/ }
`;

function watching(files: Record<string, string>, ...args: string[]) {
  const project = cliProject({ 'package.json': '{ "type": "module" }', ...files });
  const running = project.start('dump', '--watch', '--out', 'src/out.ts', ...args);
  const { output } = running;
  const waitFor = (holds: () => unknown) => until(holds, () => `${holds}\n${output.stdout}${output.stderr}`);
  return {
    ...project,
    ...running,
    waitFor,
    dumped: (text: RegExp) => waitFor(() => project.exists('src/out.ts') && text.test(project.read('src/out.ts'))),
    failures: () => output.stderr.split('The build failed').length - 1,
  };
}

test.concurrent('follows classes, types, config and new files, through faults', async () => {
  const { write, read, at, output, child, ended, dumped, waitFor, failures } = watching({
    'kiln.config.js': `import { ContainerBuilder } from 'kiln-di';
      export default async () => { const builder = new ContainerBuilder(); await builder.load('services.yaml'); return builder; };`,
    'services.yaml': 'imports: [{ resource: more/app.yaml }]',
    'src/stores.ts': 'export class Disk {}\nexport class Cloud {}',
    'src/app.ts': "import type { Store } from '../types.js';\nexport class App { constructor(store: Store) {} }",
    'types.ts': "export type { Disk as Store } from './src/stores.js';",
  });
  try {
    await waitFor(() => failures() === 1);
    write({ 'more/app.yaml': SERVICES.replace('./src', '../src') });
    await dumped(/new App\(\w*disk/i);

    write({ 'types.ts.tmp': "export type { Cloud as Store } from './src/stores.js';" });
    fs.renameSync(at('types.ts.tmp'), at('types.ts'));
    await dumped(/new App\(\w*cloud/i);

    const good = read('src/out.ts');
    write({ 'src/app.ts': 'export class App { constructor( }' });
    await waitFor(() => failures() === 2);
    expect(output.stderr).toMatch(/^src\/app\.ts:1:/m);
    expect(read('src/out.ts')).toBe(good);
    write({ 'src/app.ts': 'export class App {}' });
    await dumped(/new App\(\)/);

    write({ 'src/deep/clock.ts': 'export class Clock {}' });
    await dumped(/new Clock\(\)/);
    write({ 'kiln.config.js': read('kiln.config.js').replace('return', "builder.setParameter('edited', 1); return") });
    await dumped(/edited/);
  } finally {
    child.kill();
  }
  expect((await ended).status).toBe(0);
});

test.concurrent('is not set off by its own output or by a touch, and writes a deleted output again', async () => {
  const { at, output, child, ended, dumped, waitFor } = watching(
    {
      // Each build gives a different dump, in a folder that is tracked twice over.
      'app.js': `import { ContainerBuilder } from 'kiln-di';
        export default async () => {
          const builder = new ContainerBuilder().addResource({ kind: 'folder', path: process.cwd() + '/src' });
          await builder.setParameter('now', Date.now()).load('services.yaml');
          return builder;
        };`,
      'services.yaml': SERVICES,
      'src/app.js': "/** @import { Container } from './out.js' */ export class App {}",
    },
    'app.js',
  );
  try {
    const builds = () => output.stdout.split('Wrote').length - 1;
    await waitFor(() => builds() === 1);
    fs.utimesSync(at('services.yaml'), new Date(), new Date());
    await sleep(2000);
    expect(builds()).toBe(1);
    fs.rmSync(at('src/out.ts'));
    await dumped(/new App/);
  } finally {
    child.kill();
  }
  await ended;
});

test.concurrent('gives up a build that hangs once its file is mended', async () => {
  const { write, output, child, ended, dumped, waitFor } = watching({
    'kiln.config.js': "console.log('Hanging'); export default () => new Promise(() => setInterval(() => {}, 1000));",
  });
  try {
    await waitFor(() => output.stderr.includes('Hanging'));
    write({
      'kiln.config.js': "import { ContainerBuilder } from 'kiln-di'; export default () => new ContainerBuilder();",
    });
    await dumped(/createContainer/);
  } finally {
    child.kill();
  }
  await ended;
});
