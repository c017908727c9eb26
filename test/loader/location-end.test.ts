import assert from 'node:assert';
import { BuildError, type SourceLocation } from 'kiln-di';
import { portableFault } from '../../src/support/fault.js';
import { cliProject } from '../support/cli.js';
import { compileText, container, faultsOf } from '../support/formats.js';
import { builderFor } from '../support/project.js';

/** The text from a location's start to its end, with plain line breaks. */
function covered(text: string, { line, column, end }: SourceLocation) {
  const lines = text.split(/\r\n?|\n/).slice(line - 1, end!.line);
  lines.push(lines.pop()!.slice(0, end!.column - 1));
  return lines.join('\n').slice(column - 1);
}

const service = (body: string) =>
  `services:\n  a:\n    class: ./shop.mjs#Part\n    public: true\n    ${body}\n  b: '@a'\n`;
const json = (body: string) => `{ "services": {\n  "a": { "class": "./shop.mjs#Part", "public": true, ${body} }\n} }`;
const xml = (body: string) => container(`<services>\n${body}\n</services>`);
const part = (attributes: string, body = '') =>
  xml(`<service id="a" class="./shop.mjs#Part" public="true" ${attributes}>${body}</service>`);
const many = (item: (index: number) => string) => Array.from({ length: 200 }, (_, index) => item(index));

/** A file with one fault, whose range is between « and ». */
const CASES: [what: string, name: string, marked: string][] = [
  ['an id', 'a.yaml', 'services:\n  «a»:\n    public: true\n    lazy: true\n'],
  ['a quoted id', 'a.yaml', 'services:\n  «"😀 \\u0061"» : { public: true }\n'],
  ['a key', 'a.yaml', service('«argumnts»: [1]')],
  ['a plain scalar', 'a.yaml', service('lazy: «may be»   # comment')],
  ['a folded plain scalar', 'a.yaml', service('lazy: «may\n      be»')],
  ['a quoted scalar', 'a.yaml', service("arguments: ['😀', «'@it''s 😀'», 1]")],
  ['a block scalar', 'a.yaml', service('lazy: «|+\n      may\n      be 😀»\n\n')],
  ['a folded block scalar', 'a.yaml', service('lazy: «>- # comment\n      may\n      be»')],
  ['a tagged scalar', 'a.yaml', service('arguments: [!const «./shop.mjs#Nothing»]')],
  ['an alias', 'a.yaml', service('lazy: «*nothing»')],
  ['an empty item', 'a.yaml', service('tags:\n      -«»')],
  ['a flow list', 'a.yaml', service('lazy: «[1,\n      2]» # comment')],
  ['a pair in a flow list', 'a.yaml', service('tags: [«a: 1», b]')],
  ['a block map', 'a.yaml', service('lazy:\n      «a: 1\n      b:\n        - 2» # comment\n      # more\n')],
  ['a block map with an empty last value', 'a.yaml', service('lazy:\n      «a: 1\n      b:» # comment')],
  ['a long flow list', 'a.yaml', service(`lazy: «[${many(String)}]»`)],
  ['a long block list', 'a.yaml', service(`lazy:\n      «${many((i) => `- ${i}`).join('\n      ')}» # comment`)],
  [
    'a map among many anchors',
    'a.yaml',
    `services:\n  a:\n    lazy: &x\n      «b: &y 1\n      c: 2» # comment\n${many((i) => `  s${i}: &s${i} ~\n`).join('')}`,
  ],
  ['a value that needs quotes', 'a.yaml', service('arguments: [«@mailer», 1]')],
  ['an unclosed list', 'a.yaml', 'services: [«»'],
  ['a directive', 'a.yaml', '«%YAML 1.1»\n---\nservices: {}'],
  ['an id', 'a.json', '{ "services": { «"a"» : {\n"public": true\n} } }'],
  ['a string', 'a.json', json('"arguments": ["😀", «"@\\"😀"» ]')],
  ['a number', 'a.json', json('"lazy": «1.5e3» /* comment */')],
  ['a list', 'a.json', json('"lazy": «[1,\n{}]» ')],
  ['a slip', 'a.json', json('"lazy": «undefined»')],
  ['a start tag', 'a.xml', xml('«<service id="😀>"\n  public="true">»\n<tag name="a"/>\n</service>')],
  ['an empty element', 'a.xml', part('', '<!-- 😀 -->«<argument type="service" id="b" />»')],
  ['an attribute', 'a.xml', part("«lazzy = '😀'» ")],
  ['a value', 'a.xml', part('lazy="«a &amp;\n😀»"')],
  ['an entity', 'a.xml', part('', '<argument>a &nbsp«;»</argument>')],
];

describe.each<[string, (text: string) => string | Buffer]>([
  ['LF', (text) => text],
  ['CRLF and a BOM', (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`],
  ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
])('with %s', (_, encode) => {
  test.each(CASES)('a fault covers %s in %s', async (_, name, marked) => {
    const text = marked.replace(/[«»]/g, '');
    const [fault] = await faultsOf(compileText(name, encode(text)));
    expect(covered(text, fault!.location!)).toBe(/«([^]*)»/.exec(marked)![1]);
    expect(fault!.location!.line).toBe(marked.split('«')[0]!.split('\n').length);
  });
});

test('definitions and warnings keep the end', async () => {
  const text = 'services:\n  mailer:\n    class: node:events#EventEmitter\n    tags: [name:step]\n';
  const builder = await builderFor({ 'services.yaml': text });
  expect(covered(text, builder.getDefinition('mailer').location)).toBe('mailer');
  expect(covered(text, builder.getWarnings()[0]!.location!)).toBe('name:step');
});

test('a location still equals its file, line and column, and is printed as before', async () => {
  const builder = await builderFor({ 'services.yaml': 'services:\n  mailer: ~\n' });
  const { location } = builder.getDefinition('mailer');
  const start = { file: location.file, line: 2, column: 3 };
  expect(location).toStrictEqual(start);
  assert.deepEqual(location, start);
  expect(JSON.stringify(location)).toBe(JSON.stringify(start));

  const error = new BuildError([{ code: 'MINE', message: 'No.', location }], builder.projectDir);
  expect(error.faults[0]!.location!.end).toEqual({ line: 2, column: 9 });
  expect(error.message).toBe('services.yaml:2:3: No.\n  2 |   mailer: ~\n    |   ^');
});

test('a portable fault keeps its end through JSON', async () => {
  const faults = await faultsOf(compileText('a.yaml', 'services: { a: { lazy: maybe } }'));
  const [received] = new BuildError(JSON.parse(JSON.stringify(faults.map(portableFault)))).faults;
  expect(received).toEqual(faults[0]);
  expect(received!.location!.end).toEqual({ line: 1, column: 29 });
});

test('lint --json gives the end', async () => {
  const { kiln } = cliProject({ 'services.yaml': 'services: { a: { lazy: maybe } }' });
  const { faults } = JSON.parse((await kiln('lint', 'services.yaml', '--json')).stdout);
  expect(faults).toMatchObject([{ file: 'services.yaml', line: 1, column: 24, end: { line: 1, column: 29 } }]);
});
