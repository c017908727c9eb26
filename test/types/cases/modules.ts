import { FAILED, type Cases } from '../case.js';

const LOG = {
  'log.ts': `export interface Log { write(): void } export default interface Port { open(): void }
    export interface T { t(): void } export type Aliased = Log; export type Json = Json[] | Json[][];
    export type Settings = { port: number }; export type Handler = (event: string) => void;`,
  'twin.ts': 'export interface Log { write(): void }',
  'barrel.ts': `export * from './log.js'; export * as inner from './log.js'; export * from './barrel.js';
    export type { Log as Renamed } from './log.js';`,
};
const FILE = "import type { Log } from './log.js'; export class File implements Log { write() {} }";
const LOST = "import type { Lost } from './missing.js';";

export const IMPORTS: Cases = {
  'renames, barrels and namespaces': {
    files: LOG,
    code: `${FILE} import type { Renamed, Aliased } from './barrel.js'; import type * as all from './barrel.js';`,
    takes: "a: Renamed, b: Aliased, c: all.Log, d: all.inner.Log, e: import('./log.js').Log",
    gets: 'File, File, File, File, File',
  },
  'a default interface': {
    files: LOG,
    code: "import type Any from './log.js'; export class Serial implements Any { open() {} }",
    takes: "a: import('./log.js').default",
    gets: 'Serial',
  },
  'two types of one name and shape': {
    files: LOG,
    code: `${FILE} import type { Log as Twin } from './twin.js';`,
    takes: 'a: Twin',
    refused: FAILED,
    says: /another type/,
  },
  'a type parameter hides an import': {
    files: LOG,
    code: "import type { T } from './log.js'; export class One implements T { t() {} } export class App<T> { constructor(readonly a?: T) {} }",
    gets: '',
  },
  'aliases of data': {
    files: LOG,
    code: "import type { Handler, Settings } from './log.js'; type Now = () => Date;",
    takes: 'a?: Settings, b?: Handler, c?: Now, d?: Date',
    gets: '',
  },
  'an alias that contains itself': {
    files: LOG,
    code: "import type { Json } from './log.js';",
    takes: 'a: Json',
    refused: FAILED,
  },
  'an alias of a type as an id': {
    files: LOG,
    code: `${FILE} export class Pipe implements Log { write() {} }`,
    services: ["./barrel.js#Aliased: '@./index.ts#Pipe'"],
    takes: 'a: Log',
    gets: 'Pipe',
  },
};

export const ILL_TYPED: Cases = {
  'a type error beside the class': {
    illTyped: true,
    code: "const port: number = 'eighty';",
    takes: 'a: Logger',
    gets: 'Stdout',
  },
  'a class that lacks a member of its interface': {
    illTyped: true,
    code: 'export class Watch implements Clock {}',
    takes: 'a: Clock',
    refused: FAILED,
  },
  'a lost type': { illTyped: true, code: LOST, takes: 'a: Lost', refused: FAILED, says: /Lost cannot be traced/ },
  'a lost type, optional': { illTyped: true, code: LOST, takes: 'a?: Lost', gets: '', says: /cannot be traced/ },
  'a lost type, in a list': { illTyped: true, code: LOST, takes: 'a: Lost[]', gets: '[]', says: /cannot be traced/ },
  'a lost type, or null': {
    illTyped: true,
    code: LOST,
    takes: 'a: Lost | null = null',
    gets: '',
    says: /cannot be traced/,
  },
  'a lost type, as a member': {
    illTyped: true,
    code: LOST,
    takes: '{ a }: { a: Lost }',
    refused: FAILED,
    says: /cannot be traced/,
  },
  'a lost type, as an argument': {
    illTyped: true,
    code: `${LOST} export class Cats extends Table<Cat> {}`,
    takes: 'a: Table<Lost>',
    refused: FAILED,
  },
  'a ring of exports': {
    illTyped: true,
    files: { 'a.ts': "export type { Ring } from './b.js';", 'b.ts': "export type { Ring } from './a.js';" },
    code: "import type { Ring } from './a.js';",
    takes: 'a: Ring',
    refused: FAILED,
    says: /cannot be traced/,
  },
};

const PORTS = `/** @typedef {{ log(): void }} Logger */
/** @implements {Logger} */
class Stdout { log() {} }
class Db { query() {} }`;
const script = (code: string, names = 'App') => ({
  'index.js': `${PORTS}\n${code}\nmodule.exports = { Stdout, Db, ${names} };`,
});

export const JAVASCRIPT: Cases = {
  '@param and @implements': {
    files: script(
      'class App {\n/** @param {Logger} a\n@param {Db} b\n@param {Logger[]} c */\nconstructor(a, b, c) { this.got = [a, b, c]; } }',
    ),
    gets: 'Stdout, Db, [Stdout]',
  },
  'optional and nullable @param': {
    files: script(
      'class Absent { a = 1 }\nclass App {\n/** @param {?Absent} a\n@param {Absent=} b\n@param {Db} [c] */\nconstructor(a, b, c) { this.got = [a, b, c]; } }',
    ),
    gets: 'null, undefined, Db',
  },
  '@param of members': {
    files: script(
      'class App {\n/** @param {object} deps\n@param {Db} deps.db\n@param {Logger} deps.logger */\nconstructor({ db, logger }) { this.got = [db, logger]; } }',
    ),
    gets: 'Db, Stdout',
  },
  '@typedef with @property': {
    files: script(
      '/** @typedef {object} Deps\n@property {Db} db */\nclass App {\n/** @param {Deps} deps */\nconstructor(deps) { this.got = [deps]; } }',
    ),
    gets: '{db: Db}',
  },
  '@template and @extends': {
    files: script(
      `/** @template T */\nclass Table {\n/** @type {T[]} */\nrows = []; }\n/** @extends {Table<string>} */\nclass Words extends Table {}
      /** @extends {Table<number>} */\nclass Sums extends Table {}\nclass App {\n/** @param {Table<number>} a */\nconstructor(a) { this.got = [a]; } }`,
      'Words, Sums, App',
    ),
    gets: 'Sums',
  },
  '@import from TypeScript': {
    files: {
      'clock.d.ts': 'export interface Clock { now(): number }',
      ...script(
        "/** @import { Clock } from './clock.js' */\n/** @returns {Promise<Clock>} */\nconst clock = async () => ({ now: () => 1 });\nclass App {\n/** @param {import('./clock.js').Clock} a */\nconstructor(a) { this.got = [a]; } }",
        'clock, App',
      ),
    },
    services: ['~clock: { factory: ./index.js#clock }'],
    gets: '{now: () => 1}',
  },
  '@type of a function': {
    files: script('/** @type {(db: Db) => object} */\nconst build = (db) => ({ db });', 'build'),
    services: ['~app: { factory: ./index.js#build, public: true }'],
    gets: 'Db',
  },
  'no JSDoc': { files: script('class App { constructor(db) {} }'), refused: FAILED, says: /no type/ },
  'names, past a constructor that only forwards': {
    files: script(
      'class Base { constructor(host, { port = 1 } = {}) { this.got = [host, port]; } }\nclass App extends Base { constructor() { super(...arguments); } }',
    ),
    services: ['./index.js#App: { bind: { $host: local, $port: 2 } }'],
    gets: "'local', 2",
  },
};
