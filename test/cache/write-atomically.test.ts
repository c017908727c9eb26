import fs from 'node:fs';
import { writeAtomically } from '../../src/cache/write-atomically.js';
import { errorOf, sandbox } from './sandbox.js';

const writeIn = (box, files) =>
  writeAtomically(new Map(Object.entries<string>(files).map(([name, text]) => [box.at(name), text])));

afterEach(() => jest.restoreAllMocks());

test('makes folders, replaces files and leaves nothing else', () => {
  const box = sandbox({ old: 'before' });
  writeIn(box, { old: 'after', 'a/b/new': 'é', empty: '' });
  expect([box.read('old'), box.read('a/b/new'), box.read('empty')]).toEqual(['after', 'é', '']);
  expect([box.list(), box.list('a/b')]).toEqual([['a', 'empty', 'old'], ['new']]);
});

test('does not touch a file that already holds its content', () => {
  const box = sandbox({ same: 'text' });
  fs.utimesSync(box.at('same'), 1000, 1000);
  writeIn(box, { same: 'text' });
  expect(fs.statSync(box.at('same')).mtimeMs).toBe(1_000_000);
});

test.each([0o600, 0o777])('keeps the mode %d', (mode) => {
  const box = sandbox({ file: 'before' });
  fs.chmodSync(box.at('file'), mode);
  writeIn(box, { file: 'after' });
  expect(fs.statSync(box.at('file')).mode & 0o777).toBe(mode);
});

test('writes through links, also to a file that is not there yet', () => {
  const box = sandbox({ 'real/file': 'before' });
  fs.symlinkSync('real/file', box.at('link'));
  fs.symlinkSync('real/missing', box.at('dangling'));
  writeIn(box, { link: 'after', dangling: 'new' });
  expect([box.read('real/file'), box.read('real/missing')]).toEqual(['after', 'new']);
  expect(fs.readlinkSync(box.at('link'))).toBe('real/file');
});

test.each(['folder', 'first/below', 'loop'])('leaves the old files when %s cannot be written', (bad) => {
  const box = sandbox({ first: 'before', 'folder/file': '' });
  fs.symlinkSync('loop', box.at('loop'));
  const error = errorOf(() => writeIn(box, { first: 'after', [bad]: 'text' }));
  expect(error).toMatchObject({ name: 'BuildError', code: 'WRITE_FAILED', message: expect.stringContaining(bad) });
  expect([box.read('first'), box.list()]).toEqual(['before', ['first', 'folder', 'loop']]);
});

test('puts the old files back when a later rename fails', () => {
  const box = sandbox({ first: 'before', last: 'before' });
  const rename = fs.renameSync;
  jest.spyOn(fs, 'renameSync').mockImplementation((from, to) => {
    if (to === box.at('last')) throw new Error('EBUSY');
    rename(from, to);
  });
  expect(() => writeIn(box, { first: 'after', added: 'after', last: 'after' })).toThrow(/last: EBUSY/);
  expect([box.read('first'), box.read('last'), box.list()]).toEqual(['before', 'before', ['first', 'last']]);
});

test('removes what a killed process left long ago, but not what a live one is writing', () => {
  const box = sandbox({ '.kiln-1-dead.tmp': '', '.kiln-2-live.tmp': '', 'other.tmp': '' });
  for (const name of ['.kiln-1-dead.tmp', 'other.tmp']) fs.utimesSync(box.at(name), 1000, 1000);
  writeIn(box, { file: 'text' });
  expect(box.list()).toEqual(['.kiln-2-live.tmp', 'file', 'other.tmp']);
});
