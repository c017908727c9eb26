import fs from 'node:fs';
import path from 'node:path';
import { CHECKOUT, sandbox } from './sandbox.js';

const ODD_FOLDER = 'a #1 [100%] (é)';
const main = (body: string) => `(async () => { ${body} })();`;

describe.each(['module', 'commonjs', undefined])('TypeScript in plain Node, in a package of type %s', (type) => {
  const project = (files: Record<string, string | object>) =>
    sandbox({ 'package.json': { type }, ...files }, ODD_FOLDER);

  test('enums, parameter properties, paths, JSON and standard decorators, each module once', () => {
    const app = project({
      'tsconfig.json': { compilerOptions: { paths: { '@/*': ['./src/*'] } } },
      'src/level.ts': `(globalThis as any).runs = ((globalThis as any).runs ?? 0) + 1; export enum Level { Low = 4 } export class Dep {} export type Shape = {};`,
      'src/data.json': { n: 1 },
      'src/index.ts': `export * from './level'; export { Shape, Level as Renamed } from './level';`,
      'src/a.ts': `import { Level, Dep } from '@/level.js'; import data from './data.json';
        const mark = (value: any, context: ClassDecoratorContext) => { value.kind = context.kind; };
        @mark export default class A { static Dep = Dep; constructor(readonly level = Level.Low + data.n) {} }`,
      'viaEsm.mjs': `export { Dep } from './src/index.js'; export { default as A } from './src/a.ts';`,
    });
    const result = app.run(
      'main.cjs',
      main(`const viaEsm = await reflection.importFile('viaEsm.mjs', from);
        const { value: A } = await load('./src/a.js', from), { value: Dep } = await load('@/index#Dep', from);
        print([new A().level, A.kind, A.name, A.Dep === Dep, viaEsm.Dep === Dep, viaEsm.A === A, runs]);`),
    );
    expect(result).toEqual([5, 'class', 'A', true, true, true, 1]);
  });

  test('legacy decorators with metadata, and class fields as the target implies', () => {
    const app = project({
      'tsconfig.json': {
        compilerOptions: { target: 'ES2020', experimentalDecorators: true, emitDecoratorMetadata: true },
      },
      'dep.ts': 'export class Dep {} export interface Port {}',
      'a.ts': `import 'reflect-metadata'; import { Dep, Port } from './dep.js'; const mark = (...all: unknown[]) => {};
        @mark export class A { unset?: string; constructor(@mark dep: Dep, port: Port) {} }`,
    });
    app.link('node_modules/reflect-metadata', path.join(CHECKOUT, 'node_modules/reflect-metadata'));
    const result = app.run(
      'main.cjs',
      main(`const { value: A } = await load('./a.ts#A', from);
        const port = await (async () => load('./dep.ts#Port', from))().catch((error) => error.code);
        print([Reflect.getMetadata('design:paramtypes', A).map((type) => type.name), Object.keys(new A()), port]);`),
    );
    expect(result).toEqual([['Dep', 'Object'], [], 'EXPORT_NOT_FOUND']);
  });

  test('call sites and failures have their original line and column', () => {
    const app = project({
      'config.ts': `interface A {\n  a: 1;\n}\nenum E { a }\nexport default (where: () => unknown): unknown =>\n        where();`,
      'throws.ts': `type A = 1;\n\n   throw new RangeError('no');\nexport {};`,
      'syntax.ts': `export const a = 1;\nconst b = ;`,
      'indirect.ts': `import './syntax.js';`,
      'syntax.mjs': `export const a = 1;\n  const b = ;`,
      'syntax.cjs': `\n\n const b = ;`,
      'missing.ts': `\nimport './nothing.js';`,
    });
    const [site, ...faults] = app.run(
      'main.cjs',
      main(`const { callSite } = require(${JSON.stringify(path.join(CHECKOUT, 'dist/support/call-site.js'))});
        const { file, line, column } = (await reflection.importConfig('config.ts', from)).default(callSite);
        const all = [{ file, line, column }];
        for (const each of ['throws.ts', 'syntax.ts', 'indirect.ts', 'syntax.mjs', 'syntax.cjs', 'missing.ts'])
          all.push(await reflection.importFile(each, from).catch(({ code, cause, faults }) => ({ code, cause: cause.name, ...faults[0].location })));
        print(all);`),
    );
    expect(site).toEqual({ file: app.at('config.ts'), line: 6, column: 9 });
    expect(faults).toMatchObject([
      { code: 'IMPORT_FAILED', cause: 'RangeError', file: app.at('throws.ts'), line: 3, column: 10 },
      { cause: 'SyntaxError', file: app.at('syntax.ts'), line: 2, column: 11 },
      { cause: 'SyntaxError', file: app.at('syntax.ts'), line: 2, column: 11 },
      { cause: 'SyntaxError', file: app.at('syntax.mjs'), line: 2, column: 13 },
      { cause: 'SyntaxError', file: app.at('syntax.cjs'), line: 3, column: 12 },
      { file: app.at('missing.ts'), line: 2 },
    ]);
  });

  test('a config file runs again when it or a plain import changes, and classes stay', () => {
    const config = (n) =>
      `import { A } from './a.js'; import { port } from './port.js'; export default { A, port, n: ${n}, run: ++(globalThis as any).runs };`;
    const app = project({ 'a.ts': 'export class A {}', 'port.ts': 'export const port = 1;', 'config.ts': config(1) });
    const result = app.run(
      'main.cjs',
      main(`globalThis.runs = 0; const all = [];
        const after = async (file, text) => {
          if (file) require('fs').writeFileSync(file, text);
          all.push(await newReflection().importConfig('config.ts', from).then((all) => all.default, (error) => error.code));
        };
        await after(); await after();
        await after('config.ts', ${JSON.stringify(config(2))}); await after();
        await after('port.ts', 'export const port = 2;');
        await after('config.ts', 'export default (');
        await after('config.ts', ${JSON.stringify(config(1))});
        await after('port.ts', 'export const port = 1;');
        const { value: A } = await load('./a.ts#A', from);
        print(all.map((each) => (each.A ? [each.n, each.port, each.run, each.A === A].join() : each)));`),
    );
    expect(result).toEqual([
      '1,1,1,true',
      '1,1,1,true',
      '2,1,2,true',
      '2,1,2,true',
      '2,2,3,true',
      'IMPORT_FAILED',
      '1,2,4,true',
      '1,1,5,true',
    ]);
  });
});

test('JavaScript can import a linked package that is TypeScript', () => {
  const app = sandbox({
    'config.mjs': `export { Size } from 'shared';`,
    '../shared/package.json': { name: 'shared', type: 'module', exports: './index.ts' },
    '../shared/index.ts': 'export enum Size { Small = 8 }',
  });
  app.link('node_modules/shared', '../shared');
  expect(app.run('main.mjs', `print((await load('./config.mjs#Size.Small', from)).value);`)).toBe(8);
});

test('plain JavaScript loads no resolver, parser or compiler', () => {
  const app = sandbox({
    'a.mjs': `export { B } from './b.js';`,
    'b.js': 'exports.B = class B {};',
    'c.js': 'export class C {}',
    'd.ts': '',
  });
  app.write('package.json', { type: 'commonjs' });
  const result = app.run(
    'main.cjs',
    main(`const heavy = () => Object.keys(require.cache).some((file) => /@babel|analysis.typescript/.test(file));
      await load('./a.mjs#B', from); await load('./b.js#B', from);
      const before = heavy(); await reflection.importFile('d.ts', from); print([before, heavy()]);`),
  );
  expect(result).toEqual([false, true]);
});

test.each([
  ['main.mjs', `const { Client } = await import('dual');`],
  ['main.cjs', `const { Client } = require('dual');`],
])('%s and its YAML files get the build of a dual package that it has', (file, imports) => {
  const app = sandbox({
    'node_modules/dual/package.json': { name: 'dual', exports: { import: './index.mjs', require: './index.cjs' } },
    'node_modules/dual/index.mjs': 'export class Client {}',
    'node_modules/dual/index.cjs': 'exports.Client = class {};',
  });
  const script = `${imports} const same = async (file) => (await load('dual#Client', { ...from, file })).value === Client;
    print([await same(from.file), await same(from.file + '.yaml')]);`;
  expect(app.run(file, main(script))).toEqual([true, true]);
});

test('a barrel may hand on a default interface, or a namespace of types, as if it were a value', () => {
  const app = sandbox({
    'package.json': { type: 'module' },
    'types.ts': 'export default interface Port {} export namespace Ports { export type Id = string } export class A {}',
    'index.ts': "import Port from './types.js'; export { Port }; export { Ports, A } from './types.js';",
  });
  expect(app.run('main.mjs', "print(Object.keys(await reflection.importFile('index.ts', from)));")).toEqual(['A']);
});

test('a base class in a cycle of imports is explained', () => {
  const app = sandbox({
    'a.mts': "import { B } from './b.mjs'; export class A { make = () => new B(); }",
    'b.mts': "import { A } from './a.mjs'; export class B extends A {}",
  });
  const script = "await reflection.importFile('a.mts', from).catch((error) => print(error.message));";
  expect(app.run('main.mjs', script)).toMatch(/b\.mts:1:[^]*in a cycle/);
});

test.each(['module', 'commonjs'])('a scan of many files, in a %s package, runs each once', (type) => {
  const names = Array.from({ length: 60 }, (_, at) => `C${at + 10}`);
  const source = (name) =>
    `${name === 'C10' ? "import './C69.js';" : ''} (globalThis as any).ran.push('${name}'); export class ${name} {}`;
  const app = sandbox({
    'package.json': { type },
    'services.yaml': 'services: { all: { resource: src } }',
    ...Object.fromEntries(names.map((name) => [`src/${name}.ts`, source(name)])),
  });
  app.link('node_modules/kiln-di', CHECKOUT);
  const script = `globalThis.ran = []; const builder = new (await import('kiln-di')).ContainerBuilder();
    await builder.load('services.yaml'); print([ran.sort(), [...builder.getDefinitions().keys()].map((id) => id.name)]);`;
  expect(app.run('main.mjs', script)).toEqual([names, names]);
});

/** The export `result` of the first file as the container gives it, or else the message of the fault. */
function resultOf(files: Record<string, string | object>, type = 'commonjs', compilerOptions = {}, more = {}) {
  const app = sandbox({
    ...files,
    'package.json': { type },
    'tsconfig.json': { compilerOptions },
    'services.yaml': `services: { result: { value: './${Object.keys(files)[0]}#result', public: true } }`,
  });
  for (const [file, bytes] of Object.entries<Buffer>(more)) fs.writeFileSync(app.at(file), bytes);
  app.link('node_modules/kiln-di', CHECKOUT);
  const script = `const builder = new (await import('kiln-di')).ContainerBuilder();
    await builder.load('services.yaml').then(() => builder.compile())
      .then((container) => print(container.get('result')), (error) => print(error.message));`;
  return app.run('main.mjs', script);
}

describe.each(['module', 'commonjs'])('as with tsc, in a %s package', (type) => {
  test('a type that only a declaration file has is not looked for at run time', () => {
    const files = {
      'a.ts': `import { Port } from './types.js'; export { Shape } from './types.js'; const mark = (...all: unknown[]) => {};
        @mark class A { constructor(port: Port) {} } export const result = A.name;`,
      'types.d.ts': 'export interface Port {} export type Shape = {};',
    };
    expect(resultOf(files, type, { experimentalDecorators: true, emitDecoratorMetadata: true })).toBe('A');
  });

  test('accessor fields go with legacy decorators', () => {
    const source = `const seen: unknown[] = []; const key = 'd';
      const mark = (_: object, name: string, { get }: PropertyDescriptor) => void seen.push(name, typeof get);
      class A { @mark public accessor a: number = 1; static accessor b = 2; accessor accessor!: number
        accessor [key] = new (class { accessor #e = 4; e = this.#e })().e }
      const a = new A(); a.accessor = 3;
      export const result = [seen, a.a, A.b, a.accessor, a.d, Object.keys(a)];`;
    expect(resultOf({ 'a.ts': source }, type, { experimentalDecorators: true })).toEqual([
      ['a', 'function'],
      1,
      2,
      3,
      4,
      [],
    ]);
  });

  test('jsxImportSource chooses the runtime, though a bundler is left to compile JSX', () => {
    const files = {
      'a.tsx': 'export const result = <b />;',
      'node_modules/view/package.json': { exports: { './jsx-runtime': './jsx.js' } },
      'node_modules/view/jsx.js': 'exports.jsx = (name) => name;',
    };
    expect(resultOf(files, type, { jsx: 'preserve', jsxImportSource: 'view' })).toBe('b');
  });

  test.each([
    ['\t\tconst b = ;', 'a.ts:2:13'],
    ["const a = '日本語', b = ;", 'a.ts:2:22'],
    ['const a = `one\n\ntwo', 'a.ts:4:4'],
  ])('the syntax error in %j has its column', (line, place) => {
    expect(resultOf({ 'a.ts': `export const result = 1;\n${line}` }, type)).toContain(`${place}: `);
  });
});

test('an ES module imports CommonJS TypeScript in the ways that Node allows once it is compiled', () => {
  const files = {
    'a.mts': `import all from './b.cjs'; import { c } from './c.cjs'; export const result = [all.b, c];`,
    'b.cts': 'export const b = 1;',
    'c.cts': 'const c = 2; export = { c };',
  };
  expect(resultOf(files)).toEqual([1, 2]);
});

test('the query of an import is kept', () => {
  const files = {
    'a.mts': `export { result } from './b.mjs?again';`,
    'b.mts': 'export const result: string = new URL(import.meta.url).search;',
  };
  expect(resultOf(files)).toBe('?again');
});

test('a package does not get the TypeScript that it ships in place of its JavaScript', () => {
  const files = {
    'a.ts': `import built from 'built'; export const result = built;`,
    'node_modules/built/index.js': `module.exports = require('./lib');`,
    'node_modules/built/lib.ts': `export = 'source';`,
    'node_modules/built/lib/index.js': `module.exports = 'built';`,
  };
  expect(resultOf(files)).toBe('built');
});

test('an ES module that is required imports TypeScript, or the fault says why it cannot', () => {
  const files = {
    'a.cts': `export { result } from './b.mjs';`,
    'b.mts': `export { result } from './c.mjs';`,
    'c.mts': `export const result: string = 'found';`,
  };
  expect(resultOf(files)).toMatch(parseInt(process.versions.node) >= 24 ? /^found$/ : /^b\.mts:1:.*\n.*Before Node 24/);
});

test('a module in UTF-16 is refused with the cure', () => {
  const bytes = Buffer.from('\ufeffexport const result = 1;', 'utf16le');
  expect(resultOf({ 'a.ts': '' }, 'commonjs', {}, { 'a.ts': bytes })).toMatch(/^a\.ts:1:1: .*Save it as UTF-8/);
});
