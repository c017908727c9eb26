import fs from 'node:fs';
import path from 'node:path';
import { errorOf, MODES } from '../support/project.js';
import { typeCheck } from '../support/type-check.js';
import { APP, containerIn, dumpText, linesOf, withBundle } from './bundle.js';

const withValidator = (test: string, imports = '', files = {}) =>
  withBundle(
    { tree: `option.object({ url: option.string().validate(${test}, 'a URL') })`, imports },
    { 'config/a.yaml': "acme:\n  url: '%env(URL)%'", ...files },
  );

async function expectChecked(builder, mode) {
  const read = async (URL: string) => (await containerIn(builder, mode, { env: { URL } })).get('holder').options.url;
  expect(await read('pg://a')).toBe('pg://a');
  await expect(read('nope')).rejects.toThrow('must be a URL');
}

const BLOCK = `function check(text) {
  // A comment.
  try {
    const { protocol, host: name = '' } = new URL(text);
    for (const each of [protocol]) if (!/^(pg):$/.exec(each)![1]) return false;
    return [{ name }].every(({ name }) => \`\${name}\`.length > 0);
  } catch (error) {
    return error.message === undefined;
  }
}`;

describe.each(MODES)('%s', (mode) => {
  test.each([
    ['(text) => URL.canParse(text)', ''],
    [BLOCK, ''],
    ['isUrl', 'export const isUrl = (text) => URL.canParse(text);'],
  ])("a validator that needs nothing of the extension's module does without it (%#)", async (test, imports) => {
    const builder = await withValidator(test, imports);
    await expectChecked(builder, mode);
    expect(linesOf(builder)).toEqual([]);
    if (mode === 'dumped') expect(dumpText(builder)).not.toContain('extension');
  });
});

test('a copy compiles, and runs in a JavaScript dump', async () => {
  const builder = await withValidator(BLOCK);
  await builder.dump('container.gen.ts');
  expect(typeCheck({ 'app.ts': APP, 'container.gen.ts': dumpText(builder) })['container.gen.ts']).toEqual([]);
  await builder.dump('container.gen.cjs');
  const file = path.join(builder.projectDir, 'container.gen.cjs');
  expect(fs.readFileSync(file, 'utf8')).not.toContain('@ts-');
  expect(() =>
    require(file)
      .createContainer({ env: { URL: 'nope' } })
      .checkEnv(),
  ).toThrow('must be a URL');
});

test('a validator from a module of its own is imported', async () => {
  const builder = await withValidator('isUrl', "import { isUrl } from './checks.js';", {
    'bundle/checks.ts': 'export const isUrl = (text) => URL.canParse(text);',
  });
  await expectChecked(builder, 'dumped');
  expect(dumpText(builder)).toContain('import { isUrl }');
  expect(linesOf(builder)).toEqual([]);
});

test.each([
  ['(text) => text.startsWith(PREFIX)', "const PREFIX = 'pg:';"],
  ['(text) => URL.canParse(text)', "const URL = { canParse: (text) => text.startsWith('pg:') };"],
  ['(text) => { { const PREFIX = 1; } return text.startsWith(PREFIX); }', "const PREFIX = 'pg:';"],
  ['(text) => text.startsWith(({ PREFIX }).PREFIX)', "const PREFIX = 'pg:';"],
  ["(text) => this.alias === 'acme' && text.startsWith('pg:')", ''],
])('%s is not copied, and the fault gives the user a way out', async (test, imports) => {
  const builder = await withValidator(test, imports);
  await expectChecked(builder, 'in memory');
  const { faults } = await errorOf(() => builder.dump('container.gen.ts'));
  expect(linesOf(builder, faults)).toEqual([expect.stringMatching(/^NOT_EXPORTED config\/a.yaml:2 .*"acme.url"/)]);
  expect(faults[0].hint).toContain('Write the value itself');
});

test("a validator that only the extension's module can give is a warning", async () => {
  const builder = await withValidator(
    'isUrl',
    "const PREFIX = 'pg:'; export const isUrl = (text) => text.startsWith(PREFIX);",
  );
  await expectChecked(builder, 'dumped');
  expect(linesOf(builder)).toEqual([
    expect.stringMatching(/^BUILDER_IN_DUMP config\/a.yaml:2 The dump imports isUrl, /),
  ]);
});

test("so is a service that the extension's module defines, once it is dumped", async () => {
  const builder = await withBundle({
    tree: 'option.object({})',
    imports: 'export class Own {}',
    load: "builder.register('own', Own);",
  });
  await builder.compile();
  expect(linesOf(builder)).toEqual([]);
  await builder.dump('container.gen.ts');
  expect(linesOf(builder)).toEqual([
    expect.stringMatching(/^BUILDER_IN_DUMP bundle\/extension.ts:\d+ The dump imports Own and/),
  ]);
});
