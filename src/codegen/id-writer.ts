import type { PlannedAlias } from '../compiler/plan.js';
import type { CodeUse } from '../model/code.js';
import { stringLiteral } from '../support/js-syntax.js';
import { locationOf, serviceOf, type Listing } from './listing.js';
import type { ModuleContext } from './module-context.js';

/** The class of a synthetic service is never imported lazily, since `provide` cannot wait to learn that it is an id. */
function classId(module: ModuleContext, code: CodeUse, isSynthetic = false): string {
  return (isSynthetic ? undefined : module.lazyImports?.id(code)) ?? module.imports.value(code);
}

/** For a class that only `overrides` can name. The runtime then knows the class by the entry's `name`. */
function textId(module: ModuleContext, code: CodeUse): string | undefined {
  const text = module.imports.linkage.idInPlaceOf?.(code);
  return text && stringLiteral(text);
}

function idOf(module: ModuleContext, listing: Listing): string {
  if (typeof listing.id === 'string') return stringLiteral(listing.id);
  const code = { code: listing.id, location: locationOf(listing) };
  const { synthetic } = serviceOf(listing).spec;
  return (listing.public || synthetic ? undefined : textId(module, code)) ?? classId(module, code, synthetic);
}

export function idMembers(module: ModuleContext, listing: Listing): string[] {
  const members = [`id: ${idOf(module, listing)}`];
  if (typeof listing.id !== 'string') members.push(`name: ${stringLiteral(listing.name)}`);
  if (listing.public) members.push('public: true');
  if (listing.public && listing.deprecated) members.push(`deprecated: ${stringLiteral(listing.deprecated)}`);
  return members;
}

export function aliasEntry(module: ModuleContext, alias: PlannedAlias): string {
  return `{ ${[...idMembers(module, alias), `service: ${module.indexOf(alias.service)}`].join(', ')} }`;
}

/** A class that no module exports is left out, since only a test would have use for it. */
export function abstractClassEntries(module: ModuleContext): string[] {
  const { services, aliases } = module.plan;
  const ids = new Set<unknown>([...services, ...aliases].map(({ id }) => id));
  const wanted = new Map<unknown, { readonly code: CodeUse; readonly indexes: Set<number> }>();
  for (const { wantedAs: code, to } of services.flatMap(({ edges }) => edges)) {
    if (!code || ids.has(code.code) || !(textId(module, code) ?? module.imports.linkage.locate(code, false))) continue;
    if (!wanted.has(code.code)) wanted.set(code.code, { code, indexes: new Set() });
    wanted.get(code.code)!.indexes.add(module.indexOf(to));
  }
  return Array.from(wanted.values(), ({ code, indexes }) => {
    const text = textId(module, code);
    const id = text ? `${text}, name: ${stringLiteral(code.code.name)}` : classId(module, code);
    return `{ id: ${id}, services: [${[...indexes].join(', ')}] }`;
  });
}
