import { types } from 'node:util';
import type { SourceLocation } from '../support/source-location.js';
import type { ServiceIterator, ServiceLocator } from '../runtime/blueprint.js';
import type { Class, Factory, MadeBy, ServiceId, Token } from '../runtime/service-id.js';
import { NamedArguments } from './arguments.js';
import { callSite } from '../support/call-site.js';
import { serviceIn, toCallable, type CallableInput } from './callable.js';
import { consumerValue, serviceFactoryValue } from './consumer-and-factory.js';
import { Definition, type ArgumentsOf } from './definition.js';
import { fail } from '../support/fault.js';
import { toValue } from './plain-value.js';
import { toServiceId } from './registry.js';
import { newSpec } from './service-spec.js';
import { codeRef, literal, reference, type CollectionValue, type MapValue, type TaggedValue } from './value.js';
import { Placeholder, Reference, Wire, type CodeReference } from './wire.js';
import { withoutTypeRef, type TypeRef } from './type-ref.js';

/** The service with this id. A function is the id of the service that it makes. */
export function ref<F extends Factory>(factory: F): Reference<MadeBy<F>>;
export function ref<T>(id: Token<T> | Class<T>): Reference<T>;
export function ref<T = never>(id: ServiceId | TypeRef): Reference<NoInfer<T>>;
export function ref(id: ServiceId | TypeRef): Reference {
  const location = callSite();
  return new Reference(reference(toServiceId(id, location), location));
}

/** The parameter with this name. */
export function param<T = never>(name: string): Placeholder<NoInfer<T>> {
  const location = callSite();
  if (!/^[^%\s]+$/.test(name)) {
    fail(
      'INVALID_PARAMETER',
      `No placeholder can name "${name}".`,
      location,
      'Use a name with no space or percent sign.',
    );
  }
  return new Placeholder(literal(`%${name}%`, location));
}

/** A service that has no id, defined where it is used. */
export function inline<C extends Class>(type: C): Definition<C['prototype'], ArgumentsOf<C>, C>;
export function inline(reference?: string | CodeReference | TypeRef): Definition;
export function inline(type?: Class | string | CodeReference | TypeRef): unknown {
  const spec = newSpec(callSite());
  if (type !== undefined) spec.class = codeRef(type, spec.location);
  return new Definition(spec);
}

export interface TaggedOptions {
  /** The tag attribute that gives each service its key. */
  readonly indexBy?: string;
  /** A static method that gives the key, when the attribute is missing. */
  readonly defaultIndexMethod?: string;
  /** A static method that gives the priority, when the attribute is missing. */
  readonly defaultPriorityMethod?: string;
  readonly exclude?: ServiceId | TypeRef | readonly (ServiceId | TypeRef)[];
  /** Whether a service is left out of its own iterator. True by default. A locator keeps its own service. */
  readonly excludeSelf?: boolean;
}

function taggedValue(shape: TaggedValue['shape'], tag: string, options: TaggedOptions): TaggedValue {
  const exclude = [options.exclude ?? []].flat().map((id) => withoutTypeRef(id, callSite()));
  return {
    ...options,
    kind: 'tagged',
    shape,
    tag,
    exclude,
    excludeSelf: options.excludeSelf ?? true,
    location: callSite(),
  };
}

// A collection takes the form that its parameter is declared to have, so its wire has to fit each of them.
type IteratorForms<T> = ServiceIterator<T> & T[];
type LocatorForms<T> = ServiceLocator<T> & Map<string, T> & Record<string, T>;

/** The services with a tag, by priority: a lazy iterator, or an array for a parameter that is declared as one. */
export function tagged<T = never>(tag: string, options: TaggedOptions = {}): Wire<IteratorForms<NoInfer<T>>> {
  return new Wire(taggedValue('iterator', tag, options));
}

/** The services with a tag, by key: a lazy locator, or a `Map` or a record for a parameter that is declared as one. */
export function taggedLocator<T = never>(tag: string, options: TaggedOptions = {}): Wire<LocatorForms<NoInfer<T>>> {
  return new Wire(taggedValue('locator', tag, options));
}

/** A `Map` keeps the order of keys such as `'20'` and `'3'`, which an object would sort. */
type Items = readonly unknown[] | Readonly<Record<string, unknown>> | ReadonlyMap<string, unknown>;

function collection(shape: CollectionValue['shape'], input: Items): CollectionValue {
  const location = callSite();
  const items = types.isMap(input) ? orderedMap(input, location) : toValue(input, location);
  if (items.kind !== 'list' && items.kind !== 'map')
    fail('INVALID_ARGUMENT', `The ${shape} needs a list or a map.`, location);
  return { kind: 'collection', shape, items, location };
}

function orderedMap(input: ReadonlyMap<unknown, unknown>, location: SourceLocation): MapValue {
  const entries = Array.from(input, ([key, item]) => {
    if (typeof key !== 'string')
      fail('INVALID_ARGUMENT', 'The keys of an iterator or a locator are strings.', location);
    return { key, value: toValue(item, location), location };
  });
  return { kind: 'map', entries, location };
}

/** A lazy iterator over services listed by hand. */
export function iterator<T = never>(items: Items): Wire<IteratorForms<NoInfer<T>>> {
  return new Wire(collection('iterator', items));
}

/** A lazy map of services listed by hand. A list is keyed by the services' ids. */
export function locator<T = never>(items: Items): Wire<LocatorForms<NoInfer<T>>> {
  return new Wire(collection('locator', items));
}

/** A function that returns a service, which is not built until then. */
export function serviceClosure<F extends Factory>(factory: F): Wire<() => MadeBy<F>>;
export function serviceClosure<T>(service: Token<T> | Class<T> | Wire<T>): Wire<() => T>;
export function serviceClosure(id: ServiceId | TypeRef): Wire<() => never>;
export function serviceClosure(service: ServiceId | TypeRef | Wire<unknown>): Wire {
  const location = callSite();
  const target = serviceIn(service instanceof Wire ? service : ref(service), location);
  return new Wire({ kind: 'serviceClosure', service: target, location });
}

/**
 * A function that builds a new instance of a service on each call. Its arguments fill the constructor's `parameters`, in
 * order; by default, those that the function's declared type names.
 */
export function serviceFactory<F extends Factory>(
  factory: F,
  parameters?: readonly string[],
): Wire<(...args: unknown[]) => MadeBy<F>>;
export function serviceFactory<T>(
  service: Token<T> | Class<T> | Wire<T>,
  parameters?: readonly string[],
): Wire<(...args: unknown[]) => T>;
export function serviceFactory(
  id: ServiceId | TypeRef,
  parameters?: readonly string[],
): Wire<(...args: unknown[]) => never>;
export function serviceFactory(service: ServiceId | TypeRef | Wire<unknown>, parameters?: readonly string[]): Wire {
  const location = callSite();
  const target = serviceIn(service instanceof Wire ? service : ref(service), location);
  if (parameters !== undefined && !Array.isArray(parameters))
    fail('INVALID_VALUE', "A service factory's parameters are a list of names.", location, "Write ['id'].");
  return new Wire(serviceFactoryValue(target, parameters, location));
}

/** In a transient service: the name of the service that it is injected into. */
export function consumer(property: 'name'): Wire<string> {
  return new Wire(consumerValue(property, callSite()));
}

/** A function that passes its arguments on to a callable. */
export function closure(callable: CallableInput): Wire<(...args: unknown[]) => never> {
  const location = callSite();
  return new Wire({ kind: 'closure', callable: toCallable(callable, location), location });
}

/** An expression, evaluated when the service is built. */
export function expr<T = never>(source: string): Wire<NoInfer<T>> {
  return new Wire({ kind: 'expression', source, location: callSite() });
}

/** An exported constant or enum member: `'./http.ts#Method.Head'`. */
export function constant<T = never>(reference: string | CodeReference | TypeRef): Wire<NoInfer<T>> {
  const location = callSite();
  return new Wire({ kind: 'constant', code: codeRef(reference, location), location });
}

/** An argument that a pass or a child definition must replace. */
export function abstractArg(reason = ''): Wire {
  return new Wire({ kind: 'abstract', reason, location: callSite() });
}

/** Arguments by name, after the positional ones: `call('connect', named({ $port: 25 }))`. */
export function named(values: Readonly<Record<string, unknown>>): NamedArguments {
  return new NamedArguments(values);
}
