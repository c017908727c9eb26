import { digestOf, firstRunAs, noteRerun } from './run-texts.js';
import type { SourceLocation } from '../support/source-location.js';
import { isInstalled, isKilnFile } from '../support/file-kinds.js';
import type { Importer } from './importer.js';
import type { Exports } from './module-exports.js';
import type { Project } from '../analysis/project.js';

interface Run {
  /** The digests of the files that had changed. */
  readonly state: string;
  /** 0 for the plain import, which the application shares. */
  readonly run: number;
  /** Missing if it failed. */
  exports?: Exports;
}

const lastRuns = new Map<string, Run>();
/** Once a file has run again, going back to its first text is a change as well. */
const rerunFiles = new Set<string>();

/**
 * Imports a config file, and runs it again if it has changed, along with the changed files that it imports.
 * A file that has not changed, or that holds a class, never runs twice: the application has its objects.
 */
export async function importConfig(
  project: Project,
  importer: Importer,
  file: string,
  from: SourceLocation,
): Promise<Exports> {
  const now = project.afresh();
  const files = [...now.imports.reachableFrom([file])].filter(
    (each) => each === file || !(isInstalled(each) || isKilnFile(each)),
  );
  const changed = files.filter((each) => {
    const digest = digestOf(now.files, each);
    const differs = firstRunAs(each, digest) !== digest || rerunFiles.has(each);
    return differs && (each === file || !(now.mayHave(each, 'class') && now.syntaxOf(each).declaresClass));
  });
  for (const each of changed) {
    rerunFiles.add(each);
    noteRerun(each, digestOf(now.files, each));
  }
  const state = changed.map((each) => digestOf(now.files, each)).join();

  const last = lastRuns.get(file);
  if (last?.run && last.state === state && last.exports) {
    importer.remember(file, last.exports);
    return last.exports;
  }
  const isStale = last !== undefined && (last.state !== state || !last.exports);
  const entry: Run = {
    state,
    run: (last?.run ?? 0) + (isStale || state !== '' ? 1 : 0),
  };
  const rerun = { version: String(entry.run), changed: changed.filter((each) => each !== file) };
  try {
    return (entry.exports = await importer.import(file, from, entry.run > 0 ? { rerun } : {}));
  } finally {
    lastRuns.set(file, entry);
  }
}
