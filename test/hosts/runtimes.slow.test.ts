import { buildSync } from 'esbuild';
import { run, succeeded, type PackedProject } from '../support/packed.js';
import { askServer } from './ask-server.js';
import { dump, ENV, greeter, reportOn, WAYS } from './greeter.js';
import { bun, deno, installed, linkFiles, node24, TSC, workerd } from './tools.js';

const STRICT = { strict: true, target: 'es2022', skipLibCheck: true };
const BUNDLED = { ...STRICT, module: 'preserve', moduleResolution: 'bundler', noEmit: true };

const main = (ending: string) => `import { report } from './report${ending}'; console.log(JSON.stringify(report()));`;
const host = (ending: string, imports: string, description: string) => `${imports}
  import type { Platform } from './platform${ending}';
  export class Host implements Platform {
    describe(): string { return ${description}; }
  }`;
const printed = (project: PackedProject, command: string, ...args: string[]) =>
  JSON.parse(succeeded(run(command, args, project.dir, ENV)));

describe.each(WAYS)('a dump made with %s', (way) => {
  test.each([
    ['commonjs', { module: 'commonjs', moduleResolution: 'node', esModuleInterop: true }],
    ['nodenext', { module: 'nodenext' }],
  ])('is checked and run by ts-node, with module %s', (_, options) => {
    const project = greeter('', {
      'tsconfig.json': { compilerOptions: { ...STRICT, ...options } },
      'src/services/host.ts': host('', `import path = require('node:path');`, `'ts-node ' + path.extname(__filename)`),
      'src/main.ts': main(''),
    });
    linkFiles(installed('ts-node@10.9.2', 'typescript@5.9.3', '@types/node@20'), project.at('node_modules'));
    dump(project, way);
    expect(printed(project, process.execPath, 'node_modules/ts-node/dist/bin.js', 'src/main.ts')).toEqual(
      reportOn('ts-node .ts'),
    );
  });

  describe.each([
    ['this Node', () => process.execPath],
    ['Node 24', node24],
  ])('under %s', (_, node) => {
    const compilerOptions = { ...STRICT, module: 'nodenext', rewriteRelativeImportExtensions: true };

    test.each([
      ['no tsconfig', {}],
      ['a tsconfig', { 'tsconfig.json': { compilerOptions } }],
    ])("runs with Node 24's type stripping, in a project with %s", (_, files) => {
      const project = greeter('.ts', {
        ...files,
        'package.json': { type: 'module' },
        'src/services/host.ts': host(
          '.ts',
          `import { DatabaseSync } from 'node:sqlite';`,
          `'Node ' + new DatabaseSync(':memory:').prepare('select 20 + 4 as n').get()!.n`,
        ),
        'src/main.ts': main('.ts'),
      });
      dump(project, way, [node()]);
      expect(printed(project, node24(), 'src/main.ts')).toEqual(reportOn('Node 24'));
    });
  });

  test.each([
    ['Node', () => [process.execPath]],
    ['Deno', () => [deno(), 'run', '--allow-all', '--deny-net', '--cached-only']],
  ])('under %s is checked and run by Deno', (_, command) => {
    const project = greeter('.ts', {
      'package.json': { type: 'module', dependencies: { 'kiln-di': '*' } },
      'deno.json': { imports: { 'only-in-the-import-map': './lib/name.ts' } },
      'lib/name.ts': `export const name: string = Object.keys(Deno.version)[0]!;`,
      'src/services/host.ts': host('.ts', `import { name } from 'only-in-the-import-map';`, 'name'),
      'src/main.ts': main('.ts'),
    });
    dump(project, way, command());
    expect(printed(project, deno(), 'run', '--check', '--cached-only', '--allow-env', 'src/main.ts')).toEqual(
      reportOn('deno'),
    );
  });

  test.each([
    ['Node', () => [process.execPath]],
    ['Bun', () => [bun(), '--no-install']],
  ])('under %s is run by Bun', (_, command) => {
    const project = greeter('', {
      'package.json': { type: 'module' },
      'tsconfig.json': {
        compilerOptions: { ...BUNDLED, allowImportingTsExtensions: true, verbatimModuleSyntax: true },
      },
      'src/services/name.sql': `select 'Bun' as name`,
      'src/services/host.ts': host(
        '',
        `import { Database } from 'bun:sqlite'; import query from './name.sql' with { type: 'text' };`,
        `new Database(':memory:').query(query).get().name`,
      ),
      'src/main.ts': main(''),
    });
    dump(project, way, command());
    expect(printed(project, bun(), '--no-install', 'src/main.ts')).toEqual(reportOn('Bun'));
  });

  test("passes tsc with the Workers' types alone, and is run by workerd", async () => {
    const project = greeter('', {
      'tsconfig.json': {
        compilerOptions: { ...BUNDLED, lib: ['es2022'], types: ['@cloudflare/workers-types'] },
        include: ['src'],
      },
      'src/services/host.ts': host(
        '',
        `import { RpcTarget } from 'cloudflare:workers';`,
        `'workerd ' + (this instanceof RpcTarget)`,
      ).replace('class Host', 'class Host extends RpcTarget'),
      'src/main.ts': `import { report } from './report';
        export default { fetch: (_: Request, env: Record<string, string>) => Response.json(report({ env })) };`,
      'config.capnp': `using Workerd = import "/workerd/workerd.capnp";
        const config :Workerd.Config = (
          services = [
            (name = "main", worker = (
              modules = [(name = "worker.js", esModule = embed "worker.js")],
              compatibilityDate = "2025-06-01",
              bindings = [(name = "GREETING", text = "${ENV.GREETING}")])),
            (name = "internet", network = (allow = []))],
          sockets = [(name = "http", address = "127.0.0.1:0", http = (), service = "main")]);`,
    });
    linkFiles(installed('@cloudflare/workers-types@5.20261217.1'), project.at('node_modules'));
    dump(project, way);
    succeeded(project.node(TSC));
    buildSync({
      entryPoints: [project.at('src/main.ts')],
      outfile: project.at('worker.js'),
      bundle: true,
      format: 'esm',
      target: 'es2022',
      conditions: ['workerd', 'worker', 'browser'],
      external: ['cloudflare:*'],
    });
    const answer = await askServer(
      [workerd(), 'serve', 'config.capnp', '--control-fd=1'],
      project.dir,
      /"port":(\d+)\}/,
    );
    expect(answer).toEqual(reportOn('workerd true'));
  });
});
