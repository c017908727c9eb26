import { AMBIGUOUS, FAILED, type Cases } from '../case.js';

const PETS = 'export class Dogs extends Table<Dog> {} export class Cats extends Table<Cat> {}';
const CATS = 'export class Cats extends Table<Cat> {}';
const REPOS = `export class Dogs implements Repo<Dog> { rows: Dog[] = [] }
  export class Cats implements Repo<Cat> { rows: Cat[] = [] }`;
const SINKS = `export class DogSink implements Sink<Dog> { put = (_: Dog) => {} }
  export class AnimalSink implements Sink<Animal> { put = (_: Animal) => {} }`;
const ENTITIES = `export abstract class User { name = '' } export abstract class Order { total = 0 }
  export interface Store<T> { first?: T; is: string }
  export function storeOf<T>(entity: abstract new () => T): Store<T> { return { is: entity.name + 's' }; }`;
const storeOf = (entity: string) =>
  `~${entity}: { factory: ./index.ts#storeOf, arguments: [!const ./index.ts#${entity}] }`;

export const GENERICS: Cases = {
  'an argument of a base class': { code: PETS, takes: 'a: Table<Dog>, b: Table<Cat>', gets: 'Dogs, Cats' },
  'an argument of an interface': { code: REPOS, takes: 'a: Repo<Cat>, b: Repo<Dog>', gets: 'Cats, Dogs' },
  'only the wrong argument': { code: CATS, takes: 'a: Table<Dog>', refused: FAILED },
  'only the wrong argument, optional': { code: CATS, takes: 'a?: Table<Dog>', gets: '' },
  'a covariant argument': { code: CATS, takes: 'a: Table<Animal>', gets: 'Cats' },
  'two covariant arguments': { code: PETS, takes: 'a: Table<Animal>', refused: AMBIGUOUS },
  'an exact argument wins over a subtype': {
    code: `${PETS} export class Zoo extends Table<Animal> {}`,
    takes: 'a: Table<Animal>',
    gets: 'Zoo',
  },
  'a wider argument does not fit': {
    code: 'export class Zoo extends Table<Animal> {}',
    takes: 'a: Table<Dog>',
    refused: FAILED,
  },
  'a contravariant argument': {
    code: SINKS,
    takes: 'a: Sink<Cat>, b: Sink<Dog>, c: Sink<Animal>',
    gets: 'AnimalSink, DogSink, AnimalSink',
  },
  'a contravariant list': {
    code: SINKS,
    takes: 'a: Sink<Dog>[], b: Sink<Animal>[]',
    gets: '[DogSink, AnimalSink], [AnimalSink]',
  },
  'an invariant argument': {
    code: 'export abstract class Cell<in out T> { swap = (item: T) => item } export class DogCell extends Cell<Dog> {}',
    takes: 'a: Cell<Animal>',
    refused: FAILED,
  },
  'handlers with methods': {
    code: `export interface Handler<T> { handle(event: T): void }
      export class OnDog implements Handler<Dog> { handle(_: Dog) {} } export class OnCat implements Handler<Cat> { handle(_: Cat) {} }`,
    takes: 'a: Handler<Dog>, b: Handler<Cat>[], c: Handler<any>[]',
    gets: 'OnDog, [OnCat], [OnDog, OnCat]',
  },
  'a handler that leaves out its parameter': {
    code: `export interface Handler<T> { handle(event: T): void }
      export class OnDog implements Handler<Dog> { handle() {} } export class OnCat implements Handler<Cat> { handle() {} }`,
    takes: 'a: Handler<Dog>, b: Handler<Cat>[]',
    gets: 'OnDog, [OnCat]',
  },
  'only a handler of another event, which leaves out its parameter': {
    code: 'export interface Handler<T> { handle(event: T): void } export class OnCat implements Handler<Cat> { handle() {} }',
    takes: 'a: Handler<Dog>',
    refused: FAILED,
  },
  'an argument that no member uses': {
    code: 'export abstract class Queue<T> { size = 0 } export class Dogs extends Queue<Dog> {} export class Cats extends Queue<Cat> {}',
    takes: 'a: Queue<Dog>, b: Queue<Cat>[]',
    gets: 'Dogs, [Cats]',
  },
  'arguments of one shape': {
    code: `export interface UserId { id: string } export interface OrderId { id: string }
      export class Users extends Table<UserId> {} export class Orders extends Table<OrderId> {}`,
    takes: 'a: Table<UserId>, b: Table<OrderId>',
    gets: 'Users, Orders',
  },
  'lists by argument': {
    code: PETS,
    takes: 'a: Table<Dog>[], b: Table<Animal>[], c: Table<unknown>[], d: Table<string>[]',
    gets: '[Dogs], [Dogs, Cats], [Dogs, Cats], []',
  },
  'a default on the consumer': {
    code: 'export abstract class Box<T = Dog> { item?: T } export class Dogs extends Box<Dog> {} export class Cats extends Box<Cat> {}',
    takes: 'a: Box',
    gets: 'Dogs',
  },
  'a default on the service': {
    code: 'export abstract class Box<T = Dog> { item?: T } export class Dogs extends Box {} export class Cats extends Box<Cat> {}',
    takes: 'a: Box<Dog>, b: Box<Cat>',
    gets: 'Dogs, Cats',
  },
  'a default that names another parameter': {
    code: 'export abstract class Pipe<A, B = A> { from?: A; to?: B } export class Same extends Pipe<Dog> {} export class Other extends Pipe<Dog, Cat> {}',
    takes: 'a: Pipe<Dog, Dog>, b: Pipe<Dog, Cat>',
    gets: 'Same, Other',
  },
  'an open generic service': {
    code: 'export class Cache<T> { item?: T }',
    takes: 'a: Cache<Dog>, b: Cache<string>',
    gets: 'Cache, Cache',
    says: /serves as both/,
  },
  'an open generic service, by its interface': {
    code: 'export class Memory<T> implements Repo<T> { rows: T[] = [] }',
    takes: 'a: Repo<Dog>',
    gets: 'Memory',
  },
  'a closed service wins over an open one': {
    code: `${REPOS} export class Memory<T> implements Repo<T> { rows: T[] = [] }`,
    takes: 'a: Repo<Dog>, b: Repo<string>',
    gets: 'Dogs, Memory',
  },
  'an open service within its constraint': {
    code: 'export class Pen<T extends Animal> extends Table<T> {}',
    takes: 'a: Table<Dog>',
    gets: 'Pen',
  },
  'an open service outside its constraint': {
    code: 'export class Pen<T extends Animal> extends Table<T> {}',
    takes: 'a: Table<string>',
    refused: FAILED,
  },
  'an open service that wraps its argument': {
    code: 'export class Pages<T> extends Table<T[]> {}',
    takes: 'a: Table<Dog[]>, b?: Table<Dog>',
    gets: 'Pages',
  },
  'an open service that repeats its argument': {
    code: 'export abstract class Pipe<A, B> { from?: A; to?: B } export class Identity<T> extends Pipe<T, T> {}',
    takes: 'a: Pipe<Dog, Dog>, b?: Pipe<Dog, string>',
    gets: 'Identity',
  },
  'an argument passed down three classes': {
    code: `export abstract class A<T> implements Repo<T> { rows: T[] = [] } export abstract class B<K, T> extends A<T> { key?: K }
      export class Dogs extends B<Cat, Dog> {} export class Cats extends B<Dog, Cat> {}`,
    takes: 'a: Repo<Dog>, b: A<Cat>',
    gets: 'Dogs, Cats',
  },
  'an interface that fixes an argument': {
    code: `export interface Kennel extends Repo<Dog> {} export class Dogs implements Kennel { rows: Dog[] = [] }
      export class Cats implements Repo<Cat> { rows: Cat[] = [] }`,
    takes: 'a: Repo<Dog>',
    gets: 'Dogs',
  },
  'one interface implemented twice': {
    code: 'export class Both implements Sink<Dog>, Sink<Cat> { put = (_: Dog | Cat) => {} }',
    takes: 'a: Sink<Dog>, b: Sink<Cat>, c: Sink<Cat>[]',
    gets: 'Both, Both, [Both]',
  },
  'enum arguments': {
    code: 'export enum Kind { A, B } export class As extends Table<Kind.A> {} export class Bs extends Table<Kind.B> {}',
    takes: 'a: Table<Kind.B>, b: Table<Kind>[]',
    gets: 'Bs, [As, Bs]',
  },
  'literal arguments': {
    code: "export class Eu extends Table<'eu'> {} export class Us extends Table<'us'> {} export class One extends Table<1> {}",
    takes: "a: Table<'us'>, b: Table<number>, c: Table<'eu' | 'us'>[]",
    gets: 'Us, One, [Eu, Us]',
  },
  'primitive arguments': {
    code: 'export class Words extends Table<string> {} export class Sums extends Table<number> {}',
    takes: 'a: Table<number>',
    gets: 'Sums',
  },
  'nested arguments': {
    code: 'export class A extends Table<Map<string, Dog[]>> {} export class B extends Table<Map<string, Cat[]>> {}',
    takes: 'a: Table<Map<string, Array<Cat>>>',
    gets: 'B',
  },
  'object and tuple arguments': {
    code: 'export class A extends Table<{ id: string }> {} export class B extends Table<{ id: number }> {} export class C extends Table<[Dog, Cat]> {}',
    takes: 'a: Table<{ id: number }>, b: Table<[Dog, Cat]>',
    gets: 'B, C',
  },
  'a nullable argument': {
    code: 'export class Some extends Table<Dog | null> {}',
    takes: 'a: Table<Dog>',
    refused: FAILED,
  },
  'an exact argument wins over any': {
    code: `${PETS} export class Loose extends Table<any> {}`,
    takes: 'a: Table<Dog>',
    gets: 'Dogs',
  },
  'an alias with an argument': {
    code: `${PETS} type Of<T> = Table<T>; type Kennel = Of<Dog>;`,
    takes: 'a: Kennel, b: Of<Cat>',
    gets: 'Dogs, Cats',
  },
  'a class that is its own argument': {
    code: 'export abstract class Node<T extends Node<T>> { next?: T } export class A extends Node<A> { a = 1 } export class B extends Node<B> { b = 1 }',
    takes: 'a: Node<B>',
    gets: 'B',
  },
  'a generic base of the consumer': {
    code: `${PETS} export abstract class Crud<T> { constructor(readonly table: Table<T>) {} } export class App extends Crud<Dog> {}`,
    gets: 'Dogs',
  },
  'a generic base that takes its own parameter': {
    code: 'export abstract class Uses<T> { constructor(readonly used: T) {} } export class App extends Uses<Mailer> {}',
    gets: 'Smtp',
  },
  'a generic base, two deep, with a list': {
    code: `${PETS} export abstract class A<T> { constructor(readonly all: Table<T>[]) {} } export abstract class B<U> extends A<U> {} export class App extends B<Cat> {}`,
    gets: '[Cats]',
  },
  'a generic consumer with a constraint': {
    code: 'export class App<L extends Logger> { constructor(readonly logger: L) {} }',
    gets: 'Stdout',
  },
  'a generic consumer with a constrained argument': {
    code: `${CATS} export class App<T extends Animal> { constructor(readonly table: Table<T>) {} }`,
    gets: 'Cats',
  },
  'a generic consumer with a list': {
    code: 'export class App<L extends Logger> { constructor(readonly all: L[]) {} }',
    gets: '[Stdout]',
  },
  'a generic consumer with a default': {
    code: `${PETS} export class App<T = Dog> { constructor(readonly table: Table<T>) {} }`,
    gets: 'Dogs',
  },
  'a generic consumer of anything': {
    code: 'export class App<T> { constructor(readonly value: T) {} }',
    refused: FAILED,
  },
  'an open service whose dependency fixes its argument': {
    code: `${CATS} export class Crud<T> { constructor(readonly table: Table<T>) {} }`,
    takes: 'a: Crud<Dog>',
    refused: FAILED,
  },
  'an instantiation expression': {
    code: `${PETS} abstract class Base<T> { constructor(readonly table: Table<T>) {} } const OfDogs = Base<Dog>; export class App extends OfDogs {}`,
    gets: 'Dogs',
  },
  'a closure with an argument': { code: PETS, takes: 'a: () => Table<Cat>', gets: '() => Cats' },
  'a generic factory, for the class that it is given': {
    code: ENTITIES,
    services: [storeOf('User'), storeOf('Order')],
    takes: 'a: Store<Order>, b: Store<User>',
    gets: 'Orders, Users',
  },
  'a generic factory, given another class': {
    code: ENTITIES,
    services: [storeOf('User')],
    takes: 'a: Store<Order>',
    refused: FAILED,
  },
  'a generic factory, in a list': {
    code: ENTITIES,
    services: [storeOf('User'), storeOf('Order')],
    takes: 'a: Store<User>[]',
    gets: '[Users]',
  },
  'a generic method of a service': {
    code: `${ENTITIES} export class Db { getRepository<T>(entity: abstract new () => T) { return storeOf(entity); } }`,
    services: ['User', 'Order'].map(
      (name) => `~${name}: { factory: ['@./index.ts#Db', getRepository], arguments: [!const ./index.ts#${name}] }`,
    ),
    takes: 'a: Store<Order>, b: Store<User>',
    gets: 'Orders, Users',
  },
  'a generic factory, for the string that it is given': {
    code: `export interface Topic<N extends string> { is: N } export function topic<N extends string>(is: N): Topic<N> { return { is }; }`,
    services: ['mail', 'sms'].map((name) => `~${name}: { factory: ./index.ts#topic, arguments: [${name}] }`),
    takes: "a: Topic<'sms'>, b: Topic<'mail'>",
    gets: 'sms, mail',
  },
  'a generic factory that looks up a key': {
    code: `interface Rows { dogs: Dog; cats: Cat } export function table<K extends keyof Rows>(is: K): Repo<Rows[K]> { return Object.assign({ rows: [] }, { is }); }`,
    services: ['dogs', 'cats'].map((name) => `~${name}: { factory: ./index.ts#table, arguments: [${name}] }`),
    takes: 'a: Repo<Cat>',
    gets: 'cats',
  },
  'a generic factory, for the service that it is given': {
    code: `${PETS} export interface Cached<T> { is: string; got: Table<T>[] } export function cached<T>(table: Table<T>): Cached<T> { return { is: 'Cached', got: [table] }; }`,
    services: ['Dogs', 'Cats'].map(
      (name) => `~${name}: { factory: ./index.ts#cached, arguments: ['@./index.ts#${name}'] }`,
    ),
    takes: 'a: Cached<Cat>',
    gets: 'Cached(Cats)',
  },
  'a generic class, for the service that it is given': {
    code: `${PETS} export class Crud<T> { got: unknown[]; item?: T; constructor(table: Table<T>) { this.got = [table]; } }`,
    services: ["./index.ts#Crud: { arguments: ['@./index.ts#Cats'] }"],
    takes: 'a: Crud<Cat>, b?: Crud<Dog>',
    gets: 'Crud(Cats)',
  },
};
