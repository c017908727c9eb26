import type { Analysis } from '../../analysis/analysis.js';
import type { TypeInfo } from '../../analysis/type-info.js';
import type { TypeKey } from '../../model/code.js';
import type { Id } from '../../model/id.js';

/** What tells the part that a class plays. */
export interface ClassOutline {
  /** The class, and all that it extends and implements. */
  readonly isOf: readonly TypeKey[];
  /** What its constructor asks for, singly or in a collection. */
  readonly takes: readonly TypeKey[];
  /** It has fields, and no public method. */
  readonly hasOnlyFields: boolean;
  readonly isError: boolean;
}

/** Missing for an id that is no class. */
export function outlineOf(id: Id, analysis: Analysis): ClassOutline | undefined {
  if (typeof id === 'string') return undefined;
  const instance = analysis.instanceOf(id);
  if (!instance) return undefined;
  const { memberNames, ancestry } = instance;
  const parameters = analysis.signatureOf(id, { kind: 'constructor' })?.parameters ?? [];
  return {
    isOf: ancestry.map(({ key }) => key),
    takes: parameters.flatMap(({ type }) => (type && keyAskedFor(type.present())) ?? []),
    hasOnlyFields: memberNames.length > 0 && analysis.methodsOf(instance).length === 0,
    // The class has not run, so there is no prototype to ask.
    isError: ['name', 'message', 'stack'].every((name) => memberNames.includes(name)),
  };
}

function keyAskedFor(type: TypeInfo): TypeKey | undefined {
  return (type.item ?? type).declaredKey;
}
