import { cliProject } from '../support/cli.js';

const CODE = `
export interface Logger { log(message: string): void }
export class Stdout implements Logger { log() {} }
export class Clock { now() { return 0; } }
export enum Level { Debug = 'debug', Info = 'info' }
export type Url = string & { readonly brand: 'url' };
export interface Pool { size: number; name?: string; retry?: { times: number } }
export class Port { constructor(readonly port: number) {} }
export class Text { constructor(readonly text: string) {} }
export class Flags { constructor(readonly flags: readonly string[], readonly on?: boolean) {} }
export class Loose { constructor(level: Level, mode: 'a' | 'b', url: Url, any: unknown, pair: [string, number], wait = 5) {} }
export class Db { constructor(readonly pool: Pool) {} }
export class Logs { constructor(readonly logger: Logger) {} }
export class Maybe { constructor(readonly logger?: Logger, readonly other: Logger | null = null) {} }
export class Many { constructor(readonly all: Iterable<Logger>) {} }
export class Listed { constructor(readonly all: Logger[]) {} }
export class Rest { constructor(...all: Logger[]) {} }
export class Later { constructor(readonly get: () => Logger) {} }
export class Box<T extends Logger> { constructor(readonly item: T, readonly items: T[] = []) {} }
export class Either { constructor(a: string); constructor(a: number, b: number); constructor(a: unknown, b?: unknown) {} }
export class Mailer {
  timeout = 5;
  set retries(value: number | string) {}
  get retries(): number { return 0; }
  setLogger(logger: Logger) {}
}
export const NAME = 'shop';
export function makeMailer(host: string): Mailer { return new Mailer(); }
export function findLogger(): Logger | undefined { return undefined; }
export function tune(mailer: Mailer) {}
export function repository<T>(type: new () => T): { find(): T } { return { find: () => new type() }; }
export class Clocks { constructor(readonly clocks: { find(): Clock }) {} }
`;

const HEAD = `
parameters:
  words: many
  pool: { size: 2, unused: true }
services:
  _defaults: { public: true }
  stdout: { class: ./code.ts#Stdout, tags: [logger, mixed] }
  clock: { class: ./code.ts#Clock, tags: [mixed] }
  found: { factory: ./code.ts#findLogger }
  clocks: { factory: ./code.ts#repository, arguments: [!const ./code.ts#Clock] }
  stdouts: { factory: ./code.ts#repository, arguments: [!const ./code.ts#Stdout] }
`;

const of = (name: string, args: string) => `class: ./code.ts#${name}, arguments: [${args}]`;
const mailer = (rest: string) => `class: ./code.ts#Mailer, ${rest}`;

const RIGHT = [
  of('Port', '80'),
  of('Port', "'%env(int:PORT)%'"),
  of('Port', "'%env(default::PORT)%'"),
  of('Port', "'@=1 + 1'"),
  of('Text', "'%env(HOST)%:%words%'"),
  of('Text', '!const ./code.ts#NAME'),
  of('Flags', "'%env(csv:FLAGS)%', '%env(bool:ON)%'"),
  of('Flags', '[a, b]'),
  of('Loose', "debug, '%env(MODE)%', 'https://example.com', { any: [thing] }, [a, 1]"),
  of('Db', '{ size: 1, retry: { times: 2 } }'),
  of('Db', "'%pool%'"),
  of('Db', "'%env(json:POOL)%'"),
  of('Logs', "'@stdout'"),
  of('Maybe', "'@?absent', '@?absent'"),
  of('Maybe', "'@found'"),
  of('Many', '!tagged_iterator logger'),
  of('Listed', '!tagged_iterator logger'),
  of('Listed', "['@stdout', '@?absent']"),
  of('Rest', "'@stdout', '@stdout'"),
  of('Later', "!service_closure '@stdout'"),
  of('Box', "'@stdout', ['@stdout']"),
  of('Either', 'a'),
  of('Either', '1, 2'),
  of('Clocks', "'@clocks'"),
  mailer("properties: { timeout: 1, retries: '3' }, calls: [setLogger: ['@stdout'], setLogger: ['@?absent']]"),
  mailer('configurator: ./code.ts#tune'),
  'factory: ./code.ts#makeMailer, arguments: [smtp]',
];

const WRONG: [definition: string, message: string, hint?: string][] = [
  [
    of('Port', "'%env(PORT)%'"),
    '"port" of its constructor %env(PORT)%, which is text, but it takes number',
    'Write %env(int:PORT)%.',
  ],
  [of('Port', "'80'"), 'the text "80", but it takes number', 'Take away the quotes.'],
  [of('Port', "'%words%'"), '%words%, which is the text "many", but it takes number'],
  [of('Port', '~'), 'null, but it takes number'],
  [of('Port', '1, 2'), 'gives its constructor 2 arguments, but it takes 1'],
  [of('Port', '!const ./code.ts#NAME'), 'of the type "shop", but it takes number'],
  [of('Text', '1.5'), 'the number 1.5, but it takes string', 'Quote it; in XML, add type="string".'],
  [of('Text', "'%env(int:N)%'"), 'which is a number, but it takes string', 'Write %env(N)%.'],
  [of('Flags', "'%env(FLAGS)%'"), 'but it takes readonly string[]', 'Write %env(csv:FLAGS)%.'],
  [of('Flags', '[a, 2]'), '"flags[1]" of its constructor the number 2'],
  [of('Loose', 'trace, a, u, 1, [a, 1]'), 'the text "trace", but it takes Level'],
  [of('Loose', 'info, c, u, 1, [a, 1]'), 'the text "c", but it takes "a" | "b"'],
  [of('Loose', 'info, a, u, 1, [a]'), 'a list, but it takes [string, number]'],
  [of('Db', '{ name: main }'), 'a map with no "size", which Pool requires'],
  [of('Db', '{ sise: 1 }'), 'the key "sise", which Pool does not have', 'Did you mean "size"?'],
  [of('Db', '{ size: 1, retry: { times: x } }'), '"pool.retry.times" of its constructor the text "x"'],
  [of('Db', '[1]'), 'a list, but it takes Pool'],
  [of('Logs', "'@clock'"), 'the service "clock", of the type Clock, but it takes Logger'],
  [of('Logs', 'stdout'), 'the text "stdout", but it takes Logger', 'To give a service, write "@" before its id.'],
  [of('Logs', "'@found'"), 'of the type Logger | undefined, but it takes Logger'],
  [of('Logs', "'@?absent'"), 'null, since its optional service is not defined, but it takes Logger'],
  [of('Logs', "!service_closure '@stdout'"), 'a function that gives the service "stdout"'],
  [of('Logs', '!tagged_iterator logger'), 'a lazy iterator, but it takes Logger'],
  [of('Many', '!tagged_iterator mixed'), 'the service "clock", of the type Clock, but it takes Logger'],
  [of('Listed', "['@clock']"), '"all[0]" of its constructor the service "clock"'],
  [of('Rest', "'@stdout', '@clock'"), '"all" of its constructor the service "clock"'],
  [of('Later', "!service_closure '@clock'"), '"get()" of its constructor the service "clock"'],
  [of('Later', "'@stdout'"), 'but it takes () => Logger'],
  [of('Box', "'@clock'"), 'the service "clock", of the type Clock, but it takes T'],
  [of('Either', 'true'), 'true, but it takes string'],
  [of('Clocks', "'@stdouts'"), 'the service "stdouts", of the type { find(): Stdout; }'],
  [mailer('properties: { timeout: soon }'), '"timeout", a property, the text "soon"'],
  [
    mailer('properties: { timeuot: 1 }'),
    'sets the property "timeuot", which Mailer does not have',
    'Did you mean "timeout"?',
  ],
  [mailer("calls: [setLogger: ['@clock']]"), '"logger" of setLogger() the service "clock"'],
  [mailer('calls: [setLogger: []]'), 'gives setLogger() no argument for "logger", which is required'],
  ['class: ./code.ts#Clock, configurator: ./code.ts#tune', '"mailer" of its configurator the service'],
  ['factory: ./code.ts#makeMailer', 'gives its factory no argument for "host"'],
  [
    "factory: ./code.ts#makeMailer, arguments: [a], calls: [setLoger: ['@stdout']]",
    'calls setLoger(), which Mailer does not have',
  ],
];

const FIRST_LINE = HEAD.split('\n').length;
const TSCONFIG = '{ "compilerOptions": { "strict": true, "module": "nodenext", "target": "es2022" } }';

function lintProject(files: Record<string, string>) {
  const app = cliProject({ 'tsconfig.json': TSCONFIG, 'code.ts': CODE, ...files });
  return async (...args: string[]) => {
    const { status, stdout, stderr } = await app.kiln('lint', '--json', ...args);
    expect(stderr).toBe('');
    expect(JSON.parse(stdout).faults).toEqual([]);
    return { status, ...JSON.parse(stdout) };
  };
}

const yamlOf = (definitions: string[]) => HEAD + definitions.map((each, at) => `  s${at}: { ${each} }\n`).join('');

test('wiring that is right has no warning', async () => {
  const lint = lintProject({ 'services.yaml': yamlOf(RIGHT) });
  expect(await lint('services.yaml', '--strict')).toMatchObject({ status: 0, faults: [], warnings: [] });
});

describe('wiring that is wrong', () => {
  let found;
  beforeAll(async () => {
    found = await lintProject({ 'services.yaml': yamlOf(WRONG.map(([definition]) => definition)) })('services.yaml');
  });

  test('still builds', () => expect(found).toMatchObject({ status: 0, faults: [] }));

  test.each(WRONG.map((each, at) => [each[0], at] as const))('%s has one warning, at its line', (_, at) => {
    const [, message, hint] = WRONG[at];
    expect(found.warnings.filter((warning) => warning.message.startsWith(`Service "s${at}" `))).toEqual([
      expect.objectContaining({
        code: 'TYPE_MISMATCH',
        file: 'services.yaml',
        line: FIRST_LINE + at,
        message: expect.stringContaining(message),
        hint: hint ?? expect.any(String),
      }),
    ]);
  });
});

test('a mismatch is shown in XML and in a script, and fails --strict', async () => {
  const lint = lintProject({
    'services.xml': `<container xmlns="urn:kiln:services">
      <imports><import resource="more.ts"/></imports>
      <services>
        <service id="port" class="./code.ts#Port" public="true">
          <argument>%env(PORT)%</argument>
        </service>
      </services>
    </container>`,
    'more.ts': `import { defineConfig } from 'kiln-di';
      import { Text } from './code.js';
      export default defineConfig((config) => {
        config.register('text', Text).args([1] as never).public();
      });`,
  });
  const { status, warnings } = await lint('services.xml', '--strict');
  expect(status).toBe(1);
  expect(warnings.map(({ file, line }) => [file, line])).toEqual([
    ['more.ts', 4],
    ['services.xml', 5],
  ]);
});

test("a parent's argument is one warning, however many children it has", async () => {
  const children = [`abstract: true, ${of('Port', 'x')}`, 'parent: s0', 'parent: s0'];
  const { warnings } = await lintProject({ 'services.yaml': yamlOf(children) })('services.yaml');
  expect(warnings.map(({ line }) => line)).toEqual([FIRST_LINE]);
});

test('JavaScript is held to its JSDoc, and to nothing else', async () => {
  const lint = lintProject({
    'plain.mjs': `export class Plain { constructor(a, b) { this.logger = null; } }
      export class Documented {
        /** @param {number} port */
        constructor(port) {}
      }`,
    'services.yaml': yamlOf([
      'class: ./plain.mjs#Plain, arguments: [1, 2, 3], properties: { logger: 1, other: 2 }',
      'class: ./plain.mjs#Plain',
      'class: ./plain.mjs#Documented, arguments: [x]',
    ]),
  });
  expect((await lint('services.yaml')).warnings.map(({ line }) => line)).toEqual([FIRST_LINE + 2]);
});

test('a module that had to be imported is a note, which passes --strict', async () => {
  const lint = lintProject({
    'ranked.ts': 'export class Ranked { log() {} static getDefaultPriority() { return Number("2"); } }',
    'services.yaml': yamlOf(['class: ./ranked.ts#Ranked, tags: [logger]', of('Many', '!tagged_iterator logger')]),
  });
  expect(await lint('services.yaml', '--strict')).toMatchObject({
    status: 0,
    notes: [{ code: 'MODULE_IMPORTED', file: 'ranked.ts', message: expect.stringContaining('imports "ranked.ts"') }],
  });
});
