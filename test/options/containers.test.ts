import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { ContainerBuilder, Extension, option } from 'kiln-di';
import { typeCheck } from '../support/type-check.js';

const manual = fs.readFileSync(path.join(__dirname, '../../docs/options.md'), 'utf8');
const [extension, yaml, xml, script] = Array.from(manual.matchAll(/^```\w+\n([^]*?)^```/gm), (match) => match[1]!);

const SOURCES = {
  'extension.ts': extension!,
  'services.ts': script!,
  'mailer.ts': `export class Mailer {
    constructor(readonly host: string, readonly port: number, readonly relays: string[], readonly batchSize: number) {}
  }`,
  'app.ts': `import { Extension, option, type ContainerBuilder } from 'kiln-di';
    export class Settings {
      constructor(readonly options: unknown) {}
    }
    export const isEven = (value: number) => value % 2 === 0;
    export class AppExtension extends Extension {
      readonly alias = 'app';
      readonly configuration = option.object({
        version: option.string(),
        dir: option.string().static(),
        mode: option.enum(['fast', 'safe']),
        workers: option.integer().max(8).validate(isEven, 'even'),
        ports: option.list(option.integer().min(1)),
        db: option
          .object({ dsn: option.string().required(), note: option.string().default('5%%') })
          .normalize('string', (dsn) => ({ dsn })),
        cache: option.object({ ttl: option.integer().default(60) }).canBeEnabled(),
        firewalls: option.map(option.object({ pattern: option.string(), lazy: option.boolean().default(false) })),
        access_control: option.list(option.object({ path: option.string() })),
        then: option.string(),
      });
      load(configs: unknown[], builder: ContainerBuilder): void {
        builder.register('settings', Settings).args(this.processConfiguration(configs));
      }
    }`,
};

const projectDir = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'kiln-options-')));
afterAll(() => fs.rmSync(projectDir, { recursive: true }));
for (const [name, text] of Object.entries(SOURCES)) fs.writeFileSync(path.join(projectDir, name), text);

let count = 0;

async function builderFor(format: string, text: string, bundle = new (require(`${projectDir}/app.ts`).AppExtension)()) {
  const file = path.join(projectDir, `config-${++count}.${format}`);
  fs.writeFileSync(file, text);
  const builder = new ContainerBuilder({ projectDir, environment: 'test' });
  builder.registerExtension(bundle);
  await builder.load(file);
  return builder;
}

const fluent = (body: string) => `import { defineConfig, env, param } from 'kiln-di';
import { AppExtension } from './app.js';
export default defineConfig(async (config) => {
${body}
});`;

const DEFAULTS = { ports: [], cache: { enabled: false, ttl: 60 }, firewalls: {}, access_control: [] };

async function dumped(builder, env) {
  const file = path.join(projectDir, `container-${++count}.gen.ts`);
  await builder.dump(file);
  return require(file).createContainer({ env, projectDir });
}

describe.each([
  ['in memory', (builder, env) => builder.compile({ env })],
  ['dumped', dumped],
])('%s', (_, containerOf) => {
  const optionsOf = async (format, text, env = {}) =>
    (await containerOf(await builderFor(format, text), env)).get('settings').options;

  test.each(Object.entries({ yaml, xml, ts: script }))("the manual's example in %s", async (format, text) => {
    const builder = await builderFor(format, text!, new (require(`${projectDir}/extension.ts`).MailerExtension)());
    const mailer = (await containerOf(builder, { SMTP_PORT: '587' })).get('mailer');
    expect({ ...mailer }).toEqual({ host: 'smtp.test', port: 587, relays: ['a.test', 'b.test'], batchSize: 50 });
  });

  test('text, escapes and parameters arrive as they were meant', async () => {
    const text = `
      parameters: { v: 1.10, percent: '100%%' }
      app: { version: '%v%', dir: '%kernel.project_dir%/var', db: 'pg://%percent%/%%env(X)%%' }`;
    expect(await optionsOf('yaml', text)).toEqual({
      ...DEFAULTS,
      version: '1.10',
      dir: `${projectDir}/var`,
      db: { dsn: 'pg://100%/%env(X)%', note: '5%' },
    });
  });

  const fromEnv = `
    parameters: { mode: '%env(MODE)%' }
    app: { mode: '%mode%', workers: '%env(int:N)%', ports: '%env(json:PORTS)%', db: '%env(json:DB)%', version: 'v%env(int:N)%' }`;
  const good = { MODE: 'fast', N: '4', PORTS: '[80]', DB: '{"dsn":"a%%b%c%"}' };

  test('placeholders are read at run time, and get their defaults', async () => {
    const db = { dsn: 'a%%b%c%', note: '5%' };
    expect(await optionsOf('yaml', fromEnv, good)).toEqual({
      ...DEFAULTS,
      mode: 'fast',
      workers: 4,
      ports: [80],
      db,
      version: 'v4',
    });
  });

  test.each([
    ['MODE', 'secret', 'app.mode', 'one of "fast", "safe"'],
    ['N', '7770', 'app.workers', 'at most 8'],
    ['N', '-7771', 'app.workers', 'even'],
    ['PORTS', '[-7771]', 'app.ports', 'a list with each item at least 1'],
    ['DB', '{"dsn":"x","secret":1}', 'app.db', 'a map with no keys but dsn, note'],
  ])('%s=%s breaks a rule, and is not shown', async (name, value, optionPath, expected) => {
    const container = await containerOf(await builderFor('yaml', fromEnv), { ...good, [name]: value });
    for (const part of [name, optionPath, `must be ${expected}.`])
      expect(() => container.get('settings')).toThrow(part);
    expect(() => container.get('settings')).not.toThrow(/secret|777/);
  });

  test('a default may name a parameter, also one that the extension sets', async () => {
    class Defaults extends Extension {
      readonly alias = 'defaults';
      override readonly configuration = option.object({
        dir: option.string().default('%kernel.project_dir%/%env(DIR)%'),
        file: option.string().default('%logs%/100%%.log'),
      });
      load(configs, builder) {
        builder.setParameter('logs', 'var');
        builder.setParameter('result', this.processConfiguration(configs));
      }
    }
    const container = await containerOf(await builderFor('yaml', '', new Defaults()), { DIR: 'a' });
    expect(container.getParameter('result')).toEqual({
      dir: `${projectDir}/a`,
      file: 'var/100%.log',
    });
  });

  test('the fluent builder adds up its calls, also inside when', async () => {
    const body = `
      config.setParameter('pattern', '^/');
      const app = await config.extension(AppExtension).db('pg://').cache(false).then_('x').port(1).port(env('P').int());
      app.cache().ttl(5);
      app.firewall('main').pattern(param('pattern'));
      app.firewall('main').lazy(true);
      app.firewall('__proto__', { pattern: 'p' }).accessControl().path('/a');
      config.when('test', (test) => void test.extension(AppExtension).port(3).access_control([{ path: '/b' }]));
      config.when('prod', (prod) => void prod.extension(AppExtension).port(4));`;
    const container = await containerOf(await builderFor('ts', fluent(body)), { P: '2' });
    const { firewalls, ...rest } = container.get('settings').options;
    expect(JSON.stringify(firewalls)).toBe(
      '{"main":{"pattern":"^/","lazy":true},"__proto__":{"pattern":"p","lazy":false}}',
    );
    expect(rest).toEqual({
      db: { dsn: 'pg://', note: '5%' },
      cache: { enabled: false, ttl: 5 },
      then: 'x',
      ports: [1, 2, 3],
      access_control: [{ path: '/a' }, { path: '/b' }],
    });
  });
});

test.each([
  ['yaml', 'app:\n  ports:\n    - 1\n    - 0\n', ':4:7: Option "app.ports.1" must be at least 1'],
  ['yaml', "parameters: { d: '%env(D)%' }\napp:\n  dir: '%d%'\n", ':1:18: Option "app.dir" is needed while'],
  ['yaml', 'parameters: { p: [0] }\napp:\n  ports: "%p%"\n', 'Option "app.ports.0" must be at least 1'],
  ['yaml', 'app:\n  version: !const node:os#EOL\n', ':2:19: Option "app.version" must be a string, but is a constant'],
  [
    'xml',
    '<container xmlns="urn:kiln:services">\n<config xmlns="http://example.org/schema/dic/app"\n workrs="2"/></container>',
    ':3:2: Unknown option "workrs"',
  ],
  [
    'ts',
    fluent("config.extension(AppExtension)\n  .mode('fast')\n  .workers(3);"),
    ':6:4: Option "app.workers" must be even',
  ],
  [
    'ts',
    fluent("const app = config.extension(AppExtension).db('pg://');\napp.db().note('x');"),
    ':5:5: Option "db" was given a shorthand',
  ],
])('a fault in %s is shown at its line (%#)', async (format, text, message) => {
  await expect(builderFor(format, text).then((builder) => builder.compile())).rejects.toThrow(message);
});

test('a validator that no module exports, and that needs its module, works in memory and cannot be dumped', async () => {
  const refused = 'x';
  class Local extends Extension {
    readonly alias = 'local';
    override readonly configuration = option.object({
      name: option.string().validate((name) => name !== refused, 'other than x'),
    });
    load(configs, builder) {
      builder.setParameter('name', this.processConfiguration(configs).name);
    }
  }
  const builder = await builderFor('yaml', "local: { name: '%env(NAME)%' }", new Local());
  expect((await builder.compile({ env: { NAME: 'y' } })).getParameter('name')).toBe('y');
  await expect(
    builder.compile({ env: { NAME: 'x' } }).then((container) => container.getParameter('name')),
  ).rejects.toThrow('other than x');
  await expect(dumped(builder, {})).rejects.toThrow(/export/i);
});

test("the manual's examples compile", () => {
  expect(Object.values(typeCheck(SOURCES)).flat()).toEqual([]);
});
