import type { Catalog, Service } from './catalog.js';
import { ServiceError } from './errors.js';
import { notFound } from './lookup.js';
import type { Owner } from './owner.js';
import type { Shared } from './shared.js';
import { quote, type ServiceId } from './service-id.js';

/** Values by id: a record, or entries (a `Map` too), which can also be keyed by class. */
export type ServiceValues = Readonly<Record<string, unknown>> | Iterable<readonly [ServiceId, unknown]>;

function forEachGiven(
  catalog: Catalog,
  values: ServiceValues,
  verb: string,
  take: (service: Service, value: unknown) => void,
): void {
  const entries = typeof values !== 'object' ? [values] : Symbol.iterator in values ? values : Object.entries(values);
  for (const entry of entries) {
    if (!Array.isArray(entry)) {
      throw new ServiceError('INVALID_ARGUMENT', `Cannot ${verb} that.`, [], {
        hint: 'Pass an object, or [[id, value]].',
      });
    }
    const [id, value] = entry as [ServiceId, unknown];
    const service = catalog.listings.get(id)?.service;
    if (!service) throw notFound(`Cannot ${verb} ${quote(id)}: there is no such service.`, id, catalog.listings.keys());
    take(service, value);
  }
}

function refuse(code: string, service: Service, problem: string, hint: string): never {
  throw new ServiceError(code, `Service ${quote(service.name)} ${problem}.`, [], { hint });
}

export function provide(owner: Owner, values: ServiceValues): void {
  const { catalog, given } = owner.shared;
  forEachGiven(catalog, values, 'provide', (service, value) => {
    if (!service.synthetic) {
      refuse(
        'CANNOT_PROVIDE',
        service,
        'is not synthetic',
        'Declare it with "synthetic: true", or replace it with the "overrides" option.',
      );
    }
    if (owner.isScope !== (service.lifetime === 'scoped')) {
      const hint = owner.isScope
        ? 'Provide it to createContainer(), or declare it with "lifetime: scoped".'
        : 'Provide it to createScope().';
      refuse('CANNOT_PROVIDE', service, owner.isScope ? 'is a singleton' : 'is scoped', hint);
    }
    if (given.has(service)) return;
    owner.keep(service, value);
    if (!owner.isScope) given.set(service, value);
  });
}

export function override(shared: Shared, values: ServiceValues): void {
  forEachGiven(shared.catalog, values, 'override', (service, value) => {
    if (service.lifetime === 'transient') {
      const hint = 'Override what it depends on, or define it differently for tests in a "when@test" block.';
      refuse('CANNOT_OVERRIDE', service, 'is transient, so no one instance can stand in for it', hint);
    }
    if (value === undefined)
      refuse('CANNOT_OVERRIDE', service, 'is overridden with undefined', 'Pass an object, or null.');
    shared.given.set(service, value);
    if (service.lifetime === 'singleton') shared.singletons[service.slot] = value;
    else (shared.scopeTemplate ??= new Array<unknown>(shared.catalog.scopeSize))[service.slot] = value;
  });
}
