import { variableOf } from './deployment.mjs';
import { isRequired, taggedFor } from './model.mjs';

/** A service factory's result can lead back to the factory, so one walk makes only this many calls. */
const MOST_CALLS = 40;

/** Gets a service, uses all that it leads to, and checks that against the model. Gives what it found as text. */
export async function walk(world, place, id) {
  const walker = new Walker(world, place);
  await walker.visitId(world.hand(await place.source.getAsync(id)), world.graph.byId.get(id), id);
  return walker.words.join(' ');
}

function isEmpty(value, kind) {
  if (kind === 'optional') return value === null || value === undefined;
  if (kind === 'list') return value.length === 1 && value[0] === 'last';
  return kind === 'iterator' ? [...value].length === 0 : !value.has('k');
}

class Walker {
  words = [];
  #seen = new Set();
  #calls = 0;

  constructor(world, place) {
    Object.assign(this, { world, place });
    /** Calls a function while the place's scope is current. */
    this.inScope = (work) => place.source.run(work);
  }

  /** A value that `holder` asked for by the service's id, and so may be its override or its decorator. */
  async visitId(value, service, holder) {
    const { deployment } = this.world;
    if (!deployment.isOverridden(service)) return this.#visit(value, deployment.outermost(service), holder);
    if (value?.double !== service.id) {
      this.world.problem('override-missed', `${holder} got ${value?.name} for ${service.id}`);
    }
    this.words.push(`double(${service.id})`);
  }

  /** `isCopy` says that a service factory built the value. */
  async #visit(value, service, holder, isCopy = false) {
    if (service.making === 'switch') return this.visitId(value, this.world.deployment.chosenBy(service), holder);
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
    if ((service.lifetime === 'transient' || isCopy) && this.#seen.has(instance)) problem('transient-shared');
    this.place.claim(instance);
  }

  async #follow(value, { kind, to }, holder, isCopy) {
    const { world } = this;
    const target = world.graph.services[to];
    if (target && !isRequired({ kind }) && !world.deployment.isOn(target)) {
      if (!isEmpty(value, kind)) world.problem('off-not-left-out', `${holder.id} got ${target.id} in its ${kind}`);
      return void this.words.push(`off(${target.id})`);
    }
    switch (kind) {
      case 'variable':
        return value === variableOf(holder) || world.problem('wrong-variable', `${holder.id} got ${value}`);
      case 'list':
        return this.visitId(value[0], target, holder.id);
      case 'promise':
        return this.visitId(world.hand(await value().then((service) => service)), target, holder.id);
      case 'scopedLocator':
        return this.#followScopedLocator(value, target, holder);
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

  async #followScopedLocator(locator, target, holder) {
    const { place, inScope } = this;
    const run = (work) => locator.run('k', work);
    await place.at('singleton').runIn(run, (inner, member) => {
      Object.assign(this, { place: inner, inScope: (work) => work() });
      return this.visitId(member, target, holder.id);
    });
    Object.assign(this, { place, inScope });
  }

  async #followTagged(members, holder, isCopy) {
    const wanted = taggedFor(this.world.graph, holder, isCopy).filter((each) => this.world.deployment.isOn(each));
    if (members.length !== wanted.length) {
      return this.world.problem('tagged-differs', `${holder.id} got ${members.length} of ${wanted.length}`);
    }
    for (const [at, member] of members.entries()) await this.visitId(member, wanted[at], holder.id);
  }

  #ambientName(closure, service) {
    try {
      const value = this.inScope(closure);
      this.place.claim(value);
      return value.double ?? value.name;
    } catch (error) {
      // As the manual says, a closure cannot wait for an async ambient service.
      if (error.code === 'ASYNC_SERVICE') return service.id;
      throw error;
    }
  }
}
