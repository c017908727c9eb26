import path from 'node:path';
import { namesFile } from '../../cache/cache-resource.js';
import { isTemporary } from '../../cache/write-atomically.js';
import { isMatch } from '../../support/glob.js';
import type { Resource } from '../../support/resource.js';
import type { Dump } from '../render-dump.js';
import { FolderWatchers } from './folder-watchers.js';
import { holds, isWithin, statsOf, targetOf } from './paths.js';
import { track, type Surroundings, type TrackedResource } from './tracked-resource.js';

/** How changes are found: by file events, by looking at intervals, or only when somebody calls `check()`. */
export type WatchMode = 'events' | 'polling' | 'manual';

/** Lets an editor finish a save, which is several events. */
const SETTLE_MS = 10;
/** Events that never stop must not put the build off for ever. */
const LONGEST_SETTLE_MS = 250;
const POLL_MS = 200;

/** All that a dump was built from. It tells which of those paths have changed since it last told. */
export class WatchedInputs {
  #tracked = new Map<string, TrackedResource>();
  /** The files of the last dump, which are written again if they are deleted or replaced. */
  #written: Dump['files'] = [];
  readonly #outputs = new Set<string>();
  readonly #events = new Set<string>();
  #firstEventAt = 0;
  #watchers: FolderWatchers | undefined;
  #timer: NodeJS.Timeout | undefined;
  readonly #surroundings: Surroundings = {
    isOutput: (file) => this.#outputs.has(file) || isTemporary(file),
    watch: (folder) => this.#watchers?.add(folder),
  };

  constructor(
    projectDir: string,
    mode: WatchMode,
    private readonly onChange: (changed: readonly string[]) => void,
  ) {
    if (mode === 'polling') this.#poll();
    if (mode !== 'events') return;
    const onFailure = (): void => queueMicrotask(() => this.#fallBackOnPolling());
    this.#watchers = new FolderWatchers(projectDir, (place) => this.#onEvent(place), onFailure);
  }

  /** Changes to these files are the watcher's own, and count for nothing. */
  ignore(outputs: Iterable<string>): void {
    for (const file of outputs) this.#outputs.add(file).add(targetOf(file));
  }

  /** Reports a change when one of these files no longer holds its text. */
  expect(written: Dump['files']): void {
    this.#written = written;
    for (const [file] of written) this.#watchers?.add(path.dirname(file));
  }

  /** Watches just these, and reports those whose last change a build begun at `readSince` may have missed. */
  set(resources: Iterable<Resource>, readSince?: number): void {
    const tracked = new Map<string, TrackedResource>();
    const missed: string[] = [];
    for (const resource of resources) {
      const key = resource.kind === 'glob' ? JSON.stringify(resource) : resource.kind + resource.path;
      if (tracked.has(key) || (namesFile(resource) && this.#surroundings.isOutput(resource.path))) continue;
      let each = this.#tracked.get(key);
      if (!each) {
        each = track(resource, this.#surroundings);
        each.update();
        if (readSince !== undefined && each.mayHaveChangedSince(readSince)) missed.push(each.place);
      } else if (readSince !== undefined && each.wasRewrittenSince?.(readSince)) missed.push(each.place);
      tracked.set(key, each);
    }
    this.#tracked = tracked;
    const folders = [...tracked.values()].flatMap((each) => each.folders);
    this.#watchers?.keepOnly([...folders, ...this.#written.map(([file]) => path.dirname(file))]);
    if (missed.length > 0) this.onChange(missed);
  }

  get resources(): Resource[] {
    return Array.from(this.#tracked.values(), ({ resource }) => resource);
  }

  /** Whether the text of this file, which need not be on the disk, could matter. */
  covers(file: string): boolean {
    return [...this.#tracked.values()].some(({ resource }) =>
      resource.kind === 'glob'
        ? !statsOf(file) && isMatch(path.relative(resource.base, file), resource.pattern, resource.exclude)
        : resource.path === file,
    );
  }

  /** Looks now, without waiting for events: at what lies at these paths, or else at everything. */
  check(places?: readonly string[]): void {
    const changed: string[] = [];
    for (const each of this.#tracked.values()) {
      if (places && !places.some((place) => each.isAffectedBy(place))) continue;
      if (each.update()) changed.push(each.place);
    }
    const isLookedAt = (file: string): boolean => !places || places.some((place) => isWithin(place, file));
    const gone = this.#written.flatMap(([file, text]) => (isLookedAt(file) && !holds(file, text) ? file : []));
    if (gone.length > 0) this.#written = [];
    if (changed.length + gone.length > 0) this.onChange([...changed, ...gone]);
  }

  close(): void {
    clearTimeout(this.#timer);
    this.#watchers?.keepOnly([]);
    this.#watchers = undefined;
  }

  #onEvent(place: string): void {
    if (isTemporary(place)) return;
    const now = performance.now();
    if (this.#events.size === 0) this.#firstEventAt = now;
    this.#events.add(place);
    if (now - this.#firstEventAt > LONGEST_SETTLE_MS) return;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#checkEvents(), SETTLE_MS).unref();
  }

  #checkEvents(): void {
    const places = [...this.#events];
    this.#events.clear();
    // After something like a checkout, one look at each resource is less work than matching each to every event.
    this.check(places.length > 100 ? undefined : places);
  }

  #fallBackOnPolling(): void {
    if (!this.#watchers) return;
    this.close();
    this.#poll();
  }

  #poll(pause = POLL_MS): void {
    this.#timer = setTimeout(() => {
      const start = performance.now();
      this.check();
      // However large the project, looking takes no more than a twentieth of a core.
      this.#poll(Math.max(POLL_MS, 20 * (performance.now() - start)));
    }, pause).unref();
  }
}
