// Node's hooks for ES modules. Where Node runs them on a thread of their own, this file is that thread's entry.
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { MessagePort } from 'node:worker_threads';
import {
  isDeclarationFile,
  isPathSpecifier,
  isProjectCode,
  isTypeScript,
  typeScriptTwins,
} from '../support/file-kinds.js';
import { realPathOf } from '../support/real-path.js';
import type { CompiledModule } from './compile-modules.js';
import { urlForImporter } from './rerun-url.js';

/** With neither, another loader compiles, and the hooks only serve to run changed files again. */
export interface HookSettings {
  readonly compile?: (file: string) => CompiledModule;
  /** Leads to the main thread, which answers each `CompileRequest` with a `CompileAnswer`. */
  readonly port?: MessagePort;
}

export interface CompileRequest {
  readonly id: number;
  readonly file: string;
}

export interface CompileAnswer {
  readonly id: number;
  readonly module?: CompiledModule;
  readonly error?: unknown;
}

interface Resolution {
  readonly url: string;
}

/** What tsc wrote for a bundler has no endings either. */
const ENDINGS = ['.ts', '.tsx', '/index.ts', '/index.tsx', '.js', '/index.js'];

let compile: ((file: string) => CompiledModule | Promise<CompiledModule>) | undefined;
/** They come with each module, since the main thread cannot be asked while it waits in `import.meta.resolve()`. */
const redirects = new Map<string, ReadonlyMap<string, string>>();

export function initialize(settings: HookSettings): void {
  compile = settings.port ? compileThrough(settings.port) : settings.compile;
}

function compileThrough(port: MessagePort): (file: string) => Promise<CompiledModule> {
  const waiting = new Map<number, (answer: CompileAnswer) => void>();
  let count = 0;
  port.on('message', (answer: CompileAnswer) => {
    waiting.get(answer.id)!(answer);
    waiting.delete(answer.id);
    // Node takes an idle hooks' thread for a sign that an import will never finish.
    if (waiting.size === 0) port.unref();
  });
  port.unref();
  return async (file) => {
    const id = ++count;
    port.ref();
    port.postMessage({ id, file } satisfies CompileRequest);
    const { module, error } = await new Promise<CompileAnswer>((resolve) => waiting.set(id, resolve));
    if (!module) throw error;
    return module;
  };
}

/** For JavaScript that imports TypeScript, and for a specifier that is computed. */
function sourceAt(specifier: string, importer: string): string | undefined {
  if (!isPathSpecifier(specifier) || !(isTypeScript(importer) || isProjectCode(importer))) return undefined;
  const place = path.resolve(path.dirname(importer), specifier);
  const isFile = (file: string): boolean => fs.existsSync(file) && fs.statSync(file).isFile();
  if (!isTypeScript(importer) && isFile(place)) return undefined;
  const sources = [...typeScriptTwins(place), ...ENDINGS.map((end) => place + end)];
  const found = sources.find((file) => !isDeclarationFile(file) && isFile(file));
  return found && realPathOf(found);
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
  // A path in an ES module is a URL, whose query or fragment asks for another instance.
  const known = redirects.get(importer)?.get(specifier);
  const suffix = known === undefined && isPathSpecifier(specifier) ? (/[?#].*/s.exec(specifier)?.[0] ?? '') : '';
  const file = known ?? (compile && sourceAt(specifier.slice(0, specifier.length - suffix.length), importer));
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
  const file = url.startsWith('file:') ? fileURLToPath(url) : '';
  if (!compile || !isTypeScript(file) || [...(context.conditions ?? [])].includes('require')) return next(url, context);
  const finish = (module: CompiledModule): unknown => {
    redirects.set(file, new Map(module.redirects));
    return { format: 'module', source: module.source, shortCircuit: true };
  };
  const compiled = compile(file);
  return compiled instanceof Promise ? compiled.then(finish) : finish(compiled);
}

/** For an ES module that `require` compiled, whose imports come here all the same. */
export function noteRedirects(file: string, module: CompiledModule): void {
  redirects.set(file, new Map(module.redirects));
}
