import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { ConfigCache } from '../../src/cache/index.js';
import { errorOf, ROOT, sandbox } from './sandbox.js';

const FILES = {
  'config/app.yaml': 'one',
  'views/a.html': 'a',
  'views/deep/b.html': 'b',
  'src/a.ts': 'a',
  'src/deep/b.ts': 'b',
  'flags/on': '',
};

const resourcesOf = ({ at }): any[] => [
  { kind: 'file', path: at('config/app.yaml') },
  { kind: 'folder', path: at('views') },
  { kind: 'glob', base: at('src'), pattern: '**/*.ts', exclude: ['**/*.test.ts'] },
  { kind: 'existence', path: at('flags/on') },
  { kind: 'existence', path: at('flags/off') },
];

function written() {
  const box = sandbox(FILES);
  const cache = new ConfigCache(box.at('var/out.js'), true);
  cache.write('content', resourcesOf(box));
  expect(cache.isFresh()).toBe(true);
  return { box, cache };
}

const CHANGES = Object.entries<(box: any) => void>({
  'a file is edited under an equal size and mtime': (box) => {
    const { atime, mtime } = fs.statSync(box.at('config/app.yaml'));
    box.write('config/app.yaml', 'two');
    fs.utimesSync(box.at('config/app.yaml'), atime, mtime);
  },
  'a file is deleted': (box) => box.remove('config/app.yaml'),
  'a file deep in a folder is edited': (box) => box.write('views/deep/b.html', 'c'),
  'a folder gains a file': (box) => box.write('views/deep/.new', ''),
  'a folder loses a file': (box) => box.remove('views/deep/b.html'),
  'a file in a folder is renamed': (box) => fs.renameSync(box.at('views/a.html'), box.at('views/c.html')),
  'a folder is deleted': (box) => box.remove('views'),
  'a glob gains a match': (box) => box.write('src/deep/new/c.ts', ''),
  'a glob loses a match': (box) => box.remove('src/deep/b.ts'),
  'something appears': (box) => box.write('flags/off', ''),
  'something disappears': (box) => box.remove('flags/on'),
});

describe('without debug', () => {
  test('is fresh as soon as it exists, and writes no .meta', () => {
    const box = sandbox(FILES);
    const cache = new ConfigCache(box.at('var/out.js'), false);
    expect(cache.isFresh()).toBe(false);
    cache.write('content', resourcesOf(box));
    box.remove('config');
    expect([cache.isFresh(), box.read('var/out.js'), box.list('var')]).toEqual([true, 'content', ['out.js']]);
    expect(new ConfigCache(cache.path, true).isFresh()).toBe(false);
  });

  test('a folder in its place is not a cache', () => {
    expect(new ConfigCache(sandbox().dir, false).isFresh()).toBe(false);
  });
});

describe('with debug', () => {
  test.each(CHANGES)('is stale when %s, until it is written again', (_, change) => {
    const { box, cache } = written();
    change(box);
    expect(cache.isFresh()).toBe(false);
    cache.write('content', resourcesOf(box));
    expect(cache.isFresh()).toBe(true);
  });

  test('a plain path may be that of a folder', () => {
    const box = sandbox(FILES);
    const cache = new ConfigCache(box.at('var/out.js'), true);
    cache.write('content', [box.at('views')]);
    expect(cache.isFresh()).toBe(true);
    box.write('views/new.html', '');
    expect(cache.isFresh()).toBe(false);
  });

  test('stays fresh through changes that do not matter', () => {
    const { box, cache } = written();
    for (const [name, content] of Object.entries(FILES)) {
      box.write(name, content);
      fs.utimesSync(box.at(name), 1000, 1000);
    }
    for (const name of ['src/a.ts', 'src/a.test.ts', 'src/notes.md', 'flags/on']) box.write(name, 'other');
    expect(cache.isFresh()).toBe(true);
  });

  test.each<[string, (meta: string) => string]>([
    ['empty', () => ''],
    ['cut short', (meta) => meta.slice(0, meta.length / 2)],
    ['null', () => 'null'],
    ['short of its resources', (meta) => JSON.stringify({ ...JSON.parse(meta), resources: [] })],
    ['of another format', (meta) => JSON.stringify({ ...JSON.parse(meta), format: 2 })],
    ['from another version of Kiln', (meta) => JSON.stringify({ ...JSON.parse(meta), kiln: '0.0.0-other' })],
  ])('is stale when the .meta is %s', (_, damage) => {
    const { box, cache } = written();
    box.write('var/out.js.meta', damage(box.read('var/out.js.meta')));
    expect(cache.isFresh()).toBe(false);
  });

  test('is stale when the .meta belongs to other content', () => {
    const { box, cache } = written();
    new ConfigCache(cache.path, false).write('other');
    expect([box.list('var'), cache.isFresh()]).toEqual([['out.js', 'out.js.meta'], false]);
  });

  test('stores no absolute path and nothing of what the resources hold', () => {
    const box = sandbox({ '.env': 'PASSWORD=hunter2' });
    new ConfigCache(box.at('out'), true).write('', [box.at('.env'), { kind: 'folder', path: box.dir }]);
    expect(box.read('out.meta')).toContain('".env"');
    expect(box.read('out.meta')).not.toMatch(new RegExp(`hunter2|${path.basename(box.dir)}`));
  });

  test.each(['directly', 'through a link'])('a copy of a project that was written %s checks its own files', (how) => {
    const [box, copy, links] = [sandbox(FILES), sandbox(), sandbox()];
    fs.symlinkSync(box.dir, links.at('current'));
    const file = how === 'directly' ? box.at('var/out.js') : links.at('current/var/out.js');
    new ConfigCache(file, true).write('content', resourcesOf(box));
    fs.cpSync(box.dir, copy.dir, { recursive: true });
    box.remove('config');
    const cache = new ConfigCache(copy.at('var/out.js'), true);
    expect(cache.isFresh()).toBe(true);
    copy.write('config/app.yaml', 'two');
    expect(cache.isFresh()).toBe(false);
  });

  test('may lie in a folder or a glob that it tracks', () => {
    const box = sandbox({ a: '' });
    const cache = new ConfigCache(box.at('var/out'), true);
    cache.write('', [
      { kind: 'folder', path: box.dir },
      { kind: 'glob', base: box.dir, pattern: '**' },
    ]);
    expect(cache.isFresh()).toBe(true);
  });

  test('follows links in a folder, and ends on one that loops', () => {
    const box = sandbox({ 'views/a': '', 'shared/b': 'one' });
    fs.symlinkSync('../shared', box.at('views/shared'));
    fs.symlinkSync('.', box.at('views/self'));
    fs.symlinkSync('nowhere', box.at('views/dangling'));
    const cache = new ConfigCache(box.at('out'), true);
    cache.write('', [{ kind: 'folder', path: box.at('views') }]);
    expect(cache.isFresh()).toBe(true);
    box.write('shared/b', 'two');
    expect(cache.isFresh()).toBe(false);
  });

  test('reads a .meta of format 1', () => {
    const box = sandbox();
    fs.cpSync(path.join(ROOT, 'fixtures/formats/meta-v1'), box.dir, { recursive: true });
    const kiln = require('../../package.json').version;
    box.write('var/routes.json.meta', JSON.stringify({ ...JSON.parse(box.read('var/routes.json.meta')), kiln }));
    const cache = new ConfigCache(box.at('var/routes.json'), true, {
      checkers: { schema: (version) => version === 7 },
    });
    expect(cache.isFresh()).toBe(true);
    box.write('routes/admin.yaml', '');
    expect(cache.isFresh()).toBe(false);
  });
});

describe('a change between the start of a build and its write', () => {
  async function writeAfter(change) {
    const box = sandbox(FILES);
    const startedAt = Date.now() + 1;
    await sleep(20);
    change(box);
    const cache = new ConfigCache(box.at('var/out.js'), true);
    cache.write('content', resourcesOf(box), { startedAt });
    return cache;
  }

  test.each(CHANGES)('is stale when %s', async (_, change) => {
    expect((await writeAfter(change)).isFresh()).toBe(false);
  });

  test('is fresh when it is to something else', async () => {
    expect((await writeAfter((box) => box.write('config/other.yaml', ''))).isFresh()).toBe(true);
  });
});

describe('custom resources', () => {
  const freshWith = (checkers, type = 'schema') => {
    const file = sandbox().at('out');
    new ConfigCache(file, true).write('', [{ kind: 'custom', type, data: { version: 7 } }]);
    return new ConfigCache(file, true, { checkers }).isFresh();
  };

  test('are as fresh as their checker says', () => {
    expect(freshWith({ schema: ({ version }) => version === 7 })).toBe(true);
    expect(freshWith({ schema: ({ version }) => version === 8 })).toBe(false);
  });

  test('are stale with no checker, or one that throws or answers later', () => {
    expect(freshWith({ other: () => true })).toBe(false);
    expect(freshWith({}, 'isPrototypeOf')).toBe(false);
    expect(freshWith({ schema: ({ missing }) => missing.field })).toBe(false);
    expect(freshWith({ schema: async () => true })).toBe(false);
  });
});

describe('bad input leaves the last cache', () => {
  const cyclic: any = {};
  cyclic.self = cyclic;

  test.each<[any, any, string]>([
    ['new', [{ kind: 'directory', path: '.' }], '"directory" is not a kind'],
    ['new', [null], 'is not a kind'],
    ['new', [{ kind: 'file' }], '"path"'],
    ['new', [{ kind: 'glob', base: '.', pattern: '*', exclude: 'x' }], '"exclude"'],
    ['new', [{ kind: 'custom', type: 'clock', data: new Date(0) }], 'not JSON'],
    ['new', [{ kind: 'custom', type: 'loop', data: cyclic }], 'not JSON'],
    ['new', 'app.yaml', 'must be a list'],
    [{}, [], 'must be a string'],
  ])('%p with %p', (content, resources, message) => {
    const { box, cache } = written();
    const error = errorOf(() => cache.write(content, resources));
    expect(error).toMatchObject({ name: 'BuildError', message: expect.stringContaining(message) });
    expect([box.read('var/out.js'), cache.isFresh()]).toEqual(['content', true]);
  });
});
