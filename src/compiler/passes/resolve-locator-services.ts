import type { ServiceSpec } from '../../model/service-spec.js';
import type { Value } from '../../model/value.js';
import type { Compilation } from '../compilation.js';

const TAG = 'container.service_locator';
const SYMFONY_CLASS = /^\\?Symfony\\.*\\ServiceLocator$/;

/** A service with Symfony's tag is a lazy locator of its first argument. One that has a class is given that locator. */
export function resolveLocatorServices(compilation: Compilation): void {
  for (const [id, spec] of compilation.registry.services) {
    if (spec.abstract || !spec.tags.some(({ name }) => name === TAG)) continue;
    spec.tags = spec.tags.filter(({ name }) => name !== TAG);
    const [first, ...others] = spec.arguments;
    const locator = locatorOf(first?.value, spec);
    if (!locator) {
      const problem = `is tagged "${TAG}", but its first argument is no list or map of services`;
      compilation.reject(id, spec, 'INVALID_DEFINITION', problem, { hint: "Write: arguments: [{ key: '@service' }]." });
    } else if (
      spec.factory ??
      (spec.class && !(spec.class.kind === 'named' && SYMFONY_CLASS.test(spec.class.reference)))
    ) {
      spec.arguments = [{ ...first, value: locator }, ...others];
    } else {
      Object.assign(spec, { value: locator, class: undefined, arguments: [] });
    }
  }
}

function locatorOf(value: Value | undefined, { location }: ServiceSpec): Value | undefined {
  if (value?.kind === 'tagged' || value?.kind === 'collection') return { ...value, shape: 'locator' };
  const items = value ?? { kind: 'list', items: [], location };
  return items.kind === 'list' || items.kind === 'map'
    ? { kind: 'collection', shape: 'locator', items, location }
    : undefined;
}
