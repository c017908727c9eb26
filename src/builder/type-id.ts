import type { Token } from '../runtime/service-id.js';
import { callSite, runningSite } from '../support/call-site.js';
import { lazy } from './lazy-modules.js';

/**
 * Names an interface, or any other exported type, where config takes an id or a code reference. The type argument is read
 * from the source of the call, so an editor can follow and rename it.
 */
export function typeId<T>(): Token<T> {
  return lazy.typeAtCall().referenceAtCall(callSite(), runningSite(typeId)) as Token<T>;
}
