import type { Compilation } from '../compilation.js';

/** Reads Kiln's decorators on the classes of the services, for `reflection.marks`. */
export function readMarks({ registry, code, reflection }: Compilation): Promise<void> {
  return reflection.marks.read([...registry.services.values()].flatMap((spec) => code.peek(spec.class) ?? []));
}
