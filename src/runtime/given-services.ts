import type { Service } from './catalog.js';
import { ServiceError } from './errors.js';
import { notFound, possibleListings, unimportedAmong } from './lookup.js';
import { nameOf, quote, type ServiceId } from './service-id.js';
import type { ScopeState } from './state.js';

// The `provide` and `overrides` options.

type Verb = 'provide' | 'override';

/** `values` is a record, or entries such as those of a `Map`. */
export function give(scope: ScopeState, verb: Verb, values: unknown): void {
  const accept = verb === 'provide' ? provide : override;
  const isObject = typeof values === 'object' && values !== null;
  if (isObject && !(Symbol.iterator in values)) {
    for (const id of Object.keys(values)) accept(scope, serviceFor(scope, id, verb), values[id as never]);
    return;
  }
  for (const entry of isObject ? (values as Iterable<unknown>) : [values]) {
    if (!Array.isArray(entry))
      throw new ServiceError('INVALID_ARGUMENT', `Cannot ${verb} that.`, [], {
        hint: 'Pass an object, or [[id, value]].',
      });
    accept(scope, serviceFor(scope, entry[0] as ServiceId, verb), entry[1]);
  }
}

function provide(scope: ScopeState, service: Service, value: unknown): void {
  const { given } = scope.container;
  if (!service.isSynthetic) {
    const hint = 'Declare it with "synthetic: true", or replace it with the "overrides" option.';
    throw refusal('provide', service.name, 'is not synthetic', hint);
  }
  if (service.depth !== scope.depth) {
    const [problem, otherwise] =
      service.depth > 0 ? ['is scoped', ''] : ['is a singleton', ', or declare it with "lifetime: scoped"'];
    throw refusal('provide', service.name, problem, `Provide it to ${scope.callFor(service)}${otherwise}.`);
  }
  if (given.has(service)) return;
  scope.keep(service, value);
  if (scope.isRoot) given.set(service, value);
}

function override({ container }: ScopeState, service: Service, value: unknown): void {
  const { blueprint, scopedCount } = container.catalog;
  if (value === undefined)
    throw refusal('override', service.name, 'is overridden with undefined', 'Pass an object, or null.');
  if (service.lifetime === 'transient') {
    if (!blueprint.tracksTransients)
      throw refusal(
        'override',
        service.name,
        'is transient, and this dump is too old to override one',
        'Dump the container again.',
      );
    (container.transientOverrides ??= new Map()).set(service.index, value);
  }
  container.given.set(service, value);
  if (service.lifetime !== 'scoped') container.singletons[service.slot] = value;
  else (container.scopedOverrides ??= new Array<unknown>(scopedCount))[service.slot] = value;
}

function serviceFor(scope: ScopeState, id: ServiceId, verb: Verb): Service {
  const listing = scope.container.catalog.listingsById.get(id);
  if (listing) return listing.service;
  const listings = possibleListings(scope, id);
  const services =
    listings.length > 0 || verb === 'provide' ? listings.map(({ service }) => service) : autowiredFor(scope, id);
  if (services.length === 1) return services[0]!;
  if (services.length === 0)
    throw notFound(
      scope,
      `Cannot ${verb} ${quote(id)}: there is no such service.`,
      id,
      scope.container.catalog.listings,
    );
  const names = services.map(({ name }) => quote(name)).join(', ');
  throw refusal(verb, nameOf(id), `stands for several services: ${names}`, 'Name the one that you mean by its own id.');
}

/** The services that autowiring gave to the parameters that asked for an abstract class. */
function autowiredFor(scope: ScopeState, id: ServiceId): Service[] {
  const classes = (scope.container.catalog.blueprint.abstractClasses ?? []).map((entry) => ({ entry }));
  const found = classes.find(({ entry }) => entry.id === id);
  const matches = found ? [found] : unimportedAmong(scope, classes, id);
  return matches.flatMap(({ entry }) => entry.services.map((index) => scope.serviceAt(index)));
}

function refusal(verb: Verb, name: string, problem: string, hint: string): ServiceError {
  const code = verb === 'provide' ? 'CANNOT_PROVIDE' : 'CANNOT_OVERRIDE';
  return new ServiceError(code, `Service ${quote(name)} ${problem}.`, [], { hint });
}
