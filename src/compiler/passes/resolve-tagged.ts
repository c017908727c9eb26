import { fail, failedIn } from '../../support/fault.js';
import { escapePercent } from '../../model/placeholder-text.js';
import type { ServiceSpec, Tag } from '../../model/service-spec.js';
import {
  reference,
  type CollectionShape,
  type CollectionValue,
  type Scalar,
  type TaggedValue,
} from '../../model/value.js';
import { rewriteSpec } from '../../model/walk-values.js';
import { quote, type ServiceId } from '../../runtime/service-id.js';
import type { Compilation } from '../compilation.js';

/** Before decoration, as in Symfony, so that a locator's keys and order are those of the decorated services. */
export function resolveTaggedLocators(compilation: Compilation): void {
  resolveTagged(compilation, 'locator');
}

export function resolveTaggedIterators(compilation: Compilation): void {
  resolveTagged(compilation, 'iterator');
}

interface Tagged {
  readonly id: ServiceId;
  readonly spec: ServiceSpec;
  readonly tag: Tag;
}

function resolveTagged(compilation: Compilation, shape: CollectionShape): void {
  let byTag: Map<string, Tagged[]> | undefined;
  for (const [holder, spec] of compilation.registry.services) {
    rewriteSpec(spec, (value) => {
      if (value.kind !== 'tagged' || value.shape !== shape || spec.abstract) return value;
      const members = (byTag ??= indexTags(compilation)).get(value.tag) ?? [];
      const { location } = value;
      const empty = { kind: 'collection', shape, items: { kind: 'list', items: [], location }, location } as const;
      return compilation.faults.attempt(() => collect(compilation, holder, value, members)) ?? empty;
    });
  }
}

function indexTags({ registry }: Compilation): Map<string, Tagged[]> {
  const byTag = new Map<string, Tagged[]>();
  for (const [id, spec] of registry.services) {
    for (const tag of spec.tags) {
      if (!byTag.has(tag.name)) byTag.set(tag.name, []);
      byTag.get(tag.name)!.push({ id, spec, tag });
    }
  }
  return byTag;
}

function collect(
  compilation: Compilation,
  holder: ServiceId,
  request: TaggedValue,
  members: readonly Tagged[],
): CollectionValue {
  const { shape, location, indexBy } = request;
  const excluded = new Set(request.exclude.map((id) => compilation.ids.resolve(id, location)));
  // As in Symfony, a locator keeps its holder: nothing walks it, so it cannot lead a service back into itself.
  if (request.excludeSelf && shape === 'iterator') excluded.add(holder);
  const isIndexed = indexBy !== undefined || request.defaultIndexMethod !== undefined;
  const methodFor = (what: string): string | undefined =>
    indexBy === undefined ? undefined : `getDefault${pascalCase(indexBy)}${what}`;
  const priorityMethod = request.defaultPriorityMethod ?? methodFor('Priority') ?? 'getDefaultPriority';
  const indexMethod = request.defaultIndexMethod ?? methodFor('Name');

  const ranked = [];
  for (const member of members) {
    const { id, spec, tag } = member;
    if (excluded.has(id)) continue;
    if (!isIndexed) excluded.add(id);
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
    ranked.push({ priority, key: escapePercent(String(key)), value: reference(id, location), location });
  }
  ranked.sort((a, b) => b.priority - a.priority);

  const items = isIndexed
    ? ({ kind: 'map', entries: ranked, location } as const)
    : ({ kind: 'list', items: ranked.map((entry) => entry.value), location } as const);
  return { kind: 'collection', shape, items, tag: request.tag, location };
}

/** A tag's attribute, else what a static method of the class gives. */
function attribute(
  { parameters, code }: Compilation,
  { id, spec, tag }: Tagged,
  key: string | undefined,
  method: string | undefined,
): Scalar {
  const written = tag.attributes.findLast((entry) => entry.key === key)?.value;
  if (written) {
    const user = `The tag "${tag.name}" of ${quote(id)}`;
    if (written.kind !== 'literal')
      fail('INVALID_DEFINITION', `${user} needs text or a number for "${key}".`, written.location);
    if (typeof written.value === 'string') return parameters.text(written.value, written.location, user);
    if (written.value !== null) return written.value;
  }
  const type = code.peek(spec.class)?.value as Record<string, unknown> | undefined;
  if (method === undefined || typeof type?.[method] !== 'function') return undefined;
  try {
    return (type[method] as () => Scalar)();
  } catch (error) {
    throw failedIn('INVALID_DEFINITION', `The method ${method}() of ${quote(id)}`, error, spec.location);
  }
}

function pascalCase(name: string): string {
  return name.replace(/(?:^|[^\p{L}\d]+)(.?)/gu, (_, letter: string) => letter.toUpperCase());
}
