import { mayBeOff } from '../compiler/graph/service-graph.js';
import { block, stringLiteral } from '../support/js-syntax.js';
import type { ModuleContext } from './module-context.js';
import { buildsInline } from './service-writer.js';

/** A `switch` compares its cases one by one, so past about this many a map is faster. */
const MOST_CASES = 24;

/** `Blueprint.getScoped`. It saves each `scope.get()` a lookup in a map, and a call that the engine cannot inline. */
export function writeScopedSwitch(module: ModuleContext): string | undefined {
  const services = module.plan.services.filter(
    (service) =>
      service.lifetime === 'scoped' &&
      service.public &&
      !service.deprecated &&
      !mayBeOff(service) &&
      buildsInline(service),
  );
  // With lazy imports, a `get` has to check first that the modules are there.
  if (services.length === 0 || services.length > MOST_CASES || module.lazyImports) return undefined;
  const cases = services.map((service) => {
    const { id, spec } = service;
    const key =
      typeof id === 'string' ? stringLiteral(id) : module.imports.value({ code: id, location: spec.location });
    return `case ${key}: return ${module.getter(service)}(c);`;
  });
  const unknown = module.annotation(() => 'unknown');
  const body = block([`switch (id) ${block([...cases, 'default: return undefined;'])}`]);
  return `function getScoped(c${module.annotation(() => 'kiln.Context')}, id${unknown})${unknown} ${body}`;
}
