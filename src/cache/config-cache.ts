import fs from 'node:fs';
import path from 'node:path';
import { fail } from '../support/fault.js';
import { realPathOf } from '../support/real-path.js';
import { copyResource, namesFile, type CacheResource, type ResourceChecker } from './cache-resource.js';
import { changedSince, fingerprintOf, hashOf, installedStampOf } from './fingerprint.js';
import { printMeta, readMeta, type TrackedResource } from './meta-file.js';
import { isTemporary, writeAtomically } from './write-atomically.js';

export interface ConfigCacheOptions {
  /** The checkers of custom resources, by `type`. A resource with no checker is stale. */
  readonly checkers?: Readonly<Record<string, ResourceChecker>>;
}

export interface CacheWriteOptions {
  /** `Date.now()` from before the resources were read. If one has changed since, the cache is written stale. */
  readonly startedAt?: number;
  /** @internal Files that belong with the content, and are replaced in the same step. */
  readonly companions?: ReadonlyMap<string, string>;
}

/** A generated file that knows when it has to be generated again. */
export class ConfigCache {
  /** The absolute path of the cached file. */
  readonly path: string;
  readonly debug: boolean;
  readonly #metaFile: string;
  readonly #checkers: Readonly<Record<string, ResourceChecker>>;

  /** With `debug`, resources are recorded in `<file>.meta`; without, the cache is fresh as soon as it exists. */
  constructor(file: string, debug: boolean, options: ConfigCacheOptions = {}) {
    if (typeof file !== 'string' || file === '') fail('INVALID_ARGUMENT', 'A cache needs the path of its file.');
    this.path = path.resolve(file);
    this.debug = debug;
    this.#metaFile = `${this.path}.meta`;
    this.#checkers = options.checkers ?? {};
  }

  isFresh(): boolean {
    try {
      if (!fs.statSync(this.path).isFile()) return false;
      if (!this.debug) return true;
      const meta = readMeta(this.#metaFile);
      return meta?.content === hashOf(fs.readFileSync(this.path)) && meta.tracked.every((one) => this.#holds(one));
    } catch {
      // What cannot be checked cannot be trusted; the rebuild reports the cause, if it lasts.
      return false;
    }
  }

  /** Replaces the file atomically. A string among the resources is the path of a file or a folder. */
  write(content: string, resources: Iterable<CacheResource | string> = [], options: CacheWriteOptions = {}): void {
    if (typeof content !== 'string') fail('INVALID_ARGUMENT', 'The content of a cache must be a string.');
    if (typeof resources === 'string' || !resources?.[Symbol.iterator]) {
      fail('INVALID_ARGUMENT', 'The resources of a cache must be a list.');
    }
    const checked = Array.from(resources, (resource) => copyResource(resource));
    const files = new Map(options.companions).set(this.path, content);
    if (this.debug) {
      // Code may import the cached file, if only for its types.
      const inputs = checked.filter((resource) => !namesFile(resource) || !isAmong(resource.path, files.keys()));
      const distinct = new Map(inputs.map((resource) => [JSON.stringify(resource), resource]));
      const tracked = Array.from(distinct.values(), (resource) => this.#track(resource, options.startedAt));
      files.set(this.#metaFile, printMeta(this.#metaFile, { content: hashOf(content), tracked }));
    }
    writeAtomically(files);
  }

  #track(resource: CacheResource, startedAt: number | undefined): TrackedResource {
    if (resource.kind === 'custom') return { resource };
    try {
      const stamp = installedStampOf(resource);
      // Timestamps are read after the content, so that no change can fall between the two.
      const { state, witnesses } = fingerprintOf(resource, this.#isOutput);
      const changed = startedAt !== undefined && witnesses().some((file) => changedSince(file, startedAt));
      return changed ? { resource } : { resource, state, stamp };
    } catch {
      return { resource };
    }
  }

  #holds({ resource, state, stamp }: TrackedResource): boolean {
    if (resource.kind !== 'custom' && stamp !== undefined && stamp === installedStampOf(resource)) return true;
    if (resource.kind !== 'custom') return state === fingerprintOf(resource, this.#isOutput).state;
    return Object.hasOwn(this.#checkers, resource.type) && this.#checkers[resource.type]?.(resource.data) === true;
  }

  /** A cache that is kept in a folder which it tracks must not make itself stale. */
  readonly #isOutput = (file: string): boolean => file === this.path || file === this.#metaFile || isTemporary(file);
}

/** Modules are known by their real paths, and outputs by the names that they were given. */
function isAmong(file: string, outputs: Iterable<string>): boolean {
  return [...outputs].some(
    (output) =>
      path.basename(output) === path.basename(file) &&
      (output === file || (fs.existsSync(output) && realPathOf(output) === file)),
  );
}
