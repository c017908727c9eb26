import { until } from '../support/cli.js';
import { editorFor } from './editor.js';

jest.setTimeout(120_000);

const STORES = `export interface Store { put(): void }
export class Disk implements Store { put() {} }
export class Cloud implements Store { put() {} }
`;

const SCANS = {
  'config/services.yaml': `services:
  # The application.
  app: { resource: ../src, autowire: true, public: true, bind: { $name: shop } } # All of it.
`,
  'config/services.xml': `<container xmlns="urn:kiln:services">
  <services>
    <prototype resource="../src" autowire="true" public="true"><bind key="$name">shop</bind></prototype>
  </services>
</container>
`,
  'config/services.ts': `import { defineConfig } from 'kiln-di';
export default defineConfig((config) => {
  config.resource('../src').autowire().public().bind('$name', 'shop');
});
`,
};

async function fixesFor(files: Record<string, string>, file: string) {
  const editor = await editorFor(files);
  await until(() => editor.shown().length > 0);
  return { editor, fixes: await editor.fixes(file) };
}

describe.each(Object.entries(SCANS))('in %s', (file, config) => {
  test('an ambiguous parameter is given the likely service, or another', async () => {
    const app =
      "import type { Store } from './stores.js';\nexport class App { constructor(cloud: Store, name: string) {} }\n";
    const { editor, fixes } = await fixesFor(
      { [file]: config, 'src/stores.ts': STORES, 'src/app.ts': app },
      'src/app.ts',
    );
    expect(fixes.map(({ title, isPreferred }) => [title, isPreferred])).toEqual([
      ['Give "Cloud" to every Store', true],
      ['Give "Cloud" to every Store that is named cloud', false],
      ['Give "Disk" to every Store', false],
      ['Give "Disk" to every Store that is named cloud', false],
    ]);
    // The config moves on before the fix is asked for.
    editor.type(file, config.replace('\n', '\n\n'));
    editor.apply((await editor.fixes('src/app.ts'))[3].edit);
    await editor.shows();
    expect(await editor.hover('src/app.ts', 'cl|oud:')).toContain('gets `Disk`');
  });

  test('an argument is written for a scanned class, which keeps its bindings', async () => {
    const app = `interface Store { put(): void }
export class Disk implements Store { put() {} }
export class Cloud implements Store { put() {} }
export class App { constructor(disk: () => Store, name: string) {} }
`;
    const { editor, fixes } = await fixesFor({ [file]: config, 'src/app.ts': app }, 'src/app.ts');
    expect(fixes[0].title).toBe(`Give "App" arguments: { $disk: !service_closure '@../src/app.ts#Disk' }`);
    editor.apply(fixes[0].edit);
    await editor.shows();
    expect(await editor.hover('src/app.ts', 'di|sk:')).toContain('gets a function: `Disk`');
  });
});

const CLASSES = {
  'a.ts': 'export class Job { constructor(readonly need?: unknown) {} start() {} }\n',
  'b/a.ts': 'export class Job {}\n',
};
const job = (rest: string) => `services:\n  job: { class: ./a.ts#Job, public: true, ${rest} }\n`;

test.each([
  ['a key', job('argumnts: []'), job('arguments: []')],
  [
    'an id',
    `${job("arguments: ['@othr']")}  other: { synthetic: true }\n`,
    `${job("arguments: ['@other']")}  other: { synthetic: true }\n`,
  ],
  ['a parameter', job("arguments: ['a %kernel.debg%']"), job("arguments: ['a %kernel.debug%']")],
  ['a processor', job("arguments: ['%env(jsn:A)%']"), job("arguments: ['%env(json:A)%']")],
  ['an argument', job('arguments: { $ned: 1 }'), job('arguments: { $need: 1 }')],
  ['a method', job('init: strat'), job('init: start')],
  [
    'a method that is spelt as the id',
    job('init: strat').replace('job', 'strat'),
    job('init: start').replace('job', 'strat'),
  ],
  ['an export', job('').replace('#Job', '#Jbo'), job('')],
  ['a file', job('').replace('./a.ts', './aa.ts'), job('')],
  ['a path', job('').replace('./a.ts', 'a.ts'), job('')],
  ['a mark with no quotes', job('arguments: [@service_container]'), job("arguments: ['@service_container']")],
  ['a colon with no space', job('tags: [{ name: a, b:1 }]'), job('tags: [{ name: a, b: 1 }]')],
  [
    'a name of two classes',
    'services:\n  ./a.ts#Job: { public: true }\n  ./b/a.ts#Job: { public: true }\n  a: { alias: Job, public: true }\n',
    'services:\n  ./a.ts#Job: { public: true }\n  ./b/a.ts#Job: { public: true }\n  a: { alias: ./a.ts#Job, public: true }\n',
  ],
  [
    'a lifetime',
    `${job("arguments: ['@unit']")}  unit: { synthetic: true, lifetime: scoped }\n`,
    `${job("arguments: ['@unit'], lifetime: scoped")}  unit: { synthetic: true, lifetime: scoped }\n`,
  ],
])('%s is mended', async (_, wrong, right) => {
  const { editor, fixes } = await fixesFor({ ...CLASSES, 'services.yaml': wrong }, 'services.yaml');
  expect(editor.apply(fixes[0].edit)).toEqual({ 'services.yaml': right });
  await editor.request('shutdown');
});

test("what another container's decorator says is written", async () => {
  const { editor, fixes } = await fixesFor(
    {
      'node_modules/inversify/package.json': '{ "name": "inversify", "version": "6.0.0", "types": "index.d.ts" }',
      'node_modules/inversify/index.d.ts': 'export declare function postConstruct(): (...args: unknown[]) => void;\n',
      'a.ts': "import { postConstruct } from 'inversify';\nexport class Job { @postConstruct() open() {} }\n",
      'services.yaml': job('autowire: true'),
    },
    'a.ts',
  );
  expect(editor.apply(fixes[0].edit)).toEqual({ 'services.yaml': job('autowire: true, init: open') });
  await editor.shows();
});

test('a parameter that is given nothing is marked in the source too', async () => {
  const editor = await editorFor({ ...CLASSES, 'services.yaml': job('arguments: [1]') });
  editor.replace('a.ts', 'need?: unknown', 'need: number, more: string');
  await editor.shows('INVALID_ARGUMENT a.ts:1 more', 'INVALID_ARGUMENT services.yaml:2 job');
});
