import fs from 'node:fs';
import path from 'node:path';
import Ajv from 'ajv';
import { parse } from 'yaml';
import { cliProject } from '../support/cli.js';
import { ROOT } from '../support/project.js';
import { SHOP } from './shop.js';

const shop = cliProject(SHOP);
const shopWith = (from: string, to: string) =>
  cliProject({ ...SHOP, 'config/services.yaml': SHOP['config/services.yaml'].replace(from, to) });
const manual = fs.readFileSync(path.join(ROOT, 'docs/command-line.md'), 'utf8');

test.concurrent.each(
  [...manual.matchAll(/```console\n\$ kiln (.*)\n([^]*?)```/g)].map(([, line, output]) => [line!, output!]),
)('the manual shows what "kiln %s" prints', async (line, output) => {
  const { stdout, stderr } = await shop.kiln(...line.split(' '));
  expect(stderr + stdout).toBe(output);
});

describe('lint', () => {
  test.concurrent('reports every fault and warning at once', async () => {
    const { kiln } = cliProject({
      'services.yaml': 'imports: [{ resource: a.yaml }, { resource: b.yaml }]',
      'a.yaml': `services:
  one: { class: 'node:events#EventEmitter', public: true, arguments: ['@none', '@old', '%nothing%'] }
  old: { class: 'node:events#EventEmitter', deprecated: { package: shop, version: '2' } }
  twice: { class: 'node:events#EventEmitter', public: true }`,
      'b.yaml': "services: { twice: { class: 'node:events#EventEmitter', public: true } }",
    });
    const { status, stdout } = await kiln('lint', 'services.yaml', '--json');
    const { ok, faults, warnings } = JSON.parse(stdout);
    expect([status, ok]).toEqual([1, false]);
    expect(faults).toMatchObject([
      { code: 'SERVICE_NOT_FOUND', file: 'a.yaml', line: 2, column: 71 },
      { code: 'PARAMETER_NOT_FOUND', file: 'a.yaml', line: 2 },
    ]);
    expect(warnings).toMatchObject([
      { code: 'DUPLICATE_ID', file: 'b.yaml' },
      { message: expect.stringContaining('"old" is deprecated') },
    ]);
  });

  test.concurrent('warns of what cannot be dumped, and fails for a warning only with --strict', async () => {
    const { kiln } = cliProject({
      's.cjs': "module.exports = (config) => config.register('a', class Hidden {}).public();",
    });
    expect(await kiln('lint', 's.cjs')).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/warning: .*Hidden cannot be dumped/),
    });
    expect((await kiln('lint', 's.cjs', '--strict')).status).toBe(1);
  });
});

describe('debug', () => {
  const details = async (...args: string[]) =>
    JSON.parse((await shop.kiln('debug', ...args, '--json')).stdout).services;

  test.concurrent('finds a service by its alias or class, with the entry on either side', async () => {
    expect(await details('kiln.config.mjs', 'log')).toMatchObject([
      {
        id: 'logger',
        env: ['LOG_LEVEL'],
        usedBy: [
          { id: 'database', when: 'construct' },
          { id: 'invoice', when: 'setUp' },
        ],
      },
    ]);
    expect(await details('Invoice', 'kiln.config.mjs')).toMatchObject([
      {
        id: 'invoice',
        calls: [{ method: 'setLogger', arguments: [{ name: '$logger', value: '@log (alias of logger)' }] }],
      },
    ]);
  });

  test.concurrent('says which tag a collection was filled by', async () => {
    const reasons = (await details('checkout'))[0].arguments.map(({ reason }) => reason);
    expect(reasons).toContainEqual(expect.stringMatching(/^all that are tagged "payment", by priority; written at /));
  });

  test.concurrent('says which pass removed a service', async () => {
    expect(await details('legacy')).toMatchObject([{ removedBy: expect.stringContaining('kiln.config.mjs:') }]);
    expect(await details('spare')).toMatchObject([{ removedBy: expect.stringContaining('nothing uses it') }]);
  });

  test.concurrent('suggests an id', async () => {
    expect(await shop.kiln('debug', 'maler')).toEqual({
      status: 1,
      stdout: '',
      stderr: expect.stringContaining('Did you mean "mailer"?'),
    });
  });

  test.concurrent.each([
    ['a pass', "'@request'", "'@reqest'", 'reqest'],
    ['loading', 'parameters:', 'imports: [{ resource: gone.yaml }]\nparameters:', 'gone.yaml'],
    ['an extension', 'host:', 'hots:', 'hots'],
  ])('still explains after a fault in %s', async (_, from, to, named) => {
    const { status, stdout, stderr } = await shopWith(from, to).kiln('debug', 'cart');
    expect(status).toBe(1);
    expect(stdout).toMatch(/Defined at +config\/services\.yaml[^]*@requ?est/);
    expect(stderr).toContain(named);
  });
});

describe('env', () => {
  test.concurrent('reads the .env files, under the real variables', async () => {
    const { kiln } = cliProject({
      ...SHOP,
      '.env': 'SMTP_PORT=nonsense',
      '.env.local': 'DATABASE_URL=db',
      '.env.ci': 'SMTP_PORT=25',
    });
    expect(await kiln('env', '--check', '--env', 'ci')).toMatchObject({ status: 0, stderr: '' });
    const { status, stdout } = await kiln('env', '--check', '--json', '--env', 'ci', { SMTP_PORT: '70000' });
    expect(status).toBe(1);
    expect(JSON.parse(stdout)).toMatchObject({
      ok: false,
      faults: [{ code: 'ENV_MALFORMED', message: expect.stringContaining('at most 65535') }],
    });
  });

  test.concurrent("no command shows a variable's value", async () => {
    const { kiln } = cliProject({ ...SHOP, '.env': 'DATABASE_URL=s3cret-url\nCARD_KEY=s3cret-key' });
    for (const line of ['env --json', 'env --check', 'debug database', 'debug --parameters', 'config', 'graph']) {
      const { status, stdout, stderr } = await kiln(...line.split(' '), {
        SMTP_PORT: 's3cret-port',
        LOG_LEVEL: 's3cret-level',
      });
      expect(status).toBe(line === 'env --check' ? 1 : 0);
      expect(stdout + stderr).not.toContain('s3cret');
    }
  });
});

test.concurrent('debug names each argument of a rest parameter', async () => {
  const { kiln } = cliProject({
    'sum.mjs': 'export class Sum { constructor(first, ...others) {} }',
    'services.yaml': 'services: { sum: { class: ./sum.mjs#Sum, public: true, arguments: [1, 2, 3] } }',
  });
  const { services } = JSON.parse((await kiln('debug', 'services.yaml', 'sum', '--json')).stdout);
  expect(services[0].arguments.map(({ name }) => name)).toEqual(['$first', '$others[0]', '$others[1]']);
});

describe('config and schema', () => {
  test.concurrent('--json has the values and their sources', async () => {
    const { config, sources } = JSON.parse((await shop.kiln('config', '--json', '--env', 'production')).stdout);
    expect(config).toEqual({ mailer: { host: 'smtp.shop.test', port: '%env(int:SMTP_PORT)%', retries: 9 } });
    expect(sources).toContainEqual({ path: ['mailer', 'retries'], source: 'config/services.yaml:34:22' });
  });

  test.concurrent('--json has text for a number that JSON lacks', async () => {
    const { kiln } = cliProject({
      'services.yaml': 'pool: { most: .inf, none: ~ }',
      'kiln.config.mjs': `import { ContainerBuilder, Extension } from 'kiln-di';
        const builder = new ContainerBuilder();
        builder.registerExtension(new (class extends Extension { alias = 'pool'; load() {} })());
        export default () => builder.load('services.yaml').then(() => builder);`,
    });
    expect(JSON.parse((await kiln('config', '--json')).stdout).config).toEqual({
      pool: [{ most: 'Infinity', none: null }],
    });
  });

  test.concurrent('an unknown alias and an invalid option are faults', async () => {
    expect(await shop.kiln('config', 'mailr')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('Did you mean "mailer"?'),
    });
    expect(await shopWith('host:', 'hots:').kiln('config')).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringContaining('config/services.yaml:6:3'),
    });
  });

  test.concurrent('cover every environment asked for, even while the config is invalid', async () => {
    const { kiln, read } = shopWith('services:', 'services: [');
    expect(await kiln('config', 'mailer', '--reference')).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('# The SMTP host.'),
    });
    expect((await kiln('schema', '--out', 'schema.json', '--env', 'production', '--env', 'test')).status).toBe(0);
    const accepts = new Ajv({ strict: false }).compile(JSON.parse(read('schema.json')));
    expect(accepts({ mailer: { port: 587 }, 'when@test': { profiler: {} } })).toBe(true);
    expect(accepts({ mailer: { prot: 587 } })).toBe(false);
  });

  test.concurrent('writes XSDs and declarations, but not over package.json', async () => {
    await shop.kiln('schema', '--out', 'xsd/all.xsd');
    expect(shop.read('xsd/all.mailer.xsd')).toContain('targetNamespace="https://shop.test/mailer"');
    await shop.kiln('schema', '--out', 'kiln.d.ts');
    expect(shop.read('kiln.d.ts')).toContain('The SMTP host.');
    expect((await shop.kiln('schema', '--out', 'package.json')).status).toBe(1);
    expect(shop.read('package.json')).toBe(SHOP['package.json']);
  });
});

test.concurrent("convert knows the extensions' namespaces from the config", async () => {
  expect((await shop.kiln('convert', 'config/services.yaml', '--out', 'config/copy.TS')).status).toBe(2);
  await shop.kiln('convert', 'config/services.yaml', '--out', 'config/copy.xml');
  expect(shop.read('config/copy.xml')).toContain('"https://shop.test/mailer"');
  expect((await shop.kiln('convert', 'config/copy.xml', '--out', 'config/copy.yaml')).status).toBe(0);
  expect(parse(shop.read('config/copy.yaml'), { logLevel: 'silent' }).mailer).toEqual({
    host: 'smtp.shop.test',
    port: '%env(int:SMTP_PORT)%',
  });
});

test.concurrent.each([
  ['schema --out config/more.json', 'config/more.json'],
  ['graph --format dot --out services.yaml', 'services.yaml'],
  ['graph --out README.md', 'README.md'],
  ['dump --out main.ts', 'main.ts'],
  ['convert --out main.ts', 'main.ts'],
])('"kiln %s" leaves the file as it is', async (line, file) => {
  const files = {
    'services.yaml': 'imports: [config/more.json]',
    'config/more.json': '{}',
    'README.md': '# Shop',
    'main.ts': "import './app.js';",
  };
  const { kiln, read } = cliProject(files);
  const result = await kiln(...line.split(' '), 'services.yaml');
  expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining(`Refusing to overwrite ${file}`) });
  expect(read(file)).toBe(files[file]);
});

test.concurrent("convert to a script knows the extensions' string options", async () => {
  const { kiln, read } = shopWith('smtp.shop.test', '1.10');
  await kiln('convert', 'config/services.yaml', '--out', 'config/copy.mjs');
  expect(read('config/copy.mjs')).toContain("host: '1.10'");
});

test.concurrent.each(['schema --out out.json', 'graph --out out.md', 'convert --out out.ts'])(
  '"kiln %s" replaces its own output',
  async (line) => {
    const { kiln } = cliProject({
      'services.yaml': "services: { '`a`': { class: 'node:events#EventEmitter', public: true } }",
    });
    for (let run = 0; run < 2; run++) expect((await kiln(...line.split(' '), 'services.yaml')).status).toBe(0);
  },
);

describe('graph', () => {
  test.concurrent('prints DOT, with lifetimes and lazy edges', async () => {
    const { stdout } = await shop.kiln('graph');
    expect(stdout).toContain('"checkout" -> "mailer" [style=dashed];');
    expect(stdout).toContain('"checkout" -> "orders";');
    expect(stdout).toContain('"invoice" [class="transient"');
  });

  test.concurrent('--from keeps only what a service needs', async () => {
    await shop.kiln('graph', '--from', 'orders', '--out', 'graph.md');
    const text = shop.read('graph.md');
    expect(text).toMatch(/^```mermaid\nflowchart LR\n[^]*```\n$/);
    expect(Array.from(text.matchAll(/s\d+\("(\w+)/g), ([, name]) => name)).toEqual(['orders', 'database', 'logger']);
  });

  test.concurrent('draws what the picture in the manual shows', async () => {
    await shop.kiln('graph', '--out', 'graph.svg');
    const words = (svg: string) => Array.from(svg.matchAll(/<(?:text|title)[^>]*>([^<]*)/g), ([, text]) => text);
    expect(words(shop.read('graph.svg'))).toEqual(words(fs.readFileSync(path.join(ROOT, 'docs/graph.svg'), 'utf8')));
  });
});
