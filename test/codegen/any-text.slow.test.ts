import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { expr, iterator, KilnError, locator, ref } from 'kiln-di';
import ts from '../../tools/typescript.js';
import { builderFor, containerOf, importFrom, MODES } from '../support/project.js';

const AWKWARD = [
  ...[
    '__proto__',
    'constructor',
    'toString',
    'class',
    'new',
    'await',
    'c',
    'instance',
    'Container',
    'then',
    '0',
    'é',
    '日本',
  ],
  ...[
    "'",
    '"',
    '`',
    '${x}',
    '*/',
    '//',
    '\\',
    '\n',
    '\r\n',
    '\u2028',
    '\0',
    '\ud800',
    '</script>',
    '%',
    '%x%',
    '@a',
    'a#b',
    'events#created',
    './x',
    ' ',
  ],
];
const text = fc.oneof(
  fc.constantFrom(...AWKWARD),
  fc.array(fc.constantFrom(...AWKWARD), { minLength: 2, maxLength: 4 }).map((parts) => parts.join('')),
);
const escaped = (value: string) => value.replaceAll('%', '%%');

describe.each(MODES)('any text, %s', (mode) => {
  test('is an id, a key, a name and a value, and stays text', async () => {
    const check = async (texts: string[], padding: number) => {
      const builder = await builderFor({
        'bag.mjs': 'export class Bag { constructor(...args) { this.args = args; } }',
      });
      const { Bag } = await importFrom(builder.projectDir, 'bag.mjs');
      for (const each of texts) {
        const key = escaped(each);
        builder.setParameter(each, { [key]: key });
        builder.register(each, Bag).args(key);
        builder
          .register(`holder ${each}`, Bag)
          .args(locator({ [key]: ref(each) }), iterator({ [key]: ref(each) }))
          .property(key, key)
          .lifetime('transient');
        builder.setAlias(`alias ${each}`, each);
      }
      // Enough plain services turn the dump into a table.
      for (let i = 0; i < padding; i++) builder.register(`padding${i}`, Bag);

      const container = await containerOf(builder, mode);
      for (const each of texts) {
        const holder = container.get(`holder ${each}`);
        expect(container.get(`alias ${each}`).args).toEqual([each]);
        expect(Object.entries(container.getParameter(each))).toEqual([[each, each]]);
        expect(Object.getOwnPropertyDescriptor(holder, each)?.value).toBe(each);
        expect(holder.args[0].get(each)).toBe(container.get(each));
        expect([...holder.args[1].entries()][0][0]).toBe(each);
      }
      expect(Object.keys(Object.prototype)).toEqual([]);

      await builder.dump('c.ts');
      await builder.dump('c.cjs');
      for (const file of ['c.ts', 'c.d.cts']) {
        const source = ts.createSourceFile(
          file,
          fs.readFileSync(path.join(builder.projectDir, file), 'utf8'),
          ts.ScriptTarget.Latest,
        );
        expect(source['parseDiagnostics']).toEqual([]);
      }
    };
    await check(AWKWARD, 0);
    await fc.assert(
      fc.asyncProperty(fc.uniqueArray(text, { minLength: 5, maxLength: 20 }), fc.constantFrom(0, 200), check),
      { seed: 9, numRuns: 12 },
    );
  });
});

async function endsWell(value: unknown) {
  const builder = await shared;
  const own = new (builder.constructor as any)({ projectDir: builder.projectDir });
  own.setParameter('a', 'x').setParameter('list', [1]).setParameter('env(X)', '%a%');
  own.register('other').value([1]);
  own.register('result').value([value]);
  try {
    (await own.compile({ env: { Y: '%env(resolve:Y)%', Z: '{"a": [1]}' } })).get('result');
  } catch (error) {
    expect(error).toBeInstanceOf(KilnError);
  }
}
const shared = builderFor({});
const joined = (pieces: string[]) =>
  fc.array(fc.constantFrom(...pieces), { maxLength: 9 }).map((parts) => parts.join(''));

test('a random placeholder ends in success or a KilnError', async () => {
  const processors =
    'int json key:a key:0 default: default:a default:list resolve csv url base64 file shuffle const enum:a not query_string'.split(
      ' ',
    );
  const wellFormed = fc
    .tuple(joined(processors.map((each) => `${each}:`)), fc.constantFrom('X', 'Y', 'Z', 'W'))
    .map(([chain, name]) => `%env(${chain}${name})%`);
  const loose = joined(['%', '%%', 'a', 'list', 'env(', ')', ':', 'int', 'key', 'X', 'Y', ' ', '%a%', '__proto__']);
  await fc.assert(fc.asyncProperty(fc.oneof(wellFormed, loose), endsWell), { seed: 9, numRuns: 600 });
});

test('a random expression ends in success or a KilnError', async () => {
  const pieces = [
    "service('other')",
    "parameter('a')",
    "env('X')",
    '1',
    "'s'",
    'null',
    '[',
    ']',
    '(',
    ')',
    '{',
    '}',
    '.',
    '?.',
    'a',
    ',',
    ':',
    '?',
    '`',
    '${',
    '/*',
  ];
  const source = joined([
    ...pieces,
    '+',
    '-',
    '**',
    '??',
    '||',
    '!',
    ' in ',
    'typeof ',
    '[0]',
    '.length',
    '.at(0)',
    '=',
    '=>',
    '1e999',
    '1n',
    '#',
  ]);
  await fc.assert(
    fc.asyncProperty(source, (each) => endsWell(expr(each))),
    { seed: 9, numRuns: 1000 },
  );
});
