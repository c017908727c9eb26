import fs from 'node:fs';
import path from 'node:path';
import type { Program } from 'typescript/sync';
import { CLOCK_TICK_MS } from '../support/clock-tick.js';
import { isDeclarationFile, isTypeScript } from '../support/file-kinds.js';
import { memo } from '../support/memo.js';
import { SourceFile } from '../support/source-location.js';
import { ambientFilesOf } from './ambient-files.js';
import { emitOptions, hasInterop } from './compiler-options.js';
import { isCurrent, programFor } from './compiler.js';
import type { Project } from './project.js';
import { firstSyntaxError } from './syntax.js';

interface Emitting {
  readonly program: Program;
  readonly roots: readonly string[];
  readonly files: ReadonlySet<string>;
  readonly readAt: number;
}

const INTEROP_CALL = /\b(?:tslib_\d+\.)?__import(?:Star|Default)(?=\(require\()/g;

const programs = new WeakMap<Project, Map<string, Emitting>>();

/** What tsc writes for a file, with an inline source map. */
export function emit(project: Project, file: string, format: 'esm' | 'cjs'): string {
  const text = project.files.read(file) ?? '';
  // Node takes no module in UTF-16, so the application could not run it from its source either.
  if (/^\ufffd{2}[^]?\0/.test(text)) throw syntaxError('The file is UTF-16. Save it as UTF-8.', file, 1, 1);
  const program = programWith(project, file, format);
  const error = firstSyntaxError(program, file);
  if (error) {
    const { line, column } = new SourceFile(file, text).at(error.pos);
    throw syntaxError(error.text, file, line, column);
  }

  const outputs = [...program.getJavaScriptEmit([file]).outputFiles];
  const [code, map] = [/\.[cm]?jsx?$/, /\.map$/].map((name) => outputs.find(([each]) => name.test(each))?.[1].text);
  if (code === undefined || map === undefined) throw syntaxError('It holds only declarations.', file, 1, 1);
  // A source map holds URLs, in which `#` and `%` would mean something else.
  const sources = [`./${encodeURIComponent(path.basename(file))}`];
  const inlined = Buffer.from(JSON.stringify({ ...(JSON.parse(map) as object), sources })).toString('base64');
  // TypeScript 7 always wraps what it requires. Before 6, that took `esModuleInterop`.
  const unwrapped = hasInterop(project.tsconfigs.ownerOf(file))
    ? code
    : code.replace(INTEROP_CALL, (helper) => ' '.repeat(helper.length));
  return unwrapped.replace(/(?<=\/\/# sourceMappingURL=).*\s*$/, `data:application/json;base64,${inlined}`);
}

function programWith(project: Project, file: string, format: 'esm' | 'cjs'): Program {
  const config = project.tsconfigs.ownerOf(file);
  const name = `emit ${format} ${config.file}`;
  const kept = memo(programs, project, () => new Map());
  const last = kept.get(name);
  const changedAt = fs.statSync(file, { throwIfNoEntry: false })?.ctimeMs ?? 0;
  const isFresh = last !== undefined && isCurrent(name, last.program) && changedAt < last.readAt;
  if (isFresh && last.files.has(file)) return last.program;

  const belongs = (each: string): boolean =>
    isTypeScript(each) && !isDeclarationFile(each) && project.tsconfigs.ownerOf(each) === config;
  const earlier = last?.roots ?? ambientFilesOf(project, config);
  const roots = [...new Set([...earlier, ...[...project.modules].filter(belongs), file])];
  const readAt = isFresh ? last.readAt : Date.now() - CLOCK_TICK_MS;
  const program = programFor(name, {
    roots,
    options: emitOptions(config, format),
    files: project.files.unsaved,
    changed: isFresh ? [] : 'all',
  });
  // What came in through node_modules is emitted only once it is a root.
  const emitted = program.getSourceFileNames().map((each) => path.normalize(each));
  const isOwn = (each: string): boolean => project.files.packageOf(each) === project.files.packageOf(file);
  const files = new Set([...roots, ...emitted.filter((each) => !each.includes('node_modules') && isOwn(each))]);
  kept.set(name, { program, roots, files, readAt });
  return program;
}

/** The stack is all that survives the way through the hooks' thread, so it holds the place. */
function syntaxError(reason: string, file: string, line: number, column: number): SyntaxError {
  return Object.assign(new SyntaxError(reason), { stack: `SyntaxError: ${reason}\n    at ${file}:${line}:${column}` });
}
