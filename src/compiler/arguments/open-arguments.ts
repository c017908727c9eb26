// Reading types is the slow part of a build. These tell which definitions need it.
import type { Argument, ServiceSpec } from '../../model/service-spec.js';
import type { Value } from '../../model/value.js';
import { visitSpec } from '../../model/walk-values.js';
import { isTypeScript } from '../../support/file-kinds.js';
import type { Compilation } from '../compilation.js';

/** Whether the types of all the services are needed. */
export function choosesByType({ registry, code, reflection }: Compilation): boolean {
  if (registry.typeIds.size > 0) return true;
  for (const spec of registry.services.values()) {
    const hasMarkedCalls = spec.calls.length > 0 && reflection.marks.of(code.of(spec.class)).methods.size > 0;
    if (!spec.abstract && (spec.autowire || hasMarkedCalls || (spec.switch && (spec.class ?? spec.declaredType))))
      return true;
  }
  return false;
}

export function mayNeedTypes(compilation: Compilation, spec: ServiceSpec): boolean {
  if (spec.typeArguments || spec.interceptors || (spec.factory && isTypeScript(spec.factory.location.file)))
    return true;
  return hasOpenArguments(compilation, spec) || takesFormFromTypes(spec);
}

/** Whether its parameters have to be known before its arguments can be placed. */
export function hasOpenArguments(compilation: Compilation, spec: ServiceSpec): boolean {
  const { code, registry, reflection, conditional, ids } = compilation;
  if (spec.autowire || spec.bindings.length > 0 || spec.decorates?.onMissing === 'null') return true;
  const isOpen = ({ key, value }: Argument): boolean => {
    if (value.kind === 'reference' && conditional.size > 0 && conditional.has(ids.targetOf(value))) return true;
    if (key !== undefined || value.kind !== 'reference' || value.onMissing === 'error') return key !== undefined;
    return !registry.has(value.id) || registry.services.get(registry.identify(value.id))?.synthetic === true;
  };
  if (spec.arguments.some(isOpen) || spec.calls.some((call) => call.arguments.some(isOpen))) return true;
  const marks = reflection.marks.of(code.of(spec.class));
  return marks.injections.length > 0 || (spec.calls.length > 0 && marks.methods.size > 0);
}

export function takesFormFromTypes(spec: ServiceSpec): boolean {
  let found = false;
  visitSpec(spec, (value) => (found ||= takesForm(value)));
  return found;
}

/** Whether a value takes its form from the type of the place that it is given to. */
export function takesForm({ kind }: Value): boolean {
  return kind === 'tagged' || kind === 'collection' || kind === 'serviceFactory' || kind === 'serviceClosure';
}
