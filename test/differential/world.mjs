import { brief, Injected, isInjected } from './errors.mjs';
import { leads, outermost } from './model.mjs';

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
  /** How many delays are under way. While there is one, a promise that has not settled does not hang. */
  #delays = 0;

  /** `failureRates` has the chance that a `construct`, `call`, `init`, `dispose` or `import` fails. */
  constructor(graph, random, failureRates = {}) {
    Object.assign(this, { graph, random, failureRates });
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
    return [...instance.deps, ...instance.late].map((dep) => this.records.get(dep)).filter(Boolean);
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
    this.records.set(instance, { instance, service, label, disposals: 0, inits: 0 });
    this.note(`new ${label}`);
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

  async dispose(instance) {
    const record = this.records.get(instance);
    if (!record) return this.problem('disposed-of-a-stranger', instance.name);
    if (++record.disposals > 1) this.problem('disposed-twice', record.label);
    if (record.isStarting) this.problem('disposed-during-init', record.label);
    record.disposalBegan = this.note(`dispose ${record.label}`);
    for (const closure of this.#closuresCalled(instance, WHEN_DISPOSED)) this.#callInDisposer(closure, record);
    await this.pause();
    record.disposalEnded = this.note(`disposed ${record.label}`);
    this.#maybeFail('dispose', record.label);
  }

  async import(load, file) {
    await this.pause();
    this.#maybeFail('import', file);
    return this.waitFor(load());
  }

  require(load, file) {
    this.#maybeFail('import', file);
    return load();
  }

  #maybeFail(event, label) {
    if (!this.random.chance(this.failureRates[event] ?? 0)) return;
    this.failures++;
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
