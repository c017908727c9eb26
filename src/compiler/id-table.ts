import { prepareIds, resolveId } from '../execution/ids.js';
import { exportPathOf } from '../model/code.js';
import { exportedNameOf, nameOf, namesCode, type Id, type WrittenId } from '../model/id.js';
import type { IdRef } from '../model/service-spec.js';
import { didYouMean } from '../runtime/suggest.js';
import { displayPath } from '../support/fault-report.js';
import { BuildError, fail } from '../support/fault.js';
import { memo } from '../support/memo.js';
import type { SourceLocation } from '../support/source-location.js';
import type { Compilation } from './compilation.js';

/** Ids that all the suggestions of one build may look at, so that many faults stay linear. */
const SUGGESTION_BUDGET = 2_000_000;

/** Turns the ways to write an id (a class reference, a bare export name) into the id itself. */
export class IdTable {
  readonly #settled = new Map<string, Id | BuildError>();
  #byBareName: Map<string, Id[]> | undefined;
  #suggestionsLeft = SUGGESTION_BUDGET;

  constructor(protected readonly compilation: Compilation) {}

  /** Loads the classes that these ids name, ahead of the synchronous passes. */
  async settle(refs: readonly IdRef[]): Promise<void> {
    const { reflection, registry } = this.compilation;
    this.#byBareName = undefined;
    const open = refs.flatMap(({ id, location }) =>
      namesCode(id) && !this.#settled.has(keyOf(id, location)) ? { id, location } : [],
    );
    prepareIds(open, reflection);
    for (const { id, location } of open) {
      const settled = await resolveId(id, location, reflection, registry).catch((error) => {
        if (error instanceof BuildError) return error;
        throw error;
      });
      this.#settled.set(keyOf(id, location), settled);
    }
  }

  /** The id as it is registered; unchanged if nothing has it. Fails for a name that several classes have. */
  resolve(id: WrittenId, location: SourceLocation): Id {
    const { registry } = this.compilation;
    if (typeof id !== 'string') return registry.identify(id);
    const settled = this.#settled.size > 0 && namesCode(id) ? this.#settled.get(keyOf(id, location)) : undefined;
    if (settled instanceof BuildError && !registry.has(id)) throw settled;
    if (settled !== undefined && !(settled instanceof BuildError)) return registry.identify(settled);
    if (registry.has(id)) return id;
    const candidates = this.#bareNames().get(id) ?? [id];
    if (candidates.length === 1) return candidates[0]!;
    const hint = `Write one of them in full:\n${candidates.map((candidate) => `  ${this.spell(candidate)}`).join('\n')}`;
    return fail('AMBIGUOUS_ID', `Several registered classes are named "${id}".`, location, hint);
  }

  /** For a look ahead: whatever is wrong with the id is reported where it is linked. */
  readonly resolveQuietly = ({ id, location }: IdRef): Id => {
    try {
      return this.resolve(id, location);
    } catch (error) {
      if (!(error instanceof BuildError)) throw error;
      return this.compilation.registry.identify(id);
    }
  };

  /** The id at the end of a chain of aliases. */
  follow(id: WrittenId): Id {
    return this.compilation.registry.follow(id, this.resolveQuietly);
  }

  /** The id of the service that a reference leads to. */
  targetOf(ref: IdRef): Id {
    return this.follow(this.resolveQuietly(ref));
  }

  /** A registered class or type with this export name. */
  classNamed(name: string): Id | undefined {
    return this.#bareNames().get(name)?.[0];
  }

  /** Whether another registered class has the name of this one. */
  hasNamesake(id: Id): boolean {
    return typeof id !== 'string' && (this.#bareNames().get(this.nameOf(id))?.length ?? 0) > 1;
  }

  #bareNames(): Map<string, Id[]> {
    if (this.#byBareName) return this.#byBareName;
    const { registry } = this.compilation;
    const names = new Map<string, Id[]>();
    for (const id of registry.ids()) {
      const name = registry.bareNameOf(id);
      if (name !== undefined) memo(names, name, () => []).push(id);
    }
    return (this.#byBareName = names);
  }

  nameOf(id: Id): string {
    return exportedNameOf(id);
  }

  /** An id as a file in the project's root would write it. */
  spell(id: Id): string {
    if (typeof id === 'string' || !id.site) return nameOf(id);
    const site = this.compilation.reflection.loader.publicSiteOf(id.site);
    const path = (): string =>
      displayPath(site.module, this.compilation.input.projectDir).replace(/^(?!\/|\w+:)/, './');
    return `${site.packageSpecifier ?? path()}#${exportPathOf(site)}`;
  }

  suggest(id: Id): string | undefined {
    const { registry, code } = this.compilation;
    if (this.#suggestionsLeft <= 0) return undefined;
    this.#suggestionsLeft -= registry.services.size + registry.aliases.size;
    if (typeof id === 'string') return didYouMean(id, Array.from(registry.ids(), nameOf));
    const [holder] = [...registry.services].find(([, spec]) => code.of(spec.class) === id) ?? [];
    return holder === undefined ? undefined : `Did you mean "${nameOf(holder)}", which is of that class?`;
  }
}

function keyOf(id: string, location: SourceLocation): string {
  return `${location.file}\0${id}`;
}
