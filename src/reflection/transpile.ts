import fs from 'node:fs';
import { stripVTControlCharacters } from 'node:util';
import type { Options } from '@swc/core';
import { SourceFile } from '../support/source-location.js';
import { withAccessorsSpelledOut } from './accessor-fields.js';
import type { Project } from './project.js';
import { parseProgram } from './syntax.js';
import type { CompilerOptions } from './tsconfig.js';
import { withTypeImportsMarked } from './type-imports.js';

/** What was compiled ahead, until the hooks take it. */
const ready = new Map<string, { readonly text: string; readonly code: string }>();

/** Compiles one TypeScript file as its tsconfig says, with an inline source map. */
export function transpile(project: Project, file: string, format: 'esm' | 'cjs'): string {
  const text = fs.readFileSync(file, 'utf8');
  const ahead = ready.get(file);
  ready.delete(file);
  if (format === 'cjs' && ahead?.text === text) return ahead.code;
  // Nothing else that reads a module, be it Node or the reader of signatures, takes UTF-16.
  if (/^\ufffd{2}[^]?\0/.test(text)) throw syntaxError('The file is UTF-16. Save it as UTF-8.', file, 1, 1);
  const options = swcOptions(file, format, project.tsconfigs.optionsFor(file));
  const source = text.replace(/^\ufeff/, '');
  try {
    return loadSwc().transformSync(inputFor(project, file, source), options).code;
  } catch (error) {
    throw located(error, new SourceFile(file, source));
  }
}

/** Compiles to CommonJS on another thread, which `require` cannot wait for. A fault is left for `transpile` to meet. */
export async function transpileAhead(project: Project, file: string): Promise<void> {
  const text = project.disk.text(file) ?? '';
  try {
    const options = swcOptions(file, 'cjs', project.tsconfigs.optionsFor(file));
    const { code } = await loadSwc().transform(inputFor(project, file, text), options);
    if (!require.cache[file]) ready.set(file, { text, code });
  } catch {
    ready.delete(file);
  }
}

let swc: typeof import('@swc/core') | undefined;

function loadSwc(): typeof import('@swc/core') {
  return (swc ??= require('@swc/core') as typeof import('@swc/core'));
}

/** The file's text, changed within its lines wherever swc would not do as tsc does. */
function inputFor(project: Project, file: string, source: string): string {
  const text = withTypeImportsMarked(project, file, source);
  const isLegacy = project.tsconfigs.optionsFor(file).experimentalDecorators === true;
  return isLegacy && /\baccessor\s/.test(text) ? withAccessorsSpelledOut(text, file) : text;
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
        react:
          options.jsx?.startsWith('react-jsx') || options.jsxImportSource !== undefined
            ? { runtime: 'automatic', importSource: options.jsxImportSource }
            : { pragma: options.jsxFactory, pragmaFrag: options.jsxFragmentFactory },
      },
    },
  };
}

/** swc throws a drawing of the source, in which a tab or a wide character takes several columns. */
function located(error: unknown, source: SourceFile): unknown {
  const report = stripVTControlCharacters(String((error as Error | undefined)?.message ?? error));
  const reason = /^\s*[x×] (.+)$/m.exec(report)?.[1];
  if (reason === undefined) return error;
  const marked = /^\s*(\d+) [|│](?: ,->| ╭─▶|.*\n\s*[:·] ( *)[\^─┬▲])/m.exec(report);
  const line = Number(marked?.[1] ?? /:(\d+):\d+\]/.exec(report)?.[1] ?? 1);
  const column = parserColumn(source, line) ?? (marked?.[2]?.length ?? 0) + 1;
  return syntaxError(reason, source.file, line, column);
}

function parserColumn(source: SourceFile, line: number): number | undefined {
  let offsets: (number | undefined)[];
  try {
    offsets = parseProgram(source.text, source.file).errors.map((error) => (error as { pos?: number }).pos);
  } catch (error) {
    offsets = [(error as { pos?: number }).pos];
  }
  return offsets.map((offset) => source.at(offset ?? 0)).find((place) => place.line === line)?.column;
}

/** The stack is all that survives the way from the hooks' thread, so it holds the place. */
function syntaxError(reason: string, file: string, line: number, column: number): SyntaxError {
  return Object.assign(new SyntaxError(reason), { stack: `SyntaxError: ${reason}\n    at ${file}:${line}:${column}` });
}
