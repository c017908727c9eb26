/** A class, abstract or not, whatever the visibility of its constructor. */
export interface Class<T = unknown> extends NewableFunction {
  readonly prototype: T;
}

/** A function that makes a service, and is its id. */
export interface Factory extends CallableFunction {
  (...args: never): unknown;
}

/** What `await` gives. The built-in `Awaited` needs TypeScript 4.5. */
export type Resolved<T> = T extends object & { then(onValue: infer OnValue, ...rest: never): unknown }
  ? OnValue extends (value: infer Value, ...rest: never) => unknown
    ? Resolved<Value>
    : never
  : T;

/** The service that a function stands for. A class such as `Date` can be called too, and stands for its instances. */
export type MadeBy<Id extends Factory> = Id extends abstract new (...args: never) => unknown
  ? Id['prototype']
  : Id extends (...args: never) => infer Result
    ? Resolved<Result>
    : never;

/** What a service is known by: a string, a class, or the function that makes it. */
export type ServiceId = string | Class | Factory;

/** The id of the container itself, or of the scope that is building. */
export const CONTAINER_ID = 'service_container';

/** A string id that carries the type of its service. The key is no symbol, so that every copy of the runtime agrees. */
export type Token<T, Name extends string = string> = Name & { readonly '~serviceType': T };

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
