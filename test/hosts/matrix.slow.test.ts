import fs from 'node:fs';
import path from 'node:path';
import ts from '../../tools/typescript.js';
import { CHECKOUT, packedProject, run, succeeded, type PackedProject } from '../support/packed.js';
import { JEST, node24, TSX, tsJest, VITEST } from './tools.js';

const WIRED = { sameClasses: [true, true, true, true], byClass: true, size: 8 };
const EVALUATIONS = ['clock', 'evaluations', 'mailer', 'queue', 'transport', 'wiring'];
const EXPECTED = { inMemory: WIRED, dumped: WIRED, evaluations: EVALUATIONS };

/** The application of fixtures/hosts, with a dual package beside it. */
function application(type: string | undefined, files: Record<string, string | object> = {}): PackedProject {
  return packedProject(
    {
      'package.json': { type },
      'node_modules/dual/package.json': { name: 'dual', exports: { import: './index.mjs', require: './index.cjs' } },
      'node_modules/dual/index.mjs': 'export class Client {}',
      'node_modules/dual/index.cjs': 'exports.Client = class Client {};',
      'node_modules/dual/index.d.mts': 'export declare class Client {}',
      'node_modules/dual/index.d.cts': 'export declare class Client {}',
      ...files,
    },
    path.join(CHECKOUT, 'fixtures/hosts'),
  );
}

/** Leaves what a published package has: JavaScript and declarations. */
function compile(project: PackedProject, module: ts.ModuleKind): PackedProject {
  const compilerOptions = { module, target: ts.ScriptTarget.ES2022, rewriteRelativeImportExtensions: true };
  const sources = ['app.ts', 'wiring.ts', ...fs.readdirSync(project.at('src')).map((name) => `src/${name}`)];
  for (const file of sources) {
    const text = project.read(file);
    project.write(file.replace(/ts$/, 'js'), ts.transpileModule(text, { compilerOptions }).outputText);
    if (file.startsWith('src/'))
      project.write(
        file.replace(/ts$/, 'd.ts'),
        ts.transpileDeclaration(text, {}).outputText.replaceAll(".ts'", ".js'"),
      );
    fs.rmSync(project.at(file));
  }
  return project;
}

const importer = (isEsm: boolean) => (isEsm ? `(file) => import('./' + file)` : `(file) => require('./' + file)`);

function script(app: string, dumpFile: string, isEsm: boolean, imports = true): string {
  return `${imports ? `import { check } from '${app}';` : `const { check } = require('${app}');`}
    check('${dumpFile}', ${importer(isEsm)}).then((report) => console.log(JSON.stringify(report)));`;
}

function testFile(isEsm: boolean, options = '{}'): string {
  return `import { writeFileSync } from 'node:fs'; import { check } from './app.ts';
    test('app', async () => {
      writeFileSync('report.json', JSON.stringify(await check('container.gen.ts', ${importer(isEsm)}, ${options})));
    }, 60000);`;
}

describe.each([
  ['this Node', () => process.execPath],
  ['Node 24', node24],
])('%s', (_, executable) => {
  const node = (project: PackedProject, ...args: string[]) => succeeded(run(executable(), args, project.dir));

  test('ES modules', () => {
    const project = application('module', { 'main.js': script('./app.js', 'container.gen.js', true) });
    expect(JSON.parse(node(compile(project, ts.ModuleKind.ES2022), 'main.js'))).toEqual(EXPECTED);
  });

  test('CommonJS', () => {
    const project = application('commonjs', { 'main.js': script('./app.js', 'container.gen.js', false, false) });
    expect(JSON.parse(node(compile(project, ts.ModuleKind.CommonJS), 'main.js'))).toEqual(EXPECTED);
  });

  test.each(['module', 'commonjs', undefined])('the kiln command on TypeScript, in a package of type %s', (type) => {
    const project = application(type, {
      'kiln.config.ts': `import { writeFileSync } from 'node:fs'; import { build, inspect } from './app.ts';
        import { evaluations } from './src/evaluations.ts';
        export default async (options: object) => {
          const builder = await build(options), inMemory = inspect(await builder.compile());
          process.on('exit', () => writeFileSync('report.json', JSON.stringify({ inMemory, evaluations: evaluations.sort() })));
          return builder;
        };`,
      'main.ts': `import { inspect } from './app.ts'; import { createContainer } from './container.gen.ts';
        console.log(JSON.stringify(inspect(createContainer())));`,
    });
    node(project, project.bin, 'dump', '--out', 'container.gen.ts');
    const dumped = JSON.parse(node(project, TSX, 'main.ts'));
    expect({ ...JSON.parse(project.read('report.json')), dumped }).toEqual(EXPECTED);
  });

  test.each(['module', 'commonjs'])('tsx, in a package of type %s', (type) => {
    const project = application(type, { 'main.ts': script('./app.ts', 'container.gen.ts', type === 'module') });
    expect(JSON.parse(node(project, TSX, 'main.ts'))).toEqual(EXPECTED);
  });
});

test.each(['module', undefined])("Node 24's own type stripping, in a package of type %s", (type) => {
  const project = application(type, { 'main.ts': script('./app.ts', 'container.gen.ts', true) });
  expect(succeeded(run(node24(), ['--version'], project.dir))).toMatch(/^v24\./);
  expect(JSON.parse(succeeded(run(node24(), ['main.ts'], project.dir)))).toEqual(EXPECTED);
});

test.each([
  ['CommonJS', false, []],
  ['CommonJS, where ES modules are enabled', false, ['--experimental-vm-modules']],
  ['ES modules', true, ['--experimental-vm-modules']],
])('Jest with %s', (_, isEsm, flags) => {
  const project = application(isEsm ? 'module' : 'commonjs', {
    'app.test.ts': testFile(isEsm),
    'jest.config.json': {
      transform: { '\\.ts$': tsJest(isEsm) },
      extensionsToTreatAsEsm: isEsm ? ['.ts'] : [],
      moduleNameMapper: { '^(\\./evaluations)\\.js$': '$1.ts' },
      cacheDirectory: '<rootDir>/node_modules/.cache',
    },
  });
  succeeded(project.node(...flags, JEST));
  expect(JSON.parse(project.read('report.json'))).toEqual(EXPECTED);
});

describe('Vitest', () => {
  function vitest(options: string, config: object) {
    const project = application('module', {
      'app.test.ts': testFile(true, options),
      'vitest.config.js': `export default ${JSON.stringify({ test: { globals: true, ...config } })};`,
    });
    return { project, outcome: project.node(VITEST, 'run') };
  }

  test.each([
    ['importModule', '{ importModule: (file) => import(file) }', {}],
    ['server.deps.inline', '{}', { server: { deps: { inline: ['kiln-di'] } } }],
  ])('with %s', (_, options, config) => {
    const { project, outcome } = vitest(options, config);
    succeeded(outcome);
    expect(JSON.parse(project.read('report.json'))).toEqual(EXPECTED);
  });

  test('with neither, the build says what to set', () => {
    const { outcome } = vitest('{}', {});
    expect(outcome.status).toBe(1);
    expect(outcome.stderr).toMatch(/second copy[^]*importModule: \(file\) => import\(file\)[^]*server\.deps\.inline/);
  });
});
