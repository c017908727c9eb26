// What Kiln's hooks do to TypeScript. It all runs on the main thread, which has the compiler.
import { lexedExports } from '../analysis/lexed-exports.js';
import { Project } from '../analysis/project.js';
import type { Verb } from '../analysis/resolver.js';
import { isEditorMode } from '../support/editor-mode.js';
import { isHostModule, isPathSpecifier, isProjectCode, isTypeScript } from '../support/file-kinds.js';
import { digestOf, firstRunAs } from './run-texts.js';

/** An ES module for Node, and the files that its specifiers mean where Node would not find them. */
export interface CompiledModule {
  readonly source: string;
  readonly redirects: readonly (readonly [specifier: string, file: string])[];
}

/** Hooks outlive builds, so what they know of the disk has to expire. */
const VIEW_LIFETIME_MS = 1000;

let view: { project: Project; usedAt: number } | undefined;

/** Has the hooks see the disk as this build does. */
export function compileFor(project: Project): void {
  view = { project, usedAt: performance.now() };
}

/** For work that has no build at hand. */
export function withView<T>(work: (project: Project) => T): T {
  if (!view || performance.now() - view.usedAt > VIEW_LIFETIME_MS)
    compileFor(view?.project.afresh() ?? new Project('.'));
  const current = view!;
  try {
    return work(current.project);
  } finally {
    current.usedAt = performance.now();
  }
}

/** The file that a specifier means where Node would not find it by itself. */
export function redirect(specifier: string, importer: string, verb: Verb): string | undefined {
  const fromTypeScript = isTypeScript(importer);
  if (!(fromTypeScript || (isProjectCode(importer) && isPathSpecifier(specifier)))) return undefined;
  const module = withView(({ resolver }) => resolver.resolve(specifier, importer, verb)?.module);
  if (module === undefined || isHostModule(module)) return undefined;
  return fromTypeScript || isTypeScript(module) ? module : undefined;
}

/** A file as tsc would write it, in the format that Node runs it in. */
export function compileFile(file: string): { code: string; isEsm: boolean } {
  const { emit } = require('../analysis/emitter.js') as typeof import('../analysis/emitter.js');
  return withView((project) => {
    const isEsm = project.runsAsEsm(file);
    const code = emit(isEditorMode() ? sparingServices(project, file) : project, file, isEsm ? 'esm' : 'cjs');
    firstRunAs(file, digestOf(project.files, file));
    return { code, isEsm };
  });
}

function sparingServices(project: Project, file: string): Project {
  const { withImportsNamed } = require('../analysis/name-imports.js') as typeof import('../analysis/name-imports.js');
  const text = withImportsNamed(project, file);
  return text === undefined ? project : project.afresh(new Map([...project.files.unsaved, [file, text]]));
}

/** A file for `import`. */
export function compileModule(file: string): CompiledModule {
  const { code, isEsm } = compileFile(file);
  if (!isEsm) return { source: facadeOf(file, code), redirects: [] };
  const specifiers = withView(({ imports }) => imports.specifiersIn(file, code));
  const redirects = specifiers.flatMap((specifier) => {
    const target = redirect(specifier, file, 'import');
    return target === undefined ? [] : [[specifier, target] as const];
  });
  return { source: code, redirects };
}

/** Lets an ES module import TypeScript that compiles to CommonJS, and get the one copy that `require` has. */
function facadeOf(file: string, code: string): string {
  const exported = withView(({ resolver, files }) =>
    lexedExports(file, resolver, (each) =>
      each === file ? code : isTypeScript(each) ? compileFile(each).code : files.text(each),
    ),
  );
  const names = [...exported].filter((name) => name !== 'default' && name !== '__esModule');
  return [
    `import { createRequire } from 'node:module';`,
    `const all = createRequire(import.meta.url)(${JSON.stringify(file)});`,
    `export default all?.__esModule && 'default' in all ? all.default : all;`,
    ...names.map((name, at) => {
      const quoted = JSON.stringify(name);
      return `const value${at} = all[${quoted}]; export { value${at} as ${quoted} };`;
    }),
  ].join('\n');
}
