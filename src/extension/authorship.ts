import { quote, type Id } from '../model/id.js';
import type { AliasSpec, ParameterSpec, ServiceSpec } from '../model/service-spec.js';
import type { Fault } from '../support/fault.js';
import type { SourceLocation } from '../support/source-location.js';
import type { BaseExtension } from './extension.js';

interface Written<Entry> {
  readonly author: BaseExtension;
  readonly entry: Entry;
}

/** Knows which extension defined what, so that none replaces another's work only by the order of registration. */
export class Authorship {
  readonly #ids = new Map<Id, Written<ServiceSpec | AliasSpec>>();
  readonly #parameters = new Map<string, Written<ParameterSpec>>();

  constructor(private readonly warn: (warning: Fault) => void) {}

  noteId(author: BaseExtension, id: Id, entry: ServiceSpec | AliasSpec): void {
    const earlier = this.#ids.get(id);
    this.#ids.set(id, { author, entry });
    if (!earlier) return;
    const isAlias = 'target' in entry;
    if (isAlias && 'target' in earlier.entry && earlier.entry.target.id === entry.target.id) return;
    this.#warnOfClash(`${isAlias ? 'Alias' : 'Service'} ${quote(id)}`, entry.location, author, earlier.author);
  }

  /** Bundles share a list or a map by adding to it, so only scalars can clash. */
  noteParameter(author: BaseExtension, name: string, entry: ParameterSpec): void {
    const earlier = this.#parameters.get(name);
    this.#parameters.set(name, { author, entry });
    const [old, now] = [earlier?.entry.value, entry.value];
    if (old?.kind === 'literal' && now.kind === 'literal' && old.value !== now.value)
      this.#warnOfClash(`Parameter ${quote(name)}`, entry.location, author, earlier!.author);
  }

  /** Says who sets a parameter that `user` found missing, if an extension has done so since. */
  explain(fault: Fault, user: BaseExtension): Fault {
    if (fault.code !== 'PARAMETER_NOT_FOUND') return fault;
    const named = [...this.#parameters].find(([name]) => fault.message.includes(`arameter ${quote(name)}`));
    if (!named || named[1].author === user) return fault;
    const { alias } = named[1].author;
    const hint = `Extension "${alias}" sets it, but too late. Register "${alias}" first, or put it in the "after" of "${user.alias}".`;
    return { ...fault, hint };
  }

  #warnOfClash(subject: string, location: SourceLocation, later: BaseExtension, earlier: BaseExtension): void {
    const isEarlier = (named: string | (new () => BaseExtension)): boolean =>
      typeof named === 'string' ? named === earlier.alias : earlier instanceof named;
    if (later === earlier || [...(later.requires ?? []), ...(later.after ?? [])].some(isEarlier)) return;
    const message = `${subject} of extension "${later.alias}" replaces that of "${earlier.alias}".`;
    const hint = `Define it in the application, which wins over both. To override on purpose, put "${earlier.alias}" in the "after" or the "requires" of "${later.alias}".`;
    this.warn({ code: 'DUPLICATE_ID', message, location, hint });
  }
}
