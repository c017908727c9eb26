/** A class, abstract or not, whatever the visibility of its constructor. */
export interface Class<T = unknown> extends NewableFunction {
  readonly prototype: T;
}

/** What a service is known by: a string or a class. */
export type ServiceId = string | Class;

/** The id of the container itself, or of the scope that is building. */
export const CONTAINER_ID = 'service_container';

declare const serviceType: unique symbol;

/** A string id that carries the type of its service. */
export type Token<T, Name extends string = string> = Name & { readonly [serviceType]: T };

/** Makes a string id that carries the type of its service. */
export function token<T>(name: string): Token<T> {
  return name as Token<T>;
}

export function nameOf(id: ServiceId): string {
  return typeof id === 'function' ? id.name || '(anonymous class)' : String(id);
}

/** An id or a name as messages show it. */
export function quote(id: ServiceId): string {
  return `"${nameOf(id)}"`;
}
