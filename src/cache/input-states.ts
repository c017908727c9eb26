import fs from 'node:fs';
import { Files } from '../support/files.js';
import type { Resource } from '../support/resource.js';
import { namesFile } from './cache-resource.js';
import { changedSince, fingerprintOf, hashOf, installedStampOf, stampOf } from './fingerprint.js';
import { isTemporary } from './write-atomically.js';

/** A resource as a build saw it. While a file has its stamp, it need not be read. */
export type InputState = readonly [resource: Resource, state: string, stamp?: string];

/** In place of a state: to hash what is installed would cost every build more than one after a reinstall does. */
const UNREAD = '';

/** Gives nothing if one has changed since `startedAt`, when the build may have seen it either way. */
export function statesOf(
  resources: readonly Resource[],
  outputs: ReadonlySet<string>,
  files: Files,
  startedAt: number,
): InputState[] | undefined {
  const states: InputState[] = [];
  for (const resource of resources) {
    // Code may import the dump, if only for its types.
    if (namesFile(resource) && outputs.has(resource.path)) continue;
    const installed = installedStampOf(resource, startedAt);
    if (installed !== undefined) {
      states.push([resource, UNREAD, installed]);
      continue;
    }
    const stats = resource.kind === 'file' ? fs.statSync(resource.path, { throwIfNoEntry: false }) : undefined;
    if (resource.kind === 'file' && stats?.isFile()) {
      if (stats.ctimeMs >= startedAt) return undefined;
      states.push([resource, hashOf(files.peek(resource.path) ?? ''), stampOf(stats)]);
      continue;
    }
    // The state of these is what the build saw, whatever has happened since.
    const isAsSeen =
      resource.kind === 'glob' && !resource.only && files.hasMatched(resource.base, resource.pattern, resource.exclude);
    const { state, witnesses } = fingerprintOf(resource, isAmong(outputs), files);
    // Whatever the build did not find there, it would have.
    const isRaced =
      resource.kind === 'absence'
        ? state !== 'absent'
        : !isAsSeen && witnesses().some((file) => changedSince(file, startedAt));
    if (isRaced) return undefined;
    states.push([resource, state]);
  }
  return states;
}

export function statesHold(states: readonly InputState[], outputs: ReadonlySet<string>): boolean {
  const files = new Files();
  return states.every(([resource, state, stamp]) => {
    if (state === UNREAD) return installedStampOf(resource) === stamp;
    const stats = resource.kind === 'file' ? fs.statSync(resource.path, { throwIfNoEntry: false }) : undefined;
    if (resource.kind !== 'file' || !stats?.isFile())
      return fingerprintOf(resource, isAmong(outputs), files).state === state;
    return (stamp && stampOf(stats) === stamp) || hashOf(files.text(resource.path) ?? '') === state;
  });
}

function isAmong(outputs: ReadonlySet<string>): (file: string) => boolean {
  return (file) => outputs.has(file) || isTemporary(file);
}
