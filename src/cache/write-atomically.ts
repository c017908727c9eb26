import fs from 'node:fs';
import path from 'node:path';
import { displayPath } from '../support/fault-report.js';
import { BuildError, messageOf } from '../support/fault.js';
import { realPathOf } from '../support/real-path.js';

const TEMPORARY_NAME = /^\.kiln-\d+-[a-z\d]+\.tmp$/;
/** No write takes this long, so a temporary file of this age belongs to a process that was killed. */
const ABANDONED_AFTER_MS = 60 * 60 * 1000;
/** How Windows refuses to replace a file that another process has open. */
const IN_USE = ['EPERM', 'EBUSY', 'EACCES'];
const RETRY_PAUSES_MS = [10, 20, 50, 100, 200, 400, 800];

interface Replacement {
  /** As the caller named it. */
  readonly file: string;
  /** With symbolic links followed. */
  readonly target: string;
  readonly temporary: string;
  readonly content: Buffer;
  readonly old?: { readonly content: Buffer; readonly mode: number };
}

/**
 * Replaces files, in the order given, so that a reader sees each one whole, old or new. A file that already holds its
 * content is not touched, which keeps watchers quiet. A failure leaves all the old files.
 */
export function writeAtomically(files: ReadonlyMap<string, string>): void {
  const replacements: Replacement[] = [];
  const done: Replacement[] = [];
  let current = '';
  try {
    for (const [file, text] of files) {
      const replacement = planReplacement((current = file), Buffer.from(text));
      if (replacement.old?.content.equals(replacement.content)) continue;
      replacements.push(replacement);
      writeTemporary(replacement, replacement.content);
    }
    for (const replacement of replacements) {
      current = replacement.file;
      rename(replacement);
      done.push(replacement);
    }
  } catch (cause) {
    for (const replacement of done) bestEffort(() => restore(replacement));
    for (const { temporary } of replacements) bestEffort(() => fs.unlinkSync(temporary));
    throw writeFailed(current, cause);
  }
  for (const folder of new Set(done.map(({ target }) => path.dirname(target)))) {
    bestEffort(() => removeAbandoned(folder));
  }
}

/** Whether a file is one that a write in progress, or a killed one, put beside its target. */
export function isTemporary(file: string): boolean {
  return TEMPORARY_NAME.test(path.basename(file));
}

export function writeFailed(file: string, cause: unknown): BuildError {
  const message = `Cannot write ${displayPath(path.resolve(file), process.cwd())}: ${messageOf(cause)}`;
  const hint = 'Check that the path names a file in a folder that this process may write to.';
  return new BuildError([{ code: 'WRITE_FAILED', message, hint, cause }]);
}

function planReplacement(file: string, content: Buffer): Replacement {
  // Throws on a loop of links, so following them below ends.
  const stats = fs.statSync(file, { throwIfNoEntry: false });
  if (stats && !stats.isFile()) throw new Error(`it is ${stats.isDirectory() ? 'a folder' : 'not a regular file'}.`);
  const target = followLinks(path.resolve(file));
  const name = `.kiln-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`;
  const oldContent = stats && readIfPresent(target);
  const old = oldContent && { content: oldContent, mode: stats.mode & 0o7777 };
  return { file, target, temporary: path.join(path.dirname(target), name), content, old };
}

/** Unlike `realpath`, this also follows a link to a file that is not there yet. */
function followLinks(file: string): string {
  if (!fs.lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink()) return file;
  return followLinks(path.resolve(realPathOf(path.dirname(file)), fs.readlinkSync(file)));
}

function readIfPresent(file: string): Buffer | undefined {
  try {
    return fs.readFileSync(file);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw error;
  }
}

function writeTemporary({ temporary, old }: Replacement, content: Buffer): void {
  fs.mkdirSync(path.dirname(temporary), { recursive: true });
  fs.writeFileSync(temporary, content, { flag: 'wx', mode: old?.mode, flush: true });
  // The umask may have taken bits from the mode that the file was created with.
  if (old) fs.chmodSync(temporary, old.mode);
}

/** On Windows, a virus scanner or an indexer holds a new file for a moment. */
function rename({ temporary, target }: Replacement): void {
  for (const pause of process.platform === 'win32' ? RETRY_PAUSES_MS : []) {
    try {
      return fs.renameSync(temporary, target);
    } catch (error) {
      if (!IN_USE.includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
    }
  }
  fs.renameSync(temporary, target);
}

function restore(replacement: Replacement): void {
  if (!replacement.old) return fs.unlinkSync(replacement.target);
  writeTemporary(replacement, replacement.old.content);
  rename(replacement);
}

function removeAbandoned(folder: string): void {
  for (const name of fs.readdirSync(folder).filter(isTemporary)) {
    const file = path.join(folder, name);
    if (Date.now() - fs.statSync(file).mtimeMs > ABANDONED_AFTER_MS) fs.unlinkSync(file);
  }
}

/** For tidying up, whose own failure must not hide the outcome of the write. */
function bestEffort(work: () => void): void {
  try {
    work();
  } catch {
    // Nothing more can be done.
  }
}
