import type { Service } from './catalog.js';
import type { Construction, UnfinishedInstance } from './construction.js';
import { discard } from './disposal.js';
import { assertDisposer } from './disposers.js';
import type { CycleBuilder } from './hooks.js';
import type { ScopeState } from './state.js';
import { createInstance } from './supply.js';

/** How far the wiring of an eager cycle has got. Its members need one another without any laziness. */
interface EagerCycle {
  /** The members that are on the stack, and how many of those are in their constructors. */
  running: number;
  constructing: number;
  /** The members whose set-up has to wait. */
  readonly deferred: Set<UnfinishedInstance>;
}

/** Set-ups in one cycle nest no deeper than this; the rest wait their turn, so that a long cycle fits on the stack. */
const DEEPEST_SET_UP = 50;

const cycleBuilders = /* @__PURE__ */ new WeakMap<ScopeState, Cycles>();

export function cyclesOf(scope: ScopeState): CycleBuilder {
  let cycles = cycleBuilders.get(scope);
  if (!cycles) cycleBuilders.set(scope, (cycles = new Cycles(scope)));
  return cycles;
}

/**
 * Builds services that reach themselves through properties or calls. An instance is handed out before it is set up, so
 * when one fails, all that were made with it are forgotten and disposed of.
 */
class Cycles implements CycleBuilder {
  readonly #scope: ScopeState;
  /** The instances made so far, for each cycle that is being built. */
  readonly #members = new Map<number | undefined, UnfinishedInstance[]>();
  readonly #eagerCycles = new Map<number | undefined, EagerCycle>();
  /** The async cycle that is being wired, and whose `init` methods are still to come. */
  #uninitialised: number | undefined;

  constructor(scope: ScopeState) {
    this.#scope = scope;
  }

  isBuilding(service: Service): boolean {
    return this.#members.has(service.entry.cycle);
  }

  join(unfinished: UnfinishedInstance): boolean {
    return this.#members.get(unfinished.service.entry.cycle)?.push(unfinished) !== undefined;
  }

  apart<T>(service: Service, work: () => T): T {
    const cycle = this.#uninitialised;
    if (cycle === undefined || cycle === service.entry.cycle) return work();
    const members = this.#members.get(cycle)!;
    this.#uninitialised = undefined;
    this.#members.delete(cycle);
    for (const member of members) this.#forget(member);
    try {
      return work();
    } finally {
      for (const member of members) this.#scope.keep(member.service, member.instance);
      this.#members.set(cycle, members);
      this.#uninitialised = cycle;
    }
  }

  build(consumer: Construction, service: Service): unknown {
    const { cycle } = service.entry;
    // Checked here, so that a long cycle takes no more stack than it must.
    if ((this.#uninitialised ?? cycle) !== cycle) return this.apart(service, () => this.build(consumer, service));
    const earlier = this.#members.get(cycle);
    if (earlier) return this.#wireOrAbandon(consumer, service, earlier, false);
    const members: UnfinishedInstance[] = [];
    const instance = this.#buildFirst(consumer, service, members);
    for (const member of members) member.construction.finish(member.service, member.instance);
    return instance;
  }

  async buildAsync(consumer: Construction, first: Service): Promise<void> {
    const members: UnfinishedInstance[] = [];
    this.#uninitialised = first.entry.cycle;
    try {
      this.#buildFirst(consumer, first, members);
    } finally {
      this.#uninitialised = undefined;
    }
    members.sort((a, b) => a.service.index - b.service.index);
    for (const member of members) this.#forget(member);
    for (const { service, instance } of members) {
      try {
        await this.#scope.runUserCode(() => service.entry.init?.(instance as never));
      } catch (error) {
        this.#discard(members);
        throw consumer.failed(service.index, error);
      }
    }
    for (const { service, instance, construction } of members) {
      construction.finish(service, instance);
      this.#scope.keep(service, instance);
    }
  }

  #buildFirst(consumer: Construction, service: Service, members: UnfinishedInstance[]): unknown {
    this.#members.set(service.entry.cycle, members);
    try {
      return this.#wireOrAbandon(consumer, service, members, true);
    } finally {
      this.#members.delete(service.entry.cycle);
    }
  }

  #wireOrAbandon(consumer: Construction, service: Service, members: UnfinishedInstance[], isFirst: boolean): unknown {
    const start = members.length;
    try {
      const instance = this.#wire(consumer.begin(service), service, members);
      if (isFirst) for (const member of members) assertDisposer(member.service, member.instance);
      return instance;
    } catch (error) {
      const abandoned = members.splice(start);
      for (const member of abandoned) this.#forget(member);
      this.#discard(abandoned);
      throw error;
    }
  }

  #forget({ service, forget }: UnfinishedInstance): void {
    if (forget) forget();
    else if (service.lifetime !== 'transient') Reflect.deleteProperty(this.#scope.slotsOf(service), service.slot);
  }

  #discard(members: readonly UnfinishedInstance[]): void {
    discard(this.#scope, members);
    for (const { construction } of members) construction.fail();
  }

  #wire(construction: Construction, service: Service, members: UnfinishedInstance[]): unknown {
    const cycle = this.#eagerCycleOf(service);
    cycle.running++;
    try {
      const member = { service, construction, instance: this.#construct(construction, service, cycle) };
      this.#scope.keep(service, member.instance);
      members.push(member);
      // A set-up that needs the cycle could ask for a member whose constructor has not returned.
      const canSetUp = cycle.constructing === 0 && cycle.running <= DEEPEST_SET_UP;
      if (service.entry.defers && !canSetUp) cycle.deferred.add(member);
      else this.#setUp(member);
      if (canSetUp) this.#setUpDeferred(cycle, service);
      return member.instance;
    } finally {
      if (--cycle.running === 0) cycle.deferred.clear();
    }
  }

  #construct(construction: Construction, service: Service, cycle: EagerCycle): unknown {
    cycle.constructing++;
    try {
      return createInstance(construction, service);
    } finally {
      cycle.constructing--;
    }
  }

  /** Setting one up may make, and so defer, more. */
  #setUpDeferred({ deferred }: EagerCycle, first: Service): void {
    for (const member of deferred) {
      deferred.delete(member);
      try {
        this.#setUp(member);
      } catch (error) {
        throw member.service === first ? error : member.construction.failed(first.index, error);
      }
    }
  }

  #setUp({ service, instance, construction }: UnfinishedInstance): void {
    try {
      service.entry.setUp?.(construction, instance as never);
    } catch (error) {
      throw construction.failed(service.index, error);
    }
  }

  /** A service that is in none counts as one by itself. */
  #eagerCycleOf({ entry: { knot: number } }: Service): EagerCycle {
    const cycle = this.#eagerCycles.get(number) ?? { running: 0, constructing: 0, deferred: new Set() };
    if (number !== undefined) this.#eagerCycles.set(number, cycle);
    return cycle;
  }
}
