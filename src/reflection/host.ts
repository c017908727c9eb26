import vm from 'node:vm';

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

function vitestWorker(): VitestWorker | undefined {
  return (globalThis as { __vitest_worker__?: VitestWorker }).__vitest_worker__;
}

/** Who loads modules in this process. Environment variables would not do: child processes inherit them. */
export function currentHost(): 'node' | 'jest' | 'vitest' {
  if (vitestWorker()) return 'vitest';
  // Jest hands modules a `require` of its own, with no extension handlers.
  return require.extensions?.['.js'] ? 'node' : 'jest';
}

export function jestHasEsm(): boolean {
  return 'SourceTextModule' in vm;
}

export function dynamicImport(specifier: string): Promise<unknown> {
  return import(specifier);
}

/** With `server.deps.inline`, Vitest has rewritten Kiln's `import()` into its own. */
export function isInlinedByVitest(): boolean {
  return !/\bimport\(/.test(dynamicImport.toString());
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
  const flags = [...process.execArgv, process.env.NODE_OPTIONS ?? ''].join(' ');
  const custom = Array.from(flags.matchAll(/(?:^|\s)(?:--conditions|-C)[= ]"?([^\s"]+)/g), (match) => match[1]!);
  return currentHost() === 'node' ? ['node', 'node-addons', 'module-sync', ...custom] : ['node', ...custom];
}
