import Module from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { foreignLoaderRunsTypeScript, noteOwnHooks } from './host.js';
import type * as Hooks from './module-hooks.js';
import type { Project } from './project.js';
import { transpile } from './transpile.js';

interface ModuleInternals {
  _resolveFilename: (request: string, parent?: { filename?: string | null }, ...rest: unknown[]) => string;
  registerHooks?: (hooks: object) => unknown;
}

const internals = Module as unknown as ModuleInternals;
let requireHooksInstalled = false;
let importHooksInstalled = false;

/** Hooks on this thread are faster, and also serve `require()` of an ES module. */
const HAS_SYNC_HOOKS = internals.registerHooks !== undefined && parseInt(process.versions.node) >= 24;

/** Teaches Node to run TypeScript, unless another loader has. The hooks stay for the life of the process. */
export function enableTypeScript(project: Project): void {
  if (requireHooksInstalled || foreignLoaderRunsTypeScript()) return;
  requireHooksInstalled = true;
  noteOwnHooks();
  process.setSourceMapsEnabled(true);
  installRequireHooks(enableImportHooks(project));
}

export function runsTypeScript(): boolean {
  return requireHooksInstalled || foreignLoaderRunsTypeScript();
}

export function enableImportHooks(project: Project): typeof Hooks {
  const hooks = require('./module-hooks.js') as typeof Hooks;
  if (importHooksInstalled) return hooks;
  importHooksInstalled = true;
  const data = { detectsSyntax: project.detectsSyntax, compiles: !foreignLoaderRunsTypeScript() };
  hooks.initialize(data);
  if (data.compiles && HAS_SYNC_HOOKS) internals.registerHooks!({ resolve: hooks.resolve, load: hooks.load });
  else Module.register(pathToFileURL(path.join(__dirname, 'module-hooks.js')), { data });
  return hooks;
}

function installRequireHooks({ currentProject, redirect }: typeof Hooks): void {
  const resolveFilename = internals._resolveFilename;
  internals._resolveFilename = function (request, parent, ...rest) {
    const hasOwnPaths = (rest[1] as { paths?: unknown } | undefined)?.paths !== undefined;
    const file = parent?.filename && !hasOwnPaths ? redirect(request, parent.filename, 'require') : undefined;
    return file ?? resolveFilename.call(this, request, parent, ...rest);
  };
  const compile = (module: object, file: string): void => {
    const project = currentProject();
    const isEsm = project.runsAsEsm(file);
    const code = transpile(project, file, isEsm ? 'esm' : 'cjs');
    try {
      (module as { _compile(...args: string[]): void })._compile(code, file, isEsm ? 'module' : 'commonjs');
    } catch (error) {
      if (isEsm && !HAS_SYNC_HOOKS) explainUnhookedImport(error);
      throw error;
    }
  };
  // Node tries each enumerable ending for every `require`, so a package would get its `lib.ts` in place of `lib/`.
  const handler = { value: compile, enumerable: false, writable: true, configurable: true };
  for (const ending of ['.ts', '.tsx', '.cts', '.mts']) Object.defineProperty(require.extensions, ending, handler);
}

function explainUnhookedImport(error: unknown): void {
  const { code } = Object(error) as NodeJS.ErrnoException;
  if (code !== 'ERR_MODULE_NOT_FOUND' && code !== 'ERR_UNKNOWN_FILE_EXTENSION') return;
  (error as Error).message +=
    '\nBefore Node 24, an ES module that CommonJS requires cannot import TypeScript. Load it with import(), or make both files ES modules.';
}
