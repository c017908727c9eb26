import { appProject, FAULT, greeterTaking, OPTIONS, SERVICES } from './app.js';

/** Each script builds once, or with "watch" until its input ends. It prints the bundle's text, or the first error. */
const PRELUDE = `import { createRequire } from 'node:module';
import path from 'node:path';
import fs from 'node:fs';
const require = createRequire(import.meta.url);
const isWatching = process.argv[2] === 'watch';
const print = (event) => console.log(JSON.stringify(event));
function ran() {
  const module = { exports: {} };
  try {
    new Function('module', 'exports', 'require', fs.readFileSync('dist/main.cjs', 'utf8'))(module, module.exports, require);
    print({ text: module.exports.text });
  } catch (error) {
    print({ crashed: error.message });
  }
}
const failed = (count, file, line, frame, message) => print({ count, file: path.relative('.', file), line, frame, message });
const atEnd = (close) => process.stdin.on('end', close).resume();
`;

const BUNDLERS = {
  esbuild: `import esbuild from 'esbuild';
    import kiln from 'kiln-di/esbuild';
    const report = { name: 'report', setup: (build) => build.onEnd(({ errors, errors: [first] }) =>
      first ? failed(errors.length, first.location.file, first.location.line, first.location.lineText, first.text) : ran()) };
    const options = { entryPoints: ['src/main.ts'], outfile: 'dist/main.cjs', bundle: true, platform: 'node', logLevel: 'silent', plugins: [kiln(${OPTIONS}), report] };
    if (isWatching) {
      const context = await esbuild.context(options);
      await context.watch();
      atEnd(() => context.dispose());
    } else await esbuild.build(options).catch(() => {});`,
  rollup: `import { transform } from 'esbuild';
    import { rollup, watch } from 'rollup';
    import kiln from 'kiln-di/rollup';
    const typescript = {
      name: 'typescript',
      resolveId: (id, from) => from && id.startsWith('.') ? path.resolve(from, '..', id.replace(/js$/, 'ts')) : null,
      transform: async (code) => (await transform(code, { loader: 'ts' })).code,
    };
    const options = { input: 'src/main.ts', external: /^kiln-di/, plugins: [typescript, kiln(${OPTIONS})], output: { file: 'dist/main.cjs', format: 'cjs' } };
    const onError = (error) => failed(1, error.loc.file, error.loc.line, error.frame, error.message);
    if (isWatching) {
      const watcher = watch(options).on('event', ({ code, error }) => code === 'ERROR' ? onError(error) : code === 'BUNDLE_END' && ran());
      atEnd(() => watcher.close());
    } else await rollup(options).then((bundle) => bundle.write(options.output)).then(ran, onError);`,
  vite: `import { build } from 'vite';
    import kiln from 'kiln-di/vite';
    const rollupOptions = { external: /^kiln-di/, output: { format: 'cjs', entryFileNames: 'main.cjs' } };
    const building = build({ configFile: false, logLevel: 'silent', plugins: [kiln(${OPTIONS})], build: { ssr: 'src/main.ts', rollupOptions, watch: isWatching ? {} : null } });
    const onError = ({ errors, errors: [error] }) => failed(errors.length, error.loc.file, error.loc.line, error.frame, error.message);
    if (isWatching) {
      const watcher = await building;
      watcher.on('event', ({ code, error }) => code === 'ERROR' ? onError(error) : code === 'BUNDLE_END' && ran());
      atEnd(() => watcher.close());
    } else await building.then(ran, onError);`,
  webpack: `const compiler = require('webpack')({
      mode: 'development', devtool: false, target: 'node', entry: './src/main.ts', externals: /^kiln-di/,
      output: { filename: 'main.cjs', library: { type: 'commonjs2' } },
      resolve: { extensionAlias: { '.js': ['.ts', '.js'] } },
      module: { rules: [{ test: /\\.ts$/, loader: 'esbuild-loader' }] },
      plugins: [require('kiln-di/webpack')(${OPTIONS})],
    });
    function report(error, stats) {
      if (error) throw error;
      const { errors, errors: [first] } = stats.toJson({ all: false, errors: true });
      if (first) failed(errors.length, first.file, parseInt(first.loc), first.message, first.message);
      else ran();
    }
    if (isWatching) {
      const watching = compiler.watch({}, report);
      atEnd(() => watching.close(() => {}));
    } else compiler.run(report);`,
};

const REPORTED = {
  count: 1,
  file: FAULT.file,
  line: FAULT.line,
  frame: expect.stringContaining('constructor(word: string, p0: Port)'),
  message: expect.stringContaining(FAULT.message),
};

describe.each(Object.entries(BUNDLERS))('%s', (_, script) => {
  const projectWith = (files = {}) => appProject({ 'build.mjs': PRELUDE + script, ...files });

  test.concurrent('dumps before it builds, and exits', async () => {
    const { node, read } = projectWith();
    expect(await node('build.mjs')).toEqual({ status: 0, stdout: '{"text":"hello clock"}\n', stderr: '' });
    expect(read('src/container.gen.ts')).toContain('new Greeter(');
  });

  test.concurrent('in watch mode, reports a fault as its own error, and follows each edit', async () => {
    const { drive, write } = projectWith({ 'src/greeter.ts': greeterTaking('Port') });
    const { next, stop, events } = drive('build.mjs', 'watch');
    try {
      expect(await next(() => true)).toEqual(REPORTED);
      write({ 'src/greeter.ts': greeterTaking('Clock') });
      await next(({ text }) => text === 'hello clock');
      write({ 'src/greeter.ts': greeterTaking('Mailer', 'Clock') });
      await next(({ text }) => text === 'hello mailer clock');
      write({ 'services.yaml': SERVICES.replace('hello', 'bye') });
      await next(({ text }) => text === 'bye mailer clock');

      // Neither this fault nor its mending changes a file of the bundle.
      write({ 'services.yaml': SERVICES.replace('hello', 'bye').replace('public', 'pubic') });
      expect(await next(({ message }) => message)).toMatchObject({ file: 'services.yaml', line: 5 });
      write({ 'services.yaml': SERVICES.replace('hello', 'bye') });
      await next(({ text }) => text === 'bye mailer clock');
      // No bundle had an edited class with the dump from before the edit.
      expect(events().filter(({ crashed }) => crashed)).toEqual([]);
    } finally {
      expect((await stop()).status).toBe(0);
    }
  });
});

test.concurrent("options reach the build, and the bundler's mode is the environment", async () => {
  const { node, read } = appProject({
    'services.yaml': `${SERVICES}when@staging: { parameters: { word: staged } }`,
    'build.mjs': `import { build } from 'vite';
      import kiln from 'kiln-di/vite';
      const plugin = kiln({ projectDir: '..', entry: 'services.yaml', out: 'src/container.gen.ts', debug: false });
      await build({ root: 'src', mode: 'staging', logLevel: 'silent', plugins: [plugin], build: { ssr: 'main.ts' } });`,
  });
  expect(await node('build.mjs')).toMatchObject({ status: 0, stderr: '' });
  expect(read('src/container.gen.ts')).toContain('staged');
  expect(read('src/container.gen.ts')).toContain("['kernel.debug', false]");
});

test.concurrent('a wrong option is refused where it is written', async () => {
  const calls = [
    '',
    "{ entry: 'a.yaml' }",
    "{ out: 'a.ts', entri: 'a.yaml' }",
    "{ out: 'a.ts', only: 'a' }",
    "{ out: 'a.ts', projectDir: 'gone' }",
  ];
  const { node } = appProject({
    'wrong.mjs': `import kiln from 'kiln-di/rollup';
${calls.map((call) => `try { kiln(${call}); } catch (error) { console.log(error.code, error.message); }`).join('\n')}`,
  });
  const { stdout } = await node('wrong.mjs');
  expect(stdout.match(/^INVALID_ARGUMENT .*/gm)).toEqual([
    'INVALID_ARGUMENT wrong.mjs:2:7: kiln() needs the option "out".',
    'INVALID_ARGUMENT wrong.mjs:3:7: kiln() needs the option "out".',
    'INVALID_ARGUMENT wrong.mjs:4:7: kiln() has no option "entri".',
    'INVALID_ARGUMENT wrong.mjs:5:7: The option "only" of kiln() must be a list of ids, each a string.',
    expect.stringMatching(/"projectDir" of kiln\(\) is not a folder: .*gone$/),
  ]);
  expect(stdout).toContain('Did you mean "entry"?');
});
