import { AMBIGUOUS, FAILED, type Cases } from '../case.js';

const WATCH = 'class Watch implements Clock { now() { return 1; } }';
const DEPS = 'interface Deps { logger: Logger; mailer: Mailer }';
const FILLED = '{logger: Stdout, mailer: Smtp}';
const TRACED = 'const traced = <A extends unknown[], R>(fn: (...args: A) => R) => (...args: A): R => fn(...args);';

export const FACTORIES: Cases = {
  'an arrow function': { code: 'export const makeApp = (a: Logger, b: Mailer) => ({ a, b });', gets: 'Stdout, Smtp' },
  'a this parameter': { code: 'export function makeApp(this: void, a: Logger) { return { a }; }', gets: 'Stdout' },
  'typed by its variable': {
    code: 'type Make = (a: Logger, b: Mailer) => object; export const makeApp: Make = (a, b) => ({ a, b });',
    gets: 'Stdout, Smtp',
  },
  'typed by a generic interface': {
    code: 'interface Make<D, R> { (dep: D): R } export const makeApp: Make<Mailer, object> = (a) => ({ a });',
    gets: 'Smtp',
  },
  'typed by satisfies': {
    code: 'export const makeApp = ((a) => ({ a })) satisfies (a: Logger) => object;',
    gets: 'Stdout',
  },
  'typed by another function': {
    code: 'const first = (a: Logger) => ({ a }); export const makeApp: typeof first = Object.assign((a: Logger) => ({ a }));',
    gets: 'Stdout',
  },
  'typed by a helper': {
    code: `${DEPS} const define = <R>(fn: (deps: Deps) => R) => fn; export const makeApp = define(({ logger }) => ({ logger }));`,
    gets: 'Stdout',
  },
  wrapped: {
    code: `${TRACED} export const makeApp = traced((a: Logger, b: Mailer) => ({ a, b }));`,
    gets: 'Stdout, Smtp',
  },
  'wrapped, as a provider': {
    code: `${TRACED} ${WATCH} export const makeClock = traced(traced((_: Logger) => new Watch()));`,
    takes: 'a: Clock',
    gets: 'Watch',
  },
  'wrapped with Parameters': {
    code: `const once = <F extends (...args: any[]) => any>(fn: F) => (...args: Parameters<F>): ReturnType<F> => fn(...args);
      export const makeApp = once((a: Logger, b?: Clock, ...c: Mailer[]) => ({ a, b, c }));`,
    gets: 'Stdout, undefined, [Smtp]',
  },
  'wrapped into a promise': {
    code: `${WATCH} const retried = <A extends unknown[], R>(fn: (...args: A) => R) => (...args: A) => Promise.resolve(fn(...args));
      export const makeClock = retried(() => new Watch());`,
    takes: 'a: Clock',
    gets: 'Watch',
  },
  'bound to its first argument': {
    code: "const build = (name: string, a: Mailer) => ({ name, a }); export const makeApp = build.bind(null, 'shop');",
    gets: "'shop', Smtp",
  },
  'a bound method': {
    code: 'const kit = { build(a: Logger) { return { a }; } }; export const makeApp = kit.build.bind(kit);',
    gets: 'Stdout',
  },
  curried: {
    code: "const build = (name: string) => (a: Logger) => ({ name, a }); export const makeApp = build('shop');",
    gets: "'shop', Stdout",
  },
  'a function with properties': {
    code: 'export const makeApp = Object.assign((a: Logger) => ({ a }), { version: 1 });',
    gets: 'Stdout',
  },
  'a member of an object': {
    code: 'export const kit = { build(a: Logger) { return { a }; } };',
    services: ['~app: { factory: ./index.ts#kit.build, public: true }'],
    gets: 'Stdout',
  },
  'a method of a service': {
    code: `${WATCH} export class Kit { clock(_: Logger) { return new Watch(); } }`,
    services: ["~clock: { factory: ['@./index.ts#Kit', clock] }"],
    takes: 'a: Clock',
    gets: 'Watch',
  },
  'an inherited static method': {
    code: `${WATCH} export abstract class Base { static make(_: Logger): Promise<Clock> { return Promise.resolve(new Watch()); } } export abstract class Child extends Base {}`,
    services: ["~clock: { factory: './index.ts#Child::make' }"],
    takes: 'a: Clock',
    gets: 'Watch',
  },
  'a static method that builds its own subclass': {
    code: 'class Base { static make<T>(this: new () => T): T { return new this(); } } export class Watch extends Base implements Clock { now() { return 1; } }',
    services: ["./index.ts#Watch: { factory: './index.ts#Watch::make' }"],
    takes: 'a: Clock',
    gets: 'Watch',
  },
  overloads: {
    code: `export function makeApp(a: Logger): object; export function makeApp(a: Logger, b: string): object; export function makeApp(...got: unknown[]) { return { got }; }`,
    gets: 'Stdout',
  },
  'overloads, for the arguments given': {
    code: `${WATCH} export function open(kind: 'repo'): Repo<Dog>; export function open(kind: 'clock'): Clock;
      export function open(kind: string): Clock | Repo<Dog> { return kind === 'clock' ? new Watch() : { rows: [] }; }`,
    services: ['~clock: { factory: ./index.ts#open, arguments: [clock] }'],
    takes: 'a: Clock, b?: Repo<Dog>',
    gets: 'Watch',
  },
  'an inferred result': {
    code: `${WATCH} export function makeClock() { const watch = new Watch(); return watch; }`,
    takes: 'a: Clock, b: Watch',
    gets: 'Watch, Watch',
  },
  'an inferred promise': {
    code: `${WATCH} export const makeClock = async () => new Watch();`,
    takes: 'a: Clock',
    gets: 'Watch',
  },
  'a promise without async': {
    code: `${WATCH} export const makeClock = () => Promise.resolve().then(() => new Watch());`,
    takes: 'a: Clock',
    gets: 'Watch',
  },
  'an alias of a promise': {
    code: `${WATCH} type Later<T> = Promise<T>; export const makeClock = (): Later<Clock> => Promise.resolve(new Watch());`,
    takes: 'a: Clock',
    gets: 'Watch',
  },
  'a PromiseLike': {
    code: `${WATCH} export const makeClock = (): PromiseLike<Clock> => Promise.resolve(new Watch());`,
    takes: 'a: Clock',
    gets: 'Watch',
  },
  'a result or its promise': {
    code: `${WATCH} export const makeClock = (): Clock | Promise<Clock> => Promise.resolve(new Watch());`,
    takes: 'a: Clock',
    gets: 'Watch',
  },
  'a result that satisfies a type': {
    code: 'export const makeClock = () => ({ now: () => 1 }) satisfies Clock;',
    takes: 'a: Clock',
    gets: '{now: () => 1}',
  },
  'a frozen result': {
    code: `${WATCH} export const makeClock = () => Object.freeze(new Watch());`,
    takes: 'a: Clock',
    gets: 'Watch',
  },
  'a result with more assigned': {
    code: `${WATCH} export const makeClock = () => Object.assign(new Watch(), { zone: 'utc' });`,
    takes: 'a: Clock',
    gets: 'Watch',
  },
  'a declared result hides its class': {
    code: `${WATCH} export const makeClock = (): Clock => new Watch();`,
    takes: 'a: Clock, b?: Watch',
    gets: 'Watch',
  },
  'a result that may be undefined': {
    code: 'export const makeClock = (): Clock | undefined => undefined;',
    takes: 'a: Clock',
    refused: FAILED,
    says: /may be undefined/,
  },
  'a promised result that may be null': {
    code: 'export const makeClock = async (): Promise<Clock | null> => null;',
    takes: 'a: Clock',
    refused: FAILED,
    says: /may be null/,
  },
  'a result that may be undefined, for an optional parameter': {
    code: `${WATCH} export const makeClock = (): Clock | undefined => new Watch();`,
    takes: 'a?: Clock',
    gets: 'Watch',
  },
  'a result that may be undefined, in a list': {
    code: 'export const makeMailer = (): Mailer | undefined => undefined;',
    takes: 'a: Mailer[]',
    gets: '[Smtp]',
    says: /left out/,
  },
  'a result of any': {
    code: `${WATCH} export const makeClock = (): any => new Watch();`,
    takes: 'a: Clock',
    refused: FAILED,
  },
  'an inferred result does not unsettle a class': {
    code: 'class Fax implements Mailer { send() {} } const fax = () => new Fax(); export const makeFax = () => fax();',
    takes: 'a: Mailer',
    gets: 'Smtp',
  },
  'two declared results': {
    code: 'export const makeFax = (): Mailer => ({ send() {} });',
    takes: 'a: Mailer',
    refused: AMBIGUOUS,
  },
  'a result that is a function': {
    code: "export type Send = (to: string) => void; export const makeSend = (): Send => Object.assign(() => {}, { is: 'send' });",
    takes: 'a: Send',
    gets: 'send',
  },
  'a function that is a service, not a closure': {
    code: "export type Now = () => Date; export const makeNow = (): Now => Object.assign(() => new Date(), { is: 'now' });",
    takes: 'a: Now',
    gets: 'now',
  },
  'ReturnType that is a function': {
    code: "export const makeSend = () => Object.assign((_: string) => {}, { is: 'send' });",
    takes: 'a: ReturnType<typeof makeSend>',
    gets: 'send',
  },
  'a result that is a named list': {
    code: "export type Routes = string[]; export const makeRoutes = (): Routes => ['/'];",
    takes: 'a: Routes',
    gets: "['/']",
  },
  'a result that is a named list of services': {
    code: `${WATCH} export type Clocks = Clock[]; export const makeClocks = (): Clocks => [new Watch()];`,
    takes: 'a: Clocks',
    gets: '[Watch]',
  },
  'a result that is a named record': {
    code: 'export type Flags = Record<string, boolean>; export const makeFlags = (): Flags => ({ on: true });',
    takes: 'a: Flags',
    gets: '{on: true}',
  },
};

export const VALUES: Cases = {
  'a value with a declared type': {
    code: `${WATCH} export const theClock: Clock = new Watch();`,
    takes: 'a: Clock',
    gets: 'Watch',
  },
  'a value that is an instance': {
    code: `${WATCH} export const theClock = new Watch();`,
    takes: 'a: Clock, b: Watch[]',
    gets: 'Watch, [Watch]',
  },
  'a value of a generic type': {
    code: "const of = <T>(is: string): Repo<T> => Object.assign({ rows: [] }, { is }); export const theDogs = of<Dog>('dogs'); export const theCats = of<Cat>('cats');",
    takes: 'a: Repo<Cat>',
    gets: 'cats',
  },
  'a value that satisfies a type': {
    code: "interface Config { is: string } export const theConfig = { is: 'config' } satisfies Config;",
    takes: 'a: Config',
    gets: 'config',
  },
  'a value that is a function': {
    code: 'export function theHash(text: string) { return text; } theHash.is = "hash";',
    takes: 'a: typeof theHash',
    gets: 'hash',
  },
  'a value does not unsettle a class': {
    code: 'export const theFax: Mailer = { send() {} };',
    takes: 'a: Mailer',
    gets: 'Smtp',
  },
  'a value with a stated class': {
    code: "export const watch = { is: 'watch', now: () => 1 };",
    services: ['~clock: { value: ./index.ts#watch, class: ./index.ts#Clock }'],
    takes: 'a: Clock',
    gets: 'watch',
  },
};

export const OBJECTS: Cases = {
  'an object written in place': { takes: 'a: { logger: Logger; mailer: Mailer }', gets: FILLED },
  'an interface, not destructured': { code: DEPS, takes: 'a: Deps', gets: FILLED },
  'a destructured object gets only what it names': {
    code: 'interface Deps { logger: Logger; clock: Clock; port: number }',
    takes: '{ logger }: Deps',
    gets: '{logger: Stdout}',
  },
  'a renamed member and a default': {
    code: 'interface Deps { logger: Logger; retries?: number; tries: number }',
    takes: '{ logger: log, retries = 3, tries = 1 }: Deps',
    gets: '{logger: Stdout}',
  },
  'a pattern with a rest': { code: DEPS, takes: '{ logger, ...others }: Deps', gets: FILLED },
  'inherited members': {
    code: 'interface Base { logger: Logger } interface Deps extends Base { tag?: string }',
    takes: 'a: Deps',
    gets: '{logger: Stdout}',
  },
  'an intersection of objects': {
    code: 'type A = { logger: Logger }; interface B { mailer: Mailer }',
    takes: 'a: A & B',
    gets: FILLED,
  },
  'Pick, Omit, Readonly and Partial of an object': {
    code: DEPS,
    takes:
      "a: Pick<Deps, 'logger'>, b: Omit<Deps, 'logger'>, c: Readonly<Deps>, { mailer }: Partial<Omit<Deps, 'logger'>>",
    gets: `{logger: Stdout}, {mailer: Smtp}, ${FILLED}, {mailer: Smtp}`,
  },
  'a mapped type': {
    code: `${DEPS} type Lazy<T> = { [K in keyof T]: () => T[K] };`,
    takes: 'a: Lazy<Deps>',
    gets: '{logger: () => Stdout, mailer: () => Smtp}',
  },
  'a Record of named keys': { takes: "a: Record<'out' | 'err', Logger>", gets: '{err: Stdout, out: Stdout}' },
  'a generic object': {
    code: 'export class Dogs extends Table<Dog> {} export class Cats extends Table<Cat> {} interface Deps<T> { table: Table<T> }',
    takes: 'a: Deps<Cat>',
    gets: '{table: Cats}',
  },
  'lists and nulls as members': {
    takes: 'a: { all: Mailer[]; clock: Clock | null; later?: Clock }',
    gets: '{all: [Smtp], clock: null}',
  },
  'a nested object': { code: DEPS, takes: 'a: { ports: Deps }', gets: `{ports: ${FILLED}}` },
  'a nested pattern': { code: DEPS, takes: '{ ports: { mailer } }: { ports: Deps }', gets: '{ports: {mailer: Smtp}}' },
  'an object with a default': { takes: '{ logger }: { logger?: Logger } = {}', gets: '{logger: Stdout}' },
  'an object of another function': {
    code: 'declare function f(deps: { logger: Logger }): void;',
    takes: 'a: Parameters<typeof f>[0]',
    gets: '{logger: Stdout}',
  },
  'an object with a missing service': { takes: 'a: { logger: Logger; clock: Clock }', refused: FAILED, says: /Clock/ },
  'an object with required data': {
    code: 'interface Options { logger: Logger; port: number }',
    takes: 'a: Options',
    refused: FAILED,
    says: /port/,
  },
  'an object with bound data': {
    code: 'interface Options { logger: Logger; port: number }',
    takes: 'a: Options',
    services: ['./index.ts#App: { bind: { $port: 80 } }'],
    gets: '{logger: Stdout, port: 80}',
  },
  'an object that contains itself': {
    code: 'interface Chain { logger: Logger; next: Chain }',
    takes: 'a: Chain',
    refused: FAILED,
  },
  'a service wins over its members': {
    code: `${DEPS} export class Kit implements Deps { logger = new Stdout(); mailer = new Smtp(); }`,
    takes: 'a: Deps',
    gets: 'Kit',
  },
  'an abstract class is not an object to fill': {
    code: 'export abstract class Context { abstract logger: Logger }',
    takes: 'a: Context',
    refused: FAILED,
  },
  'an interface with only a list is no empty service': {
    code: 'export class Cats implements Repo<Cat> { rows: Cat[] = [] }',
    takes: 'a: Repo<Dog>',
    refused: FAILED,
  },
  'members with odd names': {
    takes: "a: { 'the-logger': Logger; readonly default: Mailer }",
    gets: '{default: Smtp, the-logger: Stdout}',
  },
  'a destructured service': {
    code: "export interface Config { is: string; port: number } export const makeConfig = (): Config => ({ is: 'config', port: 1 });",
    takes: '{ port }: Config',
    gets: 'config',
  },
  'a tuple of services': { takes: '[a, b]: [Logger, Mailer]', refused: FAILED },
};
