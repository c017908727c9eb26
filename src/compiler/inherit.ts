import { fail } from '../support/fault.js';
import { joinInterceptors } from '../model/interception.js';
import { INHERITED } from '../model/service-settings.js';
import type { Argument, ServiceSpec } from '../model/service-spec.js';
import { mergeEntries } from './merge-entries.js';

/** Completes a child from its parent. As in Symfony, tags, `abstract` and `shared: false` are not handed down. */
export function inherit(child: ServiceSpec, parent: ServiceSpec, childName = 'A layer of this stack'): ServiceSpec {
  for (const key of INHERITED)
    if (child[key] === undefined && parent[key] !== undefined) Object.assign(child, { [key]: parent[key] });
  // A child that quietly became a singleton would share one request's state with the next.
  const { lifetime, lifetimeAt } = parent;
  if (lifetime && !child.lifetime && lifetime !== 'singleton' && lifetime !== 'transient')
    Object.assign(child, { lifetime, lifetimeAt });
  if (parent.dependsOn) child.dependsOn = [...parent.dependsOn, ...(child.dependsOn ?? [])];
  child.properties = mergeEntries(parent.properties, child.properties);
  child.bindings = mergeEntries(parent.bindings, child.bindings);
  child.calls = parent.calls.length > 0 ? [...parent.calls, ...child.calls] : child.calls;
  child.interceptors = joinInterceptors(parent.interceptors, child.interceptors);
  child.arguments = inheritArguments(parent.arguments, child.arguments, childName);
  return child;
}

function inheritArguments(
  inherited: readonly Argument[],
  own: readonly Argument[],
  childName: string,
): readonly Argument[] {
  if (own.length === 0) return inherited;
  // In the order written, which decides between a name and a position that mean the same parameter.
  const slots = new Map<number | string, Argument>();
  let count = 0;
  const put = (argument: Argument): void => {
    const { key = count } = argument;
    if (typeof key === 'number') count = Math.max(count, key + 1);
    slots.set(key, argument);
  };
  inherited.forEach(put);
  for (const argument of own) {
    const { key, value } = argument;
    if (typeof key === 'number' && key >= count) {
      const message = `${childName} replaces argument ${key}, but its parent has ${count} with a position.`;
      fail(
        'INVALID_ARGUMENT',
        message,
        value.location,
        'Positions count from 0. To add an argument, give it no index.',
      );
    }
    put(argument);
  }
  const isSequence = [...slots.keys()].filter((key) => typeof key === 'number').every((key, at) => key === at);
  return [...slots].map(([key, argument]) => ({
    ...argument,
    key: isSequence && typeof key === 'number' ? undefined : key,
  }));
}
