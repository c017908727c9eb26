// The runtime imports nothing, so that it bundles for any platform; what Node offers is looked for when needed.

const host = (globalThis as { process?: Partial<NodeJS.Process> }).process;

export function processVariables(): Record<string, string | undefined> {
  return host?.env ?? {};
}

export function workingDirectory(): string {
  return host?.cwd?.() ?? '.';
}

/** The part of `AsyncLocalStorage` that the runtime uses. */
export interface AsyncStorage<T> {
  run<Result>(store: T, work: () => Result): Result;
  getStore(): T | undefined;
}

export function createAsyncStorage<T>(): AsyncStorage<T> | undefined {
  const Storage =
    (globalThis as { AsyncLocalStorage?: new <Store>() => AsyncStorage<Store> }).AsyncLocalStorage ??
    host?.getBuiltinModule?.('node:async_hooks')?.AsyncLocalStorage;
  return Storage && new Storage<T>();
}

export function warn(error: Error): void {
  host?.emitWarning?.(error);
}

const warned = new Set<string>();

export function warnDeprecated(message: string): void {
  if (warned.has(message)) return;
  warned.add(message);
  host?.emitWarning?.(message, { type: 'DeprecationWarning', code: 'KILN_DEPRECATED' });
}

/** A failure gives only its code, because the system's message holds the path. */
export function readTextFile(directory: string, file: string): string | { readonly code: string } {
  if (!host?.getBuiltinModule) return { code: 'no file system on this platform' };
  try {
    const bytes = host
      .getBuiltinModule('node:fs')
      .readFileSync(host.getBuiltinModule('node:path').resolve(directory, file));
    const encoding =
      bytes[0] === 0xff && bytes[1] === 0xfe
        ? 'utf-16le'
        : bytes[0] === 0xfe && bytes[1] === 0xff
          ? 'utf-16be'
          : 'utf-8';
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch (error) {
    return { code: (error as NodeJS.ErrnoException).code ?? 'unknown' };
  }
}
