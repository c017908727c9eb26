import { FAILED, type Cases } from '../case.js';

const CLIENT =
  'export declare class Client { private id; constructor(options?: Options) } interface Options { url?: string }';

export const NODE_MODULES = {
  'node_modules/dual/package.json': JSON.stringify({
    name: 'dual',
    exports: { import: './esm/index.mjs', require: './index.js' },
  }),
  'node_modules/dual/index.js': 'exports.Client = class Client {};',
  'node_modules/dual/index.d.ts': CLIENT,
  'node_modules/dual/esm/index.mjs': "export { Client } from '../index.js';",
  'node_modules/dual/esm/index.d.mts': CLIENT,
  'node_modules/old/package.json': '{ "name": "old" }',
  'node_modules/old/index.js':
    'module.exports = class Old {}; module.exports.Pool = class Pool extends module.exports {};',
  'node_modules/@types/old/package.json': '{ "name": "@types/old", "types": "index.d.ts" }',
  'node_modules/@types/old/index.d.ts':
    'export = Old; declare class Old { old: 1 } declare namespace Old { class Pool extends Old { pool: 1 } }',
  'node_modules/callable/package.json': '{ "name": "callable" }',
  'node_modules/callable/index.js': "module.exports = () => ({ is: 'server' });",
  'node_modules/callable/index.d.ts':
    'export = serve; declare function serve(): serve.Server; declare namespace serve { interface Server { listen(): void } }',
  'node_modules/wrapped/package.json': '{ "name": "wrapped", "types": "types.d.ts" }',
  'node_modules/wrapped/index.js': 'exports.Model = class Model {};',
  'node_modules/wrapped/types.d.ts': "declare module 'wrapped' { class Model { save(): void } }",
  'node_modules/split/package.json': '{ "name": "split" }',
  'node_modules/split/index.js': 'exports.Redis = class Redis {};',
  'node_modules/split/index.d.ts':
    'export interface Redis { get(): string } export declare const Redis: { new (): Redis };',
  'node_modules/untyped/index.js': "module.exports = { Plain: require('./plain') };",
  'node_modules/spaced/index.js': '',
  'node_modules/spaced/index.d.ts':
    "import { Visit } from './visit'; declare namespace spaced { export type { Visit }; } declare function spaced(): void; export = spaced;",
  'node_modules/spaced/visit.d.ts': 'export interface Visit { is: string }',
  'untyped.d.ts': "declare module 'untyped';",
  'node_modules/untyped/plain.js': 'module.exports = class Plain {};',
};

export const PACKAGES: Cases = {
  'a package with two sets of declarations': {
    code: "import type { Client } from 'dual';",
    services: ['dual#Client: {}'],
    takes: 'a: Client',
    gets: 'Client',
  },
  'the other set of declarations': {
    code: "import type { Client } from 'dual' with { 'resolution-mode': 'import' };",
    services: ['dual#Client: {}'],
    takes: 'a: Client',
    gets: 'Client',
    illTyped: true,
  },
  'an interface that a namespace hands on, and that the project augments': {
    code: "import type { Visit } from 'spaced'; declare module 'spaced' { interface Visit { user: string } }",
    files: { 'visit.ts': "export const make = (): any => ({ is: 'visit' });" },
    services: ["~visit: { class: 'spaced#Visit', factory: ./visit.ts#make }"],
    takes: 'a: Visit',
    gets: 'visit',
  },
  'a class that another file augments': {
    code: "import type { Db } from './db.js'; declare module './db.js' { interface Db { extra(): void } }",
    files: { 'db.ts': 'export class Db { private id = 1; }' },
    services: ['./db.ts#Db: {}'],
    takes: 'a: Db, all: Db[]',
    gets: 'Db, [Db]',
  },
  'a package with export =': {
    code: "import type Old from 'old';",
    services: ['old#Pool: {}'],
    takes: 'a: Old, b: Old.Pool',
    gets: 'Pool, Pool',
  },
  'a package that is a function': {
    code: "import type { Server } from 'callable';",
    services: ['~server: { factory: callable }'],
    takes: 'a: Server',
    gets: 'server',
  },
  'a package that declares its own module': {
    code: "import type { Model } from 'wrapped';",
    services: ['wrapped#Model: {}'],
    takes: 'a: Model',
    gets: 'Model',
  },
  'a class declared as an interface and a constant': {
    code: "import type { Redis } from 'split';",
    services: ['split#Redis: {}'],
    takes: 'a: Redis',
    gets: 'Redis',
  },
  'a package with no declarations': {
    code: "import type { Plain } from 'untyped';",
    services: ['untyped#Plain: {}'],
    takes: 'a: Plain',
    gets: 'Plain',
    illTyped: true,
  },
};

/** These hold whether or not `@types/node` is installed. */
export const NODE: Cases = {
  'a class that extends EventEmitter': {
    code: "import { EventEmitter } from 'node:events'; export class Bus extends EventEmitter {}",
    takes: 'a: Bus',
    gets: 'Bus',
  },
  'EventEmitter however imported': {
    code: "import type { EventEmitter } from 'node:events'; import type Events from 'events';",
    services: ['node:events#EventEmitter: {}'],
    takes: 'a: EventEmitter, b: Events',
    gets: 'EventEmitter, EventEmitter',
  },
  'a stream': {
    code: "import { Readable } from 'stream'; export class Source extends Readable {}",
    takes: 'a: Readable',
    gets: 'Source',
  },
};

export const NODE_TYPES: Cases = {
  'a global class of Node': {
    services: ['~url: { class: node:url#URL, arguments: ["file:///a"] }'],
    code: "import type { URL as NodeUrl } from 'node:url';",
    takes: 'a: URL, b: NodeUrl',
    gets: 'URL, URL',
  },
  'an interface of Node': {
    code: "import { Writable } from 'node:stream'; export class Out extends Writable {}",
    takes: 'a: NodeJS.WritableStream',
    gets: 'Out',
  },
  'AsyncLocalStorage by its argument': {
    code: `import { AsyncLocalStorage } from 'node:async_hooks';
      export class Dogs extends AsyncLocalStorage<Dog> {} export class Cats extends AsyncLocalStorage<Cat> {}`,
    takes: 'a: AsyncLocalStorage<Cat>',
    gets: 'Cats',
  },
  'a buffer is data': { takes: 'a: Buffer', refused: FAILED },
  'a scanned error needs nothing': {
    code: 'export class Failure extends Error {}',
    takes: 'a: Logger',
    gets: 'Stdout',
  },
};
