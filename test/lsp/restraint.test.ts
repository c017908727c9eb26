import fs from 'node:fs';
import { until } from '../support/cli.js';
import { editorFor } from './editor.js';

jest.setTimeout(120_000);

/** What a module prints reaches the server's standard error. */
const loud = (name: string, code: string) => ({ [`src/${name}.ts`]: `console.error('ran ${name}');\n${code}\n` });

const SERVICES = {
  ...loud('clock', 'export class Clock {}\nexport const makeDate = (): Date => new Date();'),
  ...loud('store', 'export default class Store { static open() { return new Store() } }'),
  ...loud('app', "import { Clock } from './clock.js';\nexport class App { constructor(clock: Clock, date: Date) {} }"),
  'src/index.ts': "export * from './app.js';\nexport { Clock as Time } from './clock.js';\n",
};

test('it writes no file, and runs no service that a YAML file names', async () => {
  const editor = await editorFor({
    ...SERVICES,
    'services.yaml': 'services:\n  app: { resource: ./src, factories: make*, autowire: true, public: true }\n',
  });
  const listing = () => [
    fs.readdirSync(editor.dir),
    fs.readdirSync(`${editor.dir}/node_modules`),
    fs.readdirSync(`${editor.dir}/src`),
  ];
  await editor.shows();
  editor.replace('src/app.ts', 'date: Date', 'date: RegExp');
  await editor.shows('AUTOWIRE_FAILED src/app.ts:3 date');
  await editor.request('shutdown');
  await editor.connection.sendNotification('exit');
  await editor.exited;
  expect(listing()).toEqual([
    ['node_modules', 'package.json', 'probe.mjs', 'services.yaml', 'src', 'tsconfig.json'],
    ['kiln-di'],
    ['app.ts', 'clock.ts', 'index.ts', 'store.ts'],
  ]);
  expect(fs.readFileSync(`${editor.dir}/src/app.ts`, 'utf8')).toBe(SERVICES['src/app.ts']);
  expect(editor.log.errors).toBe('');
});

test.each(['module', 'commonjs'])('nor one that a config file imports only to name it, as %s', async (type) => {
  const editor = await editorFor({
    ...SERVICES,
    'package.json': JSON.stringify({ type }),
    'kiln.config.ts': `import { ContainerBuilder, ref } from 'kiln-di';
import { makeDate } from './src/clock.js';
import {
  App,
  Time,
} from './src/index.js';
import Store from './src/store.js';

export default () => {
  const builder = new ContainerBuilder({ importServices: true });
  for (const each of [App, Time]) builder.register(each).autowire().public();
  builder.register(makeDate);
  builder.register('store', Store).factory([Store, 'open']).public();
  builder.addCompilerPass({ process: () => undefined });
  builder.setAlias('gone', ref('lost')).public();
  return builder;
};
`,
  });
  await until(() => editor.shown().length > 0);
  expect(editor.shown()).toEqual([expect.stringMatching(/^SERVICE_NOT_FOUND kiln.config.ts:15 .*'lost'/)]);
  expect(await editor.hover('src/app.ts', 'da|te:')).toContain('`App` gets `makeDate`');
  editor.replace('src/app.ts', 'date: Date', 'date: RegExp');
  await until(() => editor.shown().includes('AUTOWIRE_FAILED src/app.ts:3 date'));
  expect(editor.log.errors).toBe('');
});

test('source that does not parse yet does not make the config run again', async () => {
  const editor = await editorFor({
    ...SERVICES,
    'services.yaml': 'services:\n  app: { resource: ./src, factories: make*, autowire: true, public: true }\n',
    'kiln.config.ts': `import { ContainerBuilder } from 'kiln-di';
console.error('ran config');
export default async () => {
  const builder = new ContainerBuilder();
  await builder.load('services.yaml');
  return builder;
};
`,
  });
  await editor.shows();
  editor.replace('src/app.ts', 'date: Date', 'date: Date, {');
  await until(() => editor.shown().some((each) => each.startsWith('IMPORT_FAILED src/app.ts')));
  editor.replace('src/app.ts', 'Date, {', 'RegExp');
  await editor.shows('AUTOWIRE_FAILED src/app.ts:3 date');
  expect(editor.log.errors).toBe('ran config\n');
});

test.each([
  'config.registe(Clock)',
  'Clock',
  "config.register('a').args(rf(Clock))",
  "config.register('a', config ? Clock : Clock)",
])('nor one that is named in %s', async (line) => {
  const editor = await editorFor({
    ...SERVICES,
    'services.ts': `import { Clock } from './src/clock.js';\nexport default (config: any) => { console.error('ran config'); ${line}; };\n`,
  });
  await until(() => editor.log.errors !== '');
  expect(editor.log.errors).toMatch(/^(?:ran config\n)+$/);
  await editor.request('shutdown');
});

test.each(['class A {}\nexport default A;', 'const make = () => 1;\nexport { make as default };'])(
  'nor one that is exported as in %j',
  async (code) => {
    const editor = await editorFor({
      ...loud('a', code),
      'services.ts': "import A from './src/a.js';\nexport default (config: any) => void config.register(A).public();\n",
    });
    await editor.shows();
    expect(editor.log.errors).toBe('');
    await editor.request('shutdown');
  },
);

test('a module that the config really uses does run', async () => {
  const editor = await editorFor({
    ...SERVICES,
    'services.ts': `import { Clock } from './src/clock.js';
export default (config: any) => void config.register(Clock.name, Clock).public();
`,
  });
  await editor.shows();
  expect(editor.log.errors).toBe('ran clock\n');
});

test('where only running a module would tell, it says so, and goes on with the rest', async () => {
  const editor = await editorFor({
    ...loud('tagged', "import { Tag } from 'kiln-di/decorators';\n@Tag(String(Math.PI))\nexport class Tagged {}"),
    ...loud('made', 'export const Made: any = class {};'),
    'services.yaml': `services:
  ./src/tagged.ts#Tagged: { public: true, autoconfigure: true }
  made: { class: ./src/made.ts#Made, public: true }
  a: { alias: gone, public: true }
`,
  });
  await until(() => editor.shown().length > 0);
  expect(editor.shown()).toEqual([
    expect.stringMatching(/^MODULE_IMPORTED src\/tagged.ts:3/),
    'SERVICE_NOT_FOUND services.yaml:4 gone',
  ]);
  expect(editor.diagnostics.get('src/tagged.ts')![0].severity).toBe(3);
  expect(editor.log.errors).toBe('');
});

test("no variable's value is sent, not even one that a script has copied", async () => {
  const editor = await editorFor(
    {
      '.env': 'FROM_FILE=hunter-in-file\n',
      'src/db.ts': 'export class Db { constructor(copied: string, direct: string, read: string, filed: string) {} }\n',
      'src/vault.ts': `import { Extension, option } from 'kiln-di';
export class Vault extends Extension {
  readonly alias = 'vault';
  readonly configuration = option.object({ key: option.string().default(process.env.SECRET!) });
  load() {}
}
`,
      'services.ts': `import { defineConfig } from 'kiln-di';
export default defineConfig((config) => {
  config.registerExtension('./src/vault.ts#Vault');
  config.loadFromExtension('vault', { key: 'k' });
  config.setParameter('secret', process.env.SECRET);
  config.register('db', './src/db.ts#Db').public().args('%secret%', process.env.SECRET, '%env(SECRET)%', '%env(FROM_FILE)%');
});
`,
    },
    { env: { SECRET: 'hunter-in-process', DSN: 'pg://u:p%40hunter%21@h/db' } },
  );
  await editor.shows();
  const hovers = [
    ...['co|pied', 'di|rect', 're|ad', 'fi|led'].map((place) => editor.hover('src/db.ts', place)),
    ...['%sec|ret%', 'k|ey:'].map((place) => editor.hover('services.ts', place)),
  ];
  expect(await Promise.all(hovers)).not.toContain(undefined);
  expect(await editor.offers('services.ts', editor.textOf('services.ts').replace('%secret', '%|secret'))).toContain(
    'secret',
  );

  editor.replace('src/db.ts', 'direct: string', 'direct: number');
  await until(() => editor.shown().some((each) => each.startsWith('TYPE_MISMATCH')));
  editor.replace('services.ts', "'%secret%'", 'process.env.DSN');
  await until(() => editor.shown().some((each) => each.startsWith('PARAMETER_NOT_FOUND')));
  await editor.shows(...editor.shown());
  expect(await editor.hover('src/db.ts', 'co|pied')).toContain('(hidden)');
  expect(editor.log.received).not.toContain('hunter');
});

test("the user's text stays text in a hover", async () => {
  const editor = await editorFor({
    ...SERVICES,
    'services.yaml': "services:\n  '`![x](y)': { class: ./src/clock.ts#Clock, public: true, tags: ['<b>'] }\n",
  });
  expect(await editor.hover('services.yaml', '![|x')).toMatch(/^\*\*Service\*\* `` `!\[x\]\(y\) `` · .* tagged `<b>`/);
});
