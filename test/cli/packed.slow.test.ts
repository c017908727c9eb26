import fs from 'node:fs';
import path from 'node:path';
import { startNode, until } from '../support/cli.js';
import { CHECKOUT, packedProject, succeeded } from '../support/packed.js';

// No compiler checks a path that is held as a string, and only the packed package shows that its file was shipped.

const FILES = {
  'package.json': { type: 'module' },
  'tsconfig.json': { compilerOptions: { strict: true, module: 'nodenext' }, include: ['src'] },
  // An enum is more than types, so only Kiln's hooks can run it.
  'src/app.ts': 'enum Mode { Quick }\nexport class App { mode = Mode.Quick; }',
  'services.yaml': 'services: { ./src/app.ts#App: { public: true } }',
};

test("the watcher finds its build process's script, and the hooks that run TypeScript", async () => {
  const { dir, bin, read } = packedProject(FILES);
  const args = ['dump', 'services.yaml', '--import-services', '--watch', '--out', 'src/out.ts'];
  const { child, output, ended } = startNode(dir, [bin, ...args]);
  await until(() => (output.stdout + output.stderr).includes('Watching')).finally(() => child.kill());
  expect(await ended).toMatchObject({ status: 0, stderr: '' });
  expect(read('src/out.ts')).toContain('new App()');
});

test('the schemas are found', () => {
  const { kiln, read, at } = packedProject(FILES);
  succeeded(kiln('schema', 'services.yaml', '--out', 'schema.json'));
  expect(JSON.parse(read('schema.json')).properties).toHaveProperty('services');
  succeeded(kiln('schema', 'services.yaml', '--out', 'xsd/all.xsd'));
  const included = Array.from(read('xsd/all.xsd').matchAll(/schemaLocation="([^"]+)"/g), ([, name]) => name!);
  expect(included).not.toEqual([]);
  for (const name of included) expect(fs.existsSync(path.resolve(at('xsd'), name))).toBe(true);
});

test("a fault is placed at the user's call, not inside the package", () => {
  const { kiln } = packedProject({
    'kiln.config.mjs': `import { ContainerBuilder, ref } from 'kiln-di';
const builder = new ContainerBuilder();
builder.register('list', Array).args(ref('gone'));
export default builder;`,
  });
  expect(kiln('lint').stderr).toMatch(/^kiln\.config\.mjs:3:\d+: .*"gone"/m);
});

describe('each plugin', () => {
  const BUNDLERS = ['vite', 'esbuild', 'rollup', 'webpack'];

  test('is a function, however it is imported', () => {
    const { node } = packedProject({
      'all.mjs': `import { createRequire } from 'node:module';
        for (const name of ${JSON.stringify(BUNDLERS)}) {
          const required = createRequire(import.meta.url)('kiln-di/' + name);
          const ways = [(await import('kiln-di/' + name)).default, required, required.default];
          console.log(ways.map((kiln) => kiln({ out: 'a.ts' })).map((plugin) => plugin.name ?? typeof plugin.apply).join());
        }`,
    });
    const stdout = `${'kiln,kiln,kiln\n'.repeat(3)}function,function,function\n`;
    expect(node('all.mjs')).toEqual({ status: 0, stdout, stderr: '' });
  });

  test.each([
    ['nodenext', 'nodenext', ['config.mts', 'config.cts', 'required.cts']],
    ['bundler', 'esnext', ['config.mts']],
  ])("fits its bundler's types under %s resolution", (moduleResolution, module, files) => {
    const config = `${BUNDLERS.map((name) => `import ${name} from 'kiln-di/${name}';`).join('\n')}
      import type { UserConfig } from 'vite';
      import type { BuildOptions } from 'esbuild';
      import type { RollupOptions } from 'rollup';
      import type { Configuration } from 'webpack';
      const options: vite.Options = { out: 'a.ts' };
      export const configs: [UserConfig, BuildOptions, RollupOptions, Configuration] = [
        ${BUNDLERS.map((name) => `{ plugins: [${name}(options)] }`).join(', ')},
      ];
      // @ts-expect-error
      vite({ entry: 'a.yaml' });`;
    const { node, at } = packedProject({
      'tsconfig.json': {
        compilerOptions: { strict: true, skipLibCheck: true, noEmit: true, module, moduleResolution },
        files,
      },
      'config.mts': config,
      'config.cts': config,
      'required.cts': "import kiln = require('kiln-di/webpack'); kiln({ out: 'a.ts' }); kiln.default({ out: 'a.ts' });",
    });
    fs.mkdirSync(at('node_modules'));
    for (const name of BUNDLERS)
      fs.symlinkSync(path.join(CHECKOUT, 'node_modules', name), at(`node_modules/${name}`), 'junction');
    expect(node(path.join(CHECKOUT, 'node_modules/typescript/bin/tsc'))).toMatchObject({ status: 0, stdout: '' });
  });
});
