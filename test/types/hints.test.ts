import path from 'node:path';
import { FOREIGN_PACKAGES } from '../support/foreign-packages.js';
import { project, writeFiles } from '../support/project.js';
import { filesOf, type Case } from './case.js';
import { NODE_MODULES } from './cases/packages.js';
import { doubtsOf, STRICT, tsconfig, typeErrorsOf, wire, type Wired } from './wire.js';

type Files = Record<string, string>;
/** Changes the files of a case as its message says to. */
type Cure = (said: string, files: Files) => Files;

function quoted(said: string, pattern: RegExp): string {
  const found = pattern.exec(said)?.[1];
  if (found === undefined) throw new Error(`Nothing like ${pattern} in: ${said}`);
  return found;
}

/** Adds the nth line of config in the hint to the services. */
const paste =
  (nth = 0): Cure =>
  (said, files) => {
    const line = said.split('\n').filter((each) => each.startsWith('  '))[nth];
    if (line === undefined) throw new Error(`No line to paste in: ${said}`);
    return { 'services.yaml': `${files['services.yaml']}${line}\n` };
  };

/** Adds a key from the hint to the service that is defined last. */
const addKey =
  (pattern: RegExp, value = ''): Cure =>
  (said, files) => ({
    'services.yaml': files['services.yaml']!.replace(
      'public: true }',
      () => `public: true, ${quoted(said, pattern).replace('...', value)} }`,
    ),
  });

const edit =
  (from: string, pattern: RegExp, to: (text: string) => string): Cure =>
  (said, files) => ({
    'index.ts': files['index.ts']!.replace(from, () => to(quoted(said, pattern))),
  });

const ARGUMENTS = /^ {2}(arguments: .*)$/m;
const BY_HAND = /by hand: (arguments: \{.*?\})/;
const NAMED = ['~app: { class: ./index.ts#App, public: true }'];
const FAX = 'export class Fax implements Mailer { send() {} }';
const TABLES = `export class Dogs extends Table<Dog> {} export class Pups extends Table<Dog> {} export class Cats extends Table<Cat> {}`;
/** The only class of its shape in the project. */
const alike = (member: string) => `export interface Port { ${member}(): void } export class Serial { ${member}() {} }`;
const TWIN = "import type { Mailer } from './index.js'; export class Smtp implements Mailer { is = 'twin'; send() {} }";

const HINTS: Record<string, Case & { cure: Cure }> = {
  'several services: the alias': { code: FAX, takes: 'a: Mailer, b: Mailer', cure: paste(), gets: 'Smtp, Smtp' },
  'several services: the alias for a name': { code: FAX, takes: 'a: Mailer', cure: paste(1), gets: 'Smtp' },
  'several services of one name': {
    files: { 'twin.ts': TWIN },
    services: ['./twin.ts#Smtp: {}'],
    takes: 'a: Mailer',
    says: /index\.ts#Smtp.*twin\.ts#Smtp/,
    cure: paste(),
    gets: 'Smtp',
  },
  'several services with string ids': {
    code: "const clock = (is: string) => ({ is, now: () => 1 }); export const makeA = (): Clock => clock('a'); export const makeB = (): Clock => clock('b');",
    takes: 'a: Clock',
    cure: paste(),
    gets: 'a',
  },
  'several services of a generic type, beside another argument': {
    code: TABLES,
    takes: 'a: Table<Dog>, b: Table<Cat>',
    cure: paste(),
    gets: 'Dogs, Cats',
  },
  'several services of an alias of a generic type': {
    code: `${TABLES} export type Kennel = Table<Dog>;`,
    takes: 'a: Kennel, b: Table<Cat>',
    cure: paste(),
    gets: 'Dogs, Cats',
  },
  'several services of a type that is not exported': {
    code: 'interface Port { open(): void } export class A implements Port { open() {} } export class B implements Port { open() {} }',
    takes: 'a: Port',
    cure: paste(),
    gets: 'A',
  },
  'several services of a type in a namespace': {
    code: 'export namespace Io { export interface Port { open(): void } } export class A implements Io.Port { open() {} } export class B implements Io.Port { open() {} }',
    takes: 'a: Io.Port',
    cure: paste(),
    gets: 'A',
  },
  'several services of a default export': {
    files: { "it's/port.ts": 'export default interface Port { open(): void }' },
    code: `import type Port from "./it's/port.js"; export class A implements Port { open() {} } export class B implements Port { open() {} }`,
    takes: 'a: Port',
    cure: paste(),
    gets: 'A',
  },
  'several services of a global type': {
    code: 'declare global { interface Meter { tick(): void } } export class A implements Meter { tick() {} } export class B implements Meter { tick() {} }',
    takes: 'a: Meter',
    cure: paste(),
    gets: 'A',
  },
  "several services of a package's type": {
    code: "import { Model } from 'wrapped'; export class A extends Model {} export class B extends Model {}",
    takes: 'a: Model',
    cure: paste(),
    gets: 'A',
  },
  'several services of an intersection': {
    code: 'export class A implements Logger, Mailer { log() {} send() {} } export class B extends A {}',
    takes: 'a: Logger & Mailer',
    cure: paste(),
    gets: 'A',
  },
  'several services of a union': { takes: 'a: Logger | Mailer', cure: paste(), gets: 'Stdout' },
  'several services of a Pick': { code: FAX, takes: "a: Pick<Mailer, 'send'>", cure: paste(), gets: 'Smtp' },
  'several services, or null': { code: FAX, takes: 'a: Mailer | null', cure: paste(1), gets: 'Smtp' },
  'several services for a closure': { code: FAX, takes: 'a: () => Mailer', cure: paste(), gets: '() => Smtp' },
  'several services for a closure: the alias for a name': {
    code: FAX,
    takes: 'a: () => Mailer',
    cure: paste(1),
    gets: '() => Smtp',
  },
  'several services for a closure, by hand': { takes: 'a: () => Logger | Mailer', cure: paste(), gets: '() => Stdout' },
  'several services for a member': {
    code: FAX,
    takes: '{ mailer, logger }: { mailer: Mailer; logger: Logger }',
    cure: paste(1),
    gets: '{logger: Stdout, mailer: Smtp}',
  },
  'several services for a member, by hand': {
    takes: 'deps: { out: Logger | Mailer; logger: Logger }',
    cure: paste(),
    gets: '{logger: Stdout, out: Stdout}',
  },
  'several services for a destructured member, by hand': {
    takes: '{ out, logger }: { out: Logger | Mailer; logger: Logger }',
    cure: paste(),
    gets: '{logger: Stdout, out: Stdout}',
  },
  'several services for a rest tuple, by hand': {
    takes: '...all: [Logger, Logger | Mailer]',
    cure: paste(),
    gets: 'Stdout, Stdout',
  },
  'several services for a service that has a definition': {
    takes: 'a: Logger, b: Logger | Mailer',
    services: NAMED,
    cure: addKey(ARGUMENTS),
    gets: 'Stdout, Stdout',
  },
  'several services for a scanned factory': {
    code: 'export const buildIt = (a: Logger | Mailer) => ({ is: "it", got: [a] });',
    takes: 'a: ReturnType<typeof buildIt>',
    services: ["~functions: { resource: ./index.ts, factories: 'build*' }"],
    cure: paste(),
    gets: 'it(Stdout)',
  },
  'several services for a scanned class that has bindings': {
    takes: 'a: Logger | Mailer, port: number',
    services: ['~bound: { resource: ./index.ts, bind: { $port: 80 } }'],
    cure: (said, files) => {
      expect(said).toContain('repeat what else the scan sets');
      return paste()(said.replace('autowire: true,', 'autowire: true, bind: { $port: 80 },'), files);
    },
    gets: 'Stdout, 80',
  },
  'several services for a setter': {
    code: 'export class App { got: unknown[] = []; use(a: Logger | Mailer) { this.got.push(a); } }',
    services: ['~app: { class: ./index.ts#App, public: true, calls: [{ method: use }] }'],
    cure: (said, files) => ({
      'services.yaml': files['services.yaml']!.replace('method: use', () => `method: use, ${quoted(said, ARGUMENTS)}`),
    }),
    gets: 'Stdout',
  },
  'a service of the right shape: the alias': {
    code: alike('first'),
    takes: 'a: Port',
    says: /has its shape/,
    cure: paste(),
    gets: 'Serial',
  },
  'a service of the right shape: the alias for a name': {
    code: alike('second'),
    takes: 'a: Port',
    says: /has its shape/,
    cure: paste(1),
    gets: 'Serial',
  },
  'a service of the right shape: implements': {
    code: alike('third'),
    takes: 'a: Port',
    cure: edit('class Serial', /must say "(.*?)"/, (words) => `class Serial ${words}`),
    gets: 'Serial',
  },
  'no service: implements a generic type': {
    code: 'export class Dogs { rows: Dog[] = [] }',
    takes: 'a: Repo<Dog>',
    cure: edit('class Dogs', /must say "(.*?)"/, (words) => `class Dogs ${words}`),
    gets: 'Dogs',
  },
  'no service: implements, for a parameter that is a closure': {
    code: 'export class Watch { now() { return 1; } }',
    takes: 'a: () => Clock',
    cure: edit('class Watch', /must say "(.*?)"/, (words) => `class Watch ${words}`),
    gets: '() => Watch',
  },
  'no service: one of the result type, for a closure with a name': {
    code: 'type ClockSource = () => Clock; export class Watch { now() { return 1; } }',
    takes: 'a: ClockSource',
    cure: edit('class Watch', /a service of type (\w+) for it to give/, (type) => `class Watch implements ${type}`),
    gets: '() => Watch',
  },
  'no service: a factory that returns it': {
    code: 'type Hash = (text: string) => string; // more',
    takes: 'a: Hash',
    says: /factory/,
    services: ['# more'],
    cure: (_, files) => ({
      'index.ts': files['index.ts']!.replace(
        '// more',
        "export const hash = (): Hash => Object.assign((text: string) => text, { is: 'hash' });",
      ),
      'services.yaml': files['services.yaml']!.replace('# more', 'hash: { factory: ./index.ts#hash }'),
    }),
    gets: 'hash',
  },
  'one open service for two arguments': {
    code: 'export class Memory<T> implements Repo<T> { rows: T[] = [] }',
    takes: 'a: Repo<Dog>, b: Repo<Cat>',
    says: /does not show/,
    cure: paste(),
    gets: 'Memory, Memory',
  },
  'one instance for two arguments: transient': {
    code: 'export class Cache<T> { item?: T }',
    takes: 'a: Cache<Dog>, b: Cache<Cat>',
    services: ['./index.ts#Cache: { lifetime: singleton }'],
    cure: (said, files) => ({
      'services.yaml': files['services.yaml']!.replace('singleton', quoted(said, /make it (\w+)/)),
    }),
    gets: 'Cache, Cache',
  },
  'an optional object that is wired in part: optional members': {
    code: 'interface Options { logger: Logger; port: number }',
    takes: 'options?: Options',
    cure: edit('port: number', /make them (optional)/, () => 'port?: number'),
    gets: '{logger: Stdout}',
  },
  'a lost type: its import': {
    code: "import type { Port } from './prot.js'; export class Serial implements Port { open() {} }",
    files: { 'port.ts': 'export interface Port { open(): void }' },
    takes: 'a: Port',
    cure: edit('prot.js', /Check its (import)/, () => 'port.js'),
    gets: 'Serial',
  },
  'any: by hand': { takes: 'name: any', services: NAMED, cure: addKey(BY_HAND, 'shop'), gets: "'shop'" },
  'a result that may be undefined': {
    code: 'export const makeClock = (): Clock | undefined => undefined;',
    takes: 'a: Clock, b: Logger',
    cure: edit('a: Clock', /Declare it as (.*?), or/, (type) => `a: ${type}`),
    gets: 'undefined, Stdout',
  },
  'a result that may be null': {
    code: 'export const makeClock = (): Clock | null => null;',
    takes: 'a: Clock',
    cure: edit('a: Clock', /Declare it as (.*?), or/, (type) => `a: ${type}`),
    gets: 'null',
  },
  'a result that may be null or undefined': {
    code: 'export const makeClock = (): Clock | null | undefined => null;',
    takes: 'a: Clock',
    cure: edit('a: Clock', /Declare it as (.*?), or/, (type) => `a: ${type}`),
    gets: 'null',
  },
  'data: by hand': {
    takes: 'a: Logger, port: number',
    services: NAMED,
    cure: addKey(BY_HAND, '80'),
    gets: 'Stdout, 80',
  },
  'named data: by hand': {
    code: "type Level = 'low' | 'high';",
    takes: 'level: Level',
    services: NAMED,
    cure: addKey(BY_HAND, 'low'),
    gets: "'low'",
  },
  'data in a destructured object: by hand': {
    takes: '{ logger, port }: { logger: Logger; port: number }',
    services: NAMED,
    cure: addKey(BY_HAND, '80'),
    gets: '{logger: Stdout, port: 80}',
  },
  'data in a whole object: by hand': {
    code: 'interface Options { logger: Logger; port: number }',
    takes: 'options: Options',
    services: NAMED,
    cure: addKey(BY_HAND, '80'),
    gets: '{logger: Stdout, port: 80}',
  },
  'a function with a parameter of another name': {
    code: 'export class Job { got: unknown[]; constructor(id: string, logger: Logger) { this.got = [id, logger]; } } export const makeApp = (job: (key: string) => Job) => ({ job: job("a") });',
    cure: edit('(key: string)', /parameter "(key)" is not/, () => '(id: string)'),
    gets: "Job('a', Stdout)",
  },
  "another container's token": {
    code: `${FAX.replace('implements Mailer', '')} import { Inject } from '@nestjs/common';`,
    takes: "@Inject('fax') a: Mailer",
    services: ['fax: { class: ./index.ts#Fax }'],
    says: /is ignored/,
    cure: paste(),
    gets: 'Fax',
  },
  'a private constructor': {
    code: 'export class App { private constructor(readonly a: Logger) {} static open(a: Logger) { return new App(a); } }',
    services: NAMED,
    cure: addKey(/as in "(.*?)"/),
    gets: 'Stdout',
  },
  'a private constructor, among other static methods': {
    code: `export class App { private constructor(readonly a: Logger) {} static version() { return 1; }
    private static build(a: Logger) { return new App(a); } static async connect(a: Logger) { return App.build(a); } }`,
    services: NAMED,
    cure: addKey(/as in "(.*?)"/),
    gets: 'Stdout',
  },
};

const cases = Object.entries(HINTS).map(([title, each], at) => ({ title, id: `case${at}`, ...each }));
const ids = cases.map(({ id }) => id);
const uncured = new Map<string, unknown>();
let dir: string;
let before: Wired;
let after: Wired;

beforeAll(async () => {
  dir = project({
    'package.json': '{}',
    ...NODE_MODULES,
    ...FOREIGN_PACKAGES,
    ...tsconfig({ ...STRICT, experimentalDecorators: true }),
  });
  for (const each of cases) writeFiles(path.join(dir, each.id), filesOf(each.id, each));
  before = await wire(dir, [ids], 'read');
  for (const each of cases) {
    try {
      writeFiles(path.join(dir, each.id), each.cure(doubtsOf(before.outcomes[each.id]!), filesOf(each.id, each)));
    } catch (error) {
      uncured.set(each.id, error);
    }
  }
  after = await wire(dir, [ids], 'read');
});

test.each(cases.map((each) => [each.title, each] as const))('%s', (_, { id, says = /./, gets }) => {
  const hint = doubtsOf(before.outcomes[id]!);
  expect(hint).toMatch(says);
  if (uncured.has(id)) throw uncured.get(id);
  const outcome = after.outcomes[id]!;
  expect({ hint, gets: outcome.gets, said: doubtsOf(outcome) }).toEqual({ hint, gets, said: '' });
});

test('tsc accepts the dump of all that was pasted', () => {
  expect(typeErrorsOf(dir)).toEqual([]);
});
