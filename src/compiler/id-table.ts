import { displayPath } from '../support/fault-report.js';
import { BuildError, fail, Faults } from '../support/fault.js';
import type { IdRef } from '../model/service-spec.js';
import type { SourceLocation } from '../support/source-location.js';
import { announceId, namesCode, settleId } from '../execution/class-ids.js';
import { declaredNameOf } from '../model/code-identity.js';
import { nameOf, type ServiceId } from '../runtime/service-id.js';
import { didYouMean } from '../runtime/suggest.js';
import type { Compilation } from './compilation.js';

/** Ids that all the suggestions of one build may look at, so that many faults stay linear. */
const SUGGESTION_BUDGET = 2_000_000;

/** Turns the ways to write an id (a class reference, a bare export name) into the id itself. */
export class IdTable {
  readonly #settled = new Map<string, ServiceId | BuildError>();
  #byBareName: Map<string, ServiceId[]> | undefined;
  #suggestionsLeft = SUGGESTION_BUDGET;

  constructor(private readonly compilation: Compilation) {}

  /** Imports the classes that these ids name, ahead of the synchronous passes. */
  async settle(refs: readonly IdRef[]): Promise<void> {
    this.#byBareName = undefined;
    for (const { id, location } of refs) announceId(id, location, () => this.compilation.reflection);
    for (const { id, location } of refs) {
      if (!namesCode(id) || this.#settled.has(keyOf(id, location))) continue;
      const settled = await settleId(id, location, this.compilation.reflection, this.compilation.registry).catch(
        (error) => {
          if (error instanceof BuildError) return error;
          throw error;
        },
      );
      this.#settled.set(keyOf(id, location), settled);
    }
  }

  /** The id as it is registered; unchanged if nothing has it. Fails for a name that several classes have. */
  resolve(id: ServiceId, location: SourceLocation): ServiceId {
    if (typeof id !== 'string') return this.compilation.identify(id);
    const { registry } = this.compilation;
    const settled = this.#settled.size > 0 && namesCode(id) ? this.#settled.get(keyOf(id, location)) : undefined;
    if (settled instanceof BuildError && !registry.has(id)) throw settled;
    if (settled !== undefined && !(settled instanceof BuildError)) return settled;
    if (registry.has(id)) return id;
    const candidates = this.#bareNames().get(id) ?? [id];
    if (candidates.length === 1) return candidates[0]!;
    const hint = `Write one of them in full:\n${candidates.map((candidate) => `  ${this.spell(candidate)}`).join('\n')}`;
    return fail('AMBIGUOUS_ID', `Several registered classes are named "${id}".`, location, hint);
  }

  /** For a look ahead: whatever is wrong with the id is reported where it is linked. */
  resolveQuietly({ id, location }: IdRef): ServiceId {
    return new Faults().attempt(() => this.resolve(id, location)) ?? id;
  }

  /** A registered class or type with this export name. */
  classNamed(name: string): ServiceId | undefined {
    return this.#bareNames().get(name)?.[0];
  }

  /** Whether another registered class has the name of this one. */
  hasNamesake(id: ServiceId): boolean {
    return typeof id === 'function' && (this.#bareNames().get(this.nameOf(id))?.length ?? 0) > 1;
  }

  #bareNames(): Map<string, ServiceId[]> {
    if (this.#byBareName) return this.#byBareName;
    const { registry } = this.compilation;
    const names = new Map<string, ServiceId[]>();
    for (const id of registry.ids()) {
      const type = typeof id === 'string' ? registry.typeIds.get(id) : undefined;
      const name =
        typeof id === 'function' ? this.nameOf(id) : type && !type.parameter ? type.key.split('#').at(-1) : undefined;
      if (name === undefined) continue;
      if (!names.has(name)) names.set(name, []);
      names.get(name)!.push(id);
    }
    return (this.#byBareName = names);
  }

  /** A class goes by the name that it is exported under. */
  nameOf(id: ServiceId): string {
    const site = typeof id === 'function' ? this.compilation.reflection.siteOf(id) : undefined;
    if (!site || site.members.length > 0) return nameOf(id);
    return site.name === 'default' ? declaredNameOf(id) || 'default' : site.name;
  }

  /** An id as a file in the project's root would write it. */
  spell(id: ServiceId): string {
    const site = typeof id === 'function' ? this.compilation.reflection.siteOf(id) : undefined;
    if (!site) return nameOf(id);
    const module =
      site.packageSpecifier ??
      displayPath(site.module, this.compilation.input.projectDir).replace(/^(?!\/|\w+:)/, './');
    return `${module}#${[site.name, ...site.members].join('.')}`;
  }

  suggest(id: ServiceId): string | undefined {
    const { registry } = this.compilation;
    if (this.#suggestionsLeft <= 0) return undefined;
    this.#suggestionsLeft -= registry.services.size + registry.aliases.size;
    if (typeof id === 'string') return didYouMean(id, Array.from(registry.ids(), nameOf));
    const [holder] =
      [...registry.services].find(([, spec]) => spec.class?.kind === 'given' && spec.class.value === id) ?? [];
    return holder === undefined ? undefined : `Did you mean "${nameOf(holder)}", which is of that class?`;
  }
}

function keyOf(id: string, location: SourceLocation): string {
  return `${location.file}\0${id}`;
}
