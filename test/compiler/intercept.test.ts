import { ContainerBuilder, inline, ref } from 'kiln-di';
import { cliProject } from '../support/cli.js';
import { builderFor, buildErrorOf, containerOf, factoryOf, importFrom, MODES } from '../support/project.js';

const APP = `
export const log = [];
export class Note {
  constructor(label = 'note') { this.label = label; }
  intercept({ service, method, args, options, proceed }) {
    log.push([this.label, service + '.' + method, ...args, ...Object.values(options)].join(' '));
    return proceed();
  }
}
export class Retry {
  async intercept(call) {
    for (let left = call.options.times; ; left--) try { return await call.proceed(); } catch (error) { if (left === 1) throw error; }
  }
}
export class Later {
  /** @returns {Promise<unknown>} */
  intercept(call) { return Promise.resolve(call.proceed()); }
}
/** @returns {Record<string, () => number>} */
export const byName = () => ({ one: () => 1 });
export const query = { where() { return this; }, run: () => 1 };
export class Double { intercept(call) { call.args[0] *= 2; return call.proceed(); } }
export class Till {
  #total = 0;
  tries = 0;
  /** @returns {number} */
  add(amount) { return (this.#total += amount); }
  total() { return this.#total; }
  sum(a, b, c, d, e) { return a + b + c + d + e; }
  async charge() { if (++this.tries < 3) throw new Error('busy'); return this.tries; }
  setPeer(peer) { this.peer = peer; }
  async start() {}
  close() { log.push('closed'); }
}
export class Wrapper { constructor(inner) { this.inner = inner; } add(amount) { return this.inner.add(amount + 1); } }
export const shared = new Till();
export const giveShared = () => shared;
export const giveFrozen = () => Object.freeze(new Till());
export const connect = async () => ({ ping: (text) => text, name: 'db' });
/** @returns {any} */
export const untyped = () => ({});`;

function filesWith(...services: string[]) {
  const lines = ['_defaults: { public: true }', 'note: { class: #Note }', ...services];
  return { 'app.mjs': APP, 'services.yaml': `services:\n  ${lines.join('\n  ').replaceAll(' #', ' ./app.mjs#')}` };
}

describe.each(MODES)('%s', (mode) => {
  async function start(...services: string[]) {
    const builder = await builderFor(filesWith(...services));
    const create = await factoryOf(builder, mode);
    return { builder, create, container: await create(), ...(await importFrom(builder.projectDir, 'app.mjs')) };
  }

  test('calls go through the interceptors, the first outermost', async () => {
    const { container, log, Till } = await start(
      'inner: { class: #Note, arguments: [inner] }',
      "till: { class: #Till, intercept: ['@note', { with: !service { class: #Double }, methods: add }, { with: '@inner', methods: [add], options: { at: '%kernel.debug%' } }] }",
    );
    const till = container.get('till');
    expect([till.add(2), till.total(), till.sum(1, 2, 3, 4, 5)]).toEqual([4, 4, 15]);
    expect(log).toEqual(['note till.add 2', 'inner till.add 4 false', 'note till.total', 'note till.sum 1 2 3 4 5']);
    expect([till instanceof Till, Object.keys(till), new Till().add(1), log.length]).toEqual([true, ['tries'], 1, 4]);
  });

  test("a method with no interceptor is the class's own, and proceed() can be called again", async () => {
    const { container, Till } = await start(
      'retry: { class: #Retry }',
      "till: { class: #Till, intercept: [{ with: '@retry', methods: [charge], options: { times: 3 } }] }",
    );
    expect(container.get('till').add).toBe(Till.prototype.add);
    expect(await container.get('till').charge()).toBe(3);
  });

  test('it keeps its lifetime, its setters, its init and its disposal', async () => {
    const { container, log } = await start(
      'own: { class: #Note, arguments: [own], lifetime: scoped }',
      "till: { class: #Till, lifetime: scoped, init: start, dispose: close, calls: [setPeer: ['@note']], intercept: ['@own'] }",
    );
    const [first, second] = [container.createScope(), container.createScope()];
    const till = await first.getAsync('till');
    expect([till === first.get('till'), till === (await second.getAsync('till')), till.add(1)]).toEqual([
      true,
      false,
      1,
    ]);
    await first.dispose();
    expect(log).toEqual(['own till.add 1', 'closed']);
  });

  test.each([
    ['transient', 'class: #Till, lifetime: transient'],
    ['lazy', 'class: #Till, lazy: true'],
    ['frozen', 'factory: #giveFrozen'],
    ['a child', 'parent: base'],
  ])('a service that is %s', async (_, settings) => {
    const { container, log, Till } = await start(
      'base: { class: #Till, abstract: true }',
      `till: { ${settings}, intercept: [{ with: '@note', methods: [add] }] }`,
    );
    const till = container.get('till');
    expect([till.add(3), till.total(), till instanceof Till, log]).toEqual([3, 3, true, ['note till.add 3']]);
  });

  test('what an async factory gives', async () => {
    const { container, log } = await start("db: { factory: #connect, intercept: ['@note'] }");
    const db = await container.getAsync('db');
    expect([db.ping('a'), { ...db }.name, log]).toEqual(['a', 'db', ['note db.ping a']]);
  });

  test('a value is left as it is, and each container intercepts once', async () => {
    const { create, log, shared } = await start(
      "till: { value: #shared, intercept: [{ with: '@note', methods: [add] }] }",
    );
    const [first, second] = [(await create()).get('till'), (await create()).get('till')];
    first.tries = 7;
    expect([first.add(1), second.add(1), shared.add(1), first.total(), shared.tries]).toEqual([1, 2, 3, 3, 7]);
    expect(log).toEqual(['note till.add 1', 'note till.add 1']);
  });

  test('a chain of calls does not leave the front of a value', async () => {
    const { container, log } = await start("query: { value: #query, intercept: [{ with: '@note', methods: [run] }] }");
    expect([container.get('query').where().run(), log]).toEqual([1, ['note query.run']]);
  });

  test('a member of a record can be named', async () => {
    const { container, log } = await start(
      "named: { factory: #byName, intercept: [{ with: '@note', methods: [one] }] }",
    );
    expect([container.get('named').one(), log]).toEqual([1, ['note named.one']]);
  });

  test('an instance that a factory gives again is not wrapped twice', async () => {
    const { container, log } = await start(
      "till: { factory: #giveShared, lifetime: transient, intercept: [{ with: '@note', methods: [add] }] }",
    );
    container.get('till');
    expect([container.get('till').add(1), log]).toEqual([1, ['note till.add 1']]);
  });

  test('a decorated service keeps its interceptors and its name', async () => {
    const { container, log } = await start(
      "till: { class: #Till, intercept: ['@note'] }",
      "outer: { class: #Wrapper, decorates: till, arguments: ['@.inner'] }",
    );
    expect([container.get('till').add(1), log]).toEqual([2, ['note till.add 2']]);
  });

  test('services in a cycle of setters are intercepted before either sees the other', async () => {
    const { container, log } = await start(
      ...['ab', 'ba'].map(
        ([own, other]) => `${own}: { class: #Till, calls: [setPeer: ['@${other}']], intercept: ['@note'] }`,
      ),
    );
    container.get('a').peer.peer.add(1);
    expect(log).toEqual(['note a.add 1']);
  });

  test("a rule's interceptors go outside, and not round the interceptor itself", async () => {
    const { container, log } = await start(
      "_instanceof: { #Till: { intercept: ['@note'] }, #Note: { intercept: [{ with: '@note', methods: [intercept] }] } }",
      'double: { class: #Double }',
      "till: { class: #Till, intercept: [{ with: '@double', methods: [add] }] }",
      'child: { parent: till, public: true }',
    );
    expect([container.get('till').add(1), container.get('child').add(2), log]).toEqual([
      2,
      4,
      ['note till.add 1', 'note child.add 2'],
    ]);
  });

  test('an interceptor can be optional, and overridden', async () => {
    const { create, log } = await start("till: { class: #Till, intercept: ['@?missing', '@note'] }");
    expect((await create({ overrides: { note: { intercept: () => 'fake' } } })).get('till').add(1)).toBe('fake');
    expect([(await create({ overrides: { note: null } })).get('till').add(1), log]).toEqual([1, []]);
  });

  test('an async interceptor leaves synchronous methods alone, with a warning', async () => {
    const { container, builder } = await start(
      'retry: { class: #Retry }',
      "till: { class: #Till, intercept: [{ with: '@retry', options: { times: 3 } }] }",
    );
    expect([container.get('till').add(1), await container.get('till').charge()]).toEqual([1, 3]);
    expect(builder.getWarnings()).toMatchObject([
      { code: 'ASYNC_CONFLICT', message: expect.stringContaining('add()') },
    ]);
  });

  test('a method that only run time shows to be missing is an error', async () => {
    const { container } = await start(
      "odd: { factory: #untyped, async: false, intercept: [{ with: '@note', methods: [add] }] }",
    );
    expect(() => container.get('odd')).toThrow('has no method add() to intercept');
  });
});

test.each([{ lazyImports: true }, { standalone: true }, { only: ['till'] }])('a dump with %j', async (options) => {
  const builder = await builderFor(filesWith("till: { class: #Till, intercept: ['@note'] }"));
  await builder.dump('own.gen.mjs', options);
  const till = await (await importFrom(builder.projectDir, 'own.gen.mjs')).createContainer().getAsync('till');
  expect([till.add(1), (await importFrom(builder.projectDir, 'app.mjs')).log]).toEqual([1, ['note till.add 1']]);
});

test('in TypeScript, and by autoconfiguration', async () => {
  class Greeter {
    greet = (name: string) => `hello ${name}`;
  }
  class Shout {
    intercept = (call) => call.proceed().toUpperCase() + call.options.end;
  }
  const builder = new ContainerBuilder();
  builder.register('shout', Shout);
  builder.registerForAutoconfiguration(Greeter).intercept(ref('shout'), { options: { end: '!' } });
  builder
    .register('greeter', Greeter)
    .autoconfigure()
    .intercept(inline(Shout), { methods: ['greet'], options: { end: '?' } });
  expect((await containerOf(builder, 'in memory')).get('greeter').greet('ada')).toBe('HELLO ADA?!');
});

test.each([
  [
    "class: #Till, intercept: [{ with: '@note', methods: [ad] }]",
    'METHOD_NOT_FOUND',
    /interceptor for ad\(\)[^]*Did you mean "add"/,
  ],
  [
    "factory: #giveFrozen, intercept: [{ with: '@note', methods: [ad] }]",
    'METHOD_NOT_FOUND',
    /no method ad\(\) to intercept/,
  ],
  ['class: #Till, intercept: [!service { class: #Wrapper }]', 'METHOD_NOT_FOUND', /calls intercept\(\)/],
  ["class: #Till, intercept: ['@nte']", 'SERVICE_NOT_FOUND', /Did you mean "note"/],
  ['class: #Till, intercept: [!service { class: #Note, lifetime: scoped }]', 'CAPTIVE_DEPENDENCY', /would hold/],
  [
    'class: #Till, intercept: [{ with: !service { class: #Retry }, methods: [add] }]',
    'ASYNC_CONFLICT',
    /synchronous add\(\)/,
  ],
  [
    'class: #Till, intercept: [{ with: !service { class: #Later }, methods: [add] }]',
    'ASYNC_CONFLICT',
    /synchronous add\(\)/,
  ],
  ["class: #Till, intercept: [{ with: '@note', methods: [tries] }]", 'METHOD_NOT_FOUND', /no method tries\(\)/],
  ["factory: #byName, intercept: ['@note']", 'INVALID_DEFINITION', /Name them under "methods"/],
  ["factory: #untyped, intercept: ['@note']", 'INVALID_DEFINITION', /Name them under "methods"/],
  ["synthetic: true, intercept: ['@note']", 'INVALID_DEFINITION', /is synthetic/],
  ['class: #Till, intercept: [note]', 'INVALID_VALUE', /An interceptor is a service/],
  ["class: #Till, intercept: [{ with: '@note', methods: [] }]", 'INVALID_VALUE', /one or more names/],
  ["class: #Till, intercept: [{ with: '@note', options: 3 }]", 'INVALID_VALUE', /are a map/],
])('%s is refused', async (settings, code, message) => {
  const error = await buildErrorOf(filesWith(`till: { ${settings} }`));
  expect(error.faults.map((fault) => [fault.code, fault.location?.line])).toEqual([[code, 4]]);
  expect(error.message).toMatch(message);
});

test('the commands show it, and convert keeps it', async () => {
  const app = cliProject(
    filesWith(
      "till: { class: #Till, fallback: true, internal: true, intercept: ['@?note', { with: !service { class: #Double }, methods: [add, sum], options: { a: [1], b: '@note' } }] }",
    ),
  );
  expect((await app.kiln('debug', 'services.yaml', 'till')).stdout).toMatch(
    /fallback, internal[^]*Intercepted by\n +@\?note +add\(\), total\(\).*\n.*add\(\), sum\(\) +\{/,
  );
  expect((await app.kiln('graph', 'services.yaml')).stdout).toContain('intercepted');
  const steps = [
    ['services.yaml', 'direct.yaml'],
    ['services.yaml', 'a.xml'],
    ['a.xml', 'b.mjs'],
    ['b.mjs', 'c.yaml'],
  ];
  for (const [from, to] of steps) expect(await app.kiln('convert', from!, '--out', to!)).toMatchObject({ status: 0 });
  expect(app.read('c.yaml')).toBe(app.read('direct.yaml'));
  expect(app.read('a.xml')).toContain('<intercept with="note" on-invalid="ignore"');
});
