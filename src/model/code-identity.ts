/** Where a class, function or constant can be imported from. */
export interface ExportSite {
  /** The real, absolute path of a module; a host's own, such as `node:events`; or `globalThis`, for `Map` and the like. */
  readonly module: string;
  /** The package specifier that leads to the module, if one does: `pg`, `@acme/mailer/smtp`. */
  readonly packageSpecifier?: string;
  /** `default` for the default export. */
  readonly name: string;
  /** The properties to follow from the export: `Head` in `Method.Head`. */
  readonly members: readonly string[];
}

export const GLOBAL_MODULE = 'globalThis';

/**
 * One declaration, however it was imported: the declaring file relative to the project, then the declared name.
 * `./src/mail.ts#Mailer`.
 */
export type TypeKey = string;

/** What an export is, as far as calling it goes. */
export type CodeKind = 'class' | 'function' | 'arrow' | 'async' | 'object';

const standIns = new WeakSet<object>();

/**
 * Takes the place of a class, function or constant whose module has not run. It has the name and the kind of the real
 * one. Anything else that a pass asks of it goes to `refuse`, so that no pass takes silence for an answer.
 */
export function newStandIn(kind: CodeKind, name: string, refuse: (member?: string) => void): object {
  const standIn = blankOf(kind, refuse);
  standIns.add(standIn);
  if (typeof standIn !== 'function') return standIn;
  Object.defineProperty(standIn, 'name', { value: name });
  if (kind !== 'class') return standIn;

  const refuseAll = (): never => refuse() as never;
  Object.setPrototypeOf(
    standIn.prototype,
    new Proxy({}, { has: refuseAll, get: refuseAll, getPrototypeOf: refuseAll }),
  );
  const statics = new Proxy(Object.create(Function.prototype) as object, {
    get(inherited, member, receiver): unknown {
      if (typeof member === 'string' && !(member in inherited)) refuse(member);
      return Reflect.get(inherited, member, receiver);
    },
  });
  return Object.setPrototypeOf(standIn, statics) as object;
}

function blankOf(kind: CodeKind, refuse: () => void): object {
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
    case 'async':
      return async () => Promise.resolve(refuse());
    case 'object':
      return Object.create(null) as object;
  }
}

export function isStandIn(value: unknown): boolean {
  return standIns.has(value as object);
}

/** Whether a function has to be called with `new`: only a class has a `prototype` that cannot be replaced. */
export function isClass(value: unknown): boolean {
  return typeof value === 'function' && Object.getOwnPropertyDescriptor(value, 'prototype')?.writable === false;
}

export function isConstructor(value: object): boolean {
  try {
    new new Proxy(value as new () => object, { construct: () => value })();
    return true;
  } catch {
    return false;
  }
}

export function isAsyncFunction(value: unknown): boolean {
  return Object.prototype.toString.call(value) === '[object AsyncFunction]';
}

/** Empty for an anonymous default export, to which each compiler gives a name of its own. */
export function declaredNameOf(value: unknown): string {
  const name: unknown = typeof value === 'function' ? value.name : '';
  return typeof name === 'string' && !/^(?:\w*_)?default(?:_\d+)?$/.test(name) ? name : '';
}

/** Node's modules that are themselves a class. */
const CLASS_OF_MODULE = new Map([
  ['events', 'EventEmitter'],
  ['stream', 'Stream'],
]);

/** An export of a package, spelt one way. */
export function importedName(specifier: string, name: string): string {
  const module = specifier.replace(/^node:/, '');
  return `${module}#${name === 'default' ? (CLASS_OF_MODULE.get(module) ?? name) : name}`;
}
