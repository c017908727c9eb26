import { SETTINGS } from '../../model/service-settings.js';
import type { ServiceSpec } from '../../model/service-spec.js';
import { phpClassHint } from '../../model/code-reference.js';
import { CONTAINER_ID } from '../../runtime/service-id.js';
import { quote, type Id } from '../../model/id.js';
import type { Compilation } from '../compilation.js';

/** What only a service with an instance of its own can say. */
const OF_AN_INSTANCE = [
  'factory',
  'value',
  'synthetic',
  'arguments',
  'properties',
  'calls',
  'configurator',
  'interceptors',
  'lazy',
  'lifetime',
  'async',
  'init',
  'dispose',
  'start',
  'stop',
  'dependsOn',
  'onSuccess',
  'onFailure',
  'decorates',
] as const;

/** Refuses definitions that say too little, or contradict themselves. */
export function checkDefinitions(compilation: Compilation): void {
  for (const [id, spec] of compilation.registry.services) {
    const problem = spec.abstract || compilation.broken.has(spec) ? undefined : problemOf(compilation, id, spec);
    if (problem) compilation.reject(id, spec, 'INVALID_DEFINITION', problem[0], { hint: problem[1] });
  }
}

function problemOf({ ids }: Compilation, id: Id, spec: ServiceSpec): [problem: string, hint: string] | undefined {
  if (id === CONTAINER_ID) return ['is the container itself, and cannot be defined', 'Choose another id.'];
  if (spec.switch ?? spec.cases ?? spec.defaultCase) return problemOfSwitch(spec);
  const isSetUp =
    spec.calls.length > 0 || spec.properties.length > 0 || spec.configurator !== undefined || spec.init !== undefined;
  if (spec.synthetic) {
    if (spec.lifetime === 'transient')
      return ['is synthetic, and cannot be transient', 'Make it a singleton, or scoped.'];
    const key = keyAmong(spec, ['start', 'stop', 'onSuccess', 'onFailure', 'dependsOn']);
    if (key) return [`is synthetic, so it cannot have "${key}"`, 'Put that on a service that is given this one.'];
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

function problemOfSwitch(spec: ServiceSpec): [problem: string, hint: string] | undefined {
  const hint = "Write: { switch: '%env(STORAGE)%', cases: { s3: '@s3', disk: '@disk' } }";
  if (!spec.switch) return [`has "${spec.cases ? 'cases' : 'default'}", but no "switch"`, hint];
  if (!spec.cases?.length) return ['has a "switch", but no "cases"', hint];
  const repeated = spec.cases.find(({ key }, at, all) => all.findIndex((other) => other.key === key) < at);
  if (repeated) return [`has two cases for ${quote(repeated.key)}`, 'Take out one of them.'];
  const key = keyAmong(spec, OF_AN_INSTANCE);
  return key ? [`is a switch, so it cannot have "${key}"`, 'Put that on the services that are its cases.'] : undefined;
}

/** How the first of these settings that the definition has is spelt. */
function keyAmong(spec: ServiceSpec, names: readonly (typeof OF_AN_INSTANCE)[number][]): string | undefined {
  const name = names.find((each) => (Array.isArray(spec[each]) ? spec[each].length > 0 : spec[each]));
  return name && SETTINGS[name].written.findLast(({ key }) => !key.startsWith('decoration_'))!.key;
}
