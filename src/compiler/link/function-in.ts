import type { CodeUse } from '../../model/code.js';
import { fail } from '../../support/fault.js';

/** The code, if it can be used as a class, or as a function to call. */
export function functionIn(use: CodeUse, user: string, as: 'class' | 'function' | 'type'): CodeUse {
  const { kind, name, valueType } = use.code;
  const refuse = (problem: string, hint: string): never =>
    fail('INVALID_CLASS', `${user} ${problem}.`, use.location, hint);
  if (kind === 'object') {
    const isLost = valueType === 'undefined';
    refuse(
      `needs a ${as === 'function' ? as : 'class'} here, but this is ${valueType}`,
      isLost
        ? 'If it is imported, look for a circular import or a wrong export name.'
        : 'To use an export as it is, write "value".',
    );
  }
  if (as === 'class' && kind === 'arrow')
    refuse('has a function as its class, which cannot be called with new', 'Use it as the "factory".');
  if (as === 'function' && kind === 'class' && !(name in globalThis))
    refuse('would call a class without new', 'Use it as the "class", or name a static method: Class::method.');
  return use;
}
