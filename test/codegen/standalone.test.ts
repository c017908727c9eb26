import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { ContainerBuilder } from 'kiln-di';
import ts from '../../tools/typescript.js';
import { project, writeFiles } from '../support/project.js';
import { application } from './application.js';
import { typeErrorsIn } from './type-errors.js';

const uninstall = (dir: string) => fs.rmSync(path.join(dir, 'node_modules'), { recursive: true });

test.each(['mjs', 'cjs'])('a standalone .%s dump runs with no kiln-di', async (extension) => {
  const { dir, builder, run } = await application();
  await builder.dump(`out/c.${extension}`, { standalone: true });
  uninstall(dir);
  run(
    `out/c.${extension}`,
    `const { token, KilnError } = await import('./out/kiln-runtime.gen.${extension}');
    assert.ok(await createContainer().getAsync(token('orders')));
    assert.throws(() => createContainer().get('nothing'), KilnError);`,
  );
});

test("the errors of a copy are instances of the package's classes, and of no others", async () => {
  const { builder, run } = await application();
  await builder.dump('c.mjs', { standalone: true });
  run(
    'c.mjs',
    `const { BuildError, KilnError, MultipleErrors, ServiceError } = await import('kiln-di');
    const error = await createContainer().getAsync('nothing').catch((error) => error);
    const types = [KilnError, ServiceError, MultipleErrors, BuildError];
    assert.deepEqual(types.map((type) => error instanceof type), [true, true, false, false]);`,
  );
});

test('standalone dumps type-check with no kiln-di and no types of Node, and tsc compiles the copy', async () => {
  const use = (dump: string, runtime: string) => `
    import { createContainer } from './${dump}';
    import { token, type ServiceLocator } from './${runtime}';
    export const size: number = createContainer().get('box').size + createContainer().get(token<{ size: 2 }>('box')).size;
    export type Boxes = ServiceLocator<number>;
    // @ts-expect-error
    export const wrong = () => createContainer().get('fox');`;
  const dir = project({
    'package.json': '{"type": "module"}',
    'box.ts': 'export class Box { size = 2; }',
    'services.yaml': 'services: {box: {class: ./box.ts#Box, public: true, lifetime: transient}}',
  });
  const builder = new ContainerBuilder({ projectDir: dir });
  await builder.load('services.yaml');
  for (const file of ['c.gen.ts', 'plain.gen.mjs']) await builder.dump(file, { standalone: true });
  uninstall(dir);
  writeFiles(dir, {
    'use.ts': use('c.gen.js', 'kiln-runtime.gen.js'),
    'use-plain.ts': use('plain.gen.mjs', 'kiln-runtime.gen.mjs'),
  });
  const options = {
    module: ts.ModuleKind.NodeNext,
    types: [],
    erasableSyntaxOnly: true,
    exactOptionalPropertyTypes: true,
  };
  expect(typeErrorsIn(dir, ['use.ts', 'use-plain.ts'], options)).toEqual([]);

  const compile = {
    ...options,
    target: ts.ScriptTarget.ES2022,
    declaration: true,
    outDir: path.join(dir, 'out'),
    rootDir: dir,
  };
  expect(ts.createProgram([path.join(dir, 'use.ts')], compile).emit().diagnostics).toEqual([]);
  const script = "import('./out/use.js').then(({ size }) => console.log(size))";
  expect(execFileSync(process.execPath, ['-e', script], { cwd: dir, encoding: 'utf8' })).toBe('4\n');
});
