import { probeContainer, withProbes } from '../support/probes.js';
import { buildErrorOf, builderFor, containerOf, importFrom, MODES } from '../support/project.js';

const app = (args: string, rest = '') => `app: {class: #Probe, public: true, arguments: ${args}, ${rest}}`;
const services = (...lines: string[]) => `services:\n${lines.map((line) => `  ${line}\n`).join('')}`;
const STACK = "stack: [{class: #Handler, arguments: ['@.inner']}, {class: #Probe}]";

describe.each(MODES)('features combined, %s', (mode) => {
  const build = (...lines: string[]) => probeContainer(mode, services(...lines));
  const appOf = async (...lines: string[]) => (await build(...lines)).container.get('app');
  const argsOf = async (...lines: string[]) => (await build(...lines)).argsOf('app');

  test('a tagged service is in its own locator, but not in its own iterator', async () => {
    expect(
      await argsOf(app('[!tagged_locator t, !tagged_iterator t, !tagged_locator {tag: t, exclude: app}]', 'tags: [t]')),
    ).toEqual([{ $locator: { app: { $ref: 1 } } }, { $iterator: [], size: 0 }, { $locator: [] }]);
  });

  test('a tagged inline service is collected where it is written, before its holder', async () => {
    const tagged = (name: string, inner = '') => `{class: #Probe, tags: [t], arguments: [${name}, ${inner}]}`;
    const holder = tagged('holder', `!service ${tagged('outer', `!service ${tagged('inner')}`)}`);
    const built = await appOf(
      `a: ${tagged('first')}`,
      `b: ${holder}`,
      `c: ${tagged('last')}`,
      app('[!tagged_iterator t]'),
    );
    expect([...built.getArg(0)].map((item) => item.getArg(0))).toEqual(['first', 'inner', 'outer', 'holder', 'last']);
  });

  test('a decorator of an alias leaves the tags with the service', async () => {
    const [iterator, decorated] = await argsOf(
      'a: {class: #Probe, tags: [t]}',
      "short: '@a'",
      "wrap: {class: #Handler, decorates: short, arguments: ['@.inner']}",
      app("[!tagged_iterator t, '@short']"),
    );
    expect(iterator.$iterator).toEqual([{ $id: 2, class: 'Probe' }]);
    expect(decorated).toEqual({ $id: 3, class: 'Handler', args: [{ $ref: 2 }] });
  });

  test('a child of a stack inherits from its outermost layer', async () => {
    const { shapeOf } = await build(`s: {${STACK}}`, 'app: {parent: s, public: true, arguments: {index_0: own}}');
    expect(shapeOf('app')).toEqual({ $id: 1, class: 'Handler', args: ['own'] });
  });

  test.each([
    ['{1: x}', [1, 2, 'x']],
    ['{5: x, index_2: y}', [1, 2, 'y']],
    ['{index_1: x}', [1, 'x']],
  ])('in a child, only index_N replaces: %s', async (own, expected) => {
    const base = 'base: {class: #Probe, abstract: true, arguments: [1, 2]}';
    expect(await argsOf(base, `app: {parent: base, public: true, arguments: ${own}}`)).toEqual(expected);
  });

  test('in an XML child, index replaces and a numeric key adds', async () => {
    const builder = await builderFor({
      'services.xml': withProbes(`<container xmlns="urn:kiln:services"><services>
        <service id="base" class="#Probe" abstract="true"><argument>1</argument><argument>2</argument></service>
        <service id="app" parent="base" public="true"><argument key="1">x</argument><argument index="0">y</argument></service>
      </services></container>`),
    });
    const built = (await containerOf(builder, mode)).get('app');
    expect((await importFrom(builder.projectDir, 'probe.mjs')).describe([built])[0].args).toEqual(['y', 2, 'x']);
  });

  test.each([
    ['{$host: parent}', '[child]'],
    ['[parent]', '{$host: child}'],
    ['[]', '{$host: earlier, 0: child}'],
  ])('of a name and a position for one parameter, the later wins: %s, %s', async (inherited, own) => {
    const base = `base: {class: #Endpoint, abstract: true, arguments: ${inherited}}`;
    expect(await argsOf(base, `app: {parent: base, public: true, arguments: ${own}}`)).toEqual(['child', 80, null]);
  });

  test('a binding is one argument of a rest parameter, and a named list is all of them', async () => {
    expect(await argsOf(app('[]', 'bind: {$args: [1, 2]}'))).toEqual([[1, 2]]);
    expect(await argsOf(app('{$args: [1, 2]}'))).toEqual([1, 2]);
  });

  test('parameters name methods and properties', async () => {
    const { shapeOf } = await probeContainer(
      mode,
      `parameters: {make: make, call: add, name: size, verb: stamp}\n${services(
        app(
          '[]',
          "factory: [#Factory, '%make%'], calls: [['%call%', [1]]], properties: {'max_%name%': 2}, configurator: [#Configurator, '%verb%']",
        ),
      )}`,
    );
    expect(shapeOf('app')).toMatchObject({ via: 'make', calls: [['add', 1], ['stamped']], props: { max_size: 2 } });
  });

  test('an escaped name of a property stays text when the passes run again', async () => {
    const builder = await builderFor({ 'services.yaml': withProbes(services(app('[]', "properties: {'%%a%%': 1}"))) });
    builder.addCompilerPass({ process() {} }, { stage: 'optimization' });
    expect(Object.keys((await containerOf(builder, mode)).get('app'))).toEqual(['%a%']);
  });

  test.each([
    ['base64', 'YQ=', 'a'],
    ['base64', 'YQ==\n', 'a'],
    ['query_string', 'a[5]=x&a[]=y&b[k]=1&b[]=2&=3', { a: { 5: 'x', 6: 'y' }, b: { k: '1', 0: '2' } }],
  ])('%s: reads %j', async (processor, X, expected) => {
    const { container } = await probeContainer(mode, `parameters: {p: '%env(${processor}:X)%'}`, { env: { X } });
    expect(container.getParameter('p')).toEqual(expected);
  });
});

test.each([
  ['a binding that a stack does not use', 'UNUSED_BINDING', ['_defaults: {bind: {$host: h}}', `s: {${STACK}}`]],
  ['a decorator of an alias to nothing', 'SERVICE_NOT_FOUND', ["a: '@gone'", 'd: {class: #Probe, decorates: a}']],
  [
    'a decorator of an alias to a synthetic service',
    'INVALID_DEFINITION',
    ['s: {synthetic: true}', "a: '@s'", 'd: {class: #Probe, decorates: a}'],
  ],
  [
    'an abstract decorator',
    'ABSTRACT_SERVICE',
    ['a: {class: #Probe}', 'd: {class: #Probe, abstract: true, decorates: a}', app("['@a']")],
  ],
  ['a missing parameter in the name of a method', 'PARAMETER_NOT_FOUND', [app('[]', "calls: [['%gone%']]")]],
])('%s fails the build', async (_, code, lines) => {
  expect((await buildErrorOf({ 'services.yaml': withProbes(services(...lines)) })).code).toBe(code);
});
