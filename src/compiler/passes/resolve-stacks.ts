import { fail } from '../../support/fault.js';
import { LIMITS } from '../../support/limits.js';
import type { ServiceSpec } from '../../model/service-spec.js';
import { formatChain } from '../../runtime/chain.js';
import { nameOf, quote, type Id } from '../../model/id.js';
import type { Compilation } from '../compilation.js';
import { inherit } from '../inherit.js';

/** Turns each stack into its innermost service and a decorator for each other layer. */
export function resolveStacks(compilation: Compilation): void {
  const { registry, faults } = compilation;
  const stacks = new Map<Id, ServiceSpec>();
  for (const [id, spec] of registry.services) if (spec.stack) stacks.set(id, spec);

  const expanded = [...stacks].map(([id, stack]) => ({
    id,
    stack,
    layers: faults.attempt(() => flatten(compilation, stacks, [id], [])),
  }));
  for (const { id, stack, layers } of expanded) {
    if (layers?.length === 0) compilation.reject(id, stack, 'INVALID_DEFINITION', 'is a stack with no layers');
    if (!layers?.length) {
      compilation.broken.add(stack);
      continue;
    }
    const layerId = (position: number): string => `${nameOf(id)}.layer${position + 1}`;
    const core = { id: layerId(layers.length - 1), location: stack.location };
    // Innermost first, which is the order in which decorators of one priority wrap.
    for (const [position, layer] of [...layers.entries()].reverse()) {
      const decorates = position === layers.length - 1 ? undefined : core;
      registry.setService(layerId(position), {
        ...layer,
        public: false,
        tags: [],
        decorates,
        origin: 'inline',
        extension: stack.extension,
      });
    }
    // It is not discarded, which would excuse the unused bindings of its `_defaults`.
    registry.services.delete(id);
    const { deprecated, location } = stack;
    // As in Symfony, `_defaults` do not make a stack public.
    registry.setAlias(id, { target: { id: layerId(0), location }, public: stack.public, deprecated, location });
  }
}

/** A layer whose parent is another stack stands for all of that stack's layers. */
function flatten(
  compilation: Compilation,
  stacks: ReadonlyMap<Id, ServiceSpec>,
  trail: readonly Id[],
  layers: ServiceSpec[],
): ServiceSpec[] {
  for (const layer of stacks.get(trail.at(-1)!)!.stack!) {
    const { parent } = layer;
    if (trail.length > LIMITS.nesting || layers.length >= LIMITS.stackLayers) {
      fail(
        'LIMIT_EXCEEDED',
        `The stack ${quote(trail[0]!)} has more than ${LIMITS.stackLayers} layers, or ${LIMITS.nesting} levels of stacks.`,
        layer.location,
        'Write the layers out.',
      );
    }
    const inner = parent && compilation.registry.identify(parent.id);
    if (!parent || !stacks.has(inner!)) {
      layers.push(layer);
      continue;
    }
    if (trail.includes(inner!)) {
      fail(
        'CIRCULAR_REFERENCE',
        `Stacks contain one another: ${formatChain([...trail, parent.id].map(nameOf))}.`,
        parent.location,
        'Take out one layer.',
      );
    }
    const first = layers.length;
    flatten(compilation, stacks, [...trail, inner!], layers);
    if (layers[first]) layers[first] = { ...inherit({ ...layer }, layers[first]), parent: layers[first].parent };
  }
  return layers;
}
