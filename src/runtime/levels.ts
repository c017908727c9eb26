import { ServiceError } from './errors.js';
import { quote } from './service-id.js';
import type { ScopeState } from './state.js';

export function levelOf({ container }: ScopeState, depth: number): string {
  return container.catalog.blueprint.levels?.[depth - 1] ?? 'scoped';
}

export function depthIn(parent: ScopeState, level: string): number {
  const levels = [...parent.container.catalog.blueprint.levels!, 'scoped'];
  const inner = levels.slice(parent.depth);
  if (inner.includes(level)) return levels.indexOf(level) + 1;
  const hint = `The levels inside this one are: ${inner.join(', ') || 'none'}.`;
  throw new ServiceError('INVALID_ARGUMENT', `No scope of the level ${quote(level)} can be opened here.`, [], { hint });
}
