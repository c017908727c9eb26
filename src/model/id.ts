import type { ServiceId } from '../runtime/service-id.js';
import type { Code } from './code.js';

/** What a registry knows a service by. Text that names code has been resolved, so two ids can be compared. */
export type Id = string | Code;

/** An id as a file, a program or a pass gave it. */
export type WrittenId = ServiceId | Code;

export function nameOf(id: WrittenId): string {
  return typeof id === 'function' ? id.name || '(anonymous class)' : String(id);
}

/** An id or a name as messages show it. */
export function quote(id: WrittenId): string {
  return `"${nameOf(id)}"`;
}

/** Whether an id is shaped like `specifier#Export` or `./default-export.ts`. */
export function namesCode(id: WrittenId): id is string {
  if (typeof id !== 'string') return false;
  return /^\.\.?\//.test(id) || (id.includes('#') && /.#[\p{ID_Start}$_][\p{ID_Continue}$.]*(?: \$\S+)?$/u.test(id));
}

/** Splits `./mail.ts#Mailer $backup`. Either part may be missing. */
export function splitTypeAndName(key: string): { type?: string; parameter?: string } {
  const [, type, parameter] = /^(?:(.+) )?\$([^\s/#]+)$/s.exec(key) ?? [key, key];
  return { type, parameter };
}

/** A class goes by the name that it is exported under. */
export function exportedNameOf(id: Id): string {
  if (typeof id === 'string' || !id.site || id.site.members.length > 0) return nameOf(id);
  return id.site.name === 'default' ? id.declaredName || 'default' : id.site.name;
}
