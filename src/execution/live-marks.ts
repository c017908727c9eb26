import { marksOn } from '../decorators/mark-store.js';
import type { Mark } from '../decorators/mark.js';
import { lineageOf } from '../model/lineage.js';

/** Where standard decorators keep their marks. */
function metadataOf(type: object): object | undefined {
  const key = (Symbol as { metadata?: symbol }).metadata;
  return key && (Object.getOwnPropertyDescriptor(type, key)?.value as object | undefined);
}

export function ownMarks(type: object): readonly Mark[] {
  const metadata = metadataOf(type);
  return metadata ? [...marksOn(metadata), ...marksOn(type)] : marksOn(type);
}

/** Whether a legacy decorator may have put this class in the place of a marked one that it extends. */
export function mayWrapMarkedClass(type: unknown): boolean {
  return lineageOf(type).some((each) => each !== type && marksOn(each).length > 0);
}

/** What decorators say of each method of a class, inherited ones too. */
export function methodMarks(type: unknown): Map<string, readonly Mark[]> {
  const marks = new Map<string, readonly Mark[]>();
  if (typeof type !== 'function') return marks;
  const line = lineageOf(type);
  for (
    let owner = type.prototype as object | undefined;
    owner && Object.getPrototypeOf(owner);
    owner = Object.getPrototypeOf(owner) as object
  ) {
    // A decorator may have put a subclass in the owner's place, which then has the metadata.
    const standard = line
      .slice(0, line.findIndex(({ prototype }) => prototype === owner) + 1)
      .flatMap((each) => metadataOf(each) ?? []);
    for (const name of Object.getOwnPropertyNames(owner)) {
      const method: unknown = Object.getOwnPropertyDescriptor(owner, name)?.value;
      if (name === 'constructor' || typeof method !== 'function' || marks.has(name)) continue;
      // Without a metadata object, a standard decorator has only the method. A legacy one has its prototype and name.
      const places = [marksOn(owner, name), marksOn(method), ...standard.map((metadata) => marksOn(metadata, name))];
      const found = places.find((each) => each.length > 0);
      if (found) marks.set(name, found);
    }
  }
  return marks;
}
