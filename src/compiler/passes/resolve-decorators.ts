import type { Decoration, ServiceSpec } from '../../model/service-spec.js';
import { rewriteSpec } from '../../model/walk-values.js';
import { CONTAINER_ID } from '../../runtime/service-id.js';
import { quote, type Id } from '../../model/id.js';
import type { Compilation } from '../compilation.js';

/** The id by which a decorator asks for what it decorates. */
export const INNER = '.inner';

/** Moves each decorated service aside, and makes its id an alias of the decorator. */
export function resolveDecorators(compilation: Compilation): void {
  const decorators = [];
  for (const [id, spec] of compilation.registry.services) {
    if (spec.decorates && !compilation.broken.has(spec)) decorators.push({ id, spec, decoration: spec.decorates });
  }
  decorators.sort((a, b) => (b.decoration.priority ?? 0) - (a.decoration.priority ?? 0));

  /** For each decorated id, the definition that now holds its tags. */
  const tagHolders = new Map<Id, ServiceSpec>();
  for (const { id, spec, decoration } of decorators) {
    spec.decorates = undefined;
    const target = compilation.faults.attempt(() => compilation.ids.resolve(decoration.id, decoration.location));
    if (target === undefined || !decorate(compilation, id, spec, { ...decoration, id: target }, tagHolders))
      compilation.broken.add(spec);
  }
  for (const [id, spec] of tagHolders) compilation.decoratedIds.set(spec, id);
}

function decorate(
  compilation: Compilation,
  id: Id,
  spec: ServiceSpec,
  decoration: Decoration & { readonly id: Id },
  tagHolders: Map<Id, ServiceSpec>,
): boolean {
  const { registry, ids } = compilation;
  const { id: target, location, onMissing = 'error' } = decoration;
  const reject = (code: string, problem: string, hint?: string): false => {
    compilation.reject(id, spec, code, `decorates ${quote(target)}, ${problem}`, { location, hint });
    return false;
  };
  const [original, alias] = [registry.services.get(target), registry.aliases.get(target)];
  const isMissing = !original && !alias;
  if (original === spec) return reject('INVALID_DEFINITION', 'which is itself', 'Give the decorator an id of its own.');
  const end = ids.follow(target);
  if (alias && !registry.has(end) && end !== CONTAINER_ID)
    return reject('SERVICE_NOT_FOUND', `an alias of ${quote(end)}, which is not defined`, ids.suggest(end));
  if (registry.services.get(end)?.synthetic)
    return reject('INVALID_DEFINITION', 'which is synthetic', 'Wrap the value before you provide it.');
  if (isMissing && onMissing === 'error') {
    return reject(
      'SERVICE_NOT_FOUND',
      'which is not defined',
      ids.suggest(target) ?? 'Define it, or set "decoration_on_invalid".',
    );
  }
  if (isMissing && onMissing === 'ignore') {
    compilation.removed.set(id, { spec, by: 'resolveDecorators, since what it decorates is not defined' });
    registry.removeService(id);
    return true;
  }

  let innerId = decoration.innerName ?? `${ids.nameOf(id)}${INNER}`;
  // Two decorators may be classes of one name.
  while (decoration.innerName === undefined && registry.has(innerId)) innerId += '_';
  pointAtInner(compilation, spec, innerId, isMissing);

  const isPublic = (alias ?? original ?? spec).public === true;
  if (alias) registry.setAlias(innerId, { target: alias.target, location: alias.location });
  if (original) {
    original.public = false;
    registry.services.delete(target);
    registry.setService(innerId, original);
    tagHolders.set(target, original);
    compilation.sharedIds.set(original, target);
    compilation.formerIds.set(original, target);
  }
  compilation.sharedIds.set(spec, target);
  const holder = tagHolders.get(target);
  if (holder) {
    const ownNames = new Set(spec.tags.map((tag) => tag.name));
    spec.tags = [...holder.tags.filter((tag) => !ownNames.has(tag.name)), ...spec.tags];
    holder.tags = [];
    tagHolders.set(target, spec);
  }
  registry.setAlias(target, { target: { id, location }, public: isPublic, deprecated: alias?.deprecated, location });
  return true;
}

/** Also in its inline services, which other decorators may share, and which are therefore copied. Whether any pointed. */
function pointAtInner(compilation: Compilation, spec: ServiceSpec, innerId: string, isMissing: boolean): boolean {
  const { registry, holders } = compilation;
  let points = false;
  rewriteSpec(spec, (value) => {
    if (value.kind !== 'reference' || typeof value.id !== 'string') return value;
    if (value.id === INNER || value.id === innerId) {
      points = true;
      return { ...value, id: innerId, onMissing: isMissing ? 'null' : value.onMissing };
    }
    const inline = holders.has(value.id) ? registry.services.get(value.id) : undefined;
    const copy = inline && !inline.decorates && { ...inline };
    if (!copy || !pointAtInner(compilation, copy, innerId, isMissing)) return value;
    points = true;
    inline.origin = 'copied';
    compilation.shareFindings(inline, copy);
    return { ...value, id: compilation.addCopy(value.id, copy, value.id) };
  });
  return points;
}
