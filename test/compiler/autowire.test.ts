import { builderFor, buildErrorOf, containerOf, importFrom, MODES, type Mode } from '../support/project.js';

const PORTS = `
export interface Logger { log(line: string): void }
export interface Mailer { send(): string }
export abstract class Clock { abstract now(): number }
export type Sender = Mailer;`;

const BASE = {
  'tsconfig.json': '{"compilerOptions": {"paths": {"@app/*": ["./src/*"]}}}',
  'src/ports.ts': PORTS,
  'src/index.ts': "export type { Logger as Log } from './ports.js';\nexport * from './ports.js';",
  'src/logger.ts':
    "import type { Logger } from './ports.js';\nexport default class ConsoleLogger implements Logger { log() {} }",
  'src/smtp.ts':
    "import type { Mailer } from './ports.js';\nexport class Smtp implements Mailer { send() { return 'smtp'; } }",
};
const FAX = {
  'src/fax.ts':
    "import type { Mailer } from './ports.js';\nexport class Fax implements Mailer { send() { return 'fax'; } }",
};

/** A project whose `App` has these parameters, and keeps its arguments. */
function files(parameters: string, services = '', more = {}) {
  return {
    ...BASE,
    'src/app.ts': `import type { Clock, Log, Mailer, Sender } from '@app/index';\nexport class App {\n  args: unknown[];\n  constructor(${parameters}) { this.args = [...arguments]; }\n}`,
    'services.yaml': `services:\n  _defaults: {autowire: true, autoconfigure: true}\n  all: {resource: src}\n  app: {alias: App, public: true}\n${services}`,
    ...more,
  };
}

const namesOf = (value) =>
  Array.isArray(value) ? value.map(namesOf) : value && typeof value === 'object' ? value.constructor.name : value;

async function appArguments(mode: Mode, ...parts: Parameters<typeof files>) {
  const builder = await builderFor(files(...parts));
  if (mode === 'in memory') return (await builder.compile()).get('app')['args'];
  await builder.dump('container.gen.cjs');
  return require(`${builder.projectDir}/container.gen.cjs`).createContainer().get('app').args;
}

describe.each(MODES)('autowiring, %s', (mode) => {
  test('one implementation wires itself, through renames, barrels, aliases and paths', async () => {
    const clock = {
      'src/clock.ts': "import { Clock } from './ports.js';\nexport class Wall extends Clock { now() { return 1; } }",
    };
    expect(namesOf(await appArguments(mode, 'log: Log, mail: Sender, clock: Clock', '', clock))).toEqual([
      'ConsoleLogger',
      'Smtp',
      'Wall',
    ]);
  });

  test('two types of one name are different', async () => {
    const other = {
      'src/other.ts': 'interface Mailer { post(): void }\nexport class Pigeon implements Mailer { post() {} }',
    };
    expect(namesOf(await appArguments(mode, 'mail: Mailer', '', other))).toEqual(['Smtp']);
  });

  test('an alias chooses, and a named alias chooses for one parameter name', async () => {
    const aliases = "  './src/ports.ts#Mailer': '@Smtp'\n  './src/index.ts#Sender $backup': '@./src/fax.ts#Fax'";
    expect(namesOf(await appArguments(mode, 'mail: Mailer, backup: Mailer', aliases, FAX))).toEqual(['Smtp', 'Fax']);
  });

  test('bindings go by type and name, then name, then type', async () => {
    const app = `  './src/app.ts#App':\n    bind: {'./src/ports.ts#Mailer': '@Smtp', './src/ports.ts#Mailer $b': '@Fax', $c: text}`;
    expect(namesOf(await appArguments(mode, 'a: Mailer, b: Mailer, c: Mailer', app, FAX))).toEqual([
      'Smtp',
      'Fax',
      'text',
    ]);
  });

  test('optional, nullable and default parameters', async () => {
    expect(namesOf(await appArguments(mode, 'a: Clock | null, b?: Clock, c = 5, d?: Mailer, e?: string'))).toEqual([
      null,
      undefined,
      undefined,
      'Smtp',
    ]);
  });

  test('arrays and iterables get every implementation, and a function gets a closure', async () => {
    const [all, each, later] = await appArguments(
      mode,
      'all: readonly Mailer[], each: Iterable<Mailer>, later: () => Log',
      '',
      FAX,
    );
    expect(namesOf([all, [...each], later()])).toEqual([['Fax', 'Smtp'], ['Fax', 'Smtp'], 'ConsoleLogger']);
  });

  test.each([
    ['every implementation', 'log: Log, ...all: Mailer[]', '', ['ConsoleLogger', 'Fax', 'Smtp']],
    ['only what is written', '...all: Mailer[]', "  './src/app.ts#App': {arguments: ['@Smtp']}", ['Smtp']],
    ['nothing where no service fits', '...all: Clock[]', '', []],
    ['nothing where it takes data', '...all: string[]', '', []],
  ])('a rest parameter gets %s', async (_, parameters, services, expected) => {
    expect(namesOf(await appArguments(mode, parameters, services, FAX))).toEqual(expected);
  });

  test('an options object is filled member by member', async () => {
    const app = "  './src/app.ts#App': {arguments: {$from: ann}}";
    const [options] = await appArguments(
      mode,
      '{ mail, from, retries = 2 }: { mail: Mailer; from: string; retries?: number; clock?: Clock }',
      app,
    );
    expect(Object.entries(options).map(namesOf)).toEqual([
      ['mail', 'Smtp'],
      ['from', 'ann'],
    ]);
  });

  test('factories and calls are autowired, and a factory provides the type that it returns', async () => {
    const more = {
      'src/time.ts':
        "import type { Clock, Logger } from './ports.js';\nexport const makeClock = (log: Logger): Clock => ({ now: () => 7, log }) as Clock;",
      'src/job.ts':
        "import type { Clock } from './ports.js';\nexport class Job { clock?: Clock; setClock(clock: Clock) { this.clock = clock; } }",
    };
    const services =
      "  clock: {factory: './src/time.ts#makeClock'}\n  './src/job.ts#Job': {calls: [[setClock]]}\n  './src/app.ts#App': {arguments: ['@Job']}";
    const [job] = await appArguments(mode, 'job: unknown', services, more);
    expect([job.clock.now(), namesOf(job.clock.log)]).toEqual([7, 'ConsoleLogger']);
  });

  test.each(['Smtp', "'./src/ports.ts#Mailer'"])(
    'a decorator of %s gets the original, and everyone else the decorator',
    async (target) => {
      const retry =
        "import type { Mailer } from './ports.js';\nexport class Retry implements Mailer { constructor(private inner: Mailer) {} send() { return 'retry ' + this.inner.send(); } }";
      const [mail, all] = await appArguments(
        mode,
        'mail: Mailer, all: Mailer[]',
        `  './src/retry.ts#Retry': {decorates: ${target}}`,
        { 'src/retry.ts': retry },
      );
      expect(mail.send()).toBe('retry smtp');
      expect(all).toHaveLength(1);
    },
  );

  test('_instanceof matches an interface', async () => {
    const services =
      "  _instanceof: {'./src/ports.ts#Mailer': {tags: [mail]}}\n  './src/app.ts#App': {arguments: [!tagged_locator mail]}";
    const [mailers] = await appArguments(mode, 'mailers: unknown', services, FAX);
    expect([...mailers.keys()]).toEqual(['Fax', 'Smtp']);
  });

  test('a synthetic service can be declared to be of an interface', async () => {
    const builder = await builderFor(
      files('clock: Log', "  log: {synthetic: true, class: './src/ports.ts#Logger'}", { 'src/logger.ts': '' }),
    );
    await builder.dump('container.gen.cjs');
    const options = { provide: { log: 'given' } };
    const container =
      mode === 'dumped'
        ? require(`${builder.projectDir}/container.gen.cjs`).createContainer(options)
        : await builder.compile(options);
    expect(container.get('app').args).toEqual(['given']);
  });

  test('a missing optional service is undefined for `x?: T`, and null otherwise', async () => {
    const app = "  './src/app.ts#App': {autowire: false, arguments: ['@?gone', '@?gone', 1]}";
    expect(await appArguments(mode, 'a: Clock | null, b?: Clock, c?: number', app)).toEqual([null, undefined, 1]);
  });

  test('a factory that is declared to return a promise is awaited, unless it says otherwise', async () => {
    const more = {
      'time.ts': `import type { Clock } from './src/ports.js';
        export const open = (): Promise<Clock> => Promise.resolve({ now: () => 7 });
        export class Maker { make = async (): Promise<number> => 8; }`,
    };
    const services = `
  clock: {factory: ./time.ts#open}
  promise: {factory: ./time.ts#open, async: false, public: true}
  made: {factory: [!service {class: ./time.ts#Maker}, make]}
  ./src/app.ts#App: {arguments: {$made: '@made'}}`;
    const builder = await builderFor(files('clock: Clock, made: number', services, more));
    await builder.dump('container.gen.cjs');
    const container =
      mode === 'dumped'
        ? require(`${builder.projectDir}/container.gen.cjs`).createContainer()
        : await builder.compile();
    const [clock, made] = (await container.getAsync('app')).args;
    expect([clock.now(), made, typeof container.get('promise').then]).toEqual([7, 8, 'function']);
  });

  test('a published package is wired from its declarations', async () => {
    const builder = await builderFor({
      'node_modules/acme/package.json': '{"name": "acme", "type": "module", "exports": "./index.js"}',
      'node_modules/acme/index.js':
        'export class Disk {}\nexport class Cache { constructor(store) { this.store = store; } }',
      'node_modules/acme/index.d.ts':
        'export interface Store {}\nexport declare class Disk implements Store {}\nexport declare class Cache { constructor(store: Store); }',
      'services.yaml': 'services:\n  acme#Disk: ~\n  acme#Cache: {autowire: true, public: true}',
    });
    const { Cache, Disk } = await importFrom(builder.projectDir, 'node_modules/acme/index.js');
    expect((await containerOf(builder, mode)).get(Cache).store).toBeInstanceOf(Disk);
  });
});

test('several implementations are an error that shows the alias to write', async () => {
  const { code, message } = await buildErrorOf(files('mail: Mailer', '', FAX));
  expect(code).toBe('AUTOWIRE_AMBIGUOUS');
  expect(message).toMatch(
    /^src\/app\.ts:4:15: Cannot autowire the parameter "mail" of service "App": 2 services are of type Mailer: "Fax", "Smtp"/,
  );
  const [alias] = /^ +'.*#Mailer': .*$/m.exec(message)!;
  expect(namesOf(await appArguments('in memory', 'mail: Mailer', `  ${alias.trim()}`, FAX))).toEqual(['Fax']);
});

test('every parameter that cannot be resolved is reported at its own place', async () => {
  const { faults } = await buildErrorOf(files('host: string, clock: Clock, untyped, lost: import("gone").Thing'));
  expect(faults.map(({ location, message }) => [location!.column, message.replace(/.*": /, '')])).toEqual([
    [15, 'its type, string, is not a class or an interface.'],
    [29, 'no service is of type Clock.'],
    [43, 'it has no type.'],
    [52, expect.stringContaining('cannot be traced')],
  ]);
});

test('a scan skips tests, excluded folders and dumps, and never runs a file with no class', async () => {
  const boom = 'throw new Error("ran");';
  const builder = await builderFor({
    'services.yaml':
      "services:\n  _defaults: {public: true}\n  all: {resource: 'src/*', exclude: ['src/{entities,dto}', src/main.ts]}",
    'src/a.ts': 'export class A {}\nexport abstract class Base {}\nclass Hidden {}',
    'src/deep/b.ts': 'export default class B {}',
    'src/script.ts': boom,
    'src/main.ts': `export class Main {}\n${boom}`,
    'src/a.test.ts': `export class Fake {}\n${boom}`,
    'src/entities/user.ts': `export class User {}\n${boom}`,
    'src/container.gen.ts': `export class Dump {}\n${boom}`,
  });
  expect([...builder.getDefinitions().keys()].map((id: any) => id.name)).toEqual(['A', 'B']);
});

test('scanned classes that nothing uses may be unwirable', async () => {
  const tree = {
    'src/tree.ts':
      'export class Leaf { constructor(tree: Tree, name: string) {} }\nexport class Tree { constructor(leaf: Leaf) {} }',
  };
  const builder = await builderFor(files('', '', tree));
  await builder.compile();
  expect(builder.getWarnings()).toEqual([]);
});

test('a bare name that two classes have lists both', async () => {
  const { code, message } = await buildErrorOf(files('', '', { 'src/v2/app.ts': 'export class App {}' }));
  expect(code).toBe('AMBIGUOUS_ID');
  expect(message).toMatch(/\.\/src\/app\.ts#App\n +\.\/src\/v2\/app\.ts#App/);
});

test('autoconfiguration rules match interfaces, for services that ask for it', async () => {
  const builder = await builderFor(files('', "  './src/fax.ts#Fax': {autoconfigure: false}", FAX));
  builder.registerForAutoconfiguration(`${builder.projectDir}/src/ports.ts#Mailer`).tag('mail', { via: 'rule' });
  let found;
  builder.addCompilerPass({ process: (each) => (found = [...each.findTaggedServiceIds('mail')]) });
  await builder.compile();
  expect(found.map(([id, tags]) => [id.name, tags])).toEqual([['Smtp', [{ via: 'rule' }]]]);
});

test('a service of another type of the same name is pointed out', async () => {
  const other = {
    'src/other.ts': 'interface Clock { tick(): void }\nexport class Cuckoo implements Clock { tick() {} }',
  };
  const { message } = await buildErrorOf(files('clock: Clock', '', other));
  expect(message).toContain('It needs ./src/ports.ts#Clock; ./src/other.ts#Clock is another type.');
});

test('a bare name does not configure a scanned class, and the error shows what does', async () => {
  const { message } = await buildErrorOf(files('', '  Smtp: {public: true}'));
  expect(message).toContain('as the id: ./src/smtp.ts#Smtp.');
});
