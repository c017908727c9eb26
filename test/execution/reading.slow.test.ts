import { ContainerBuilder } from 'kiln-di';
import { built } from '../support/built-project.js';
import { extensionsOf, readCases } from '../support/conformance.js';
import { project } from '../support/project.js';

const yaml = (...services: string[]) =>
  ['services:', '_defaults: { autowire: true, autoconfigure: true, public: true }', ...services].join('\n  ');
const runs = (name: string) => `((globalThis as any).ran ??= []).push('${name}');`;

test('a build that reads runs no module, and takes constant decorators and static defaults from source', async () => {
  const { read, seen } = await built(
    {
      'names.ts': `${runs('names')} export const STEP = 'step';`,
      'a.ts': `import { Tag, InjectIterator } from 'kiln-di/decorators';
        import { STEP } from './names.js';
        ${runs('a')}
        const Foreign = (_: unknown): ClassDecorator => () => {};
        @Foreign(Math.random()) @Tag(STEP) export class Last {}
        @Tag(STEP) export class First { static getDefaultPriority() { return 2; } }
        export class App { constructor(@InjectIterator(STEP) readonly steps: Iterable<object>) {} }`,
      'services.yaml': yaml('all: { resource: ./a.ts }', "app: '@./a.ts#App'"),
    },
    `(c) => [...c.get('app').steps].map((step) => step.constructor.name)`,
  );
  expect([read.ran, seen]).toEqual([[], ['First', 'Last']]);
});

test('only the module whose source cannot answer is imported', async () => {
  const { read } = await built({
    'src/plain.ts': `${runs('plain')} export class Plain {}`,
    'src/computed.ts': `import { Tag } from 'kiln-di/decorators';
      ${runs('computed')} @Tag(['st', 'ep'].join('')) export class Computed {}`,
    'services.yaml': yaml('all: { resource: ./src/ }'),
  });
  expect(read.ran).toEqual(['computed']);
});

test('a module that throws stops only a build that imports, and is one fault at its line', async () => {
  const consumer = (name: string) => `import './env.js'; export class ${name} {}`;
  const { read, imported } = await built({
    'src/env.ts': `export {};\nthrow new Error('DATABASE_URL is not set');`,
    'src/a.ts': consumer('A'),
    'src/b.ts': consumer('B'),
    'services.yaml': yaml('all: { resource: ./src/ }'),
  });
  expect(read.text).toContain('new B()');
  expect(imported.faults).toMatchObject([{ code: 'IMPORT_FAILED', file: 'src/env.ts', line: 2 }]);
});

test('a package that throws is one fault, however many files import it', async () => {
  const consumer = (name: string) => `import 'fussy'; export class ${name} {}`;
  const { imported } = await built({
    'node_modules/fussy/index.js': `throw new Error('Load a polyfill first.');`,
    'src/a.ts': consumer('A'),
    'src/b.ts': consumer('B'),
    'services.yaml': yaml('all: { resource: ./src/ }'),
  });
  expect(imported.faults).toMatchObject([{ code: 'IMPORT_FAILED', file: 'src/a.ts', line: 1 }]);
});

test('syntax that only TypeScript 7 retires still builds', async () => {
  const { seen } = await built(
    {
      'info.json': '{ "version": 3 }',
      'tsconfig.json':
        '{ "compilerOptions": { "module": "commonjs", "resolveJsonModule": true, "esModuleInterop": true } }',
      'a.ts': `import info from './info.json' assert { type: 'json' };
        module Units { export const kilo = 1000; }
        export class App { size = info.version * Units.kilo; }`,
      'services.yaml': yaml('all: { resource: ./a.ts }', "app: '@./a.ts#App'"),
    },
    `(c) => c.get('app').size`,
  );
  expect(seen).toBe(3000);
});

test('reading gives the dump that importing gives, for every recorded case', async () => {
  const outcomeOf = async (recorded, projectDir: string, importServices: boolean) => {
    const builder = new ContainerBuilder({ projectDir, importServices, environment: recorded.spec.environment });
    for (const extension of extensionsOf(recorded)) builder.registerExtension(extension);
    try {
      await builder.load(recorded.entry);
      return [...(await builder.render('container.gen.mjs')).values()];
    } catch (error: any) {
      if (!error.faults) throw error;
      return error.faults.map(({ code, location }) => [code, location?.line]);
    }
  };
  for (const recorded of readCases()) {
    const dir = project(recorded.files);
    const read = await outcomeOf(recorded, dir, false);
    expect([recorded.name, read]).toEqual([recorded.name, await outcomeOf(recorded, dir, true)]);
  }
}, 600_000);
