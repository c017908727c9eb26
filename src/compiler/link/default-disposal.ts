import type { PlannedService } from '../plan.js';

/**
 * Only an instance can tell whether it has a dispose symbol, so every one is looked at, but for an exported value, which
 * is not the container's. The runtime looks at a singleton unless it is told not to, and at any other only if told to.
 */
export function defaultDisposal({ spec, lifetime }: PlannedService): boolean | undefined {
  if (spec.synthetic || spec.switch) return undefined;
  if (lifetime === 'singleton') return spec.value ? false : undefined;
  return spec.value ? undefined : true;
}
