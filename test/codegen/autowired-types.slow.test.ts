import { builderFor, buildErrorOf, containerOf, writeFiles } from '../support/project.js';
import { SAME } from '../support/type-check.js';
import { typeErrorsIn } from './type-errors.js';

const APP = `
export class User { user = 1 }
export class Order { order = 1 }
export interface Store<T> { rows(): T[] }
export interface Clock { now(): number }
export class SystemClock implements Clock { now() { return 1; } tick() {} }
export class Secret<T> { declare of: T; constructor(readonly text: string) {} }
export class Encoder<T> { constructor(readonly secret: Secret<T>) {} }
export class Shop { constructor(readonly users: Encoder<User>, readonly orders: Encoder<Order>, readonly store: Store<User>) {} }
export function storeOf<T>(entity: new () => T): Store<T> { return { rows: () => [new entity()] }; }
export class Cached<T> implements Store<T> { constructor(readonly inner: Store<T>) {} rows() { return this.inner.rows(); } }
export function open(kind: 'user'): User;
export function open(kind: 'order', label?: string): Order;
export function open(kind: string) { return kind === 'user' ? new User() : new Order(); }`;

const FILES = {
  'package.json': '{ "type": "module" }',
  'app.ts': APP,
  'services.yaml': `services:
    _defaults: { autowire: true, public: true }
    user_secret: { class: ./app.ts#Secret, type_arguments: [./app.ts#User], arguments: [u] }
    order_secret: { class: ./app.ts#Secret, type_arguments: [./app.ts#Order], arguments: [o] }
    users: { class: ./app.ts#Encoder, type_arguments: [./app.ts#User] }
    orders: { class: ./app.ts#Encoder, type_arguments: [./app.ts#Order] }
    store: { factory: ./app.ts#storeOf, arguments: [!const ./app.ts#User] }
    cached: { class: ./app.ts#Cached, decorates: store, arguments: ['@.inner'] }
    opened: { factory: ./app.ts#open, arguments: [order] }
    clock: { class: ./app.ts#SystemClock, public: false }
    ./app.ts#Clock: '@clock'
    shop: { class: ./app.ts#Shop }`,
};

const use = (dump: string) => `
import { createContainer } from './${dump}';
import type { Cached, Clock, Encoder, Order, User } from './app.js';
${SAME}
const container = createContainer({ overrides: { './app.ts#Clock': { now: () => 2 } } });
export const got = {
  users: container.get('users'), store: container.get('store'), opened: container.get('opened'), clock: container.get('./app.ts#Clock'),
};
same<typeof got, { users: Encoder<User>; store: Cached<User>; opened: Order; clock: Clock }>(true);
// @ts-expect-error
createContainer({ overrides: { opened: { order: 'one' } } });`;

test('type arguments choose among services of one generic class', async () => {
  const { users, orders } = (await containerOf(await builderFor(FILES), 'in memory')).get('shop');
  expect([users.secret.text, orders.secret.text]).toEqual(['u', 'o']);
});

test('get() and overrides have the types that autowiring knows', async () => {
  const builder = await builderFor(FILES, { importServices: false });
  await builder.dump('typed.gen.ts');
  await builder.dump('plain.gen.mjs');
  writeFiles(builder.projectDir, { 'use.ts': use('typed.gen.js'), 'use-plain.ts': use('plain.gen.mjs') });
  expect(typeErrorsIn(builder.projectDir, ['use.ts', 'use-plain.ts'])).toEqual([]);
});

test('no cast hides from tsc that an autowired parameter has changed since the dump', async () => {
  const builder = await builderFor(FILES, { importServices: false });
  await builder.dump('typed.gen.ts');
  writeFiles(builder.projectDir, { 'app.ts': APP.replace('store: Store<User>', 'store: Store<Order>') });
  expect(typeErrorsIn(builder.projectDir, ['typed.gen.ts'])).toEqual([expect.stringContaining("'Store<Order>'")]);
});

test.each([
  ['[./app.ts#User, string]', /services\.yaml:1:\d+: .*cannot take these type arguments: Expected 1 type argument/],
  ['[./app.ts#Usr]', /services\.yaml:1:\d+: .*has no export "Usr"/],
])('the type arguments %s are refused', async (types, message) => {
  const services = `services: { a: { class: ./app.ts#Secret, public: true, arguments: [a], type_arguments: ${types} } }`;
  expect((await buildErrorOf({ ...FILES, 'services.yaml': services })).message).toMatch(message);
});
