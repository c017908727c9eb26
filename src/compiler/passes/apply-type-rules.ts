import { isDeepStrictEqual } from 'node:util';
import { entriesToPlain } from '../../model/plain-value.js';
import { SET_BY_RULES } from '../../model/service-settings.js';
import type { ServiceSpec, Tag, TypeRule } from '../../model/service-spec.js';
import { loadType } from '../../execution/class-ids.js';
import type { Compilation } from '../compilation.js';
import { TypeMatcher } from '../arguments/type-matcher.js';
import { mergeEntries } from '../merge-entries.js';

/** Applies `_instanceof` and autoconfiguration to the services of each rule's class or interface. */
export async function applyTypeRules(compilation: Compilation): Promise<void> {
  const { registry, code, input } = compilation;
  const rulesFor = (spec: ServiceSpec): readonly TypeRule[] => {
    const own = spec.fileRules?.instanceof ?? [];
    const autoconfigure = spec.autoconfigure ?? spec.fileRules?.defaults?.autoconfigure;
    return autoconfigure ? [...input.autoconfiguration, ...own] : own;
  };
  const subjects = [...registry.services.values()].filter((spec) => rulesFor(spec).length > 0);
  if (subjects.length === 0) return;

  await compilation.ids.settle([...registry.services.values()].flatMap((spec) => spec.parent ?? []));
  const classSource = classSources(compilation);
  const types = await loadRuleTypes(compilation, new Set(subjects.flatMap(rulesFor)));
  const ruleClasses = [...types].map(([rule, value]) => ({ value, location: rule.type.location }));
  await code.trace([...ruleClasses, ...subjects.map((spec) => code.peek(classSource(spec)?.class))]);

  const matcher = await TypeMatcher.of(
    compilation,
    [...types.values()],
    subjects.flatMap((spec) => classSource(spec) ?? []),
  );
  const matching = (spec: ServiceSpec, source: ServiceSpec): TypeRule[] =>
    rulesFor(spec).filter((rule) => matcher.isOfType(source, types.get(rule)));
  for (const spec of subjects) {
    const source = classSource(spec);
    const type = code.peek(source?.class)?.value ?? source?.declaredType?.key;
    if (!source) continue;
    // A child that takes its class from a parent also inherits the calls that rules gave to that parent.
    const inherited = source === spec ? [] : matching(source, source);
    for (const rule of matching(spec, source).reverse())
      apply(spec, rule.spec, types.get(rule) === type, inherited.includes(rule));
  }
}

/** A class, or the key of an interface. */
async function loadRuleTypes(compilation: Compilation, rules: ReadonlySet<TypeRule>): Promise<Map<TypeRule, unknown>> {
  const types = new Map<TypeRule, unknown>();
  for (const { type } of rules)
    if (type.kind === 'named') compilation.reflection.siteNamed(type.reference, type.location);
  for (const rule of rules) {
    const { type } = rule;
    if (rule.spec.arguments.length > 0) {
      const message = 'A rule for a type cannot have arguments.';
      compilation.faults.add({
        code: 'INVALID_DEFINITION',
        message,
        location: rule.spec.location,
        hint: 'Use "bind".',
      });
    }
    try {
      types.set(
        rule,
        type.kind === 'given'
          ? compilation.identify(type.value)
          : await loadType(type.reference, type.location, compilation.reflection),
      );
    } catch (error) {
      compilation.faults.absorb(error);
    }
  }
  return types;
}

/** A factory that a scan found has no class, and is of the type that it returns. */
function saysItsType(spec: ServiceSpec): boolean {
  return (spec.class ?? spec.declaredType) !== undefined || spec.origin === 'scan';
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
      at =
        parent && faults.attempt(() => registry.services.get(registry.follow(ids.resolve(parent.id, parent.location))));
    }
    const source = at && saysItsType(at) ? at : at && known.get(at);
    for (const descendant of line) known.set(descendant, source);
    return source;
  };
}

/** Rules are applied last to first, each below what is already there. */
function apply(spec: ServiceSpec, rule: ServiceSpec, isExactType: boolean, callsAreInherited: boolean): void {
  for (const key of SET_BY_RULES)
    if (spec[key] === undefined && rule[key] !== undefined) Object.assign(spec, { [key]: rule[key] });
  if (!callsAreInherited) spec.calls = [...rule.calls, ...spec.calls];
  spec.properties = mergeEntries(rule.properties, spec.properties);
  spec.bindings = mergeEntries(rule.bindings, spec.bindings);
  // A decorator takes over the tags of what it decorates, and would otherwise be collected twice.
  if (spec.abstract || (spec.decorates && !isExactType)) return;
  spec.tags = [...spec.tags, ...rule.tags.filter((tag) => !spec.tags.some((own) => isSameTag(own, tag)))];
}

function isSameTag(a: Tag, b: Tag): boolean {
  return a.name === b.name && isDeepStrictEqual(entriesToPlain(a.attributes), entriesToPlain(b.attributes));
}
