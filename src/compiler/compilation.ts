import type { ClassInspector } from '../model/class-inspector.js';
import type { ExportSite } from '../model/code.js';
import type { Definition } from '../model/definition.js';
import { Faults, type Fault } from '../support/fault.js';
import { ParameterResolver } from '../model/parameter-resolver.js';
import type { Registry } from '../model/registry.js';
import { casesOf, type ServiceSpec, type TypeRule } from '../model/service-spec.js';
import type { Reflection } from '../execution/reflection.js';
import { quote, type Id } from '../model/id.js';
import { memo } from '../support/memo.js';
import type { SourceLocation } from '../support/source-location.js';
import { Bindings } from './arguments/bindings.js';
import type { ProbedResult } from './arguments/probe-results.js';
import { ServiceTypes } from './arguments/service-types.js';
import { CodeTable } from './code-table.js';
import { IdTable } from './id-table.js';
import type { WrittenTypes } from './plan.js';

/** What a bundle's own decorator does to the definition of a class that has it. */
export type DecoratorHandler = (
  definition: Definition,
  args: never,
  method: string | undefined,
  location: SourceLocation,
) => void;

/** What the builder hands to the compiler. */
export interface CompilerInput {
  readonly registry: Registry;
  readonly projectDir: string;
  readonly autoconfiguration: readonly TypeRule[];
  readonly decorators: ReadonlyMap<object, readonly DecoratorHandler[]>;
  /** The files that the container is to be dumped to, as far as they are known. */
  readonly outputs: ReadonlySet<string>;
  readonly classInspector: ClassInspector;
  reflection(): Reflection;
  warn(warning: Fault): void;
}

/** The state that the passes of one build share. */
export class Compilation {
  readonly registry: Registry;
  readonly faults = new Faults();
  readonly code = new CodeTable(this);
  readonly ids = new IdTable(this);
  readonly bindings = new Bindings(this);
  /** Definitions whose fault is already reported, and which later passes leave alone. */
  readonly broken = new Set<ServiceSpec>();
  /** Faults that count only if their service turns out to be used. */
  readonly deferred = new Map<ServiceSpec, Faults>();
  /** The id that each outermost decorator stands in for. */
  readonly decoratedIds = new Map<ServiceSpec, Id>();
  /** For each definition that is, or wraps, a decorated service: the id that they share. */
  readonly sharedIds = new Map<ServiceSpec, Id>();
  /** The id that each decorated service had before it was moved aside. */
  readonly formerIds = new Map<ServiceSpec, Id>();
  /** The service that each copy was made from, for a service factory or for one consumer. */
  readonly copies = new Map<ServiceSpec, Id>();
  /** The service in whose definition each inline one was written. */
  readonly holders = new Map<Id, Id>();
  /** The results of generic and overloaded calls. */
  readonly probed = new Map<ServiceSpec, ProbedResult>();
  /** The type arguments that the config gives. A keyword is text. */
  readonly typeArguments = new Map<ServiceSpec, readonly (string | ExportSite)[]>();
  /** What a dump has to be told of a service's type, since its class or its factory alone says less. */
  readonly written = new Map<ServiceSpec, WrittenTypes>();
  /** The methods of each interceptor that names none, by its location, which survives the rewriting of its values. */
  readonly interceptedMethods = new Map<ServiceSpec, ReadonlyMap<SourceLocation, readonly string[]>>();
  /** Warnings that count only if their service turns out to be used. */
  readonly warnings = new Map<ServiceSpec, Fault[]>();
  /** Why each definition that is gone was removed. */
  readonly removed = new Map<Id, { readonly spec: ServiceSpec; readonly by: string }>();
  /** The levels of scope, the outermost first. */
  levels: readonly string[] = [];
  parameters: ParameterResolver;
  #types: ServiceTypes | undefined;
  #conditional: ReadonlySet<Id> | undefined;

  constructor(readonly input: CompilerInput) {
    this.registry = input.registry;
    this.parameters = this.#newResolver();
  }

  get reflection(): Reflection {
    return this.input.reflection();
  }

  /** They last until the pipeline next waits, or probes. */
  get types(): ServiceTypes {
    return (this.#types ??= new ServiceTypes(this));
  }

  /** The services that have an `if`, or are cases. It lasts as `types` does. */
  get conditional(): ReadonlySet<Id> {
    if (this.#conditional) return this.#conditional;
    const found = new Set<Id>();
    for (const [id, spec] of this.registry.services) {
      if (spec.if ?? spec.outerIfs) found.add(id);
      if (spec.switch)
        for (const each of casesOf(spec)) if (each.kind === 'reference') found.add(this.ids.targetOf(each));
    }
    return (this.#conditional = found);
  }

  forgetTypes(): void {
    this.#types = this.#conditional = undefined;
  }

  #newResolver(): ParameterResolver {
    return new ParameterResolver(this.registry.parameters, this.input.projectDir, (warning) =>
      this.input.warn(warning),
    );
  }

  /** A user's pass may have set parameters. */
  forgetParameters(): void {
    this.parameters = this.#newResolver();
  }

  deferredFaults(spec: ServiceSpec): Faults {
    return memo(this.deferred, spec, () => new Faults());
  }

  warnIfUsed(spec: ServiceSpec, warning: Fault): void {
    memo(this.warnings, spec, () => []).push(warning);
  }

  /** Registers a private service that is made from another, and gives its id. The other may then go unused. */
  addCopy(of: Id, spec: ServiceSpec, name: string): string {
    let id = name;
    while (this.registry.has(id)) id += '_';
    const original = this.registry.services.get(of)!;
    if (original.origin === undefined || original.origin === 'refined') original.origin = 'copied';
    Object.assign(spec, { public: false, tags: [], decorates: undefined, origin: 'inline', isExposed: undefined });
    this.registry.setService(id, spec);
    this.copies.set(spec, this.copies.get(original) ?? of);
    return id;
  }

  /** Lets what is known of a definition hold for its copy. */
  shareFindings(original: ServiceSpec, copy: ServiceSpec): void {
    if (this.broken.has(original)) this.broken.add(copy);
    const tables: Map<ServiceSpec, unknown>[] = [
      this.deferred,
      this.warnings,
      this.probed,
      this.typeArguments,
      this.written,
      this.interceptedMethods,
    ];
    for (const table of tables) if (table.has(original)) table.set(copy, table.get(original));
  }

  /** Reports a fault of one definition, with `problem` finishing the sentence that starts with its id. */
  reject(
    id: Id,
    spec: ServiceSpec,
    code: string,
    problem: string,
    rest: Pick<Fault, 'location' | 'hint' | 'offers'> = {},
  ): void {
    this.broken.add(spec);
    this.faults.add({ code, message: `Service ${quote(id)} ${problem}.`, location: spec.location, ...rest });
  }
}
