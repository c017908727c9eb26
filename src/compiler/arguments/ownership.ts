import type { AliasSpec, ServiceSpec } from '../../model/service-spec.js';
import { isInstalled } from '../../support/file-kinds.js';

// What `internal` and `fallback` mean to autowiring.

type Entry = ServiceSpec | AliasSpec;

/** Whether one extension, or else one file, defines both. */
export function haveOneOwner(a: Entry, b: Entry): boolean {
  return a.extension === b.extension && (a.extension !== undefined || a.location.file === b.location.file);
}

/** Whether a bundle defines it, so that the application cannot edit it. */
export function isOffered({ extension, location }: Entry): boolean {
  return extension !== undefined || isInstalled(location.file);
}

export function isHiddenFrom(consumer: ServiceSpec, spec: ServiceSpec | undefined): boolean {
  return spec?.internal === true && !haveOneOwner(spec, consumer);
}

/** The defaults count only if there is nothing else. */
export function withoutFallbacks<Item extends { readonly spec: ServiceSpec }>(all: readonly Item[]): readonly Item[] {
  return narrowed(all, ({ spec }) => !spec.fallback);
}

/** Those that pass, unless none does. */
export function narrowed<Item>(all: readonly Item[], test: (each: Item) => boolean): readonly Item[] {
  const passed = all.length > 1 ? all.filter(test) : all;
  return passed.length > 0 ? passed : all;
}
