import fs from 'node:fs';
import path from 'node:path';
import { fail } from '../support/fault.js';
import type { Resource } from '../support/resource.js';
import { isPlainObject } from '../runtime/plain-data.js';

/** A resource of your own kind. The checker named `type` decides whether it is still fresh. */
export interface CustomResource {
  readonly kind: 'custom';
  readonly type: string;
  /** JSON data for the checker. It is stored as it is, so it should hold no secret. */
  readonly data?: unknown;
}

/** Something that shaped a cached file. */
export type CacheResource = Resource | CustomResource;

/** Gets the `data` that was stored, and returns `true` while it still holds. Anything else, or a throw, is stale. */
export type ResourceChecker = { check(data: unknown): boolean }['check'];

const SHAPES =
  "Give a path, { kind: 'file' | 'folder' | 'listing' | 'existence' | 'absence' | 'link', path }, { kind: 'glob', base, pattern, exclude? } " +
  "or { kind: 'custom', type, data? }.";

/** A checked copy with nothing but the fields of its kind, and each path passed through `mapPath`. */
export function copyResource(
  given: unknown,
  mapPath: (file: string) => string = (file) => path.resolve(file),
): CacheResource {
  const resource = (typeof given === 'string' ? resourceAt(given) : (given ?? {})) as CacheResource;
  const { kind } = resource;
  const text = (value: unknown, field: string): string =>
    typeof value === 'string' && value !== '' ? value : refuse(`A ${kind} resource needs text for "${field}".`);

  switch (kind) {
    case 'file':
    case 'folder':
    case 'listing':
    case 'existence':
    case 'absence':
    case 'link':
      return { kind, path: mapPath(text(resource.path, 'path')) };
    case 'glob': {
      const exclude: unknown = resource.exclude ?? [];
      if (!Array.isArray(exclude)) refuse('A glob resource needs a list for "exclude".');
      return {
        kind,
        base: mapPath(text(resource.base, 'base')),
        pattern: text(resource.pattern, 'pattern'),
        exclude: exclude.map((pattern) => text(pattern, 'exclude')),
        ...(resource.only === 'ambient' && { only: resource.only }),
      };
    }
    case 'custom': {
      const { type, data } = resource;
      text(type, 'type');
      if (data !== undefined && !isJson(data, new Set())) refuse(`The data of the resource "${type}" is not JSON.`);
      return { kind, type, data };
    }
    default:
      return refuse(`"${String(kind satisfies never)}" is not a kind of resource.`);
  }
}

function resourceAt(place: string): Resource {
  return { kind: fs.existsSync(place) && fs.statSync(place).isDirectory() ? 'folder' : 'file', path: place };
}

/** Whether a resource stands for one file, there or not. */
export function namesFile(resource: CacheResource): resource is CacheResource & { kind: 'file' | 'absence' } {
  return resource.kind === 'file' || resource.kind === 'absence';
}

function refuse(message: string): never {
  fail('INVALID_RESOURCE', message, undefined, SHAPES);
}

/** Whether a value comes back from JSON as it went in. */
function isJson(value: unknown, parents: Set<unknown>): boolean {
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return true;
  if (typeof value === 'number') return Number.isFinite(value);
  if (parents.has(value) || !(Array.isArray(value) || isPlainObject(value))) return false;
  const items: unknown[] = Array.isArray(value) ? [...(value as unknown[])] : Object.values(value);
  parents.add(value);
  const sound = items.every((item) => isJson(item, parents));
  parents.delete(value);
  return sound;
}
