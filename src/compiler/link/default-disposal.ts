import { lineageOf } from '../../model/lineage.js';
import type { PlannedService } from '../plan.js';

/** Looking at every short-lived instance would double the cost of a scope, so the class decides for those. */
export function defaultDisposal({ spec, lifetime, class: type, finishing }: PlannedService): boolean | undefined {
  if (spec.value) return lifetime === 'singleton' ? false : undefined;
  if (lifetime === 'singleton') return undefined;
  return spec.factory !== undefined || finishing.length > 0 || mayBeDisposable(type?.value) || undefined;
}

/** It names one, has a computed member, hands `this` to other code, or returns something in its place. */
const MAY_ADD_DISPOSER = /dispose|\bthis\[|[;{}\n]\s*\[[^\]]+\]\s*=|\(this[,)]|\breturn new Proxy\b/i;

/** Whether instances may have a dispose symbol, on the prototype or as a field. */
function mayBeDisposable(type: unknown): boolean {
  if (typeof type !== 'function') return true;
  const prototype = Object(type.prototype) as object;
  return (
    Symbol.asyncDispose in prototype ||
    Symbol.dispose in prototype ||
    lineageOf(type).some((owner) => MAY_ADD_DISPOSER.test(Function.prototype.toString.call(owner)))
  );
}
