import path from 'node:path';
import {
  compileFile,
  compileText,
  container,
  describeShop,
  faultsOf,
  folderWith,
  refusalOf,
  sample,
  valueOf,
  warningsOf,
} from '../support/formats.js';

const utf16 = (text: string) => Buffer.from(text, 'utf16le');
const declared = (encoding: string, bytes: string) =>
  Buffer.from(
    `<?xml version="1.0" encoding="${encoding}"?>\n${container(`<parameters><string key="value">${bytes}</string></parameters>`)}`,
    'latin1',
  );

const SAVED_AS: Record<string, (text: string) => string | Buffer> = {
  'UTF-8 with a mark': (text) => `\ufeff${text}`,
  'UTF-16LE': (text) => utf16(`\ufeff${text}`),
  'UTF-16BE': (text) => utf16(`\ufeff${text}`).swap16(),
  'UTF-16LE without a mark': utf16,
  'UTF-16BE without a mark': (text) => utf16(text).swap16(),
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  CR: (text) => text.replaceAll('\n', '\r'),
};

describe.each(['services.yaml', 'services.xml'])('%s', (name) => {
  test.each(Object.keys(SAVED_AS))('means the same in %s', async (form) => {
    const saved = await compileText(name, SAVED_AS[form]!(sample(name)));
    expect(describeShop(saved)).toEqual(describeShop(await compileText(name, sample(name))));
  });
});

test.each(Object.keys(SAVED_AS))('JSON is read in %s', async (form) => {
  expect(await valueOf('services.json', SAVED_AS[form]!('{\n"parameters": {"value": "é€"}}'))).toBe('é€');
});

test.each([
  ['ISO-8859-1', 'caf\xe9', 'café'],
  ['windows-1252', '\x80\x93\xe9\x94\x9f', '€“é”Ÿ'],
  ['ISO-8859-15', '\xa4', '€'],
  ['UTF-16', 'caf\xc3\xa9', 'café'],
])('XML that declares %s is decoded', async (encoding, bytes, expected) => {
  expect(await valueOf('services.xml', declared(encoding, bytes))).toBe(expected);
});

test.each([
  [
    'services.yaml',
    Buffer.concat([Buffer.from('# é\ufffd\nparameters: {a: é'), Buffer.from([0xe9, 0x7d])]),
    /2:18 .*not UTF-8.*Save/,
  ],
  ['services.xml', declared('UTF-8', '\xe9'), /3:33 .*not UTF-8.*encoding="windows-1252"/],
  ['services.xml', declared('klingon', ''), /1:31 .*"klingon" is not known/],
  ['services.yaml', utf16('\ufeffa: \ud800'), /1:4 .*not UTF-16LE/],
  ['services.yaml', Buffer.from([0xff, 0xfe, 0, 0, 0x61, 0, 0, 0]), /1:1 .*UTF-32/],
])('refuses bytes that it cannot decode %#', async (name, bytes, expected) => {
  const refusal = await refusalOf(name, bytes);
  expect(refusal).toMatch(/^INVALID_ENCODING/);
  expect(refusal).toMatch(expected);
});

test('a mark does not move columns', async () => {
  expect(await refusalOf('services.yaml', '\ufeffservices: 1')).toMatch(/^INVALID_VALUE 1:11/);
});

test('a file of another encoding is blamed, not the file that imports it', async () => {
  const dir = folderWith({ 'services.yaml': 'imports: [old.yaml]', 'old.yaml': Buffer.from('# \xe9', 'latin1') });
  const [fault] = await faultsOf(compileFile(path.join(dir, 'services.yaml')));
  expect(fault!.location).toEqual({ file: path.join(dir, 'old.yaml'), line: 1, column: 3 });
});

test.each([
  ['US-ASCII', 'caf\xc3\xa9', 'café', /^$/],
  ['ascii', 'caf\xe9', 'café', /^INVALID_ENCODING 3:36 .*neither ASCII nor UTF-8/],
  ['ISO-8859-1', 'caf\xc3\xa9', 'cafÃ©', /^INVALID_ENCODING 3:36 .*looks like UTF-8/],
  ['windows-1251', 'caf\xc3\xa9', 'cafГ©', /^INVALID_ENCODING 3:36 .*looks like UTF-8/],
  ['ISO-8859-1', 'caf\xe9', 'café', /^$/],
  ['ISO-8859-1', 'cafe', 'cafe', /^$/],
])('XML that declares %s is never garbled in silence (%#)', async (encoding, bytes, value, warning) => {
  expect(await valueOf('services.xml', declared(encoding, bytes))).toBe(value);
  expect(await warningsOf('services.xml', declared(encoding, bytes))).toMatch(warning);
});

test.each(['yaml', 'json', 'xml'])('%s that was pasted with its code fence is told so, once', async (format) => {
  const refusal = await refusalOf(`services.${format}`, `\n\`\`\`${format}\nparameters: {}\n\`\`\`\n`);
  expect(refusal).toMatch(/^INVALID_SYNTAX 2:1 .*code fence.*$/);
});

test('JSON that a program wrote with NaN is told so', async () => {
  expect(await refusalOf('services.json', '{"parameters": {"a": NaN}}')).toMatch(/1:22 .*JSON cannot hold NaN/);
});
