import { builderFor, buildErrorOf, containerOf, MODES } from '../support/project.js';

const PORTS = `
export class User {} export class Admin extends User {} export class Order {}
export interface Repo<T> {} export interface Store<T> extends Repo<T> {}
export type Users = Repo<User>; export type Orders = Repo<Order>; export type Entity = User | Order;
export abstract class Base<T> { constructor(readonly repo: Repo<T>) {} }
export type Level = 'low' | 'high'; export enum Kind { A }
type Brand<T, Name> = T & { brand: Name }; export type Url = Brand<string, 'url'>; export type Key = Brand<string, 'key'>;`;
const IMPORTS = `import { Base, Kind, type User, type Admin, type Order, type Repo, type Store, type Users, type Entity,
  type Level, type Url, type Key } from './ports.js';`;

/** `App` takes these parameters; `code` is scanned, and its functions can be factories. */
const files = (parameters: string, code: string, services = '') => ({
  'package.json': '{}',
  'ports.ts': PORTS,
  'code.ts': `${IMPORTS}\n${code}\nexport class App { args; constructor(${parameters}) { this.args = [...arguments]; } }`,
  'services.yaml': `services:\n  _defaults: {autowire: true}\n  all: {resource: code.ts}\n  app: {alias: App, public: true}\n${services}`,
});
const namesOf = (value) =>
  Array.isArray(value) ? value.map(namesOf) : value && typeof value === 'object' ? value.constructor.name : value;
const faultsOf = async (...parts: Parameters<typeof files>) =>
  (await buildErrorOf(files(...parts))).faults.map(({ message }) => message.replace(/.*?"App": /, ''));

const TWO = 'export class U implements Store<User> {} export class O implements Repo<Order> {}';
const UNTYPED = 'export const make = <T>(name: string): Repo<T> => name;\n';
const made = (...names) =>
  names.map((name) => `  ${name}: {factory: './code.ts#make', arguments: [${name}]}\n`).join('');

describe.each(MODES)('%s', (mode) => {
  const argumentsOf = async (...parts: Parameters<typeof files>) => {
    const builder = await builderFor(files(...parts));
    if (mode === 'in memory') return (await containerOf(builder, mode)).get('app').args;
    await builder.dump('container.gen.cjs');
    return require(`${builder.projectDir}/container.gen.cjs`).createContainer().get('app').args;
  };

  test.each([
    ['through interfaces and aliases', 'a: Users, b: Repo<Order>, c?: Repo<string>', TWO, '', ['U', 'O']],
    ['in lists', 'a: Repo<User>[], b: Repo<Entity>[], c: Repo<any>[]', TWO, '', [['U'], ['U', 'O'], ['U', 'O']]],
    [
      'in a binding',
      'a: Repo<User>, b: Repo<Order>',
      TWO,
      "  './code.ts#App': {bind: {'./ports.ts#Users': bound}}",
      ['bound', 'O'],
    ],
    [
      'in a rule',
      'a: unknown',
      TWO,
      "  _instanceof: {'./ports.ts#Users': {public: true, properties: {ruled: 1}}}\n  './code.ts#App': {arguments: [\"@=[service('U').ruled, service('O').ruled]\"]}",
      [[1, undefined]],
    ],
    ['exactly, before a subtype', 'a: Repo<User>', `${TWO} export class A implements Repo<Admin> {}`, '', ['U']],
    ['past an alias of another', 'a: Users, b: Repo<Order>', TWO, "  './ports.ts#Repo': '@U'", ['U', 'O']],
    [
      'when they are literals or nested',
      "a: Repo<'b'>, b: Repo<Repo<Order>[]>",
      `export class A implements Repo<'a'>, Repo<Repo<User>[]> {} export class B implements Repo<'b'> {}
       export class C implements Repo<Array<Repo<Order>>> {}`,
      '',
      ['B', 'C'],
    ],
    [
      'before the generic class itself',
      'a: Table<User>, b: Table<Order>',
      'export class Table<T> {} export class UserTable extends Table<User> {}',
      '',
      ['UserTable', 'Table'],
    ],
    [
      'by ids that are type aliases',
      'a: Repo<User>, b: Repo<Order>',
      UNTYPED,
      `${made('users', 'orders')}  './ports.ts#Users': '@users'\n  './ports.ts#Orders': '@orders'`,
      ['users', 'orders'],
    ],
    [
      'of an intersection that a factory returns',
      'a: Users, b: Order',
      "export const both = (): Repo<User> & Order => 'both';",
      "  both: {factory: './code.ts#both'}",
      ['both', 'both'],
    ],
    [
      'and brands',
      'a: Url, b?: Key',
      "export const url = (): Url => 'url';",
      "  url: {factory: './code.ts#url'}",
      ['url'],
    ],
  ])('type arguments are matched %s', async (_, parameters, code, services, expected) => {
    expect(namesOf(await argumentsOf(parameters, code, services))).toEqual(expected);
  });

  test('an inherited constructor takes the type arguments of the subclass', async () => {
    const [service] = await argumentsOf('a: S', `${TWO} export class S extends Base<Order> {}`);
    expect(namesOf(service.repo)).toBe('O');
  });

  test('a decorator gets the original only for its own type arguments', async () => {
    const code = `${TWO} export class D implements Users { constructor(public a: Repo<Order>, public b: Users) {} }`;
    const [{ a, b }] = await argumentsOf('a: Users', code, "  './code.ts#D': {decorates: U}");
    expect(namesOf([a, b])).toEqual(['O', 'U']);
  });
});

test('the only service is not taken for other type arguments, though the checker would allow it', async () => {
  const code = 'export class U implements Repo<User> {}';
  expect(await faultsOf('a: Repo<Order>, b: Repo<Admin>', code)).toEqual([
    'no service is of type Repo<Order>.',
    'no service is of type Repo<Admin>.',
  ]);
});

test('a service that states no type arguments is not taken for two', async () => {
  expect(await faultsOf('a: Users, b: Users, c: Repo<Order>', UNTYPED, made('users'))).toEqual([
    'its declaration does not show that "users" is of type Repo<Order>, and it is also wanted as Users.',
  ]);
});

test('overloads that return different types give neither', async () => {
  const code = 'export function make(a: 1, b?: 1): User; export function make(a: 2): Order; export function make() {}';
  expect(await faultsOf('a: User', code, "  made: {factory: './code.ts#make', arguments: [2]}")).toEqual([
    'no service is of type User.',
  ]);
});

test('plain data is never filled with an empty list or null', async () => {
  const faults = await faultsOf('a: Level[], b: Url[], c: Level | null, d: Entity[], e: Date[], f?: Kind.A', '');
  expect(faults).toEqual(
    ['Level', 'Url', 'Level', 'Entity', 'Date'].map((name) => `${name} is plain data, and no factory returns one.`),
  );
});
