import ts from '../../tools/typescript.js';
import { typeErrorsIn } from '../codegen/type-errors.js';
import { DECORATORS_TSCONFIG, FOREIGN_PACKAGES } from '../support/foreign-packages.js';
import { builderFor } from '../support/project.js';

const IMPORTS = `import { applyDecorators, Controller, forwardRef, Inject, Injectable, Optional, Scope, type OnModuleInit } from '@nestjs/common';
import { inject, injectable, multiInject, named, optional, postConstruct, preDestroy } from 'inversify';
import * as tsyringe from 'tsyringe'; import * as typedi from 'typedi';
import { UsePool } from 'nest-pools'; import { Documented } from 'nest-docs';
export interface Db { query(): void } export class Pg implements Db { query() {} }`;
const REPLICA = 'replica: { class: ./app.ts#Pg }';

interface Case {
  code: string;
  services?: string[];
  files?: Record<string, string>;
  /** A part of each warning's message and hint. */
  says: (string | RegExp)[];
}

async function dumped({ code, services = [], files = {} }: Omit<Case, 'says'>) {
  const entries = ['_defaults: { autowire: true, public: true }', 'all: { resource: ./app.ts }', ...services];
  const builder = await builderFor(
    {
      ...FOREIGN_PACKAGES,
      'package.json': '{}',
      'tsconfig.json': DECORATORS_TSCONFIG,
      'app.ts': `${IMPORTS}\n${code}`,
      'services.yaml': ['services:', ...entries].join('\n  '),
      ...files,
    },
    { importServices: false },
  );
  await builder.dump('container.gen.ts');
  return builder;
}

async function warningsOf(each: Omit<Case, 'says'>) {
  return (await dumped(each)).getWarnings();
}

function cases(code: string, table: Record<string, Case>) {
  describe(code, () => {
    test.each(Object.entries(table))('%s', async (_, each) => {
      const said = (await warningsOf(each)).map((warning) => `${warning.code} ${warning.message}\n${warning.hint}`);
      const matching = (part: string | RegExp) =>
        typeof part === 'string' ? expect.stringContaining(part) : expect.stringMatching(part);
      expect(said).toEqual(each.says.map(matching));
      expect(said.filter((text) => !text.startsWith(code))).toEqual([]);
    });
  });
}

const app = (parameters: string, name = 'App') => `export class ${name} { constructor(${parameters}) {} }`;
const DB_IS_PG = "./app.ts#Db: '@./app.ts#Pg'";
const asksForReplica = (decorator: string, before = '', files = {}): Case => ({
  code: `${before} ${app(`${decorator} db: Db`)}`,
  services: [REPLICA, DB_IS_PG],
  files,
  says: [/it gets "Pg", though the token names "replica"[^]*arguments: \{ \$db: '@replica' \}/],
});

cases('FOREIGN_TOKEN', {
  'one token and one service agree, whatever they are called': {
    code: app("@Inject('PRIMARY') a: Db, @inject('PRIMARY') b: Db, @multiInject('ALL') all: Db[]"),
    says: [],
  },
  'two tokens that lead to one service: the rarer is in doubt': {
    code: app("@Inject('logs') a: Db, @Inject('main') b: Db, @Inject('main') c: Db"),
    says: [/"a" .* it gets "Pg", and so does @Inject\('main'\) at app.ts:6[^]*make "logs" an alias/],
  },
  'an alias says that two tokens mean one service': {
    code: app("@Inject('Db') a: Db, @Inject('logs') b: Db"),
    services: ["logs: '@Pg'"],
    says: [],
  },
  'an argument says what a token means': {
    code: app("@Inject('main') a: Db, @Inject('logs') b: Db"),
    services: ["./app.ts#App: { arguments: { $b: '@Pg' } }"],
    says: [],
  },
  'a class with no decorator is a token too': {
    code: app("a: Pg, @Inject('backup') b: Pg"),
    says: [/"b" .* and so does a parameter with no token/],
  },
  'one token that leads to two services': {
    code: `${app("@Inject('main') backup: Db")} ${app("@Inject('main') db: Db", 'Other')}`,
    services: [REPLICA, DB_IS_PG, "./app.ts#Db $backup: '@replica'"],
    says: [/"Other".* it gets "Pg", though the same token gets "replica"/],
  },
  'two tokens that lead to one list': {
    code: app("@tsyringe.injectAll('readers') a: Db[], @tsyringe.injectAll('writers') b: Db[]"),
    says: [/"b" .* it gets \["Pg"\], and so does/],
  },
  'a list that leaves out its own service is the same list': {
    code: `export class All implements Db { constructor(@multiInject('db') all: Db[]) {} query() {} } ${app("@multiInject('db') all: Db[]")}`,
    says: [],
  },
  'one token in many spellings': {
    code: `const MAIN = 'main'; const T = { MAIN, other: 'ma' + 'in' }; enum E { Main = 'main' }
      ${app("@Inject('main') a: Db, @Inject(MAIN) b: Db, @Inject(T.MAIN) c: Db, @Inject(T['other']) d: Db, @Inject(E.Main) e: Db, @Inject(`${MAIN}`) f: Db")}`,
    says: [],
  },
  'registered symbols of one name are one token': {
    code: `const A = Symbol.for('x'); const B = Symbol.for('x'); ${app('@inject(A) a: Db, @inject(B) b: Db')}`,
    says: [],
  },
  'two symbols, or two Tokens, of one name are two tokens': {
    code: `const [A, B] = [Symbol('x'), Symbol('x')]; const C = new typedi.Token('x'); const D = new typedi.Token('x');
      ${app('@inject(A) a: Db, @inject(B) b: Db, @typedi.Inject(C) c: Db, @typedi.Inject(D) d: Db')}`,
    says: ['"b"', '"c"', '"d"'],
  },
  'two tokens of one spelling, from two files': {
    code: `import { Other } from './other.js'; export { Other }; const DB = Symbol(); ${app('@inject(DB) a: Db')}`,
    files: {
      'other.ts': `import { inject } from 'inversify'; import type { Db } from './app.js'; const DB = Symbol(); ${app('@inject(DB) b: Db', 'Other')}`,
    },
    services: ['./other.ts#Other: ~'],
    says: ['and so does @inject(DB)'],
  },
  'a class as a token, also behind forwardRef': {
    code: `export class Lite implements Db { query() {} } ${app('@Inject(forwardRef(() => Lite)) a: Db, @Inject(Pg) b: Db')}`,
    services: [DB_IS_PG],
    says: [/"a" .* the token names "Lite"/],
  },
  'a base class as the token of its subclass': {
    code: `export class Fast extends Pg { fast = 1 } ${app('@Inject(Pg) db: Fast')}`,
    says: [],
  },
  'an id that is spelt as the token, and does not fit': {
    code: `export class Clock { now = 1 } ${app("@Inject('clock') db: Db")}`,
    services: ['clock: { class: ./app.ts#Clock }'],
    says: [],
  },
  'a decorated service is the service that its token names': {
    code: app("@Inject('Pg') a: Db"),
    files: {
      'cache.ts': "import type { Db } from './app.js'; export class Cache { constructor(inner: Db) {} query() {} }",
    },
    services: ['cache: { class: ./cache.ts#Cache, decorates: Pg }'],
    says: [],
  },
  'a renamed import, through a barrel': asksForReplica("@Use('replica')", "import { Use } from './di.js';", {
    'di.ts': "export { inject as Use } from 'inversify';",
  }),
  'another name': asksForReplica("@use('replica')", 'const { inject: take } = tsyringe; const use = take;'),
  'a helper with no argument': asksForReplica('@Replica()', "const Replica = () => Inject('replica');"),
  'a decorator that is made once': asksForReplica('@Replica', "const Replica = Inject('replica');"),
  'a helper that makes its token': asksForReplica(
    "@Pool('rep')",
    'function Pool(name: string) { return applyDecorators(Optional(), Inject(`${name}lica`)); }',
  ),
  'a helper that applies the decorator itself': asksForReplica(
    "@Pool('replica')",
    'const Pool = (name: string) => (...args: any[]) => void inject(name)(...args);',
  ),
  '@named before @inject': asksForReplica("@named('replica') @inject('Db')"),
  "a package's helper": {
    code: app("@UsePool() a: Db, @UsePool() b: Db, @UsePool('logs') c: Db"),
    says: [/"c" .* and so does @UsePool\(\)/],
  },
  'a decorator that only sounds like one': {
    code: `const injectIt = (_: string): any => () => {}; ${app("@injectIt('replica') a: Db, @Documented('x') b: Db")}`,
    services: [REPLICA, DB_IS_PG],
    says: [],
  },
});

cases('FOREIGN_FIELD', {
  'by a class, by a type, as a list, and through a setter': {
    code: `export class App { @inject(Pg) a!: Db; @Inject() b!: Pg; @multiInject('all') private c!: Db[]; @typedi.Inject('x') set d(db: Clock) {} }
      export class Clock { now = 1 }`,
    says: ["{ a: '@./app.ts#Pg' }", "{ b: '@./app.ts#Pg' }", "{ c: ['@./app.ts#Pg'] }", "{ d: '@./app.ts#Clock' }"],
  },
  'the token wins over the type': {
    code: "export class App { @Inject('replica') db!: Db }",
    services: [REPLICA, DB_IS_PG],
    says: ["{ db: '@replica' }"],
  },
  'a token in doubt is given no service': {
    code: "export class App { @Inject('main') a!: Db; @Inject('logs') b!: Db }",
    says: ["{ a: '@./app.ts#Pg' }", "{ b: '@<id>' }"],
  },
  'the doubt stays once the other field is set': {
    code: "export class App { @Inject('main') a!: Db; @Inject('logs') b!: Db }",
    services: ["./app.ts#App: { properties: { a: '@Pg' } }"],
    says: ["{ b: '@<id>' }"],
  },
  'a token means what the config gave it elsewhere': {
    code: "export class App { @Inject('x') a!: Db; @Inject('x') b!: Db }",
    services: [REPLICA, "./app.ts#App: { properties: { a: '@replica' } }"],
    says: ["{ b: '@replica' }"],
  },
  'a field of a base class is one cause': {
    code: 'abstract class Base { @inject(Pg) db!: Db } export class A extends Base {} export class B extends Base {}',
    says: [/service "A"[^]*The same holds for "B"/],
  },
  'one that a call or the constructor sets': {
    code: 'export class App { @inject(Pg) a!: Db; @inject(Pg) b: Db; constructor(b: Db) { this.b = b; } use(a: Db) { this.a = a; } }',
    services: ['./app.ts#App: { calls: [[use]] }'],
    says: [],
  },
  'an optional one with no service, a static one, and other decorators': {
    code: "export class App { @inject('x') @optional() a?: Date; @inject(Pg) static b: Db; @Documented() c!: Db }",
    says: [],
  },
  'a service that nothing uses': {
    code: 'export class App { @inject(Pg) db!: Db }',
    services: ['./app.ts#App: { public: false }'],
    says: [],
  },
});

cases('FOREIGN_HOOK', {
  "Inversify's, also of a base class": {
    code: 'class Base { @postConstruct() load() {} } export class App extends Base { load() {} @preDestroy() close() {} }',
    says: ['dispose: close', 'init: load'],
  },
  "NestJS's, by their names": {
    code: `@Injectable() export class App { onModuleInit() {} onApplicationBootstrap() {} onModuleDestroy() {} beforeApplicationShutdown() {} }
      export class Plain implements OnModuleInit { onModuleInit() {} }`,
    says: [
      'init: onModuleInit',
      'start: onApplicationBootstrap',
      'dispose: onModuleDestroy',
      'stop: beforeApplicationShutdown',
      '"Plain"',
    ],
  },
  "both of NestJS's ends keep their order": {
    code: '@Controller() export class App { onModuleDestroy() {} onApplicationShutdown() {} }',
    says: ['stop: onModuleDestroy', 'dispose: onApplicationShutdown'],
  },
  "tsyringe's dispose": {
    code: '@tsyringe.injectable() export class App { dispose() {} }',
    says: ['dispose: dispose'],
  },
  'those names on a class of no such container': {
    code: 'export class A { onModuleInit() {} dispose() {} } @injectable() export class B { onModuleInit() {} dispose() {} }',
    says: [],
  },
  'those that the config has called, in any way': {
    code: `@Injectable() export class App { onModuleInit() {} onModuleDestroy() {} onApplicationBootstrap() {}
      run() { this.onApplicationBootstrap(); } [Symbol.dispose]() { this.onModuleDestroy(); } }`,
    services: ['./app.ts#App: { calls: [[onModuleInit]], start: run }'],
    says: [],
  },
  'a key that another method has': {
    code: 'export class App { @postConstruct() load() {} open() {} }',
    services: ['./app.ts#App: { init: open }'],
    says: ['Call load() from open()'],
  },
  'a dispose symbol, which the key would replace': {
    code: 'export class App { @preDestroy() close() {} [Symbol.dispose]() {} }',
    says: ['Call close() from [Symbol.dispose]()'],
  },
});

cases('FOREIGN_LIFETIME', {
  'each container': {
    code: `@Injectable({ scope: Scope.TRANSIENT }) export class A {} @tsyringe.scoped(tsyringe.Lifecycle.ContainerScoped) export class B {}
      @injectable('Transient') export class C {} @typedi.Service({ transient: true }) export class D {}`,
    says: ['lifetime: transient', 'lifetime: scoped', 'lifetime: transient', 'lifetime: transient'],
  },
  'through a helper, with its holders': {
    code: `const Within = (scope: Scope) => Injectable({ scope }); @Within(Scope.REQUEST) export class Cart { onModuleInit() {} } ${app('cart: Cart')}`,
    says: [/lifetime: scoped[^]*"auto": "App"/],
  },
  'a decorator that states none, or the same': {
    code: `@Injectable() export class A {} @tsyringe.injectable() export class B {} @tsyringe.singleton() export class C {}
      @typedi.Service({ transient: false }) export class D {}`,
    says: [],
  },
  'a singleton among transients': {
    code: '@tsyringe.singleton() export class App {}',
    services: ['again: { resource: ./app.ts, lifetime: transient }'],
    says: [/is transient[^]*lifetime: singleton/],
  },
  "a definition's own lifetime is the user's word": {
    code: '@Injectable({ scope: Scope.REQUEST }) export class App {}',
    services: ['./app.ts#App: { lifetime: singleton }'],
    says: [],
  },
  'auto, which a dependency makes scoped': {
    code: `export class Cart {} @Injectable({ scope: Scope.REQUEST }) ${app('cart: Cart')}`,
    services: ['again: { resource: ./app.ts, lifetime: auto }', './app.ts#Cart: { lifetime: scoped }'],
    says: [],
  },
});

test('tsc accepts a dump that sets and calls what the class keeps to itself', async () => {
  const { projectDir } = await dumped({
    code: `export class App { @inject(Pg) private a!: Db; @inject(Pg) readonly b!: Db;
      @postConstruct() protected open() {} @preDestroy() private close() {} }`,
    services: ["./app.ts#App: { properties: { a: '@Pg', b: '@Pg' }, init: open, dispose: close }"],
  });
  const options = { module: ts.ModuleKind.NodeNext, experimentalDecorators: true };
  const lenient = { noUnusedLocals: false, verbatimModuleSyntax: false };
  expect(typeErrorsIn(projectDir, ['container.gen.ts'], { ...options, ...lenient })).toEqual([]);
});

test('a scanned class that is only made private need not be one that can be wired', async () => {
  const code = 'export class Point { constructor(x: number) {} }';
  expect(await warningsOf({ code, services: ['./app.ts#Point: { public: false }'] })).toEqual([]);
});

describe('the hint for an ambiguous parameter', () => {
  const sender = (name: string) =>
    `import type { Sender } from '../sender.js'; export class ${name} implements Sender { send() {} }`;
  test.each([
    ['the name of the parameter', 'smsSender: Sender', 'SmsGateway'],
    ['a token, before the name', "@Inject('FAX_MACHINE') sms: Sender", 'Fax'],
    ['the nearest that is no test double', 'sender: Sender', 'Post'],
  ])('goes by %s', async (_, parameter, offered) => {
    const builder = await builderFor(
      {
        ...FOREIGN_PACKAGES,
        'tsconfig.json': DECORATORS_TSCONFIG,
        'src/sender.ts': 'export interface Sender { send(): void }',
        'src/a/1.ts': sender('Email'),
        'src/a/2.ts': sender('Fax'),
        'src/a/3.ts': sender('SmsGateway'),
        'src/b/1.ts': sender('FakeSender'),
        'src/b/2.ts': sender('Post'),
        'src/b/app.ts': `import { Inject } from '@nestjs/common'; import type { Sender } from '../sender.js'; ${app(parameter)}`,
        'services.yaml': 'services:\n  all: { resource: src, autowire: true, public: true }',
      },
      { importServices: false },
    );
    await expect(builder.dump('container.gen.ts')).rejects.toMatchObject({
      faults: [{ code: 'AUTOWIRE_AMBIGUOUS', hint: expect.stringContaining(`#${offered}'`) }],
    });
  });
});
