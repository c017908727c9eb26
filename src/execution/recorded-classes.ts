import type { Member, Parameter, Signature } from '../analysis/signature.js';
import type { Codes } from '../model/codes.js';
import { isGlobalFunction } from './export-search.js';

interface Metadata {
  getOwnMetadata?: (key: string, target: object, name?: string) => unknown;
}

const UNNAMED: Parameter = { optional: false, nullable: false, hasDefault: false, rest: false };

/** Gives the parameters that have no type in the source the classes that `emitDecoratorMetadata` recorded. */
export function withRecordedClasses(
  signature: Signature | undefined,
  value: object,
  member: Member,
  codes: Codes,
): Signature | undefined {
  if (member.kind === 'function' || signature?.parameters.every(({ type }) => type)) return signature;
  const target = member.kind === 'method' ? (value as { prototype: object }).prototype : value;
  const recorded = recordedFor(target, 'name' in member ? member.name : undefined);
  if (!recorded) return signature;
  const parameters = (signature?.parameters ?? recorded.map(() => UNNAMED)).map((parameter, at) => {
    const type: unknown = recorded[at];
    const isClass = typeof type === 'function' && !isGlobalFunction(type);
    return isClass && !parameter.type && !parameter.rest ? { ...parameter, recordedClass: codes.of(type) } : parameter;
  });
  return { ...signature, parameters, overloads: [parameters] };
}

/** Metadata is inherited, but does not describe a constructor or a method that takes something else. */
function recordedFor(target: object | undefined, name: string | undefined): unknown[] | undefined {
  for (let at = target; at; at = (Object.getPrototypeOf(at) as object | null) ?? undefined) {
    const recorded = (Reflect as Metadata).getOwnMetadata?.('design:paramtypes', at, name);
    if (Array.isArray(recorded)) return recorded as unknown[];
    if (name === undefined ? (at as { length?: number }).length : Object.hasOwn(at, name)) return undefined;
  }
  return undefined;
}
