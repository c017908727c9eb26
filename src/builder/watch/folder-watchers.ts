import fs from 'node:fs';
import path from 'node:path';
import { isWithin } from './paths.js';

/** With these, the folder is missing or closed to us, and a build can read nothing in it either. */
const NOTHING_TO_WATCH = ['ENOENT', 'ENOTDIR', 'ELOOP', 'EACCES', 'EPERM', 'ENAMETOOLONG'];

/**
 * Reports each path at which something has happened. It watches folders and not files, because an editor that saves by
 * renaming leaves the watcher of a file on the old one.
 */
export class FolderWatchers {
  /** A folder that is missing has no watcher, and gets one when its parent reports it. */
  readonly #watchers = new Map<string, fs.FSWatcher | undefined>();

  constructor(
    private readonly projectDir: string,
    private readonly onEvent: (place: string) => void,
    /** The system cannot watch a folder, as when it has run out of watchers. */
    private readonly onFailure: () => void,
  ) {}

  /** Also watches the folders between this one and the project, any of which may be renamed or replaced. */
  add(folder: string): void {
    if (this.#watchers.has(folder)) return;
    if (!isWithin(folder, this.projectDir) && folder !== path.dirname(folder)) this.add(path.dirname(folder));
    this.#open(folder);
  }

  keepOnly(folders: Iterable<string>): void {
    const kept = new Set<string>();
    for (let folder of folders) for (; !kept.has(folder); folder = path.dirname(folder)) kept.add(folder);
    for (const [folder, watcher] of this.#watchers) {
      if (kept.has(folder)) continue;
      watcher?.close();
      this.#watchers.delete(folder);
    }
  }

  #open(folder: string): void {
    this.#watchers.get(folder)?.close();
    this.#watchers.set(folder, undefined);
    try {
      const watcher = fs.watch(folder, { persistent: false }, (type, name) => {
        const place = path.join(folder, name ?? '');
        if (type === 'rename' && this.#watchers.has(place)) this.#reopen(place);
        this.onEvent(place);
      });
      // Windows reports the deletion of a watched folder as an error.
      watcher.on('error', () => this.onEvent(folder));
      this.#watchers.set(folder, watcher);
    } catch (error) {
      if (!NOTHING_TO_WATCH.includes((error as NodeJS.ErrnoException).code ?? '')) this.onFailure();
    }
  }

  /** A watcher stays with the folder that it was opened on, even when another has taken its name. */
  #reopen(replaced: string): void {
    for (const folder of [...this.#watchers.keys()]) if (isWithin(replaced, folder)) this.#open(folder);
  }
}
