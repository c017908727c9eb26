import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { ContainerBuilder } from 'kiln-di';
import ts from '../../tools/typescript.js';
import { project, ROOT, writeFiles } from '../support/project.js';
import { typeErrorsIn } from './type-errors.js';
import { dumped, SERVICES, USE } from './typed-project.js';

const OLDEST_TSC = path.join(ROOT, 'tools/node_modules/typescript-4.3/lib/tsc.js');

const DECORATED = `
import { Inject, Required, Tag } from 'kiln-di/decorators';
@Tag('step')
export class Step {
  constructor(@Inject('db') readonly db: object) {}
  @Required() setUp(): void {}
  // @ts-expect-error
  @Required() field = 1;
}`;

test('TypeScript 4.3 checks dumps, the runtime and the decorators as strictly as later versions', async () => {
  const dir = await dumped(SERVICES, 'container.gen.ts', 'plain.gen.js', 'lazy.gen.ts');
  const builder = new ContainerBuilder({ projectDir: dir });
  await builder.load('services.yaml');
  for (const file of ['alone/a.gen.ts', 'alone-plain/a.gen.js']) await builder.dump(file, { standalone: true });
  const compilerOptions = {
    ...{ strict: true, noUnusedLocals: true, noEmit: true, experimentalDecorators: true },
    ...{ target: 'es2019', lib: ['es2019'], module: 'commonjs', types: [] },
  };
  writeFiles(dir, {
    'tsconfig.json': JSON.stringify({ compilerOptions }),
    'events.d.ts': "declare module 'node:events' { export class EventEmitter {} }",
    'use.ts': USE('container.gen.js'),
    'use-plain.ts': USE('plain.gen.js'),
    'use-lazy.ts': USE('lazy.gen.js'),
    'decorated.ts': DECORATED,
  });
  const { stdout, stderr, status } = spawnSync(process.execPath, [OLDEST_TSC], { cwd: dir, encoding: 'utf8' });
  expect({ stdout, stderr, status }).toEqual({ stdout: '', stderr: '', status: 0 });
});

test('a later version gets the whole library of disposables with the runtime', () => {
  const dir = project({
    'package.json': '{"type": "module"}',
    'use.ts': `
      import type { Container } from 'kiln-di/runtime';
      declare const container: Container;
      await using scope = container.createScope();
      new AsyncDisposableStack().use(scope);`,
  });
  expect(typeErrorsIn(dir, ['use.ts'], { module: ts.ModuleKind.NodeNext, types: [] })).toEqual([]);
});
