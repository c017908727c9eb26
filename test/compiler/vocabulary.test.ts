import { probeContainer } from '../support/probes.js';
import { MODES } from '../support/project.js';

// Combinations, and Kiln's additions, that the recorded corpus does not have.

const MODULE = {
  'module.mjs': `
    export const defaults = { retries: 3 };
    export const Method = { Head: 'HEAD' };
    export const double = (n) => n * 2;
    export const sum = (...numbers) => numbers.reduce((a, b) => a + b);
    export class Ranked { static getDefaultPriority() { return 5; } static key() { return 'ranked'; } }`,
};

describe.each(MODES)('the vocabulary, %s', (mode) => {
  const load = (services: string) => probeContainer(mode, `services:\n${services}`, { files: MODULE });

  test('values, constants, function factories and closures', async () => {
    const { container } = await load(`
      settings: {value: ./module.mjs#defaults}
      doubler: {value: ./module.mjs#double}
      four: {factory: ./module.mjs#double, arguments: [2]}
      eight: {factory: '@doubler', arguments: ['@four']}
      total: {factory: ./module.mjs#sum, arguments: {$numbers: [1, 2, 3]}}
      maker: {class: #Factory}
      app:
        class: #Probe
        public: true
        arguments:
          - ['@settings', '@eight', '@total', !const ./module.mjs#Method.Head, !!binary aGk=]
          - [!closure ./module.mjs#double, !closure '@doubler', !closure ['@maker', build], !closure [#Factory, make]]`);
    const [values, [double, doubler, build, make]] = [0, 1].map((position) => container.get('app').getArg(position));
    expect(values).toEqual([{ retries: 3 }, 8, 6, 'HEAD', 'hi']);
    expect([double(1), doubler(2), build('x').getArg(1), make('y').getArg(0)]).toEqual([2, 4, 'x', 'y']);
  });

  test('static methods give a tagged service its priority and key', async () => {
    const { container } = await load(`
      plain: {class: #Probe, tags: [step]}
      other: {class: ./module.mjs#Ranked, tags: [step]}
      app: {class: #Probe, public: true, arguments: [!tagged_iterator {tag: step, default_index_method: key}]}`);
    expect([...container.get('app').getArg(0).entries()].map(([key]) => key)).toEqual(['ranked', 'plain']);
  });

  test('a decorated service keeps its key in locators and indexed iterators', async () => {
    const { argsOf } = await load(`
      one: {class: #Probe, tags: [step]}
      wrap: {class: #Handler, decorates: one, arguments: ['@.inner']}
      app: {class: #Probe, public: true, arguments: [!tagged_locator step, !tagged_iterator {tag: step, index_by: key}]}`);
    expect(argsOf('app')).toMatchObject([
      { $locator: { one: { class: 'Handler' } } },
      { entries: [['one', { $ref: 2 }]] },
    ]);
  });

  test('a locator of class ids answers to the class and to its name', async () => {
    const { container, probes } = await load(`
      '#Handler': {tags: [step]}
      app: {class: #Probe, public: true, arguments: [!tagged_locator step]}`);
    const locator = container.get('app').getArg(0);
    expect([...locator.keys()]).toEqual(['Handler']);
    expect(locator.get(probes.Handler)).toBe(locator.get('Handler'));
    expect(() => locator.get('Handlr')).toThrow('Did you mean "Handler"?');
  });

  test('a stack takes in another stack and a plain service, and can be decorated', async () => {
    const { shapeOf } = await load(`
      core: {class: #Probe, arguments: [core]}
      shared: {stack: [{class: #Handler, arguments: ['@.inner']}, {alias: core}]}
      app: {public: true, stack: [{class: #Listener, arguments: ['@.inner']}, {parent: shared, arguments: [extra]}]}
      outer: {class: #UrgentHandler, decorates: app, arguments: ['@.inner']}`);
    expect(shapeOf('app')).toMatchObject({
      class: 'UrgentHandler',
      args: [{ class: 'Listener', args: [{ class: 'Handler', args: [{ args: ['core'] }, 'extra'] }] }],
    });
  });

  test('_defaults do not make a stack public', async () => {
    const { container } = await load('      _defaults: {public: true}\n      app: {stack: [{class: #Probe}]}');
    expect(container.has('app')).toBe(false);
  });

  test('a child inherits bindings and a scoped lifetime, but is not transient', async () => {
    const { container, argsOf } = await load(`
      base: {class: #Endpoint, abstract: true, shared: false, public: true, bind: {$port: 1, $host: base}}
      child: {parent: base, bind: {$port: 2}}
      sibling: {parent: base}
      perRequest: {class: #Probe, abstract: true, lifetime: scoped, public: true}
      session: {parent: perRequest}`);
    expect(argsOf('child')).toEqual(['base', 2, null]);
    expect(container.get('child')).toBe(container.get('child'));
    expect(() => container.get('session')).toThrow('is scoped');
  });

  test('a missing optional service drops a property, and a closure over it is null', async () => {
    const { shapeOf } = await load(`
      app: {class: #Probe, public: true, arguments: [!service_closure '@?gone'], properties: {a: '@?gone', b: 1}}`);
    expect(shapeOf('app')).toEqual({ $id: 1, class: 'Probe', args: [null], props: { b: 1 } });
  });

  test('a missing optional service skips a property that lists it, and a wither that is given it', async () => {
    const { shapeOf } = await load(`
      app:
        class: #Probe
        public: true
        properties: {near: ['@?gone', 1], deep: [['@?gone', 1]], me: '@app'}
        calls: [[withOption, ['@?gone'], true]]`);
    expect(shapeOf('app')).toEqual({ $id: 1, class: 'Probe', props: { deep: [[1]], me: { $ref: 1 } } });
  });

  test('a service in a cycle is set up before its consumer is built, where it can be', async () => {
    const { container } = await load(`
      top: {class: #Probe, public: true, arguments: ["@=service('middle').countCalls()"]}
      middle: {class: #Probe, arguments: ['@bottom'], calls: [[start]]}
      bottom: {class: #Probe, calls: [setPeer: ['@top']]}`);
    expect(container.get('top').getArg(0)).toBe(1);
  });

  test.each([
    'constructor() { this[KEY] = end; }',
    'constructor() { Object.assign(this, { [KEY]: end }); }',
    '[KEY] = end;',
  ])('a scoped service is disposed of when its class says only: %s', async (body) => {
    const files = {
      'a.mjs': `const KEY = Symbol.dispose;\nfunction end() { this.ended = true; }\nexport class A { ${body} }`,
    };
    const { container } = await probeContainer(
      mode,
      'services: {a: {class: ./a.mjs#A, public: true, lifetime: scoped}}',
      { files },
    );
    const scope = container.createScope();
    const instance = scope.get('a');
    await scope.dispose();
    expect(instance.ended).toBe(true);
  });

  test('in a ring of setters, a peer is set up before it is handed over', async () => {
    const { shapeOf } = await load(`
      a: {class: #Probe, public: true, calls: [add: ["@=service('b').countCalls()"]]}
      b: {class: #Probe, calls: [add: ['@a']]}
      unusedRing: {class: #Probe, shared: false, calls: [add: ['@unusedRing']]}`);
    expect(shapeOf('a').calls).toEqual([['add', 1]]);
  });

  test('a cycle may pass through a transient', async () => {
    const { shapeOf } = await load(`
      app: {class: #Probe, public: true, arguments: ['@job']}
      job: {class: #Handler, public: true, shared: false, calls: [setPeer: ['@app']]}`);
    expect(shapeOf('job').calls).toMatchObject([
      ['setPeer', { $id: 2, args: [{ $id: 3, calls: [['setPeer', { $ref: 2 }]] }] }],
    ]);
  });

  test.each([3, 300])("one service cannot change a parameter of %i items under another's feet", async (length) => {
    const list = Array.from({ length }, (_, i) => i);
    const { container } = await probeContainer(
      mode,
      `
parameters: {data: {list: ${JSON.stringify(list)}}}
services:
  _defaults: {public: true}
  a: {class: #Probe, arguments: ['%data%']}
  b: {class: #Probe, arguments: ['%data%']}`,
    );
    container.get('a').getArg(0).list.length = 0;
    container.getParameter('data').list.push('x');
    expect([container.get('b').getArg(0), container.getParameter('data')]).toEqual([{ list }, { list }]);
  });
});
