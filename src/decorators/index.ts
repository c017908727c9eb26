import type { Lifetime as LifetimeName } from '../runtime/blueprint.js';
import type { ServiceId } from '../runtime/service-id.js';
import type { CollectionOptions, DecoratesOptions } from './mark.js';
import { injection, marker, type ClassMarker, type Injection, type MethodMarker } from './marker.js';

export type { ClassMarker, Injection, MethodMarker };

/** Gives a parameter the service with this id. */
export function Inject(id: ServiceId, options: { readonly optional?: boolean } = {}): Injection {
  return injection({ kind: 'service', id, optional: options.optional ?? false });
}

/** Gives a parameter the container parameter with this name. */
export function InjectParameter(name: string): Injection {
  return injection({ kind: 'placeholder', text: `%${name}%` });
}

/** Gives a parameter an environment variable, with any processors: `'int:PORT'`. */
export function InjectEnv(expression: string): Injection {
  return injection({ kind: 'placeholder', text: `%env(${expression})%` });
}

/** Gives a parameter a lazy iterator over the services with a tag. */
export function InjectIterator(tag: string, options: CollectionOptions = {}): Injection {
  return injection({ ...options, kind: 'iterator', tag });
}

/** Gives a parameter a lazy map of the services with a tag. */
export function InjectLocator(tag: string, options: CollectionOptions = {}): Injection {
  return injection({ ...options, kind: 'locator', tag });
}

/** Injections by parameter name, for a constructor or a method. Standard decorators cannot go on parameters. */
export function Arguments(injections: Readonly<Record<string, Injection>>): ClassMarker & MethodMarker {
  const entries = Object.entries(injections);
  return marker(...entries.map(([parameter, { injected }]) => ({ kind: 'inject' as const, parameter, injected })));
}

/** Marks a setter, which is called with autowired arguments. */
export function Required(): MethodMarker {
  return marker({ kind: 'required' });
}

/** On a method, the tag also gets the attribute `method`. */
export function Tag(name: string, attributes: Readonly<Record<string, unknown>> = {}): ClassMarker & MethodMarker {
  return marker({ kind: 'tag', name, attributes });
}

/** Gives the service another id, unless the config already uses that id. */
export function Alias(id: ServiceId, options: { readonly public?: boolean } = {}): ClassMarker {
  return marker({ kind: 'alias', id, public: options.public ?? false });
}

/** Makes the service take the place of another, which it gets as `.inner` or by autowiring. */
export function Decorates(id: ServiceId, options: DecoratesOptions = {}): ClassMarker {
  return marker({ ...options, kind: 'decorates', id });
}

export function Lifetime(lifetime: LifetimeName): ClassMarker {
  return marker({ kind: 'lifetime', lifetime });
}

/** A `resource` scan registers the class only in these environments. */
export function When(...environments: string[]): ClassMarker {
  return marker({ kind: 'when', environments });
}

/** A `resource` scan skips the class. */
export function Exclude(): ClassMarker {
  return marker({ kind: 'exclude' });
}

/** Makes a class and method decorator of your own, to which `builder.registerDecorator()` gives a meaning. */
export function createDecorator<Args extends unknown[] = []>(): (...args: Args) => ClassMarker & MethodMarker {
  const decorator = (...args: Args): ClassMarker & MethodMarker => marker({ kind: 'custom', decorator, args });
  return decorator;
}
