import Module from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { MessageChannel } from 'node:worker_threads';
import { rememberIfCompilers } from '../analysis/compiler-failure.js';
import { foreignLoaderRunsTypeScript, noteOwnHooks } from '../support/host.js';
import { compileFile, compileModule, redirect } from './compile-modules.js';
import * as hooks from './module-hooks.js';

interface ModuleInternals {
  _resolveFilename: (request: string, parent?: { filename?: string | null }, ...rest: unknown[]) => string;
  registerHooks?: (hooks: object) => unknown;
}

const internals = Module as unknown as ModuleInternals;
let requireHooksInstalled = false;
let importHooksInstalled = false;

/** Hooks on this thread are faster, and also serve `require()` of an ES module. Before Node 24 they had faults. */
const HAS_SYNC_HOOKS = internals.registerHooks !== undefined && parseInt(process.versions.node) >= 24;

/** Teaches Node to run TypeScript, unless another loader has. The hooks stay for the life of the process. */
export function enableTypeScript(): void {
  if (requireHooksInstalled || foreignLoaderRunsTypeScript()) return;
  requireHooksInstalled = true;
  noteOwnHooks();
  process.setSourceMapsEnabled(true);
  // Hooks that were installed only to run changed files again do not compile.
  importHooksInstalled = false;
  enableImportHooks();
  installRequireHooks();
}

export function runsTypeScript(): boolean {
  return requireHooksInstalled || foreignLoaderRunsTypeScript();
}

export function enableImportHooks(): void {
  if (importHooksInstalled || typeof Module.register !== 'function') return;
  importHooksInstalled = true;
  if (HAS_SYNC_HOOKS) {
    hooks.initialize({ compile: requireHooksInstalled ? compileModule : undefined });
    internals.registerHooks!({ resolve: hooks.resolve, load: hooks.load });
    return;
  }
  const { port1, port2 } = new MessageChannel();
  port1.on('message', ({ id, file }: hooks.CompileRequest) => {
    try {
      port1.postMessage({ id, module: compileModule(file) } satisfies hooks.CompileAnswer);
    } catch (error) {
      rememberIfCompilers(error);
      port1.postMessage({ id, error } satisfies hooks.CompileAnswer);
    }
  });
  port1.unref();
  const data = { port: requireHooksInstalled ? port2 : undefined };
  Module.register(pathToFileURL(path.join(__dirname, 'module-hooks.js')), { data, transferList: [port2] });
}

function installRequireHooks(): void {
  const resolveFilename = internals._resolveFilename;
  internals._resolveFilename = function (request, parent, ...rest) {
    const hasOwnPaths = (rest[1] as { paths?: unknown } | undefined)?.paths !== undefined;
    const file = parent?.filename && !hasOwnPaths ? redirect(request, parent.filename, 'require') : undefined;
    return file ?? resolveFilename.call(this, request, parent, ...rest);
  };
  const compile = (module: object, file: string): void => {
    const { code, isEsm } = compileFile(file);
    if (isEsm && HAS_SYNC_HOOKS) hooks.noteRedirects(file, compileModule(file));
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
