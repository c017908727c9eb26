import type { Mark, MarksKey } from '../decorators/mark.js';

const KEY: MarksKey = 'kiln:marks';

type Metadata = { getOwnMetadata?: (key: string, target: object, member?: string) => readonly Mark[] | undefined };

/** Without reflect-metadata no decorator has run, so there is nothing to read and no need to load it. */
function read(target: object, member?: string): readonly Mark[] {
  return (Reflect as Metadata).getOwnMetadata?.(KEY, target, member) ?? [];
}

/** What decorators say of a class and of its constructor's parameters. Subclasses inherit none of it. */
export function classMarks(type: unknown): readonly Mark[] {
  return typeof type === 'function' ? read(type) : [];
}

/** The injections of the constructor that `new type()` runs, which may be an inherited one. */
export function constructorMarks(type: unknown): readonly Mark[] {
  if (!(Reflect as Metadata).getOwnMetadata) return [];
  for (let owner = type; typeof owner === 'function'; owner = Object.getPrototypeOf(owner)) {
    const injections = read(owner).filter((mark) => mark.kind === 'inject');
    if (injections.length > 0 || hasOwnConstructor(owner)) return injections;
  }
  return [];
}

/** Compilers add one that only passes its arguments on, to hold a subclass's fields. */
function hasOwnConstructor(type: object): boolean {
  return /(?<![.\w])constructor\s*\((?!\s*\.\.\.|\)\s*\{\s*super\(\.\.\.arguments)/.test(
    Function.prototype.toString.call(type),
  );
}

/** What decorators say of each method of a class, inherited ones too. */
export function methodMarks(type: unknown): Map<string, readonly Mark[]> {
  const marks = new Map<string, readonly Mark[]>();
  if (typeof type !== 'function' || !(Reflect as Metadata).getOwnMetadata) return marks;
  for (
    let owner = type.prototype as object | undefined;
    owner && Object.getPrototypeOf(owner);
    owner = Object.getPrototypeOf(owner) as object
  ) {
    for (const name of Object.getOwnPropertyNames(owner)) {
      const method: unknown = Object.getOwnPropertyDescriptor(owner, name)?.value;
      if (name === 'constructor' || typeof method !== 'function' || marks.has(name)) continue;
      // A standard decorator is given only the method, and a legacy one its prototype and name.
      const found = [...read(method), ...read(owner, name)];
      if (found.length > 0) marks.set(name, found);
    }
  }
  return marks;
}
