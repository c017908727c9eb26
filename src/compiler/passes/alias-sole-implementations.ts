import { inBatches } from '../../analysis/batches.js';
import type { Id } from '../../model/id.js';
import { isHiddenFrom, isOffered, narrowed, withoutFallbacks } from '../arguments/ownership.js';
import type { Compilation } from '../compilation.js';
import { NamedCode } from '../../model/named-code.js';
import type { ServiceSpec } from '../../model/service-spec.js';

/**
 * Lets `@./ports.ts#Mailer`, and decorating it, work without an alias when just one service is a Mailer. A bundle's alias
 * of a type to its default is pointed at that one service too.
 */
export function aliasSoleImplementations(compilation: Compilation): void {
  const { registry, reflection, types, ids } = compilation;
  const unset = [...registry.typeIds.keys()].filter((id) => !registry.has(id));
  const defaults = [...registry.aliases].flatMap(([id, alias]) =>
    isOffered(alias) && registry.services.get(ids.follow(id))?.fallback ? id : [],
  );
  const isType = (id: Id): boolean =>
    typeof id !== 'string' || (registry.typeIds.has(id) && registry.typeIds.get(id)!.parameter === undefined);
  const open = [...unset, ...defaults].filter(isType);
  if (open.length === 0) return;
  const { index } = types;
  const found = inBatches(open, (id) => {
    const type = reflection.analysis.typeMeantBy(typeof id === 'string' ? registry.typeIds.get(id)!.key : id);
    const candidates = type ? index.candidatesFor(type.present()) : [];
    const all = withoutFallbacks(narrowed(candidates, ({ spec }) => !spec.internal));
    return all.length > 1 ? all.filter(({ offer }) => offer.isStated()) : all;
  });
  for (const [at, id] of open.entries()) {
    const [only, other] = found[at]!;
    if (!only || other || (only.spec.internal && isNamedFromOutside(compilation, id, only.spec))) continue;
    const { location, extension, fallback } = only.spec;
    const alias = registry.aliases.get(id);
    if (!alias) registry.setAlias(id, { target: { id: only.id, location }, location, extension });
    else if (!fallback) alias.target = { id: only.id, location };
  }
  index.addIds(unset.filter((id) => registry.has(id)));
}

function isNamedFromOutside({ registry, ids }: Compilation, id: Id, internal: ServiceSpec): boolean {
  return [...registry.services.values()].some((spec) => {
    const named = new NamedCode();
    if (isHiddenFrom(spec, internal)) named.addService(spec);
    return named.ids.some((each) => ids.resolveQuietly(each) === id);
  });
}
