import path from 'node:path';
import ts from '../../tools/typescript.js';
import { buildSync, transformSync } from 'esbuild';
import { ImportPlanner } from '../../src/codegen/import-planner.js';
import { relativeSpecifier } from '../../src/support/relative-specifier.js';
import { sandbox } from '../execution/sandbox.js';

describe('relative specifiers on Windows', () => {
  test.each([
    ['C:\\app\\src\\a.js', 'C:\\app\\out.mjs', true, './src/a.js'],
    ['c:\\app\\..a\\a.js', 'C:\\app\\out.mjs', true, './..a/a.js'],
    ['C:\\app\\c# 100%\\é.js', 'C:\\app\\var\\out.mjs', true, '../c%23 100%25/é.js'],
    ['C:\\app\\c# 100%\\é.js', 'C:\\app\\var\\out.cjs', false, '../c# 100%/é.js'],
    ['D:\\app\\a.js', 'C:\\app\\out.mjs', true, undefined],
    ['\\\\server\\share\\a.js', 'C:\\app\\out.mjs', true, undefined],
  ])('%s from %s', (file, outFile, asUrl, expected) => {
    expect(relativeSpecifier(file, outFile, asUrl, path.win32)).toBe(expected);
  });
});

describe('specifiers', () => {
  const app = sandbox({
    'a.ts': 'export class A {}',
    'm.mts': '',
    'kept/tsconfig.json': { compilerOptions: { allowImportingTsExtensions: true } },
    'inner/node_modules/near/index.js': 'exports.Near = class {};',
    'node_modules/deep/package.json': { name: 'deep' },
    'node_modules/deep/lib/x.js': 'exports.X = class {};',
    'node_modules/dual/package.json': { name: 'dual', exports: { import: './index.mjs', require: './index.cjs' } },
    'node_modules/dual/index.mjs': 'export class Client {}',
    'node_modules/dual/index.cjs': 'exports.Client = class {};',
  });
  const plan = (site, outFile, style) => new ImportPlanner(app.reflection).plan(site, app.at(outFile), style);

  test.each([
    ['a.ts', 'var/out.ts', 'ts', '../a.js'],
    ['m.mts', 'out.d.mts', 'types', './m.mjs'],
    ['a.ts', 'kept/out.ts', 'ts', '../a.ts'],
    ['a.ts', 'out.mjs', 'esm', './a.ts'],
    ['a.ts', 'out.cjs', 'cjs', './a.ts'],
  ])('%s from %s', (file, outFile, style, specifier) => {
    expect(plan({ module: app.at(file), name: 'A', members: [] }, outFile, style).specifier).toBe(specifier);
  });

  test.each([
    ['near#Near', 'inner/services.yaml', 'inner/out.cjs', 'cjs', 'near'],
    ['near#Near', 'inner/services.yaml', 'out.cjs', 'cjs', './inner/node_modules/near/index.js'],
    ['deep/lib/x#X', 'services.yaml', 'out.cjs', 'cjs', 'deep/lib/x'],
    ['deep/lib/x#X', 'services.yaml', 'out.mjs', 'esm', './node_modules/deep/lib/x.js'],
    ['dual#Client', 'services.yaml', 'out.mjs', 'esm', 'dual'],
    ['dual#Client', 'config.cjs', 'out.mjs', 'esm', './node_modules/dual/index.cjs'],
    ['dual#Client', 'config.cjs', 'out.mts', 'ts', 'dual'],
  ])('%s, named in %s, from %s', async (reference, file, outFile, style, specifier) => {
    const { site } = await app.load(reference, { ...app.from, file: app.at(file) });
    expect(plan(site, outFile, style).specifier).toBe(specifier);
  });

  test('a global needs no import', () => {
    expect(plan({ module: 'globalThis', name: 'Map', members: [] }, 'out.mjs', 'esm')).toEqual({
      specifier: '',
      name: 'Map',
      members: [],
    });
  });

  test('isEsm', () => {
    app.write('esm/package.json', { type: 'module' });
    expect(
      ['out.js', 'esm/new/out.js'].map((file) => app.reflection.project.files.statedFormat(app.at(file)) === 'esm'),
    ).toEqual([false, true]);
  });
});

describe.each([
  ['esm', 'out.mjs'],
  ['cjs', 'out.cjs'],
])('a generated %s module reaches every kind of export', (style, outFile) => {
  const files = {
    'esm.mjs': 'export default class A {} export class B { static C = class C {} }',
    'typeless.js': 'export default class D {}',
    'whole.cjs': 'module.exports = class E {}; module.exports.F = class F {};',
    'object.cjs': 'class G {} class I {} module.exports = { G, H: class H {}, I };',
    'computed.cjs': `/*\nexports.J = 1;\n*/ Object.assign(exports, { J: class J {} });`,
    'transpiled.cjs': `Object.defineProperty(exports, '__esModule', { value: true }); exports.default = class K {}; exports.L = class L {};`,
    'minified.cjs': `exports.O=void 0;class O{};Object.defineProperty(exports,"O",{enumerable:!0,get:function(){return O}});`,
    'data.json': { M: { name: 'M' } },
    'c# 100%?/n.mjs': 'export class N {}',
  };
  const references = [
    ...[
      './esm.mjs',
      './esm.mjs#B.C',
      './typeless.js',
      './whole.cjs',
      './whole.cjs#F',
      './object.cjs#G',
      './object.cjs#H',
    ],
    ...[
      './object.cjs#I',
      './computed.cjs#J',
      './transpiled.cjs',
      './transpiled.cjs#L',
      'node:events',
      'node:stream#Readable',
      './minified.cjs#O',
    ],
  ];
  const names = [...'ACDEFGHIJKL', 'EventEmitter', 'Readable', 'O'];

  function generate(all: string[]) {
    const app = sandbox(files);
    const plans = app.run(
      'plan.mjs',
      `process.removeAllListeners('warning'); const plans = [];
      for (const each of ${JSON.stringify(all)})
        plans.push(planner().plan((await load(each, from)).site, '${outFile}', '${style}'));
      print(plans);`,
    );
    const imports = plans.map(({ specifier, name, json }, at) =>
      style === 'esm'
        ? `import { ${name} as v${at} } from '${specifier}'${json ? ` with { type: 'json' }` : ''};`
        : `const v${at} = require('${specifier}')${name === '*' ? '' : `.${name}`};`,
    );
    const values = plans.map(({ members }, at) => [`v${at}`, ...members, 'name'].join('.'));
    app.write(outFile, `${imports.join('\n')}\nconsole.log(JSON.stringify([${values}]));`);
    return {
      app,
      run: (file) => app.run('run.mjs', `process.removeAllListeners('warning'); await import('./${file}');`),
    };
  }

  test('in Node', () => {
    expect(generate([...references, './data.json#M', './c# 100%?/n.mjs#N']).run(outFile)).toEqual([...names, 'M', 'N']);
  });

  test('bundled by esbuild', () => {
    const { app, run } = generate(references);
    buildSync({
      entryPoints: [app.at(outFile)],
      outfile: app.at('bundle.cjs'),
      bundle: true,
      platform: 'node',
      keepNames: true,
    });
    expect(run('bundle.cjs')).toEqual(names);
  });
});

test.each([
  [
    'tsc',
    (text) =>
      ts.transpileModule(text, { compilerOptions: { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2022 } })
        .outputText,
  ],
  ['esbuild', (text) => transformSync(text, { format: 'cjs', platform: 'node' }).code],
])('what %s compiled to CommonJS is imported by name, as Node allows', async (compiler, compile) => {
  const app = sandbox({
    'index.js': compile(`export { A } from './a.js'; export * from './b.js'; export class C {}`),
    'a.js': compile('export class A {}'),
    'b.js': compile('export class B {}'),
  });
  const names = compiler === 'tsc' ? ['A', 'B', 'C'] : ['A', 'C'];
  for (const name of names) {
    const { site } = await app.load(`./index.js#${name}`);
    expect(new ImportPlanner(app.reflection).plan(site, app.at('out.mjs'), 'esm')).toEqual({
      specifier: './index.js',
      name,
      members: [],
    });
  }
  expect(app.run('main.mjs', `print(Object.keys(await import('./index.js')));`)).toEqual(expect.arrayContaining(names));
});

test('a package whose ES module only wraps its CommonJS build is imported by name from either format', () => {
  const app = sandbox({
    'node_modules/db/package.json': { name: 'db', exports: { import: './wrapper.mjs', require: './index.js' } },
    'node_modules/db/index.js': 'exports.Pool = class Pool {};',
    'node_modules/db/wrapper.mjs': "import db from './index.js'; export const Pool = db.Pool;",
  });
  const script = `const { site } = await load('db#Pool', from);
    print(planner().plan(site, 'out.cjs', 'cjs'));`;
  expect(app.run('main.mjs', script)).toEqual({ specifier: 'db', name: 'Pool', members: [] });
});
