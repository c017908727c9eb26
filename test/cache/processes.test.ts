import path from 'node:path';
import { ConfigCache } from '../../src/cache/index.js';
import { ROOT, runNode, sandbox } from './sandbox.js';

const SIZE = 200_000;
const PRELUDE = `
  const fs = require('node:fs');
  const { ConfigCache } = require(${JSON.stringify(path.join(ROOT, 'dist/cache/index.js'))});
  const cache = new ConfigCache('out', true);
`;

/** The content is made of the name of its one resource, so a fresh cache shows whether the pair belongs together. */
function expectSound(box) {
  const content = box.read('out');
  expect(content === content[0].repeat(SIZE)).toBe(true);
  const cache = new ConfigCache(box.at('out'), true);
  const fresh = cache.isFresh();
  box.write(content[0], 'changed');
  expect(cache.isFresh()).toBe(false);
  return fresh;
}

test('processes that write together never read half a file', async () => {
  const box = sandbox({ a: '', b: '', c: '' });
  const script = `${PRELUDE}
    const name = process.argv[1];
    fs.writeFileSync('ready-' + name, '');
    while (!['a', 'b', 'c'].every((each) => fs.existsSync('ready-' + each)));
    for (let turn = 0; turn < 40; turn++) {
      const letter = turn % 2 ? name : name.toUpperCase();
      cache.write(letter.repeat(${SIZE}), [letter]);
      const content = fs.readFileSync('out', 'utf8');
      if (content !== content[0]?.repeat(${SIZE})) throw new Error('torn content');
      JSON.parse(fs.readFileSync('out.meta', 'utf8'));
    }`;
  const runs = await Promise.all(['a', 'b', 'c'].map((name) => runNode(box.dir, ['-e', script, name])));
  expect(runs).toMatchObject(Array(3).fill({ status: 0, stderr: '' }));
  expect(box.list().filter((name) => name.endsWith('.tmp'))).toEqual([]);
  expectSound(box);
});

test.each([
  ['half-way through the content', 'writeFileSync', 1, 'a', true],
  ['half-way through the .meta', 'writeFileSync', 2, 'a', true],
  ['before the first rename', 'renameSync', 1, 'a', true],
  ['between the renames', 'renameSync', 2, 'b', false],
])('a process killed %s leaves a whole file, fresh only with its own .meta', async (_, call, count, letter, fresh) => {
  const box = sandbox({ a: '', b: '' });
  const cache = new ConfigCache(box.at('out'), true);
  cache.write('a'.repeat(SIZE), [box.at('a')]);
  const script = `${PRELUDE}
    const real = fs.${call};
    let calls = 0;
    fs.${call} = (first, second, ...rest) => {
      if (++calls < ${count}) return real(first, second, ...rest);
      if (Buffer.isBuffer(second)) real(first, second.subarray(0, second.length / 2), ...rest);
      process.kill(process.pid, 'SIGKILL');
    };
    cache.write('b'.repeat(${SIZE}), ['b']);`;
  expect(await runNode(box.dir, ['-e', script])).toMatchObject({ signal: 'SIGKILL' });
  expect([box.read('out')[0], expectSound(box)]).toEqual([letter, fresh]);
  cache.write('b'.repeat(SIZE), [box.at('b')]);
  expect(cache.isFresh()).toBe(true);
});
