import type { ServiceId } from '../runtime/service-id.js';
import { fail } from '../support/fault.js';
import type { AliasSpec, ParameterSpec, ServiceSpec } from './service-spec.js';
import type { SourceLocation } from '../support/source-location.js';

/** An id that stands for a type with no value of its own, or for a type and a parameter's name. */
export interface TypeId {
  readonly key: string;
  readonly parameter?: string;
}

/** The services, aliases and parameters of one builder. An id is a service or an alias, never both. */
export class Registry {
  readonly services = new Map<ServiceId, ServiceSpec>();
  readonly aliases = new Map<ServiceId, AliasSpec>();
  readonly parameters: Map<string, ParameterSpec>;
  readonly typeIds = new Map<string, TypeId>();
  /** Definitions that were replaced or removed: it is no mistake that their bindings go unused. */
  readonly discarded: ServiceSpec[] = [];
  /** Gives the one id of a class that was both given as a value and read from its file. */
  identify: (id: ServiceId) => ServiceId = (id) => id;
  onRemove: ((id: ServiceId, spec: ServiceSpec) => void) | undefined;

  constructor(parameters: ReadonlyMap<string, ParameterSpec> = new Map()) {
    this.parameters = new Map(parameters);
  }

  has(given: ServiceId): boolean {
    const id = this.identify(given);
    return this.services.has(id) || this.aliases.has(id);
  }

  *ids(): Iterable<ServiceId> {
    yield* this.services.keys();
    yield* this.aliases.keys();
  }

  setService(given: ServiceId, spec: ServiceSpec): void {
    const id = this.identify(given);
    const old = this.services.get(id);
    if (old) this.discarded.push(old);
    this.aliases.delete(id);
    this.services.set(id, spec);
  }

  setAlias(id: ServiceId, alias: AliasSpec): void {
    this.removeService(id);
    this.aliases.set(this.identify(id), alias);
  }

  removeService(given: ServiceId): void {
    const id = this.identify(given);
    const old = this.services.get(id);
    if (!old) return;
    this.discarded.push(old);
    this.services.delete(id);
    this.onRemove?.(id, old);
  }

  /** The id at the end of a chain of aliases. In a cycle, one of its aliases. */
  follow(id: ServiceId): ServiceId {
    let at = this.identify(id);
    for (let left = this.aliases.size; left > 0 && this.aliases.has(at); left--)
      at = this.identify(this.aliases.get(at)!.target.id);
    return at;
  }
}

export function assertServiceId(id: unknown, location: SourceLocation): asserts id is ServiceId {
  if (typeof id === 'function' || (typeof id === 'string' && id !== '')) return;
  const hint =
    id === undefined ? 'If it is an imported class, look for a circular import or a wrong export name.' : undefined;
  fail(
    'INVALID_ID',
    `A service id is a string or a class, not ${id === '' ? 'an empty string' : typeof id}.`,
    location,
    hint,
  );
}
