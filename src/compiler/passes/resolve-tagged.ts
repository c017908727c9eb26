import { fail, failedIn } from '../../support/fault.js';
import { escapePercent } from '../../model/placeholder-text.js';
import type { ServiceSpec, Tag } from '../../model/service-spec.js';
import {
  reference,
  type CollectionShape,
  type CollectionValue,
  type Scalar,
  type TaggedValue,
  type Value,
} from '../../model/value.js';
import { rewriteSpec, visitSpec } from '../../model/walk-values.js';
import { quote, type ServiceId } from '../../runtime/service-id.js';
import type { Compilation } from '../compilation.js';

/** Before decoration, as in Symfony, so that a locator's keys and order are those of the decorated services. */
export function resolveTaggedLocators(compilation: Compilation): Promise<void> {
  return resolveTagged(compilation, 'locator');
}

export function resolveTaggedIterators(compilation: Compilation): Promise<void> {
  return resolveTagged(compilation, 'iterator');
}

interface Tagged {
  readonly id: ServiceId;
  readonly spec: ServiceSpec;
  readonly tag: Tag;
}

async function resolveTagged(compilation: Compilation, shape: CollectionShape): Promise<void> {
  let byTag: Map<string, Tagged[]> | undefined;
  for (const [holder, spec] of compilation.registry.services) {
    const collected = new Map<Value, Value>();
    const requests: TaggedValue[] = [];
    if (!spec.abstract)
      visitSpec(spec, (value) => value.kind === 'tagged' && value.shape === shape && requests.push(value));
    for (const request of requests) {
      const members = (byTag ??= indexTags(compilation)).get(request.tag) ?? [];
      const { location } = request;
      const collection = await collect(compilation, holder, request, members).catch((error): CollectionValue => {
        compilation.faults.absorb(error);
        return { kind: 'collection', shape, items: { kind: 'list', items: [], location }, location };
      });
      collected.set(request, collection);
    }
    if (collected.size > 0) rewriteSpec(spec, (value) => collected.get(value) ?? value);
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

async function collect(
  compilation: Compilation,
  holder: ServiceId,
  request: TaggedValue,
  members: readonly Tagged[],
): Promise<CollectionValue> {
  const { shape, location, indexBy, builtAs } = request;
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

  const ranked = [];
  for (const member of members) {
    const { id, spec, tag } = member;
    if (excluded.has(id) || (sharedId !== undefined && sharedIds.get(spec) === sharedId)) continue;
    if (!isIndexed) excluded.add(id);
    if (spec.abstract) {
      fail(
        'INVALID_DEFINITION',
        `Service ${quote(id)} is abstract, so it cannot be collected by its tag "${tag.name}".`,
        tag.location,
        'Tags are not inherited: put it on each child.',
      );
    }
    const priority = Number((await attribute(compilation, member, 'priority', priorityMethod)) ?? 0);
    if (Number.isNaN(priority))
      fail(
        'INVALID_DEFINITION',
        `The priority of ${quote(id)} in "${tag.name}" is not a number.`,
        tag.location,
        'Write a number, such as 10.',
      );
    const key = isIndexed
      ? ((await attribute(compilation, member, indexBy, indexMethod)) ??
        compilation.ids.nameOf(compilation.decoratedIds.get(spec) ?? id))
      : '';
    ranked.push({ priority, key: escapePercent(String(key)), value: reference(id, location), location });
  }
  ranked.sort((a, b) => b.priority - a.priority);

  const items = isIndexed
    ? ({ kind: 'map', entries: ranked, location } as const)
    : ({ kind: 'list', items: ranked.map((entry) => entry.value), location } as const);
  return { kind: 'collection', shape, items, tag: request.tag, builtAs, location };
}

/** A tag's attribute, else what a static method of the class gives. */
async function attribute(
  compilation: Compilation,
  { id, spec, tag }: Tagged,
  key: string | undefined,
  method: string | undefined,
): Promise<Scalar> {
  const { parameters, code } = compilation;
  const written = tag.attributes.findLast((entry) => entry.key === key)?.value;
  if (written) {
    const user = `The tag "${tag.name}" of ${quote(id)}`;
    if (written.kind !== 'literal')
      fail('INVALID_DEFINITION', `${user} needs text or a number for "${key}".`, written.location);
    if (typeof written.value === 'string') return parameters.text(written.value, written.location, user);
    if (written.value !== null) return written.value;
  }
  const type = code.peek(spec.class)?.value;
  if (method === undefined || type === undefined) return undefined;
  try {
    return (await compilation.reflection.staticResultOf(type, method))?.value as Scalar;
  } catch (error) {
    throw failedIn('INVALID_DEFINITION', `The method ${method}() of ${quote(id)}`, error, spec.location);
  }
}

function pascalCase(name: string): string {
  return name.replace(/(?:^|[^\p{L}\d]+)(.?)/gu, (_, letter: string) => letter.toUpperCase());
}
