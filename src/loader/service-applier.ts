import type { Block, ServiceDeclaration } from '../model/declarations.js';
import { formatLocation } from '../support/fault-report.js';
import type { Faults } from '../support/fault.js';
import type { FileRules } from '../model/service-spec.js';
import type { SourceLocation } from '../support/source-location.js';
import { announceId, namesCode, settleId } from '../execution/class-ids.js';
import { quote, type ServiceId } from '../runtime/service-id.js';
import type { LoadTarget } from './load-target.js';
import { scanServices } from './scan-services.js';

/** Turns a block's service declarations into definitions and aliases. */
export class ServiceApplier {
  readonly #written = new Map<ServiceId, { location: SourceLocation; time: number }>();
  #clock = 0;

  constructor(private readonly target: LoadTarget) {}

  /** The moment before a block's imports, by which `apply` tells them from other files. */
  mark(): number {
    return this.#clock;
  }

  async apply(block: Block, directory: string, beforeImports: number, faults: Faults): Promise<void> {
    const { registry } = this.target;
    const { defaults } = block;
    const fileRules: FileRules | undefined =
      defaults || block.instanceof.length > 0 ? { defaults, instanceof: block.instanceof } : undefined;
    const afterImports = this.#clock;
    // Replacing what one imports, or replacing in a `when` block, is how overriding is done.
    const isDeliberate = (time: number): boolean =>
      time <= afterImports && (time > beforeImports || 'environment' in block);

    for (const each of block.services)
      if (each.kind !== 'resource')
        announceId(each.id, (each.kind === 'alias' ? each.alias : each.spec).location, () => this.target.reflection());
    for (const declaration of block.services) {
      try {
        if (declaration.kind === 'resource') {
          for (const [type, spec] of await scanServices(declaration, directory, this.target))
            registry.setService(type, { ...spec, fileRules });
          continue;
        }
        const { location } = declaration.kind === 'alias' ? declaration.alias : declaration.spec;
        const id = namesCode(declaration.id)
          ? await settleId(declaration.id, location, this.target.reflection(), registry)
          : declaration.id;
        this.#noteRepeat(id, location, isDeliberate);
        this.#define(id, declaration, fileRules);
      } catch (error) {
        faults.absorb(error);
      }
    }
  }

  #define(id: ServiceId, declaration: ServiceDeclaration, fileRules: FileRules | undefined): void {
    if (declaration.kind === 'alias') {
      declaration.alias.public ??= fileRules?.defaults?.public;
      this.target.registry.setAlias(id, declaration.alias);
    } else {
      if (fileRules) declaration.spec.fileRules = fileRules;
      this.target.registry.setService(id, declaration.spec);
    }
  }

  #noteRepeat(id: ServiceId, location: SourceLocation, isDeliberate: (time: number) => boolean): void {
    const earlier = this.#written.get(id);
    this.#written.set(id, { location, time: ++this.#clock });
    if (!earlier || isDeliberate(earlier.time)) return;
    const [first, second] = [earlier.location, location].map((place) => formatLocation(place, this.target.projectDir));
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
