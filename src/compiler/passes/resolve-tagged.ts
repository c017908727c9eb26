import { sideBySide } from '../../analysis/batches.js';
import { BuildError, fail } from '../../support/fault.js';
import { memo } from '../../support/memo.js';
import type { SourceLocation } from '../../support/source-location.js';
import { escapePercent } from '../../model/placeholder-text.js';
import { bypassedBy, type ServiceSpec, type Tag } from '../../model/service-spec.js';
import {
  reference,
  type CollectionShape,
  type CollectionValue,
  type Scalar,
  type TaggedValue,
  type Value,
} from '../../model/value.js';
import { rewriteSpec, visitSpec } from '../../model/walk-values.js';
import { quote, type Id } from '../../model/id.js';
import { isOffered } from '../arguments/ownership.js';
import type { Compilation } from '../compilation.js';

/** Before decoration, as in Symfony, so that a locator's keys and order are those of the decorated services. */
export function resolveTaggedLocators(compilation: Compilation): Promise<void> {
  return resolveTagged(compilation, 'locator');
}

export function resolveTaggedIterators(compilation: Compilation): Promise<void> {
  return resolveTagged(compilation, 'iterator');
}

interface Tagged {
  readonly id: Id;
  readonly spec: ServiceSpec;
  readonly tag: Tag;
}

interface Ranked extends Tagged {
  readonly priority: number;
  readonly key: string;
}

async function resolveTagged(compilation: Compilation, shape: CollectionShape): Promise<void> {
  const { registry, reflection, faults } = compilation;
  const requests: { holder: Id; spec: ServiceSpec; request: TaggedValue; location: SourceLocation }[] = [];
  for (const [holder, spec] of registry.services) {
    if (spec.abstract) continue;
    visitSpec(spec, (request) => {
      if (request.kind === 'tagged' && request.shape === shape)
        requests.push({ holder, spec, request, location: request.location });
    });
  }
  if (requests.length === 0) return;
  const byTag = indexTags(compilation);
  const collections = await reflection.facts.learn(requests, ({ holder, request }) =>
    collect(compilation, holder, request, byTag.get(request.tag) ?? []),
  );
  const collected = new Map<ServiceSpec, Map<Value, Value>>();
  for (const [at, { spec, request, location }] of requests.entries()) {
    const found = collections[at]!;
    if (found instanceof BuildError) faults.absorb(found);
    const none = { kind: 'collection', shape, items: { kind: 'list', items: [], location }, location } as const;
    memo(collected, spec, () => new Map()).set(request, found instanceof BuildError ? none : found);
  }
  for (const [spec, own] of collected) rewriteSpec(spec, (value) => own.get(value) ?? value);
}

function indexTags({ registry }: Compilation): Map<string, Tagged[]> {
  const byTag = new Map<string, Tagged[]>();
  for (const [id, spec] of registry.services) {
    for (const tag of spec.tags) memo(byTag, tag.name, () => []).push({ id, spec, tag });
  }
  return byTag;
}

function collect(
  compilation: Compilation,
  holder: Id,
  request: TaggedValue,
  members: readonly Tagged[],
): CollectionValue {
  const { shape, location, indexBy, builtAs, isScoped } = request;
  const excluded = new Set(request.exclude.map((id) => compilation.ids.resolve(id, location)));
  // As in Symfony, a locator keeps its holder: nothing walks it, so it cannot lead a service back into itself.
  const excludesSelf = request.excludeSelf && (shape === 'iterator' || builtAs !== undefined);
  // The holder's decorators have taken over its id, and lead back to it.
  const { registry, sharedIds } = compilation;
  const sharedId = excludesSelf ? sharedIds.get(registry.services.get(holder)!) : undefined;
  if (excludesSelf) excluded.add(holder);
  const isIndexed = indexBy !== undefined || request.defaultIndexMethod !== undefined;
  const methodFor = (what: string): string | undefined =>
    indexBy === undefined ? undefined : `getDefault${pascalCase(indexBy)}${what}`;
  const priorityMethod = request.defaultPriorityMethod ?? methodFor('Priority') ?? 'getDefaultPriority';
  const indexMethod = request.defaultIndexMethod ?? methodFor('Name');

  const included = members.filter(({ id, spec }) => {
    const isOut = excluded.has(id) || (sharedId !== undefined && sharedIds.get(spec) === sharedId);
    if (!isIndexed) excluded.add(id);
    return !isOut;
  });
  const ranked = sideBySide(included, (member) => {
    const { id, spec, tag } = member;
    if (spec.abstract) {
      fail(
        'INVALID_DEFINITION',
        `Service ${quote(id)} is abstract, so it cannot be collected by its tag "${tag.name}".`,
        tag.location,
        'Tags are not inherited: put it on each child.',
      );
    }
    const priority = Number(attribute(compilation, member, 'priority', priorityMethod) ?? 0);
    if (Number.isNaN(priority))
      fail(
        'INVALID_DEFINITION',
        `The priority of ${quote(id)} in "${tag.name}" is not a number.`,
        tag.location,
        'Write a number, such as 10.',
      );
    const key = isIndexed
      ? (attribute(compilation, member, indexBy, indexMethod) ??
        compilation.ids.nameOf(compilation.decoratedIds.get(spec) ?? id))
      : '';
    return { ...member, priority, key: escapePercent(String(key)) };
  });
  ranked.sort((a, b) => b.priority - a.priority);

  const kept = isIndexed ? withoutBeatenDefaults(compilation, holder, ranked) : ranked;
  const entries = kept.map(({ id, key }) => ({ key, value: reference(id, location), location }));
  const items = isIndexed
    ? ({ kind: 'map', entries, location } as const)
    : ({ kind: 'list', items: entries.map((entry) => entry.value), location } as const);
  return { kind: 'collection', shape, items, tag: request.tag, builtAs, isScoped, location };
}

/** Of the services with one key the last is kept. That is a warning, unless a priority or `fallback` tells them apart. */
function withoutBeatenDefaults(compilation: Compilation, holder: Id, ranked: readonly Ranked[]): Ranked[] {
  const taken = new Set(ranked.flatMap(({ key, spec }) => (spec.fallback ? [] : key)));
  const kept = ranked.filter(({ key, spec }) => !spec.fallback || !taken.has(key));
  const last = new Map<string, Ranked>();
  for (const member of kept) {
    const { id, key, tag, priority } = member;
    const rival = last.get(key);
    last.set(key, member);
    if (!rival || rival.id === id || rival.priority !== priority) continue;
    compilation.warnIfUsed(compilation.registry.services.get(holder)!, {
      code: 'DUPLICATE_ID',
      message: `${quote(rival.id)} and ${quote(id)} both have the key "${key}" in the tag "${tag.name}", so only the second can be reached.`,
      location: (isOffered(member.spec) ? rival.tag : tag).location,
      hint: 'Give each a key of its own, or mark the one that should give way with "fallback: true".',
    });
  }
  return kept;
}

/** A tag's attribute, else what a static method of the class gives. */
function attribute(
  compilation: Compilation,
  { id, spec, tag }: Tagged,
  key: string | undefined,
  method: string | undefined,
): Scalar {
  const { parameters, code, registry, ids } = compilation;
  const written = tag.attributes.findLast((entry) => entry.key === key)?.value;
  if (written) {
    const user = `The tag "${tag.name}" of ${quote(id)}`;
    if (written.kind !== 'literal')
      fail('INVALID_DEFINITION', `${user} needs text or a number for "${key}".`, written.location);
    if (typeof written.value === 'string') return parameters.text(written.value, written.location, user);
    if (written.value !== null) return written.value;
  }
  const bypassed = bypassedBy(spec);
  const decorator = bypassed ? registry.services.get(ids.targetOf(bypassed)) : spec;
  const type = code.of(decorator?.class);
  if (method === undefined || !type) return undefined;
  return compilation.reflection.facts.staticResult(type, method, quote(id), spec.location)?.value as Scalar;
}

function pascalCase(name: string): string {
  return name.replace(/(?:^|[^\p{L}\d]+)(.?)/gu, (_, letter: string) => letter.toUpperCase());
}
