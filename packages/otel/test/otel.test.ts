import { context, SpanStatusCode, trace } from '@opentelemetry/api';
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks';
import { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-base';
import { bundleBuilder } from '../../../test/support/bundle-project.js';
import { factoryOf, MODES } from '../../../test/support/project.js';

const APP = `
export interface Repository { find(id: number): Promise<string> }
export class Orders implements Repository {
  async find(id: number) {
    await new Promise(setImmediate);
    if (id < 0) throw new Error('no such order');
    return 'order ' + id;
  }
}
export class Checkout {
  constructor(private readonly orders: Repository) {}
  pay(id: number) { return this.orders.find(id); }
  total() { return 3; }
}
export class Clock { now() { return 1; } }`;

const builderWith = (options: string) =>
  bundleBuilder(
    `extensions: [kiln-di-otel]
otel: { ${options} }
services:
  ./src/app.ts#Checkout: { tags: [traced], lifetime: scoped }
  checkout: { alias: Checkout }
  clock: { alias: Clock }`,
    { 'src/app.ts': APP },
  );

const exporter = new InMemorySpanExporter();
beforeAll(() => {
  trace.setGlobalTracerProvider(new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }));
  context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
});
afterAll(() => [trace, context].forEach((api) => api.disable()));
beforeEach(() => exporter.reset());

describe.each(MODES)('%s', (mode) => {
  let scopeWith: (env: object) => Promise<any>;
  beforeAll(async () => {
    const options = 'types: ./src/app.ts#Repository, tags: traced, attributes: { team: shop }';
    const create = await factoryOf(await builderWith(options), mode);
    scopeWith = async (env) => (await create({ env })).createScope();
  });

  test('the picked services have nested spans, and a synchronous method stays so', async () => {
    const scope = await scopeWith({ TRACE_SERVICES: '1' });
    const results = [await scope.get('checkout').pay(1), scope.get('checkout').total(), scope.get('clock').now()];
    expect(results).toEqual(['order 1', 3, 1]);
    const spans = exporter.getFinishedSpans();
    expect(spans.map(({ name }) => name)).toEqual(['Orders.find', 'Checkout.pay', 'Checkout.total']);
    expect(spans[0]!.parentSpanContext!.spanId).toBe(spans[1]!.spanContext().spanId);
    expect(spans[0]!.attributes).toEqual({ team: 'shop', 'code.function.name': 'Orders.find' });
  });

  test('a failure is recorded, and thrown on', async () => {
    await expect((await scopeWith({ TRACE_SERVICES: '1' })).get('checkout').pay(-1)).rejects.toThrow('no such order');
    const seen = exporter.getFinishedSpans().map(({ status, events }) => [status.code, events[0]!.name]);
    expect(seen).toEqual(new Array(2).fill([SpanStatusCode.ERROR, 'exception']));
  });

  test.each([{}, { TRACE_SERVICES: 'false' }])('with %j, nothing is wrapped', async (env) => {
    const checkout = (await scopeWith(env)).get('checkout');
    await checkout.pay(1);
    expect([exporter.getFinishedSpans(), Object.keys(checkout)]).toEqual([[], ['orders']]);
    expect(checkout.pay).toBe(checkout.constructor.prototype.pay);
  });
});

test('a tag that picks nothing is a warning at its line', async () => {
  const builder = await builderWith('tags: [traced, trcaed]');
  await builder.compile();
  const warnings = builder.getWarnings().filter(({ code }) => code !== 'UNUSED_SERVICE');
  expect(warnings).toMatchObject([{ code: 'NOTHING_TO_TRACE', location: { line: 2, column: 24 } }]);
});
