import { audit } from './audit.mjs';
import { brief, isDisposed, isInjected } from './errors.mjs';
import { levelsFor } from './model.mjs';
import { Place } from './place.mjs';
import { Random } from './random.mjs';
import { walk } from './walk.mjs';
import { World } from './world.mjs';

const FALLIBLE = ['construct', 'call', 'init', 'hook', 'dispose', 'import'];

/** A round of concurrent calls, such as `getAsync()`, `start()` and `dispose()`, while services and imports fail. */
export async function chaosRound(flavour, deployment, seed) {
  const random = new Random(seed);
  const rates = Object.fromEntries(FALLIBLE.map((event) => [event, random.pick([0, 0.05, 0.15, 0.3])]));
  const world = (globalThis.world = new World(deployment, random, rates));
  await world.settle(new Chaos(world, flavour).play());
  return { world };
}

class Chaos {
  /** When the container's `dispose()` first settled. */
  #closedAt;
  /** Whether `start()` is under way or has failed, which disposes of the container. */
  #isStartInDoubt = false;

  constructor(world, flavour) {
    Object.assign(this, { world, flavour });
    /** Whether `dispose()` races with the other calls. */
    this.disposesEarly = world.random.chance(0.5);
  }

  async play() {
    const { world, flavour } = this;
    const { graph, deployment, random } = world;
    const container = await world.waitFor(flavour.create(deployment.options));
    this.ids = flavour.ids.filter((id) => deployment.isOn(graph.byId.get(id)));
    const parents = new Place(world, container).nest(graph.levels);
    // The first scope skips no level, and so can give everything.
    const scopes = [parents.at(-1).open(), random.pick(parents).open()];
    await Promise.all([...this.#uses(parents, scopes), ...this.#endings(container, parents, scopes)]);
    if (!this.#mayBeClosed) await this.#expectRecovery(container, scopes[0]);

    await this.#attempt('last dispose', () => this.#close(container));
    await world.idle(() => 8);
    for (const { disposalEnded, label } of world.records.values()) {
      if (disposalEnded > this.#closedAt) world.problem('disposed-after-dispose-returned', label);
    }
    audit(world);
  }

  get #mayBeClosed() {
    return this.disposesEarly || this.#isStartInDoubt;
  }

  #uses(parents, scopes) {
    const { graph, random } = this.world;
    return Array.from({ length: this.ids.length > 0 ? 3 + random.below(8) : 0 }, () => {
      const [at, id, parent] = [random.below(graph.isMixed ? 4 : 3), random.pick(this.ids), random.pick(parents)];
      const levels = levelsFor(graph, id);
      if (at === 3) {
        const work = () => parent.runInScope((place) => this.#use(place, id));
        const isCovered = parent.covers(levels.filter((level) => level !== 'scoped'));
        return this.#attempt(`${parent.level}.runInScope(${id})`, work, isCovered);
      }
      const place = scopes[at] ?? parent;
      const label = `${scopes[at] ? `scope${at}` : parent.level}.getAsync(${id})`;
      return this.#attempt(label, () => this.#use(place, id), place.covers(levels));
    });
  }

  /** The calls that begin or end the life of the container or a scope. */
  #endings(container, parents, scopes) {
    const { graph, random } = this.world;
    const calls = [];
    const maybe = (chance, label, work) => random.chance(chance) && calls.push(this.#attempt(label, work));
    maybe(0.3, 'warmUp', () => container.warmUp());
    if (graph.isMixed) {
      maybe(0.7, 'start', () => this.#start(container));
      for (const [at, scope] of scopes.entries()) maybe(0.5, `scope${at}.succeed`, () => scope.succeed());
    }
    if (!this.disposesEarly) return calls;
    const outer = random.pick(parents.slice(1));
    if (outer) maybe(0.5, `${outer.level}.dispose`, () => outer.source.dispose());
    maybe(0.6, 'scope0.dispose', () => scopes[0].source.dispose());
    const close = () => this.#close(container);
    // A disposal at a random time seldom comes just as a service is starting.
    if (graph.isMixed && random.chance(0.5)) this.world.onStart = () => this.#attempt('dispose', close);
    else maybe(0.7, 'dispose', close);
    return calls;
  }

  async #start(container) {
    this.#isStartInDoubt = true;
    try {
      await this.world.start(container);
      this.#isStartInDoubt = false;
    } catch (error) {
      if (!isDisposed(error)) this.#closedAt ??= this.world.log.length;
      throw error;
    }
  }

  #close(container) {
    return this.world.close(container).finally(() => (this.#closedAt ??= this.world.log.length));
  }

  /** `hasLevels` says that the call is made inside a scope of every level that it could need. */
  async #attempt(label, work, hasLevels = true) {
    const { world } = this;
    for (let left = world.random.below(3); left > 0; left--) await world.pause();
    world.note(`> ${label}`);
    try {
      await work();
      world.note(`< ${label}`);
    } catch (error) {
      world.note(`< ${label}: ${error.code}`);
      const isFair =
        isInjected(error) ||
        (this.#mayBeClosed && isDisposed(error)) ||
        (error.code === 'SCOPE_REQUIRED' && !hasLevels);
      if (!isFair) world.problem(`unexpected-${error.code ?? error.name}`, `${label}: ${brief(error)}`);
    }
  }

  /** Gets a service, and uses its lazy arguments. */
  async #use(place, id) {
    const { world } = this;
    const value = world.hand(await place.source.getAsync(id));
    const record = world.records.get(value);
    if (!record) {
      // An override, or a lazy proxy, which this wakes.
      if (!this.flavour.hasLazyImports) world.hand(value.real?.()[0]);
      return;
    }
    if (record.disposals && !this.#mayBeClosed) world.problem('given-disposed', record.label);
    if (record.service.making === 'init' && !record.isReady) world.problem('given-before-init', record.label);
    place.claim(value);
    for (const [at, { kind, to }] of record.service.deps.entries()) {
      if (kind === 'locator' && value.deps[at].has('k')) world.hand(await value.deps[at].getAsync('k'));
      if (kind === 'factory' && !world.graph.services[to].lazy) world.hand(await value.deps[at]('X'));
      if (kind === 'closure') world.hand(value.deps[at]());
    }
    for (const [at, { kind }] of record.service.late.entries()) {
      if (kind === 'promise') place.claim(world.hand(await value.late[at]()));
    }
  }

  /** Once nothing fails any more, the container has to give the whole graph. */
  async #expectRecovery(container, place) {
    const { world, flavour } = this;
    await world.idle(() => 8);
    world.failureRates = {};
    world.note('-- nothing fails from here on');
    if (flavour.hasLazyImports) await container.warmUp();
    for (const id of this.ids) await walk(world, place, id);
    if (!world.graph.isMixed) return;
    // A `succeed()` that races with the other calls seldom has much to tell.
    world.failureRates = { hook: 0.4 };
    await this.#attempt('last succeed', () => place.succeed());
  }
}
