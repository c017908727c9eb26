import fs from 'node:fs';
import path from 'node:path';
import { ContainerBuilder } from 'kiln-di';
import { project } from '../support/project.js';

// Whole dumps, kept in ./golden so that a change to generated code shows in review.
// To accept a change, run this test with KILN_UPDATE_GOLDEN=1.

const GOLDEN = path.join(__dirname, 'golden');

const FILES = {
  'package.json': '{"type": "module"}',
  'mail.ts': `
    export class Transport { constructor(readonly host: string) {} close(): void {} }
    export class Mailer { constructor(readonly transport: Transport, readonly visit: () => Visit) {} }
    export interface Visit { user: string }`,
  'shop.ts': `
    import type { ServiceLocator } from 'kiln-di/runtime';
    import type { Mailer, Visit } from './mail.js';
    export class Cart { constructor(readonly visit: Visit, readonly db: object) {} }
    export class Clock {}
    export class Order { constructor(readonly clock: Clock, readonly mailer: Mailer) {} }
    export class Router { constructor(readonly routes: ServiceLocator<object>) {} }
    export async function connect(): Promise<object> { return {}; }
    export function disconnect(_db: object): void {}`,
  'services.yaml': `
    parameters: { host: '%env(SMTP_HOST)%' }
    services:
      transport: { class: ./mail.ts#Transport, public: true, arguments: ['%host%'], dispose: close }
      visit: { class: ./mail.ts#Visit, synthetic: true, lifetime: scoped, ambient: true }
      ./mail.ts#Mailer: { public: true, arguments: ['@transport', !service_closure '@visit'] }
      db: { factory: ./shop.ts#connect, dispose: ./shop.ts#disconnect }
      cart: { class: ./shop.ts#Cart, public: true, lifetime: scoped, arguments: ['@visit', '@db'] }
      clock: { class: ./shop.ts#Clock, lifetime: transient }
      order: { class: ./shop.ts#Order, public: true, lifetime: transient, arguments: ['@clock', '@Mailer'] }
      router: { class: ./shop.ts#Router, public: true, arguments: [!service_locator ['@order', '@Mailer']] }`,
};

let builder: ContainerBuilder;
beforeAll(async () => {
  builder = new ContainerBuilder({ projectDir: project(FILES) });
  await builder.load('services.yaml');
});

test.each([
  ['whole.gen.ts', { importExtension: 'js' }, []],
  ['lazy.gen.mjs', { lazyImports: true }, ['lazy.gen.d.mts']],
  ['only.gen.cjs', { only: ['transport'] }, []],
] as const)('%s is as it was', async (dump, options, beside) => {
  await builder.dump(dump, options);
  for (const name of [dump, ...beside]) {
    const text = fs.readFileSync(path.join(builder.projectDir, name), 'utf8');
    const golden = path.join(GOLDEN, `${name}.txt`);
    if (process.env.KILN_UPDATE_GOLDEN) fs.writeFileSync(golden, text);
    expect(text).toBe(fs.readFileSync(golden, 'utf8').replaceAll('\r\n', '\n'));
  }
});
