import { SAME, typeCheck } from '../support/type-check.js';

test('arguments are checked against the constructor or factory', () => {
  const source = `
    import { ContainerBuilder, closure, constant, consumer, defineConfig, env, expr, inline, named, param, ref, serviceClosure, serviceFactory, tagged, taggedLocator, token } from 'kiln-di';
    import type { ServiceLocator } from 'kiln-di/runtime';
    ${SAME}
    class Logger { log(): void {} }
    class Clock { now(): number { return 0; } }
    abstract class Store { abstract read(): string; }
    class Mailer { constructor(readonly host: string, readonly port: number, readonly logger?: Logger) {} }
    class Hub {
      constructor(all: Iterable<Logger>, byName: ServiceLocator<Logger>, later: () => Clock, options: { hosts: string[]; clock: Clock | null }, format: (text: string) => string) {}
    }
    const builder = new ContainerBuilder();
    const mailer = builder.register('mailer', Mailer);

    mailer.args('smtp', 25).args(env('HOST'), env('PORT').int(), ref(Logger)).args(\`\${env('HOST')}.test\`, '%port%', ref('logger'));
    mailer.args(param('host'), constant('./a.ts#port'), ref(Logger).optional()).args(expr('1'), param<number>('port'), inline(Logger));
    mailer.args('smtp', named({ $port: 25 })).autowire().args('smtp');
    builder.register(Hub).args(tagged('a'), taggedLocator('a'), serviceClosure(Clock), { hosts: ['a', env('B')], clock: ref(Clock).orNull() }, closure(String));
    builder.register(Store, Logger);
    builder.register('db').factory(async (url: string) => ({ url })).args(env('URL'));
    defineConfig((config) => config.register(Mailer).args('smtp', 25).tag('a').public());

    class Client { constructor(url: string, options: { lazy: boolean }); constructor(options: { lazy: boolean }); constructor(); constructor(..._: unknown[]) {} }
    builder.register(Client).args(env('URL'), { lazy: true }).args({ lazy: env('LAZY').bool() }).args();

    const makeClock = async (zone: string) => new Clock();
    function makeLogger() { return new Logger(); }
    class Runner { constructor(name: string, clock: Clock, later: () => Logger, make: (host: string) => Mailer) {} }
    const runner = builder.register(Runner);
    runner.args(consumer('name'), ref(makeClock), serviceClosure(makeLogger), serviceFactory(Mailer, ['host']));
    builder.register(makeClock).args('UTC').dispose((clock) => clock.now()).ambient().lazy('./clock.ts#Clock');
    builder.register('any', './a.ts#A').dispose((clock: Clock) => clock.now());
    builder.setAlias(Clock, makeClock);
    builder.getDefinition(makeLogger);
    defineConfig((config) => config.resource('src/', { factories: ['make*'] }));

    class Plain { constructor(list: Logger[], map: ReadonlyMap<string, Logger>, record: Record<string, Logger>) {} }
    builder.register(Plain).args(tagged('a'), taggedLocator('a'), taggedLocator<Logger>('a'));

    // @ts-expect-error an array of another class
    builder.register(Plain).args(tagged<Clock>('a'), taggedLocator('a'), taggedLocator('a'));
    // @ts-expect-error a record of another class
    builder.register(Plain).args(tagged('a'), taggedLocator('a'), taggedLocator<Clock>('a'));
    // @ts-expect-error the function makes a logger
    runner.args('a', ref(makeLogger), serviceClosure(makeLogger), serviceFactory(Mailer));
    // @ts-expect-error a factory of another class
    runner.args('a', ref(makeClock), serviceClosure(makeLogger), serviceFactory(Clock));
    // @ts-expect-error the function takes text
    builder.register(makeClock).args(1);
    // @ts-expect-error a disposer of another class
    builder.register(Clock).dispose((logger: Logger) => logger.log());
    // @ts-expect-error only the name is known
    consumer('class');
    // @ts-expect-error no overload takes it
    builder.register(Client).args(6379);
    // @ts-expect-error too few
    mailer.args('smtp');
    // @ts-expect-error too many
    mailer.args('smtp', 25, ref(Logger), 1);
    // @ts-expect-error text for a number
    mailer.args('smtp', '25');
    // @ts-expect-error a variable is text
    mailer.args('smtp', env('PORT'));
    // @ts-expect-error it may be null
    mailer.args(env('HOST').default(), 25);
    // @ts-expect-error another class
    mailer.args('smtp', 25, ref(Clock));
    // @ts-expect-error a token of another type
    mailer.args('smtp', 25, ref(token<Clock>('clock')));
    // @ts-expect-error a collection for one service
    mailer.args('smtp', 25, tagged('a'));
    // @ts-expect-error deep inside
    builder.register(Hub).args(tagged('a'), taggedLocator('a'), serviceClosure(Clock), { hosts: [env('B').int()], clock: null }, String);
    // @ts-expect-error a closure of another class
    builder.register(Hub).args(tagged('a'), taggedLocator('a'), serviceClosure(Logger), { hosts: [], clock: null }, String);
    // @ts-expect-error the factory takes text
    builder.register('db').factory((url: string) => url).args(1);
    // @ts-expect-error inline services are checked too
    inline(Mailer).args(25, 'smtp');
    // @ts-expect-error a lifetime is a word
    mailer.lifetime(true);

    export async function use() {
      await using container = await builder.compile();
      await using scope = container.createScope();
      const got = [container.get(Store), scope.get(token<Clock>('clock')), container.get('mailer')] as const;
      same<typeof got, readonly [Store, Clock, unknown]>(true);
    }`;
  expect(typeCheck({ 'a.ts': source })).toEqual({ 'a.ts': [] });
});
