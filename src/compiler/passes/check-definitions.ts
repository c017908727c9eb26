import type { ServiceSpec } from '../../model/service-spec.js';
import { phpClassHint } from '../../model/code-reference.js';
import { CONTAINER_ID } from '../../runtime/service-id.js';
import type { Id } from '../../model/id.js';
import type { Compilation } from '../compilation.js';

/** Refuses definitions that say too little, or contradict themselves. */
export function checkDefinitions(compilation: Compilation): void {
  for (const [id, spec] of compilation.registry.services) {
    const problem = spec.abstract || compilation.broken.has(spec) ? undefined : problemOf(compilation, id, spec);
    if (problem) compilation.reject(id, spec, 'INVALID_DEFINITION', problem[0], { hint: problem[1] });
  }
}

function problemOf({ ids }: Compilation, id: Id, spec: ServiceSpec): [problem: string, hint: string] | undefined {
  if (id === CONTAINER_ID) return ['is the container itself, and cannot be defined', 'Choose another id.'];
  const isSetUp =
    spec.calls.length > 0 || spec.properties.length > 0 || spec.configurator !== undefined || spec.init !== undefined;
  if (spec.synthetic) {
    if (spec.lifetime === 'transient')
      return ['is synthetic, and cannot be transient', 'Make it a singleton, or scoped.'];
    const isBuilt = spec.factory ?? spec.value ?? spec.arguments[0] ?? spec.decorates;
    return (
      isBuilt && [
        'is synthetic, so the container does not build it',
        'Take out "synthetic", or what says how to build it.',
      ]
    );
  }
  if (!spec.class && !spec.factory && !spec.value) {
    const namesake = typeof id === 'string' ? ids.classNamed(id) : undefined;
    if (namesake !== undefined)
      return [
        'has no class',
        `To configure the class of this name, give its full reference as the id: ${ids.spell(namesake)}.`,
      ];
    const phpHint = typeof id === 'string' ? phpClassHint(id) : undefined;
    if (phpHint) return ['has no class, and a PHP class name does not say where one is', phpHint];
    return [
      'has no class',
      'Give it a "class" such as ./mailer.ts#Mailer, a "factory" or a "value"; or mark it "abstract" or "synthetic".',
    ];
  }
  if (spec.value && (spec.factory ?? spec.arguments[0]))
    return ['is a value, and so takes no factory or arguments', 'Take out one or the other.'];
  if (spec.factory?.kind === 'static' && !spec.factory.class && !spec.class) {
    return ['has a factory on its own class, but no class', 'Give it a "class", or name one in the factory.'];
  }
  if (spec.async && !spec.factory && !spec.value && !isSetUp) {
    return [
      'is marked async, but has no factory',
      'A constructor cannot be awaited. Use a "factory", or an "init" method.',
    ];
  }
  return undefined;
}
