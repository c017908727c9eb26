import assert from 'node:assert/strict';
import { types } from 'node:util';
import fc from 'fast-check';
import { depthNeeded, isDeferred, LEVELS, reachability, type Graph } from './graph-model.js';
import { nextTurn } from './parts.js';

/** The container, three scopes and their two tenants. Each lists the source that keeps its instances of each level. */
const SOURCES = [[0], [0, 4, 1], [0, 4, 2], [0, 5, 3], [0, 4], [0, 5]];

const steps = fc.record({
  action: fc.constantFrom('get', 'get', 'getAsync', 'getAsync', 'getAsync', 'warmUp', 'succeed', 'settle'),
  source: fc.nat(SOURCES.length - 1),
  service: fc.nat(20),
  ticks: fc.nat(30),
});

/** What is done with one container, and what goes wrong. */
export const runs = fc.record({
  steps: fc.array(steps, { minLength: 1, maxLength: 8 }),
  overrides: fc.array(fc.nat(20), { maxLength: 2 }),
  /** Which of the constructors, setters, `init` methods and outcomes throw, counted as they run. */
  failures: fc.array(fc.nat(12), { maxLength: 3 }),
  delays: fc.array(fc.nat(25), { minLength: 1, maxLength: 4 }),
  disposal: fc.option(fc.record({ after: fc.nat(7), source: fc.nat(SOURCES.length - 1) }), { freq: 2 }),
  /** Whether services use their lazy arguments and proxies as soon as they have them, or when disposed of. */
  touch: fc.constantFrom('never', 'never', 'start', 'call', 'dispose'),
});

const supplied = ([kind, , value]) =>
  kind === 'closure' ? value() : kind === 'iterator' ? [...value][0] : kind === 'locator' ? value.get('only') : value;

async function ticks(count: number) {
  while (count-- > 0) await undefined;
}

/** Runs a script. Time passes in microtasks, so what has not settled by the next turn hangs. */
export class Trial {
  readonly parts: any[] = [];
  readonly problems: unknown[] = [];
  readonly given = new Map<number, unknown>();
  readonly kept = new Map<string, unknown>();
  /** The scopes whose `succeed()` has been called, and those where it has resolved. */
  readonly succeeding = new Set<number>();
  readonly succeeded = new Set<number>();
  readonly reaches;
  events = 0;
  pauses = 0;
  pending = 0;
  touching = 0;
  disposing = false;

  constructor(
    readonly graph: Graph,
    readonly script,
    readonly module,
    readonly seen: Set<string>,
  ) {
    this.reaches = reachability(graph);
  }

  // What the services call.

  constructed(part) {
    this.expect(!this.given.has(part.index), `s${part.index} was built, though given`);
    this.mayFail();
    this.parts.push(part);
  }

  linked(part, link) {
    this.mayFail();
    part.links.push(link);
    if (this.script.touch === 'call') this.touch([link]);
  }

  async start(part) {
    part.busy = true;
    try {
      // What cannot lead back to it is there for it to use, however lazily it is reached.
      if (this.script.touch === 'start') this.useAll(part);
      await this.pause();
      this.mayFail();
      part.started = true;
    } finally {
      part.busy = false;
    }
  }

  async tell(part, outcome: string) {
    this.expect(!part.outcome, `s${part.index} had two outcomes`);
    this.expect(!part.disposals, `s${part.index} had its outcome after its disposal`);
    part.outcome = outcome;
    this.seen.add(outcome);
    await this.pause();
    if (outcome === 'commit') this.mayFail();
  }

  async dispose(part) {
    this.expect(!part.disposals, `s${part.index} was disposed of twice`);
    part.disposals = 1;
    for (const user of this.parts) {
      const holds = user.links.some(([kind, , value]) => !isDeferred(kind) && value === part);
      if (!holds || this.reaches(part.index, user.index) || this.script.touch === 'dispose') continue;
      const isCallers = this.graph.nodes[user.index].lifetime === 'transient' && !user.disposals && !user.busy;
      this.expect(user.disposed || isCallers, `s${part.index} was disposed of before s${user.index}`);
    }
    if (this.script.touch === 'dispose' && this.disposing && this.parts.length < 100) {
      try {
        this.touch(part.links);
      } catch (error) {
        this.expect(error.code !== undefined, error);
      }
    }
    await this.pause();
    part.disposed = true;
    this.seen.add('disposed');
  }

  pause() {
    return ticks(this.script.delays[this.pauses++ % this.script.delays.length]);
  }

  mayFail() {
    if (this.script.failures.includes(this.events++)) throw new Error('injected');
  }

  touch(links) {
    if (this.touching > 2) return;
    this.touching++;
    try {
      for (const link of links) supplied(link).unwrap();
    } finally {
      this.touching--;
    }
  }

  useAll(user) {
    const due = new Map([[user.index, user]]);
    for (const part of due.values()) {
      for (const link of part.links) {
        if (due.has(link[1]) || this.reaches(link[1], user.index)) continue;
        due.set(link[1], supplied(link).unwrap()[0]);
      }
    }
  }

  // The rules.

  expect(holds: unknown, problem: unknown) {
    if (!holds) this.problems.push(problem);
  }

  /** Without tenants, the last two sources are plain scopes. */
  ownerOf(source: number, lifetime: string) {
    return SOURCES[source][LEVELS.indexOf(lifetime)] ?? source;
  }

  /** All that `first` leads to is wired, started, alive and, unless transient, the only one of its kind. */
  check(first, index: number, source: number) {
    const due: [any, number][] = [[first, index]];
    const done = new Set();
    for (const [value, at] of due) {
      const { lifetime, making, edges } = this.graph.nodes[at];
      if (this.given.has(at)) assert.equal(value, this.given.get(at));
      if (this.given.has(at) || making === 'synthetic') continue;
      assert.equal(types.isProxy(value), making === 'lazy');
      const [part] = value.unwrap();
      assert.deepEqual(
        [part.index, part.links.length, part.started, part.disposals],
        [at, edges.length, making === 'init' || undefined, undefined],
      );
      if (lifetime !== 'transient') {
        const owner = this.ownerOf(source, lifetime);
        assert.ok((this.kept.get(`${at} ${owner}`) ?? part) === part, `a second s${at}`);
        assert.equal((part.owner ??= owner), owner, `s${at} crossed scopes`);
        this.kept.set(`${at} ${owner}`, part);
      }
      if (done.has(lifetime === 'transient' ? at : part)) continue;
      done.add(lifetime === 'transient' ? at : part);
      for (const link of part.links) due.push([supplied(link), link[1]]);
    }
  }

  attempt(work: () => unknown, allowed: string[]) {
    const { touch } = this.script;
    const early = touch === 'call' ? ['CIRCULAR_REFERENCE', 'ASYNC_SERVICE'] : [];
    this.pending++;
    void (async () => work())()
      .catch((error) => {
        this.seen.add(error.code);
        const isInjected = (error.code === 'CONSTRUCTION_FAILED' ? error.cause : error).message === 'injected';
        const isLate = error.code === 'DISPOSED' && this.disposing;
        this.expect(isInjected || isLate || [...allowed, ...early].includes(error.code), error);
      })
      .finally(() => this.pending--);
  }

  ask(sources, { action, source, service }) {
    const { nodes } = this.graph;
    const index = service % nodes.length;
    const needsScope = depthNeeded(this.graph, index) >= SOURCES[source].length;
    const allowed = [needsScope && 'SCOPE_REQUIRED', action === 'get' && 'ASYNC_SERVICE'];
    this.attempt(async () => {
      const value = action === 'get' ? sources[source].get(`s${index}`) : await sources[source].getAsync(`s${index}`);
      if (!this.disposing) this.check(value, index, source);
      this.seen.add('got');
    }, allowed as string[]);
  }

  succeed(sources, source: number) {
    this.succeeding.add(source);
    this.attempt(async () => {
      await sources[source].succeed();
      this.succeeded.add(source);
    }, []);
  }

  /** What a scope has given was built, and so has to have had the outcome of that scope. */
  checkOutcomes() {
    for (const { index, owner, outcome } of this.parts) {
      if (owner === undefined || !this.graph.nodes[index].hasOutcome) continue;
      const allowed = [this.succeeding.has(owner) && 'commit', !this.succeeded.has(owner) && 'rollback'];
      assert.ok(allowed.includes(outcome), `s${index} had the outcome ${outcome}`);
    }
  }

  async settle() {
    await nextTurn();
    assert.equal(this.pending, 0, 'a call hangs');
    if (this.problems.length > 0)
      throw this.problems[0] instanceof Error ? this.problems[0] : new Error(`${this.problems}`);
  }

  async run(createContainer) {
    const { graph, script } = this;
    this.module.world.trial = this;
    const standIn = () => {
      const value = { links: [], unwrap: () => [value], [Symbol.dispose]: () => this.problems.push('not ours') };
      return value;
    };
    const provided = (lifetime: string) =>
      graph.nodes.flatMap((node, at) =>
        node.making === 'synthetic' && node.lifetime === lifetime ? [[`s${at}`, standIn()]] : [],
      );
    for (const at of script.overrides) if (graph.nodes[at]) this.given.set(at, standIn());
    const overrides = [...this.given].map(([at, value]) => [`s${at}`, value]);
    const container = await createContainer({ overrides, provide: provided('singleton') });
    // A graph with no tenants declares no levels, and has other scopes in their place.
    const hasTenants = graph.nodes.some(({ lifetime }) => lifetime === 'tenant');
    const open = (parent, level: string) => parent.createScope({ level, provide: provided(level) });
    const tenants = [4, 5].map(() => open(container, hasTenants ? 'tenant' : 'scoped'));
    const scopes = [0, 0, 1].map((at) => open(hasTenants ? tenants[at] : container, 'scoped'));
    const sources = [container, ...scopes, ...tenants];
    const dispose = (source: number) => {
      this.disposing = true;
      this.attempt(() => sources[source].dispose(), []);
    };

    for (const [at, step] of script.steps.entries()) {
      if (step.action === 'settle') await this.settle();
      else if (step.action === 'warmUp') this.attempt(() => container.warmUp(), []);
      else if (step.action === 'succeed') this.succeed(sources, step.source || 1);
      else this.ask(sources, step);
      await ticks(step.ticks);
      if (script.disposal?.after === at) dispose(script.disposal.source);
    }
    await this.settle();

    // Whatever failed before, everything can be had now.
    this.events = Infinity;
    for (const service of graph.nodes.keys()) this.ask(sources, { action: 'getAsync', source: 1, service });
    await this.settle();

    dispose(0);
    await this.settle();
    this.checkOutcomes();
    // A transient is the caller's, unless it went into a service that is not.
    const owned = new Set(this.parts.filter(({ index }) => graph.nodes[index].lifetime !== 'transient'));
    for (const { index, disposed, links } of owned) {
      assert.ok(disposed, `s${index} was never disposed of`);
      for (const [, , value] of links) if (this.parts.includes(value)) owned.add(value);
    }
  }
}
