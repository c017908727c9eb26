import fs from 'node:fs';
import path from 'node:path';
import { cliProject } from '../support/cli.js';
import { builderFor, buildErrorOf, containerOf, errorOf, MODES } from '../support/project.js';

const ACME = {
  'node_modules/acme/package.json': '{ "name": "acme", "type": "module", "exports": "./index.js" }',
  'node_modules/acme/index.js': "export { SystemClock } from './lib/clock.js';",
  'node_modules/acme/index.d.ts': "export { type Clock, SystemClock } from './lib/clock.js';",
  'node_modules/acme/lib/clock.js': 'export class SystemClock { now() { return 1; } }',
  'node_modules/acme/lib/clock.d.ts':
    'export interface Clock { now(): number } export declare class SystemClock implements Clock { now(): number }',
  'app.mjs': `export class App {
    /** @param {import('acme').Clock} clock */
    constructor(clock) { this.clock = clock; }
  }`,
  'services.yaml': `services:
    clock: { class: ./node_modules/acme/lib/clock.js#SystemClock }
    ./node_modules/acme/lib/clock.js#Clock: '@clock'
    app: { class: ./app.mjs#App, autowire: true, public: true }`,
};

describe.each([true, false])('with importServices: %s', (importServices) => {
  test("a dump spells what is installed by its package's name", async () => {
    const builder = await builderFor(ACME, { importServices });
    await builder.dump('container.gen.mjs');
    const dump = fs.readFileSync(path.join(builder.projectDir, 'container.gen.mjs'), 'utf8');
    expect(dump).toContain("id: 'acme#Clock'");
    expect(dump).not.toContain('node_modules');
  });

  test.each(MODES)('an override takes that id, or the path that Kiln 0.1.0 gave it, %s', async (mode) => {
    for (const id of ['acme#Clock', './node_modules/acme/lib/clock.d.ts#Clock']) {
      const builder = await builderFor(ACME, { importServices });
      const container = await containerOf(builder, mode, { overrides: { [id]: { now: () => 7 } } });
      expect(container.get('app').clock.now()).toBe(7);
    }
  });

  test('settings for a scanned class that is gone fail the build', async () => {
    const files = {
      'src/cart.mjs': 'export class Basket {}',
      'services.yaml': 'services:\n  all: { resource: src }\n  ./src/cart.mjs#Cart: { lifetime: scoped }',
    };
    const { code, faults } = await buildErrorOf(files, { importServices });
    expect([code, faults[0]!.location?.line]).toEqual(['EXPORT_NOT_FOUND', 3]);
    files['services.yaml'] = files['services.yaml'].replace('cart.mjs', 'moved.mjs');
    expect((await buildErrorOf(files, { importServices })).code).toBe('MODULE_NOT_FOUND');
  });

  test('a line that only refines a scanned class is not called unused', async () => {
    const builder = await builderFor(
      {
        'src/cart.mjs': 'export class Cart {}',
        'services.yaml': 'services:\n  all: { resource: src }\n  ./src/cart.mjs#Cart: { lifetime: scoped }',
      },
      { importServices },
    );
    await builder.compile();
    expect(builder.getWarnings()).toEqual([]);
  });

  test('a rule reaches a class whose base is set by hand', async () => {
    const files = {
      'app.mjs': `export class Base {} export class Child {} Object.setPrototypeOf(Child, Base); Object.setPrototypeOf(Child.prototype, Base.prototype);`,
      'services.yaml':
        'services: { _instanceof: { ./app.mjs#Base: { public: true } }, child: { class: ./app.mjs#Child } }',
    };
    expect((await containerOf(await builderFor(files, { importServices }), 'in memory')).has('child')).toBe(true);
  });

  test('an abstract class as a service is a warning', async () => {
    const files = {
      'app.ts': 'export abstract class Store {}',
      'services.yaml': 'services: { ./app.ts#Store: { public: true } }',
    };
    const builder = await builderFor(files, { importServices });
    await builder.compile();
    expect(builder.getWarnings()).toMatchObject([{ code: 'INVALID_CLASS' }]);
  });

  test('a base class that cannot be traced is not taken to need nothing', async () => {
    const builder = await builderFor(
      {
        'node_modules/untyped/package.json': '{ "name": "untyped" }',
        'node_modules/untyped/index.js': 'exports[`ma${`ke`}`] = () => class { constructor(db) { this.db = db; } };',
        'orders.mjs': "import untyped from 'untyped';\nexport class Orders extends untyped.make() {}",
        'services.yaml': 'services: { ./orders.mjs#Orders: { autowire: true, public: true } }',
      },
      { importServices },
    );
    const { code, message } = await errorOf(() => builder.compile());
    expect([code, message]).toEqual(['AUTOWIRE_FAILED', expect.stringMatching(/^orders.mjs:2:/)]);
  });
});

test('kiln dump warns of an unused definition that names missing code', async () => {
  const app = cliProject({ 'services.yaml': 'services:\n  old: { class: ./gone.ts#Old }' });
  const { status, stdout, stderr } = await app.kiln('dump', 'services.yaml', '--out', 'container.gen.ts');
  expect(status).toBe(0);
  expect(stdout + stderr).toMatch(/services\.yaml:2:\d+: warning: Cannot find the module "\.\/gone\.ts"/);
});

test('inherited setters are called in one order, by reading and by importing', async () => {
  const app = cliProject({
    'package.json': '{ "type": "module" }',
    'app.ts': `import { Required } from 'kiln-di/decorators';
      class Base { @Required() first() {} @Required() second() {} }
      export class App extends Base { override second() {} }`,
    'services.yaml': 'services: { ./app.ts#App: { public: true } }',
  });
  for (const flag of ['--import-services', '--no-import-services']) {
    await app.kiln('dump', 'services.yaml', '--out', 'container.gen.ts', flag);
    expect(app.read('container.gen.ts')).toMatch(/instance\.first\(\);\s+instance\.second\(\);/);
  }
});
