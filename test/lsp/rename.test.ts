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
