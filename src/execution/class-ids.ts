import { BuildError } from '../support/fault.js';
import type { Registry } from '../model/registry.js';
import type { SourceLocation } from '../support/source-location.js';
import type { ServiceId } from '../runtime/service-id.js';
import type { TypeKey } from '../model/code-identity.js';
import type { Reflection } from './reflection.js';

/** Whether an id is shaped like `specifier#Export` or `./default-export.ts`. Cheap, and reads nothing. */
export function namesCode(id: ServiceId): id is string {
  return typeof id === 'string' && /^\.\.?\/|.#[\p{ID_Start}$_][\p{ID_Continue}$.]*(?: \$\S+)?$/u.test(id);
}

/** Splits `./mail.ts#Mailer $backup`. Either part may be missing. */
export function splitTypeAndName(key: string): { type?: string; parameter?: string } {
  const [, type, parameter] = /^(?:(.+) )?\$([^\s/#]+)$/s.exec(key) ?? [key, key];
  return { type, parameter };
}

/** Tells of an id that will be settled, so that the compiler can take in the files of many at once. */
export function announceId(id: ServiceId, from: SourceLocation, reflection: () => Reflection): void {
  const type = namesCode(id) ? splitTypeAndName(id).type : undefined;
  if (type !== undefined) reflection().siteNamed(type, from);
}

/** The key of the type that a reference names, if it has no value at run time. */
export function interfaceNamed(reference: string, from: SourceLocation, reflection: Reflection): TypeKey | undefined {
  if (!reflection.mayBeOnlyType(reference, from)) return undefined;
  const declared = reflection.typeNamed(reference, from);
  return declared?.hasValue === false ? declared.key : undefined;
}

/** The class that a reference names, or the key of an interface. */
export async function loadType(reference: string, from: SourceLocation, reflection: Reflection): Promise<unknown> {
  return interfaceNamed(reference, from, reflection) ?? (await reflection.load(reference, from)).value;
}

/** The key of the class or interface that a reference names. Fails if it names nothing. */
export async function typeKeyOf(
  reference: string,
  from: SourceLocation,
  reflection: Reflection,
): Promise<TypeKey | undefined> {
  const key = reflection.typeNamed(reference, from)?.key;
  if (key === undefined) await reflection.load(reference, from);
  return key;
}

/**
 * The one id for all the ways to name a type: the class itself, or an interface's key. An id that names no module is
 * plain text.
 */
export async function settleId(
  id: string,
  from: SourceLocation,
  reflection: Reflection,
  registry: Registry,
): Promise<ServiceId> {
  const { type, parameter } = splitTypeAndName(id);
  if (type === undefined || !reflection.canResolve(type, from)) return id;
  const found =
    parameter === undefined ? await loadType(type, from, reflection).catch((error) => asText(type, error)) : undefined;
  if (typeof found === 'function') return found;
  const key = parameter === undefined ? reflection.typeNamed(type, from)?.key : await typeKeyOf(type, from, reflection);
  if (key === undefined) return id;
  const settled = parameter === undefined ? key : `${key} $${parameter}`;
  registry.typeIds.set(settled, { key, parameter });
  return settled;
}

/** `events#created` is a fair id, though `events` happens to be a module. A path is meant as a reference. */
function asText(reference: string, error: unknown): undefined {
  if (reference.startsWith('.') || !(error instanceof BuildError) || error.code !== 'EXPORT_NOT_FOUND') throw error;
}
