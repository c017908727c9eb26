import type { ServiceId } from '../runtime/service-id.js';
import { fail } from '../support/fault.js';
import type { SourceLocation } from '../support/source-location.js';
import type { ExportSite, TypeKey } from './code.js';
import type { Codes } from './codes.js';
import { exportedNameOf, type Id, type WrittenId } from './id.js';
import type { ScopeLevels } from './lifetime.js';
import { OptionUses } from './option-uses.js';
import type { AliasSpec, ParameterSpec, ServiceSpec } from './service-spec.js';
import { withoutTypeRef } from './type-ref.js';

/** A class, an interface or a type alias that the config names. */
export interface NamedType {
  /** That of the class or interface, past any alias that only renames it. */
  readonly key: TypeKey;
  /** As it is declared. */
  readonly name: string;
  readonly site: ExportSite;
  /** False for interfaces and type aliases. */
  readonly hasValue: boolean;
  /** It has a type parameter with no default. */
  readonly needsArguments: boolean;
  /** For an installed type: how the dumps of Kiln 0.1.0 ended its id, from the package's name on. */
  readonly formerId?: string;
}

/** An id that stands for a type with no value of its own, or for a type and a parameter's name. */
export interface TypeId extends NamedType {
  readonly parameter?: string;
}

/** The services, aliases and parameters of one builder. An id is a service or an alias, never both. */
export class Registry {
  readonly services = new Map<Id, ServiceSpec>();
  readonly aliases = new Map<Id, AliasSpec>();
  readonly parameters: Map<string, ParameterSpec>;
  /** Each list of levels that the application or a bundle has given. */
  readonly scopes: ScopeLevels[] = [];
  readonly typeIds = new Map<string, TypeId>();
  /** Definitions that were replaced or removed: it is no mistake that their bindings go unused. */
  readonly discarded: ServiceSpec[] = [];
  /** For each scan, whether it would have found a module, were that there. */
  readonly scans: ((module: string) => boolean)[] = [];
  /** The alias of the extension whose code is writing to it, which its entries then carry. */
  extension: string | undefined;
  readonly optionUses = new OptionUses();
  onRemove: ((id: Id, spec: ServiceSpec) => void) | undefined;
  readonly #writtenAt = new WeakMap<ServiceSpec | AliasSpec, number>();
  #clock = 0;

  constructor(
    readonly codes: Codes,
    parameters: ReadonlyMap<string, ParameterSpec> = new Map(),
  ) {
    this.parameters = new Map(parameters);
  }

  identify(id: WrittenId): Id {
    return typeof id === 'string' ? id : this.codes.of(id);
  }

  /** The name by which a reference can mean a class or a type, with no path. */
  bareNameOf(id: Id): string | undefined {
    if (typeof id !== 'string') return exportedNameOf(id);
    const type = this.typeIdOf(id);
    return type?.parameter ? undefined : type?.name;
  }

  typeIdOf(id: Id): TypeId | undefined {
    return typeof id === 'string' ? this.typeIds.get(id) : undefined;
  }

  has(given: WrittenId): boolean {
    const id = this.identify(given);
    return this.services.has(id) || this.aliases.has(id);
  }

  *ids(): Iterable<Id> {
    yield* this.services.keys();
    yield* this.aliases.keys();
  }

  setService(given: WrittenId, spec: ServiceSpec): void {
    const id = this.identify(given);
    const old = this.services.get(id);
    if (old) this.discarded.push(old);
    if (old?.origin === 'scan' || old?.origin === 'refined') refine(old, spec);
    if (this.extension !== undefined) spec.extension ??= this.extension;
    this.aliases.delete(id);
    this.services.set(id, spec);
    if (!this.#writtenAt.has(spec)) this.#writtenAt.set(spec, ++this.#clock);
  }

  setAlias(id: WrittenId, alias: AliasSpec): void {
    this.removeService(id);
    if (this.extension !== undefined) alias.extension ??= this.extension;
    this.aliases.set(this.identify(id), alias);
    if (!this.#writtenAt.has(alias)) this.#writtenAt.set(alias, ++this.#clock);
  }

  removeService(given: WrittenId): void {
    const id = this.identify(given);
    const old = this.services.get(id);
    if (!old) return;
    this.discarded.push(old);
    this.services.delete(id);
    this.onRemove?.(id, old);
  }

  /** Gives entries the ids that theirs turned out to mean. Of two for one id the later stays, unless it is only scanned. */
  rename(meanings: ReadonlyMap<Id, Id>): void {
    if (meanings.size === 0) return;
    const entries = [...this.services, ...this.aliases];
    const rank = (entry: ServiceSpec | AliasSpec): number =>
      'origin' in entry && entry.origin === 'scan' ? 0 : (this.#writtenAt.get(entry) ?? 0);
    this.services.clear();
    this.aliases.clear();
    for (const [written, entry] of entries) {
      const id = meanings.get(written) ?? written;
      const rival = this.services.get(id) ?? this.aliases.get(id);
      if (!rival || rank(rival) <= rank(entry)) {
        if ('target' in entry) this.setAlias(id, entry);
        else this.setService(id, entry);
      } else if (!('target' in entry)) {
        this.discarded.push(entry);
        if (entry.origin === 'scan' && !('target' in rival)) refine(entry, rival);
      }
    }
  }

  /** The id at the end of a chain of aliases; in a ring, one of its aliases. `resolve` reads each alias's target. */
  follow(id: WrittenId, resolve = (target: AliasSpec['target']): Id => this.identify(target.id)): Id {
    let at = this.identify(id);
    for (let left = this.aliases.size; left > 0 && this.aliases.has(at); left--)
      at = resolve(this.aliases.get(at)!.target);
    return at;
  }
}

export function toServiceId(given: unknown, location: SourceLocation): ServiceId {
  const id = withoutTypeRef(given, location);
  if (typeof id === 'function' || (typeof id === 'string' && id !== '')) return id;
  const hint =
    id === undefined ? 'If it is an imported class, look for a circular import or a wrong export name.' : undefined;
  return fail(
    'INVALID_ID',
    `A service id is a string or a class, not ${id === '' ? 'an empty string' : typeof id}.`,
    location,
    hint,
  );
}

/** To give one class of a folder its settings must not turn it on where the folder is off. */
function refine(scanned: ServiceSpec, spec: ServiceSpec): void {
  spec.origin ??= 'refined';
  if (scanned.if) spec.if ??= scanned.if;
}
