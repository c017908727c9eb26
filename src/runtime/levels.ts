import { INNERMOST } from './catalog.js';
import { getService } from './lookup.js';
import { KilnScope, noSuchLevel, type NewScopeOptions } from './scope.js';
import type { ServiceId } from './service-id.js';
import type { ScopeState } from './state.js';

export function levelOf({ container }: ScopeState, depth: number): string {
  return container.catalog.blueprint.levels?.[depth - 1] ?? 'scoped';
}

/** The shortcuts of `get` are only for an innermost scope whose parents are open. Other dumps need not pay to check. */
class NestedScope extends KilnScope {
  override get(id: ServiceId): unknown {
    const scope = KilnScope.stateOf(this);
    let isPlain = scope.depth === INNERMOST;
    for (let outer = scope.parent!; isPlain && outer.parent; outer = outer.parent) isPlain = outer.phase === 'open';
    return isPlain ? super.get(id) : getService(scope, id);
  }
}

export function openAtLevel(parent: ScopeState, level: string, options: NewScopeOptions | undefined): KilnScope {
  const levels = parent.container.catalog.blueprint.levels!;
  const depth = level === 'scoped' ? INNERMOST : levels.indexOf(level) + 1;
  if (depth > parent.depth) return new NestedScope(parent, depth, options);
  const inner = [...levels, 'scoped'].slice(parent.depth);
  throw noSuchLevel(level, `The levels inside this one are: ${inner.join(', ') || 'none'}.`);
}
