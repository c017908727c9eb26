import type { Member } from '../../analysis/signature.js';
import type { Code, CodeUse } from '../../model/code.js';
import { isConstructed, type ServiceSpec } from '../../model/service-spec.js';
import type { Callable } from '../../model/value.js';
import type { SourceLocation } from '../../support/source-location.js';
import type { Compilation } from '../compilation.js';

/** The constructor or factory that a definition's arguments go to. */
export interface Creator {
  readonly code: Code | undefined;
  readonly member: Member;
  /** The service whose method the factory is, or which is itself the factory. */
  readonly owner?: ServiceSpec;
}

export function creatorOf(compilation: Compilation, spec: ServiceSpec): Creator {
  if (spec.factory) return calleeOf(compilation, spec.factory, spec);
  const code = isConstructed(spec) ? compilation.code.of(spec.class) : undefined;
  return { code, member: { kind: 'constructor' } };
}

/** `spec` is the definition that names the callable. */
export function calleeOf(compilation: Compilation, callable: Callable, spec: ServiceSpec): Creator {
  const { code, registry, ids } = compilation;
  switch (callable.kind) {
    case 'function':
      return { code: code.of(callable.code), member: { kind: 'function' } };
    case 'static':
      return { code: code.of(callable.class ?? spec.class), member: { kind: 'static', name: callable.method } };
    case 'method': {
      const { service, method } = callable;
      const owner = service.kind === 'inline' ? service.spec : registry.services.get(ids.targetOf(service));
      if (method !== undefined) return { code: code.of(owner?.class), member: { kind: 'method', name: method }, owner };
      return { code: constantOf(compilation, owner), member: { kind: 'function' }, owner };
    }
    case 'expression':
      return { code: undefined, member: { kind: 'function' } };
  }
}

/** The export or object that a `value` service is. */
export function constantOf({ code }: Compilation, spec: ServiceSpec | undefined): Code | undefined {
  return spec?.value?.kind === 'constant' ? code.of(spec.value.code) : undefined;
}

/** The code that tells what type a service is: its class, its creator, and its value or that value's class. */
export function typeSourcesOf(compilation: Compilation, spec: ServiceSpec): CodeUse[] {
  const { code, reflection } = compilation;
  const constant = constantOf(compilation, spec);
  const uses: [Code | undefined, { location: SourceLocation } | undefined][] = [
    [code.of(spec.class), spec.class],
    [spec.factory && creatorOf(compilation, spec).code, spec.factory],
    [constant && (reflection.facts.classOfInstance(constant) ?? constant), spec.value],
  ];
  return uses.flatMap(([each, place]) => (each ? { code: each, location: place!.location } : []));
}
