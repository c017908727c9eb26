import { BuildError } from '../support/fault.js';
import type { Registry } from '../model/registry.js';
import type { SourceLocation } from '../support/source-location.js';
import type { ServiceId } from '../runtime/service-id.js';
import type { NamedShape, Reflection, TypeKey } from './reflection.js';

/** Whether an id is shaped like `specifier#Export` or `./default-export.ts`. Cheap, and reads nothing. */
export function namesCode(id: ServiceId): id is string {
  return typeof id === 'string' && /^\.\.?\/|.#[\p{ID_Start}$_][\p{ID_Continue}$.]*(?: \$\S+)?$/u.test(id);
}

/** Splits `./mail.ts#Mailer $backup`. Either part may be missing. */
export function splitTypeAndName(key: string): { type?: string; parameter?: string } {
  const [, type, parameter] = /^(?:(.+) )?\$([^\s/#]+)$/s.exec(key) ?? [key, key];
  return { type, parameter };
}

/** The key of the type that a reference names, if it has no value at run time. */
export function interfaceNamed(reference: string, from: SourceLocation, reflection: Reflection): TypeKey | undefined {
  const declared = /\.[cm]js(?:#|$)/.test(reference) ? undefined : reflection.typeNamed(reference, from);
  return declared?.hasValue === false ? declared.key : undefined;
}

/** What a reference stands for, if it names an alias that gives type arguments: `type Users = Repository<User>`. */
export function instanceNamed(reference: string, from: SourceLocation, reflection: Reflection): NamedShape | undefined {
  const aliasKey = reflection.typeNamed(reference, from)?.aliasKey;
  return aliasKey === undefined ? undefined : reflection.shapeOf(aliasKey);
}

/** The class that a reference names, or the key of an interface. */
export async function loadType(reference: string, from: SourceLocation, reflection: Reflection): Promise<unknown> {
  return interfaceNamed(reference, from, reflection) ?? (await reflection.load(reference, from)).value;
}

/** The key of the class or interface that a reference names. */
export async function typeKeyOf(
  reference: string,
  from: SourceLocation,
  reflection: Reflection,
): Promise<TypeKey | undefined> {
  return (
    reflection.typeNamed(reference, from)?.key ?? reflection.typesOf((await reflection.load(reference, from)).value)[0]
  );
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
  const named = reflection.typeNamed(type, from);
  const key = parameter === undefined ? (named?.aliasKey ?? named?.key) : await typeKeyOf(type, from, reflection);
  if (key === undefined) return id;
  const settled = parameter === undefined ? key : `${key} $${parameter}`;
  registry.typeIds.set(settled, { key, parameter });
  return settled;
}

/** `events#created` is a fair id, though `events` happens to be a module. A path is meant as a reference. */
function asText(reference: string, error: unknown): undefined {
  if (reference.startsWith('.') || !(error instanceof BuildError) || error.code !== 'EXPORT_NOT_FOUND') throw error;
}
