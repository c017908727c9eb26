import type { Member } from '../../analysis/signature.js';
import type { ServiceSpec } from '../../model/service-spec.js';
import type { Callable } from '../../model/value.js';
import type { Compilation } from '../compilation.js';
import type { Code } from '../plan.js';
import { followAliases } from './follow-aliases.js';

/** The constructor or factory that a definition's arguments go to. */
export interface Creator {
  readonly code: Code | undefined;
  readonly member: Member;
  /** The service whose method the factory is, or which is itself the factory. */
  readonly owner?: ServiceSpec;
}

export function creatorOf(compilation: Compilation, spec: ServiceSpec): Creator {
  if (spec.factory) return calleeOf(compilation, spec.factory, spec);
  const code = spec.value || spec.synthetic ? undefined : compilation.code.peek(spec.class);
  return { code, member: { kind: 'constructor' } };
}

/** `spec` is the definition that names the callable. */
export function calleeOf(compilation: Compilation, callable: Callable, spec: ServiceSpec): Creator {
  const { code, registry, ids } = compilation;
  switch (callable.kind) {
    case 'function':
      return { code: code.peek(callable.code), member: { kind: 'function' } };
    case 'static':
      return { code: code.peek(callable.class ?? spec.class), member: { kind: 'static', name: callable.method } };
    case 'method': {
      const { service, method } = callable;
      const owner =
        service.kind === 'inline'
          ? service.spec
          : registry.services.get(followAliases(compilation, ids.resolveQuietly(service)));
      if (method !== undefined)
        return { code: code.peek(owner?.class), member: { kind: 'method', name: method }, owner };
      return { code: constantOf(compilation, owner), member: { kind: 'function' }, owner };
    }
    case 'expression':
      return { code: undefined, member: { kind: 'function' } };
  }
}

/** The export or object that a `value` service is. */
export function constantOf({ code }: Compilation, spec: ServiceSpec | undefined): Code | undefined {
  return spec?.value?.kind === 'constant' ? code.peek(spec.value.code) : undefined;
}

/** The code that tells what type a service is: its class, its creator, and its value or that value's class. */
export function typeSourcesOf(compilation: Compilation, spec: ServiceSpec): (Code | undefined)[] {
  const constant = constantOf(compilation, spec);
  const isInstance = constant && !constant.site && typeof constant.value === 'object' && constant.value !== null;
  return [
    compilation.code.peek(spec.class),
    creatorOf(compilation, spec).code,
    isInstance ? { value: constant.value.constructor, location: constant.location } : constant,
  ];
}
