import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { KilnError } from 'kiln-di';
import { LIMITS } from '../../src/support/limits.js';
import { readCases } from '../support/conformance.js';
import { compileFile, compileText, container, faultsOf, folderWith, refusalOf, valueOf } from '../support/formats.js';

const times = (count: number, line: (index: number) => string) =>
  Array.from({ length: count }, (_, i) => line(i)).join('\n');

describe.each<[string, string, (depth: number) => string]>([
  ['flow YAML', 'services.yaml', (depth) => `parameters: {value: ${'['.repeat(depth)}1${']'.repeat(depth)}}`],
  ['block YAML', 'services.yaml', (depth) => `parameters:\n  value:\n    ${'- '.repeat(depth)}1`],
  ['JSON', 'services.json', (depth) => `{"parameters": {"value": ${'['.repeat(depth)}1${']'.repeat(depth)}}}`],
  [
    'XML',
    'services.xml',
    (depth) =>
      container(
        `<parameters><list key="value">${'<list>'.repeat(depth - 2)}<integer>1</integer>${'</list>'.repeat(depth - 1)}</parameters>`,
      ),
  ],
])('nesting in %s', (_, name, nested) => {
  test('is read up to the limit', async () => {
    expect((await valueOf(name, nested(LIMITS.nesting - 2))).flat(Infinity)).toEqual([1]);
  });

  test.each([LIMITS.nesting - 1, 200_000])('is refused at %i levels inside a parameter', async (depth) => {
    expect(await refusalOf(name, nested(depth))).toMatch(/^LIMIT_EXCEEDED \d+:\d+ .*nested more than 100/);
  });
});

test('aliases cannot nest past the limit', async () => {
  const text = `parameters:\n  a0: &a0 []\n${times(5000, (i) => `  a${i + 1}: &a${i + 1} [*a${i}]`)}`;
  expect(await refusalOf('services.yaml', text)).toMatch(/^LIMIT_EXCEEDED 100:\d+ .*nested/);
});

test.each([
  ['lists', '[1]', (i: number) => `[*a${i}, *a${i}]`],
  ['merged maps', '{k: 1}', (i: number) => `{<<: [*a${i}, *a${i}]}`],
  ['long text', 'x'.repeat(1_000_000), (i: number) => (i < 7 ? `[*a${i}, *a${i}]` : '1')],
])('aliases that double %s are refused', async (_, seed, doubled) => {
  const text = `parameters:\n  a0: &a0 ${seed}\n${times(60, (i) => `  a${i + 1}: &a${i + 1} ${doubled(i)}`)}`;
  expect(await refusalOf('services.yaml', text)).toMatch(/^LIMIT_EXCEEDED \d+:\d+ .*aliases expand/);
});

test('one anchor merged into 5,000 services is ordinary', async () => {
  const base = '  base: &base {class: ./shop.mjs#Part, public: true, calls: [{add: [1]}], tags: [a, b]}';
  const shop = await compileText(
    'services.yaml',
    `services:\n${base}\n${times(5000, (i) => `  s${i}: {<<: *base, arguments: [${i}]}`)}`,
  );
  expect(shop.get('s4999')).toEqual({ args: [4999], calls: [[1]] });
});

test('a file past the size limit is refused', async () => {
  const file = path.join(folderWith({ 'services.yaml': '' }), 'services.yaml');
  fs.truncateSync(file, LIMITS.fileSize + 1);
  expect(await faultsOf(compileFile(file))).toMatchObject([{ code: 'LIMIT_EXCEEDED', location: { file, line: 1 } }]);
});

test('a mutated corpus file ends in a container or a KilnError', async () => {
  const dir = folderWith({});
  const pieces = [
    ...'@%<>&"\':-[]{},#!|?~$.\\/=\n\t\r 0é\u2028',
    ...[
      '',
      '@?',
      '@=',
      '&a ',
      '*a',
      '<<: ',
      '!service ',
      '!closure ',
      '!iterator ',
      '---\n',
      '__proto__',
      'constructor',
    ],
    ...['null', '1e3', '&#10;', '<!--', '<![CDATA[', '<list/>', '<map/>', ' key="1"', ' index="2"', ' type="closure"'],
  ];
  const edit = fc.record({ at: fc.nat(), removed: fc.nat(6), piece: fc.constantFrom(...pieces) });
  const outcomes = new Set<string>();
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...readCases()),
      fc.array(edit, { minLength: 1, maxLength: 3 }),
      async (file, edits) => {
        let text = file.files[file.entry]!;
        for (const { at, removed, piece } of edits) {
          const start = at % (text.length + 1);
          text = text.slice(0, start) + piece + text.slice(start + removed);
        }
        fs.writeFileSync(path.join(dir, file.entry), text);
        try {
          await compileFile(path.join(dir, file.entry));
          outcomes.add('compiled');
        } catch (error) {
          if (!(error instanceof KilnError)) throw new Error(text, { cause: error });
          outcomes.add('refused');
        }
      },
    ),
    { seed: 9, numRuns: 1000, endOnFailure: true },
  );
  expect(outcomes.size).toBe(2);
});
