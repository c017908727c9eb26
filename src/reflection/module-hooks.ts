// Node's hooks for ES modules. Where Node runs them on a thread of their own, this file is that thread's entry.
import { fileURLToPath, pathToFileURL } from 'node:url';
import { isPathSpecifier, isProjectCode, isTypeScript } from '../support/file-kinds.js';
import { Project } from './project.js';
import { urlForImporter } from './rerun-url.js';
import type { Verb } from './resolver.js';
import { Symbols } from './symbols.js';
import { keyOf } from './syntax.js';
import { transpile } from './transpile.js';

export interface HookSettings {
  readonly detectsSyntax: boolean;
  /** False when another loader does that, and the hooks only serve to run changed files again. */
  readonly compiles: boolean;
}

interface Resolution {
  readonly url: string;
}

/** Hooks outlive builds, so what they know of the disk has to expire. */
const VIEW_LIFETIME_MS = 1000;

let settings: HookSettings = { detectsSyntax: false, compiles: true };
let view: { project: Project; madeAt: number } | undefined;

export function initialize(given: HookSettings): void {
  settings = given;
}

export function currentProject(): Project {
  const now = performance.now();
  if (!view || now - view.madeAt > VIEW_LIFETIME_MS)
    view = { project: new Project('.', settings.detectsSyntax), madeAt: now };
  return view.project;
}

/** The file that a specifier means where Node would not find it by itself. */
export function redirect(specifier: string, importer: string, verb: Verb): string | undefined {
  const fromTypeScript = isTypeScript(importer);
  if (!settings.compiles || !(fromTypeScript || (isProjectCode(importer) && isPathSpecifier(specifier))))
    return undefined;
  const module = currentProject().resolver.resolve(specifier, importer, verb)?.module;
  if (module === undefined || module.startsWith('node:')) return undefined;
  return fromTypeScript || isTypeScript(module) ? module : undefined;
}

export function resolve(
  specifier: string,
  context: { readonly parentURL?: string; readonly conditions: Iterable<string> },
  next: (specifier: string, context: unknown) => Resolution | Promise<Resolution>,
): Resolution | Promise<Resolution> {
  const { parentURL } = context;
  if (!parentURL?.startsWith('file:') || ![...context.conditions].includes('import')) return next(specifier, context);
  const versioned = (found: Resolution): Resolution => ({ ...found, url: urlForImporter(found.url, parentURL) });
  const importer = fileURLToPath(parentURL);
  const asWritten = redirect(specifier, importer, 'import');
  // A path in an ES module is a URL, whose query or fragment asks for another instance.
  const suffix = asWritten === undefined && isPathSpecifier(specifier) ? (/[?#].*/s.exec(specifier)?.[0] ?? '') : '';
  const file = suffix ? redirect(specifier.slice(0, -suffix.length), importer, 'import') : asWritten;
  if (file === undefined) {
    const found = next(specifier, context);
    return found instanceof Promise ? found.then(versioned) : versioned(found);
  }
  const attributes = file.endsWith('.json') ? { importAttributes: { type: 'json' } } : {};
  const found = { url: pathToFileURL(file).href + suffix, shortCircuit: true, ...attributes };
  return versioned(found);
}

export function load(
  url: string,
  context: { readonly conditions?: Iterable<string> },
  next: (url: string, context: unknown) => unknown,
): unknown {
  const file = settings.compiles && url.startsWith('file:') ? fileURLToPath(url) : '';
  if (!isTypeScript(file) || [...(context.conditions ?? [])].includes('require')) return next(url, context);
  const project = currentProject();
  const source = project.runsAsEsm(file) ? transpile(project, file, 'esm') : facadeOf(file, project);
  return { format: 'module', source, shortCircuit: true };
}

/** Lets an ES module import TypeScript that compiles to CommonJS, and get the one copy that `require` has. */
function facadeOf(file: string, project: Project): string {
  const exported = new Set([...new Symbols(project).exportNamesOf(file), ...assignedNames(file, project)]);
  const names = [...exported].filter((name) => name !== 'default');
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

/** Node finds the keys of `export = { … }` in what tsc makes of it. */
function assignedNames(file: string, project: Project): string[] {
  const assignment = project.sources.programOf(file)?.body.find((statement) => statement.type === 'TSExportAssignment');
  if (assignment?.expression.type !== 'ObjectExpression') return [];
  return assignment.expression.properties.flatMap((property) => keyOf(property) ?? []);
}
