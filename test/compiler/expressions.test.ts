import { expr } from 'kiln-di';
import { builderFor, containerOf, errorOf, MODES, type Mode } from '../support/project.js';

async function evaluate(source: string, mode: Mode = 'in memory') {
  const builder = await builderFor({});
  builder.setParameter('map', { a: { b: 1 }, none: null }).setParameter('key', 'constructor');
  builder.register('result').factory(expr(source)).args('first');
  return (await containerOf(builder, mode, { env: { X: 'x' } })).get('result');
}

describe.each(MODES)('expressions, %s', (mode) => {
  test.each([
    ["parameter('map').none?.deep.deeper ?? 'spare'", 'spare'],
    ["container.hasParameter('gone') ? parameter('gone') : 'spare'", 'spare'],
    ["`${env('X')}\\`${arg(0).toUpperCase()}$`", 'x`FIRST$'],
    ["parameter('map')['a'.trim()].b + (- -2) ** 1", 3],
    ["'a' in parameter('map') && typeof 1", 'number'],
    ['(1).toFixed(1)', '1.0'],
    ['{__proto__: 1}', JSON.parse('{"__proto__": 1}')],
  ])('%s', async (source, expected) => {
    expect(await evaluate(source, mode)).toEqual(expected);
  });

  test.each(["parameter('map')[parameter('key')]", "''[['__proto__']]", "''['constr' + 'uctor']('1')"])(
    '%s is stopped at run time',
    async (source) => {
      expect((await errorOf(() => evaluate(source, mode))).code).toBe('EXPRESSION_FORBIDDEN');
    },
  );
});

test.each([
  ...[
    'process.exit()',
    'globalThis',
    'this',
    'import("fs")',
    'new Date()',
    '() => 1',
    '/x/',
    'require("fs")',
    'container.get("a")',
  ],
  ...["''.constructor", "''['__proto__']", "parameter('map').__lookupGetter__('x')", '({a})', '[...[1]]', '[,]'],
  ...[
    "parameter('map').a = 1",
    "parameter('map').a++",
    "delete parameter('map').a",
    '1, 2',
    '1; 2',
    "service('a' + 'b')",
    'arg(1)',
    '1 and 2',
  ],
])('%s fails the build', async (source) => {
  expect(await errorOf(() => evaluate(source))).toMatchObject({ name: 'BuildError', code: 'INVALID_EXPRESSION' });
});
