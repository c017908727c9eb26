import fs from 'node:fs';
import { bun, deno, JEST, node24, TSC, TSX, tsJest, VITEST } from '../hosts/tools.js';
import { cliProject, until } from '../support/cli.js';
import { run, succeeded } from '../support/packed.js';
import { choosing, configWith, SHOP } from '../support/type-id-project.js';

const tsconfig = (options: object) =>
  JSON.stringify({ compilerOptions: { module: 'nodenext', target: 'es2022', noCheck: true, ...options } });

describe('under each host', () => {
  const PROGRAM = `import { writeFileSync } from 'node:fs';
    import { ContainerBuilder, ref, typeId } from 'kiln-di';
    import * as kiln from 'kiln-di';
    import { Fax, Holder, Shop, Smtp, Wall } from './src/app.js';
    import type { Clock, Mailer } from './src/ports.js';

    interface ShiftsTheLines {
      of: 'the compiled code';
    }

    async function main(): Promise<void> {
      const builder = new ContainerBuilder();
      builder.register(Smtp);
      /* é 🔥 */ builder.register(typeId<Clock>(), Wall); builder.register(typeId<Mailer>(), Fax);
      builder.register(Shop).autowire();
      builder.register(Holder).args([ref(kiln.typeId<Mailer>()), ref(kiln
        .typeId<
          Clock
        >())]);
      const container = await builder.compile();
      const held = container.get(Holder).held as object[];
      writeFileSync('report.txt', [container.get(Shop).mailer.send(), ...held.map((each) => each.constructor.name)].join());
    }`;
  const FILES = {
    ...SHOP,
    'main.ts': `${PROGRAM}\nvoid main();`,
    'main.test.ts': `${PROGRAM}\ntest('builds', main, 100000);`,
  };
  const NATIVE = { 'main.ts': FILES['main.ts'].replaceAll(".js';", ".ts';") };
  const COMMONJS = { 'package.json': '{}' };
  const JEST_CONFIG = { transform: { '\\.ts$': tsJest(false) }, moduleNameMapper: { '^(\\./src/.*)\\.js$': '$1' } };
  const compiled = (options: object) => ({ 'tsconfig.json': tsconfig({ outDir: 'out', rootDir: '.', ...options }) });

  test.each<[string, Record<string, string>, () => string[][]]>([
    ['tsx', {}, () => [['node', TSX, 'main.ts']]],
    ['tsx, as CommonJS', COMMONJS, () => [['node', TSX, 'main.ts']]],
    ['Node 24, which strips the types', NATIVE, () => [[node24(), '--experimental-transform-types', 'main.ts']]],
    ['Deno', NATIVE, () => [[deno(), 'run', '--allow-all', '--no-check', 'main.ts']]],
    ['Bun', {}, () => [[bun(), '--no-install', 'main.ts']]],
    ['Jest', { ...COMMONJS, 'jest.config.json': JSON.stringify(JEST_CONFIG) }, () => [['node', JEST, '--runInBand']]],
    ['Vitest', { 'vitest.config.js': 'export default { test: { globals: true } };' }, () => [['node', VITEST, 'run']]],
    [
      'Node, with a source map',
      compiled({ sourceMap: true }),
      () => [
        ['node', TSC],
        ['node', 'out/main.js'],
      ],
    ],
    [
      'Node, which applies an inline source map to CommonJS',
      { ...COMMONJS, ...compiled({ inlineSourceMap: true }) },
      () => [
        ['node', TSC],
        ['node', '--enable-source-maps', 'out/main.js'],
      ],
    ],
  ])('%s', (_, files, commands) => {
    const { dir, read } = cliProject({ ...FILES, ...files });
    for (const [command, ...args] of commands()) succeeded(run(command!, args, dir));
    expect(read('report.txt')).toBe('fax,Fax,Wall');
  });

  test('compiled JavaScript with no source map is told what to do', () => {
    const { dir } = cliProject({ ...FILES, ...compiled({}) });
    succeeded(run('node', [TSC], dir));
    expect(run('node', ['out/main.js'], dir).stderr).toMatch(
      /out\/main\.js:\d+:\d+.*there is none for this call[^]*"sourceMap".*token<Mailer>/,
    );
  });
});

test('an installed bundle names its own interface, if it publishes its sources in a source map', async () => {
  const { dir, at, kiln, read } = cliProject({
    'package.json': '{ "type": "module" }',
    'acme/package.json': JSON.stringify({
      name: 'acme',
      type: 'module',
      exports: { '.': './dist/index.js', './extension': './dist/extension.js' },
    }),
    'acme/tsconfig.json': tsconfig({
      ...{ rootDir: 'src', outDir: 'dist' },
      ...{ declaration: true, sourceMap: true, inlineSources: true },
    }),
    'acme/src/ports.ts': 'export interface Clock { now(): number }',
    'acme/src/index.ts': "export type { Clock } from './ports.js';\nexport class Wall { now() { return 1; } }",
    'acme/src/extension.ts': `import { Extension, typeId, type ContainerBuilder } from 'kiln-di';
      import { Wall } from './index.js';
      import type { Clock } from './ports.js';
      export default class Acme extends Extension {
        alias = 'acme';
        load(_: unknown, builder: ContainerBuilder): void {
          builder.register(typeId<Clock>(), Wall);
        }
      }`,
    'app.ts': "import type { Clock } from 'acme';\nexport class App { constructor(readonly clock: Clock) {} }",
    'services.yaml': 'extensions: [acme]\nacme: {}\nservices: { ./app.ts#App: { autowire: true, public: true } }',
  });
  succeeded(run('node', [TSC, '-p', 'acme'], dir));
  fs.rmSync(at('acme/src'), { recursive: true });
  fs.rmSync(at('acme/tsconfig.json'));
  fs.renameSync(at('acme'), at('node_modules/acme'));
  expect(await kiln('dump', 'services.yaml', '--out', 'out.ts')).toMatchObject({ status: 0, stderr: '' });
  expect(read('out.ts')).toContain('new App(');
  expect(read('out.ts')).toContain("'acme#Clock'");
  expect(read('out.ts')).not.toContain('node_modules');
});

describe('after an edit', () => {
  const FILES = {
    ...SHOP,
    'src/chosen.ts': "export type { Mailer as Chosen } from './ports.js';",
    'config/services.ts': configWith(
      'config.register(typeId<Chosen>(), Fax).public();',
      "import type { Chosen } from '../src/chosen.js';\nimport type { Names } from '../src/ports.js';",
    ),
  };
  const STEPS: [Record<string, string>, string][] = [
    [{}, './src/ports.ts#Mailer'],
    [{ 'src/chosen.ts': "export type { Clock as Chosen } from './ports.js';" }, './src/ports.ts#Clock'],
    [{ 'config/services.ts': FILES['config/services.ts'].replace('<Chosen>', '<Names>') }, './src/ports.ts#Names'],
  ];
  const DUMP = ['dump', 'config/services.ts', '--out', 'out.ts'];

  test('the cached dump follows the type', async () => {
    const { kiln, write, read } = cliProject(FILES);
    for (const [edit, id] of STEPS) {
      write(edit);
      expect(await kiln(...DUMP)).toMatchObject({ status: 0 });
      expect(read('out.ts')).toContain(id);
    }
  });

  test('the watcher follows the type', async () => {
    const { start, write, read, exists } = cliProject(FILES);
    const { child, ended, output } = start(...DUMP, '--watch');
    try {
      for (const [edit, id] of STEPS) {
        write(edit);
        await until(
          () => exists('out.ts') && read('out.ts').includes(id),
          () => id + output.stderr,
        );
      }
    } finally {
      child.kill();
    }
    expect((await ended).stderr).not.toContain('failed');
  });
});

test.each(['config/out.yaml', 'out.xml', 'deep/er/out.ts'])(
  'kiln convert writes a relative reference in %s',
  async (out) => {
    const { dir, kiln, read } = cliProject({
      ...SHOP,
      'config/services.ts': configWith(`${choosing('Mailer')}
      config.defaults().bind(\`\${typeId<Mailer>()} $backup\`, ref(Smtp));
      config.instanceof(typeId<Mailer>()).tag('mailer');
      config.register(Holder).args(ref(typeId<Mailer>())).public();`),
    });
    expect(await kiln('convert', 'config/services.ts', '--out', out)).toMatchObject({ status: 0 });
    expect(read(out)).not.toContain(dir);
    expect(await kiln('dump', 'config/services.ts', '--out', 'a.gen.ts')).toMatchObject({ status: 0 });
    expect(await kiln('dump', out, '--out', 'a.gen.ts', '--check')).toMatchObject({ status: 0 });
  },
);
