import { outermost, taggedFor } from './model.mjs';

/** A service factory's result can lead back to the factory, so one walk makes only this many calls. */
const MOST_CALLS = 40;

/**
 * Gets a service, uses all that it leads to, and checks that against the model. Gives what it found as text.
 * `kept` has the `singleton` and the `scoped` instances that were met before, each in a map by id.
 */
export async function walk(world, scope, id, kept) {
  const walker = new Walker(world, scope, kept);
  await walker.visitId(world.hand(await scope.getAsync(id)), world.graph.byId.get(id), id);
  return walker.words.join(' ');
}

class Walker {
  words = [];
  #seen = new Set();
  #calls = 0;

  constructor(world, scope, kept) {
    Object.assign(this, { world, scope, kept });
  }

  /** A value that `holder` asked for by the service's id, and so may be its override or its decorator. */
  async visitId(value, service, holder) {
    if (!this.world.graph.overridden.includes(service.id)) return this.#visit(value, outermost(service), holder);
    if (value?.double !== service.id) {
      this.world.problem('override-missed', `${holder} got ${value?.name} for ${service.id}`);
    }
    this.words.push(`double(${service.id})`);
  }

  /** `isCopy` says that a service factory built the value. */
  async #visit(value, service, holder, isCopy = false) {
    const [instance] = value.real();
    const { name, consumer, given, deps, late } = instance;
    if (name !== service.id) return this.world.problem('wrong-service', `${holder} got ${name} for ${service.id}`);
    this.#check(instance, service, holder, isCopy);
    if (this.#seen.has(instance)) return void this.words.push(`^${name}`);
    this.#seen.add(instance);

    this.words.push(`${name}${consumer ? `<${consumer}>` : ''}${given ?? ''}(`);
    const values = [...deps, ...late];
    for (const [at, dep] of [...service.deps, ...service.late].entries()) {
      await this.#follow(values[at], dep, service, isCopy);
    }
    this.words.push(')');
  }

  #check(instance, service, holder, isCopy) {
    const { label, disposals, isReady } = this.world.records.get(instance);
    const problem = (kind) => this.world.problem(kind, `${holder} holds ${label}`);
    if (disposals) problem('holds-disposed');
    if (service.making === 'init' && !isReady) problem('not-initialised');
    if (instance.late.length !== service.late.length) problem('calls-differ');
    if (service.consumer && !isCopy && !/^[sd]\d+$/.test(instance.consumer)) problem('wrong-consumer');
    if (service.lifetime === 'transient' || isCopy) {
      if (this.#seen.has(instance)) problem('transient-shared');
    } else {
      const kept = this.kept[service.lifetime];
      if ((kept.get(service.id) ?? instance) !== instance) problem('two-instances');
      kept.set(service.id, instance);
    }
  }

  async #follow(value, { kind, to }, holder, isCopy) {
    const { world } = this;
    const target = world.graph.services[to];
    switch (kind) {
      case 'inner':
        return this.#visit(value, target, holder.id);
      case 'closure':
        return this.visitId(world.hand(value()), target, holder.id);
      case 'iterator':
        return this.visitId(world.hand([...value][0]), target, holder.id);
      case 'locator':
        return this.visitId(world.hand(await value.getAsync('k')), target, holder.id);
      case 'factory':
        return this.#followFactory(value, target, holder);
      case 'tagged':
        return this.#followTagged([...value], holder, isCopy);
      case 'ambient':
        return void this.words.push(`ambient(${this.#ambientName(value, target)})`);
      default:
        return this.visitId(value, target, holder.id);
    }
  }

  async #followFactory(factory, target, holder) {
    if (this.#calls++ >= MOST_CALLS) return;
    const made = this.world.hand(await factory('X'));
    if (made.given !== 'X') this.world.problem('argument-dropped', `${holder.id} made ${target.id} without it`);
    await this.#visit(made, target, holder.id, true);
  }

  async #followTagged(members, holder, isCopy) {
    const wanted = taggedFor(this.world.graph, holder, isCopy);
    if (members.length !== wanted.length) {
      return this.world.problem('tagged-differs', `${holder.id} got ${members.length} of ${wanted.length}`);
    }
    for (const [at, member] of members.entries()) await this.visitId(member, wanted[at], holder.id);
  }

  #ambientName(closure, service) {
    try {
      const value = this.scope.run(closure);
      return value.double ?? value.name;
    } catch (error) {
      // As the manual says, a closure cannot wait for an async ambient service.
      if (error.code === 'ASYNC_SERVICE') return service.id;
      throw error;
    }
  }
}
