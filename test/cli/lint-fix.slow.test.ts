import fs from 'node:fs';
import { cliProject } from '../support/cli.js';
import { DECORATORS_TSCONFIG, FOREIGN_PACKAGES } from '../support/foreign-packages.js';

const APP = `import { Injectable, Scope } from '@nestjs/common';
import { inject, multiInject, postConstruct, preDestroy } from 'inversify';
export class Db { isOpen = false; @postConstruct() open() { this.isOpen = true; } }
export class Shop {
  @inject(Db) protected db!: Db;
  constructor(readonly name: string) {}
  @preDestroy() close() {}
  get isOpen() { return this.db.isOpen; }
}`;
const MANIFEST = JSON.stringify({ dependencies: { inversify: '*' } });

function projectWith(files: Record<string, string>) {
  const base = { ...FOREIGN_PACKAGES, 'package.json': MANIFEST, 'tsconfig.json': DECORATORS_TSCONFIG, 'app.ts': APP };
  return cliProject({ ...base, ...files });
}

/** Fixes a config, expects no warning to be left, and gives its new text. */
async function fixed(file: string, text: string, files: Record<string, string> = {}) {
  const app = projectWith({ [file]: text, ...files });
  const { status, stdout, stderr } = await app.kiln('lint', file, '--fix', '--strict');
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  expect(stdout).toContain(`in ${file}.`);
  return { ...app, text: app.read(file) };
}

const SCAN = `# The shop.
services:
    _defaults: { autowire: true }

    app: # all of it
        resource: ./app.ts
        tags: [{ name: part, note: 'a, b' }]
        bind:
            $name: Corner, Ltd # its sign

    # What the application gets.
    shop: { alias: Shop, public: true }
`;
const SCAN_FIXED = SCAN.replace(
  'sign\n',
  `sign
    './app.ts#Db':
        tags: [{ name: part, note: 'a, b' }]
        init: open
    './app.ts#Shop':
        tags: [{ name: part, note: 'a, b' }]
        bind:
            $name: "Corner, Ltd"
        properties:
            db: '@./app.ts#Db'
        dispose: close
`,
);

test('a scanned service gets a definition, and so does the service that its field brings in', async () => {
  const app = await fixed('services.yaml', SCAN);
  expect(app.text).toBe(SCAN_FIXED);

  const again = await app.kiln('lint', 'services.yaml', '--fix', '--json');
  expect(JSON.parse(again.stdout)).toMatchObject({ warnings: [], fixed: { warnings: 0, files: [] } });
  expect(app.read('services.yaml')).toBe(SCAN_FIXED);

  app.write({
    'run.cjs': `const builder = new (require('kiln-di').ContainerBuilder)();
      builder.load('services.yaml').then(() => builder.compile()).then((c) => c.getAsync('shop')).then((shop) => console.log(shop.name, shop.isOpen));`,
  });
  expect((await app.node('run.cjs')).stdout).toBe('Corner, Ltd true\n');
});

test.each(['\r\n', '\r'])('breaks of %j, a byte-order mark and the lack of a last break stay', async (newline) => {
  const saved = (text: string) => `\ufeff${text.trimEnd().replaceAll('\n', newline)}`;
  expect((await fixed('services.yaml', saved(SCAN))).text).toBe(saved(SCAN_FIXED));
});

test.each([
  ['nothing', ' ~ # note', ' { init: open } # note'],
  ['left out', '   # note', ' { init: open }   # note'],
  ['an empty map', ' {}', ' { init: open }'],
  ['a map on one line', ' { public: true, }', ' { public: true, init: open, }'],
  ['a list of arguments', ' []', ' { arguments: [], init: open }'],
  ['a block', '\n   tags:\n   - a # note\n\n   # later', '\n   tags:\n   - a # note\n   init: open\n\n   # later'],
  [
    'a block that ends in text',
    '\n    deprecated: |\n      Old.\n',
    '\n    deprecated: |\n      Old.\n    init: open\n',
  ],
])('a definition that is %s', async (_, before, after) => {
  const config = (db: string) => `services:\n  _defaults: { public: true }\n  ./app.ts#Db:${db}\n`;
  expect((await fixed('services.yaml', config(before))).text).toBe(config(after));
});

test.each([
  [
    'its arguments in a block',
    '\n    - Corner # sign',
    "\n    arguments:\n      - Corner # sign\n    properties:\n      db: '@db'\n    dispose: close",
  ],
  [
    'other properties',
    ' { arguments: [a], properties: { name: b }, dispose: true }',
    " { arguments: [a], properties: { name: b, db: '@db' }, dispose: close }",
  ],
])('a definition with %s', async (_, before, after) => {
  const config = (shop: string) =>
    `services:\n  _defaults: { public: true }\n  db: { class: ./app.ts#Db, init: open }\n  ./app.ts#Shop:${shop}\n`;
  expect((await fixed('services.yaml', config(before))).text).toBe(config(after));
});

test('the scope of a request spreads to what holds its service, as in NestJS', async () => {
  const code = `${APP.split('export')[0]}@Injectable({ scope: Scope.REQUEST }) export class Cart {}
    export class Till { constructor(cart: Cart) {} }`;
  const scan = 'services:\n  app: { resource: ./app.ts, autowire: true, public: true }\n';
  const { text } = await fixed('services.yaml', scan, { 'app.ts': code });
  const definition = (name: string, lifetime: string) =>
    `  './app.ts#${name}':\n    autowire: true\n    public: true\n    lifetime: ${lifetime}\n`;
  expect(text).toBe(scan + definition('Cart', 'scoped') + definition('Till', 'auto'));
});

const LISTS = { 'app.ts': APP.replace('constructor', "@multiInject('all') all!: Db[];\n  constructor") };

test('a file that kiln.config.ts loads', async () => {
  const app = projectWith({
    'services.yaml': SCAN,
    'kiln.config.ts': `import { ContainerBuilder } from 'kiln-di';
      export default async () => { const builder = new ContainerBuilder(); await builder.load('services.yaml'); return builder; };`,
  });
  expect((await app.kiln('lint', '--fix', '--strict')).status).toBe(0);
  expect(app.read('services.yaml')).toBe(SCAN_FIXED);
});

test('XML', async () => {
  const config = (...lines: string[]) =>
    [
      '<container xmlns="urn:kiln:services">',
      '\t<services>',
      ...lines.map((line) => `\t\t${line}`),
      '\t</services>',
      '</container>',
    ].join('\n');
  const scan = [
    '<prototype resource="./app.ts" exclude="./x.ts" autowire="true">',
    '\t<tag name="part"/>',
    '</prototype> <!-- all -->',
  ];
  const shop = '<service id="./app.ts#Shop" public="true"';
  const { text } = await fixed(
    'services.xml',
    config(...scan, `${shop}>`, '\t<argument>Corner</argument>', '</service>'),
    LISTS,
  );
  expect(text).toBe(
    config(
      ...scan,
      '<service id="./app.ts#Db" autowire="true" init="open">',
      '\t<tag name="part"/>',
      '</service>',
      `${shop} dispose="close">`,
      '\t<argument>Corner</argument>',
      '\t<property name="db" type="service" id="./app.ts#Db" />',
      '\t<property name="all" type="collection"><property type="service" id="./app.ts#Db" /></property>',
      '</service>',
    ),
  );
});

test('TypeScript', async () => {
  const before = `import { defineConfig } from "kiln-di";
import { Shop } from "./app.js";

export default defineConfig((config) => {
  config.resource("./app.ts").tag("part"); // all
  config
    .register(Shop)
    .args("Corner")
    .public();
});
`;
  const after = before
    .replace('defineConfig }', 'defineConfig, ref }')
    .replace('all\n', 'all\n  config.register("./app.ts#Db").tag("part").init("open");\n')
    .replace(
      '.public()',
      '.public()\n    .property("db", ref("./app.ts#Db"))\n    .property("all", [ref("./app.ts#Db")])\n    .dispose("close")',
    );
  expect((await fixed('services.ts', before, LISTS)).text).toBe(after);
});

test.each([
  [
    'a definition with an anchor',
    'services.yaml',
    'services:\n  ./app.ts#Db: &shared { public: true }\n',
    'init: open',
  ],
  ['JSON', 'services.json', '{ "services": { "./app.ts#Db": { "public": true } } }', 'init: open'],
  [
    'a call in a loop',
    'services.ts',
    "import { Db } from './app.js';\nexport default (config: any) => { for (const each of [Db]) config.register(each).public(); };",
    ".init('open')",
  ],
])('%s is left alone, with the line to paste', async (_, file, text, line) => {
  const app = projectWith({ [file]: text });
  const { status, stderr } = await app.kiln('lint', file, '--fix');
  expect([status, app.read(file)]).toEqual([0, text]);
  expect(stderr).toContain(line);
});

test('a file in UTF-16 is left alone', async () => {
  const app = projectWith({});
  const bytes = Buffer.from('\ufeffservices:\n  ./app.ts#Db: { public: true }\n', 'utf16le');
  fs.writeFileSync(app.at('services.yaml'), bytes);
  expect((await app.kiln('lint', 'services.yaml', '--fix')).stderr).toContain('init: open');
  expect(fs.readFileSync(app.at('services.yaml'))).toEqual(bytes);
});

test('an edit that leads to a fault is taken back, and the others stay', async () => {
  const config = (shop: string) => `services:
  ./app.ts#Db: { lazy: true, public: true }
  ./app.ts#Shop: { public: true, arguments: [a]${shop} }\n`;
  const app = projectWith({ 'services.yaml': config('') });
  const { status, stderr } = await app.kiln('lint', 'services.yaml', '--fix');
  expect([status, app.read('services.yaml')]).toEqual([
    0,
    config(", properties: { db: '@./app.ts#Db' }, dispose: close"),
  ]);
  expect(stderr).toMatch(/--fix left that out, since it leads to a fault: .*lazy/);
});

test('nothing is written while there is a fault', async () => {
  const text =
    "services:\n  ./app.ts#Db: { public: true }\n  other: { class: ./app.ts#Shop, public: true, arguments: ['@gone'] }\n";
  const app = projectWith({ 'services.yaml': text });
  const { status, stderr } = await app.kiln('lint', 'services.yaml', '--fix');
  expect([status, app.read('services.yaml')]).toEqual([1, text]);
  expect(stderr).toContain('Once there is no fault, --fix can write');
});
