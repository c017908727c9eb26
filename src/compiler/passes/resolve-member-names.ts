import type { ServiceSpec } from '../../model/service-spec.js';
import type { SourceLocation } from '../../support/source-location.js';
import type { Callable } from '../../model/value.js';
import { quote, type Id } from '../../model/id.js';
import type { Compilation } from '../compilation.js';

/** Passes may run again, and must not take what `%%` left for a placeholder. */
const resolvedNames = new WeakMap<ServiceSpec, ReadonlySet<string>>();

/** Replaces the parameters, and undoes the escapes, in the names of methods and properties. */
export function resolveMemberNames(compilation: Compilation): void {
  for (const [id, spec] of compilation.registry.services) resolveIn(compilation, id, spec);
}

function resolveIn(compilation: Compilation, id: Id, spec: ServiceSpec): void {
  const earlier = resolvedNames.get(spec);
  const isOpen = (name: string): boolean => name.includes('%') && !earlier?.has(name);
  let resolved: Set<string> | undefined;
  const resolve = (name: string, location: SourceLocation): string => {
    if (!isOpen(name)) return name;
    const read = (): string => compilation.parameters.text(name, location, `Service ${quote(id)}`);
    const text = compilation.deferredFaults(spec).attempt(read) ?? name;
    (resolved ??= new Set(earlier)).add(text);
    return text;
  };
  const inCallable = (callable: Callable): Callable =>
    'method' in callable && callable.method !== undefined && isOpen(callable.method)
      ? { ...callable, method: resolve(callable.method, callable.location) }
      : callable;

  if (spec.factory) spec.factory = inCallable(spec.factory);
  if (spec.configurator) spec.configurator = inCallable(spec.configurator);
  if (spec.calls.some(({ method }) => isOpen(method)))
    spec.calls = spec.calls.map((call) => ({ ...call, method: resolve(call.method, call.location) }));
  if (spec.properties.some(({ key }) => isOpen(key)))
    spec.properties = spec.properties.map((entry) => ({ ...entry, key: resolve(entry.key, entry.location) }));
  if (resolved) resolvedNames.set(spec, resolved);
}
