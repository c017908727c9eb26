import type { Lifetime as LifetimeName } from '../runtime/blueprint.js';
import type { ServiceId } from '../runtime/service-id.js';
import * as made from './make-marks.js';
import type { CollectionOptions, DecoratesOptions } from './mark.js';
import { injection, marker } from './marker.js';
import type { ClassMarker, Injection, MethodMarker } from './marker.js';

export type { ClassMarker, Injection, MethodMarker };

/** Gives a parameter the service with this id. */
export function Inject(id: ServiceId, options: { readonly optional?: boolean } = {}): Injection {
  return injection(made.injections.Inject(id, options));
}

/** Gives a parameter the container parameter with this name. */
export function InjectParameter(name: string): Injection {
  return injection(made.injections.InjectParameter(name));
}

/** Gives a parameter an environment variable, with any processors: `'int:PORT'`. */
export function InjectEnv(expression: string): Injection {
  return injection(made.injections.InjectEnv(expression));
}

/** Gives a parameter a lazy iterator over the services with a tag. */
export function InjectIterator(tag: string, options: CollectionOptions = {}): Injection {
  return injection(made.injections.InjectIterator(tag, options));
}

/** Gives a parameter a lazy map of the services with a tag. */
export function InjectLocator(tag: string, options: CollectionOptions = {}): Injection {
  return injection(made.injections.InjectLocator(tag, options));
}

/** Injections by parameter name, for a constructor or a method. Standard decorators cannot go on parameters. */
export function Arguments(injections: Readonly<Record<string, Injection>>): ClassMarker & MethodMarker {
  return marker(...made.marks.Arguments(injections));
}

/** Marks a setter, which is called with autowired arguments. */
export function Required(): MethodMarker {
  return marker(...made.marks.Required());
}

/** On a method, the tag also gets the attribute `method`. */
export function Tag(name: string, attributes: Readonly<Record<string, unknown>> = {}): ClassMarker & MethodMarker {
  return marker(...made.marks.Tag(name, attributes));
}

/** Gives the service another id, unless the config already uses that id. */
export function Alias(id: ServiceId, options: { readonly public?: boolean } = {}): ClassMarker {
  return marker(...made.marks.Alias(id, options));
}

/** Makes the service take the place of another, which it gets as `.inner` or by autowiring. */
export function Decorates(id: ServiceId, options: DecoratesOptions = {}): ClassMarker {
  return marker(...made.marks.Decorates(id, options));
}

export function Lifetime(lifetime: LifetimeName | 'auto' | (string & Record<never, never>)): ClassMarker {
  return marker(...made.marks.Lifetime(lifetime));
}

/** A `resource` scan registers the class only in these environments. */
export function When(...environments: string[]): ClassMarker {
  return marker(...made.marks.When(...environments));
}

/** A `resource` scan skips the class. */
export function Exclude(): ClassMarker {
  return marker(...made.marks.Exclude());
}

/** Makes a class and method decorator of your own, to which `builder.registerDecorator()` gives a meaning. */
export function createDecorator<Args extends unknown[] = []>(): (...args: Args) => ClassMarker & MethodMarker {
  const decorator = (...args: Args): ClassMarker & MethodMarker => marker({ kind: 'custom', decorator, args });
  return decorator;
}
