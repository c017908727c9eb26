import path from 'node:path';
import type { Plan } from '../compiler/plan.js';
import type { ImportStyle, Reflection } from '../reflection/reflection.js';
import { fail } from '../support/fault.js';
import type { DumpOptions } from './dump-options.js';
import { emitDeclarations, emitModule } from './emit.js';
import { withImports } from './link-imports.js';

/** The files of a dump, by path. */
export function render(
  plan: Plan,
  file: string,
  reflection: Reflection,
  options: DumpOptions,
): Promise<Map<string, string>> {
  const style = styleOf(file, reflection);
  return withImports(file, reflection, options, (linkageFor) => {
    const files = new Map([[file, emitModule(plan, linkageFor(style))]]);
    if (style !== 'ts') files.set(file.replace(/\.([cm]?)js$/, '.d.$1ts'), emitDeclarations(plan, linkageFor('types')));
    return files;
  });
}

export function assertDumpName(file: string): void {
  if (/(?<!\.d)\.[cm]?[jt]s$/.test(file)) return;
  fail(
    'INVALID_OUTPUT',
    `Cannot dump to "${path.basename(file)}".`,
    undefined,
    'Use a name that ends in .ts, .mjs, .cjs or .js.',
  );
}

function styleOf(file: string, reflection: Reflection): ImportStyle {
  if (file.endsWith('ts')) return 'ts';
  return file.endsWith('.mjs') || (file.endsWith('.js') && reflection.isEsm(file)) ? 'esm' : 'cjs';
}
