import { transformSync } from 'esbuild';
import ts from '../../tools/typescript.js';
import { extensionText, installedBundle } from '../support/bundle.js';
import { cliProject } from '../support/cli.js';

const MARKER = "import('kiln-di/decorators').ClassMarker & import('kiln-di/decorators').MethodMarker";
const THROWS = "if (!process.env.MAY_RUN) throw new Error('ran');";

const BUILT_IN = `import { Tag } from 'kiln-di/decorators';
import { Command } from './marks.js';
${THROWS}
const HELP = 'help';
@Command(HELP)
export class Help { @Command('list', { hidden: [true, -1] }) list() {} }
@Tag('command', { name: 'version' })
export class Version {}
export class Plain {}`;

const LOAD = `builder.registerDecorator(Command, (definition, [name, more], method, location) => {
      if (name.includes(' ')) throw new Error('A name cannot hold a space.');
      definition.tag('command', { name, ...more, ...(method && { method }), line: location.line });
    });
    for (const each of ['Help', 'Version', 'Plain']) builder.register(each, './built-in.js#' + each);`;

const withTsc = (options: object) => (source: string) =>
  ts.transpileModule(source, { compilerOptions: { target: 'es2022', module: 'esnext', ...options } as never })
    .outputText;
const withEsbuild = (experimentalDecorators: boolean) => (source: string) =>
  transformSync(source, {
    loader: 'ts',
    target: 'es2022',
    tsconfigRaw: { compilerOptions: { experimentalDecorators } },
  }).code;

function projectWith(app: string, compile = withTsc({}), extensions = '[acme]') {
  return cliProject({
    ...installedBundle('acme', {
      'marks.js': `import { createDecorator, Tag } from 'kiln-di/decorators';
        export const Command = createDecorator();
        export const Listener = (name) => Tag('command', { name: 'on.' + name });
        export const Named = () => (type, context) => Tag('command', { name: type.name })(type, context);`,
      'marks.d.ts': `export declare const Command: (name: string, more?: object) => ${MARKER};
        export declare function Listener(name: string): ${MARKER};
        export declare function Named(): (type: unknown, context: unknown) => void;`,
      'index.js': "export * from './marks.js'; export * from './built-in.js';",
      'index.d.ts': "export * from './marks.js'; export * from './built-in.js';",
      'built-in.js': compile(BUILT_IN),
      'built-in.d.ts':
        'export declare class Help { list(): void } export declare class Version {} export declare class Plain {}',
      'extension.js': extensionText('acme', LOAD, "import { Command } from './marks.js';"),
    }),
    'package.json': '{ "type": "module" }',
    'app.ts': `import { Command, Listener, Named } from 'acme';\n${app}`,
    'services.yaml': `extensions: ${extensions}\nservices: { all: { resource: ./app.ts, public: true } }`,
  });
}

async function commandsOf(app: ReturnType<typeof cliProject>, ...args: (string | Record<string, string>)[]) {
  const { stdout, stderr } = await app.kiln('debug', 'services.yaml', '--json', ...args);
  expect(stderr).toBe('');
  return JSON.parse(stdout).services.flatMap(({ id, tags }) => tags.map(({ attributes }) => ({ id, ...attributes })));
}
const withoutLines = (commands: { line?: number }[]) => commands.map((each) => ({ ...each, line: undefined }));

const BUILT_IN_COMMANDS = [
  { id: 'Help', name: 'help' },
  { id: 'Help', name: 'list', hidden: [true, -1], method: 'list' },
  { id: 'Version', name: 'version' },
];
const IMPORTING = ['--import-services', { MAY_RUN: '1' }];

test("a published decorator, and a package's wrapper of Kiln's, run no module of the application", async () => {
  const app = projectWith(
    `${THROWS}\n@Command('migrate')\nexport class Migrate {\n@Listener('start') a() {}\n@Command('undo') b() {} }`,
  );
  const own = (commands) => commands.filter(({ id }) => id === 'Migrate');
  const expected = [
    { id: 'Migrate', name: 'migrate', line: 3 },
    { id: 'Migrate', name: 'on.start', method: 'a' },
    { id: 'Migrate', name: 'undo', method: 'b', line: 6 },
  ];
  expect(own(await commandsOf(app))).toEqual(expected);
  expect(own(await commandsOf(app, ...IMPORTING))).toEqual(expected);
});

test.each([
  ['tsc', withTsc({})],
  ['tsc with experimentalDecorators', withTsc({ experimentalDecorators: true, emitDecoratorMetadata: true })],
  ['tsc for a target with no static blocks', withTsc({ target: 'es2020' })],
  ['esbuild with experimentalDecorators', withEsbuild(true)],
  ['tsc for ESNext, which leaves them in', withTsc({ target: 'esnext' })],
])("a package's own classes, compiled by %s, are read", async (_, compile) => {
  expect(withoutLines(await commandsOf(projectWith('', compile)))).toEqual(BUILT_IN_COMMANDS);
});

test('a form of compiled decorators that is not known is imported, with a note', async () => {
  const app = projectWith('', withEsbuild(false));
  expect(withoutLines(await commandsOf(app, { MAY_RUN: '1' }))).toEqual(BUILT_IN_COMMANDS);
  const { stdout, stderr } = await app.kiln('lint', 'services.yaml', { MAY_RUN: '1' });
  expect(stdout + stderr).toContain("is JavaScript that may use Kiln's decorators");
});

test('a decorator that looks at its class is given the real one', async () => {
  const commands = await commandsOf(projectWith('@Named() export class Audit {}'), { MAY_RUN: '1' });
  expect(commands).toContainEqual({ id: 'Audit', name: 'Audit' });
});

test.each([[[]], [IMPORTING]])("a handler's failure is shown at the decorator %j", async (args) => {
  const { stderr } = await projectWith("export class Cache {\n  @Command('a b') clear() {} }").kiln(
    'lint',
    'services.yaml',
    ...args,
  );
  expect(stderr).toMatch(
    /^app\.ts:3:3: The handler of a decorator on Cache\.clear\(\) failed: A name cannot hold a space/m,
  );
});

test('a decorator whose extension is not registered is a warning', async () => {
  const app = projectWith("@Command('a') export class A {}", withTsc({}), '[]');
  const { stdout, stderr } = await app.kiln('lint', 'services.yaml', { MAY_RUN: '1' });
  expect(stdout + stderr).toMatch(/app\.ts:2:1: warning: A decorator on A does nothing/);
});

test.each([
  [
    'through many barrels',
    "import { Command } from 'deep';\n@Command('a') export class Own {}",
    'export declare class Own {}',
  ],
  [
    'under a name of its own',
    "import { Command } from 'acme';\nconst A = Command('a');\n@A export class Own {}",
    'export declare class Own {}',
  ],
  [
    'beside a namesake',
    "import { Command } from 'acme';\n@Command('a') export class Own {}\nexport function other() { @Command('b') class Own {} return Own; }",
    'export declare class Own {}',
  ],
  [
    'in a mixin',
    "import { Command } from 'acme';\nconst mixed = (Base) => { class Part extends Base { @Command('a') run() {} } return Part; };\nexport class Own extends mixed(Object) {}",
    'declare const Own_base: { new (): { run(): void } };\nexport declare class Own extends Own_base {}',
  ],
])("a class of a third package has the bundle's decorator %s", async (_, source, declarations) => {
  const app = projectWith('');
  const barrels = {
    'index.js': "export * from './a.js';",
    'a.js': "export * from './b.js';",
    'b.js': "export * from './c.js';",
    'c.js': "export * from 'acme';",
  };
  app.write({
    ...installedBundle('deep', barrels),
    ...installedBundle('plugin', { 'index.js': withTsc({})(source), 'index.d.ts': declarations }),
    'node_modules/acme/package.json': JSON.stringify({
      ...JSON.parse(app.read('node_modules/acme/package.json')),
      peerDependencies: { 'kiln-di': '*' },
    }),
    'services.yaml': 'extensions: [acme]\nservices: { plugin#Own: { public: true } }',
  });
  const commands = await commandsOf(app, { MAY_RUN: '1' });
  expect(commands.filter(({ id }) => id === 'Own').map(({ name }) => name)).toEqual(['a']);
});
