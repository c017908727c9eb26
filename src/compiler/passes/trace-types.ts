import { typeSourcesOf } from '../arguments/creators.js';
import { choosesByType, mayNeedTypes } from '../arguments/open-arguments.js';
import type { Compilation } from '../compilation.js';

/** Finds the source of code that was given as a value. That is slow, so it is only done where types will be read. */
export function traceTypes(compilation: Compilation): Promise<void> {
  const { registry, reflection, code } = compilation;
  const byType = choosesByType(compilation);
  const services = [...registry.services].filter(
    ([, spec]) => !spec.abstract && (byType || mayNeedTypes(compilation, spec)),
  );
  const ids = [...services, ...(byType ? registry.aliases : [])];
  return reflection.tracer.trace([
    ...ids.map(([id, { location }]) => (typeof id === 'string' ? undefined : { code: id, location })),
    ...services.flatMap(([, spec]) => [
      ...typeSourcesOf(compilation, spec),
      ...spec.arguments.map(({ value }) => (value.kind === 'constant' ? code.peek(value.code) : undefined)),
    ]),
  ]);
}
