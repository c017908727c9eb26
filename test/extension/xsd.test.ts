import fs from 'node:fs';
import { createServer } from 'node:http';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { ContainerBuilder, Extension, type Fault } from 'kiln-di';
import { xmlFile } from '../options/support.js';

const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'kiln xsd #%[é] '));
afterAll(() => fs.rmSync(folder, { recursive: true }));

function schema(name, body, encode = (text) => Buffer.from(text)) {
  const file = path.join(folder, name);
  fs.mkdirSync(path.dirname(file), { recursive: true });
  const start = 'xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns="urn:acme" targetNamespace="urn:acme"';
  fs.writeFileSync(file, encode(`<xs:schema ${start} elementFormDefault="qualified">\n${body}\n</xs:schema>`));
  return file;
}

const main = schema(
  'main.xsd',
  `<!-- <xs:include schemaLocation="gone.xsd"/> -->
  <xs:include schemaLocation="shared%20types/port.xsd"/>
  <xs:element name="config"><xs:complexType>
    <xs:sequence>
      <xs:element name="retries" type="xs:integer" minOccurs="0" maxOccurs="unbounded"/>
      <xs:element name="tls" minOccurs="0"><xs:complexType>
        <xs:sequence><xs:element name="depth" type="xs:integer"/></xs:sequence>
      </xs:complexType></xs:element>
    </xs:sequence>
    <xs:attribute name="port" type="port"/>
    <xs:attribute name="host" type="xs:string"/>
  </xs:complexType></xs:element>`,
);
schema(
  'shared types/port.xsd',
  `<xs:include schemaLocation='../main.xsd'/>
  <xs:simpleType name="port"><xs:restriction base="xs:integer"><xs:maxInclusive value="9"/></xs:restriction></xs:simpleType>`,
  (text) => Buffer.from(`\ufeff<?xml version="1.0" encoding="UTF-16"?>${text}`, 'utf16le'),
);

async function check(xsd, ...texts) {
  class Acme extends Extension {
    readonly alias = 'acme';
    override readonly namespace = 'urn:acme';
    override readonly xsd = xsd;
    load() {}
  }
  const builder = new ContainerBuilder({ projectDir: folder });
  builder.registerExtension(new Acme());
  for (const name of ['p', 'port', 'retries']) builder.setParameter(name, 1);
  for (const [index, text] of texts.entries()) {
    fs.writeFileSync(path.join(folder, `${index}.xml`), text);
    await builder.load(`${index}.xml`);
  }
  const faults: Fault[] = await builder.compile().then(
    () => [],
    (error) => error.faults,
  );
  return faults.map(({ code, location, message, hint }) => ({
    code,
    at: `${path.basename(location!.file)}:${location!.line}:${location!.column}`,
    end: location!.end && `${location!.end.line}:${location!.end.column}`,
    message,
    hint,
  }));
}

test('valid blocks pass, under any prefix and with the XSD as a path or a URL', async () => {
  const blocks = xmlFile(
    '<a:config port="9" host="&lt;é&#10;"/><config xmlns="urn:acme"><retries><![CDATA[1]]></retries></config>',
  );
  for (const xsd of [main, pathToFileURL(main), pathToFileURL(main).href]) expect(await check(xsd, blocks)).toEqual([]);
});

test("each violation is shown at its place in the user's file, whatever the line ends", async () => {
  const text = xmlFile(
    '<a:config host=" port=\'1\'"\n  port="10">\n  <a:retries>1</a:retries> <a:retries>x\ny</a:retries>\n</a:config>',
  );
  const faults = await check(main, text, text.replaceAll('\n', '\r'), xmlFile('\n<a:config><a:other/></a:config>'));
  expect(faults.map(({ at }) => at)).toEqual(['0.xml:3:3', '0.xml:4:28', '1.xml:3:3', '1.xml:4:28', '2.xml:3:11']);
  expect(faults.map(({ end }) => end)).toEqual(['3:12', '4:39', '3:12', '4:39', '3:21']);
  expect(faults[0]).toMatchObject({
    code: 'XSD_VIOLATION',
    message: expect.stringContaining("Element 'config', attribute 'port'"),
  });
  expect(faults[1]!.message).toContain("'x\ny' is not a valid value");
});

test('placeholders and typed values are left to the option tree, and hide nothing else', async () => {
  const fine = `<a:config port="%env(int:PORT)%"><a:retries>%retries%</a:retries><a:retries><integer>3</integer></a:retries>
    <list key="extra"><string>x</string></list><a:retries><list/></a:retries><a:tls><map><integer key="depth">1</integer></map></a:tls></a:config>`;
  const wrong =
    '<a:config prot="%port%" port="5%%">\n<map key="x"/><a:retries><string>x</string></a:retries>\n<a:tls/></a:config>';
  const faults = await check(main, xmlFile(fine), xmlFile(wrong));
  expect(faults.map(({ at }) => at).sort()).toEqual(['1.xml:2:11', '1.xml:2:25', '1.xml:3:15', '1.xml:4:1']);
});

test.each([
  ['missing', () => path.join(folder, 'none.xsd'), '0.xml:2:1', 'none.xsd", which cannot be read (ENOENT)'],
  ['missing a part', () => schema('a.xsd', '<xs:include schemaLocation="none.xsd"/>'), 'a.xsd:2:1', 'none.xsd'],
  ['ill-formed', () => schema('b.xsd', '\n<xs:element name=config/>'), 'b.xsd:3:1', 'is not a valid schema'],
  ['wrong', () => schema('c.xsd', '<xs:element name="config" type="nope"/>'), 'c.xsd:2:1', 'nope'],
  ['not a file', () => 'urn:/acme.xsd', '0.xml:2:1', 'not a local file'],
])('an XSD that is %s is one clear fault', async (_, xsd, at, message) => {
  expect(await check(xsd(), xmlFile('<a:config/>'))).toMatchObject([
    { code: 'INVALID_XSD', at, message: expect.stringContaining(message) },
  ]);
});

test('nothing is fetched', async () => {
  let requests = 0;
  const server = createServer((_, response) => response.end(String(++requests)));
  await new Promise((resolve) => server.listen(0, '127.0.0.1', () => resolve(undefined)));
  const url = `http://127.0.0.1:${(server.address() as any).port}/part.xsd`;
  const faults = [
    ...(await check(url, xmlFile('<a:config/>'))),
    ...(await check(schema('d.xsd', `<xs:include schemaLocation="${url}"/>`), xmlFile('<a:config/>'))),
  ];
  server.close();
  expect(requests).toBe(0);
  expect(faults.map(({ hint }) => hint)).toEqual([expect.stringContaining('network'), expect.stringContaining(url)]);
});

test('an XSD is not even read when no block is XML', async () => {
  expect(await check(path.join(folder, 'none.xsd'))).toEqual([]);
});

test('thousands of blocks are all checked', async () => {
  const faults = await check(main, xmlFile(`${'<a:config/>\n'.repeat(5000)}<a:config port="10"/>`));
  expect(faults.map(({ at }) => at)).toEqual(['0.xml:5002:11']);
});

const config = (content, keys = '') =>
  `<xs:element name="config"><xs:complexType>${content}</xs:complexType>${keys}</xs:element>`;
const facet = (tag) => `<xs:simpleType><xs:restriction base="xs:string">${tag}</xs:restriction></xs:simpleType>`;
const items = (attributes, type = '') =>
  `<xs:sequence><xs:element name="item" maxOccurs="unbounded" ${attributes}>${type}</xs:element></xs:sequence>`;
const NUMBERED = items('', '<xs:complexType><xs:attribute name="n" type="xs:integer"/></xs:complexType>');
const QUALIFIED = config('<xs:attribute name="n" form="qualified" type="xs:integer"/>');

test('the XSD judges the very text that the extension gets', async () => {
  const attribute = `<xs:attribute name="text">${facet('<xs:enumeration value="x&#10;y &quot;"/>')}</xs:attribute>`;
  const texts = facet(
    ['x&#13;y', 'x&#10;y', 'x&#160;', ' x '].map((text) => `<xs:enumeration value="${text}"/>`).join(''),
  );
  const contents = ['x&#13;y', ' x\r\ny ', 'x\xa0', '\n<string> x </string>\n'];
  const block = `<a:config text='x&#10;y\r\n"'>${contents.map((text) => `<a:item>${text}</a:item>`).join('')}</a:config>`;
  expect(await check(schema('text.xsd', config(items('', texts) + attribute)), xmlFile(block))).toEqual([]);
});

test.each([
  [
    'a fixed value',
    config(items('type="xs:string" fixed="x"') + '<xs:attribute name="n" fixed="x"/>'),
    '<a:config n="%p%"><a:item>%p%</a:item></a:config>',
  ],
  [
    'a key',
    config(
      NUMBERED,
      '<xs:key name="k" xmlns:a="urn:acme"><xs:selector xpath="a:item"/><xs:field xpath="@n"/></xs:key>',
    ),
    '<a:config><a:item n="%p%"/></a:config>',
  ],
  ['an attribute with a prefix', QUALIFIED, '<a:config a:n="%p%"/>'],
  ['text with a blank line', config(items('type="xs:integer"')), '<a:config><a:item>%p%\n\nx</a:item></a:config>'],
  ['a very long text', config(NUMBERED), `<a:config><a:item n="%p%${'x'.repeat(200_000)}"/></a:config>`],
])('a placeholder is not judged in %s', async (_, body, block) => {
  expect(await check(schema('later.xsd', body), xmlFile(block))).toEqual([]);
});

test('a violation is told whole, at its attribute, and with no remark of the parser', async () => {
  const block = '<a:config xmlns:o="my notes"\r\n  a:n="x&#10;&#10;y"/>';
  expect(await check(schema('told.xsd', QUALIFIED), xmlFile(block))).toMatchObject([
    {
      at: '0.xml:3:3',
      message: expect.stringMatching(/attribute 'n': 'x\s+y' is not a valid value .*'xs:integer'\.$/),
    },
  ]);
});

test('a very long value is shortened, and hides no later violation', async () => {
  const block = `<a:config><a:item n="${'x'.repeat(200_000)}"/>\n<a:item n="y"/></a:config>`;
  const faults = await check(schema('long.xsd', config(NUMBERED)), xmlFile(block));
  expect(faults.map(({ at, message }) => [at, message.length < 1000])).toEqual([
    ['0.xml:2:19', true],
    ['0.xml:3:9', true],
  ]);
});

test('past the lines that libxml2 counts, a violation is shown at its block', async () => {
  const block = `<a:config>${'<a:item/>\n'.repeat(66_000)}<a:item n="%p%"/><a:item n="x"/></a:config>`;
  expect(await check(schema('many.xsd', config(NUMBERED)), xmlFile(block))).toMatchObject([
    { at: '0.xml:2:1', message: expect.stringContaining("'x' is not") },
  ]);
});

test('the location of an included schema may have entities', async () => {
  schema("é's.xsd", config(''));
  const xsd = schema('entities.xsd', '<xs:include schemaLocation="&#233;&apos;s.xsd"/>');
  expect(await check(xsd, xmlFile('<a:config/>'))).toEqual([]);
});
