import fs from 'node:fs';
import type { Options } from '@swc/core';
import type { Project } from './project.js';
import type { CompilerOptions } from './tsconfig.js';
import { withTypeImportsMarked } from './type-imports.js';

/** What was compiled ahead, until the hooks take it. */
const ready = new Map<string, { readonly text: string; readonly code: string }>();

/** Compiles one TypeScript file as its tsconfig says, with an inline source map. */
export function transpile(project: Project, file: string, format: 'esm' | 'cjs'): string {
  const text = format === 'esm' ? withTypeImportsMarked(project, file) : fs.readFileSync(file, 'utf8');
  const ahead = ready.get(file);
  ready.delete(file);
  if (format === 'cjs' && ahead?.text === text) return ahead.code;
  const options = swcOptions(file, format, project.tsconfigs.optionsFor(file));
  try {
    return loadSwc().transformSync(text, options).code;
  } catch (error) {
    throw asSyntaxError(error, file);
  }
}

/** Compiles to CommonJS on another thread, which `require` cannot wait for. A fault is left for `transpile` to meet. */
export async function transpileAhead(project: Project, file: string): Promise<void> {
  const text = project.disk.text(file) ?? '';
  try {
    const { code } = await loadSwc().transform(text, swcOptions(file, 'cjs', project.tsconfigs.optionsFor(file)));
    if (!require.cache[file]) ready.set(file, { text, code });
  } catch {
    ready.delete(file);
  }
}

let swc: typeof import('@swc/core') | undefined;

function loadSwc(): typeof import('@swc/core') {
  return (swc ??= require('@swc/core') as typeof import('@swc/core'));
}

function swcOptions(file: string, format: 'esm' | 'cjs', options: CompilerOptions): Options {
  const legacy = options.experimentalDecorators === true;
  const targetsOldClasses = /^es(?:[356]|201\d|202[01])$/i.test(options.target ?? '');
  return {
    filename: file,
    // A source map holds URLs, in which `#` and `%` would mean something else.
    sourceFileName: `./${encodeURIComponent(file.replace(/^.*[\\/]/, ''))}`,
    swcrc: false,
    configFile: false,
    sourceMaps: 'inline',
    inputSourceMap: false,
    inlineSourcesContent: false,
    module: format === 'esm' ? { type: 'nodenext' } : { type: 'commonjs', ignoreDynamic: true },
    jsc: {
      target: 'es2022',
      keepClassNames: true,
      parser: { syntax: 'typescript', tsx: file.endsWith('x'), decorators: true },
      experimental: { keepImportAttributes: true },
      transform: {
        ...(legacy ? { legacyDecorator: true } : { decoratorVersion: '2023-11' }),
        decoratorMetadata: legacy && options.emitDecoratorMetadata === true,
        useDefineForClassFields: options.useDefineForClassFields ?? !targetsOldClasses,
        verbatimModuleSyntax: options.verbatimModuleSyntax === true,
        react: options.jsx?.startsWith('react-jsx')
          ? { runtime: 'automatic', importSource: options.jsxImportSource }
          : { pragma: options.jsxFactory, pragmaFrag: options.jsxFragmentFactory },
      },
    },
  };
}

/** swc throws a drawing of the source. The stack is all that survives the way from the hooks' thread, so it holds the place. */
function asSyntaxError(error: unknown, file: string): unknown {
  const report = String((error as Error | undefined)?.message ?? error);
  const reason = /^\s*[x×] (.+)$/m.exec(report)?.[1];
  const marked = /^\s*(\d+) [|│].*\n\s*[:·] ([^^\n]*)\^/m.exec(report);
  if (reason === undefined) return error;
  const place = marked ? `${marked[1]}:${marked[2]!.length + 1}` : (/:(\d+:\d+)\]/.exec(report)?.[1] ?? '1:1');
  return Object.assign(new SyntaxError(reason), { stack: `SyntaxError: ${reason}\n    at ${file}:${place}` });
}
