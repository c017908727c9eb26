import fs from 'node:fs';
import { namesFile } from '../../cache/cache-resource.js';
import { changedSince, fingerprintOf } from '../../cache/fingerprint.js';
import type { Resource } from '../../support/resource.js';

interface Entry {
  readonly resource: Resource;
  readonly state: string;
  readonly witnesses: () => readonly string[];
  stamp: string | undefined;
}

/** The state of some resources at one moment. It is polled, which works on any disk and however a file is saved. */
export class Snapshot {
  readonly #entries = new Map<string, Entry>();

  constructor(
    resources: Iterable<Resource>,
    private readonly isOutput: (file: string) => boolean,
  ) {
    for (const resource of resources) {
      const key = JSON.stringify(resource);
      if (this.#entries.has(key) || (namesFile(resource) && isOutput(resource.path))) continue;
      this.#entries.set(key, { resource, stamp: stampOf(resource), ...this.#fingerprint(resource) });
    }
  }

  get resources(): Resource[] {
    return Array.from(this.#entries.values(), ({ resource }) => resource);
  }

  /** A file is read only when its timestamps have moved, and a mere touch is no change. */
  hasChanged(): boolean {
    for (const entry of this.#entries.values()) {
      const stamp = stampOf(entry.resource);
      if (stamp !== undefined && stamp === entry.stamp) continue;
      if (this.#fingerprint(entry.resource).state !== entry.state) return true;
      entry.stamp = stamp;
    }
    return false;
  }

  /** Whether a build that began at `startedAt`, when `before` was taken, may have missed a change. */
  differsFrom(before: Snapshot, startedAt: number): boolean {
    return [...this.#entries].some(([key, { state, witnesses }]) => {
      const earlier = before.#entries.get(key);
      if (earlier) return earlier.state !== state;
      try {
        return witnesses().some((file) => changedSince(file, startedAt));
      } catch {
        return false;
      }
    });
  }

  #fingerprint(resource: Resource): Pick<Entry, 'state' | 'witnesses'> {
    try {
      return fingerprintOf(resource, this.isOutput);
    } catch {
      return { state: 'unreadable', witnesses: () => [] };
    }
  }
}

/** Timestamps tick coarsely, so a recent one could stay the same through another write. */
const SETTLED_MS = 2000;

function stampOf(resource: Resource): string | undefined {
  if (resource.kind !== 'file') return undefined;
  try {
    const { ino, size, mtimeMs, ctimeMs } = fs.statSync(resource.path);
    return Math.abs(Date.now() - ctimeMs) < SETTLED_MS ? undefined : [ino, size, mtimeMs, ctimeMs].join();
  } catch {
    return undefined;
  }
}
