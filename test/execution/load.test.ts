import { EventEmitter } from 'node:events';
import { filesUsed } from '../../src/builder/files-used.js';
import { Reflection } from '../../src/execution/reflection.js';
import { NOWHERE } from '../../src/support/source-location.js';
import { faultOf, sandbox } from './sandbox.js';

const nameOf = (loaded) => loaded.value.name;

describe('references', () => {
  const app = sandbox({
    'package.json': { imports: { '#mail': './src/mail.js' } },
    'tsconfig.json': '{ "extends": "./config/base", /* comment */ }',
    'config/base.json': { compilerOptions: { paths: { '@app/*': ['../src/*'], '@app/special': ['../esm.mjs'] } } },
    'src/mail.ts': `export default class Fallback {}
      export class Mailer { static Modes = { fast: 1 } }
      export enum Method { Head = 'HEAD' }
      export interface Transport {}`,
    'src/index.ts': `export * from './mail.js';`,
    'esm.mjs': 'export class Special {} export const nothing = undefined;',
    'whole.cjs': 'module.exports = class Whole {}; module.exports.Part = class Part {};',
    'transpiled.cjs': 'exports.__esModule = true; exports.default = class Inner {};',
    'c#/a#1.js': 'module.exports = class Sharp {}; module.exports.Flat = class Flat {};',
    'data.json': { port: 25 },
  });

  test.each([
    ['./src/mail.ts#Mailer', 'Mailer'],
    ['./src/mail.js#Mailer', 'Mailer'],
    ['./src/mail#Mailer', 'Mailer'],
    ['./src#Mailer', 'Mailer'],
    ['./src/mail.ts', 'Fallback'],
    ['@app/mail.js#Mailer', 'Mailer'],
    ['@app/special#Special', 'Special'],
    ['#mail', 'Fallback'],
    ['#mail#Mailer', 'Mailer'],
    ['./whole.cjs', 'Whole'],
    ['./whole.cjs#Part', 'Part'],
    ['./transpiled.cjs', 'Inner'],
    ['./c#/a#1.js', 'Sharp'],
    ['./c#/a#1.js#Flat', 'Flat'],
  ])('%s', async (reference, name) => {
    expect(app.reflection.loader.siteNamed({ reference, location: app.from })).toBeDefined();
    expect(nameOf(await app.load(reference))).toBe(name);
  });

  test('members, JSON, builtins and exports that are undefined', async () => {
    expect(await app.load('./src/mail.ts#Mailer.Modes.fast')).toEqual({
      value: 1,
      site: { module: app.at('src/mail.ts'), name: 'Mailer', members: ['Modes', 'fast'], from: app.from.file },
    });
    expect((await app.load('./src/mail.ts#Method.Head')).value).toBe('HEAD');
    expect((await app.load('./data.json#port')).value).toBe(25);
    expect((await app.load('./esm.mjs#nothing')).value).toBeUndefined();
    expect(await app.load('events#EventEmitter')).toMatchObject({
      value: EventEmitter,
      site: { module: 'node:events' },
    });
  });

  test('an absolute path, and no naming file', async () => {
    const { value } = await app.load(`${app.at('esm.mjs')}#Special`);
    expect(await app.load('./esm.mjs#Special', NOWHERE)).toMatchObject({ value });
  });

  test.each([
    ['./src/mial.js#Mailer', 'MODULE_NOT_FOUND', 'Did you mean "./src/mail.js"?'],
    ['src/mail.ts#Mailer', 'MODULE_NOT_FOUND', 'write "./src/mail.ts"'],
    ['App\\Mail\\Mailer', 'MODULE_NOT_FOUND', './src/Mailer.ts#Mailer'],
    ['no-such-package#X', 'MODULE_NOT_FOUND', 'Install the package'],
    ['./a\0b.js', 'MODULE_NOT_FOUND', 'relative path'],
    ['', 'MODULE_NOT_FOUND', ''],
    ['./src/mail.ts#Mailre', 'EXPORT_NOT_FOUND', 'Did you mean "Mailer"?'],
    ['./src/mail.ts#Method.Haed', 'EXPORT_NOT_FOUND', 'Did you mean "Head"?'],
    ['./src/mail.ts#Mailer.constructor', 'EXPORT_NOT_FOUND', 'Modes'],
    ['./src/mail.ts#Transport', 'EXPORT_NOT_FOUND', 'Name a class that implements it'],
    ['./esm.mjs', 'EXPORT_NOT_FOUND', './esm.mjs#Special'],
  ])('%j fails with %s', async (reference, code, hint) => {
    expect(await faultOf(() => app.load(reference))).toMatchObject({
      code,
      location: app.from,
      hint: expect.stringContaining(hint),
    });
  });

  test('the site of a value does not depend on the order of loading', async () => {
    const references = ['./src/index.ts#Mailer', './src/mail.ts#Mailer'];
    const sites: unknown[] = [];
    for (const order of [references, references.toReversed()]) {
      const reflection = new Reflection({ projectDir: app.dir });
      for (const reference of order) await app.load(reference, app.from, reflection);
      sites.push(reflection.codes.of((await app.load(references[0]!)).value).site);
    }
    expect(sites[0]).toEqual(sites[1]);
  });
});

test('importModule is used, once a file', async () => {
  const app = sandbox({ 'a.ts': 'export class A {} export class B {}' });
  const exports = { A: class {}, B: class {} };
  const asked: string[] = [];
  const reflection = new Reflection({
    projectDir: app.dir,
    importModule: async (file) => (asked.push(file), exports),
  });
  const loaded = await Promise.all(
    ['./a.js#A', './a.ts#B'].map((reference) => app.load(reference, app.from, reflection)),
  );
  expect(loaded.map(({ value }) => value)).toEqual([exports.A, exports.B]);
  expect(asked).toEqual([app.at('a.ts')]);
});

test('a linked package has its real path and keeps its specifier', async () => {
  const app = sandbox({
    '../mailer/package.json': { name: '@acme/mailer', exports: { './smtp': './smtp.js' } },
    '../mailer/smtp.js': 'exports.Smtp = class Smtp {};',
  });
  app.link('node_modules/@acme/mailer', '../mailer');
  expect((await app.load('@acme/mailer/smtp#Smtp')).site).toEqual({
    module: app.at('../mailer/smtp.js'),
    packageSpecifier: '@acme/mailer/smtp',
    name: 'Smtp',
    members: [],
    from: app.from.file,
  });
});

test('a broken tsconfig.json is reported', async () => {
  const app = sandbox({ 'tsconfig.json': '{ "compilerOptions": ' });
  expect(await faultOf(() => app.load('@app/x'))).toMatchObject({
    code: 'INVALID_TSCONFIG',
    location: { file: app.at('tsconfig.json') },
  });
});

test('paths come from the referenced project that includes the file', async () => {
  const app = sandbox({
    'tsconfig.json': { files: [], references: [{ path: './tsconfig.node.json' }, { path: './tsconfig.app.json' }] },
    'tsconfig.node.json': { include: ['vite.config.ts'] },
    'tsconfig.app.json': { include: ['src/**/*'], compilerOptions: { paths: { '~/*': ['./src/*'] } } },
    'src/a.ts': '',
  });
  const location = { ...app.from, file: app.at('src/services.yaml') };
  expect(app.reflection.loader.siteNamed({ reference: '~/a', location })?.module).toBe(app.at('src/a.ts'));
});

test('a scan lists concrete classes that the file declares and exports, and runs nothing', async () => {
  const app = sandbox({
    'a.ts': `throw new Error('ran');
import { Other } from './other.js';
export class Named {}
class Later {}
class Hidden {}
export abstract class Abstract {}
export declare class Declared {}
export const Expression = class {};
export { Later as Renamed, Other };
export { Far } from './other.js';
export default Named;`,
    'b.mjs': 'export default class {}',
    'c.cjs': 'class A {} class B {} module.exports = { A, C: class {}, d() {} }; exports.E = B;',
    'd.cjs': 'module.exports = class Whole {};',
    'e.cts': 'class Assigned {} export = Assigned;',
    'none.ts': 'export const x = 1;',
    'broken.ts': '\nexport class { (',
  });
  const scan = (file) =>
    app.reflection.analysis.scan(
      app.reflection.loader.siteNamed({ reference: `./${file}`, location: app.from })!,
      () => false,
    );
  const names = (file) => scan(file).map(({ name }) => name);
  expect(['a.ts', 'b.mjs', 'c.cjs', 'd.cjs', 'e.cts', 'none.ts'].map(names)).toEqual([
    ['Named', 'Expression', 'Renamed'],
    ['default'],
    ['A', 'C', 'E'],
    ['default'],
    ['default'],
    [],
  ]);
  expect(scan('a.ts')[0]!.location).toMatchObject({ line: 3, column: 14 });
  expect(await faultOf(() => names('broken.ts'))).toMatchObject({ code: 'IMPORT_FAILED', location: { line: 2 } });
});

test('filesUsed holds all that shaped the answers, and no more', async () => {
  const app = sandbox({
    'tsconfig.json': { extends: 'shared-config/base.json' },
    'node_modules/shared-config/base.json': {},
    'a.ts': `import type { T } from './types.js'; import './b.js'; export class A { constructor(t: T) {} }`,
    'b.ts': `import 'dep'; export {};`,
    'types.d.ts': 'export interface T {}',
    'pass.mjs': `import {\n x\n} from "./deep/helper.cjs";`,
    'deep/helper.cjs': `exports.x = require('./data.json');`,
    'deep/data.json': {},
    'unused.ts': '',
    'node_modules/dep/package.json': { name: 'dep' },
    'node_modules/dep/index.js': `require('./inner.js');`,
    'node_modules/dep/inner.js': '',
  });
  app.reflection.facts.signatureOf(app.reflection.codes.of((await app.load('./a.ts#A')).value), {
    kind: 'constructor',
  });
  expect(filesUsed(app.reflection, [app.at('pass.mjs')])).toEqual(
    [
      ...[
        'a.ts',
        'b.ts',
        'deep/data.json',
        'deep/helper.cjs',
        'node_modules/dep/index.js',
        'node_modules/dep/inner.js',
        'node_modules/dep/package.json',
      ],
      ...['node_modules/shared-config/base.json', 'package.json', 'pass.mjs', 'tsconfig.json', 'types.d.ts'],
    ].map(app.at),
  );
});
