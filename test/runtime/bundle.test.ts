import vm from 'node:vm';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { partsContainer } from '../support/parts.js';
import { ROOT } from '../support/project.js';

const bundle = (contents: string, resolveDir: string, format: 'esm' | 'iife') =>
  buildSync({ stdin: { contents, resolveDir }, bundle: true, minify: true, platform: 'browser', format, write: false })
    .outputFiles[0]!;

// docs/production.md states these sizes.
test.each([
  ['what every dump needs', "export { instantiate } from 'kiln-di/runtime';", 8_784],
  ['every feature', "export * from 'kiln-di/runtime';", 22_500],
])('%s of the runtime stays small, minified and gzipped', (_, entry, most) => {
  expect(gzipSync(bundle(entry, ROOT, 'esm').contents).length).toBeLessThan(most);
});

test('a bundled dump leaves out the features that it does not use', async () => {
  const { builder } = await partsContainer('dumped', '      app: {class: #Part, lifetime: scoped}');
  const { text } = bundle("export * from './container.gen.mjs';", builder.projectDir, 'esm');
  expect(text).toContain('SCOPE_REQUIRED');
  expect(text).not.toMatch(/ENV_MALFORMED|ASYNC_SERVICE|new Proxy|\.rows|SERVICE_OFF|START_FAILED|on_success/);
});

test('a dump runs as a browser bundle, with no Node and no code from strings', async () => {
  const { builder } = await partsContainer(
    'dumped',
    `
      db: {factory: #promised, async: true, arguments: ['%env(key:name:json:DB)%']}
      counter: {class: #Counter, lazy: true}
      left: {class: #Part, arguments: [left, '@db', !iterator ['@counter']], calls: [setPeer: ['@right']]}
      right: {class: #Part, arguments: ["@=['a', 'b'][env('int:N')]", '@left'], dispose: close}
      view: {class: #Part, arguments: [view, '@right'], lifetime: scoped}`,
  );
  const main = `
    import { createContainer } from './container.gen.mjs';
    import { log } from './parts.mjs';
    const container = createContainer({ env: { DB: '{"name": "db"}', N: '1' } });
    globalThis.done = container.createScope().getAsync('view').then(async (view) => {
      const [db, counters] = view.needs[0].needs[0].needs;
      const count = [...counters][0].add().count;
      await container.dispose();
      return [db.name, count, ...log.slice(-2)].join();
    });`;
  const page = vm.createContext({}, { codeGeneration: { strings: false, wasm: false } });
  // The parts use the standard symbols, which a new context of Node 20 lacks.
  vm.runInContext('Symbol.dispose ??= Symbol(); Symbol.asyncDispose ??= Symbol();', page);
  vm.runInContext(bundle(main, builder.projectDir, 'iife').text, page);
  expect(await page.done).toBe('db,1,close b,dispose counter at 1');
});
