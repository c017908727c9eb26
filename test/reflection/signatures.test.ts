import path from 'node:path';
import 'reflect-metadata';
import { CHECKOUT, named, sandbox } from './sandbox.js';

const other = (text) => ({ kind: 'other', text });
const LOGGER = named('./src/log.ts#Logger');

describe('types in TypeScript source', () => {
  const cases: [string, object][] = [
    ['Logger', { type: LOGGER, optional: false, nullable: false }],
    ['Renamed', { type: LOGGER }],
    ['all.Logger', { type: LOGGER }],
    ['all.inner.Logger', { type: LOGGER }],
    ['Aliased', { type: LOGGER }],
    ['Default', { type: named('./src/log.ts#Sink') }],
    ["import('./log.js').Logger", { type: LOGGER }],
    ['Twin', { type: named('./src/twin.ts#Logger') }],
    ['Space.Inner', { type: named('./src/log.ts#Space.Inner') }],
    ['Repo<Logger>', { type: named('./src/log.ts#Repo') }],
    ['Readonly<Logger>', { type: LOGGER }],
    ['Logger | null', { type: LOGGER, nullable: true, optional: false }],
    ['Maybe<Logger>', { type: LOGGER, optional: true }],
    ['readonly Logger[]', { type: { kind: 'array', item: LOGGER } }],
    ['ReadonlyArray<Logger>', { type: { kind: 'array', item: LOGGER } }],
    ['Loggers', { type: { kind: 'array', item: LOGGER } }],
    ['Iterable<Logger>', { type: { kind: 'iterable', item: LOGGER } }],
    ['(() => Logger)', { type: { kind: 'closure', result: LOGGER } }],
    ['Settings', { type: named('./src/log.ts#Settings') }],
    ['Handler', { type: named('./src/log.ts#Handler') }],
    ['Clock', { type: named('./src/log.ts#Clock') }],
    ['Either', { type: named('./src/log.ts#Either') }],
    ['Json', { type: named('./src/log.ts#Json') }],
    ['Map<string, T>', { type: named('globalThis#Map') }],
    ['NodeUrl', { type: named('globalThis#URL') }],
    ['T', { type: other('T') }],
    ['string', { type: other('string') }],
    ['Level', { type: other('Level') }],
    ['Record<string, Logger>', { type: other('Record<string, Logger>') }],
    ['Logger | Settings', { type: other('Logger | Settings') }],
    ['Lost', { type: { ...other('Lost'), unresolved: true } }],
    ['Circular', { type: { ...other('Circular'), unresolved: true } }],
  ];
  const app = sandbox(
    {
      'tsconfig.json': { compilerOptions: { baseUrl: '.', paths: { '@/*': ['src/*'] } } },
      'src/log.ts': `export interface Logger {} export default interface Sink {} export interface Repo<T> {}
        export interface T {} export namespace Space { export interface Inner {} } export enum Level { Low }
        export type Aliased = Logger; export type Maybe<T> = T | undefined; export type Loggers = Array<Logger>;
        export type Settings = { port: number }; export type Handler = (event: string) => void;
        export type Clock = () => Date; export type Either = Logger | Settings; export type Json = Json[] | Json[][];`,
      'src/twin.ts': `export interface Logger {} export { Circular } from './index.js';`,
      'src/index.ts': `export * from './log.js'; export * as inner from './log.js'; export * from './index.js';
        export type { Logger as Renamed } from './log.js'; export { Circular } from './twin.js';`,
      'src/user.ts': `import type { Logger, Renamed, Aliased, Space, Repo, Maybe, Loggers, Settings, T } from '@/index.js';
        import type { Handler, Clock, Either, Json, Level, Circular } from '.';
        import type * as all from './index.js'; import type Default from './log.js';
        import type { Logger as Twin } from './twin'; import type { Lost } from './missing.js';
        import type { URL as NodeUrl } from 'node:url';
        export class User<T> { constructor(${cases.map(([type], at) => `p${at}: ${type}`).join()}) {} }`,
    },
    'a #1 [100%] é',
  );

  test.each(cases.map(([type, expected], at) => [type, expected, at] as const))('%s', async (_, expected, at) => {
    expect((await app.parameters('./src/user.ts#User'))[at]).toMatchObject(expected);
  });

  test('typeNamed gives the keys that parameters have', () => {
    const typeNamed = (reference) => app.reflection.typeNamed(reference, app.from);
    expect(typeNamed('./src/index.js#Aliased')).toMatchObject({ key: LOGGER.key, hasValue: false });
    expect(typeNamed('@/log#Handler')).toMatchObject({ key: './src/log.ts#Handler', hasValue: false });
    expect(typeNamed('./src/user.ts#User')).toMatchObject({ key: './src/user.ts#User', hasValue: true });
    expect(typeNamed('./src/log.ts#Nothing')).toBeUndefined();
  });
});

describe('members', () => {
  const app = sandbox({
    'base.ts': `export interface Root {} export interface Dep extends Root {} export interface Common { dep: Dep; tag?: string }
export abstract class Base implements Dep {
  constructor(protected readonly dep: Dep, size = 1, label?: string, ...more: number[]) {}
  setDep(this: Base, dep: Dep) {}
  static make(dep: Dep): Promise<Dep> { return null!; }
}
export const mixin = (parent: any) => class extends parent {};`,
    'a.ts': `import { Base, mixin, type Dep, type Common } from './base.js';
      interface Options extends Common { retries: number }
      type Make = (dep: Dep) => Dep;
      export class Child extends Base { handle = (dep: Dep) => {}; }
      export class Mixed extends mixin(Base) {}
      export class Empty {}
      export class Overloaded { constructor(a: Dep); constructor(a: Dep, b: string); constructor(...all: unknown[]) {} }
      export class Destructured { constructor({ dep, retries = 3 }: Options) {} }
      export class Picked { constructor({ dep }: Partial<Omit<Options, 'tag'>>, inPlace: { dep: Dep }, whole: Options) {} }
      export const arrow = async (dep: Dep): Promise<Child> => null!;
      export const typed: Make = (dep) => dep;
      export const queried: typeof arrow = Object.assign(() => {});
      interface Callable { (dep: Dep): Empty } export const callable: Callable = Object.assign(() => {});
      export function inferred() { return new Empty(); }
      export const factories = { build(dep: Dep): Empty { return null!; } };`,
  });
  const DEP = named('./base.ts#Dep');

  test.each(['Child', 'Mixed'])('%s inherits its constructor, methods and types', async (name) => {
    const reference = `./a.ts#${name}`;
    expect(await app.parameters(reference)).toMatchObject([
      { name: 'dep', type: DEP, location: { file: app.at('base.ts'), line: 3, column: 34 } },
      { name: 'size', hasDefault: true, optional: false },
      { name: 'label', optional: true },
      { name: 'more', rest: true },
    ]);
    expect(await app.parameters(reference, { kind: 'method', name: 'setDep' })).toMatchObject([{ type: DEP }]);
    expect(await app.signature(reference, { kind: 'static', name: 'make' })).toMatchObject({
      returns: [DEP],
      returnsPromise: true,
    });
    expect(await app.signature(reference, { kind: 'method', name: 'missing' })).toBeUndefined();
    const types = await app.typesOf(reference);
    expect([types[0], ...types.slice(-3)]).toEqual([reference, './base.ts#Base', DEP.key, './base.ts#Root']);
  });

  test('no constructor, overloads, and a method that is a property', async () => {
    expect(await app.parameters('./a.ts#Empty')).toEqual([]);
    expect(await app.parameters('./a.ts#Overloaded')).toMatchObject([
      { type: DEP, optional: false },
      { name: 'b', optional: true },
    ]);
    expect(await app.parameters('./a.ts#Child', { kind: 'method', name: 'handle' })).toMatchObject([{ type: DEP }]);
    expect(app.reflection.supertypesOf(DEP.key)).toEqual([DEP.key, './base.ts#Root']);
  });

  test('options objects', async () => {
    const [options] = await app.parameters('./a.ts#Destructured');
    expect(options!.name).toBeUndefined();
    expect(options!.members).toMatchObject([
      { name: 'dep', type: DEP, optional: false, location: { file: app.at('base.ts'), line: 1 } },
      { name: 'tag', optional: true },
      { name: 'retries', hasDefault: true },
    ]);
    expect((await app.parameters('./a.ts#Picked')).map(({ members }) => members)).toMatchObject([
      [{ name: 'dep', optional: true }, { name: 'retries' }],
      [{ name: 'dep', type: DEP }],
      undefined,
    ]);
  });

  test.each([
    ['arrow', { parameters: [{ type: DEP }], returns: [named('./a.ts#Child')], returnsPromise: true }],
    ['typed', { parameters: [{ type: DEP }], returns: [DEP], returnsPromise: false }],
    ['queried', { parameters: [{ type: DEP }], returnsPromise: true }],
    ['callable', { parameters: [{ type: DEP }], returns: [named('./a.ts#Empty')] }],
    ['inferred', { parameters: [], returns: [named('./a.ts#Empty')] }],
    ['factories.build', { parameters: [{ type: DEP }], returns: [named('./a.ts#Empty')] }],
    ['Base.make', { parameters: [{ type: DEP }], returnsPromise: true }],
  ])('the function %s', async (name, expected) => {
    const file = name.startsWith('Base') ? './base.ts' : './a.ts';
    expect(await app.signature(`${file}#${name}`, { kind: 'function' })).toMatchObject(expected);
  });
});

describe.each([
  ['with', true],
  ['without', false],
])('packages, %s @types/node', (_, hasNodeTypes) => {
  const app = sandbox(
    {
      'node_modules/dual/package.json': { name: 'dual', exports: { import: './esm/index.mjs', require: './index.js' } },
      'node_modules/dual/index.js': 'exports.Client = class { constructor(a) {} };',
      'node_modules/dual/index.d.ts': `export declare class Client { constructor(options?: Options) } interface Options {}`,
      'node_modules/dual/esm/index.mjs': `export { Client } from '../index.js';`,
      'node_modules/dual/esm/index.d.mts': `export declare class Client { constructor(options?: Options) } interface Options {}`,
      'node_modules/old/package.json': { name: 'old' },
      'node_modules/old/index.js': 'module.exports = function Old() {}; module.exports.Pool = function () {};',
      'node_modules/@types/old/package.json': { name: '@types/old', types: 'index.d.ts' },
      'node_modules/@types/old/index.d.ts': `export = Old; declare class Old {} declare namespace Old { class Pool extends Old {} }`,
      'node_modules/wrapped/package.json': { name: 'wrapped', types: 'types.d.ts' },
      'node_modules/wrapped/index.js': 'exports.Model = class {};',
      'node_modules/wrapped/types.d.ts': `declare module 'wrapped' { class Model {} }`,
      'node_modules/untyped/index.js': `module.exports = { Plain: require('./plain') };`,
      'node_modules/untyped/plain.js': 'module.exports = class Plain {};',
      'a.ts': `import type { Client } from 'dual'; import type Old from 'old'; import type { Model } from 'wrapped';
        import type { Plain } from 'untyped'; import { EventEmitter } from 'node:events'; import type Events from 'events';
        import { Readable } from 'stream';
        export class A { constructor(a: Client, b: Old, c: Old.Pool, d: Model, e: Plain, f: EventEmitter, g: Events, h: Readable) {} }
        export class Source extends Readable {} export class Bus extends EventEmitter {}`,
    },
    'a#b',
  );
  if (hasNodeTypes) app.link('node_modules/@types/node', path.join(CHECKOUT, 'node_modules/@types/node'));

  test.each(
    [
      'dual#Client',
      'old',
      'old#Pool',
      'wrapped#Model',
      'untyped#Plain',
      'events',
      'node:events#EventEmitter',
      'stream#Readable',
    ].map((reference, at) => [reference, at] as const),
  )('%s has the key of its declaration', async (reference, at) => {
    const [key] = await app.typesOf(reference);
    expect((await app.parameters('./a.ts#A'))[at]!.type).toMatchObject({ kind: 'named', key });
  });

  test('signatures and parents come from declarations', async () => {
    expect(await app.parameters('dual#Client')).toMatchObject([{ name: 'options', optional: true }]);
    expect(await app.typesOf('old#Pool')).toContain((await app.typesOf('old'))[0]);
    const [emitter] = await app.typesOf('events');
    expect(await app.typesOf('./a.ts#Source')).toContain(emitter);
  });

  test("a class that extends one of Node's needs no argument", async () => {
    const parameters = await app.parameters('./a.ts#Bus');
    expect(parameters.filter(({ optional, rest }) => !optional && !rest)).toEqual([]);
  });
});

describe('without types', () => {
  test('plain JavaScript gives names and defaults, past constructors that only forward', async () => {
    const app = sandbox({
      'a.cjs': `class A { constructor(host, { port = 1 } = {}) {} }
        class B extends A { constructor() { super(...arguments); this.x = 1; } } module.exports = { B };`,
    });
    expect(await app.parameters('./a.cjs#B')).toMatchObject([
      { name: 'host', type: other(''), location: { line: 1 } },
      { hasDefault: true, members: [{ name: 'port', hasDefault: true }] },
    ]);
  });

  test('compiled JavaScript is read through the source that it came from', async () => {
    const app = sandbox({
      'tsconfig.json': { compilerOptions: { outDir: 'build' } },
      'src/a.ts': 'interface Dep {} export class A { constructor(dep: Dep) {} }',
      'build/a.js': 'exports.A = class A { constructor(dep) {} };',
    });
    expect(await app.parameters('./build/a.js#A')).toMatchObject([{ type: named('./src/a.ts#Dep') }]);
  });

  test('with no source, the text of the function and its metadata', () => {
    const { reflection } = sandbox({});
    const [Dep, Twin, A, B, C] = new Function(`class Dep {}
      class A { constructor(dep, name, size = 2) {} async set(dep) { super.x(this.#p); } #p; }
      return [Dep, class Dep {}, A, class B extends A {}, class C extends A { constructor(other) {} }];`)();
    Reflect.defineMetadata('design:paramtypes', [Dep, String, Object], A);
    Reflect.defineMetadata('design:paramtypes', [Twin], A.prototype, 'set');
    const [dep, twin] = [Dep, Twin].map((each) => reflection.typesOf(each)[0]);
    expect(dep).not.toBe(twin);
    expect(reflection.signatureOf(B, { kind: 'constructor' })!.parameters).toMatchObject([
      { name: 'dep', type: { kind: 'named', key: dep } },
      { type: other('String') },
      { hasDefault: true, type: other('Object') },
    ]);
    expect(reflection.signatureOf(B, { kind: 'method', name: 'set' })).toMatchObject({
      parameters: [{ type: { key: twin } }],
      returnsPromise: true,
    });
    expect(reflection.signatureOf(C, { kind: 'constructor' })!.parameters).toMatchObject([{ type: other('') }]);
    expect(reflection.typesOf(B)).toContain(reflection.typesOf(A)[0]);
  });
});

test('classes declared inside a function have types too', async () => {
  const { reflection } = sandbox({});
  class Dep {}
  class Local {
    constructor(readonly dep: Dep) {}
  }
  await reflection.trace(new Map([Dep, Local].map((each) => [each, { file: __filename, line: 1, column: 1 }])));
  expect(reflection.signatureOf(Local, { kind: 'constructor' })!.parameters).toMatchObject([
    { type: { key: reflection.typesOf(Dep)[0] } },
  ]);
  expect(reflection.siteOf(Local)).toBeUndefined();
  expect(reflection.fileOf(Local)).toBe(__filename);
});
