import { prepareIds, resolveId } from '../execution/ids.js';
import type { Block, ServiceDeclaration } from '../model/declarations.js';
import { namesCode, quote, type Id } from '../model/id.js';
import { NamedCode } from '../model/named-code.js';
import type { FileRules } from '../model/service-spec.js';
import { formatLocation } from '../support/fault-report.js';
import { Faults } from '../support/fault.js';
import type { SourceLocation } from '../support/source-location.js';
import type { LoadTarget } from './load-target.js';
import { modulesToScan } from './modules-to-scan.js';
import { scanServices } from './scan-services.js';

/** A declaration that has been read, and waits for the rest of its `load()`. */
interface Waiting {
  readonly declaration: ServiceDeclaration;
  readonly location: SourceLocation;
  readonly fileRules: FileRules | undefined;
  /** What a scan covers. */
  readonly modules: readonly string[];
  /** Whether it is meant to replace the declaration at that position. */
  readonly isDeliberate: (position: number) => boolean;
  ignoresFaults?: boolean;
}

/** Turns service declarations into definitions and aliases. */
export class ServiceApplier {
  readonly #waiting: Waiting[] = [];
  readonly #named = new NamedCode();
  readonly #written = new Map<Id, number>();

  constructor(private readonly target: LoadTarget) {}

  /** The position of the next declaration, by which `add` tells a block's imports from other files. */
  mark(): number {
    return this.#waiting.length;
  }

  ignoreFaultsSince(position: number): void {
    for (const each of this.#waiting.slice(position)) each.ignoresFaults = true;
  }

  add(block: Block, directory: string, beforeImports: number, faults: Faults): void {
    const { defaults } = block;
    const fileRules = defaults || block.instanceof.length > 0 ? { defaults, instanceof: block.instanceof } : undefined;
    const afterImports = this.mark();
    // Replacing what one imports, or replacing in a `when` block, is how overriding is done.
    const isDeliberate = (at: number): boolean => at < afterImports && (at >= beforeImports || 'environment' in block);
    this.#named.addRules(block.instanceof);
    this.#named.addKeys(defaults?.bindings ?? []);
    for (const { value } of [...block.parameters, ...(defaults?.bindings ?? [])]) this.#named.addValue(value);
    for (const declaration of block.services) {
      const { location } = declaration.kind === 'alias' ? declaration.alias : declaration.spec;
      if (declaration.kind === 'alias') this.#named.addAlias(declaration.id, declaration.alias);
      else this.#named.addService(declaration.spec, declaration.kind === 'service' ? declaration.id : undefined);
      const modules =
        declaration.kind === 'resource' ? faults.attempt(() => modulesToScan(declaration, directory, this.target)) : [];
      if (modules) this.#waiting.push({ declaration, location, fileRules, modules, isDeliberate });
    }
  }

  async define(): Promise<void> {
    const { registry } = this.target;
    const reflection = this.target.reflection();
    const scanned = this.#waiting.flatMap(({ modules, location }) =>
      modules.map((each) => ({ reference: `${each}#default`, location })),
    );
    reflection.loader.announce([...this.#named.references, ...scanned]);
    const ids = this.#waiting.flatMap(({ declaration: { kind, id }, location }) =>
      kind !== 'resource' && namesCode(id) ? { id, location } : [],
    );
    prepareIds(ids, reflection);

    const faults = new Faults();
    for (const [position, { declaration, location, fileRules, modules, ignoresFaults }] of this.#waiting.entries()) {
      try {
        if (declaration.kind === 'resource') {
          for (const [code, spec] of await scanServices(declaration, modules, this.target))
            registry.setService(code, { ...spec, fileRules });
          continue;
        }
        const written = declaration.id;
        const id = namesCode(written)
          ? await resolveId(written, location, reflection, registry)
          : registry.identify(written);
        this.#noteRepeat(id, position);
        this.#define(id, declaration, fileRules);
      } catch (error) {
        (ignoresFaults ? new Faults() : faults).absorb(error);
      }
    }
    faults.throwIfAny();
  }

  #define(id: Id, declaration: ServiceDeclaration, fileRules: FileRules | undefined): void {
    if (declaration.kind === 'alias') {
      declaration.alias.public ??= fileRules?.defaults?.public;
      this.target.registry.setAlias(id, declaration.alias);
    } else {
      if (fileRules) declaration.spec.fileRules = fileRules;
      this.target.registry.setService(id, declaration.spec);
    }
  }

  #noteRepeat(id: Id, position: number): void {
    const { location, isDeliberate } = this.#waiting[position]!;
    const earlier = this.#written.get(id);
    this.#written.set(id, position);
    if (earlier === undefined || isDeliberate(earlier)) return;
    const [first, second] = [this.#waiting[earlier]!.location, location].map((place) =>
      formatLocation(place, this.target.projectDir),
    );
    if (first === second) return;
    const hint = 'Rename one. To override on purpose, import the other file from this one.';
    this.target.warn({
      code: 'DUPLICATE_ID',
      message: `Service ${quote(id)} replaces the one at ${first}.`,
      location,
      hint,
    });
  }
}
