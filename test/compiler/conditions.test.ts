import { ContainerBuilder, env, Extension, option, ref } from 'kiln-di';
import { PARTS } from '../support/parts.js';
import { buildErrorOf, builderFor, errorOf } from '../support/project.js';

const files = (services: string) => ({
  'parts.mjs': PARTS,
  'services.yaml': `services:\n${services.replace(/#(\w+)/g, "'./parts.mjs#$1'").replace(/^/gm, '  ')}`,
});
const SLACK = "slack: {class: #Part, if: '%env(ON)%'}\n";
const A = 'a: {class: #Part}\n';

describe('a service that requires one which may be off', () => {
  test.each([
    ['an argument', "arguments: [app, '@slack']"],
    ['a member of a map', "arguments: [app, {slack: '@slack'}]"],
    ['a call', "calls: [setPeer: ['@slack']]"],
    ['a closure', "arguments: [app, !service_closure '@slack']"],
    ['an expression', `arguments: [app, "@=service('slack')"]`],
    ['an inline service', "arguments: [app, [!service {class: #Part, arguments: [inline, '@slack']}]]"],
    ['a service with another condition', "if: '%env(OTHER)%', arguments: [app, '@slack']"],
  ])('fails the build at its line: %s', async (_, settings) => {
    const { faults } = await buildErrorOf(files(`${SLACK}app: {class: #Part, public: true, ${settings}}`));
    expect(faults).toMatchObject([{ code: 'SERVICE_OFF', location: { line: 3 } }]);
    expect(faults[0]!.message).toContain('requires "slack", which is off unless %env(bool:ON)% is true');
  });

  test.each([
    ['has the same condition', "app: {class: #Part, public: true, if: '%env(bool:ON)%', arguments: [app, '@slack']}"],
    [
      'serves only a service that has it',
      "app: {class: #Part, public: true, if: '%env(ON)%', arguments: [app, !service {class: #Part, arguments: [x, '@slack']}]}",
    ],
    [
      'is a switch on that condition',
      `${A}app: {public: true, switch: '%env(bool:ON)%', cases: {true: '@slack', false: '@a'}}`,
    ],
  ])('builds if it %s', async (_, app) => {
    const builder = await builderFor(files(SLACK + app));
    expect((await builder.compile({ env: { ON: '1' } })).get('app')).toBeDefined();
  });

  test('is not exposed to tests, though it builds', async () => {
    const services = `${SLACK}helper: {class: #Part, arguments: [x, '@slack']}\napp: {class: #Part, public: true, if: '%env(ON)%', arguments: [app, '@helper']}`;
    const container = await (await builderFor(files(services), { exposePrivate: true })).compile({ env: { ON: '1' } });
    expect(['slack', 'helper', 'app'].map((id) => container.has(id))).toEqual([true, false, true]);
  });
});

test.each([
  ["app: {class: #Part, if: 'yes'}", 'INVALID_CONDITION', 'neither true nor false'],
  ["app: {class: #Part, if: 'is %env(A)%'}", 'INVALID_CONDITION', 'neither true nor false'],
  ["app: {class: #Part, if: '%env(csv:A)%'}", 'INVALID_CONDITION', 'a list or a map'],
  [`${A}app: {class: #Part, if: "@=service('a').name == 'x'"}`, 'INVALID_CONDITION', 'names a service'],
  ...["env('A')", "!env('A')", "env('A') == false", "env('B') == 'b' && env('A')"].map((test) => [
    `app: {class: #Part, if: "@=${test}"}`,
    'INVALID_CONDITION',
    "Write env('bool:A')",
  ]),
  [`${A}app: {switch: '%env(bool:A)%', cases: {yes: '@a'}}`, 'INVALID_CONDITION', 'can never be "yes"'],
  [`${A}app: {switch: STORAGE, cases: {a: '@a'}}`, 'INVALID_CONDITION', "write '%env(STORAGE)%'"],
  ["app: {class: #Part, if: '%gone%'}", 'PARAMETER_NOT_FOUND', 'gone'],
  ['app: {class: #Part, if: ~}', 'INVALID_VALUE', '"if" must be'],
  [`${A}app: {switch: b, cases: {a: '@a'}}`, 'INVALID_CONDITION', '"b", which is none of its cases'],
  [`${A}app: {cases: {a: '@a'}}`, 'INVALID_DEFINITION', 'no "switch"'],
  ["app: {switch: '%env(A)%'}", 'INVALID_DEFINITION', 'no "cases"'],
  ["app: {switch: '%env(A)%', cases: {a: a}}", 'INVALID_VALUE', 'A case is a service'],
  ["app: {switch: '%env(A)%', cases: {a: '@gone'}}", 'SERVICE_NOT_FOUND', 'gone'],
  ["app: {switch: '%env(A)%', cases: {a: '@app'}}", 'CIRCULAR_REFERENCE', 'app -> app'],
  [
    `${A}app: {switch: '%env(A)%', cases: {a: '@a'}, start: run}`,
    'INVALID_DEFINITION',
    'is a switch, so it cannot have "start"',
  ],
  [
    `${A}b: {class: #Part, lifetime: scoped}\nc: {switch: '%env(A)%', cases: {a: '@a', b: '@b'}}\napp: {class: #Part, arguments: ['@c']}`,
    'CAPTIVE_DEPENDENCY',
    'scoped service "b"',
  ],
  [`${SLACK}app: {switch: '%env(A)%', cases: {a: '@slack'}}`, 'SERVICE_OFF', 'A case needs no "if"'],
  ['app: {class: #Doubler, start: oen}', 'METHOD_NOT_FOUND', 'Did you mean "one"?'],
  ['app: {class: #Runner, start: run, lifetime: scoped}', 'INVALID_DEFINITION', 'only a singleton starts'],
  ['app: {synthetic: true, stop: halt}', 'INVALID_DEFINITION', 'cannot have "stop"'],
  ["a: {class: #Part, arguments: ['@app']}\napp: {class: #Part, depends_on: '@a'}", 'CIRCULAR_REFERENCE', 'a -> app'],
  ["app: {class: #Part, depends_on: ['@gone']}", 'SERVICE_NOT_FOUND', 'gone'],
  ["app: {class: #Part, arguments: ['%env(int:*)%']}", 'INVALID_ENV', 'cannot take all the variables'],
])('%j is refused with %s', async (services, code, text) => {
  const error = await buildErrorOf(files(services.replace('app: {', 'app: {public: true, ')));
  expect(error.faults.map((fault) => [fault.code, typeof fault.location?.line])).toEqual([[code, 'number']]);
  expect(error.message).toContain(text);
});

test('a default that is written among the cases is a warning', async () => {
  const builder = await builderFor(files(`${A}app: {public: true, switch: '%env(A)%', cases: {default: '@a'}}`));
  await builder.compile();
  expect(builder.getWarnings()).toMatchObject([{ code: 'INVALID_CONDITION', location: { line: 3 } }]);
});

describe('with types', () => {
  const TYPES = `export interface Store { put(): void }
export class S3 implements Store { put() {} }
export class Disk implements Store { put() {} }
export class Clock { now() {} set(time: number) {} }
export class App { constructor(readonly store: Store) {} }
export function makeClock(): Clock { return new Clock(); }`;
  const typed = (services: string) => ({
    'app.ts': TYPES,
    'services.yaml': `services:\n  _defaults: {autowire: true}\n  all: {resource: app.ts}\n  ./app.ts#App: {public: true}\n  ${services}`,
  });

  test('each case has to be of the type of its switch', async () => {
    const { faults } = await buildErrorOf(
      typed("./app.ts#Store: {switch: '%env(A)%', cases: {a: '@S3', b: '@Clock'}}"),
    );
    expect(faults).toMatchObject([{ code: 'TYPE_MISMATCH', message: expect.stringContaining('Clock, not Store') }]);
  });

  test('a switch between all the services of a type is chosen for it, whatever its id', async () => {
    const builder = await builderFor(typed("store: {switch: '%env(A)%', cases: {a: '@S3', b: '@Disk'}}"));
    const container = await builder.compile({ env: { A: 'b' } });
    expect((container.get('App') as any).store.constructor.name).toBe('Disk');
  });

  test('a method that starts or stops a service cannot require an argument', async () => {
    const { faults } = await buildErrorOf(typed("./app.ts#Store: '@S3'\n  ./app.ts#Clock: {start: set, stop: now}"));
    expect(faults).toMatchObject([
      { message: expect.stringContaining('set() with no arguments, but it requires "time"') },
    ]);
  });

  test("a misspelt method of a factory's result is found by the build", async () => {
    const services = "./app.ts#Store: '@S3'\n  clock: {factory: ./app.ts#makeClock, start: true, stop: noww}";
    expect((await buildErrorOf(typed(services))).message).toContain('Did you mean "now"?');
  });
});

test('an extension switches a section on by a variable, which the application can share', async () => {
  class Mail {
    constructor(readonly host?: unknown) {}
  }
  class MailExtension extends Extension {
    alias = 'mail';
    configuration = option.object({
      enabled: option.boolean().default(false),
      kind: option.enum(['smtp', 'null']),
      host: option.string(),
    });
    load(configs, builder) {
      const { enabled, kind, host } = this.processConfiguration(configs);
      builder.register('smtp', Mail).args(host).private();
      builder.register('null', Mail).private();
      builder
        .register('mail')
        .switch(kind, { smtp: ref('smtp'), null: 'null' })
        .if(enabled);
    }
  }
  const builder = new ContainerBuilder().registerExtension(new MailExtension());
  builder.loadFromExtension('mail', { enabled: env('MAIL').bool(), kind: env('KIND'), host: env('HOST') });
  builder.register('digest', Mail).args(ref('mail')).if(env('MAIL'));

  const off = await builder.compile({ env: { MAIL: 'false' } });
  await off.start();
  expect([off.has('mail'), off.has('digest')]).toEqual([false, false]);
  await (await builder.compile({ env: { MAIL: '1', KIND: 'null' } })).start();
  expect(
    (await errorOf(async () => (await builder.compile({ env: { MAIL: '1', KIND: 'smtp' } })).start())).message,
  ).toContain('HOST');
  expect((await builder.compile({ env: { MAIL: '1', KIND: 'smtp', HOST: 'mx' } })).get('digest')).toEqual({
    host: { host: 'mx' },
  });
});
