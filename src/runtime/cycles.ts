import type { Service } from './catalog.js';
import { create } from './construction.js';
import { discard } from './disposal.js';
import { assertDisposer, type Owned } from './disposers.js';
import type { Owner } from './owner.js';

interface Made extends Owned {
  /** Makes the proxy of a lazy service let go of its instance. */
  readonly forget?: () => void;
}

interface Knot {
  /** Members that are on the stack, and how many of those are in their constructors. */
  running: number;
  constructing: number;
  readonly deferred: Set<Made>;
}

/** Set-ups of one knot nest no deeper than this; the rest wait their turn, so that a long ring fits on the stack. */
const DEEPEST_SET_UP = 50;

export function cyclesOf(owner: Owner): Cycles {
  return (owner.ledger.cycles ??= new Cycles(owner));
}

/**
 * Builds services that reach themselves through properties or calls. An instance is handed out before it is set up, so
 * when one fails, all that were made with it are forgotten and disposed of.
 */
export class Cycles {
  readonly #journals = new Map<number, Made[]>();
  readonly #knots = new Map<number, Knot>();
  /** The cycle of the async knot that is being wired. */
  #unstarted: number | undefined;

  constructor(private readonly owner: Owner) {}

  isBuilding(service: Service): boolean {
    return this.#journals.has(service.entry.cycle ?? -1);
  }

  /** A lazy service that is first used while its cycle is being built shares the fate of the rest. */
  join(made: Made): boolean {
    return this.#journals.get(made.service.entry.cycle ?? -1)?.push(made) !== undefined;
  }

  /** Builds a service out of sight of an async knot that it is not in, or it would hold on to members that may fail. */
  apart<T>(service: Service, work: () => T): T {
    const cycle = this.#unstarted;
    if (cycle === undefined || cycle === service.entry.cycle) return work();
    const journal = this.#journals.get(cycle)!;
    this.#unstarted = undefined;
    this.#journals.delete(cycle);
    for (const made of journal) this.#forget(made);
    try {
      return work();
    } finally {
      for (const made of journal) this.owner.keep(made.service, made.instance);
      this.#journals.set(cycle, journal);
      this.#unstarted = cycle;
    }
  }

  build(service: Service): unknown {
    // Checked here, so that a long cycle takes no more stack than it must.
    if ((this.#unstarted ?? service.entry.cycle) !== service.entry.cycle)
      return this.apart(service, () => this.build(service));
    const outer = this.#journals.get(service.entry.cycle!);
    if (outer) return this.#wireOrForget(service, outer, false);
    const journal: Made[] = [];
    const instance = this.#buildFirst(service, journal);
    for (const made of journal) this.owner.own(made.service.index, made.instance);
    return instance;
  }

  /** Wires a knot, but keeps it from others until every member's `init` is done. */
  async buildAsync(service: Service): Promise<void> {
    const journal: Made[] = [];
    this.#unstarted = service.entry.cycle;
    try {
      this.#buildFirst(service, journal);
    } finally {
      this.#unstarted = undefined;
    }
    journal.sort((a, b) => a.service.index - b.service.index);
    for (const made of journal) this.#forget(made);
    for (const made of journal) {
      try {
        await this.owner.callOut(() => made.service.entry.init?.(made.instance as never));
      } catch (error) {
        discard(this.owner, journal);
        throw this.owner.failed(made.service.index, error);
      }
    }
    for (const made of journal) this.owner.keep(made.service, this.owner.own(made.service.index, made.instance));
  }

  #buildFirst(service: Service, journal: Made[]): unknown {
    this.#journals.set(service.entry.cycle!, journal);
    try {
      return this.#wireOrForget(service, journal, true);
    } finally {
      this.#journals.delete(service.entry.cycle!);
    }
  }

  #wireOrForget(service: Service, journal: Made[], isFirst: boolean): unknown {
    const start = journal.length;
    try {
      const instance = this.#wire(service, journal);
      if (isFirst) for (const made of journal) assertDisposer(made.service, made.instance);
      return instance;
    } catch (error) {
      const abandoned = journal.splice(start);
      for (const made of abandoned) this.#forget(made);
      discard(this.owner, abandoned);
      throw error;
    }
  }

  #forget({ service, forget }: Made): void {
    if (forget) forget();
    else if (service.lifetime !== 'transient') Reflect.deleteProperty(this.owner.slotsOf(service), service.slot);
  }

  #wire(service: Service, journal: Made[]): unknown {
    const knot = this.#knotOf(service);
    knot.running++;
    try {
      const made = { service, instance: this.#construct(service, knot) };
      this.owner.keep(service, made.instance);
      journal.push(made);
      // A set-up that needs the knot could ask for a member whose constructor has not returned.
      const isFree = knot.constructing === 0 && knot.running <= DEEPEST_SET_UP;
      if (service.entry.defers && !isFree) knot.deferred.add(made);
      else this.#setUp(made);
      if (isFree) this.#untie(knot, service);
      return made.instance;
    } finally {
      if (--knot.running === 0) knot.deferred.clear();
    }
  }

  #construct(service: Service, knot: Knot): unknown {
    knot.constructing++;
    try {
      return create(this.owner, service);
    } finally {
      knot.constructing--;
    }
  }

  /** Setting one up may make, and so queue, more. */
  #untie(knot: Knot, first: Service): void {
    for (const made of knot.deferred) {
      knot.deferred.delete(made);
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
    const knot = this.#knots.get(entry.knot ?? -1) ?? { running: 0, constructing: 0, deferred: new Set() };
    if (entry.knot !== undefined) this.#knots.set(entry.knot, knot);
    return knot;
  }
}
