import type { PlannedService } from '../compiler/plan.js';
import { Imports, type Linkage } from './imports.js';
import { Names, pascalName } from './names.js';
import { TypeWriter } from './type-writer.js';

/** What the writers of one generated module share. */
export class ModuleContext {
  readonly names = new Names();
  readonly imports: Imports;
  readonly types: TypeWriter;
  readonly typed: boolean;
  /** The services that are rows of the table, and have no code. */
  readonly rows = new Set<PlannedService>();
  /** The getter of each service that some code asks for. */
  readonly getters = new Map<PlannedService, string>();

  /** Some code uses a closure, an iterator, a locator or a computed key. */
  hasLazyArguments = false;

  constructor(linkage: Linkage) {
    this.imports = new Imports(linkage, this.names);
    this.types = new TypeWriter(this.imports, this.names);
    this.typed = linkage.style === 'ts';
  }

  functionName(verb: string, service: PlannedService): string {
    return this.names.claim(verb + pascalName(service.name));
  }

  getter(service: PlannedService): string {
    let name = this.getters.get(service);
    if (name === undefined) this.getters.set(service, (name = this.functionName('get', service)));
    return name;
  }

  /** `: Type`, in TypeScript only. Types are asked for late, since naming one imports it. */
  annotation(type: () => string): string {
    return this.typed ? `: ${type()}` : '';
  }

  cast(code: string, type: () => string): string {
    return this.typed ? `${code} as ${type()}` : code;
  }
}
