import type { CodeUse } from '../model/code.js';
import { ServiceGraph } from '../compiler/graph/service-graph.js';
import type { Plan, PlannedService } from '../compiler/plan.js';
import { access, list, object, stringLiteral } from '../support/js-syntax.js';
import { pathOf, type ImportPlan, type Linkage } from './imports.js';

export type LazyImportStyle = 'import' | 'require';

/** The modules that a dump imports on first need. The runtime puts each in the array `modules`, where code reads it. */
export class LazyImports {
  readonly #numbers = new Map<string, number>();
  readonly #plans: ImportPlan[] = [];
  readonly #modulesOf = new Map<PlannedService, Set<number>>();
  /** Reading a variable cannot wait, so the services that process variables are imported with the dump. */
  readonly #importedAtOnce: ReadonlyMap<PlannedService, unknown>;

  constructor(
    { envProcessors, constants }: Plan,
    private readonly linkage: Linkage,
    private readonly style: LazyImportStyle,
  ) {
    this.#importedAtOnce = ServiceGraph.reach([...envProcessors, ...constants].map(({ service }) => service));
  }

  covers(service: PlannedService): boolean {
    return !this.#importedAtOnce.has(service);
  }

  /** An expression for code that a service uses, unless that is not to be imported lazily. */
  value(code: CodeUse, service: PlannedService): string | undefined {
    const plan = this.covers(service) ? this.#locate(code) : undefined;
    if (!plan) return undefined;
    this.#modulesOf.set(service, (this.#modulesOf.get(service) ?? new Set<number>()).add(this.numberOf(plan)));
    return this.#read(plan);
  }

  /** A `LazyId`, unless the class needs no import. */
  id(code: CodeUse): string | undefined {
    const plan = this.#locate(code);
    const name = stringLiteral(code.code.name);
    return plan && `{ name: ${name}, module: ${this.numberOf(plan)}, read: () => ${this.#read(plan)} }`;
  }

  numberOf(plan: ImportPlan): number {
    if (!this.#numbers.has(plan.specifier)) this.#numbers.set(plan.specifier, this.#plans.push(plan) - 1);
    return this.#numbers.get(plan.specifier)!;
  }

  modulesOf(service: PlannedService): number[] {
    return [...(this.#modulesOf.get(service) ?? [])];
  }

  /**
   * A closure or an iterator cannot wait for an import, so what it gives is imported with its consumer. So is a lazy service
   * that needs an async one, which has to be built before the proxy is used.
   */
  importedWith(service: PlannedService): PlannedService[] {
    const needed = service.edges.filter(
      ({ via, isAwaited, to }) => via !== 'locator' && !isAwaited && (!to.lazy || to.waits) && this.covers(to),
    );
    return [...new Set(needed.map(({ to }) => to))];
  }

  /** Leaves out the services that `consumer` has only through a locator. */
  withoutLocated(consumer: PlannedService, services: readonly PlannedService[]): PlannedService[] {
    const onlyLocated = new Set(consumer.edges.filter(({ via }) => via === 'locator').map(({ to }) => to));
    for (const { via, to } of consumer.edges) if (via !== 'locator') onlyLocated.delete(to);
    return services.filter((service) => !onlyLocated.has(service));
  }

  /** Comes after all the code is written. */
  declarations(): string[] {
    if (this.linkage.style !== 'ts') return ['const modules = [];'];
    const types = this.#plans.map((plan) => (plan.json ? 'any' : `typeof import(${stringLiteral(plan.specifier)})`));
    const modules = `const modules = [] as unknown as ${list(types)};`;
    return this.style === 'require'
      ? [`declare const require: (specifier: string) => unknown;\n${modules}`]
      : [modules];
  }

  blueprintMember(): string {
    const loaders = `loaders: ${list(this.#plans.map((plan) => this.#loader(plan)))}`;
    return object(['loaded: modules', ...(this.style === 'require' ? ['isSync: true'] : []), loaders]);
  }

  #locate(code: CodeUse): ImportPlan | undefined {
    const plan = this.linkage.locate(code, true);
    return plan?.specifier === '' ? undefined : plan;
  }

  #read(plan: ImportPlan): string {
    return `modules[${this.numberOf(plan)}]${pathOf(plan).map(access).join('')}`;
  }

  #loader({ specifier, json, after = [] }: ImportPlan): string {
    const earlier = after.map((each) => `${this.style}(${stringLiteral(each)})`);
    const attributes = json && this.style === 'import' ? ", { with: { type: 'json' } }" : '';
    const own = `${this.style}(${stringLiteral(specifier)}${attributes})`;
    if (earlier.length === 0) return `() => ${own}`;
    return this.style === 'require'
      ? `() => { ${earlier.join('; ')}; return ${own}; }`
      : `async () => { await ${earlier.join('; await ')}; return ${own}; }`;
  }
}
