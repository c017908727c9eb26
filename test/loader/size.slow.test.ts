import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { parse } from 'yaml';
import { LIMITS } from '../../src/support/limits.js';
import { container, folderWith, refusalOf, valueOf } from '../support/formats.js';

const REAL_LIMITS = { ...LIMITS };
afterEach(() => Object.assign(LIMITS, REAL_LIMITS));

const yaml = (value: string) => `parameters:\n  value: ${value}\n`;
const json = (value: string) => `{"parameters": {"value": ${value}}}`;
const xml = (value: string) => container(`<parameters><parameter key="value">${value}</parameter></parameters>`);
const times = (count: number, part: (index: number) => string) => Array.from({ length: count }, (_, i) => part(i));
const numbers = (count: number) => times(count, String).join(', ');

// Each limit is lowered to 1,000, so that a small file passes it.
describe.each<[keyof typeof LIMITS, string, string, (size: number) => string]>([
  ['collectionItems', 'a flow list', 'a.yaml', (size) => yaml(`[${numbers(size)}]`)],
  ['collectionItems', 'a flow map', 'a.yaml', (size) => yaml(`{${times(size, (i) => `k${i}: 1`)}}`)],
  ['collectionItems', 'a block list', 'a.yaml', (size) => yaml('\n  - 1'.repeat(size))],
  ['collectionItems', 'a block map', 'a.yaml', (size) => yaml(times(size, (i) => `\n    k${i}: 1`).join(''))],
  ['collectionItems', 'a JSON list', 'a.json', (size) => json(`[${numbers(size)}]`)],
  ['collectionItems', 'an XML list', 'a.xml', (size) => xml(`<list>${'<map/>'.repeat(size)}</list>`)],
  ['fileItems', 'YAML lists', 'a.yaml', (size) => yaml(`[${times(size / 10, () => `[${numbers(9)}]`)}]`)],
  ['fileItems', 'aliases', 'a.yaml', (size) => yaml(`[&a 1, ${times(size, () => '*a')}]`)],
  ['fileItems', 'JSON lists', 'a.json', (size) => json(`[${times(size / 10, () => `[${numbers(9)}]`)}]`)],
  [
    'fileItems',
    'attributes',
    'a.xml',
    (size) => xml(`<list xmlns:x="urn:x" ${times(size, (i) => `x:a${i}=""`).join(' ')}/>`),
  ],
  ['fileCollections', 'YAML', 'a.yaml', (size) => yaml(`[${times(size, () => '[]')}]`)],
  ['fileCollections', 'JSON', 'a.json', (size) => json(`[${times(size, () => '{}')}]`)],
  ['fileCollections', 'XML', 'a.xml', (size) => xml(`<list>${'<map/>'.repeat(size)}</list>`)],
  ['fileValues', 'JSON', 'a.json', (size) => json(`[${times(size / 2, () => '{}')}]`)],
  ['fileValues', 'XML', 'a.xml', (size) => xml(`<list>${'<string/>'.repeat(size)}</list>`)],
  ['yamlAnchors', 'aliases', 'a.yaml', (size) => yaml(`[&a 1, ${times(size, () => '*a')}]`)],
  ['textLength', 'quoted text', 'a.yaml', (size) => yaml(`"${'x'.repeat(size)}"`)],
  ['textLength', 'a block of text', 'a.yaml', (size) => yaml(`|${'\n    x'.repeat(size / 6)}`)],
  ['textLength', 'JSON text', 'a.json', (size) => json(`"${'x'.repeat(size)}"`)],
  ['textLength', 'entities', 'a.xml', (size) => xml('&amp;'.repeat(size / 5))],
  ['textLength', 'an XML comment', 'a.xml', (size) => xml(`1<!--${'<'.repeat(size)}-->`)],
  ['lines', 'blank lines', 'a.json', (size) => '\r\n'.repeat(size) + json('1')],
  ['yamlTokens', 'entries', 'a.yaml', (size) => yaml('\n  - 1'.repeat(size / 5))],
  ['yamlTokensHeld', 'comments', 'a.yaml', (size) => '#\n'.repeat(size / 2) + yaml('1')],
  [
    'yamlTokensHeld',
    'texts side by side',
    'a.yaml',
    (size) => yaml(`[${times(2, () => `"${'x'.repeat(size * 4)}"`)}]`),
  ],
])('%s, in %s', (limit, _, name, write) => {
  beforeEach(() => Object.assign(LIMITS, { [limit]: 1000 }));

  test('allows what is within it', async () => {
    expect(await valueOf(name, write(900))).toBeTruthy();
  });

  test('refuses what is past it', async () => {
    expect(await refusalOf(name, write(1100))).toMatch(/^LIMIT_EXCEEDED \d+:\d+ .* than 1,000 /);
  });
});

test.each([
  ['flow', yaml(`[${numbers(5000)}]`)],
  ['block', yaml('\n  - 1 # one'.repeat(5000))],
])('the finished items of a %s list are not held', async (_, text) => {
  Object.assign(LIMITS, { yamlTokensHeld: 1000 });
  expect(await valueOf('a.yaml', text)).toHaveLength(5000);
});

test('an XML comment that never ends is stopped on its way', async () => {
  Object.assign(LIMITS, { textLength: 1000 });
  expect(await refusalOf('a.xml', `<!--${'x'.repeat(100_000)}`)).toMatch(/^LIMIT_EXCEEDED 1:1 /);
});

test.each(['', 'x'])('XML text and attributes of more than 64 KB are read whole', async (shift) => {
  const text = shift + '😀'.repeat(100_000);
  expect(await valueOf('a.xml', xml(`<map><string key="${text}">${text}</string></map>`))).toEqual({ [text]: text });
});

test.each([
  ['commas', yaml(`[${','.repeat(200_000)}]`), 'INVALID_SYNTAX'],
  ['merged maps', yaml(`\n  - &a {a: 1}${`\n  - {<<: *a, b: [${numbers(50)}]}`.repeat(6000)}`), 'loaded'],
  ['quoted texts', yaml(`\n  - "${'x'.repeat(50_000)}"`.repeat(80)), 'loaded'],
])('a file of %s fits in a small heap', (_, text, outcome) => {
  const script = `new (require('kiln-di').ContainerBuilder)().load('a.yaml')
    .then(() => 'loaded', (error) => error.code).then(console.log)`;
  const cwd = folderWith({ 'a.yaml': text });
  const output = execFileSync(process.execPath, ['--max-old-space-size=80', '-e', script], { cwd, encoding: 'utf8' });
  expect(output.trim()).toBe(outcome);
});

test('a stream of empty YAML documents is refused', async () => {
  expect(await refusalOf('a.yaml', '---\n'.repeat(5000))).toMatch(/^INVALID_SYNTAX 101:1 .*several YAML documents/);
});

test('a long flow collection means what it does when it is parsed whole', async () => {
  const pieces = [
    '',
    ',',
    ' # note\n    ',
    '\n    ',
    '[]',
    '{}',
    'k: v',
    '? k',
    '&b 2',
    '*a',
    '"q"',
    '!!str 1',
    '1 "q"',
  ];
  const outcomes = new Set();
  await fc.assert(
    fc.asyncProperty(
      fc.boolean(),
      fc.integer({ min: 60, max: 70 }),
      fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 2 }),
      async (isMap, at, odd) => {
        const items = times(140, (i) => (i === at ? odd.join('') : `k${i}${isMap ? ': 1' : ''}`)).join(', ');
        const text = `parameters:\n  a: &a a\n  value: ${isMap ? `{${items}}` : `[${items}]`}\n`;
        const whole = await Promise.resolve()
          .then(() => parse(text, { logLevel: 'error' }).parameters.value)
          .catch(() => 'refused');
        const read = await valueOf('a.yaml', text).catch((error) =>
          error.code === 'INVALID_SYNTAX' ? 'refused' : error.message,
        );
        // Kiln alone wants keys to be text.
        fc.pre(!String(read).includes('A key must be text'));
        outcomes.add(read === 'refused');
        expect(read).toEqual(whole);
      },
    ),
    { seed: 3, numRuns: 150 },
  );
  expect(outcomes.size).toBe(2);
});
