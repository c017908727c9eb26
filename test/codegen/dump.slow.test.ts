import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { ContainerBuilder, ref } from 'kiln-di';
import { withProbes } from '../support/probes.js';
import { builderFor, containerOf, errorOf, importFrom, MODES, project } from '../support/project.js';

const SERVICES = withProbes(`
parameters: {logs: '%kernel.project_dir%/logs'}
services:
  mail.transport: {class: #Endpoint, arguments: ['%logs%']}
  app: {class: #Probe, public: true, arguments: ['@mail.transport']}`);

const read = (builder: ContainerBuilder, file: string) => fs.readFileSync(path.join(builder.projectDir, file), 'utf8');

test.each([
  ['out/c.mjs', 'out/c.d.mts', 'commonjs'],
  ['out/c.cjs', 'out/c.d.cts', 'module'],
  ['out/c.js', 'out/c.d.ts', 'module'],
  ['out/c.js', 'out/c.d.ts', 'commonjs'],
])(
  '%s, with %s, is the same from any folder and runs after a move, in a %s package',
  async (file, declarations, type) => {
    const files = { 'services.yaml': SERVICES, 'package.json': JSON.stringify({ type }) };
    const [one, two] = [await builderFor(files), await builderFor(files)];
    for (const builder of [one, two]) await builder.dump(file);
    for (const name of [file, declarations]) expect(read(one, name)).toBe(read(two, name));

    const moved = project({ [file]: read(one, file), 'package.json': files['package.json'] });
    const script = `import('./${file}').then((dump) => console.log(dump.createContainer().get('app').getArg(0).getArg(0)))`;
    expect(execFileSync(process.execPath, ['-e', script], { cwd: moved, encoding: 'utf8', stdio: 'pipe' })).toBe(
      `${moved}/logs\n`,
    );
  },
);

test('the code has real names', async () => {
  const builder = await builderFor({ 'services.yaml': SERVICES });
  await builder.dump('c.mjs');
  expect(read(builder, 'c.mjs')).toContain('function createApp(c) {\n  return new Probe(getMailTransport(c));\n}');
});

test('a class that no module exports works in memory, and a dump says to export it', async () => {
  class Hidden {}
  const builder = await builderFor({ 'c.mjs': 'last good' });
  builder.register('hidden', Hidden);
  builder.setParameter('since', new Date(0));
  expect((await builder.compile()).get('hidden')).toBeInstanceOf(Hidden);
  const error = await errorOf(() => builder.dump('c.mjs'));
  expect(error.code).toBe('NOT_EXPORTED');
  expect(error.message).toMatch(
    /dump\.slow\.test\.ts:\d+:\d+: The class Hidden cannot be dumped[^]*Export it[^]*An instance of Date/,
  );
  expect(read(builder, 'c.mjs')).toBe('last good');
});

test('a failed build leaves the last good dump', async () => {
  const builder = await builderFor({ 'services.yaml': SERVICES.replace('@mail', '@nail'), 'c.mjs': 'last good' });
  await expect(builder.dump('c.mjs')).rejects.toThrow('nail.transport');
  expect(read(builder, 'c.mjs')).toBe('last good');
});

test.each(['c.json', 'c.d.ts', 'c'])('%s is no name for a dump', async (file) => {
  expect((await errorOf(() => new ContainerBuilder().dump(file))).code).toBe('INVALID_OUTPUT');
});

describe.each(MODES)('large graphs, %s', (mode) => {
  const LINKS =
    'export const control = {};\nexport class Link { constructor(...args) { if (args[0] === control.failAt) throw new Error("no"); this.args = args; } async start() {} setPeer(peer) { this.args[1] = peer; } }';

  async function chain(length: number, shape: (definition, position) => unknown = () => undefined) {
    const builder = await builderFor({ 'links.mjs': LINKS });
    const { Link, control } = await importFrom(builder.projectDir, 'links.mjs');
    for (let i = 0; i < length; i++)
      shape(
        builder
          .register(`s${i}`, Link)
          .args(i, i + 1 < length ? ref(`s${i + 1}`) : null)
          .public(i === 0),
        i,
      );
    return { builder, control };
  }

  function lengthOf(first) {
    let length = 0;
    for (let link = first; link && (link !== first || length === 0); link = link.args[1]) length++;
    return length;
  }

  test.each([
    ['singletons', 12_000, (each) => each],
    ['singletons with code', 8_000, (each) => each.property('x', 1)],
    ['transients', 5_000, (each) => each.lifetime('transient')],
    ['scoped services', 5_000, (each) => each.lifetime('scoped')],
    ['singletons and transients', 5_000, (each, i) => each.lifetime(i % 2 ? 'transient' : 'singleton')],
    ['scoped services and transients', 5_000, (each, i) => each.lifetime(i % 2 ? 'transient' : 'scoped')],
    ['async services', 5_000, (each) => each.init('start')],
    ['setters in a cycle', 5_000, (each, i) => each.args(i).call('setPeer', ref(`s${(i + 1) % 5_000}`))],
  ])('a chain of %s resolves at %i deep', async (_, length, shape) => {
    const container = await containerOf((await chain(length, shape)).builder, mode);
    expect(lengthOf(await container.createScope().getAsync('s0'))).toBe(length);
  });

  test('services in the table can fail, be overridden and be disposed of like any other', async () => {
    const { builder, control } = await chain(300);
    const container = await containerOf(builder, mode, { overrides: { s200: null } });
    control.failAt = 199;
    const error = await errorOf(() => container.get('s0'));
    expect([error.path.length, error.path.at(-1)]).toEqual([200, 's199']);
    expect(error.message).toContain('(176 more)');
    control.failAt = -1;
    expect(lengthOf(container.get('s0'))).toBe(200);
    const disposer = (container.get('s0').args[1][Symbol.dispose] = jest.fn());
    await container.dispose();
    expect(disposer).toHaveBeenCalledTimes(1);
  });

  test('past the limit, the build says so', async () => {
    const { builder } = await chain(5_001, (each) => each.lifetime('transient'));
    expect(await errorOf(() => containerOf(builder, mode))).toMatchObject({
      code: 'LIMIT_EXCEEDED',
      faults: [expect.anything()],
    });
  });
});

test("a package's own config dumps to imports of the package, where it exports the class", async () => {
  const builder = await builderFor({
    'services.yaml': 'imports: [node_modules/acme/services.yaml]',
    'node_modules/acme/package.json':
      '{"name": "acme", "type": "module", "exports": {".": "./index.js", "./fax": "./fax.js"}}',
    'node_modules/acme/index.js': "export { default as Mailer, Level } from './mailer.js';",
    'node_modules/acme/mailer.js':
      'export default class { constructor(level) { this.level = level; } }\nexport const Level = { High: 9 };',
    'node_modules/acme/fax.js': 'export class Fax {}',
    'node_modules/acme/hidden.js': 'export class Hidden {}',
    'node_modules/acme/services.yaml': `services:
      _defaults: {public: true}
      mailer: {class: ./mailer.js, arguments: [!const ./mailer.js#Level.High]}
      others: {resource: './{fax,hidden}.js'}`,
  });
  expect((await containerOf(builder, 'dumped')).get('mailer').level).toBe(9);
  const specifiers = Array.from(read(builder, 'container.gen.mjs').matchAll(/ from '(.*)'/g), (match) => match[1]);
  expect(specifiers.sort()).toEqual(['./node_modules/acme/hidden.js', 'acme', 'acme/fax', 'kiln-di/runtime']);
});
