import { ContainerBuilder } from 'kiln-di';
import { project } from '../support/project.js';
import { SAME } from '../support/type-check.js';

// A project that uses most features, and a program that says which uses of its dump compile and which do not.

const CLASSES = `
import type { ServiceIterator, ServiceLocator } from 'kiln-di/runtime';
export interface Request { url: string }
export interface Step { run(): string }
export class Context {}
export class Logger { level = 0; peer?: Mailer; setPeer(peer: Mailer): void { this.peer = peer; } }
export class Mailer {
  constructor(readonly host: string, readonly port: number, readonly logger: Logger, readonly methods: ('GET' | 'HEAD')[]) {}
  withPort(port: number): Mailer { return new Mailer(this.host, port, this.logger, this.methods); }
  format(text: string): string { return text; }
}
export class Repository<T> { items: T[] = []; }
export class Report { constructor(readonly users: Repository<string>, readonly logger: Logger) {} }
export class One  implements Step { one = 1; run(): string { return 'one'; } }
export class Two implements Step { two = 2; run(): string { return 'two'; } }
export class Pool { private constructor() {} static open(): Pool { return new Pool(); } lease(): { id: number } { return { id: 1 }; } async start(): Promise<void> {} close(): void {} }
export default class Session { constructor(readonly request: Request, readonly user?: Context) {} }
export class App {
  constructor(
    readonly steps: ServiceIterator<Step>, readonly byName: ServiceLocator<Step>, readonly later: () => Mailer,
    readonly format: (text: string) => string, readonly users: Repository<string>, readonly mode: Mode, readonly slow: boolean,
  ) {}
}
export class Client { constructor(readonly link: { name: string }) {} }
export async function connect(name: string): Promise<{ name: string }> { return { name }; }
export function tune(logger: Logger): void { logger.level++; }
export class Watcher { constructor(readonly current: () => Context) {} }
export function stop(watcher: Watcher): Watcher { return watcher; }
export enum Mode { Fast, Safe }
export const settings = { retries: 3 };`;

export const SERVICES = `
parameters: {host: smtp.test, port: '%env(int:PORT)%', limits: {low: 1, names: [a]}, 'odd name': null}
services:
  #Logger: {public: true, properties: {level: 2}, calls: [setPeer: ['@plain']], configurator: #tune}
  plain: {class: #Mailer, arguments: ['%host%', 25, '@Logger', [GET]]}
  mailer: {class: #Mailer, public: true, arguments: ['%host%:%env(X)%', '%port%', '@Logger', []], calls: [withPort: !returns_clone [1]]}
  one: {class: #One, tags: [step], lazy: true}
  two: {class: #Two, tags: [step], shared: false}
  list: {class: #Repository, shared: false}
  report: {class: #Report, shared: false, public: true, arguments: ['@list', '@Logger']}
  pool: {class: #Pool, constructor: open, init: start, dispose: close}
  lease: {factory: ['@pool', lease], public: true, lifetime: scoped}
  db: {factory: #connect, arguments: [db], public: true}
  link: {factory: #connect, arguments: [link], shared: false}
  client: {class: #Client, arguments: ['@link'], public: true}
  settings: {value: #settings, public: true}
  request: {synthetic: true, lifetime: scoped, class: #Request, public: true}
  user: {synthetic: true, lifetime: scoped, class: #Context}
  session: {class: ./classes.ts, lifetime: scoped, public: true, arguments: ['@request', '@?user']}
  current: {class: #Context, lifetime: scoped, ambient: true}
  watcher: {class: #Watcher, public: true, arguments: [!service_closure '@current'], dispose: #stop}
  events: {class: 'node:events#EventEmitter', public: true}
  app:
    class: #App
    public: true
    arguments:
      - !tagged_iterator step
      - !tagged_locator step
      - !service_closure '@mailer'
      - !closure ['@mailer', format]
      - !service {class: #Repository}
      - !const #Mode.Safe
      - "@=parameter('host') === 'other' || {a: 1}[env('X')] > 1"`.replace(/(?<=\s)#([\w.]+)/g, "'./classes.ts#$1'");

export const USE = (dump: string) => `
import { token } from 'kiln-di/runtime';
import type { Container, ContainerOptions, ServiceId } from 'kiln-di/runtime';
import { createContainer } from './${dump}';
import { Logger, Pool } from './classes.js';
import type { Mailer, Request } from './classes.js';
${SAME}
const container = createContainer();
const scope = container.createScope();
const got = {
  mailer: container.get('mailer'), logger: container.get(Logger), byToken: container.get(token<Date>('when')),
  db: container.getAsync('db'), lease: scope.get('lease'), settings: container.get('settings'), request: scope.get('request'),
  port: container.getParameter('port'), limits: container.getParameter('limits'),
};
same<typeof got, {
  mailer: Mailer; logger: Logger; byToken: Date; db: Promise<{ name: string }>; lease: { id: number }; settings: { retries: number };
  request: Request; port: number; limits: { low: number; names: string[] };
}>(true);
// @ts-expect-error
container.get('maler');
// @ts-expect-error
container.get('pool');
// @ts-expect-error
container.get(Pool);
// @ts-expect-error
container.getParameter('prot');

interface Env { HOST: string; CACHE: { get(key: string): string } }
declare const env: Env;
declare const record: Record<string, unknown>;
declare const entries: [ServiceId, unknown][];
declare const options: ContainerOptions;
export const loose: Container = container;
createContainer({ env, provide: record, overrides: record });
createContainer({ overrides: entries }).createScope({ provide: new Map(entries) });
createContainer(options).createScope({ provide: record });
createContainer({ overrides: { pool: { lease: () => ({}) }, plain: { logger: { level: 1 } }, Logger: null, list: { items: [1] } } });
createContainer({ overrides: [[Logger, { level: 1 }], ['plain', { methods: ['GET'] }], [token<Date>('when'), new Date()]] });
createContainer({ overrides: [['pool', { lease: () => ({ id: 2 }) }]], provide: [] });
container.createScope({ provide: { request: { url: '/' } } }).run(() => container.dispose({ drain: 1 }));
// @ts-expect-error
container.createScope({ provide: { request: 42 } });
// @ts-expect-error
container.createScope({ provide: { request: { url: 42 } } });
// @ts-expect-error
container.createScope({ provide: { requst: { url: '/' } } });
// @ts-expect-error
container.createScope({ provide: [['request', 42]] });
// @ts-expect-error
createContainer({ provide: { request: { url: '/' } } });
// @ts-expect-error
createContainer({ overrides: { plain: { format: () => 42 } } });
// @ts-expect-error
createContainer({ overrides: { plain: {}, plane: {} } });
// @ts-expect-error
createContainer({ overrides: [[Logger, { level: 'high' }]] });
// @ts-expect-error
createContainer({ overrides: [['plane', {}]] });
// @ts-expect-error
createContainer({ overrides: [['plain', { methods: ['PUT'] }]] });
// @ts-expect-error
createContainer({ override: {} });`;

export async function dumped(services: string, ...files: string[]) {
  const dir = project({ 'package.json': '{"type": "module"}', 'classes.ts': CLASSES, 'services.yaml': services });
  const builder = new ContainerBuilder({ projectDir: dir });
  await builder.load('services.yaml');
  for (const file of files) await builder.dump(file, { lazyImports: file.startsWith('lazy') });
  return dir;
}
