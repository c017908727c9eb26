import { isDeepStrictEqual } from 'node:util';
import type { Code, TypeKey } from '../../model/code.js';
import { entriesToPlain } from '../../model/plain-value.js';
import { SET_BY_RULES } from '../../model/service-settings.js';
import type { ServiceSpec, Tag, TypeRule } from '../../model/service-spec.js';
import { loadType } from '../../execution/ids.js';
import { BuildError } from '../../support/fault.js';
import type { Compilation } from '../compilation.js';
import { mergeEntries } from '../merge-entries.js';
import { inBatches } from '../../analysis/batches.js';
import { joinInterceptors } from '../../model/interception.js';
import { Sketch } from '../sketch.js';

/** Applies `_instanceof` and autoconfiguration to the services of each rule's class or interface. */
export async function applyTypeRules(compilation: Compilation): Promise<void> {
  const { registry, code, input, reflection, faults } = compilation;
  const rulesFor = (spec: ServiceSpec): readonly TypeRule[] => {
    const own = spec.fileRules?.instanceof ?? [];
    const autoconfigure = spec.autoconfigure ?? spec.fileRules?.defaults?.autoconfigure;
    return autoconfigure ? [...input.autoconfiguration, ...own] : own;
  };
  const subjects = [...registry.services.values()].filter((spec) => !spec.switch && rulesFor(spec).length > 0);
  if (subjects.length === 0) return;

  await compilation.ids.settle([...registry.services.values()].flatMap((spec) => spec.parent ?? []));
  const classSource = classSources(compilation);
  const types = await loadRuleTypes(compilation, new Set(subjects.flatMap(rulesFor)));
  const sources = subjects.flatMap((spec) => {
    const inherited = classSource(spec);
    const source = !inherited?.class && (spec.factory ?? spec.value) ? spec : inherited;
    return source ? { spec, source, location: spec.location } : [];
  });
  await reflection.tracer.trace([
    ...Array.from(types, ([{ type }, wanted]) =>
      typeof wanted === 'string' ? undefined : { code: wanted, location: type.location },
    ),
    ...sources.map(({ source }) => code.peek(source.class)),
  ]);

  // What a factory or a value is of, only the checker can say.
  const made = sources.filter(({ source }) => !source.class);
  const sketch = made.length > 0 ? new Sketch(input) : undefined;
  const matching = (spec: ServiceSpec, source: ServiceSpec): TypeRule[] =>
    rulesFor(spec).filter((rule) => types.has(rule) && isOfType(compilation, sketch, source, types.get(rule)!));
  const match = ({ spec, source }: (typeof sources)[number]): Record<'own' | 'inherited', TypeRule[]> => ({
    own: matching(spec, source),
    // A child that takes its class from a parent also inherits the calls that rules gave to that parent.
    inherited: source === spec ? [] : matching(source, source),
  });
  // The sketch's types would not outlast an import.
  const ofMade = new Map(inBatches(made, (each) => [each, match(each)] as const));
  const matches = await reflection.facts.learn(sources, (each) => ofMade.get(each) ?? match(each));
  for (const [at, { spec, source }] of sources.entries()) {
    const [rules, type] = [matches[at]!, code.of(source.class) ?? source.declaredType?.key];
    if (rules instanceof BuildError) faults.absorb(rules);
    else
      for (const rule of rules.own.reverse())
        apply(spec, rule.spec, types.get(rule) === type, rules.inherited.includes(rule));
  }
}

function isOfType(
  compilation: Compilation,
  sketch: Sketch | undefined,
  spec: ServiceSpec,
  wanted: Code | TypeKey,
): boolean {
  const { reflection, code } = compilation;
  if (spec.class) return code.of(spec.class) !== undefined && reflection.facts.isA(code.of(spec.class)!, wanted);
  const type = reflection.analysis.typeMeantBy(wanted);
  return type !== undefined && sketch!.typeOf(spec)?.match(type.present()) !== undefined;
}

async function loadRuleTypes(
  compilation: Compilation,
  rules: ReadonlySet<TypeRule>,
): Promise<Map<TypeRule, Code | TypeKey>> {
  const { reflection, code, faults } = compilation;
  const types = new Map<TypeRule, Code | TypeKey>();
  reflection.loader.prepare([...rules].flatMap(({ type }) => (type.kind === 'named' ? type : [])));
  for (const rule of rules) {
    const { type, spec } = rule;
    if (spec.arguments.length > 0 || spec.typeArguments) {
      const [what, hint] = spec.typeArguments
        ? ['type arguments', 'Give them to each service.']
        : ['arguments', 'Use "bind".'];
      faults.add({
        code: 'INVALID_DEFINITION',
        message: `A rule for a type cannot have ${what}.`,
        location: spec.location,
        hint,
      });
    }
    const found =
      type.kind === 'given' ? code.of(type) : await loadType(type, reflection).catch((error) => faults.absorb(error));
    if (found) types.set(rule, 'key' in found ? found.key : found);
  }
  return types;
}

/** A factory is of the type that it returns, unless a parent names a class for it. */
function saysItsType(spec: ServiceSpec): boolean {
  return (spec.class ?? spec.declaredType ?? (spec.parent ? undefined : (spec.factory ?? spec.value))) !== undefined;
}

/** Finds the nearest of a definition and its ancestors that names a class. */
function classSources({ registry, ids, faults }: Compilation): (spec: ServiceSpec) => ServiceSpec | undefined {
  const known = new Map<ServiceSpec, ServiceSpec | undefined>();
  return (spec) => {
    const line = new Set<ServiceSpec>();
    let at: ServiceSpec | undefined = spec;
    while (at && !saysItsType(at) && !known.has(at) && !line.has(at)) {
      line.add(at);
      const parent: ServiceSpec['parent'] = at.parent;
      at = parent && faults.attempt(() => registry.services.get(ids.follow(ids.resolve(parent.id, parent.location))));
    }
    const source = at && saysItsType(at) ? at : at && known.get(at);
    for (const descendant of line) known.set(descendant, source);
    return source;
  };
}

/** Rules are applied last to first, each below what is already there. */
function apply(spec: ServiceSpec, rule: ServiceSpec, isExactType: boolean, callsAreInherited: boolean): void {
  for (const key of SET_BY_RULES)
    if (spec[key] === undefined && rule[key] !== undefined && !(key === 'factory' && spec.value))
      Object.assign(spec, { [key]: rule[key] });
  if (!callsAreInherited) spec.calls = [...rule.calls, ...spec.calls];
  const interceptors = callsAreInherited
    ? undefined
    : rule.interceptors?.map((each) => ({ ...each, isFromRule: true }));
  spec.interceptors = joinInterceptors(interceptors, spec.interceptors);
  if (rule.dependsOn && !callsAreInherited) spec.dependsOn = [...rule.dependsOn, ...(spec.dependsOn ?? [])];
  spec.properties = mergeEntries(rule.properties, spec.properties);
  spec.bindings = mergeEntries(rule.bindings, spec.bindings);
  // A decorator takes over the tags of what it decorates, and would otherwise be collected twice.
  if (spec.abstract || (spec.decorates && !isExactType)) return;
  spec.tags = [...spec.tags, ...rule.tags.filter((tag) => !spec.tags.some((own) => isSameTag(own, tag)))];
}

function isSameTag(a: Tag, b: Tag): boolean {
  return a.name === b.name && isDeepStrictEqual(entriesToPlain(a.attributes), entriesToPlain(b.attributes));
}
