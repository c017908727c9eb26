// A process runs each module once, so a later build may get a class from older text than the disk holds. These tables
// last as long as Node's own.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import type { Files } from '../support/files.js';
import type { Project } from '../analysis/project.js';
import { isProjectCode, isTypeScript } from '../support/file-kinds.js';
import { foreignLoaderRunsTypeScript } from '../support/host.js';
import { memo } from '../support/memo.js';
import type { ScriptLocator } from './script-locator.js';

const UNKNOWN = '';
const firstRuns = new Map<string, string>();
const reruns = new Map<string, string>();

export function digestOf(files: Files, file: string): string {
  return hashOf(files.text(file) ?? '');
}

function hashOf(text: string): string {
  return createHash('sha256').update(text).digest('hex');
}

/** The digest that a file had when it first ran, which is this one unless it has run before. */
export function firstRunAs(file: string, digest: string): string {
  return memo(firstRuns, file, () => digest);
}

export function noteRerun(file: string, digest: string): void {
  reruns.set(file, digest);
}

/** Before an import: notes the text of the module and of all that it imports, short of those in `noted`. */
export function noteRun({ imports, files }: Project, module: string, noted: Set<string>): void {
  for (const file of imports.reachableFrom([module], noted)) {
    if (!isProjectCode(file) || noted.has(file)) continue;
    noted.add(file);
    const ranUnseen =
      !firstRuns.has(file) && isTypeScript(file) && foreignLoaderRunsTypeScript() && file in require.cache;
    firstRunAs(file, ranUnseen && changedSinceStart(file) ? UNKNOWN : digestOf(files, file));
  }
}

/** Those of these files that ran from other text than they hold now. */
export function ranFromOlderText({ files }: Project, run: readonly string[], scripts: ScriptLocator): string[] {
  const changed = run.filter(changedSinceStart);
  if (changed.some((file) => !isTypeScript(file))) scripts.loadedFiles();
  return changed.filter((file) => {
    const now = digestOf(files, file);
    if (reruns.has(file)) return reruns.get(file) !== now;
    if (firstRunAs(file, now) !== now) return true;
    // The application may have imported it before any build did. The engine knows what it compiled, if no loader changed it.
    const isUntouched =
      !isTypeScript(file) && !foreignLoaderRunsTypeScript() && require.extensions?.['.js'] !== undefined;
    const compiled = isUntouched ? scripts.scriptOf(file)?.hash : undefined;
    return compiled?.length === now.length && compiled !== now && compiled !== hashOf(fs.readFileSync(file, 'utf8'));
  });
}

function changedSinceStart(file: string): boolean {
  return (fs.statSync(file, { throwIfNoEntry: false })?.ctimeMs ?? 0) >= performance.timeOrigin;
}
