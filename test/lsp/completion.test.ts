import { editorFor, type Editor } from './editor.js';
import { CONFIGS, mailProject } from './mail-project.js';

jest.setTimeout(120_000);

// Each case is the end of a file as it stands while it is typed, a label to accept, and the end that this gives.

const SMTP = '../src/transport.ts#Smtp';

describe('in half-typed YAML', () => {
  const file = 'config/services.yaml';
  const start = `${CONFIGS[file]}  fresh:\n    class: ${SMTP}\n`;
  let editor: Editor;
  beforeAll(async () => (editor = await editorFor(mailProject(file))).shows());

  test.each([
    ["    arguments: ['@|", 'smtp', "    arguments: ['@smtp"],
    ["    arguments: ['@?si|']", 'signature', "    arguments: ['@?signature']"],
    ['    arguments: [@sm|]', 'smtp', "    arguments: ['@smtp']"],
    ['    arguments:\n      - %ho|', 'host', "    arguments:\n      - '%host%'"],
    ["    arguments: ['http://%|']", 'host', "    arguments: ['http://%host%']"],
    ["    arguments: ['%env(|)%']", 'int', "    arguments: ['%env(int:)%']"],
    ["    arguments: ['%env(default:|:X)%']", 'host', "    arguments: ['%env(default:host:X)%']"],
    [`    arguments: ["@=service('|')"]`, 'smtp', `    arguments: ["@=service('smtp')"]`],
    ['    arguments:\n      $|', '$port', '    arguments:\n      $port'],
    [
      '    arguments:\n      $host: a\n      |\n    public: true',
      '$port',
      '    arguments:\n      $host: a\n      $port\n    public: true',
    ],
    ['    arguments: { $h| }', '$host', '    arguments: { $host }'],
    ['    arguments: [!tagged_i|]', '!tagged_iterator', '    arguments: [!tagged_iterator]'],
    ['    arguments: [!tagged_iterator |]', 'plugin', '    arguments: [!tagged_iterator plugin]'],
    ['    calls:\n      - co|', 'connect', '    calls:\n      - connect'],
    ['    calls: [[connect, { $| }]]', '$seconds', '    calls: [[connect, { $seconds }]]'],
    ['    init: |', 'connect', '    init: connect'],
    ['    constructor: |', 'open', '    constructor: open'],
    [`    factory: ${SMTP}::|`, 'open', `    factory: ${SMTP}::open`],
    ["    factory: ['@relay', |]", 'send', "    factory: ['@relay', send]"],
    ['    life|', 'lifetime', '    lifetime'],
    ['    lifetime: |', 'scoped', '    lifetime: scoped'],
    ['    tags: [|', 'plugin', '    tags: [plugin'],
    ['    decorates: |', 'fresh', '    decorates: fresh'],
    ['  ../src/transport.ts#|', 'Transport', '  ../src/transport.ts#Transport'],
    ['  other: { class: ../|', 'src/', '  other: { class: ../src/'],
    ['  _defaults:\n    bind: { $| }', '$retries', '  _defaults:\n    bind: { $retries }'],
    ['when@test:\n  au|', 'audit', 'when@test:\n  audit'],
    ['when@test:\n  audit:\n    store:\n      |', 'keepDays', 'when@test:\n  audit:\n    store:\n      keepDays'],
  ])('%j', async (typed, label, result) => {
    expect(await editor.accepting(label, file, start + typed)).toBe(start + result);
  });

  test('there is nothing in a comment, or in a file that is no config', async () => {
    expect(await editor.offers(file, `${start}    # '@|`)).toEqual([]);
    expect(await editor.offers('compose.yaml', "services:\n  db: { alias: '@|' }")).toEqual([]);
  });
});

describe('in half-typed XML', () => {
  const file = 'config/services.xml';
  const start = `${CONFIGS[file].split('</services>')[0]}<service id="fresh" class="${SMTP}"`;
  let editor: Editor;
  beforeAll(async () => (editor = await editorFor(mailProject(file))).shows());

  test.each([
    ['><argument type="service" id="|', 'smtp', '><argument type="service" id="smtp'],
    ['><argument key="|"', '$port', '><argument key="$port"'],
    ['><argument>%|</argument>', 'host', '><argument>%host%</argument>'],
    ['><call method="c|" />', 'connect', '><call method="connect" />'],
    [' on-s|', 'on-success', ' on-success'],
    ['><depe|', 'depends-on', '><depends-on'],
    [' /></services><a:config><a:store |', 'keep-days', ' /></services><a:config><a:store keep-days'],
  ])('%j', async (typed, label, result) => {
    expect(await editor.accepting(label, file, start + typed)).toBe(start + result);
  });
});

describe('in half-typed TypeScript', () => {
  const file = 'config/services.ts';
  const start = `${CONFIGS[file].replace(/\}\);\n$/, '')}  config.register('fresh', Smtp)`;
  let editor: Editor;
  beforeAll(async () => (editor = await editorFor(mailProject(file))).shows());

  test.each([
    [".args(ref('|", 'smtp', ".args(ref('smtp"],
    [".args(param('h|'))", 'host', ".args(param('host'))"],
    [".call('connect', named({ $| }))", '$seconds', ".call('connect', named({ $seconds }))"],
    [".factory([Smtp, '|'])", 'open', ".factory([Smtp, 'open'])"],
    [".init('|", 'connect', ".init('connect"],
    [";\n  config.loadFromExtension('audit', { | })", 'store', ";\n  config.loadFromExtension('audit', { store })"],
  ])('%j', async (typed, label, result) => {
    expect(await editor.accepting(label, file, start + typed)).toBe(start + result);
  });
});
