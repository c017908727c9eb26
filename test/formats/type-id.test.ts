import { cliProject } from '../support/cli.js';
import { choosing, configWith, SHOP } from '../support/type-id-project.js';

const PACKAGES = {
  'tsconfig.json': JSON.stringify({
    compilerOptions: { module: 'nodenext', strict: true, paths: { '@app/*': ['./src/*'] } },
  }),
  'node_modules/acme/package.json': '{ "name": "acme", "main": "index.js" }',
  'node_modules/acme/index.js': '',
  'node_modules/acme/index.d.ts': "export type { Pool } from './pool';",
  'node_modules/acme/pool.d.ts': 'export interface Pool { size: number }',
  'node_modules/@types/typed/package.json': '{ "name": "@types/typed" }',
  'node_modules/@types/typed/index.d.ts': 'export interface Only { size: number }',
  'src/declared.d.ts': 'export interface Declared { size: number }',
};

/** What a script prints, given the `builder` of a config. Node runs it, so that Kiln compiles the config itself. */
async function resultOf(config: string, script: string, files: Record<string, string> = {}) {
  const project = cliProject({
    ...SHOP,
    ...files,
    'config/services.ts': config,
    'main.mjs': `import { ContainerBuilder } from 'kiln-di';
      const builder = new ContainerBuilder();
      await builder.load('config/services.ts');
      console.log(JSON.stringify(await (async () => { ${script} })()));`,
  });
  const { stdout, stderr } = await project.node('main.mjs');
  expect(stderr).toBe('');
  return { ...project, result: JSON.parse(stdout) };
}

test.concurrent('every way to write a type gives the id that its reference has', async () => {
  const imports = `
    import type Log from '../src/ports.js';
    import type { Mailer, Mailer as Renamed, Acme, Names, Repo } from '../src/ports.js';
    import { type Postman, type Clock, ports } from '../src/index.js';
    import type * as all from '../src/index.js';
    import type { Mailer as ByPath } from '@app/ports.js';
    import type { Declared } from '../src/declared.js';
    import type { Pool } from 'acme';
    import type { Only } from 'typed';
    import { typeId as named, MAILER } from '../src/ids.js';
    export interface Own { own: true }
    interface Listed { listed: true }
    export type { Listed as Shown };
    export type Same = Mailer;`;
  const MAILER = './src/ports.ts#Mailer';
  const ids = {
    'typeId<Mailer>()': MAILER,
    'typeId<Renamed>()': MAILER,
    'typeId<Postman>()': MAILER,
    'typeId<all.Mailer>()': MAILER,
    'typeId<ports.Mailer>()': MAILER,
    'typeId<ByPath>()': MAILER,
    'typeId<Same>()': MAILER,
    "typeId<import('../src/ports.js').Mailer>()": MAILER,
    'named<Mailer>()': MAILER,
    MAILER,
    'typeId<Clock>()': './src/ports.ts#Clock',
    'typeId<Log>()': './src/ports.ts#Log',
    'typeId<Acme.Pay>()': './src/ports.ts#Acme.Pay',
    'typeId<Names>()': './src/ports.ts#Names',
    'typeId<Repo<unknown>>()': './src/ports.ts#Repo',
    'typeId<Declared>()': './src/declared.d.ts#Declared',
    'typeId<Pool>()': 'acme#Pool',
    'typeId<Only>()': 'typed#Only',
    'typeId<Own>()': './config/services.ts#Own',
    'typeId<Listed>()': './config/services.ts#Listed',
    'typeId<Smtp>()': 'Smtp',
  };
  // All on one line.
  const body = `const ids = [${Object.keys(ids).join(', ')}];
    for (const id of ids) config.register(id, Fax);
    config.register(Holder).args(...ids.map((id) => ref(id)));`;
  const { result } = await resultOf(
    configWith(body, imports),
    `const holder = [...builder.getDefinitions().values()].at(-1);
    return holder.getArguments().map((each) => builder.findId(each)).map((id) => id?.name ?? id);`,
    {
      ...PACKAGES,
      'src/ids.ts': `import { typeId } from 'kiln-di';
        import type { Mailer } from './ports.js';
        export { typeId };
        export const MAILER = typeId<Mailer>();`,
    },
  );
  expect(Object.fromEntries(Object.keys(ids).map((call, at) => [call, result[at]]))).toEqual(ids);
});

test.concurrent('it stands wherever a reference does, in memory and dumped, and dumps to the same text', async () => {
  const config = configWith(`${choosing('Mailer')}
    config.setAlias('shop', Shop).public();
    config.setAlias(\`\${typeId<Mailer>()} $backup\`, Smtp);
    config.register(Loud).decorates(typeId<Mailer>()).args(ref('.inner'));
    config.register(typeId<Clock>(), Wall).lazy(typeId<Clock>());
    config.register(Words);
    config.instanceof(typeId<Repo<unknown>>()).tag('repo');
    config.register('bound', Shop).autowire().bind(typeId<Mailer>(), ref(Smtp)).public();
    config.register('held', Holder).public().args([ref(typeId<Clock>()), tagged('repo'), locator([ref(typeId<Clock>())])]);`);
  const script = `await builder.dump('out.mjs');
    const containers = [await builder.compile(), (await import('./out.mjs')).createContainer()];
    return containers.map((container) => {
      const [shop, bound, { held: [clock, repos, byId] }] = ['shop', 'bound', 'held'].map((id) => container.get(id));
      return [shop.mailer.send(), shop.backup.send(), bound.mailer.send(), clock.now(), [...repos][0].find(), ...byId.keys()];
    });`;
  const inText = config.replace(/typeId<(\w+)(?:<unknown>)?>\(\)/g, "'../src/ports.ts#$1'");
  const [typed, written] = await Promise.all([config, inText].map((each) => resultOf(each, script)));
  const expected = ['FAX', 'smtp', 'smtp', 1, 'word', './src/ports.ts#Clock'];
  expect(typed!.result).toEqual([expected, expected]);
  expect(typed!.read('out.mjs')).toBe(written!.read('out.mjs'));
  expect(typed!.read('out.d.mts')).toBe(written!.read('out.d.mts'));
});

test.concurrent("a program can ask its builder by a type, and dump only that type's service", async () => {
  const { result } = await resultOf(
    configWith('config.register(typeId<Mailer>(), Fax).public(); config.register(Wall).public();'),
    `const { MAILER, CLOCK } = await import('./src/ids.ts');
    const answers = [builder.has(MAILER), builder.has(CLOCK), builder.findServiceIdsOfType(CLOCK).map(({ name }) => name)];
    await builder.dump('out.mjs', { only: [MAILER] });
    const container = (await import('./out.mjs')).createContainer();
    return [...answers, container.get('./src/ports.ts#Mailer').send(), container.has('Wall')];`,
    {
      'src/ids.ts': `import { typeId } from 'kiln-di';
        import type { Clock, Mailer } from './ports.js';
        export const [MAILER, CLOCK] = [typeId<Mailer>(), typeId<Clock>()];`,
    },
  );
  expect(result).toEqual([true, false, ['Wall'], 'fax', false]);
});

test.concurrent('a missing service is named by its id, and not by a whole path', async () => {
  const config = configWith('config.register(Holder).args(ref(typeId<Mailer>())).public();');
  const { stderr } = await cliProject({ ...SHOP, 'config/services.ts': config }).kiln('lint', 'config/services.ts');
  expect(stderr).toContain('needs "./src/ports.ts#Mailer", which is not defined');
});

test.concurrent.each([
  ['typeId()', /finds no type argument[^]*Write typeId<Mailer>\(\)/],
  ['typeId<Mailer | Clock>()', /Mailer \| Clock, which is not the name of a type[^]*type alias/],
  ['typeId<string>()', /string, which is not the name of a type/],
  ['typeId<typeof Smtp>()', /typeof Smtp, which is not the name of a type/],
  ['typeId<Repo<string>>()', /Repo<string>, which has type arguments[^]*type alias/],
  ['(<Mailer>() => typeId<Mailer>())()', /Mailer, which is a type parameter/],
  ['(() => { interface Mailer {} return typeId<Mailer>(); })()', /Mailer, which is not exported/],
  ['typeId<Date>()', /Date, which is not imported/],
  ["typeId<import('../src/gone.js').Mailer>()", /Cannot find the module "\.\.\/src\/gone\.js"/],
  ["typeId<import('../src/ports.js').Mailr>()", /has no export "Mailr"/],
])('%s is refused where it stands', async (call, message) => {
  const { kiln } = cliProject({ ...SHOP, 'config/services.ts': configWith(`config.register(${call}, Fax);`) });
  const { status, stderr } = await kiln('lint', 'config/services.ts');
  expect(status).toBe(1);
  expect(stderr).toMatch(/^config\/services\.ts:5:\d+/);
  expect(stderr).toMatch(message);
});
