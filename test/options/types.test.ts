import { option } from 'kiln-di';
import { toDeclarations } from '../../src/options/schema/index.js';
import { declarationsOf, SAME, typeCheck } from '../support/type-check.js';

const PRELUDE = `
import { defineConfig, env, Extension, option, param, ref } from 'kiln-di';
import type { ContainerBuilder, FluentConfig, Option, OptionInput, OptionValue, Placeholder } from 'kiln-di';
${SAME}
type Later<T> = T | Placeholder<T>;
`;

const SECURITY = `
const tree = option.object({
  session_name: option.string(),
  level: option.enum(['low', 'high']),
  db: option.object({ dsn: option.string(), pool: option.integer() }).normalize('string', (dsn) => ({ dsn })),
  cache: option.object({ ttl: option.integer() }).canBeEnabled(),
  firewalls: option.map(option.object({ pattern: option.string(), lazy: option.boolean() })),
  proxies: option.list(option.string()).castToList(),
  access_control: option.list(option.object({ path: option.string() })),
  indices: option.map(option.integer()).singular('index'),
  then: option.string(),
});
`;

const snippets = {
  'services, code and paths': `
    class Pool { size = 1 }
    class Other { other = 1 }
    class Client { constructor(pool: Pool, hook: () => void, dir: string) {} }
    const tree = option.object({
      pool: option.service(Pool).required(),
      loggers: option.list(option.service('./ports.js#Logger')),
      hook: option.code().default('./a.js#b'),
      dir: option.path().required(),
    });
    same<OptionValue<typeof tree>, {
      pool: import('kiln-di').Reference<Pool>;
      loggers: import('kiln-di').Reference[];
      hook: import('kiln-di').CodeReference;
      dir: Later<string>;
    }>(true);
    declare const builder: ContainerBuilder, value: OptionValue<typeof tree>, fluent: FluentConfig<typeof tree>;
    builder.register(Client).args(value.pool, value.hook, value.dir);
    builder.register('a', value.hook).class(value.hook).factory(value.hook);
    builder.setAlias('b', value.pool);
    fluent.pool('@a').pool(ref('a')).pool(ref(Pool).optional()).pool(Pool).logger(ref(Other)).hook(() => 1).hook('a#b').dir(env('A'));
    // @ts-expect-error
    fluent.pool('a');
    // @ts-expect-error
    fluent.pool(ref(Other));
    // @ts-expect-error
    builder.register('a', value.pool);`,
  'a Standard Schema': `
    import * as v from 'valibot';
    import { z } from 'zod';
    const tree = option.object({
      size: option.schema(z.string().transform(Number).default(1)),
      tags: option.schema(v.array(v.string())).static(),
      db: option.schema(v.object({ url: v.string() })).staticKeys().required(),
    });
    same<OptionValue<typeof tree>, { size: Later<number>; tags?: string[]; db: { url: Later<string> } }>(true);
    class Http extends Extension {
      alias = 'http';
      configuration = z.object({ baseUrl: z.url(), timeout: z.number().default(1), pool: z.object({ max: z.number() }).optional() });
      load(configs: unknown[]) {
        const { baseUrl, timeout } = this.processConfiguration(configs);
        same<[typeof baseUrl, typeof timeout], [Later<string>, Later<number>]>(true);
      }
    }
    defineConfig((config) => {
      config.extension(Http).baseUrl(env('A')).timeout(env('B').int()).pool({ max: 1 }).pool().max(2);
      // @ts-expect-error
      config.extension(Http).timeout('1');
      // @ts-expect-error
      config.extension(Http).timout(1);
    });
    declare const fluent: FluentConfig<typeof tree>;
    fluent.size('1').tags(['a']).db().url('a');
    // @ts-expect-error
    option.schema({});`,
  "an option's own name beside its singular": `
    const tree = option.object({ access_control: option.list(option.object({ path: option.string() })).singular('rule') });
    declare const fluent: FluentConfig<typeof tree>;
    fluent.accessControl([{ path: '/' }]).access_control({ path: '/' }).accessControl().path('/');
    fluent.rule().path('/');`,
  'values are optional unless something supplies them': `
    const tree = option.object({
      host: option.string().required().info('SMTP host'),
      port: option.integer().min(1).max(65535).default(25),
      user: option.string(),
      from: option.string().default(null),
      mode: option.enum(['fast', 'safe']).default('safe'),
      hosts: option.list(option.string()).static(),
      pool: option.object({ size: option.integer().default(1), name: option.string() }).addDefaults().static(),
      extra: option.variable(),
    });
    same<OptionValue<typeof tree>, {
      host: Later<string>;
      port: Later<number>;
      user?: Later<string>;
      from: Later<string | null>;
      mode: Later<'fast' | 'safe'>;
      hosts: string[];
      pool: { size: number; name?: string };
      extra?: unknown;
    }>(true);`,

  'a placeholder cannot be used as the value': `
    const tree = option.object({
      port: option.integer().default(1),
      hosts: option.list(option.string()),
      db: option.object({ dsn: option.string().required() }).required(),
      pools: option.map(option.object({ size: option.integer().default(1) }).staticKeys()),
      log: option.object({ on: option.boolean().static().default(true), file: option.string().required() }).required(),
    });
    declare const config: OptionValue<typeof tree>;
    // @ts-expect-error
    config.port + 1;
    // @ts-expect-error
    config.hosts.map(String);
    // @ts-expect-error
    config.db.dsn;
    same<typeof config.pools, { [key: string]: { size: Later<number> } }>(true);
    same<typeof config.log, { on: boolean; file: Later<string> }>(true);`,

  'a section that is on has its required keys': `
    const tree = option.object({ cache: option.object({ dsn: option.string().required() }).canBeEnabled() });
    declare const config: OptionValue<typeof tree>;
    same<typeof config.cache.enabled, boolean>(true);
    same<typeof config.cache.dsn, Later<string> | undefined>(true);
    if (config.cache.enabled) same<typeof config.cache.dsn, Later<string>>(true);`,

  'methods fit the kind of option': `
    const any: Option[] = [option.string().required(), option.map(option.object({}).canBeDisabled()).singular('x')];
    option.integer().default(env('PORT').int()).default('%env(int:PORT)%');
    option.list(option.integer()).validate((ports) => ports.every((port) => port > 0), 'positive');
    // @ts-expect-error
    option.boolean().min(1);
    // @ts-expect-error
    option.integer().default('25');
    // @ts-expect-error
    option.enum(['a', 'b']).default('c');
    // @ts-expect-error
    option.list(option.string()).keyAttribute('name');
    // @ts-expect-error
    option.string().canBeEnabled();
    // @ts-expect-error
    option.object({ host: 'string' });
    // @ts-expect-error
    option.integer().validate((text: string) => text !== '', 'not empty');`,

  'input takes placeholders and shorthands': `${SECURITY}
    type Input = OptionInput<typeof tree>;
    const good: Input[] = [
      {},
      { db: 'pg://', cache: false, proxies: 'a', level: env('LEVEL') },
      { db: { pool: '%pool%' }, cache: { enabled: true, ttl: env('TTL').int() }, proxies: env('PROXIES').csv() },
      { firewalls: { main: { lazy: param('lazy') }, other: null }, indices: env('INDICES').json() },
    ];
    const bad: Input[] = [
      // @ts-expect-error
      { sesion_name: 'x' },
      // @ts-expect-error
      { level: 'middle' },
      // @ts-expect-error
      { db: 5 },
      // @ts-expect-error
      { db: { pool: env('POOL') } },
      // @ts-expect-error
      { session_name: ref('service') },
    ];
    const sized = option.integer().normalize((size: \`\${number}k\` | number) => size);
    const sizes: OptionInput<typeof sized>[] = ['5k', 5];
    // @ts-expect-error
    const wrong: OptionInput<typeof sized> = 'five';`,

  'the fluent builder has a method for each option': `${SECURITY}
    class SecurityExtension extends Extension {
      readonly alias = 'security';
      readonly configuration = tree;
      load(): void {}
    }
    export default defineConfig((config) => {
      const security = config.extension(SecurityExtension);
      same<typeof security, FluentConfig<typeof tree>>(true);
      security.firewall('main').pattern('^/').lazy(true).lazy(env('LAZY').bool()).pattern(param('pattern'));
      security.sessionName('a').session_name('b').level('low').db('pg://').cache(false).proxy('a').proxies(['b']);
      security.firewall('api', { lazy: false }).index('a', 1).then_('x').cache().enabled(true).ttl(5);
      security.accessControl([{ path: '/' }]).accessControl().path('/admin');
      security.accessControl({ path: '/shop' }).accessControl({ path: param('path') });
      // @ts-expect-error
      security.accessControl({ pth: '/' });
      // @ts-expect-error
      security.firewall('main').patern('^/');
      // @ts-expect-error
      security.firewall('main').lazy('yes');
      // @ts-expect-error
      security.db().pool(env('POOL'));
      // @ts-expect-error
      security.level('middle');
      // @ts-expect-error
      security.index('a');
      // @ts-expect-error
      security.then;
    });`,

  'processConfiguration infers inside load': `
    class MailerExtension extends Extension {
      readonly alias = 'mailer';
      readonly configuration = option.object({
        host: option.string().required(),
        port: option.integer().static().default(25),
      });
      load(configs: unknown[], builder: ContainerBuilder): void {
        const config = this.processConfiguration(configs);
        same<typeof config, { host: Later<string>; port: number }>(true);
        builder.register('mailer', Mailer).args(config.host, config.port + 1);
        // @ts-expect-error
        builder.register('mailer', Mailer).args(config.port, config.host);
        // @ts-expect-error
        config.hots;
      }
    }
    class Mailer {
      constructor(readonly host: string, readonly port: number) {}
    }`,

  'generated declarations type loadFromExtension': `
    declare const builder: ContainerBuilder;
    builder.loadFromExtension('acme', { port: 1, mode: env('MODE'), db: 'pg://', 'odd "key"': { a: ['%x%'] } });
    builder.loadFromExtension('acme', { port: env('PORT').int(), cache: false, db: { dsn: param('dsn') } });
    builder.loadFromExtension('bare', { anything: 1 });
    // @ts-expect-error
    builder.loadFromExtension('acme', { prot: 1 });
    // @ts-expect-error
    builder.loadFromExtension('acme', { port: 'one' });
    // @ts-expect-error
    builder.loadFromExtension('acme', { port: env('PORT') });
    // @ts-expect-error
    builder.loadFromExtension('acme', { mode: 'slow' });`,
};

const generated = toDeclarations([
  {
    alias: 'acme',
    namespace: 'urn:acme',
    configuration: option.object({
      port: option.integer().min(1).default(25).info('The port. */ export = 1; /* @internal\u2028`${x}`'),
      mode: option.enum(['fast', "it's */"]).default("it's */").deprecated('Use speed.'),
      db: option.object({ dsn: option.string() }).normalize('string', (dsn) => ({ dsn })),
      cache: option.object({}).canBeEnabled(),
      'odd "key"': option.map(option.list(option.string())).keyAttribute('na"me'),
    }),
  },
  { alias: 'bare', namespace: 'urn:bare' },
]);

const names = Object.keys(snippets);
let errors;

beforeAll(() => {
  const files = Object.values(snippets).map((text, index) => [`${index}.ts`, PRELUDE + text]);
  errors = typeCheck({
    ...Object.fromEntries(files),
    'extensions.d.ts': generated,
    'wrong.ts': `${PRELUDE}same<1, 2>(true);`,
  });
});

test.each(names)('%s', (name) => expect(errors[`${names.indexOf(name)}.ts`]).toEqual([]));

test('the checker does report an error', () => expect(errors['wrong.ts']).toHaveLength(1));

test('generated declarations compile, with docs that stay text', () => {
  expect(errors['extensions.d.ts']).toEqual([]);
  expect(generated).toContain('* The port. *\\/ export = 1; /* \\@internal\n');
  expect(generated).toMatch(/\* An integer, at least 1\.\n\s+\* @default 25\n\s+\*\/\n\s+port\?:/);
  expect(generated).toMatch(/\* @deprecated Use speed\.\n\s+\*\/\n\s+mode\?:/);
});

test("a bundle's own declarations name nothing but the entry point", () => {
  const text = declarationsOf(`
    import { option, type Option, type Placeholder } from 'kiln-di';
    ${SECURITY}
    export const configuration = tree.ignoreExtraKeys('keep').normalize('map', (map) => map).treatFalseLike({});
    import { z } from 'zod';
    export const parsed = option.object({ a: option.schema(z.number().default(1)).static(), b: option.path() });
    export const nested = option.list(tree).castToList().default([]);
    export const keyed = option.map(tree).keyAttribute('id').required().static();`);
  expect(text).toContain('session_name: Option<');
  expect(text.match(/import\("[^"]*"\)\.\w+/g) ?? []).toEqual([]);
});
