import type { ServiceSpec } from '../../model/service-spec.js';
import type { Compilation } from '../compilation.js';
import { mergeEntries } from '../merge-entries.js';

/**
 * Gives each service the tags and bindings of its file's `_defaults`. Visibility and autowiring rank below `_instanceof`
 * and parents, so `resolveParents` applies those.
 */
export function applyDefaults({ registry }: Compilation): void {
  for (const spec of registry.services.values()) apply(spec);
}

function apply(spec: ServiceSpec): void {
  const defaults = spec.fileRules?.defaults;
  if (!defaults) return;
  if (defaults.tags.length > 0 && !spec.stack) spec.tags = [...spec.tags, ...defaults.tags];
  if (!spec.stack) spec.bindings = mergeEntries(defaults.bindings, spec.bindings);
  for (const layer of spec.stack ?? []) {
    layer.fileRules = { defaults, instanceof: [] };
    apply(layer);
  }
}
