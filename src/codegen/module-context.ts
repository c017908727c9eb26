import type { CodeUse } from '../model/code.js';
import type { Plan, PlannedService } from '../compiler/plan.js';
import { Imports, type Linkage } from './imports.js';
import { LazyImports, type LazyImportStyle } from './lazy-imports.js';
import { Names, pascalName } from './names.js';
import { TypeWriter } from './type-writer.js';

/** What the writers of one generated module share. */
export class ModuleContext {
  readonly names = new Names();
  readonly imports: Imports;
  readonly lazyImports: LazyImports | undefined;
  readonly types: TypeWriter;
  readonly typed: boolean;
  /** The services that are rows of the table, and have no code. */
  readonly rows = new Set<PlannedService>();
  /** The getter of each service that some code asks for. */
  readonly getters = new Map<PlannedService, string>();
  /** The features of the runtime that the code so far has shown a need for. */
  readonly features = new Set<'withLazyArguments' | 'withAmbient' | 'withScopedLocators'>();
  /** Some code looks for the dispose symbols. */
  checksDisposers = false;
  /** Some code gives a destructured parameter only the members that it names. */
  givesPartialObjects = false;
  /** Some code sends a service's calls through interceptors. */
  intercepts = false;
  /** Some code makes a closure that gives a promise. */
  hasFormat4Closures = false;
  /** The transients whose getters build a whole tree. */
  treeRoots: ReadonlySet<PlannedService> = new Set();
  // A dump of only some services has gaps in the numbers that the compiler gave them.
  readonly #indexes: ReadonlyMap<PlannedService, number>;
  readonly #slots: ReadonlyMap<PlannedService, number>;
  #idNames: ReadonlyMap<unknown, string> | undefined;

  constructor(
    readonly plan: Plan,
    linkage: Linkage,
    lazyImportStyle?: LazyImportStyle,
  ) {
    this.imports = new Imports(linkage, this.names);
    this.lazyImports = lazyImportStyle && new LazyImports(plan, linkage, lazyImportStyle);
    this.types = new TypeWriter(this.imports, this.names);
    this.typed = linkage.style === 'ts';
    this.#indexes = positionsOf(plan.services);
    this.#slots = positionsOf(plan.services.filter(({ lifetime }) => lifetime === 'scoped'));
  }

  indexOf(service: PlannedService): number {
    return this.#indexes.get(service)!;
  }

  /** The place of a scoped service among a scope's instances. */
  slotOf(service: PlannedService): number | undefined {
    return this.#slots.get(service);
  }

  /** How many of the module's services the compiler numbered below `index`. */
  countBelow(index: number): number {
    const { services } = this.plan;
    return services[index]?.index === index ? index : services.filter((service) => service.index < index).length;
  }

  nameOfId({ code }: CodeUse): string {
    this.#idNames ??= new Map([...this.plan.services, ...this.plan.aliases].map(({ id, name }) => [id, name]));
    return this.#idNames.get(code) ?? String(code);
  }

  /** An expression for a class, function or constant, in the code of a service or of none. */
  code(code: CodeUse, service: PlannedService | undefined): string {
    return (service && this.lazyImports?.value(code, service)) ?? this.imports.value(code);
  }

  /** A row has no getter, unless one is needed to carry its type. */
  isReachedByIndex(service: PlannedService): boolean {
    return this.rows.has(service) && !this.typed;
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

function positionsOf(services: readonly PlannedService[]): Map<PlannedService, number> {
  return new Map(services.map((service, position) => [service, position]));
}
