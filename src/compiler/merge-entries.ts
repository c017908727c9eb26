import type { Entry } from '../model/value.js';

/** `over` wins where both have a key, and `base` keeps its order. */
export function mergeEntries(base: readonly Entry[], over: readonly Entry[]): readonly Entry[] {
  if (base.length === 0 || over.length === 0) return base.length === 0 ? over : base;
  return [...new Map([...base, ...over].map((entry) => [entry.key, entry])).values()];
}
