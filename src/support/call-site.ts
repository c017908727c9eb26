import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { NOWHERE, type SourceLocation } from './source-location.js';

export const KILN_ROOT = path.dirname(__dirname) + path.sep;
const FRAMES_KEPT = 6;

/** Where the user's code called into Kiln. */
export function callSite(): SourceLocation {
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = FRAMES_KEPT;
  const trace = new Error();
  Error.stackTraceLimit = limit;
  return new CallSite(trace);
}

/** Where `callee` was called, in the code as it runs: no source map is applied. */
export function runningSite(callee: () => unknown): SourceLocation | undefined {
  // eslint-disable-next-line @typescript-eslint/unbound-method -- It is only put back.
  const { prepareStackTrace, stackTraceLimit } = Error;
  const trace: { stack?: NodeJS.CallSite[] } = {};
  Object.assign(Error, { prepareStackTrace: (_: Error, frames: unknown) => frames, stackTraceLimit: 1 });
  Error.captureStackTrace(trace, callee);
  const frame = Array.isArray(trace.stack) ? trace.stack[0] : undefined;
  Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  const file = fileAt(frame?.getFileName() ?? '');
  return frame && path.isAbsolute(file)
    ? { file, line: frame.getLineNumber() ?? 0, column: frame.getColumnNumber() ?? 0 }
    : undefined;
}

function fileAt(place: string): string {
  return place.startsWith('file:') ? fileURLToPath(place) : place;
}

/** Reads the printed stack, since hosts apply source maps only to that; and late, since printing is slow. */
class CallSite implements SourceLocation {
  #trace: Error;
  #place: SourceLocation | undefined;

  constructor(trace: Error) {
    this.#trace = trace;
  }

  get file(): string {
    return this.#read().file;
  }

  get line(): number {
    return this.#read().line;
  }

  get column(): number {
    return this.#read().column;
  }

  #read(): SourceLocation {
    return (this.#place ??= firstUserFrame(this.#trace) ?? NOWHERE);
  }
}

/** The innermost place in an error's stack that is neither Kiln nor Node. */
export function firstUserFrame(
  error: unknown,
  isWanted: (file: string) => boolean = () => true,
): SourceLocation | undefined {
  const stack: unknown = (error as Error | undefined)?.stack;
  if (typeof stack !== 'string') return undefined;
  for (const frame of stack.split('\n')) {
    const match = /^\s+at (?:.*? \((.+):(\d+):(\d+)\)|(?:async )?(.+):(\d+):(\d+))$/.exec(frame);
    if (!match) continue;
    const [place, line, column] = match.slice(match[1] === undefined ? 4 : 1) as [string, string, string];
    const file = fileAt(place);
    if (path.isAbsolute(file) && !file.startsWith(KILN_ROOT) && isWanted(file))
      return { file, line: Number(line), column: Number(column) };
  }
  return undefined;
}
