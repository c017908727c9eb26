import { conditionsOf } from '../../model/condition.js';
import { bypassedBy, newSpec, type Decoration, type ServiceSpec, type Tag } from '../../model/service-spec.js';
import { reference } from '../../model/value.js';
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
  if (decorators.some(({ spec }) => spec.if)) moveBypassesUp(compilation);
}

/** A tagged list is in the order of definition, where a bypass stands for its decorator. */
function moveBypassesUp({ registry: { services } }: Compilation): void {
  const all = [...services];
  const bypasses = new Map(all.filter(([, spec]) => spec.isBypass).map((entry) => [bypassedBy(entry[1])!.id, entry]));
  services.clear();
  for (const [id, spec] of all) {
    services.set(id, spec);
    const bypass = bypasses.get(id);
    if (bypass) services.set(...bypass);
  }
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

  const decorated = registry.services.get(end);
  const outerIfs = decorated ? conditionsOf(decorated) : [];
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
  if (outerIfs.length > 0) spec.outerIfs = outerIfs;
  const outerId = spec.if && !isMissing ? addBypass(compilation, id, spec, innerId) : id;
  const outer = registry.services.get(outerId)!;
  compilation.sharedIds.set(outer, target);
  const holder = tagHolders.get(target);
  if (holder) {
    moveTags(holder, spec, outer);
    tagHolders.set(target, outer);
  }
  const { deprecated } = alias ?? {};
  registry.setAlias(target, { target: { id: outerId, location }, public: isPublic, deprecated, location });
  return true;
}

/** A switch that gives the decorator while it is on, and else what it decorates. Gives its id. */
function addBypass({ registry, ids }: Compilation, id: Id, decorator: ServiceSpec, innerId: string): string {
  const { location, outerIfs, extension } = decorator;
  let bypassId = `${ids.nameOf(id)}.if`;
  while (registry.has(bypassId)) bypassId += '_';
  registry.setService(bypassId, {
    ...newSpec(location),
    switch: decorator.if,
    cases: [{ key: 'true', value: reference(id, location), location }],
    defaultCase: reference(innerId, location),
    isBypass: true,
    outerIfs,
    origin: 'inline',
    extension,
  });
  return bypassId;
}

/** The decorator's own tag replaces one of the same name. Its other tags stay with it, and are off when it is. */
function moveTags(holder: ServiceSpec, decorator: ServiceSpec, outer: ServiceSpec): void {
  const hasName = (spec: ServiceSpec, { name }: Tag): boolean => spec.tags.some((tag) => tag.name === name);
  const moved = outer === decorator ? decorator.tags : decorator.tags.filter((tag) => hasName(holder, tag));
  const taken = [...holder.tags.filter((tag) => !hasName(decorator, tag)), ...moved];
  decorator.tags = decorator.tags.filter((tag) => !moved.includes(tag));
  holder.tags = [];
  outer.tags = taken;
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
