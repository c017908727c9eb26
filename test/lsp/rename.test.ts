import { editorFor, type Editor } from './editor.js';

jest.setTimeout(120_000);

const FILES = {
  'services.yaml': `imports: [packages/, { resource: more.json }]
extensions: [acme]
parameters:
  port: 25
  fallback: '%env(default:port:PORT)%'
  text: '100%%port%% of %port%'
services:
  app: { resource: ./src/*.ts, exclude: ./src/main.ts, autowire: true, autoconfigure: true }
  log: { class: ./lib/log.ts#Log, public: true, arguments: ['@@log'] }
  loud: { class: ./lib/log#Log, decorates: log, arguments: ['@loud.inner'] }
  user:
    class: ./lib/log.ts#Log
    public: true
    depends_on: '@log'
    arguments: [['@?log', '@>log', '@=service(''log'') && parameter(''port'')', !reference log, '@acme.client', '@Job']]
when@test:
  imports: [test.xml]
`,
  'packages/a.yaml': 'services:\n  a: { alias: log, public: true } # @log\n',
  'more.json': '{ // About "@log".\n "services": { "b": { "alias": "log", "public": true } } }\n',
  'test.xml': `<container xmlns="urn:kiln:services"><services>
  <!-- <service alias="log" /> -->
  <service id="c" parent="log"><argument type="service" id="log" /><argument>log %port%</argument></service>
</services></container>
`,
  'compose.yaml': "services:\n  log: { alias: '@log' }\n",
  'lib/log.ts': 'export class Log { constructor(inner: unknown) {} }\n',
  'src/job.ts': `import { Arguments, Inject, InjectParameter } from 'kiln-di/decorators';
@Arguments({ log: Inject('log'), port: InjectParameter('port') })
export class Job { constructor(log: unknown, port: number) { new Map().get('log') } }
`,
  'src/main.ts': "declare const container: any;\ncontainer.get('log');\nexport {};\n",
  'node_modules/acme/package.json': '{ "name": "acme", "exports": { "./extension": "./extension.js" } }',
  'node_modules/acme/extension.js': `exports.default = { alias: 'acme', load(_, builder) { builder.register('acme.client').synthetic(); } };
exports.__esModule = true;
`,
};

let editor: Editor;
beforeAll(async () => {
  editor = await editorFor(FILES);
  await editor.shows();
});
afterEach(() => Object.keys(FILES).forEach((file) => editor.close(file)));

const changed = (file: keyof typeof FILES, pattern: RegExp | string, text: string) => ({
  [file]: FILES[file].replace(pattern, text),
});

test('an id is renamed in every file, form and environment, and nowhere else', async () => {
  expect(await editor.rename('packages/a.yaml', 'l|og', 'journal')).toEqual({
    ...changed('services.yaml', /(?<!@@|\/)\blog\b/g, 'journal'),
    ...changed('packages/a.yaml', 'log', 'journal'),
    ...changed('more.json', '"log"', '"journal"'),
    ...changed('test.xml', /(?<=(?:parent|id)=")log/g, 'journal'),
    ...changed('src/job.ts', "Inject('log')", "Inject('journal')"),
    ...changed('src/main.ts', 'log', 'journal'),
  });
  await editor.shows();
});

test('the inner service of a decorating one is renamed with it', async () => {
  expect(await editor.rename('services.yaml', 'lo|ud:', 'noisy')).toEqual(changed('services.yaml', /loud/g, 'noisy'));
});

test('so is a parameter', async () => {
  expect(await editor.rename('services.yaml', 'po|rt: 25', 'mail.port')).toEqual({
    ...changed('services.yaml', /(?<!%%)\bport\b/g, 'mail.port'),
    ...changed('test.xml', 'port', 'mail.port'),
    ...changed('src/job.ts', "('port')", "('mail.port')"),
  });
  await editor.shows();
});

test.each([
  ['l|og:', 'user', 'There is already a service "user".'],
  ['l|og:', 'a b', 'Start the new name with a letter'],
  ['l|og:', 'null', 'Start the new name with a letter'],
  ['po|rt: 25', 'text', 'There is already a parameter "text".'],
  ['@acme.cli|ent', 'mine', 'An installed package has "acme.client" too'],
  ['@J|ob', 'Task', 'Rename that in its source.'],
])('%s is not renamed to %s', async (place, name, reason) => {
  await expect(editor.rename('services.yaml', place, name)).rejects.toThrow(reason);
});

test('what is not a name of the config is left to other servers', async () => {
  expect(await editor.ask('prepareRename', 'src/job.ts', 'class J|ob')).toBeNull();
});

test.each([
  ['lib/log.ts', 'lib/journal/index.ts', /(?<=lib\/)log\.ts/g, 'journal/index.ts', 'lib/log#', 'lib/journal#'],
  ['src', 'app/code', /\.\/src/g, './app/code', '', ''],
  ['src/main.ts', 'src/start.ts', 'main.ts', 'start.ts', '', ''],
  ['packages', 'config/packages', 'packages/', 'config/packages/', '', ''],
  ['test.xml', 'env/test.xml', 'test.xml', 'env/test.xml', '', ''],
])('paths and references follow %s to %s', async (from, to, pattern, text, other, otherText) => {
  const wanted = FILES['services.yaml'].replace(pattern, text).replace(other, otherText);
  expect(await editor.move(from, to)).toEqual({ 'services.yaml': wanted });
});

test('a move that no config is about changes nothing', async () => {
  expect(await editor.move('src/job.ts', 'src/task.ts')).toEqual({});
});

test('a new path gets the quotes that it needs', async () => {
  const { 'services.yaml': text } = await editor.move('lib', "[it's], here");
  expect(text).toContain("log: { class: './[it''s], here/log.ts#Log', public: true");
  expect(text).toContain("    class: './[it''s], here/log.ts#Log'\n");
});

describe('with a builder script', () => {
  const files = {
    'tsconfig.json': '{ "compilerOptions": { "module": "nodenext", "types": [], "paths": { "@app/*": ["./src/*"] } } }',
    'kiln.config.ts': `import { ContainerBuilder } from 'kiln-di';
export default async ({ environment }: { environment: string }) => {
  const builder = new ContainerBuilder({ environment });
  await builder.load('services.yaml');
  await builder.load(\`services_\${environment}.yaml\`);
  new Set(['']).has('log');
  return builder;
};
`,
    'services.yaml': `parameters: { host: a, ports: { '%host%': 1 } }
services:
  app: { resource: src, exclude: ['src/{main,index}.*'] }
  log: { class: '@app/log.ts#Log', public: true }
`,
    'services_development.yaml': '',
    'services_production.yaml': 'imports: [production.ts]\nservices: { a: { alias: log } }\n',
    'production.ts': "export { helper as default } from './helper.js';\n",
    'helper.ts': "export const helper = (config: any) => config.setAlias('b', 'log');\n",
    'src/log.ts': 'export class Log {}\n',
    'src/main.ts': `import { token } from 'kiln-di';
import { Inject } from 'other';
declare const createContainer: any, scopes: any, log: any;
Inject('log');
scopes.get('log');
createContainer({ overrides: { log: 1 }, provide: { log } }).get('log');
`,
  };
  let scripted: Editor;
  beforeAll(async () => (scripted = await editorFor(files)).shows());
  afterEach(() => {
    Object.keys(files).forEach((file) => scripted.close(file));
    scripted.log.messages.length = 0;
  });

  test('rename reaches the files of other environments and overrides, and tells of the strings that it leaves', async () => {
    expect(await scripted.rename('services.yaml', 'l|og:', 'app.log')).toEqual({
      'services.yaml': files['services.yaml'].replace('log:', 'app.log:'),
      'services_production.yaml': files['services_production.yaml'].replace('log', 'app.log'),
      'helper.ts': files['helper.ts'].replace('log', 'app.log'),
      'src/main.ts': files['src/main.ts'].replace(
        "{ log: 1 }, provide: { log } }).get('log')",
        "{ 'app.log': 1 }, provide: { 'app.log': log } }).get('app.log')",
      ),
    });
    expect(scripted.log.messages).toEqual([
      expect.stringContaining('at kiln.config.ts:6, src/main.ts:4, src/main.ts:5,'),
    ]);
  });

  test("it reaches a map's key, and waits for a script's syntax to be mended", async () => {
    expect(await scripted.rename('services.yaml', 'ho|st: a', 'server')).toEqual({
      'services.yaml': files['services.yaml'].replaceAll('host', 'server'),
    });
    scripted.replace('helper.ts', "'b',", "'b,");
    await expect(scripted.rename('services.yaml', 'l|og:', 'other')).rejects.toThrow('Mend the syntax of helper.ts');
  });

  test('a move keeps an alias of tsconfig, and tells of a pattern that it leaves behind', async () => {
    expect((await scripted.move('src/log.ts', 'src/logs/log.ts'))['services.yaml']).toContain("'@app/logs/log.ts#Log'");
    expect(await scripted.move('src/main.ts', 'src/boot.ts')).toEqual({});
    expect(scripted.log.messages).toEqual([
      expect.stringContaining('"src/{main,index}.*" in services.yaml does not match'),
    ]);
  });
});
