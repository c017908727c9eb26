import { setTimeout as sleep } from 'node:timers/promises';
import { ConfigCache, ContainerBuilder } from 'kiln-di';
import { GENERATED_HEADER } from '../../src/support/generated-file.js';
import { cliProject, until } from '../support/cli.js';
import { dumped, startWatcher } from './dump-commands.js';
import { DUMP } from './random-edit-project.js';

type Files = Record<string, string>;

const SCAN = 'services:\n  _defaults: { autowire: true, public: true }\n  app: { resource: src/ }\n';
const BASE = {
  'package.json': '{ "type": "module" }',
  'tsconfig.json': '{ "compilerOptions": { "module": "nodenext", "paths": { "own": ["./lib/own.ts"] } } }',
  'services.yaml': SCAN,
  'src/colours.ts': 'export class Red { red = 1 }\nexport class Blue { blue = 1 }',
};

const installed = (folder: string, files: Files): Files =>
  Object.fromEntries(
    Object.entries({
      'package.json': JSON.stringify({ name: folder.split('/node_modules/').at(-1), version: '1.0.0', type: 'module' }),
      'index.js': 'export class Client { constructor(host, user) {} }',
      ...files,
    }).map(([file, text]) => [`node_modules/${folder}/${file}`, text]),
  );
const clientWith = (parameters: string) => `export class Client { constructor(${parameters}) }`;
const [HOST_FIRST, USER_FIRST] = [clientWith('host: string, user: string'), clientWith('user: string, host: string')];
const USES_CLIENT = { 'services.yaml': `${SCAN}  acme#Client: { arguments: { $host: localhost, $user: root } }` };
const takes = (type: string, from: string) => ({
  'src/app.ts': `import type { ${type} } from '${from}';\nexport class App { constructor(all: ${type}[]) {} }`,
});
const colour = (name: string, from: string) => `export type { ${name} as Colour } from '${from}/src/colours.js';`;

const CONFIG_WITH_SIZE = `import { ContainerBuilder } from 'kiln-di';
  import { size } from 'acme';
  export default () => new ContainerBuilder().setParameter('size', size);`;

const PATCHED: [Files, Files] = [
  {
    ...USES_CLIENT,
    ...installed('acme', {
      'index.d.ts': "export * from './barrel.js';",
      'barrel.d.ts': "export * from './a.js';",
      'a.d.ts': HOST_FIRST,
      'b.d.ts': USER_FIRST,
    }),
  },
  { 'node_modules/acme/barrel.d.ts': "export * from './b.js';" },
];

/** No installer leaves a record here, and no version changes. */
const CASES: [name: string, before: Files, change: Files][] = [
  ['a file deep in a package is patched', ...PATCHED],
  [
    'a package gains declarations',
    { ...USES_CLIENT, ...installed('acme', {}) },
    { 'node_modules/acme/index.d.ts': USER_FIRST },
  ],
  [
    'a package gets its own copy of another',
    {
      ...USES_CLIENT,
      ...installed('acme', { 'index.d.ts': "export * from 'base';" }),
      ...installed('base', { 'index.d.ts': HOST_FIRST }),
    },
    installed('acme/node_modules/base', { 'index.d.ts': USER_FIRST }),
  ],
  [
    'what a package imports is installed, beside others of its scope',
    {
      ...takes('Colour', 'acme'),
      ...installed('acme', {
        'index.d.ts': `import '@acme/theme';
          declare global { interface Theme {} }
          export type Colour = Theme extends { dark: true } ? import('../../src/colours.js').Blue : import('../../src/colours.js').Red;`,
      }),
      ...installed('@acme/other', {}),
    },
    installed('@acme/theme', { 'index.d.ts': 'interface Theme { dark: true }' }),
  ],
  [
    "a package's module that the config runs is patched",
    {
      'kiln.config.js': CONFIG_WITH_SIZE,
      ...installed('acme', { 'index.js': "export * from './size.js';", 'size.js': 'export const size = 1;' }),
    },
    { 'node_modules/acme/size.js': 'export const size = 2;' },
  ],
  [
    'a module that a package requires by a computed name is patched',
    {
      'kiln.config.js': CONFIG_WITH_SIZE,
      ...installed('acme', {
        'index.js': "export { size } from './index.cjs';",
        'index.cjs': "const load = require;\nexports.size = load('./' + 'size.cjs');",
        'size.cjs': 'module.exports = 1;',
      }),
    },
    { 'node_modules/acme/size.cjs': 'module.exports = 2;' },
  ],
  [
    "a file of the project's that only a package imports is edited",
    {
      ...takes('Colour', 'acme'),
      ...installed('acme', { 'index.d.ts': "export type { Colour } from 'own';" }),
      'lib/own.ts': colour('Red', '..'),
    },
    { 'lib/own.ts': colour('Blue', '..') },
  ],
  [
    'a class takes the place of a generated file',
    { 'src/green.ts': `${GENERATED_HEADER}\nexport {};` },
    { 'src/green.ts': 'export class Green {}' },
  ],
];

test.each(CASES)('the watcher and the cached dump follow when %s', async (_, before, change) => {
  const args = ['dump', ...('kiln.config.js' in before ? [] : ['services.yaml']), '--out', DUMP, '--quiet'];
  const [watched, cached] = [cliProject({ ...BASE, ...before }), cliProject({ ...BASE, ...before })];
  const watcher = startWatcher(watched, args);
  try {
    await until(() => watcher.reports().length > 0);
    const { outcome: first } = await dumped(cached, args);
    expect(await dumped(cached, args)).toEqual({ outcome: first, isCached: true });

    for (const app of [watched, cached]) app.write(change);
    const { outcome } = await dumped(cached, args);
    expect(outcome.dump).toBeDefined();
    expect(outcome).not.toEqual(first);
    expect((await dumped(cached, [...args, '--force'])).outcome).toEqual(outcome);
    await until(
      () => watcher.outcome().dump === outcome.dump,
      () => watcher.reports().join(''),
    );
  } finally {
    await watcher.stop();
  }
});

test('a patch is also seen in a package that is old enough to be known by its timestamps', async () => {
  const [app, watched] = [cliProject({ ...BASE, ...PATCHED[0] }), cliProject({ ...BASE, ...PATCHED[0] })];
  const args = ['dump', 'services.yaml', '--out', DUMP];
  await sleep(2100);
  const builder = new ContainerBuilder({ projectDir: app.dir, importServices: false });
  await builder.load('services.yaml');
  await builder.dump('var/out.gen.ts');
  const cache = new ConfigCache(app.at('var/cached.txt'), true);
  cache.write('', await builder.getResources());
  await dumped(app, args);
  const watcher = startWatcher(watched, args);
  const areFresh = async () => [cache.isFresh(), (await dumped(app, args)).isCached];
  try {
    expect(await areFresh()).toEqual([true, true]);
    await until(() => watcher.reports().length > 0);
    for (const each of [app, watched]) each.write(PATCHED[1]);
    expect(await areFresh()).toEqual([false, false]);
    await until(() => watcher.outcome().dump === app.read(DUMP));
  } finally {
    await watcher.stop();
  }
});
