import type { ServiceSpec } from '../../model/service-spec.js';
import type { Member, Signature } from '../../reflection/reflection.js';
import type { Compilation } from '../compilation.js';
import type { Code } from '../plan.js';
import { followAliases } from './follow-aliases.js';

/** The constructor or factory that a definition's arguments go to. */
export function creatorOf(compilation: Compilation, spec: ServiceSpec): { code: Code | undefined; member: Member } {
  const { code, registry, ids } = compilation;
  const { factory } = spec;
  switch (factory?.kind) {
    case undefined:
      return {
        code: spec.value || spec.synthetic ? undefined : code.peek(spec.class),
        member: { kind: 'constructor' },
      };
    case 'function':
      return { code: code.peek(factory.code), member: { kind: 'function' } };
    case 'static':
      return { code: code.peek(factory.class ?? spec.class), member: { kind: 'static', name: factory.method } };
    case 'method': {
      const { service, method } = factory;
      const owner =
        service.kind === 'inline'
          ? service.spec
          : registry.services.get(followAliases(compilation, ids.resolveQuietly(service)));
      if (method !== undefined) return { code: code.peek(owner?.class), member: { kind: 'method', name: method } };
      return {
        code: owner?.value?.kind === 'constant' ? code.peek(owner.value.code) : undefined,
        member: { kind: 'function' },
      };
    }
    case 'expression':
      return { code: undefined, member: { kind: 'function' } };
  }
}

export function creationSignature(compilation: Compilation, spec: ServiceSpec): Signature | undefined {
  const { code, member } = creatorOf(compilation, spec);
  return code && compilation.reflection.signatureOf(code.value, member);
}
