import { brief, Injected, isInjected } from './errors.mjs';
import { copyOf, leads, outermost } from './model.mjs';

const nextTurn = () => new Promise(setImmediate);

/** The two moments at which some services call their closures. A third of the closures are called at neither. */
const [WHEN_BUILT, WHEN_DISPOSED] = [0, 1];

/** What the services of one round report to. It delays them, makes them fail, and checks each event as it happens. */
export class World {
  /** What has happened to each instance. */
  records = new Map();
  /** Each is `{ kind, text }`. */
  problems = [];
  /** Every event, in order. Its length is the clock. */
  log = [];
  /** What the container gave to a caller, who has to dispose of it if it is not shared. */
  handed = [];
  failures = 0;
  /** How many of the failures were of a construction. */
  failedBuilds = 0;
  /** Whether `container.start()` has resolved. */
  hasStarted = false;
  /** When the container's disposal was first asked for. */
  closingAt;
  /** Called, if it is set, just after a service's `start` begins. */
  onStart;
  /** How many delays are under way. While there is one, a promise that has not settled does not hang. */
  #delays = 0;

  /** `failureRates` has the chance that a `construct`, `call`, `init`, `hook`, `dispose` or `import` fails. */
  constructor(deployment, random, failureRates = {}) {
    Object.assign(this, { graph: deployment.graph, deployment, random, failureRates });
    /** What may be built and imported just now. */
    this.allowed = deployment.needed;
  }

  /** Gives the time of the event. */
  note(text) {
    return this.log.push(text);
  }

  problem(kind, text) {
    this.problems.push({ kind, text });
    this.note(`!! ${kind}: ${text}`);
  }

  hand(value) {
    this.handed.push(value);
    return value;
  }

  /** The records of the services that an instance holds directly. */
  heldBy(instance) {
    return [...instance.deps, ...instance.late]
      .flat()
      .map((dep) => this.records.get(dep))
      .filter(Boolean);
  }

  /** The record of a service's newest instance that is not a copy. */
  latest(service) {
    return [...this.records.values()].findLast((each) => each.service === service && !each.instance.given);
  }

  async start(container) {
    await container.start();
    this.hasStarted = true;
    for (const service of this.deployment.needed) {
      if (!service.start || service.isCopy) continue;
      const record = this.latest(service);
      if (!(service.start === true ? record : record?.hooks.start?.ended)) this.problem('not-started', service.id);
    }
  }

  close(container) {
    this.closingAt ??= this.log.length;
    return container.dispose();
  }

  // Time.

  async pause() {
    this.#delays++;
    for (let left = this.random.below(4); left > 0; left--) await (this.random.chance(0.5) ? nextTurn() : undefined);
    this.#delays--;
  }

  /** For work that takes real time, such as reading a file. */
  waitFor(promise) {
    this.#delays++;
    return promise.finally(() => this.#delays--);
  }

  /** Waits until `turns()` turns of the event loop have passed with no delay under way. */
  async idle(turns) {
    for (let passed = 0; passed < turns(); passed = this.#delays > 0 ? 0 : passed + 1) await nextTurn();
  }

  /** Waits for a round's work, and for whatever it left running. */
  async settle(work) {
    let isDone = false;
    work
      .catch((error) => this.problem(`threw-${error.code ?? error.name}`, brief(error)))
      .finally(() => (isDone = true));
    await this.idle(() => (isDone ? 12 : 3000));
    if (!isDone) this.problem('hang', 'a promise never settled');
  }

  // What the services and the lazy dumps call.

  built(instance) {
    for (const closure of this.#closuresCalled(instance, WHEN_BUILT)) this.hand(closure());
    this.#maybeFail('construct', instance.name);
    const service = this.graph.byId.get(instance.name);
    const label = `${instance.name}#${this.records.size}`;
    const [builtAt, after] = [this.note(`new ${label}`), this.#awaitedBy(service, label)];
    this.records.set(instance, { instance, service, label, builtAt, after, hooks: {}, disposals: 0, inits: 0 });
    if (!this.allowed.has(instance.given ? copyOf(service) : service)) this.problem('built-unneeded', label);
    for (const dep of this.heldBy(instance)) {
      if (dep.disposals) this.problem('built-with-disposed', `${label} got ${dep.label}`);
      if (dep.service.making === 'init' && !dep.isReady && !leads(this.graph, dep.service, service)) {
        this.problem('injected-before-init', `${label} got ${dep.label}`);
      }
    }
  }

  called(instance) {
    this.#maybeFail('call', instance.name);
  }

  async init(instance) {
    const record = this.records.get(instance);
    if (++record.inits > 1) this.problem('init-twice', record.label);
    this.note(`init ${record.label}`);
    record.isStarting = true;
    await this.pause();
    record.isStarting = false;
    this.#maybeFail('init', record.label);
    record.isReady = true;
  }

  /** `kind` is `start`, `stop` or `outcome`. */
  async hook(instance, kind, method) {
    const record = this.records.get(instance);
    const { service, label, hooks } = record;
    if (hooks[kind]) this.problem(`${kind}-twice`, label);
    if (instance.given) this.problem(`${kind}-of-a-copy`, label);
    if (record.disposals) this.problem(`${kind}-after-disposal`, label);
    if (service.making === 'init' && !record.isReady) this.problem(`${kind}-before-init`, label);
    const call = (hooks[kind] = { method, began: this.note(`${method} ${label}`), failed: true });
    if (kind === 'start' && call.began > this.closingAt) this.problem('started-while-closing', label);
    // Called from within a hook, `dispose()` would not wait, since the hook may be awaiting it.
    if (kind === 'start' && this.onStart) queueMicrotask(this.onStart);
    await this.pause();
    call.ended = this.note(`${method} ends ${label}`);
    this.#maybeFail('hook', label);
    call.failed = false;
  }

  async dispose(instance) {
    const record = this.records.get(instance);
    if (!record) return this.problem('disposed-of-a-stranger', instance.name);
    if (++record.disposals > 1) this.problem('disposed-twice', record.label);
    if (record.isStarting) this.problem('disposed-during-init', record.label);
    if (Object.values(record.hooks).some(({ ended }) => !ended)) this.problem('disposed-during-hook', record.label);
    record.disposalBegan = this.note(`dispose ${record.label}`);
    for (const closure of this.#closuresCalled(instance, WHEN_DISPOSED)) this.#callInDisposer(closure, record);
    await this.pause();
    record.disposalEnded = this.note(`disposed ${record.label}`);
    this.#maybeFail('dispose', record.label);
  }

  async import(load, file) {
    this.#expectNeeded(file);
    await this.pause();
    this.#maybeFail('import', file);
    return this.waitFor(load());
  }

  require(load, file) {
    this.#expectNeeded(file);
    this.#maybeFail('import', file);
    return load();
  }

  #expectNeeded(file) {
    const isNeeded = [...this.allowed].some(({ index, making }) => making !== 'switch' && file === `./n${index}.mjs`);
    if (!isNeeded && file !== './pad.mjs') this.problem('imported-unneeded', file);
  }

  /** The records of the singletons in a service's `depends_on`, which have to be ready by now. */
  #awaitedBy(service, label) {
    const { graph, deployment } = this;
    return service.after.flatMap(({ to }) => {
      const named = graph.services[to];
      const target = deployment.outermost(named);
      if (!deployment.isOn(named) || deployment.isOverridden(named)) return [];
      if (target.lifetime !== 'singleton' || target.lazy || leads(graph, outermost(named), service)) return [];
      const record = this.latest(target);
      if (record && (target.making !== 'init' || record.isReady)) return [record];
      this.problem('built-before-depends-on', `${label} before ${target.id}`);
      return [];
    });
  }

  #maybeFail(event, label) {
    if (!this.random.chance(this.failureRates[event] ?? 0)) return;
    this.failures++;
    if (event !== 'hook' && event !== 'dispose') this.failedBuilds++;
    this.note(`${event} fails ${label}`);
    throw new Injected(`${event} ${label}`);
  }

  /** None of them leads back to the instance. */
  #closuresCalled(instance, moment) {
    if (instance.given) return [];
    const { graph } = this;
    const service = graph.byId.get(instance.name);
    return instance.deps.filter((_, at) => {
      const { kind, to } = service.deps[at];
      const isDue = kind === 'closure' && (service.index + at) % 3 === moment;
      return isDue && !leads(graph, outermost(graph.services[to]), service);
    });
  }

  #callInDisposer(closure, { label }) {
    try {
      const dep = this.records.get(this.hand(closure()));
      if (dep?.disposals && dep.service.lifetime !== 'transient') {
        this.problem('disposer-got-disposed', `${label} got ${dep.label}`);
      }
    } catch (error) {
      if (!isInjected(error) && !this.failures) this.problem(`disposer-got-${error.code}`, `${label}: ${brief(error)}`);
    }
  }
}
