import type { Stats } from 'node:fs';
import path from 'node:path';
import { changedSince, fingerprintOf, isAmbient, stampOf } from '../../cache/fingerprint.js';
import { isInstalled } from '../../support/file-kinds.js';
import { matchFiles } from '../../support/glob.js';
import type { Resource } from '../../support/resource.js';
import { foldersIn, hopsOf, isWithin, statsOf } from './paths.js';

export interface Surroundings {
  /** Whether the watcher itself writes this file. */
  readonly isOutput: (file: string) => boolean;
  /** Called before a folder's files are looked at, so that no change falls between the look and the first event. */
  readonly watch: (folder: string) => void;
}

/** One resource, with the state that it had at the last look. */
export abstract class TrackedResource {
  /** Where a change to it would be reported. */
  folders: readonly string[] = [];
  #state: string | undefined;

  constructor(
    readonly resource: Resource,
    /** The file, or the folder that holds all of it. */
    readonly place: string,
    protected readonly surroundings: Surroundings,
  ) {}

  /** Whether an event at a path may mean a change. It is cheap, since it is asked of every resource. */
  abstract isAffectedBy(event: string): boolean;
  protected abstract findFolders(): string[];

  /** Looks again, and says whether it differs from the last look. A mere touch is no change. */
  update(): boolean {
    this.folders = this.findFolders();
    for (const folder of this.folders) this.surroundings.watch(folder);
    const before = this.#state;
    try {
      this.#state = this.readState();
    } catch {
      this.#state = 'unreadable';
    }
    return this.#state !== before;
  }

  /** For a resource that a build has read before anybody watched it. */
  mayHaveChangedSince(time: number): boolean {
    try {
      return this.witnesses().some((file) => changedSince(file, time));
    } catch {
      return false;
    }
  }

  /** For one that was already watched: whether a build may have read it otherwise than the last look did. */
  wasRewrittenSince?(time: number): boolean;

  protected readState(): string {
    return fingerprintOf(this.resource, this.surroundings.isOutput).state;
  }

  protected witnesses(): readonly string[] {
    return fingerprintOf(this.resource, this.surroundings.isOutput).witnesses();
  }
}

export function track(resource: Resource, surroundings: Surroundings): TrackedResource {
  if (resource.kind === 'glob') return new TrackedGlob(resource, surroundings);
  if (resource.kind === 'listing') return new TrackedListing(resource, resource.path, surroundings);
  return new (resource.kind === 'folder' ? TrackedFolder : TrackedFile)(resource, resource.path, surroundings);
}

class TrackedFile extends TrackedResource {
  /** Its own path, and each that links turn that into. */
  #hops = [this.place];
  #stamp: string | undefined;
  #wasRewritten = false;
  #isFirstLook = true;

  isAffectedBy(event: string): boolean {
    return this.#hops.some((hop) => isWithin(event, hop));
  }

  /** The file is read only when its timestamps have moved. */
  override update(): boolean {
    const stats = statsOf(this.place);
    const before = this.#stamp;
    this.#stamp = stats && stampOf(stats);
    return (this.#stamp === undefined || this.#stamp !== before || this.resource.kind === 'link') && super.update();
  }

  override wasRewrittenSince(time: number): boolean {
    if (this.resource.kind !== 'file') return false;
    const stats = statsOf(this.place);
    const changedAt = stats?.ctimeMs ?? 0;
    const wasBefore = this.#wasRewritten;
    this.#wasRewritten = changedAt >= time && changedAt <= Date.now() + 1;
    // The build may have read a text that no look has seen, and a change back from that must count.
    const hasNewText = !this.#hasSameStamp(stats) && this.update();
    // Twice in a row, it is the build itself that writes the file.
    return hasNewText || (this.#wasRewritten && !wasBefore);
  }

  #hasSameStamp(stats: Stats | undefined): boolean {
    return this.#stamp !== undefined && this.#stamp === (stats && stampOf(stats));
  }

  /** Thousands of files are installed, and few ever change. So one is read only once its timestamps have moved. */
  protected override readState(): string {
    const stamp =
      this.#isFirstLook && this.resource.kind === 'file' && isInstalled(this.place) ? this.#stamp : undefined;
    this.#isFirstLook = false;
    return stamp ?? super.readState();
  }

  protected findFolders(): string[] {
    this.#hops = hopsOf(this.place);
    return this.#hops.map((hop) => path.dirname(hop));
  }

  protected override witnesses(): readonly string[] {
    return this.resource.kind === 'file' ? [this.place] : super.witnesses();
  }
}

class TrackedFolder extends TrackedResource {
  isAffectedBy(event: string): boolean {
    return isWithin(event, this.place) || isWithin(this.place, event);
  }

  protected findFolders(): string[] {
    return foldersIn(this.place, () => false);
  }
}

class TrackedListing extends TrackedResource {
  isAffectedBy(event: string): boolean {
    return isWithin(event, this.place) || path.dirname(event) === this.place;
  }

  protected findFolders(): string[] {
    return [path.dirname(this.place), this.place];
  }
}

class TrackedGlob extends TrackedResource {
  #files = new Set<string>();

  constructor(
    private readonly glob: Resource & { kind: 'glob' },
    surroundings: Surroundings,
  ) {
    super(glob, path.resolve(glob.base, fixedFolderOf(glob.pattern)), surroundings);
  }

  isAffectedBy(event: string): boolean {
    if (isWithin(event, this.place)) return true;
    if (!isWithin(this.place, event)) return false;
    // Saving a file, even by way of a temporary one, leaves the matches as they were.
    const stats = statsOf(event);
    if (this.glob.only && stats?.isFile()) return isAmbient(event) !== this.#files.has(event);
    if (this.#files.has(event)) return !stats?.isFile();
    return stats !== undefined || this.folders.includes(event);
  }

  protected findFolders(): string[] {
    const { base, pattern } = this.glob;
    const rest = path.relative(this.place, path.resolve(base, pattern));
    if (!rest.includes(path.sep) && !rest.includes('**')) return [this.place];
    // No wildcard matches a hidden folder, and installed packages are too many to watch.
    return foldersIn(this.place, (name) => (name.startsWith('.') || name === 'node_modules') && !rest.includes(name));
  }

  protected override readState(): string {
    const { base, pattern, exclude, only } = this.glob;
    const files = matchFiles(base, pattern, exclude).filter(
      (file) => !this.surroundings.isOutput(file) && (!only || isAmbient(file)),
    );
    this.#files = new Set(files);
    return files.join('\0');
  }
}

/** The leading folders of a pattern that have no wildcard or escape: `src/mail` in `src/mail/*.ts`. */
function fixedFolderOf(pattern: string): string {
  return /^(?:[^*?[\]{}()!\\/]*\/)*/.exec(pattern)![0];
}
