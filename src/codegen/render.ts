import path from 'node:path';
import type { Plan } from '../compiler/plan.js';
import type { ImportStyle } from './import-planner.js';
import type { Reflection } from '../execution/reflection.js';
import { isAbsoluteReference } from '../model/code-reference.js';
import { fail, type Fault } from '../support/fault.js';
import { RUNTIME_PACKAGE } from '../support/kiln-packages.js';
import { NOWHERE } from '../support/source-location.js';
import type { DumpOptions } from './dump-options.js';
import { emitDeclarations, emitModule } from './emit.js';
import type { Linkage } from './imports.js';
import { keepOnly } from './keep-only.js';
import type { LazyImportStyle } from './lazy-imports.js';
import { withImports } from './link-imports.js';
import { assertCanRun, runtimePackageFor } from './runtime-package.js';
import { runtimeCopy, runtimeFileFor } from './standalone-runtime.js';

/** The files of a dump, by path. */
export async function render(
  wholePlan: Plan,
  file: string,
  reflection: Reflection,
  options: DumpOptions,
  warn?: (warning: Fault) => void,
): Promise<Map<string, string>> {
  assertOptions(options);
  const style = styleOf(file, reflection);
  const only = options.only?.map((id) =>
    typeof id === 'string' ? keyOrText(id, reflection) : reflection.codes.unify(reflection.codes.of(id)),
  );
  const plan = only ? keepOnly(wholePlan, only) : wholePlan;
  const runtimeFile = options.standalone ? runtimeFileFor(file) : undefined;
  if (runtimeFile === file)
    fail(
      'INVALID_OUTPUT',
      `"${path.basename(file)}" is the name of the runtime's copy.`,
      undefined,
      'Choose another name.',
    );

  const runtimePackage = runtimeFile ? undefined : runtimePackageFor(reflection.project, file, warn);
  const checkRuntime = runtimePackage && assertCanRun.bind(undefined, reflection.project, runtimePackage);

  const files = await withImports(plan, file, reflection, options, warn, (linkageFor) => {
    const linkage = linkageFor(style);
    const lazyImports = options.lazyImports ? lazyImportStyleOf(file, linkage) : undefined;
    const runtime = runtimeFile ? specifierOf(runtimeFile, linkage) : runtimePackage && RUNTIME_PACKAGE;
    const emitOptions = { lazyImports, runtime, checkRuntime };
    const emitted = new Map([[file, emitModule(plan, linkage, emitOptions)]]);
    if (style !== 'ts') emitted.set(declarationFileOf(file), emitDeclarations(plan, linkageFor('types'), emitOptions));
    return emitted;
  });
  if (runtimeFile) files.set(runtimeFile, runtimeCopy(style));
  if (runtimeFile && style !== 'ts') files.set(declarationFileOf(runtimeFile), runtimeCopy('types'));
  return files;
}

/** `typeId()` names a type by its whole path, and a plan by its key. */
function keyOrText(id: string, reflection: Reflection): string {
  const site = isAbsoluteReference(id) ? reflection.loader.siteNamed({ reference: id, location: NOWHERE }) : undefined;
  return (site && reflection.analysis.typeNamed(site)?.key) ?? id;
}

function assertOptions({ only }: DumpOptions): void {
  const isId = (id: unknown): boolean => typeof id === 'string' || typeof id === 'function';
  if (only === undefined || (Array.isArray(only) && only.length > 0 && only.every(isId))) return;
  fail(
    'INVALID_ARGUMENT',
    'The "only" option of dump() must be a list of one or more ids.',
    undefined,
    "Write it as { only: ['mailer', Signup] }.",
  );
}

function declarationFileOf(file: string): string {
  return file.replace(/\.([cm]?)js$/, '.d.$1ts');
}

/** A TypeScript dump ends this path as it ends those of the user's modules. */
function specifierOf(runtimeFile: string, linkage: Linkage): string {
  const site = { module: runtimeFile, name: 'instantiate', members: [] };
  return (linkage.style === 'ts' ? linkage.typeSpecifier?.(site) : undefined) ?? `./${path.basename(runtimeFile)}`;
}

function lazyImportStyleOf(file: string, { style, isCommonJs }: Linkage): LazyImportStyle {
  return style === 'cjs' || isCommonJs || file.endsWith('.cts') ? 'require' : 'import';
}

function styleOf(file: string, reflection: Reflection): ImportStyle {
  if (file.endsWith('ts')) return 'ts';
  return file.endsWith('.mjs') || (file.endsWith('.js') && reflection.project.files.statedFormat(file) === 'esm')
    ? 'esm'
    : 'cjs';
}
