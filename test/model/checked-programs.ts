// Programs for tsc alone, each of which follows `PRELUDE`. None is run.

export const PRELUDE = `
import { ContainerBuilder, constant, env, inline, param, ref, token } from 'kiln-di';
import type { Alias, Class, Definition, ServiceId, Token } from 'kiln-di';

export interface Store { put(key: string): void; read(key: string): string }
export interface Settings { host: string; port: number; mode: 'fast' | 'safe'; backups: string[] }
export class Clock { hour = 9; now(): number { return this.hour; } }
export class MemoryStore implements Store { put(): void {} read(): string { return ''; } }
export class HalfStore { put(): void {} }
export class Db {
  timeout = 5;
  onError?: () => void;
  private secret = '';
  protected retries = 0;
  set level(_: number) {}
  connect(): void {}
  close = (): void => {};
  withTimeout(): Db { return this; }
  private warmUp(): string { return this.secret; }
  protected drain(): void { this.warmUp(); }
  static open(): Db { return new Db(); }
}
export class Replica extends Db { follow(): void {} }
export class Box<T> { item?: T; fill(item: T): void { this.item = item; } }
export abstract class Writer { abstract put(key: string): void }
export const makeClock = (): Clock => new Clock();
export const makeStore = (): Store => new MemoryStore();
export const STORE = token<Store>('store');
export const CLOCK = token<Clock>('clock');
export const DB = token<Db>('db');
export const PORT = token<number>('port');
export const SETTINGS = token<Settings>('settings');
export const builder = new ContainerBuilder();
declare const flag: boolean;
declare const text: string;
`;

export const MISTAKES: Record<string, string> = {
  'a class of another type': `builder.register(STORE, Clock);`,
  'a class that lacks a method': `builder.register(STORE, HalfStore);`,
  'a class given later': `builder.register(STORE).public().class(Clock);`,
  'a class for a number': `builder.register(PORT, MemoryStore);`,
  'a factory of another type': `builder.register(STORE).factory(makeClock);`,
  'an async factory of another type': `builder.register(STORE).factory(async () => new Clock());`,
  'a factory after autowire()': `builder.register(STORE).autowire().factory(makeClock);`,
  'a factory with parameters': `builder.register(STORE).factory((hour: number, zone?: string) => new Clock());`,
  'a factory that returns nothing': `builder.register(STORE).factory(() => {});`,
  'a factory with another type argument': `builder.register(token<Box<Db>>('box')).factory(() => new Box<Clock>());`,
  'an alias of another class': `builder.setAlias(STORE, Clock);`,
  'an alias of a class that lacks a method': `builder.setAlias(STORE, HalfStore);`,
  'an alias of another token': `builder.setAlias(STORE, CLOCK);`,
  'an alias of another factory': `builder.setAlias(STORE, makeClock);`,
  'an alias of another reference': `builder.setAlias(STORE, ref(Clock));`,
  'a value of another class': `builder.register(STORE).value(new Clock());`,
  'a boolean for a number': `builder.register(PORT).value(true);`,
  'a variable that is not made a number': `builder.register(PORT).value(env('PORT'));`,
  'a value that lacks a key': `builder.register(SETTINGS).value({ host: 'a', port: 1, mode: 'fast' });`,
  'a value with a key of another type': `builder.register(SETTINGS).value({ host: 1, port: 1, mode: 'fast', backups: [] });`,
  'a misspelt call': `builder.register(Db).call('conect');`,
  'a misspelt init': `builder.register('db', Db).autowire().init('conect');`,
  'a misspelt dispose': `builder.register(DB, Db).dispose('clsoe');`,
  'a misspelt start': `builder.register('db').class(Db).start('conect');`,
  'a misspelt stop': `builder.register(Db).start('connect').stop('clsoe');`,
  'a misspelt property': `builder.register(Db).property('timeuot', 1);`,
  'a misspelt wither': `builder.register(Db).wither('withTimeuot');`,
  'a misspelt outcome': `builder.register(Db).onSuccess('comit');`,
  'a misspelt call of an inline service': `inline(Db).call('conect');`,
  'a misspelt call of a generic class': `builder.register(Box).call('fil');`,
  'a static method that is called on the instance': `builder.register(Db).call('open');`,
  'a method that only a subclass has': `builder.register(Db).call('follow');`,
};

/** The types of these leave room for a right program. */
export const BEYOND_TSC: Record<string, string> = {
  'a misspelt dispose of what a factory makes': `builder.register('db').factory(() => new Db()).dispose('clsoe');`,
  'a field that is called': `builder.register(Db).init('timeout');`,
  'a class of another type, by a reference': `builder.register(STORE, './app.ts#Clock');`,
  'a method of another type as the factory': `builder.register(STORE).factory([Db, 'open']);`,
  'a class with a method that gives the type': `builder.register(PORT, Clock);`,
};

/** These use what Kiln 0.1.0 did not have. */
export const RIGHT_SINCE: Record<string, string> = {
  'starting, stopping and outcomes': `
    builder.register(Db).start().start(flag).start('warmUp').stop('close').onSuccess('connect').onFailure(text);
    builder.register(makeStore).start('put').stop('read');`,
  'aliases of references': `
    builder.setAlias(STORE, ref(MemoryStore));
    builder.setAlias(STORE, ref('memory'));
    builder.setAlias(STORE, flag ? ref(MemoryStore) : 'memory');`,
};

/** These compile against Kiln 0.1.0. */
export const RIGHT: Record<string, string> = {
  'classes, factories and aliases of the type': `
    builder.register(STORE, MemoryStore).call('put', 'a');
    builder.register(DB, Replica).call('follow');
    builder.register(STORE).class(MemoryStore);
    builder.register(STORE).factory(makeStore);
    builder.register(STORE).factory(async (size: number) => new MemoryStore()).args(1);
    builder.setAlias(STORE, MemoryStore);
    builder.setAlias(STORE, makeStore);
    builder.setAlias(DB, token<Replica>('replica'));`,
  'ids that carry no type': `
    builder.register('store', Clock);
    builder.register(Writer, Clock);
    builder.register(text).value(null);
    builder.setAlias('store', Clock);
    builder.setAlias(STORE, 'memory');
    builder.register(token<unknown>('any'), Clock);
    builder.register(token('any')).value(undefined);
    builder.register(token<any>('any')).factory(makeClock);`,
  'code given by a reference': `
    builder.register(STORE, './app.ts#MemoryStore').call('anything').property('any', 1).init('a').dispose('b');
    builder.register(STORE).factory('./app.ts#makeStore');
    builder.register(STORE).factory([ref('stores'), 'open']);
    builder.register(STORE).value('./app.ts#store');
    builder.register(Db).class('./app.ts#Replica').call('follow');
    builder.register(Db).dispose('./app.ts#close').dispose('./close.ts').dispose('acme#close');`,
  values: `
    builder.register(PORT).value(80);
    builder.register(PORT).value(env('PORT').int());
    builder.register(PORT).value(param('port'));
    builder.register(STORE).value(constant('./app.ts#store'));
    builder.register(STORE).value({ put() {}, read: () => '', extra: 1 });
    builder.register(SETTINGS).value({ host: env('HOST'), port: '%port%', mode: 'fast', backups: [env('A'), 'b'] });
    builder.register(token<() => number>('now')).value(Date.now);
    builder.register(token<Class<Store>>('type')).value(MemoryStore);
    builder.register(token<Map<string, number>>('map')).value(new Map());
    builder.register(token<Store | null>('maybe')).value(null);
    builder.register(token<boolean>('on')).value(flag);
    builder.register(token<string[]>('hosts')).value([]);`,
  'a value whose literals were widened': `
    const settings = { host: 'a', port: 1, mode: 'fast', backups: [] };
    builder.register(SETTINGS).value(settings);`,
  'a factory whose literals were widened': `
    const makeSettings = () => ({ host: 'a', port: 1, mode: 'fast', backups: ['b'] });
    builder.register(SETTINGS).factory(makeSettings);
    builder.register(token<'a' | 'b'>('letter')).factory(() => 'a');
    builder.register(token<[number, string]>('pair')).factory(() => [1, 'a']);`,
  'what has no type': `
    builder.register(STORE).value(JSON.parse(text));
    builder.register(STORE).value(JSON.parse(text) as unknown);
    builder.register(STORE).factory((): unknown => 1);
    builder.register(STORE).factory(() => JSON.parse(text));
    builder.register(STORE).factory(() => { throw new Error('Not here.'); });
    builder.register(STORE, JSON.parse(text));
    builder.setAlias(STORE, JSON.parse(text));
    builder.register(JSON.parse(text), Db).call(JSON.parse(text));`,
  'a factory that may give nothing': `builder.register(STORE).factory((): Store | undefined => undefined);`,
  'generic and overloaded code': `
    const makeBox = <T>(): Box<T> => new Box<T>();
    function open(): Store;
    function open(name: string): Clock;
    function open(name?: string): unknown { return name; }
    builder.register(token<Box<Db>>('box'), Box).call('fill', ref(DB)).property('item', 1);
    builder.register(token<Box<Db>>('box')).factory(makeBox);
    builder.setAlias(token<Box<Db>>('box'), Box);
    builder.register(STORE).factory(open);
    type Log<Level extends string = never> = Record<Level, () => void> & { levels: Level[] };
    function makeLog<Level extends string = never>(): Log<Level>;
    function makeLog<Level extends string = never>(name: string): Log<Level>;
    function makeLog(): unknown { return {}; }
    builder.register(token<Log>('log')).factory(makeLog);`,
  'a double for a class with private members': `
    class Vault { private key = ''; open(): string { return this.key; } }
    class FakeVault { open(): string { return ''; } }
    builder.register(token<Vault>('vault'), FakeVault);
    builder.register(token<Vault>('vault')).value(new FakeVault());`,
  'a class that only holds the factory': `
    class Stores { static async create(): Promise<Store> { return makeStore(); } }
    builder.register(STORE, Stores).factory([null, 'create']).call('put');`,
  'a class that only holds a private factory': `
    class Stores { private constructor() {} private static create(): Store { return makeStore(); } }
    builder.register(STORE, Stores).factory([null, 'create']);`,
  'a builder whose wither gives the service': `
    class StoreBuilder { build(): Store { return makeStore(); } }
    builder.register(STORE, StoreBuilder).wither('build').call('put').autowire().init('read');
    builder.register(STORE).factory(() => new StoreBuilder()).wither('build');`,
  'an id that says less than its service is': `
    builder.register(STORE, Writer).factory(makeStore);
    builder.setAlias(STORE, Writer);
    builder.setAlias(STORE, token<{ put(key: string): void }>('writer'));`,
  'public members': `
    builder.register(Replica).call('connect').init('follow').dispose('close').call('onError').call('toString');
    builder.register(Db).property('timeout', 1).property('level', 2).property('onError', ref('handler'));
    builder.register(Db).dispose(false).dispose(true).dispose((db) => db.close());`,
  'private and protected members': `
    builder.register(Db).call('warmUp').init('drain').dispose('drain').property('secret', 'a').property('retries', 1);
    builder.register(Replica).call('warmUp').property('retries', 1);`,
  'names in variables': `
    enum Hook { Connect = 'connect' }
    builder.register(Db).call(text).init(text).dispose(text).property(text, 1).call(\`set\${text}\` as const);
    builder.register(Db).call(text as string & { brand: 1 }).init(Hook.Connect).dispose(flag && 'close');
    for (const name of ['connect', 'close'] as const) builder.register(Db).call(name);
    for (const [name, value] of Object.entries({ timeout: 1 })) builder.register(Db).property(name, value);`,
  'names from parameters': `builder.register(Db).call('%setter%').call('set%kind%').property('%field%', 1).call(\`\${param('a')}\`);`,
  'a class that takes any name': `
    class Bag { [key: string]: unknown }
    builder.register(Bag).property('anything', 1).call('anything');`,
  'members that an interface or a mixin adds': `
    class Job {}
    interface Job { run(): void }
    const timed = <Base extends new (...args: any[]) => object>(base: Base) => class extends base { time(): void {} };
    builder.register(Job).call('run');
    builder.register(timed(Job)).call('time').call('run');`,
  'a method that the result of a factory hides': `
    builder.register(makeStore).init('connect').dispose('close');
    builder.register(Db).factory(makeStore).call('connect');
    builder.register(Db).factory([Db, 'open']).call('follow');`,
  'a class that stands for its subclasses': `
    const type: Class<Db> = Replica;
    const make: new () => Db = Replica;
    builder.register(type).call('follow');
    builder.register(make).call('follow');
    builder.register('template', Writer).call('read');
    builder.register('template', Db).abstract().call('follow');
    builder.register(Db).parent('replica').call('follow');`,
  'variables annotated as definitions': `
    const plain: Definition = builder.register(STORE);
    const db: Definition<Db> = builder.register(Replica).autowire() as Definition<Replica>;
    const all: Definition<unknown, any>[] = [builder.register(Db), builder.register(STORE, MemoryStore), plain];
    const exact: Definition<Db, []> = builder.register(DB, Db);
    plain.call('anything').class(Clock);
    db.call('follow');
    exact.call('follow');
    for (const each of all) each.init('anything');
    builder.getDefinition(Db).call('anything').value(1);`,
  'reassigned definitions': `
    let db = builder.register(Db);
    db = builder.register(Replica);
    db = builder.register(DB, Db).wither('withTimeout').abstract();
    db = db.factory(() => new Db());
    let other = builder.register(STORE);
    other = builder.register(CLOCK);
    other = builder.register('plain');
    other = builder.getDefinition('plain').autowire();
    let template = builder.register(Db).abstract();
    template = builder.register(Db);`,
  'one of several definitions': `
    const either = flag ? builder.register(STORE, MemoryStore) : builder.register(HalfStore).autowire();
    either.call('put').init('put').dispose('put').wither('put').public();
    const other = flag ? builder.register(Db) : builder.register(Clock);
    other.call(flag ? 'connect' : 'now').property(flag ? 'timeout' : 'hour', 1).autowire();
    other.factory('./app.ts#make');
    other.factory(makeStore);
    other.class(Db);
    other.value(1);`,
  'one of several classes or tokens': `
    builder.register(DB, flag ? Db : Replica).call('connect');
    builder.register(STORE).factory(flag ? makeStore : './app.ts#makeStore');
    builder.register(flag ? STORE : CLOCK, flag ? MemoryStore : Clock);
    for (const [id, type] of [[STORE, MemoryStore], [CLOCK, Clock]] as const) builder.setAlias(id, type);`,
  'a definition as an argument': `
    class Shop { constructor(readonly clock: Clock, readonly db: Db) {} }
    builder.register(Shop).args(builder.register(STORE), builder.register(Db).wither('withTimeout'));`,
  'helpers that are generic in the type': `
    function bind<T>(id: Token<T>, type: Class<T>, make: new () => T, factory: () => T, value: T, other: Token<T>) {
      builder.register(id, type).call('start');
      builder.register(id, make).init('start');
      builder.register(id, Clock);
      builder.register(id).class(type);
      builder.register(id).factory(factory);
      builder.register(id).value(value);
      builder.setAlias(id, type);
      builder.setAlias(id, other);
      builder.setAlias(id, factory);
    }`,
  'helpers whose type has a constraint': `
    function bind<T extends Store>(id: Token<T>, type: Class<T>, factory: () => Promise<T>, value: T, other: Token<T>) {
      builder.register(id, type).call('start');
      builder.register(STORE, type);
      builder.register(id).factory(factory);
      builder.register(STORE).factory(factory);
      builder.register(id).value(value);
      builder.register(STORE).value(value);
      builder.setAlias(id, other);
      builder.setAlias(STORE, other);
      builder.setAlias(id, type);
      builder.setAlias(id, factory);
    }`,
  'helpers that are generic in what is given': `
    function add<C extends Class, N extends new () => object, F extends () => unknown, V, Id extends ServiceId>(type: C, make: N, factory: F, value: V, id: Id) {
      builder.register(type).call('start');
      builder.register(make).call('start');
      builder.register(STORE, type);
      builder.register(id, type);
      builder.register(id).factory(factory);
      builder.register(STORE).factory(factory);
      builder.register('a').factory(() => value);
      builder.register(id).value(value);
      builder.register('a').value({ value });
      builder.setAlias(id, type);
      builder.setAlias('a', id);
    }`,
  'helpers that are generic in the name': `
    function hook<Name extends string, Key extends keyof Db>(name: Name, key: Key) {
      builder.register(Db).call(name).dispose(name).property(key, 1).property(name, 1).init(key);
    }
    function hookOf<T>(type: Class<T>, name: keyof T & string) { builder.register(type).init(name); }`,
  'helpers that take a definition': `
    function managed<T, Args extends unknown[]>(definition: Definition<T, Args>) { return definition.init('a').autowire(); }
    function template<D extends Definition<unknown, any>>(definition: D): D { return definition.call('a').wither('b').abstract(); }
    function started(definition: Pick<Definition, 'init'>) { definition.init('a'); }
    managed(builder.register(Db));
    template(builder.register(Db));
    started(builder.register(STORE));
    const name: Parameters<Definition['call']>[0] = text;
    builder.register(Db).call.bind(builder.register(Db))('connect');`,
  'explicit type arguments': `
    builder.register<typeof Db>('db', Db).call('connect');
    builder.register(DB).class<typeof Db>(Db);
    builder.register(STORE).factory<typeof makeStore>(makeStore);`,
  'a subclass of the builder': `
    class Logging extends ContainerBuilder {
      override setAlias(id: ServiceId, target: ServiceId): Alias { return super.setAlias(id, target); }
    }
    const [id, target]: Parameters<ContainerBuilder['setAlias']> = ['a', Db];
    builder.setAlias(id, target);`,
  'definitions that a module exports': `
    export const exported = [builder.register('a'), builder.register(STORE).factory(makeStore)] as const;
    export const built = builder.register('db', Db).autowire();
    export const withered = builder.register(Db).wither('withTimeout').abstract();`,
};
