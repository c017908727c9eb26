import fs from 'node:fs';
import { until } from '../support/cli.js';
import { writeFiles } from '../support/project.js';
import { editorFor } from './editor.js';
import { FILES, mailProject } from './mail-project.js';

jest.setTimeout(120_000);

const YAML = 'config/services.yaml';
const MAILER = 'src/mailer.ts';

describe.each(FILES)('with %s', (file) => {
  test('a fault shows as it is typed, in the config and at a parameter, and goes when it is mended', async () => {
    const editor = await editorFor(mailProject(file));
    editor.replace(file, 'connect', 'conect');
    await until(() => editor.shown().length > 0);
    expect(editor.shown()).toEqual([expect.stringMatching(new RegExp(`^\\w+ ${file}:\\d+ .*conect`))]);
    const [fix] = await editor.fixes(file);
    expect(fix.title).toBe('Change to connect');
    editor.apply(fix.edit);
    await editor.shows();

    editor.replace(MAILER, 'readonly retries = 3', 'readonly clock: Clock');
    editor.type(MAILER, `${editor.textOf(MAILER)}export interface Clock { now(): Date }\n`);
    await editor.shows('AUTOWIRE_FAILED src/mailer.ts:7 clock');
    expect(editor.diagnostics.get(MAILER)![0]).toMatchObject({ severity: 1, source: 'kiln' });
    editor.close(MAILER);
    await editor.shows();
  });
});

test('warnings show too, those that only lint finds included', async () => {
  const editor = await editorFor(mailProject());
  editor.replace(YAML, 'env(int:PORT)', 'env(PORT)');
  editor.type(YAML, `${editor.textOf(YAML)}  spare: { class: ../src/mailer.ts#Signature }\n`);
  await editor.shows(`TYPE_MISMATCH ${YAML}:12 '%env(PORT)%'`, `UNUSED_SERVICE ${YAML}:24 spare`);
  expect(editor.diagnostics.get(YAML)!.map(({ severity }) => severity)).toEqual([2, 2]);
  editor.apply((await editor.fixes(YAML))[0].edit);
  await editor.shows(`UNUSED_SERVICE ${YAML}:24 spare`);
});

test('text that does not parse leaves the other faults and answers, where they now are', async () => {
  const editor = await editorFor(mailProject());
  editor.replace(MAILER, 'readonly retries = 3', 'readonly clock: Date');
  await editor.shows('AUTOWIRE_FAILED src/mailer.ts:7 clock');
  editor.replace(YAML, 'tags: [plugin]', 'tags: [plugin');
  editor.replace(MAILER, 'export class Mailer', '// One.\n// Two.\nexport class Mailer');
  await until(() => editor.shown().length === 2);
  await editor.shows(
    'AUTOWIRE_FAILED src/mailer.ts:9 clock',
    editor.shown().find((each) => each.startsWith('INVALID_SYNTAX'))!,
  );
  expect(await editor.hover(MAILER, 'trans|port: Transport')).toContain('gets `smtp`');
  expect(await editor.definition(YAML, 'alias: sm|tp')).toEqual([`${YAML}:10 smtp`]);
  await expect(editor.rename(YAML, 'alias: sm|tp', 'other')).rejects.toThrow('Mend the syntax of config/services.yaml');

  editor.close(YAML);
  editor.type(MAILER, `${editor.textOf(MAILER)}export class {{`);
  await until(() => editor.shown().some((each) => each.startsWith('IMPORT_FAILED') || each.startsWith('AUTOWIRE')));
  expect(await editor.hover(MAILER, 'trans|port: Transport')).toContain('gets `smtp`');
});

test('a fault in an autowired service moves with its line', async () => {
  const editor = await editorFor(mailProject());
  editor.replace(YAML, '!tagged_iterator plugin', "[], $retries: '%gone%'");
  await editor.shows(`PARAMETER_NOT_FOUND ${YAML}:18 '%gone%'`);
  editor.type(YAML, `\n${editor.textOf(YAML)}`);
  await editor.shows(`PARAMETER_NOT_FOUND ${YAML}:19 '%gone%'`);
});

test('a scan takes in a file that is not saved yet, and one that appears on the disk', async () => {
  const editor = await editorFor({
    'services.yaml': 'services:\n  app: { resource: ./src, autowire: true, public: true }\n',
    'src/a.ts': 'export interface Clock { now(): Date }\nexport class A { constructor(clock: Clock) {} }\n',
  });
  const clock =
    "import type { Clock } from './a.js';\nexport class Real implements Clock { now() { return new Date() } }\n";
  await editor.shows('AUTOWIRE_FAILED src/a.ts:2 clock');
  editor.type('src/real.ts', clock);
  await editor.shows();
  expect(await editor.definition('src/a.ts', 'clo|ck:')).toEqual(['src/real.ts:2 Real']);
  editor.close('src/real.ts');
  await editor.shows('AUTOWIRE_FAILED src/a.ts:2 clock');
  writeFiles(editor.dir, { 'src/saved.ts': clock });
  await editor.shows();
});

test('it finds the entry as the commands do, and takes an environment', async () => {
  const files = {
    'kiln.config.ts': `import { ContainerBuilder } from 'kiln-di';
export default async (settings: { environment: string }) => {
  const builder = new ContainerBuilder(settings);
  await builder.load('config/app.yaml');
  return builder;
};
`,
    'config/app.yaml': 'when@production:\n  services:\n    a: { alias: gone, public: true }\n',
  };
  const editor = await editorFor(files, { environment: 'production' });
  await editor.shows('SERVICE_NOT_FOUND config/app.yaml:3 gone');
  editor.replace('kiln.config.ts', 'app.yaml', 'apps.yaml');
  await until(() => editor.shown().some((each) => each.startsWith('FILE_NOT_FOUND kiln.config.ts:4')));
  editor.close('kiln.config.ts');
  expect(await editor.move('config/app.yaml', 'services.yaml')).toEqual({
    'kiln.config.ts': files['kiln.config.ts'].replace('config/app.yaml', 'services.yaml'),
  });
});

test('without an entry it says so once, and starts when there is one', async () => {
  const editor = await editorFor({}, { entry: undefined });
  await until(() => editor.log.messages.length > 0);
  writeFiles(editor.dir, { 'kiln.config.mjs': 'export default 1;\n' });
  await editor.shows('INVALID_FILE kiln.config.mjs:1 export default 1');
  expect(editor.log.messages).toEqual([expect.stringContaining('Run "kiln init"')]);
});

test('places are right through a link to the project, a byte-order mark, CRLF and wide characters', async () => {
  const text = "services:\r\n  '🙂': { alias: gone, public: true }\r\n";
  const link = (dir: string) => (fs.symlinkSync(dir, `${dir}/link`, 'junction'), `${dir}/link`);
  const editor = await editorFor({ 'services.yaml': `\uFEFF${text}` }, { root: link });
  await editor.shows('SERVICE_NOT_FOUND services.yaml:2 gone');
  editor.type('services.yaml', `# 🙂\r\n${text}`);
  await editor.shows('SERVICE_NOT_FOUND services.yaml:3 gone');
});

test('a config script that never ends, or ends the process, is got over with the next edit', async () => {
  const editor = await editorFor(mailProject('config/services.ts'));
  const file = 'config/services.ts';
  await editor.shows();
  editor.replace(file, 'export default', 'for (;;);\nexport default');
  await new Promise((resolve) => setTimeout(resolve, 1000));
  expect(await editor.hover(MAILER, 'trans|port: Transport')).toContain('gets `smtp`');
  editor.replace(file, 'for (;;);', 'process.exit();');
  await editor.shows(`BUILD_FAILED ${file}:1`);
  editor.close(file);
  await editor.shows();
});

test('so is an import that leads nowhere for a while, and a tsconfig.json that is broken for a while', async () => {
  const file = 'config/services.ts';
  const editor = await editorFor(mailProject(file));
  await editor.shows();
  const failed = () => editor.shown().some((each) => each.startsWith('IMPORT_FAILED'));
  editor.replace(file, 'src/mailer.js', 'src/mail.js');
  await until(failed);
  editor.close(file);
  await editor.shows();

  const tsconfig = editor.textOf('tsconfig.json');
  writeFiles(editor.dir, { 'tsconfig.json': tsconfig.replace('true', 'tr') });
  await until(failed);
  writeFiles(editor.dir, { 'tsconfig.json': tsconfig });
  await editor.shows();
});

test('an extension that is not there is one fault, and an import may ignore its own', async () => {
  const editor = await editorFor({
    'services.yaml': 'imports: [{ resource: other.yaml, ignore_errors: true }]\nextensions: [acme]\nacme: {}\n',
    'other.yaml': 'unknown: {}\n',
  });
  await editor.shows('MODULE_NOT_FOUND services.yaml:2 acme');
  editor.replace('services.yaml', 'extensions: [acme]\nacme: {}', '');
  await editor.shows();
});

test('each member of a destructured parameter has its own answer', async () => {
  const editor = await editorFor({
    'a.ts': 'export class Log {}\nexport class App { constructor({ log, host }: { log: Log; host: string }) {} }\n',
    'services.yaml':
      'services:\n  ./a.ts#Log: ~\n  ./a.ts#App: { autowire: true, public: true, arguments: { $host: a } }\n',
  });
  expect(await editor.hover('a.ts', 'l|og, host')).toContain(
    '`App` gets `Log` (autowired: the service whose id is Log).',
  );
  expect(await editor.hover('a.ts', 'log, ho|st')).toBe('`App` gets a value (written at [services.yaml:3]).');
});

test('a class as the key of a binding is a fault at the call', async () => {
  const editor = await editorFor({
    'services.ts': "class A {}\nexport default (config: any) => void config.register('a', A).bind(A, 1);\n",
  });
  await editor.shows('INVALID_ARGUMENT services.ts:2 bind(A, 1)');
});

test('a signal also ends a build that is caught in a loop', async () => {
  const editor = await editorFor({ 'services.ts': "console.error('looping');\nfor (;;);\nexport {};\n" });
  await until(() => editor.log.errors.includes('looping'));
  editor.child.kill('SIGTERM');
  // The build shares the server's standard error, which closes only when both have ended.
  expect(await editor.exited).toBe(1);
});

test('it ends when it is told to, and when its editor has gone', async () => {
  const [told, left] = await Promise.all([editorFor(mailProject()), editorFor(mailProject())]);
  await told.request('shutdown');
  await told.connection.sendNotification('exit');
  left.child.stdin.end();
  expect([await told.exited, await left.exited, told.log.errors, left.log.errors]).toEqual([0, 1, '', '']);
});
