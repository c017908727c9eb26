import { AMBIGUOUS, FAILED, type Cases } from '../case.js';

const FAX = 'export class Fax implements Mailer { send() {} }';
const BOTH = 'export class Both implements Logger, Mailer { log() {} send() {} }';
const CTOR = 'type Ctor<T = {}> = new (...args: any[]) => T;';
const TIMED = `${CTOR} function Timed<B extends Ctor>(Base: B) { return class extends Base implements Clock { now() { return 0; } }; }`;

export const COMPUTED: Cases = {
  'ReturnType of a factory': {
    code: "export function makeDb() { return { is: 'db' }; }",
    takes: 'a: ReturnType<typeof makeDb>',
    gets: 'db',
  },
  'ReturnType of two factories of one shape': {
    code: "export const makeA = () => ({ is: 'a' }); export const makeB = () => ({ is: 'b' }); type B = ReturnType<typeof makeB>;",
    takes: 'b: B, a: ReturnType<typeof makeA>',
    gets: 'b, a',
  },
  'Awaited ReturnType': {
    code: "export async function makeDb() { return { is: 'db' }; } type Db = Awaited<ReturnType<typeof makeDb>>;",
    takes: 'a: Db',
    gets: 'db',
  },
  'an interface that extends a ReturnType': {
    code: "function build() { return { is: 'db' }; } export interface Db extends ReturnType<typeof build> {} export const makeDb = (): Db => build();",
    takes: 'a: Db',
    gets: 'db',
  },
  InstanceType: { takes: 'a: InstanceType<typeof Smtp>', gets: 'Smtp' },
  'an indexed type': {
    code: 'interface Ports { mail: Mailer; logs: Logger[] }',
    takes: "a: Ports['mail'], b: Ports['logs'], c: Ports['logs'][number]",
    gets: 'Smtp, [Stdout], Stdout',
  },
  'a parameter of another function': {
    code: 'declare function f(a: Logger, b: Mailer): void;',
    takes: 'a: Parameters<typeof f>[1]',
    gets: 'Smtp',
  },
  'a conditional type': {
    code: "type Port<K> = K extends 'log' ? Logger : Mailer;",
    takes: "a: Port<'log'>, b: Port<'mail'>",
    gets: 'Stdout, Smtp',
  },
  'NonNullable, Exclude and Extract': {
    takes: 'a: NonNullable<Logger | null>, b: Exclude<Logger | Mailer, Logger>, c: Extract<Logger | string, object>',
    gets: 'Stdout, Smtp, Stdout',
  },
  'Pick, Omit, Readonly and Partial': {
    code: 'export class Db { read() {} write() {} }',
    takes: "a: Pick<Db, 'read'>, b: Omit<Db, 'read'>, c: Readonly<Db>, d: Partial<Db>",
    gets: 'Db, Db, Db, Db',
  },
  'an alias of a Pick': {
    code: "export class Db { read() {} write() {} } type Reader = Pick<Db, 'read'>;",
    takes: 'a: Reader, b: Reader[]',
    gets: 'Db, [Db]',
  },
  'an alias of an Omit': {
    code: "export class Db { read() {} write() {} } type Reader = Omit<Db, 'write'>;",
    takes: 'a: Reader, b?: Reader',
    gets: 'Db, Db',
  },
  'a Readonly of a Pick': {
    code: 'export class Db { read() {} write() {} }',
    takes: "a: Readonly<Pick<Db, 'read'>>, b: Required<Logger>",
    gets: 'Db, Stdout',
  },
  'a Pick of a generic type': {
    code: 'export class Dogs extends Table<Dog> {} export class Cats extends Table<Cat> {}',
    takes: "a: Pick<Table<Cat>, 'rows'>",
    gets: 'Cats',
  },
  'a service that implements only a Pick': {
    code: "export interface Db { read(): void; write(): void } export class Replica implements Pick<Db, 'read'> { read() {} }",
    takes: "a: Pick<Db, 'read'>, b?: Db",
    gets: 'Replica',
  },
  'a service that implements a Partial': {
    code: 'export class Half implements Partial<Clock> { half = 1; now?: () => number }',
    takes: 'a: Clock',
    refused: FAILED,
  },
  'an import type': { takes: "a: import('./index.js').Mailer", gets: 'Smtp' },
  'typeof a value service': {
    code: "export const theConfig = { is: 'config', port: 1 };",
    takes: 'a: typeof theConfig',
    gets: 'config',
  },
  'typeof a frozen value service': {
    code: "export const theConfig = Object.freeze({ is: 'config' } as const); type Config = typeof theConfig;",
    takes: 'a: Config',
    gets: 'config',
  },
  'a type inferred from a schema': {
    code: `const schema = { parse: () => ({ is: 'config' }) }; type Infer<S> = S extends { parse(): infer T } ? T : never;
      export type Config = Infer<typeof schema>; export const makeConfig = () => schema.parse();`,
    takes: 'a: Config',
    gets: 'config',
  },
  'a class itself': { takes: 'a: typeof Smtp', refused: FAILED },
  'a promise of a service': { takes: 'a: Promise<Logger>', gets: 'Promise' },
  'a type alias of an object, implemented': {
    code: 'export type Port = { open(): void }; export class Serial implements Port { open() {} }',
    takes: 'a: Port, b: Port[]',
    gets: 'Serial, [Serial]',
  },
  'a generic alias of an object, implemented': {
    code: 'export type Port<T> = { item?: T; open(): void }; export class A implements Port<Dog> { item?: Dog; open() {} } export class B implements Port<Cat> { item?: Cat; open() {} }',
    takes: 'a: Port<Cat>',
    gets: 'B',
  },
  'a service that fits only by shape': {
    code: 'export class Watch { now() { return 1; } }',
    takes: 'a: Clock',
    refused: FAILED,
    says: /Watch/,
  },
  'an empty interface': {
    code: 'export interface Plugin {} export class A implements Plugin {}',
    takes: 'a: Plugin, b: Plugin[]',
    gets: 'A, [A]',
  },
  'an empty interface with no service': { code: 'export interface Plugin {}', takes: 'a: Plugin', refused: FAILED },
  'a class used as an interface': {
    code: 'export abstract class Port { abstract open(): void } export class Serial implements Port { open() {} }',
    takes: 'a: Port',
    gets: 'Serial',
  },
  'a class wins over its subclass': {
    code: 'export class Secure extends Smtp {}',
    takes: 'a: Smtp, b: Smtp[]',
    gets: 'Smtp, [Smtp, Secure]',
  },
};

export const COMBINED: Cases = {
  'an intersection': { code: BOTH, takes: 'a: Logger & Mailer, b: (Mailer & Logger)[]', gets: 'Both, [Both]' },
  'an intersection that no service is': { takes: 'a: Logger & Mailer', refused: FAILED },
  'a part of an implemented intersection': {
    code: 'type All = Clock & Repo<Dog>; export class One implements All { rows: Dog[] = []; now() { return 1; } }',
    takes: 'a: Clock, b: All, c: Repo<Dog>',
    gets: 'One, One, One',
  },
  'a part of a returned intersection': {
    code: "export const makeIt = (): Clock & { is: string } => ({ is: 'it', now: () => 1 });",
    takes: 'a: Clock',
    gets: 'it',
  },
  'an intersection with a shape': {
    code: 'export class Fax implements Mailer { send() {} close() {} }',
    takes: 'a: Mailer & { close(): void }',
    gets: 'Fax',
  },
  'an intersection of Picks': { code: BOTH, takes: "a: Pick<Logger, 'log'> & Pick<Mailer, 'send'>", gets: 'Both' },
  'a branded service': {
    code: "type Replica = Clock & { readonly brand: 'replica' }; export const makeA = () => ({ is: 'a' }) as unknown as Replica; export const makeB = () => ({ is: 'b' }) as unknown as Clock;",
    takes: 'a: Replica',
    gets: 'a',
  },
  'a branded string': { code: "type Url = string & { brand: 'url' };", takes: 'a: Url', refused: FAILED },
  'a branded string from a factory': {
    code: "export type Url = string & { brand: 'url' }; export const makeUrl = (): Url => 'u' as Url;",
    takes: 'a: Url',
    gets: "'u'",
  },
  'null and undefined': {
    takes: 'a: Logger | null, b: Clock | null, c: Clock | undefined, d: Mailer | null | undefined',
    gets: 'Stdout, null, undefined, Smtp',
  },
  'an alias that adds undefined': {
    code: 'type Maybe<T> = T | undefined;',
    takes: 'a: Maybe<Clock>, b: Maybe<Logger>',
    gets: 'undefined, Stdout',
  },
  'a union of two services': { takes: 'a: Logger | Mailer', refused: AMBIGUOUS },
  'a union from a factory': {
    code: "export type Level = 'low' | 'high'; export const makeLevel = (): Level => 'low';",
    takes: 'a: Level, b: Level | null',
    gets: "'low', 'low'",
  },
  'a factory of either class': {
    code: `class A implements Clock { a = 1; now() { return 1; } } class B implements Clock { b = 1; now() { return 2; } }
      export const makeClock = () => (Date.now() > 0 ? new A() : new B());`,
    takes: 'a: Clock, b?: B',
    gets: 'A',
  },
  'a list of an enum': { code: 'export enum Level { Low }', takes: 'a: Level[]', refused: FAILED },
  'a list of strings': { takes: 'a: string[]', refused: FAILED },
  'a list of a union of services': { takes: 'a: (Logger | Mailer)[]', gets: '[Stdout, Smtp]' },
  'any, unknown and object': { takes: 'a?: any, b?: unknown, c?: object, d?: {}', gets: '' },
  'a required any': { takes: 'a: any', refused: FAILED },
  'a record of services': { takes: 'a: Record<string, Logger>', refused: FAILED },
  'a map of services': {
    code: 'export class Registry extends Map<string, Logger> {}',
    takes: 'a: Map<string, Logger>',
    refused: FAILED,
  },
  'a subclass of Map, by name': {
    code: 'export class Registry extends Map<string, Mailer> {}',
    takes: 'a: Registry, b = new Map<string, Mailer>()',
    gets: 'Registry',
  },
  'lists however spelt': {
    code: `${FAX} type Mailers = Array<Mailer>;`,
    takes: 'a: readonly Mailer[], b: ReadonlyArray<Mailer>, c: Mailers, d?: Mailer[], e: Readonly<Mailer[]> = []',
    gets: Array(5).fill('[Smtp, Fax]').join(', '),
  },
  'an iterable': {
    code: `${FAX} export const makeApp = (all: Iterable<Mailer>) => ({ got: [...all] });`,
    gets: 'Smtp, Fax',
  },
  'a list leaves out its consumer': {
    code: 'export class App implements Mailer { constructor(readonly all: Mailer[]) {} send() {} }',
    gets: '[Smtp]',
  },
  'two of a type': { code: FAX, takes: 'a: Mailer', refused: AMBIGUOUS },
  'two of a type, optional': { code: FAX, takes: 'a?: Mailer', refused: AMBIGUOUS },
  'closures however spelt': {
    code: 'type Lazy<T> = () => T; interface Provider<T> { (): T }',
    takes: 'a: () => Logger, b: Lazy<Mailer>, c: Provider<Logger>',
    gets: '() => Stdout, () => Smtp, () => Stdout',
  },
  'a default without a declared type is kept': { takes: 'a = new Smtp(), b = 5, c: Clock = Date', gets: '' },
  'a rest list': { code: FAX, takes: 'a: Logger, ...b: Mailer[]', gets: 'Stdout, Smtp, Fax' },
  'a rest tuple': { takes: '...all: [Logger, Mailer]', gets: 'Stdout, Smtp' },
  'a rest tuple with labels and an optional end': {
    takes: '...all: [logger: Logger, clock?: Clock, mailer?: Mailer]',
    gets: 'Stdout, undefined, Smtp',
  },
  'a rest tuple that ends in a list': { code: FAX, takes: '...all: [Logger, ...Mailer[]]', gets: 'Stdout, Smtp, Fax' },
  'a rest tuple with a missing service': { takes: '...all: [Logger, Clock]', refused: FAILED },
  'ConstructorParameters of a parent': {
    code: `export class Base { constructor(readonly a: Logger, readonly b: Mailer) {} }
      export class App extends Base { constructor(...args: ConstructorParameters<typeof Base>) { super(...args); } }`,
    gets: 'Stdout, Smtp',
  },
};

export const CLASSES: Cases = {
  'a mixin keeps its base': {
    code: `${TIMED} class Base implements Repo<Dog> { rows: Dog[] = [] } export class Dogs extends Timed(Base) {}`,
    takes: 'a: Base, b: Repo<Dog>',
    gets: 'Dogs, Dogs',
  },
  'a mixin adds an interface': {
    code: `${TIMED} export class Watch extends Timed(class {}) {}`,
    takes: 'a: Clock',
    gets: 'Watch',
  },
  'a mixin keeps the constructor': {
    code: `${TIMED} class Base { constructor(readonly a: Logger) {} } export class App extends Timed(Timed(Base)) {}`,
    gets: 'Stdout',
  },
  'a mixin with a declared result': {
    code: `${CTOR} function Timed<B extends Ctor>(Base: B): B & Ctor<Clock> { return class extends Base { now() { return 0; } }; }
      class Base { constructor(readonly a: Logger) {} } export class Watch extends Timed(Base) {}`,
    takes: 'a: Clock, b: Base',
    gets: 'Watch, Watch',
  },
  'a mixin of any': {
    code: 'const mixin = (parent: any) => class extends parent {}; class Base { constructor(readonly a: Logger) {} } export class App extends mixin(Base) {}',
    gets: 'Stdout',
  },
  'an exported mixin result': {
    code: `${TIMED} class Base { is = 'watch' } export const Watch = Timed(Base); export type Watch = InstanceType<typeof Watch>;`,
    services: ['./index.ts#Watch: {}'],
    takes: 'a: Watch | null, b: Clock | null',
    gets: 'watch, watch',
  },
  'a class factory': {
    code: `function tableOf<T>() { return class extends Table<T> {}; } export class Dogs extends tableOf<Dog>() {} export class Cats extends tableOf<Cat>() {}`,
    takes: 'a: Table<Cat>',
    gets: 'Cats',
  },
  'a class factory with a constructor': {
    code: `export class Dogs extends Table<Dog> {} export class Cats extends Table<Cat> {}
      function crud<T>() { return class { constructor(readonly table: Table<T>) {} }; } export class App extends crud<Dog>() {}`,
    gets: 'Dogs',
  },
  'two classes from one factory': {
    code: `function named(is: string) { return class { is = is; }; } export const A = named('a'); export const B = named('b');`,
    services: ['./index.ts#A: {}', './index.ts#B: {}'],
    takes: 'a: InstanceType<typeof A>[]',
    gets: '[a, b]',
  },
  'a class expression': {
    code: 'export const Watch = class implements Clock { now() { return 1; } };',
    takes: 'a: Clock',
    gets: 'Watch',
  },
  'a class exported under another name': {
    code: 'class Watch implements Clock { now() { return 1; } } export { Watch as Timer, Watch as default };',
    takes: 'a: Clock, b: Watch[]',
    gets: 'Watch, [Watch]',
  },
  'a class merged with an interface': {
    code: 'export interface Watch extends Clock {} export class Watch {}',
    takes: 'a: Clock',
    gets: 'Watch',
  },
  'an interface declared twice': {
    code: 'export interface Port { a?: 1 } export interface Port extends Clock {} export class Watch implements Port { now() { return 1; } }',
    takes: 'a: Clock, b: Port',
    gets: 'Watch, Watch',
  },
  'an interface and a constant of one name': {
    code: "export const Clock = Symbol('Clock'); export class Watch implements Clock { now() { return 1; } }",
    takes: 'a: Clock',
    gets: 'Watch',
  },
  'an interface in a namespace': {
    code: 'export namespace Ports { export interface Mailer { post(): void } } export class Pigeon implements Ports.Mailer { post() {} }',
    takes: 'a: Ports.Mailer, b: Mailer',
    gets: 'Pigeon, Smtp',
  },
  'an interface that extends a class': {
    code: 'class Base { base = 1 } export interface Port extends Base {} export class One implements Port { base = 2 }',
    takes: 'a: Base',
    gets: 'One',
  },
  'a global interface': {
    code: 'declare global { interface Metrics { count(): void } } export class Statsd implements Metrics { count() {} }',
    takes: 'a: Metrics',
    gets: 'Statsd',
  },
  'an interface of an ambient file': {
    files: { 'ambient.d.ts': 'declare namespace Shop { interface Till { open(): void } }' },
    code: 'export class Drawer implements Shop.Till { open() {} }',
    takes: 'a: Shop.Till, b: Shop.Till[]',
    gets: 'Drawer, [Drawer]',
  },
  'an augmented interface of dependencies': {
    files: { 'deps.ts': 'export interface Deps {}' },
    code: "import type { Deps } from './deps.js'; declare module './deps.js' { interface Deps { logger: Logger } }",
    takes: 'a: Deps',
    gets: '{logger: Stdout}',
  },
  'an augmentation that adds a parent': {
    files: { 'port.ts': 'export interface Port { open(): void }' },
    code: "import type { Port } from './port.js'; declare module './port.js' { interface Port extends Clock {} } export class Serial implements Port { open() {} now() { return 1; } }",
    takes: 'a: Clock',
    gets: 'Serial',
  },
  'a private constructor': {
    code: 'export class App { private constructor(readonly a: Logger) {} }',
    services: ['./index.ts#App: {}'],
    refused: 'INVALID_CLASS',
    says: /private/,
  },
  'an inherited protected constructor': {
    code: 'export abstract class Base { protected constructor(readonly a: Logger) {} } export class App extends Base {}',
    services: ['./index.ts#App: {}'],
    refused: 'INVALID_CLASS',
    says: /protected/,
  },
  'a public constructor over a protected one': {
    code: 'export abstract class Base { protected constructor(readonly a: Logger) {} } export class App extends Base { constructor(a: Logger) { super(a); } }',
    gets: 'Stdout',
  },
  'a private constructor behind a static factory': {
    code: 'export class App { private constructor(readonly a: Logger) {} static create(a: Logger) { return new App(a); } }',
    services: ["./index.ts#App: { factory: './index.ts#App::create' }"],
    gets: 'Stdout',
  },
  'an overloaded constructor': {
    code: 'export class App { got: unknown[]; constructor(a: Logger); constructor(a: Logger, b: string); constructor(...all: unknown[]) { this.got = all; } }',
    gets: 'Stdout',
  },
  'an overloaded constructor, longest first': {
    code: 'export class App { got: unknown[]; constructor(a: Logger, b: Mailer); constructor(a: Logger); constructor(...all: unknown[]) { this.got = all; } }',
    gets: 'Stdout, Smtp',
  },
  'an overloaded constructor whose first takes data': {
    code: 'export class App { got: unknown[]; constructor(url: string); constructor(a: Logger); constructor(...all: unknown[]) { this.got = all; } }',
    gets: 'Stdout',
  },
  'an inherited constructor and setter': {
    code: `export abstract class Base { got: unknown[]; constructor(a: Logger, size = 1, label?: string) { this.got = [a, size, label]; } set(this: Base, b: Mailer) { this.got.push(b); } }
      export class App extends Base { handle = (a: Logger) => { this.got.push(a); }; }`,
    services: ['./index.ts#App: { calls: [[set], [handle]] }'],
    gets: 'Stdout, 1, undefined, Smtp, Stdout',
  },
  'a setter of a generic base': {
    code: `export class Dogs extends Table<Dog> {} export class Cats extends Table<Cat> {}
      export abstract class Base<T> { table?: Table<T>; use(table: Table<T>) { this.table = table; } } export class App extends Base<Cat> {}`,
    services: ['./index.ts#App: { calls: [[use]] }'],
    gets: 'Cats',
  },
  'an alias for an interface that shares its name with a function': {
    code: 'export interface Router { use(): void } export function Router(): Router { return { use() {} }; } export class Api implements Router { use() {} } export class Web implements Router { use() {} }',
    services: ["./index.ts#Router: '@./index.ts#Web'"],
    takes: 'a: Router',
    gets: 'Web',
  },
};
