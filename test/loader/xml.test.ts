import { compileText, container, describeShop, refusalOf, sample, valueOf } from '../support/formats.js';

const parameters = (body: string) => container(`<parameters>${body}</parameters>`);
const parameter = (content: string) => parameters(`<parameter key="value">${content}</parameter>`);
const service = (body: string, attributes = '') =>
  container(
    `<services><service id="app" class="./shop.mjs#Part" public="true" ${attributes}>${body}</service></services>`,
  );

test('the XML sample means what the YAML sample means', async () => {
  const [xml, yaml] = await Promise.all(
    ['services.xml', 'services.yaml'].map((name) => compileText(name, sample(name))),
  );
  expect(describeShop(xml)).toEqual(describeShop(yaml));
});

test.each([
  ...[
    ['NULL', null],
    ['True', true],
    ['-4', -4],
    ['+4', 4],
    [' 12 ', 12],
    ['1e3', 1000],
    ['.5', 0.5],
    ['0x1F', 31],
    ['0b11', 3],
  ],
  ...['007', '0755', '-0', '00.5', '9007199254740993', '1e999', '1_000', 'yes', ' true '].map((text) => [text, text]),
  ['a\r\nb\rc&#13;', 'a\nb\nc\r'],
  ['a<!-- <b> & -->b<?note ?><![CDATA[&lt;\r\n]]>&#x1F600;', 'ab&lt;\n😀'],
  ['<string>null</string>', 'null'],
  ['<string> 1 </string>', ' 1 '],
  ['\n <integer> 007 </integer>\n', 7],
  ['<float>-INF</float>', -Infinity],
  ['<list><boolean>1</boolean><boolean>false</boolean><float>2</float><map/></list>', [true, false, 2, {}]],
  ['<list><integer xsi:nil="true"/><map xsi:nil="1"/><string xsi:nil="false"/></list>', [null, null, '']],
  ['<map><list key="a"><shop:note>x</shop:note><parameter>1</parameter></list></map>', { a: [1] }],
  ['<k:map xmlns:k="urn:kiln:services"><k:string key="">x</k:string></k:map>', { '': 'x' }],
] as [string, unknown][])('reads %j', async (content, expected) => {
  expect(await valueOf('services.xml', parameter(content))).toEqual(expected);
});

test.each([
  ['<parameter>a</parameter><parameter key="k">b</parameter><parameter>c</parameter>', { 0: 'a', k: 'b', 1: 'c' }],
  ['<parameter key="5">a</parameter><parameter>b</parameter>', { 5: 'a', 6: 'b' }],
  ['<parameter key="0">a</parameter><integer>1</integer>', ['a', 1]],
  ['<parameter key="k">a</parameter><parameter key="k">b</parameter>', { k: 'b' }],
  ['<parameter key="a\r\n\tb&#10;">c</parameter>', { 'a  b\n': 'c' }],
])('reads the collection %j', async (body, expected) => {
  const text = parameters(`<parameter key="value" type="collection">${body}</parameter>`);
  expect(await valueOf('services.xml', text)).toEqual(expected);
});

test('typed values stand in for parameters and arguments, and may hold services', async () => {
  expect(await valueOf('services.xml', parameters('<integer key="value">3</integer>'))).toBe(3);
  const body = `<string>1</string><list><argument type="service"><service class="./shop.mjs#Part"/></argument></list>
    <property name="flag"><boolean>0</boolean></property><call method="add"><float>1.5</float></call>`;
  expect((await compileText('services.xml', service(body))).get('app')).toEqual({
    args: ['1', [{ args: [], calls: [] }]],
    flag: false,
    calls: [[1.5]],
  });
});

test('Kiln may have any prefix', async () => {
  const text =
    '<k:container xmlns:k="urn:kiln:services"><k:parameters><k:string key="value">x</k:string></k:parameters></k:container>';
  expect(await valueOf('services.xml', text)).toBe('x');
});

test("a tag's attributes may be typed and nested", async () => {
  const tag = `<tag name="step" mime-type="a" n="1"><attribute name="deep"><attribute name="a-b">true</attribute></attribute>
    <attribute name="ids"><list><string>1</string></list></attribute><string key="as-is">2</string></tag><tag name="kept">step</tag>`;
  let tags: unknown;
  await compileText(
    'services.xml',
    service(tag),
    undefined,
    (builder) => (tags = builder.getDefinition('app').getTag('step')),
  );
  expect(tags).toEqual([
    { 'mime-type': 'a', mime_type: 'a', n: 1, deep: { 'a-b': true, a_b: true }, ids: ['1'], 'as-is': '2' },
    { name: 'kept' },
  ]);
});

test.each([
  ['<shop:a><string>1</string></shop:a>', { a: '1' }],
  ['<shop:a><list><integer>1</integer></list></shop:a><shop:a><list/></shop:a>', { a: [[1], []] }],
  ['<shop:a b="1"><boolean key="c d">1</boolean><float>2</float></shop:a>', { a: { b: 1, 'c d': true, value: 2 } }],
  ['<map><string key="a" xsi:nil="true"/></map>', { a: null }],
  ['<shop:a b="1"><shop:b>2</shop:b></shop:a>', { a: { b: [1, 2] } }],
  ['<shop:a xmlns:o="urn:other" o:b="1"><o:c/></shop:a>', { a: null }],
  ['<shop:a><argument type="constant">./shop.mjs#Method.Head</argument></shop:a>', { a: 'HEAD' }],
  ['<shop:constructor>1</shop:constructor>', { constructor: 1 }],
])('reads the block %j', async (body, expected) => {
  const shop = await compileText(
    'services.xml',
    container(`<when env="dev"><shop:config>${body}</shop:config></when>`),
    'dev',
  );
  expect(shop.getParameter('shop.configs')).toEqual([expected]);
});

test.each(['', '\n', '<!-- nothing -->', container('<!-- nothing -->')])('a file of %j says nothing', async (text) => {
  expect((await compileText('services.XML', text)).has('app')).toBe(false);
});

test.each([
  [parameters('<parameter key="a" key="b"/>'), /2:32 .*"key" is written twice/],
  [parameters('<string xmlns:x="http://www.w3.org/2001/XMLSchema-instance" x:nil="1" xsi:nil="0"/>'), /written twice/],
  [container('') + container(''), /second root/],
  ['<?xml version="1.0"?>', /no root/],
  [`\n<?xml version="1.0"?>${container('')}`, /2:1 .*not at the very start/],
  [`<?xml encoding="UTF-8"?>${container('')}`, /declaration is malformed/],
  [`<!DOCTYPE container>${container('')}`, /1:1 A DOCTYPE/],
  [`<!DOCTYPE c [<!ENTITY e "x">]>${parameter('&e;')}`, /1:1 A DOCTYPE/],
  [container('<!DOCTYPE c>'), /2:1 A DOCTYPE/],
  [container('<!ELEMENT c>'), /2:1 /],
  [parameters('<parameter key="a<b"/>'), /2:30 .*holds "<"/],
  [parameter('a]]>b'), /holds "]]>"/],
  [parameter('<![cdata[a]]>'), /starts no element/],
  [parameter('\x0b'), /control character/],
  ...['&nbsp;', '&AMP;', '&constructor;', '&#1;', '&#X41;', 'a & b'].map((text) => [parameter(text), /entity/]),
  [container('< services/>'), /starts with a space/],
  [container('<constructor:a/>'), /prefix "constructor" is not declared/],
  ...['<shop:a:b/>', '<shop:1/>', '<shop:config shop:-a="1"/>', '<services xmlns:a:b="urn:a"/>'].map((text) => [
    container(text),
    /not a valid name/,
  ]),
  ...['xmlns:xml="urn:a"', 'xmlns:xmlns="urn:a"'].map((text) => [container(`<services ${text}/>`), /XML reserves/]),
  [`<?xml\xa0version="1.0"?>${container('')}`, /1:1 .*has no name/],
  [`<?xml version="1.0"\xa0?>${container('')}`, /declaration is malformed/],
  [container('<!-- a -- b -->'), /malformed comment/],
  [container('<services>'), /<services>, opened on line 2, is not closed/],
  [`${container('')}text`, /outside of root/],
] as [string, RegExp][])('refuses ill-formed XML %#', async (text, expected) => {
  const refusal = await refusalOf('services.xml', text);
  expect(refusal).toMatch(/^INVALID_SYNTAX \d+:\d+/);
  expect(refusal).toMatch(expected);
});

test.each([
  ['<container/>', /^INVALID_NAMESPACE 1:1 .*no xmlns.*urn:kiln:services/],
  ['<container xmlns="urn:kiln:service"/>', /^INVALID_NAMESPACE 1:1 .*"urn:kiln:service"/],
  ['<services xmlns="urn:kiln:services"/>', /not <container>/],
  ['<k:container xmlns:k="urn:kiln:services"><services/></k:container>', /^INVALID_NAMESPACE 1:42 <services> is in no/],
  [container('<services/><services/>'), /<services> is written twice/],
  [container('<services><shop:config/></services>'), /directly in <container>/],
  [container('<when/>'), /needs the attribute "env"/],
  [container('<shop:config><host>a</host></shop:config>'), /prefix of its parent/],
  [container('<shop:config><argument type="tagged_iterator" tag="a"/></shop:config>'), /Only data/],
  [parameters('<parameter>1</parameter>'), /needs the attribute "key"/],
  [parameter('<parameter>1</parameter>'), /type="collection"/],
  [parameter('<integer>1.5</integer>'), /Parameter "value": <integer> must hold an integer, not "1.5"/],
  [parameter('<integer>9007199254740993</integer>'), /too big.*<string>/],
  [parameter('<float/>'), /xsi:nil/],
  [parameter('<boolean>yes</boolean>'), /true, false, 1 or 0/],
  [parameter('<string xsi:nil="true">a</string>'), /must be empty/],
  [parameter('<string/><string/>'), /only one value/],
  [parameter('a<string/>'), /cannot hold the text "a"/],
  [parameter('<list><string key="a"/></list>'), /cannot have a "key"/],
  [parameter('<map><string/></map>'), /needs a "key"/],
  [parameter('<map><string key="a"/><list key="a"/></map>'), /^DUPLICATE_KEY/],
  [parameter('<list><strnig/></list>'), /^UNKNOWN_KEY .*Did you mean "string"/],
  [service('', 'lazy="yes"'), /Service "app": "lazy" must be true or false.*Write true/],
  [service('', 'decorates="a" decoration_priority="1"'), /Did you mean "decoration-priority"/],
  [service('', 'alias="a"'), /"class" is not an attribute of an alias/],
  [service('<file>a.php</file>'), /^UNSUPPORTED_FEATURE/],
  [service('<argument id="a"/>'), /Add type="service"/],
  [service('<argument index="last"/>'), /"index" must be a position/],
  [
    service('<argument type="tagged_iterator" tag="a" exclude="b"><exclude>c</exclude></argument>'),
    /together with <exclude>/,
  ],
  [service('<factory function="a" service="b"/>'), /more than one way/],
  [service('<configurator method="a"/>'), /needs a "function"/],
  [service('<tag/>'), /A tag needs a "name"/],
])('refuses a mistake %#', async (text, expected) => {
  expect(await refusalOf('services.xml', text)).toMatch(expected);
});

test('an invisible character in a name hides neither its attribute nor those after it', async () => {
  const refusal = await refusalOf('services.xml', service('', 'la\ufeffzy="true" shared="no"'));
  expect(refusal).toMatch(/^UNKNOWN_KEY .*Did you mean "lazy".*\nINVALID_VALUE .*"shared"/);
});

test('reports every independent fault', async () => {
  const text = container('<services>\n<service id="a" lazy="1" b="c"/>\n<service id="d"><call/></service></services>');
  expect((await refusalOf('services.xml', text)).match(/\d+:\d+ Service "."/g)).toEqual([
    '3:26 Service "a"',
    '3:23 Service "a"',
    '4:17 Service "d"',
  ]);
});
