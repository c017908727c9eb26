import type { Mark, MarksKey } from '../decorators/mark.js';
import { lineageOf } from './lineage.js';

const KEY: MarksKey = 'kiln:marks';

type Metadata = { getOwnMetadata?: (key: string, target: object, member?: string) => readonly Mark[] | undefined };

/** Without reflect-metadata no decorator has run, so there is nothing to read and no need to load it. */
function read(target: object, member?: string): readonly Mark[] {
  return (Reflect as Metadata).getOwnMetadata?.(KEY, target, member) ?? [];
}

/** Where standard decorators keep their marks. */
function metadataOf(type: object): object | undefined {
  const key = (Symbol as { metadata?: symbol }).metadata;
  return key && (Object.getOwnPropertyDescriptor(type, key)?.value as object | undefined);
}

function ownMarks(type: object): readonly Mark[] {
  const metadata = metadataOf(type);
  return metadata ? [...read(metadata), ...read(type)] : read(type);
}

/** Whether `classMarks` needs the name that a class is exported under. */
export function mayWrapMarkedClass(type: unknown): boolean {
  if (!(Reflect as Metadata).getOwnMetadata) return false;
  return lineageOf(type).some((each) => each !== type && read(each).length > 0);
}

/**
 * What decorators say of a class and of its constructor's parameters. Subclasses inherit none of it. But a legacy
 * decorator may have put a subclass in the marked class's place, which is then exported under that one's name.
 */
export function classMarks(type: unknown, exportName = 'default'): readonly Mark[] {
  if (typeof type !== 'function') return [];
  if (!mayWrapMarkedClass(type)) return ownMarks(type);
  const line = lineageOf(type);
  const name = exportName === 'default' ? line.find((each) => each.name)?.name : exportName;
  const isDeclaredAs = /^class\s+([^\s{]+)/.exec(Function.prototype.toString.call(type))?.[1] === name;
  const original = isDeclaredAs ? 0 : line.findLastIndex((each) => each.name === name);
  return line.slice(0, Math.max(original, 0) + 1).flatMap(ownMarks);
}

/** The injections of the constructor that `new type()` runs, which may be an inherited one. */
export function constructorMarks(type: unknown): readonly Mark[] {
  if (!(Reflect as Metadata).getOwnMetadata) return [];
  for (const owner of lineageOf(type)) {
    const injections = ownMarks(owner).filter((mark) => mark.kind === 'inject');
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
  const standard = lineageOf(type).flatMap((each) => metadataOf(each) ?? []);
  for (
    let owner = type.prototype as object | undefined;
    owner && Object.getPrototypeOf(owner);
    owner = Object.getPrototypeOf(owner) as object
  ) {
    for (const name of Object.getOwnPropertyNames(owner)) {
      const method: unknown = Object.getOwnPropertyDescriptor(owner, name)?.value;
      if (name === 'constructor' || typeof method !== 'function' || marks.has(name)) continue;
      // Without a metadata object, a standard decorator has only the method. A legacy one has its prototype and name.
      const places = [read(owner, name), read(method), ...standard.map((metadata) => read(metadata, name))];
      const found = places.find((each) => each.length > 0);
      if (found) marks.set(name, found);
    }
  }
  return marks;
}
