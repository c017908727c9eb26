import fs from 'node:fs';
import path from 'node:path';
import { copyResource, type CacheResource } from './cache-resource.js';
import { hashOf, portablePath } from './fingerprint.js';
import { realPathOf } from '../support/real-path.js';

/** Raise it when the meaning of a field changes. A `.meta` of another format is stale. */
const FORMAT = 1;

export interface TrackedResource {
  readonly resource: CacheResource;
  /** Missing for a custom resource, and for one whose state at the time of the build is not known. */
  readonly state?: string;
  /** While the resource has this stamp, it has that state. */
  readonly stamp?: string;
}

/** What a `.meta` file says. */
export interface Meta {
  /** The hash of the cached file that it was written with. */
  readonly content: string;
  readonly tracked: readonly TrackedResource[];
}

interface StoredMeta {
  readonly format: number;
  readonly kiln: string;
  readonly content: string;
  readonly resources: readonly Omit<TrackedResource, 'resource'>[];
  /** Of `resources`, so that damage which leaves valid JSON is noticed too. */
  readonly checksum: string;
}

export function printMeta(metaFile: string, { content, tracked }: Meta): string {
  const relative = relativeTo(path.dirname(metaFile));
  const resources = tracked.map(({ resource, ...seen }) => ({ ...copyResource(resource, relative), ...seen }));
  const checksum = hashOf(JSON.stringify(resources));
  const stored: StoredMeta = { format: FORMAT, kiln: kilnVersion(), content, resources, checksum };
  return `${JSON.stringify(stored, null, 2)}\n`;
}

/** `undefined` when the file is missing, damaged, or from another version of Kiln. */
export function readMeta(metaFile: string): Meta | undefined {
  try {
    const { format, kiln, content, resources, checksum } = JSON.parse(fs.readFileSync(metaFile, 'utf8')) as StoredMeta;
    if (format !== FORMAT || kiln !== kilnVersion() || checksum !== hashOf(JSON.stringify(resources))) return undefined;
    const absolute = (file: string): string => path.resolve(path.dirname(metaFile), file);
    const tracked = resources.map((entry) => ({
      resource: copyResource(entry, absolute),
      state: entry.state,
      stamp: entry.stamp,
    }));
    return { content, tracked };
  } catch {
    return undefined;
  }
}

function kilnVersion(): string {
  return (require('../../package.json') as { version: string }).version;
}

/**
 * Modules are known by their real paths, while `folder` may be named through a symbolic link. Going up only as far as
 * the nearest folder that holds the file, under either name, keeps the path inside the project.
 */
function relativeTo(folder: string): (file: string) => string {
  const ancestors: { prefix: string; named: string }[] = [];
  for (let named = folder; named !== path.dirname(named); named = path.dirname(named)) {
    ancestors.push({ prefix: named + path.sep, named });
    if (fs.existsSync(named)) ancestors.push({ prefix: realPathOf(named) + path.sep, named });
  }
  return (file) => {
    const holder = ancestors.find(({ prefix }) => (file + path.sep).startsWith(prefix));
    return portablePath(folder, holder ? path.join(holder.named, file.slice(holder.prefix.length)) : file) || '.';
  };
}
