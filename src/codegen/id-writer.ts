import type { PlannedAlias } from '../compiler/plan.js';
import type { CodeUse } from '../model/code.js';
import { stringLiteral } from '../support/js-syntax.js';
import { locationOf, serviceOf, type Listing } from './listing.js';
import type { ModuleContext } from './module-context.js';

/** The class of a synthetic service is never imported lazily, since `provide` cannot wait to learn that it is an id. */
function classId(module: ModuleContext, code: CodeUse, isSynthetic = false): string {
  return (isSynthetic ? undefined : module.lazyImports?.id(code)) ?? module.imports.value(code);
}

export function idMembers(module: ModuleContext, listing: Listing): string[] {
  const { id, name } = listing;
  const [service, location] = [serviceOf(listing), locationOf(listing)];
  const members =
    typeof id === 'string'
      ? [`id: ${stringLiteral(id)}`]
      : [`id: ${classId(module, { code: id, location }, service.spec.synthetic)}`, `name: ${stringLiteral(name)}`];
  if (listing.public) members.push('public: true');
  if (listing.public && listing.deprecated) members.push(`deprecated: ${stringLiteral(listing.deprecated)}`);
  return members;
}

export function aliasEntry(module: ModuleContext, alias: PlannedAlias): string {
  return `{ ${[...idMembers(module, alias), `service: ${module.indexOf(alias.service)}`].join(', ')} }`;
}

/** A class that cannot be imported is left out, since only a test would have use for it. */
export function abstractClassEntries(module: ModuleContext): string[] {
  const { services, aliases } = module.plan;
  const ids = new Set<unknown>([...services, ...aliases].map(({ id }) => id));
  const wanted = new Map<unknown, { readonly code: CodeUse; readonly indexes: Set<number> }>();
  for (const { wantedAs: code, to } of services.flatMap(({ edges }) => edges)) {
    if (!code || ids.has(code.code) || !module.imports.linkage.locate(code, false)) continue;
    if (!wanted.has(code.code)) wanted.set(code.code, { code, indexes: new Set() });
    wanted.get(code.code)!.indexes.add(module.indexOf(to));
  }
  return Array.from(
    wanted.values(),
    ({ code, indexes }) => `{ id: ${classId(module, code)}, services: [${[...indexes].join(', ')}] }`,
  );
}
