import path from 'node:path';
import vm from 'node:vm';
import { IS_BUN_OR_DENO } from './bun-or-deno.js';
import { isKilnFile } from './file-kinds.js';

interface VitestModule {
  readonly exports?: unknown;
  readonly evaluated?: boolean;
  readonly meta?: object;
}

interface VitestWorker {
  /** Vitest 4. */
  readonly evaluatedModules?: { getModulesByFile(file: string): Iterable<VitestModule> | undefined };
  /** Vitest 3 and older. */
  readonly moduleCache?: Map<string, VitestModule>;
}

interface VitestMocker {
  /** Vitest 4. */
  readonly moduleRunner?: { import(id: string): unknown };
  /** Vitest 3 and older. */
  readonly executor?: { executeFile(file: string): unknown };
}

function vitestWorker(): VitestWorker | undefined {
  return (globalThis as { __vitest_worker__?: VitestWorker }).__vitest_worker__;
}

/** Who loads modules in this process. Environment variables would not do: child processes inherit them. */
export function currentHost(): 'node' | 'jest' | 'vitest' {
  if (vitestWorker()) return 'vitest';
  if (IS_BUN_OR_DENO) return 'node';
  // Jest hands modules a `require` of its own, with no extension handlers.
  return require.extensions?.['.js'] ? 'node' : 'jest';
}

export function jestHasEsm(): boolean {
  return 'SourceTextModule' in vm;
}

export function dynamicImport(specifier: string): Promise<unknown> {
  return import(specifier);
}

/**
 * Vitest's own way to import, if it was told to inline Kiln. It inlines only the entry point, and leaves what that
 * requires to Node, so an `import()` in this file would still be Node's.
 */
export function inlinedVitestImport(): ((id: string) => unknown) | undefined {
  if (!vitestModule(path.join(__dirname, '../index.js'))) return undefined;
  const { moduleRunner, executor } = (globalThis as { __vitest_mocker__?: VitestMocker }).__vitest_mocker__ ?? {};
  return moduleRunner?.import.bind(moduleRunner) ?? executor?.executeFile.bind(executor);
}

/** A module that Vitest ran itself, rather than leaving it to Node. */
export function vitestModule(file: string): VitestModule | undefined {
  const worker = vitestWorker();
  const id = file.replaceAll('\\', '/');
  const modules = worker?.evaluatedModules?.getModulesByFile(id) ?? [worker?.moduleCache?.get(id)];
  return [...modules].find((module) => module?.exports && !(module.meta && 'externalize' in module.meta));
}

/** The `exports` conditions that the host applies besides `import` or `require`. */
export function hostConditions(): string[] {
  const custom = Array.from(nodeFlags().matchAll(/(?:^|\s)(?:--conditions|-C)[= ]"?([^\s"]+)/g), (match) => match[1]!);
  return currentHost() === 'node' ? ['node', 'node-addons', 'module-sync', ...custom] : ['node', ...custom];
}

let hooksAreKilns = false;

export function noteOwnHooks(): void {
  hooksAreKilns = true;
}

/** tsx, ts-node and their like. */
export function foreignLoaderRunsTypeScript(): boolean {
  if (hooksAreKilns) return false;
  if (IS_BUN_OR_DENO) return true;
  // Early releases with type stripping have a handler of their own, which cannot compile.
  const handler = require.extensions?.['.ts'];
  const isNodes = handler?.name === 'loadTS' && handler.toString().includes('loadSource(');
  return (handler !== undefined && !isNodes) || /\b(?:tsx|ts-node)\/esm\b/.test(nodeFlags());
}

/** Then its choice of format has to stand. Under the `kiln` command, no code of the user's ran before the hooks. */
export function nodeMayHaveRunTypeScript(): boolean {
  const strips = Boolean((process.features as { typescript?: unknown }).typescript);
  return strips && !foreignLoaderRunsTypeScript() && !isKilnFile(require.main?.filename ?? '');
}

function nodeFlags(): string {
  return [...process.execArgv, process.env.NODE_OPTIONS ?? ''].join(' ');
}
