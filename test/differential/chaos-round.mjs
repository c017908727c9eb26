import { audit } from './audit.mjs';
import { brief, isDisposed, isInjected } from './errors.mjs';
import { overridesOf } from './model.mjs';
import { Random } from './random.mjs';
import { walk } from './walk.mjs';
import { World } from './world.mjs';

const FALLIBLE = ['construct', 'call', 'init', 'dispose', 'import'];

/** A round of concurrent `getAsync()`, `warmUp()` and `dispose()`, while the services and their imports fail at random. */
export async function chaosRound(flavour, graph, seed) {
  const random = new Random(seed);
  const rates = Object.fromEntries(FALLIBLE.map((event) => [event, random.pick([0, 0.05, 0.15, 0.3])]));
  const world = (globalThis.world = new World(graph, random, rates));
  await world.settle(new Chaos(world, flavour).play());
  return { world };
}

class Chaos {
  /** When the container's `dispose()` first settled. */
  #closedAt;

  constructor(world, flavour) {
    Object.assign(this, { world, flavour });
    /** Whether `dispose()` races with the other calls. */
    this.disposesEarly = world.random.chance(0.5);
  }

  async play() {
    const { world, flavour } = this;
    const container = await world.waitFor(flavour.create({ overrides: overridesOf(world.graph) }));
    const scopes = [container.createScope(), container.createScope()];
    await Promise.all(this.#startCalls(container, scopes));
    if (!this.disposesEarly) await this.#expectRecovery(container, scopes[0]);

    await this.#attempt('last dispose', () => this.#close(container));
    await world.idle(() => 8);
    for (const { disposalEnded, label } of world.records.values()) {
      if (disposalEnded > this.#closedAt) world.problem('disposed-after-dispose-returned', label);
    }
    audit(world);
  }

  #startCalls(container, scopes) {
    const { random } = this.world;
    const calls = Array.from({ length: 3 + random.below(8) }, () => {
      const [at, id] = [random.below(3), random.pick(this.flavour.ids)];
      const label = `${scopes[at] ? `scope${at}` : 'root'}.getAsync(${id})`;
      return this.#attempt(label, () => this.#use(scopes[at] ?? container, id));
    });
    if (random.chance(0.3)) calls.push(this.#attempt('warmUp', () => container.warmUp()));
    if (!this.disposesEarly) return calls;
    if (random.chance(0.6)) calls.push(this.#attempt('scope0.dispose', () => scopes[0].dispose()));
    if (random.chance(0.7)) calls.push(this.#attempt('dispose', () => this.#close(container)));
    return calls;
  }

  #close(container) {
    return container.dispose().finally(() => (this.#closedAt ??= this.world.log.length));
  }

  async #attempt(label, work) {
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
        (this.disposesEarly && isDisposed(error)) ||
        (error.code === 'SCOPE_REQUIRED' && label.startsWith('root'));
      if (!isFair) world.problem(`unexpected-${error.code ?? error.name}`, `${label}: ${brief(error)}`);
    }
  }

  /** Gets a service, and uses its lazy arguments. */
  async #use(source, id) {
    const { world } = this;
    const value = world.hand(await source.getAsync(id));
    const record = world.records.get(value);
    if (!record) {
      // An override, or a lazy proxy, which this wakes.
      if (!this.flavour.hasLazyImports) world.hand(value.real?.()[0]);
      return;
    }
    if (record.disposals && !this.disposesEarly) world.problem('given-disposed', record.label);
    if (record.service.making === 'init' && !record.isReady) world.problem('given-before-init', record.label);
    for (const [at, { kind, to }] of record.service.deps.entries()) {
      if (kind === 'locator') world.hand(await value.deps[at].getAsync('k'));
      if (kind === 'factory' && !world.graph.services[to].lazy) world.hand(await value.deps[at]('X'));
      if (kind === 'closure') world.hand(value.deps[at]());
    }
  }

  /** Once nothing fails any more, the container has to give the whole graph. */
  async #expectRecovery(container, scope) {
    const { world, flavour } = this;
    await world.idle(() => 8);
    world.failureRates = {};
    world.note('-- nothing fails from here on');
    if (flavour.hasLazyImports) await container.warmUp();
    const kept = { singleton: new Map(), scoped: new Map() };
    for (const id of flavour.ids) await walk(world, scope, id, kept);
  }
}
