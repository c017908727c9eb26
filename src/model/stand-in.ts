import { sharedTable } from '../support/across-copies.js';
import { Code } from './code.js';

const codes = sharedTable<object, Code>('codesOfStandIns');
const shown = sharedTable<Code, { readonly value: unknown }>('shownValues');
/** Tells whether the source of a class has a static member. */
export const staticsOf = sharedTable<Code, (code: Code, member: string) => boolean>('staticsOf');

/** What the public API gives for a `Code`: its value, or a stand-in if it has not run. Anything else is left as it is. */
export function publicValue<Other>(given: Other | Code): Other {
  if (!(given instanceof Code)) return given;
  // It stays the same once the module has run, since a pass may hold it as a key.
  if (!shown.has(given)) shown.set(given, given.live ?? { value: standInFor(given) });
  return shown.get(given)!.value as Other;
}

export function codeBehind(standIn: unknown): Code | undefined {
  return codes.get(standIn as object);
}

/** It has the name and the kind of the real one. Any other use throws, so that no pass takes silence for an answer. */
function standInFor(code: Code): object {
  const refuse = (member?: string): never => {
    const what = member === undefined ? code.name : `${code.name}.${member}`;
    throw new TypeError(
      `${what} is not there, since this build reads the services and does not import them. Ask the definition with getTypes(), or use await definition.importClass().`,
    );
  };
  const standIn = blankOf(code, () => refuse());
  codes.set(standIn, code);
  if (typeof standIn !== 'function') return standIn;
  Object.defineProperty(standIn, 'name', { value: code.name });
  if (code.kind !== 'class') return standIn;

  const refuseAll = (): never => refuse();
  Object.setPrototypeOf(
    standIn.prototype,
    new Proxy({}, { has: refuseAll, get: refuseAll, getPrototypeOf: refuseAll }),
  );
  const statics = new Proxy(Object.create(Function.prototype) as object, {
    get(inherited, member, receiver): unknown {
      const isOwn = typeof member === 'string' && member !== 'then' && !(member in inherited);
      return isOwn && staticsOf.get(code)?.(code, member) ? refuse(member) : Reflect.get(inherited, member, receiver);
    },
  });
  return Object.setPrototypeOf(standIn, statics) as object;
}

function blankOf({ kind }: Code, refuse: () => never): object {
  switch (kind) {
    case 'class':
      return class {
        constructor() {
          refuse();
        }
      };
    case 'function':
      return function () {
        refuse();
      };
    case 'arrow':
      return () => refuse();
    case 'object':
      return Object.create(null) as object;
  }
}
