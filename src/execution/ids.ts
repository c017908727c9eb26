import { inBatches } from '../analysis/batches.js';
import { Code } from '../model/code.js';
import { isAbsoluteReference } from '../model/code-reference.js';
import { namesCode, splitTypeAndName, type Id } from '../model/id.js';
import { NamedCode } from '../model/named-code.js';
import type { NamedType, Registry } from '../model/registry.js';
import { BuildError, fail } from '../support/fault.js';
import type { SourceLocation } from '../support/source-location.js';
import type { Named } from './export-loader.js';
import type { Reflection } from './reflection.js';
import type { CodeRef } from '../model/value.js';

/** The class that a reference names, or the interface. */
export async function loadType(named: Named, { loader }: Reflection): Promise<Code | NamedType> {
  return loader.typeOnly(named) ?? (await loader.load(named)).code;
}

/** The type of the class or interface that a reference names. Fails if it names nothing. */
export async function typeNamed(named: Named, reflection: Reflection): Promise<NamedType | undefined> {
  const site = reflection.loader.siteNamed(named);
  const type = site && reflection.analysis.typeNamed(site);
  if (!type) await reflection.loader.load(named);
  return type;
}

/** The one id for all the ways to name a type: its `Code`, or an interface's key. An id that names no module is text. */
export async function resolveId(
  id: string,
  location: SourceLocation,
  reflection: Reflection,
  registry: Registry,
): Promise<Id> {
  const { type: reference, parameter } = splitTypeAndName(id);
  const named = reference === undefined ? undefined : { reference, location };
  if (!named || !reflection.loader.siteNamed(named)) return id;
  const found = await (parameter === undefined ? loadType : typeNamed)(named, reflection).catch((error: unknown) => {
    // `events#created` is a fair id, though `events` happens to be a module. A path is meant as a reference.
    const isPath = id.startsWith('.') || isAbsoluteReference(id);
    const isText = !isPath && error instanceof BuildError && error.code === 'EXPORT_NOT_FOUND';
    if (!isText || parameter !== undefined) throw error;
  });
  if (found instanceof Code && found.kind !== 'object') return found;
  // A constant may share its name with a type.
  const type = found instanceof Code ? await typeNamed(named, reflection) : found;
  if (!type) return id;
  const suffix = parameter === undefined ? '' : ` $${parameter}`;
  const resolved = type.key + suffix;
  registry.typeIds.set(resolved, { ...type, parameter, formerId: type.formerId && type.formerId + suffix });
  return resolved;
}

/**
 * Gives a registry's entries the ids that they are compared by. Files do so as they load, but `register()` cannot wait for
 * an import. One that names nothing stays as it is.
 */
export async function resolveOwnIds(registry: Registry, reflection: Reflection): Promise<void> {
  const { codes, loader, tracer } = reflection;
  const named = NamedCode.in(registry);
  loader.announce(named.references);
  const entries = [...registry.services, ...registry.aliases];
  const unresolved = entries.filter(([id]) => namesCode(id) && !registry.typeIds.has(id));
  const meanings = new Map<Id, Id>();
  prepareIds(
    unresolved.map(([id, { location }]) => ({ id: id as string, location })),
    reflection,
  );
  for (const [id, { location }] of unresolved) {
    const resolved = await resolveId(id as string, location, reflection, registry).catch((error: unknown) => {
      if (!(error instanceof BuildError)) throw error;
    });
    if (resolved && resolved !== id) meanings.set(id, resolved);
  }

  // A class that was given as a value and the same class that was only read are one service.
  const given = codes.hasRead
    ? [...named.ids.map(({ id: value, location }) => ({ value, location })), ...named.types]
    : [];
  const uses = given.flatMap((each) =>
    'value' in each && typeof each.value !== 'string' ? { code: codes.of(each.value), location: each.location } : [],
  );
  const unseen = uses.filter(({ code }) => code.live && !code.site);
  await tracer.trace(unseen);
  inBatches(unseen, ({ code }) => codes.unify(code));
  for (const [id] of entries) if (registry.identify(id) !== id) meanings.set(id, registry.identify(id));
  registry.rename(meanings);
}

/** Asks in a few trips what resolving these ids will ask. */
export function prepareIds(ids: readonly { id: string; location: SourceLocation }[], reflection: Reflection): void {
  const all = ids.map(({ id, location }) => ({ ...splitTypeAndName(id), location }));
  const named = all.flatMap(({ type, ...rest }) => (type === undefined ? [] : { reference: type, ...rest }));
  reflection.loader.prepare(named.filter(({ parameter }) => parameter === undefined));
  const sites = named.flatMap((each) =>
    each.parameter === undefined ? [] : (reflection.loader.siteNamed(each) ?? []),
  );
  inBatches(sites, (site) => reflection.analysis.typeNamed(site));
}

/** The id that a registry has for what a reference names. It runs nothing, so that a pass need not wait. */
export function findId(id: string, location: SourceLocation, reflection: Reflection, registry: Registry): Id {
  const { type: reference, parameter } = splitTypeAndName(id);
  const site = reference === undefined ? undefined : reflection.loader.siteNamed({ reference, location });
  if (!site) return id;
  const { analysis } = reflection;
  const fact = analysis.readExport(site);
  const isIt = (each: Id): boolean =>
    each instanceof Code &&
    'identity' in fact &&
    each.name === fact.name &&
    analysis.declarationOf(each) === fact.identity;
  if (parameter === undefined && fact.kind !== 'type') return [...registry.ids()].find(isIt) ?? id;
  const key = analysis.typeNamed(site)?.key;
  return key === undefined ? id : parameter === undefined ? key : `${key} $${parameter}`;
}

/** For a class or an interface that a pass asks about, and that the checker does not know. */
export function failMissingType(ref: CodeRef, { loader }: Reflection): never {
  if (ref.kind === 'named') loader.assertExists(ref);
  const message = `${ref.kind === 'named' ? `"${ref.reference}"` : 'This'} is not a class or an interface whose source Kiln can read.`;
  return fail('EXPORT_NOT_FOUND', message, ref.location, 'Name an exported one, as in "./ports.ts#Handler".');
}
