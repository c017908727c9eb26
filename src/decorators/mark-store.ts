// Marks go in reflect-metadata where it is loaded, since other libraries copy that to a class that they wrap.
// Without it they go in one table, which every copy of Kiln in the process shares.
import type { Mark, MarksKey } from './mark.js';

export const MARKS_KEY: MarksKey = 'kiln:marks';

const TABLE = Symbol.for('kiln-di/marks/1');

interface Metadata {
  getOwnMetadata?(key: string, holder: object, method?: string): readonly Mark[] | undefined;
  defineMetadata?(key: string, marks: readonly Mark[], holder: object, method?: string): void;
}

const metadata = Reflect as Metadata;
const shared = globalThis as { [TABLE]?: WeakMap<object, Map<string | undefined, readonly Mark[]>> };

/** Whether any decorator can have run in this process. */
export function mayHaveMarks(): boolean {
  return metadata.getOwnMetadata !== undefined || shared[TABLE] !== undefined;
}

export function marksOn(holder: object, method?: string): readonly Mark[] {
  return metadata.getOwnMetadata?.(MARKS_KEY, holder, method) ?? shared[TABLE]?.get(holder)?.get(method) ?? [];
}

export function addMarks(marks: readonly Mark[], holder: object, method: string | undefined): void {
  // Decorators run bottom up; this keeps them in the order written.
  const all = [...marks, ...marksOn(holder, method)];
  if (metadata.defineMetadata) return metadata.defineMetadata(MARKS_KEY, all, holder, method);
  const table = (shared[TABLE] ??= new WeakMap());
  table.set(holder, new Map(table.get(holder)).set(method, all));
}
