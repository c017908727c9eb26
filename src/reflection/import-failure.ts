import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { firstUserFrame } from '../support/call-site.js';
import { BuildError, messageOf } from '../support/fault.js';
import type { SourceLocation } from '../support/source-location.js';
import { isGeneratedFile } from '../support/generated-file.js';
import { isInstalled, isProjectCode } from '../support/file-kinds.js';
import { ImportGraph } from './import-graph.js';
import type { Project } from './project.js';
import { StalledImport } from './stalled-imports.js';

const STALLED_HINT =
  'A file that awaits the build cannot be imported by it. Exclude it from the scan, and keep services out of it and of the files that import it.';
const DUMP_HINT =
  'If this is the generated container, the build cannot depend on it. Use "import type", or take a Container as a constructor parameter, or exclude the importing file from the scan.';

/** Reports what importing `file` threw, at the place in the user's code that is to blame. */
export function importFailure(project: Project, file: string, cause: unknown, from: SourceLocation): BuildError {
  if (cause instanceof BuildError) return cause;
  const reason = messageOf(cause).split('\nRequire stack:')[0]!;
  const name = path.isAbsolute(file) ? path.relative(project.dir, file).replaceAll('\\', '/') : file;
  const files = project.disk.realFile(file) ? new ImportGraph(project).reachableFrom([file]) : new Set<string>();
  const place = placeOf(project, files, cause);
  const hint = cause instanceof StalledImport ? STALLED_HINT : isAboutDump(reason, place) ? DUMP_HINT : hintFor(reason);
  const message = `Importing "${name}" failed: ${reason}`;
  return new BuildError([{ code: 'IMPORT_FAILED', message, location: place ?? from, hint, cause }]);
}

/** A dump that is not there yet, or one that still names code which is gone. */
function isAboutDump(reason: string, place: SourceLocation | undefined): boolean {
  const isMissing = /^Cannot find module '[^\n]*?(?:\.gen|container)(?:\.[cm]?[jt]s)?'/.test(reason);
  return isMissing || (place !== undefined && isGeneratedFile(place.file));
}

function placeOf(project: Project, files: ReadonlySet<string>, cause: unknown): SourceLocation | undefined {
  const own = firstUserFrame(cause, (file) => files.has(file) && !isInstalled(file));
  const frame = [headerOf(cause), own, firstUserFrame(cause)].find((place) => place && files.has(place.file));
  if (frame && !isInstalled(frame.file)) return frame;
  // Node gives no place for a syntax error in an ES module, nor for an import that it cannot find.
  const { name, message } = Object(cause) as Partial<Error>;
  const missing = /^Cannot find (?:module|package) '(.+?)'(?: imported from |\nRequire stack:\n- )(.+)/.exec(
    String(message),
  );
  if (missing) return project.sources.placeOfText(missing[2]!, path.basename(missing[1]!));
  if (name !== 'SyntaxError') return frame;
  for (const each of files) {
    const place = isProjectCode(each) ? project.sources.syntaxErrorOf(each)?.location : undefined;
    if (place) return place;
  }
  return frame;
}

/** Node opens the stack of some errors with the place, the line and a caret. */
function headerOf(cause: unknown): SourceLocation | undefined {
  const match = /^(.+):(\d+)\n.*\n([ \t]*)\^/.exec(String((cause as Error | undefined)?.stack));
  if (!match) return undefined;
  const file = match[1]!.startsWith('file:') ? fileURLToPath(match[1]!) : match[1]!;
  return /\.[cm]?js$/.test(file) ? { file, line: Number(match[2]), column: match[3]!.length + 1 } : undefined;
}

function hintFor(reason: string): string | undefined {
  if (/await is only valid|top.level await/i.test(reason))
    return 'Top-level await needs an ES module: name the file .mts or .mjs, or set "type": "module" in package.json.';
  if (/^Cannot access '.+' before initialization|^Class extends value undefined/.test(reason))
    return 'If files import one another in a ring, break it: use "import type", or move the base class to a file of its own.';
  if (reason.includes('does not provide an export named'))
    return 'If that name is a type, write "import type" or "export type".';
  return undefined;
}
