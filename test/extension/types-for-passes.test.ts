import { constant, ref, type ContainerBuilder } from 'kiln-di';
import { builderFor, containerOf, errorOf } from '../support/project.js';

const APP = `
export interface Handler<M> { handle(message: M): unknown }
export interface Clock { now(): number }
export class Ping { ping = 1 }
export class Pong { pong = 1 }
class Hidden { hidden = 1 }
export type Either = Ping | Pong;
export abstract class Base<M> implements Handler<M> { handle(message: M): string { return 'base'; } }
export class OnPing extends Base<Ping> {
  constructor(readonly given?: () => void) { super(); }
  async all(list: Pong[], either: Either, limit?: number, { deep } = { deep: true }): Promise<Map<string, Ping>> { return new Map(); }
  arrow = (hidden: Hidden): void => {};
  private secret() {}
  protected guarded() {}
  #own() {}
  static make() {}
  get value() { return () => 1; }
}
export async function onPong(): Promise<Handler<Pong>> { return { handle: () => 'pong' }; }
export function handlerOf<M>(type: new () => M): Handler<M> { return { handle: () => type.name }; }
export const clock: Clock = { now: () => 1 };
export class Makers { clock(): Clock { return clock; } }
export class Bus { routes = new Map<unknown, Handler<never>>(); on(type: unknown, handler: Handler<never>) { this.routes.set(type, handler); } }`;

const FILES = {
  'app.ts': APP,
  'services.yaml': `services:
    _defaults: { autoconfigure: true }
    ping: { class: ./app.ts#OnPing }
    pong: { factory: ./app.ts#onPong }
    generic: { factory: ./app.ts#handlerOf, arguments: [!const ./app.ts#Makers] }
    value: { value: ./app.ts#clock }
    ./app.ts#Makers: ~
    made: { factory: ['@./app.ts#Makers', clock] }
    template: { factory: ./app.ts#onPong, abstract: true }
    child: { parent: template }
    spare: { factory: ./app.ts#onPong, fallback: true }
    bus: { class: ./app.ts#Bus, public: true }`,
};

describe.each([true, false])('with importServices: %s', (importServices) => {
  async function inPass<T>(ask: (builder: ContainerBuilder, app: string) => T, options = {}) {
    const builder = await builderFor(FILES, { importServices });
    let answer: T;
    builder.addCompilerPass({ process: (own) => void (answer = ask(own, `${own.projectDir}/app.ts`)) }, options);
    await builder.compile();
    return answer!;
  }

  test.each(['beforeOptimization', 'beforeRemoving'])(
    'the services of a type are those that autowiring sees, at %s',
    async (stage) => {
      const found = await inPass(
        (builder, app) => ['Handler', 'Clock', 'Base'].map((name) => builder.findServiceIdsOfType(`${app}#${name}`)),
        { stage },
      );
      expect(found).toEqual([['ping', 'pong', 'generic', 'child'], ['value', 'made'], ['ping']]);
    },
  );

  test('a factory and a value have types, and type arguments', async () => {
    const found = await inPass((builder, app) =>
      ['ping', 'pong', 'generic', 'value', 'made'].map((id) => {
        const definition = builder.getDefinition(id);
        return [definition.getTypes().at(-1), ...definition.getTypeArguments(`${app}#Handler`).map(({ name }) => name)];
      }),
    );
    expect(found).toEqual([
      ['./app.ts#Handler', 'Ping'],
      ['./app.ts#Handler', 'Pong'],
      ['./app.ts#Handler', 'Makers'],
      ['./app.ts#Clock'],
      ['./app.ts#Clock'],
    ]);
  });

  test('a service has a type of its own, which knows where it is declared', async () => {
    const found = await inPass((builder) =>
      ['ping', 'pong', 'value']
        .map((id) => builder.getDefinition(id).getType()!)
        .map((type) => `${type} ${type.location!.line}`),
    );
    expect(found).toEqual(['OnPing 9', 'Handler<Pong> 2', 'Clock 3']);
  });

  test('a reference and an alias find a class by its bare name', async () => {
    const found = await inPass((builder) => {
      builder.setAlias('short', 'Makers');
      return [
        builder.has(ref('Makers')),
        builder.has(ref('Nobody')),
        builder.getDefinition(ref('short')).getType()!.name,
      ];
    });
    expect(found).toEqual([true, false, 'Makers']);
  });

  test('the methods are the public ones, with their types', async () => {
    const methods = await inPass((builder) => builder.getDefinition('ping').getMethods());
    expect(methods.map(({ name }) => name).sort()).toEqual(['all', 'arrow', 'handle']);
    expect(methods.find(({ name }) => name === 'handle')).toMatchObject({
      parameters: [
        {
          name: 'message',
          optional: false,
          type: { name: 'Ping', key: './app.ts#Ping', isClass: true, arguments: [] },
        },
      ],
      returns: { name: 'string', isClass: false },
      location: { file: expect.stringMatching(/app\.ts$/), line: 8 },
    });
    expect(methods.find(({ name }) => name === 'all')).toMatchObject({
      parameters: [
        { name: 'list', type: { name: 'Array', text: 'Pong[]', arguments: [{ name: 'Pong' }] } },
        { name: 'either', type: { name: 'Either', variants: [{ name: 'Ping' }, { name: 'Pong' }] } },
        { name: 'limit', optional: true, type: { name: 'number' } },
        { name: undefined, optional: true },
      ],
      returns: { name: 'Promise', arguments: [{ name: 'Map', arguments: [{ name: 'string' }, { name: 'Ping' }] }] },
    });
  });

  test('a type can be handed back as a value, a class and an id', async () => {
    const builder = await builderFor(FILES, { importServices });
    builder.addCompilerPass({
      process(own) {
        const message = (id: string) => own.getDefinition(id).getMethod('handle')!.parameters[0]!.type;
        const [ping, pong, makers] = [message('ping'), message('pong'), message('generic')];
        own.getDefinition('bus').call('on', ping, ref('ping')).call('on', constant(pong), ref('pong'));
        own.register('message', ping);
        own.setAlias('makers', makers);
        expect([own.has(makers), own.has(pong), own.findServiceIdsOfType(ping)]).toEqual([true, false, ['message']]);
      },
    });
    const container = await containerOf(builder, 'in memory');
    const { routes } = await container.getAsync('bus');
    expect(routes.get(container.get('message').constructor).handle()).toBe('base');
    expect([[...routes.keys()][1].name, container.get('makers').clock().now()]).toEqual(['Pong', 1]);
  });

  test('a rule reaches factories and values', async () => {
    const builder = await builderFor(FILES, { importServices });
    builder.registerForAutoconfiguration(`${builder.projectDir}/app.ts#Clock`).tag('clock');
    let tagged: unknown[] = [];
    builder.addCompilerPass({ process: (own) => void (tagged = [...own.findTaggedServiceIds('clock').keys()]) });
    await builder.compile();
    expect(tagged).toEqual(['value', 'made']);
  });

  test.each([
    ['a misspelt type', (builder, app) => builder.findServiceIdsOfType(`${app}#Handlr`), /no export "Handlr"/],
    [
      'a type that is not exported',
      (builder) => ref(builder.getDefinition('ping').getMethod('arrow').parameters[0].type),
      /Hidden is not exported/,
    ],
  ])('%s is a fault', async (_, ask, message) => {
    expect((await errorOf(() => inPass(ask))).message).toMatch(message);
  });
});

test('a pass that asks runs no module in a build that reads', async () => {
  const builder = await builderFor({ ...FILES, 'app.ts': `throw new Error('ran');${APP}` }, { importServices: false });
  let found: unknown[] = [];
  builder.addCompilerPass({
    process: (own) => void (found = own.findServiceIdsOfType(`${own.projectDir}/app.ts#Clock`)),
  });
  await builder.dump('container.gen.ts');
  expect(found).toEqual(['value', 'made']);
});

test('a class that is given as a value has its types too', async () => {
  class Base {}
  class Child extends Base {
    run = (base: Base): Base => base;
  }
  const builder = await builderFor({});
  const definition = builder.register('child', Child);
  expect([builder.findServiceIdsOfType(Base), definition.getMethod('run')?.parameters[0]?.type.name]).toEqual([
    ['child'],
    'Base',
  ]);
});

test('type arguments are followed through a generic base, and there may be several', async () => {
  const app = `${APP}
    export interface Envelope<T> { inside: T }
    export type Refund = { amount: number };
    abstract class Wrapped<X> implements Handler<Envelope<X>> { handle(_: Envelope<X>) {} }
    export class OnEnvelope extends Wrapped<Ping> {}
    export class OnOther extends Wrapped<Pong> {}
    export class Letter implements Envelope<Ping> { inside = new Ping(); }
    export class Parcel implements Envelope<Pong> { inside = new Pong(); }
    export class OnBoth implements Handler<Ping>, Handler<Refund> { handle(_: Ping | Refund) {} }`;
  const builder = await builderFor(
    { 'app.ts': app, 'services.yaml': 'services: { all: { resource: app.ts } }' },
    { importServices: false },
  );
  const file = `${builder.projectDir}/app.ts`;
  const argumentsOf = (name: string) => builder.getDefinition(`${file}#${name}`).getTypeArguments(`${file}#Handler`);
  const [envelope] = argumentsOf('OnEnvelope');
  expect(envelope).toMatchObject({ text: 'Envelope<Ping>', arguments: [{ key: './app.ts#Ping' }] });
  expect(builder.findServiceIdsOfType(envelope!)).toEqual([builder.getDefinition(`${file}#Letter`).getClass()]);
  expect(argumentsOf('OnBoth').map(({ key }) => key)).toEqual(['./app.ts#Ping', './app.ts#Refund']);
});
