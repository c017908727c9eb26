import fs from 'node:fs';
import path from 'node:path';
import { ContainerBuilder, loadContainer } from 'kiln-di';
import { ROOT, runNode, sandbox } from './cache/sandbox.js';

const services = (greeting, file = './greeter.cjs') => `
services:
  greeter: { class: '${file}#Greeter', public: true, arguments: ['${greeting}'] }
`;

const GREETER = 'exports.Greeter = class Greeter { constructor(text) { this.text = text; } };';

/** `start()` loads the container and describes what happened; the body goes after it. */
const main = (body = 'report(await start());') => `
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { ContainerBuilder, loadContainer } from 'kiln-di';

const report = (value) => console.log(JSON.stringify(value));
async function start(duringBuild) {
  let built = false;
  const container = await loadContainer({
    cacheFile: process.env.CACHE_FILE ?? 'var/container.mjs',
    async build() {
      built = true;
      const builder = new ContainerBuilder();
      await builder.load('services.yaml');
      duringBuild?.();
      return builder;
    },
  });
  const loaded = Object.keys(createRequire(import.meta.url).cache).filter((file) => file.includes('node_modules'));
  return { built, text: container.get('greeter').text, loaded, container };
}
${body}`;

function project(files = {}) {
  const box = sandbox({
    'package.json': '{}',
    'services.yaml': services('hello'),
    'greeter.cjs': GREETER,
    'main.mjs': main(),
    ...files,
  });
  fs.mkdirSync(box.at('node_modules'));
  fs.symlinkSync(ROOT, box.at('node_modules/kiln-di'), 'junction');
  const run = (env = {}) => runNode(box.dir, ['main.mjs'], env);
  const start = async (env = {}) => {
    const { stdout, stderr } = await run(env);
    expect(stderr).toBe('');
    return JSON.parse(stdout);
  };
  return { ...box, run, start };
}

describe('under plain Node', () => {
  test.each(['mjs', 'cjs', 'js'])('builds a .%s dump once, and a fresh start loads no package', async (extension) => {
    const app = project();
    const env = { CACHE_FILE: `var/container.${extension}` };
    const first = await app.start(env);
    expect(first).toMatchObject({ built: true, text: 'hello' });
    expect(first.loaded.join()).toContain('yaml');
    expect(app.list('var')).toHaveLength(3);
    expect(await app.start(env)).toMatchObject({ built: false, text: 'hello', loaded: [] });
  });

  test('builds again when a file appears that would be taken over the one that was used', async () => {
    const app = project({
      'services.yaml': services('hello', './src/greeter'),
      'src/greeter/index.ts': "export class Greeter { text = 'folder'; }",
    });
    await app.start();
    app.write('src/notes.txt', '');
    expect(await app.start()).toMatchObject({ built: false, text: 'folder' });
    for (const file of ['tsconfig.json', 'src/tsconfig.json', 'src/package.json']) {
      app.write(file, '{}');
      expect([file, (await app.start()).built]).toEqual([file, true]);
    }
    app.write('src/greeter.ts', "export class Greeter { text = 'file'; }");
    expect(await app.start()).toMatchObject({ built: true, text: 'file' });
    expect(await app.start()).toMatchObject({ built: false });
  });

  test('a caller that imports the types of the dump does not make it stale', async () => {
    const app = project({ 'main.mjs': `/** @import { Container } from './var/container.mjs' */${main()}` });
    await app.start();
    expect(await app.start()).toMatchObject({ built: false });
    app.write('services.yaml', services('again'));
    expect(await app.start()).toMatchObject({ built: true });
    expect(await app.start()).toMatchObject({ built: false, text: 'again' });
  });

  test.each([
    ['the file that awaits the build', './main.mjs', /Importing "job.mjs" failed: It never finishes[^]*Exclude it/],
    ['a dump that is not there yet', './var/container.mjs', /job.mjs:1:8: [^]*the build cannot depend on it/],
  ])('a scanned class that imports %s is explained', async (_, specifier, expected) => {
    const app = project({
      'services.yaml': 'services:\n  all: {resource: job.mjs}',
      'job.mjs': `import '${specifier}';\nexport class Job {}`,
    });
    expect((await app.run()).stderr).toMatch(expected);
  });

  test('builds again when the config, a class or the calling file changes', async () => {
    const app = project();
    await app.start();
    for (const file of ['services.yaml', 'greeter.cjs', 'main.mjs']) {
      app.write(file, `${app.read(file)}\n`);
      expect([file, (await app.start()).built]).toEqual([file, true]);
    }
    expect(await app.start()).toMatchObject({ built: false });
  });

  test('builds again when a module changes that only the calling file imports', async () => {
    const app = project({
      'settings.mjs': "export default 'one';",
      'build.mjs': `import { ContainerBuilder } from 'kiln-di';
        export const build = (text) => new ContainerBuilder().setParameter('text', text);`,
      'main.mjs': `import { loadContainer } from 'kiln-di';
        import { build } from './build.mjs';
        import text from './settings.mjs';
        const container = await loadContainer({ cacheFile: 'var/container.mjs', build: () => build(text) });
        console.log(JSON.stringify(container.getParameter('text')));`,
    });
    expect(await app.start()).toBe('one');
    app.write('settings.mjs', "export default 'two';");
    expect(await app.start()).toBe('two');
  });

  test.each([
    ['mjs', "(await import(`./texts/${'en'}.mjs`)).default", 'export default'],
    ['ts', "(await import('./texts/' + 'en.ts')).default", 'export default'],
    ['cjs', "require(require('node:path').join(__dirname, 'texts/en.cjs'))", 'module.exports ='],
  ])('builds again when a .%s module changes that config imports by a computed name', async (type, read, give) => {
    const app = project({
      'package.json': '{"type": "module"}',
      'services.yaml': `imports: [texts.${type}]${services('%text%')}`,
      [`texts.${type}`]: `${give} async (config) => config.setParameter('text', ${read});`,
      [`texts/en.${type}`]: `${give} 'one';`,
    });
    await app.start();
    expect(await app.start()).toMatchObject({ built: false, text: 'one' });
    app.write(`texts/en.${type}`, `${give} 'two';`);
    expect(await app.start()).toMatchObject({ built: true, text: 'two' });
  });

  test('in production, keeps the cache that is there', async () => {
    const app = project();
    await app.start({ NODE_ENV: 'production' });
    app.remove('services.yaml');
    expect(await app.start({ NODE_ENV: 'production' })).toMatchObject({ built: false, text: 'hello', loaded: [] });
    expect(app.list('var')).not.toContain('container.mjs.meta');
  });

  test.each(['mjs', 'cjs', 'ts'])('imports a .%s dump again after each rebuild in one process', async (extension) => {
    const body = `
      const texts = [];
      for (const text of ['one', 'two', 'two', 'one']) {
        fs.writeFileSync('services.yaml', ${JSON.stringify(services('TEXT'))}.replace('TEXT', text));
        const started = await start();
        texts.push(started.text + (started.built ? ' built' : ''));
      }
      report(texts);`;
    const texts = await project({ 'main.mjs': main(body) }).start({ CACHE_FILE: `var/container.${extension}` });
    expect(texts).toEqual(['one built', 'two built', 'two', 'one built']);
  });

  test.each([
    ['module', 'mjs'],
    ['module', 'ts'],
    ['commonjs', 'cjs'],
  ])('loads TypeScript classes in a %s package from a .%s dump, with no parser of its own', async (type, extension) => {
    const app = project({
      'package.json': JSON.stringify({ type }),
      'services.yaml': services('hello', './greeter.ts'),
      'greeter.ts': 'export class Greeter { constructor(readonly text: string) {} }',
    });
    const env = { CACHE_FILE: `var/container.${extension}` };
    expect(await app.start(env)).toMatchObject({ built: true, text: 'hello' });
    const second = await app.start(env);
    expect(second).toMatchObject({ built: false, text: 'hello' });
    expect(second.loaded.join()).not.toMatch(/yaml|sax|@babel/);
  });

  test('a failed build leaves the last good cache', async () => {
    const app = project();
    await app.start();
    const cache = () => app.list('var').map((name) => app.read(`var/${name}`));
    const before = cache();
    app.write('services.yaml', services('@missing'));
    expect(await app.run()).toMatchObject({ status: 1, stderr: expect.stringContaining('"missing"') });
    expect(cache()).toEqual(before);
    app.write('services.yaml', services('hello'));
    expect(await app.start()).toMatchObject({ built: false });
  });

  test('an edit made during the build is picked up by the next start', async () => {
    const edit = `() => fs.writeFileSync('services.yaml', ${JSON.stringify(services('edited'))})`;
    const app = project({ 'main.mjs': main(`report([await start(${edit}), await start(), await start()]);`) });
    expect(await app.start()).toMatchObject([
      { built: true, text: 'hello' },
      { built: true, text: 'edited' },
      { built: false, text: 'edited' },
    ]);
  });

  test('processes that start together all get a container, and leave a fresh cache', async () => {
    const app = project();
    expect(await Promise.all([app.start(), app.start(), app.start()])).toMatchObject(Array(3).fill({ text: 'hello' }));
    expect(await app.start()).toMatchObject({ built: false });
    expect(app.list('var')).toHaveLength(3);
  });
});

describe('in a test runner', () => {
  function loader(app, adjust = (builder) => builder) {
    const build = jest.fn(async () => {
      const builder = new ContainerBuilder({ projectDir: app.dir });
      await builder.load(app.at('services.yaml'));
      adjust(builder);
      return builder;
    });
    const load = (options = {}): Promise<any> =>
      loadContainer({ build, cacheFile: 'var/container.cjs', debug: true, projectDir: app.dir, ...options });
    return { build, load };
  }

  test('hands its options to each new container, and stores no value of a variable', async () => {
    const app = project({ 'services.yaml': services('%env(SECRET)%') });
    const { build, load } = loader(app);
    expect((await load({ env: { SECRET: 'hunter2' } })).get('greeter').text).toBe('hunter2');
    expect((await load({ env: { SECRET: 'other' } })).get('greeter').text).toBe('other');
    expect((await load({ overrides: { greeter: 'double' } })).get('greeter')).toBe('double');
    expect(build).toHaveBeenCalledTimes(1);
    for (const name of app.list('var')) expect(app.read(`var/${name}`)).not.toContain('hunter2');
  });

  test.each(['cjs', 'mjs'])('imports a rebuilt .%s dump', async (extension) => {
    const app = project();
    const { load } = loader(app);
    const cacheFile = `var/container.${extension}`;
    await load({ cacheFile });
    app.write('services.yaml', services('edited'));
    expect((await load({ cacheFile })).get('greeter').text).toBe('edited');
    expect(app.list('var')).toHaveLength(3);
  });

  test('asks the checkers about custom resources', async () => {
    const { build, load } = loader(project(), (builder) =>
      builder.addResource({ kind: 'custom', type: 'db', data: 1 }),
    );
    for (const version of [1, 1, 2]) await load({ checkers: { db: (data) => data === version } });
    expect(build).toHaveBeenCalledTimes(2);
  });

  test.each([
    [{ build: undefined }, 'INVALID_ARGUMENT'],
    [{ cacheFile: '' }, 'INVALID_ARGUMENT'],
    [{ build: () => undefined }, 'INVALID_ARGUMENT'],
    [{ cacheFile: 'greeter.cjs', debug: false }, 'INVALID_CACHE'],
    [{ cacheFile: path.join('services.yaml', 'container.cjs') }, 'WRITE_FAILED'],
  ])('refuses %p', async (options, code) => {
    await expect(loader(project()).load(options)).rejects.toMatchObject({ code });
  });
});

test('the examples of docs/cache.md run, cold and warm', async () => {
  const page = fs.readFileSync(path.join(ROOT, 'docs/cache.md'), 'utf8');
  const [container, pages, custom] = Array.from(page.matchAll(/```js\n([^]*?)```/g), (match) => match[1]);
  const app = project({
    '.env': 'GREETING=hello',
    'config/services.yaml': services('%env(GREETING)%', '../greeter.cjs'),
    'pages/home.md': '',
  });
  for (const [example, shown, expected] of [
    [container, "container.get('greeter').text", 'hello'],
    [pages, 'pages', ['home.md']],
    [custom, 'cache.isFresh()', true],
  ]) {
    app.write('main.mjs', `${example}console.log(JSON.stringify(${shown}));`);
    expect([await app.start(), await app.start()]).toEqual([expected, expected]);
  }
});
