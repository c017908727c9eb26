import type { Service } from './catalog.js';
import type { Owner } from './owner.js';

interface Made {
  readonly service: Service;
  readonly instance: unknown;
}

interface Knot {
  /** Constructors and set-ups of this knot that are on the stack. */
  running: number;
  readonly deferred: Made[];
}

/**
 * Builds services that reach themselves through properties or calls. An instance is handed out before it is set up, so
 * when one fails, all that were made with it are forgotten.
 */
export class Cycles {
  readonly #journals = new Map<number, Made[]>();
  readonly #knots = new Map<number, Knot>();

  constructor(
    private readonly owner: Owner,
    private readonly create: (owner: Owner, service: Service) => unknown,
  ) {}

  isBuilding(service: Service): boolean {
    return this.#journals.has(service.entry.cycle ?? -1);
  }

  build(service: Service): unknown {
    const outer = this.#journals.get(service.entry.cycle!);
    if (outer) return this.#wireOrForget(service, outer);
    const journal: Made[] = [];
    const instance = this.#buildFirst(service, journal);
    for (const made of journal) this.owner.own(made.service.index, made.instance);
    return instance;
  }

  /** Wires a knot, but keeps it from others until every member's `init` is done. */
  async buildAsync(service: Service): Promise<void> {
    const journal: Made[] = [];
    this.#buildFirst(service, journal);
    journal.sort((a, b) => a.service.index - b.service.index);
    for (const made of journal) this.#forget(made.service);
    for (const made of journal) {
      try {
        await made.service.entry.init?.(made.instance as never);
      } catch (error) {
        throw this.owner.failed(made.service.index, error);
      }
      this.owner.own(made.service.index, made.instance);
    }
    for (const made of journal) this.owner.keep(made.service, made.instance);
  }

  #buildFirst(service: Service, journal: Made[]): unknown {
    this.#journals.set(service.entry.cycle!, journal);
    try {
      return this.#wireOrForget(service, journal);
    } finally {
      this.#journals.delete(service.entry.cycle!);
    }
  }

  #wireOrForget(service: Service, journal: Made[]): unknown {
    const start = journal.length;
    try {
      return this.#wire(service, journal);
    } catch (error) {
      for (const made of journal.splice(start)) this.#forget(made.service);
      throw error;
    }
  }

  #forget(service: Service): void {
    if (service.lifetime !== 'transient') Reflect.deleteProperty(this.owner.slotsOf(service), service.slot);
  }

  #wire(service: Service, journal: Made[]): unknown {
    const knot = this.#knotOf(service);
    knot.running++;
    try {
      const made = { service, instance: this.create(this.owner, service) };
      this.owner.keep(service, made.instance);
      journal.push(made);
      if (service.entry.defers) knot.deferred.push(made);
      else this.#setUp(made);
      if (knot.running === 1) this.#untie(knot, service);
      return made.instance;
    } finally {
      if (--knot.running === 0) knot.deferred.length = 0;
    }
  }

  /** Setting one up may make, and so queue, more: a ring of any length takes no stack. */
  #untie(knot: Knot, first: Service): void {
    for (const made of knot.deferred) {
      try {
        this.#setUp(made);
      } catch (error) {
        throw made.service === first ? error : this.owner.failed(first.index, error);
      }
    }
  }

  #setUp({ service, instance }: Made): void {
    try {
      service.entry.setUp?.(this.owner, instance as never);
    } catch (error) {
      throw this.owner.failed(service.index, error);
    }
  }

  #knotOf({ entry }: Service): Knot {
    const knot = this.#knots.get(entry.knot ?? -1) ?? { running: 0, deferred: [] };
    if (entry.knot !== undefined) this.#knots.set(entry.knot, knot);
    return knot;
  }
}
