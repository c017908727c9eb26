import { AMBIGUOUS, FAILED, type Cases } from '../case.js';

const PETS = 'export class Dogs extends Table<Dog> {} export class Cats extends Table<Cat> {}';
const WATCH = 'class Watch implements Clock { now() { return 1; } }';
const HANDLER = 'export interface Handler<C, R = void> { run(command: C): Promise<R> }';
const ORM = `export abstract class User { name = '' } export abstract class Order { total = 0 }
  export interface Store<T> { first?: T; is: string }
  type Target<T> = (abstract new () => T) | string | { type: T; name: string };`;
const storesBy = (factory: string) =>
  ['User', 'Order'].map((name) => `~${name}: { factory: ${factory}, arguments: [!const ./index.ts#${name}] }`);

/** Signatures as applications and their libraries write them. */
export const APPLICATIONS: Cases = {
  'handlers of commands that are classes': {
    code: `${HANDLER} abstract class Pay { sum = 0 } abstract class Refund extends Pay { reason = '' }
      export class OnPay implements Handler<Pay> { async run(_: Pay) {} } export class OnRefund implements Handler<Refund> { async run(_: Refund) {} }`,
    takes: 'a: Handler<Pay>, b: Handler<Refund>',
    gets: 'OnPay, OnRefund',
  },
  'only a handler of a narrower command': {
    code: `${HANDLER} export class OnDog implements Handler<Dog> { async run(_: Dog) {} }`,
    takes: 'a: Handler<Cat>[], b: Handler<never>[], c: Handler<any, any>[]',
    gets: '[], [OnDog], [OnDog]',
  },
  'handlers whose result only meets the constraint': {
    code: `interface Reply {} interface Query<R extends Reply> { ask(): R } abstract class Found { total = 1 }
      export class Find implements Query<Found> { ask() { return null!; } }`,
    takes: 'all: Query<Reply>[]',
    gets: '[Find]',
  },
  'handlers by their result': {
    code: `${HANDLER} export class Count implements Handler<Dog, number> { async run(_: Dog) { return 1; } } export class Name implements Handler<Dog, string> { async run(_: Dog) { return ''; } }`,
    takes: 'a: Handler<Dog, string>',
    gets: 'Name',
  },
  'handlers of the members of a union': {
    code: `${HANDLER} type Event = { type: 'a' } | { type: 'b' }; type Of<K> = Extract<Event, { type: K }>;
      export class OnA implements Handler<Of<'a'>> { async run(_: Of<'a'>) {} } export class OnB implements Handler<Of<'b'>> { async run(_: Of<'b'>) {} }`,
    takes: "a: Handler<{ type: 'b' }>, b: Handler<Event>[]",
    gets: 'OnB, [OnA, OnB]',
  },
  'empty commands': {
    code: `${HANDLER} abstract class Start {} abstract class Stop {}
      export class OnStart implements Handler<Start> { async run(_: Start) {} } export class OnStop implements Handler<Stop> { async run(_: Stop) {} }`,
    takes: 'a: Handler<Stop>, b: Handler<Start>[]',
    gets: 'OnStop, [OnStart]',
  },
  'only an entity of the same shape': {
    code: 'abstract class Tag { id = 0 } abstract class Role { id = 0 } export class Tags extends Table<Tag> {}',
    takes: 'a: Table<Role>',
    refused: FAILED,
  },
  'only an entity that has more members': {
    code: "abstract class Tag { id = 0 } abstract class User { id = 0; name = '' } export class Users extends Table<User> {}",
    takes: 'a: Table<Tag>',
    refused: FAILED,
  },
  'a repository of an entity that is named in many ways': {
    code: `${ORM} export function storeOf<T extends object>(target: Target<T>): Store<T> { return { is: (target as { name: string }).name + 's' }; }`,
    services: storesBy('./index.ts#storeOf'),
    takes: 'a: Store<Order>',
    gets: 'Orders',
  },
  'a repository by InstanceType': {
    code: `${ORM} export const storeOf = async <C extends abstract new () => object>(type: C): Promise<Store<InstanceType<C>>> => ({ is: type.name + 's' });`,
    services: storesBy('./index.ts#storeOf'),
    takes: 'a: Store<Order>, b: Store<User>[]',
    gets: 'Orders, [Users]',
  },
  'a repository whose first argument is autowired': {
    code: `${ORM} export const storeOf = <T>(_: Logger, type: abstract new () => T): Store<T> => ({ is: type.name + 's' });`,
    services: ['User', 'Order'].map(
      (name) => `~${name}: { factory: ./index.ts#storeOf, arguments: { $type: !const ./index.ts#${name} } }`,
    ),
    takes: 'a: Store<Order>',
    gets: 'Orders',
  },
  'a repository from a static method': {
    code: `${ORM} export abstract class Orm { static of<T>(type: abstract new () => T): Store<T> { return { is: type.name + 's' }; } }`,
    services: storesBy("'./index.ts#Orm::of'"),
    takes: 'a: Store<User>',
    gets: 'Users',
  },
  'a repository that is a generic class': {
    code: `${ORM} export class Sql<T> implements Store<T> { first?: T; is: string; constructor(type: abstract new () => T) { this.is = type.name + 's'; } }`,
    services: ['User', 'Order'].map(
      (name) => `~${name}: { class: ./index.ts#Sql, arguments: [!const ./index.ts#${name}] }`,
    ),
    takes: 'a: Store<Order>',
    gets: 'Orders',
  },
  'a repository named by a string': {
    code: `${ORM} export const storeOf = <T>(is: string): Store<T> => ({ is });`,
    services: ['users', 'orders'].map((name) => `~${name}: { factory: ./index.ts#storeOf, arguments: [${name}] }`),
    takes: 'a: Store<Order>',
    refused: AMBIGUOUS,
  },
  'a generic factory that is autowired': {
    code: `export class Cats extends Table<Cat> {} export interface Cached<T> { table: Table<T> } export const makeCached = <T>(table: Table<T>): Cached<T> => ({ table });`,
    takes: 'a: Cached<Dog>',
    refused: FAILED,
  },
  'a client typed by its schema': {
    code: `const connect = <S>(schema: S) => ({ is: 'db', schema }); export const makeDb = () => connect({ dogs: 1 }); export const makeOther = () => ({ ...connect({ cats: 1 }), is: 'other' });`,
    takes: 'a: ReturnType<typeof makeDb>',
    gets: 'db',
  },
  'two clients from one generic function': {
    code: `const connect = <S>(is: string, schema: S) => ({ is, schema }); export const makeDogs = () => connect('dogs', { dogs: 1 }); export const makeCats = () => connect('cats', { cats: 1 });`,
    takes: 'a: ReturnType<typeof makeCats>, b: ReturnType<typeof makeDogs>',
    gets: 'cats, dogs',
  },
  'two factories of one class, by ReturnType': {
    code: `class Pool { constructor(readonly is: string) {} } export const makeMain = () => new Pool('main'); export const makeReplica = () => new Pool('replica');`,
    takes: 'a: ReturnType<typeof makeReplica>',
    refused: AMBIGUOUS,
  },
  'a factory that spreads another': {
    code: "export const makeBase = () => ({ is: 'base', a: 1 }); export const makeMore = (base: ReturnType<typeof makeBase>) => ({ ...base, is: 'more', b: 1 });",
    takes: 'a: ReturnType<typeof makeMore>, b: ReturnType<typeof makeBase>',
    gets: 'more, base',
  },
  'a member of a value service': {
    code: "export const theConfig = { is: 'config', db: { url: 'x' } };",
    takes: "a: (typeof theConfig)['db']",
    refused: FAILED,
  },
  'a slice of the configuration': {
    code: "export interface Config { is: string; port: number } export const makeConfig = (): Config => ({ is: 'config', port: 1 });",
    takes: "a: Pick<Config, 'port'>, { port }: Pick<Config, 'port'>",
    gets: 'config, config',
  },
  'a deeply readonly configuration': {
    code: "type Frozen<T> = { readonly [K in keyof T]: Frozen<T[K]> }; export interface Config { is: string } export const makeConfig = (): Frozen<Config> => ({ is: 'config' });",
    takes: 'a: Frozen<Config>',
    gets: 'config',
  },
  'a flattened alias': {
    code: 'type Flat<T> = { [K in keyof T]: T[K] } & {}; type Deps = Flat<{ logger: Logger } & { mailer: Mailer }>;',
    takes: 'a: Deps',
    gets: '{logger: Stdout, mailer: Smtp}',
  },
  'the public part of a class': {
    code: 'type Public<T> = { [K in keyof T]: T[K] }; export class Db { private pool = 1; query() {} }',
    takes: 'a: Public<Db>, b: Pick<Db, keyof Db>',
    gets: 'Db, Db',
  },
  'an interface that extends a Pick': {
    code: "export class Db { read() {} write() {} } export interface Reader extends Pick<Db, 'read'> {} export class Replica implements Reader { read() {} }",
    takes: 'a: Reader, b: Db, c: Db[]',
    gets: 'Replica, Db, [Db]',
  },
  'a transaction that omits members': {
    code: "class Db { is = 'db'; query() {} connect() {} } export type Tx = Omit<Db, 'connect'>; export const makeDb = (): Db => new Db(); export const makeTx = (): Tx => ({ is: 'tx', query() {} });",
    takes: 'a: Tx, b: Db',
    gets: 'tx, db',
  },
  'a cradle of factories': {
    code: "export const makeDb = () => ({ is: 'db' }); const all = { db: makeDb }; type Cradle = { [K in keyof typeof all]: ReturnType<(typeof all)[K]> };",
    takes: '{ db }: Cradle',
    gets: '{db: db}',
  },
  'a closure as a member': {
    code: 'interface Deps { logger: () => Logger; mailer: Mailer }',
    takes: 'a: Deps',
    gets: '{logger: () => Stdout, mailer: Smtp}',
  },
  'only closures as members, destructured': {
    code: 'interface Deps { logger: () => Logger }',
    takes: '{ logger }: Deps',
    gets: '{logger: () => Stdout}',
  },
  'a named function as a member': {
    code: "export type Hash = (text: string) => string; export const makeHash = (): Hash => Object.assign((text: string) => text, { is: 'hash' }); type Deps = { hash: Hash };",
    takes: 'a: Deps',
    gets: '{hash: hash}',
  },
  'an interface with a method that returns a service': {
    code: 'export interface Loggers { get(): Logger }',
    takes: 'a: Loggers',
    refused: FAILED,
  },
  'an interface of options that are all optional': {
    code: 'interface Options { retries?: number; logger?: Logger }',
    takes: 'a: Options = {}',
    gets: '{logger: Stdout}',
  },
  'a callback that returns nothing': { takes: 'a?: () => void, b: () => number = () => 1', gets: '' },
  'an optional closure of nothing': { takes: 'a?: () => Clock', gets: '' },
  'a closure of a list': { takes: 'a: () => Mailer[]', refused: FAILED },
  'a list that may be null': { takes: 'a: Mailer[] | null, b: Mailer[] | undefined', gets: '[Smtp], [Smtp]' },
  'a list that is not empty': { takes: 'a: [Mailer, ...Mailer[]]', refused: FAILED },
  'a set of services': { takes: 'a: ReadonlySet<Mailer>', refused: FAILED },
  'one service or many': { takes: 'a: Mailer | Mailer[]', gets: 'Smtp' },
  'a service or its address': { takes: 'a: Mailer | string, b: Logger | false', refused: FAILED },
  'a service or the console': { takes: 'a: Logger | Clock', gets: 'Stdout' },
  'a decorator of its own interface': {
    code: 'export class App implements Mailer { constructor(readonly inner: Mailer) {} send() {} }',
    gets: 'Smtp',
  },
  'a factory that wraps its own type': {
    code: 'export const makeApp = (inner: Mailer): Mailer => Object.assign({ send() {} }, { got: [inner] });',
    gets: 'Smtp',
  },
  'an abstract generic method in the base': {
    code: `${PETS} export abstract class Crud<T, R extends Table<T> = Table<T>> { constructor(readonly table: R) {} } export class App extends Crud<Cat> {}`,
    gets: 'Cats',
  },
  'a generic base with a closure and an object': {
    code: `${PETS} export abstract class Crud<T> { constructor(readonly a: () => Table<T>, readonly b: { table: Table<T> }) {} } export class App extends Crud<Dog> {}`,
    gets: '() => Dogs, {table: Dogs}',
  },
  'a constraint that names another parameter': {
    code: 'export class Cats extends Table<Cat> {} export class App<T extends Animal, R extends Table<T>> { constructor(readonly table: R) {} }',
    gets: 'Cats',
  },
  'a constraint that no service meets': {
    code: 'export class Words extends Table<string> {} export class App<T extends Animal> { constructor(readonly table: Table<T>) {} }',
    refused: FAILED,
  },
  'one parameter for two services': {
    code: `export class Cats extends Table<Cat> {} export class Words implements Sink<string> { put = (_: string) => {} }
      export class App<T> { constructor(readonly from: Table<T>, readonly to: Sink<T>) {} }`,
    refused: FAILED,
  },
  'a class with private members of another': {
    code: 'export class A { #id = 1; id() { return this.#id; } } export class B extends A {} class C { #id = 1; id() { return this.#id; } }',
    takes: 'a: B, b?: C',
    gets: 'B',
  },
  'a decorated class': {
    code: 'const logged = <C extends new (...args: any[]) => object>(Base: C, _: unknown) => class extends Base {}; @logged export class App { constructor(readonly a: Logger) {} }',
    gets: 'Stdout',
  },
  'a singleton behind getInstance': {
    code: 'export class Watch implements Clock { private constructor() {} static instance() { return new Watch(); } now() { return 1; } }',
    services: ['./index.ts#Watch: { constructor: instance }'],
    takes: 'a: Clock',
    gets: 'Watch',
  },
  'a scanned class that cannot be built is no candidate': {
    code: 'export class Fax implements Mailer { private constructor() {} send() {} }',
    takes: 'a: Logger',
    gets: 'Stdout',
  },
  'a result that is thenable': {
    code: `${WATCH} interface Pending<T> extends Promise<T> { cancel(): void } export const makeClock = () => Promise.resolve(new Watch()) as Pending<Watch>;`,
    takes: 'a: Clock',
    refused: FAILED,
  },
  'a result that is cast': {
    code: "export const makeClock = () => ({ is: 'cast' }) as unknown as Clock;",
    takes: 'a: Clock',
    gets: 'cast',
  },
  'a result from a typed variable': {
    code: 'export function makeClock() { const clock: Clock = { now: () => 1 }; return clock; }',
    takes: 'a: Clock',
    gets: '{now: () => 1}',
  },
  'a result that is a proxy': {
    code: `${WATCH} export const makeClock = () => new Proxy(new Watch(), {});`,
    takes: 'a: Clock',
    gets: 'Watch',
  },
  'a result of an anonymous class': {
    code: "export const makeClock = () => new (class implements Clock { is = 'inner'; now() { return 1; } })();",
    takes: 'a: Clock',
    gets: 'inner',
  },
  'a result that is one of two subclasses': {
    code: 'abstract class Base { base = 1 } class A extends Base { a = 1 } class B extends Base { b = 1 } export function makeIt(): A | B { return new B(); }',
    takes: 'a: Base, b: Base[]',
    gets: 'B, [B]',
  },
  'a result that is found or not': {
    code: `${WATCH} export const makeClock = () => new Map([['a', new Watch()]]).get('b');`,
    takes: 'a: Clock',
    refused: FAILED,
    says: /may be undefined/,
  },
  'a result that may be null, for a parameter that may be undefined': {
    code: 'export const makeClock = (): Clock | null => null;',
    takes: 'a?: Clock',
    refused: FAILED,
    says: /may be null/,
  },
  'a result that may be false': {
    code: `${WATCH} export const makeClock = () => Date.now() < 0 && new Watch();`,
    takes: 'a: Clock',
    refused: FAILED,
  },
  'an alias to a service that does not fit': {
    code: PETS,
    services: ["./index.ts#Table: '@./index.ts#Dogs'"],
    takes: 'a: Table<Dog>, b: Table<Cat>',
    gets: 'Dogs, Cats',
  },
  'a binding for an alias of a generic type': {
    code: `${PETS} export type Kennel = Table<Dog>; export class Pups extends Table<Dog> {}`,
    services: ["./index.ts#App: { bind: { './index.ts#Kennel': '@./index.ts#Pups' } }"],
    takes: 'a: Table<Dog>, b: Table<Cat>',
    gets: 'Pups, Cats',
  },
  'an interface as the id of a service': {
    code: 'export class Fax implements Mailer { send() {} }',
    services: ['./index.ts#Mailer: { class: ./index.ts#Fax }'],
    takes: "a: Mailer, b: Readonly<Mailer>, c: Pick<Mailer, 'send'>",
    gets: 'Fax, Fax, Fax',
  },
};
