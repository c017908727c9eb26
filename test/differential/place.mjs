/** The container or a scope, with what the model knows about it. */
export class Place {
  /** The instances that it is known to own, by id. */
  #instances = new Map();
  /** Whether `succeed()` has been called, and whether it has resolved. */
  maySucceed = false;
  hasSucceeded = false;

  constructor(world, source, level = 'singleton', parent = undefined) {
    Object.assign(this, { world, source, level, parent });
  }

  /** This place or the one round it that has the level, unless that was skipped. */
  at(level) {
    return this.level === level ? this : this.parent?.at(level);
  }

  covers(levels) {
    return levels.every((level) => this.at(level));
  }

  open(level = 'scoped') {
    const scope = level === 'scoped' ? this.source.createScope() : this.source.createScope({ level });
    return new Place(this.world, scope, level, this);
  }

  /** This place, and two scopes of each level inside each place that is further out. */
  nest(levels) {
    const places = [this];
    for (const level of levels) places.push(...places.flatMap((each) => [each.open(level), each.open(level)]));
    return places;
  }

  async succeed() {
    this.maySucceed = true;
    await this.source.succeed();
    this.hasSucceeded = true;
  }

  runInScope(work) {
    return this.runIn((inScope) => this.source.runInScope(inScope), work);
  }

  /** `run` opens a scope in this place, calls back with a value, and ends the scope as `runInScope()` does. */
  async runIn(run, work) {
    const place = new Place(this.world, undefined, 'scoped', this);
    await run(async (value) => {
      place.source = value;
      await work(place, value);
      place.maySucceed = true;
    });
    place.hasSucceeded = true;
  }

  /** Notes who owns an instance that was got here, and those that it holds. No other place may have given them. */
  claim(instance) {
    const records = new Set([this.world.records.get(instance)].filter(Boolean));
    for (const record of records) {
      for (const held of this.world.heldBy(record.instance)) records.add(held);
      const { service, label } = record;
      if (service.lifetime === 'transient' || record.instance.given) continue;
      const owner = this.at(service.lifetime);
      if (!owner) this.world.problem('built-without-its-level', label);
      else owner.#own(record);
    }
  }

  #own(record) {
    const { id } = record.service;
    if ((record.owner ??= this) !== this) this.world.problem('crossed-scopes', record.label);
    if ((this.#instances.get(id) ?? record) !== record) this.world.problem('two-instances', record.label);
    this.#instances.set(id, record);
  }
}
