import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { convertFile } from '../../src/cli/convert-file.js';
import { compileFile, folderWith } from '../support/formats.js';
import { typeCheck } from '../support/type-check.js';

async function keysIn(file: string) {
  const [collection] = (await compileFile(file)).get('holder').args;
  return collection.entries
    ? [...collection.entries()]
    : [...collection.keys()].map((key) => [key, collection.get(key)]);
}

test('integer keys keep their order in TypeScript, as a Map', async () => {
  const yaml =
    'services: { holder: { class: ./shop.mjs#Part, public: true, arguments: [!iterator { 20: first, 3: 2 }] } }';
  const dir = folderWith({ 'services.yaml': yaml });
  const out = path.join(dir, 'out.ts');
  await convertFile(path.join(dir, 'services.yaml'), out);
  expect(await keysIn(out)).toEqual([
    ['20', 'first'],
    ['3', 2],
  ]);
  expect(typeCheck({ 'out.ts': fs.readFileSync(out, 'utf8') })).toEqual({ 'out.ts': [] });
});

test('a collection has the same keys in the same order after converting, or is refused', async () => {
  const keys = fc.uniqueArray(fc.constantFrom('0', '1', '2', '20', '01', '-1', 'a'), { minLength: 1, maxLength: 3 });
  const outcomes = new Set<string>();
  await fc.assert(
    fc.asyncProperty(fc.constantFrom('iterator', 'locator'), keys, async (helper, keys) => {
      const dir = folderWith({
        'services.cjs': `const { ${helper}, ref } = require('kiln-di');
          module.exports = (config) => {
            const keys = ${JSON.stringify(keys)};
            for (const key of keys) config.register('s' + key, './shop.mjs#Part').args(key);
            const items = new Map(keys.map((key) => [key, ref('s' + key)]));
            config.register('holder', './shop.mjs#Part').public().args(${helper}(items));
          };`,
      });
      const source = path.join(dir, 'services.cjs');
      for (const name of ['out.yaml', 'out.xml', 'out.cjs']) {
        const out = path.join(dir, name);
        const refusal = await convertFile(source, out).then(
          () => undefined,
          (error) => error.code,
        );
        outcomes.add(`${name} ${refusal ?? 'written'}`);
        if (!refusal) expect(await keysIn(out)).toEqual(keys.map((key) => [key, { args: [key], calls: [] }]));
      }
    }),
    {
      seed: 3,
      numRuns: 20,
      examples: [
        ['iterator', ['0', '1']],
        ['locator', ['a', '0']],
      ],
      endOnFailure: true,
    },
  );
  expect([...outcomes].sort()).toEqual([
    'out.cjs written',
    'out.xml CANNOT_CONVERT',
    'out.xml written',
    'out.yaml CANNOT_CONVERT',
    'out.yaml written',
  ]);
});

test('the map of a service that is tagged as a locator keeps its order too', async () => {
  const dir = folderWith({
    'a.yaml': 'services: { all: { arguments: [{ 20: a, 3: b }], tags: [container.service_locator] } }',
  });
  await convertFile(path.join(dir, 'a.yaml'), path.join(dir, 'out.mjs'));
  expect(fs.readFileSync(path.join(dir, 'out.mjs'), 'utf8')).toContain("locator(new Map([['20', 'a'], ['3', 'b']]))");
});
