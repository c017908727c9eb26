import fc from 'fast-check';
import { expr, iterator, locator, ref, serviceClosure } from 'kiln-di';

/** Services that tell `world.trial` all that happens to them. A link is `[kind, target, value]`. */
export const WORLD = `
export const world = {};
export class Part {
  constructor(index, ...links) {
    Object.assign(this, { index, links, trial: world.trial });
    this.trial.constructed(this);
  }
  unwrap() { return [this]; }
  set link(link) { this.add(link); }
  add(link) { this.trial.linked(this, link); }
  with(link) { this.add(link); return this; }
  start() { return this.trial.start(this); }
  commit() { return this.trial.tell(this, 'commit'); }
  rollback() { return this.trial.tell(this, 'rollback'); }
  [Symbol.asyncDispose]() { return this.trial.dispose(this); }
}
export async function open(...args) {
  await world.trial.pause();
  return new Part(...args);
}
export class Filler {}`;

/** The lifetimes that share an instance, the longest first. */
export const LEVELS = ['singleton', 'tenant', 'scoped'];

const weighted = (weights: Record<string, number>) =>
  fc.constantFrom(...Object.entries(weights).flatMap(([value, weight]) => Array<string>(weight).fill(value)));
const oneIn = (count: number) => fc.nat(count - 1).map((value) => value === count - 1);

const edges = fc.record({
  to: fc.nat(20),
  backwards: oneIn(3),
  place: weighted({ argument: 3, call: 3, property: 1, wither: 1 }),
  kind: weighted({ direct: 8, closure: 2, iterator: 1, locator: 1, expression: 1 }),
});
const nodes = fc.record({
  lifetime: weighted({ singleton: 6, tenant: 1, scoped: 1, transient: 1, auto: 3 }),
  wouldHaveOutcome: oneIn(2),
  making: weighted({ new: 8, init: 3, lazy: 2, factory: 1, synthetic: 1 }),
  edges: fc.array(edges, { maxLength: 3 }),
  wouldDecorate: oneIn(2),
});

const isInScope = (lifetime: string) => LEVELS.indexOf(lifetime) > 0;

/** `auto` starts as a singleton, and `inferLifetimes` shortens it. */
function lifetimeOf(drawn: string, making: string, allScoped: boolean) {
  if (drawn === 'auto' || (drawn === 'transient' && making === 'synthetic')) return 'singleton';
  return allScoped && drawn === 'singleton' ? 'scoped' : drawn;
}

const drawnGraphs = fc
  .record({ nodes: fc.array(nodes, { minLength: 1, maxLength: 8 }), allScoped: oneIn(4), large: oneIn(20) })
  .map(({ nodes: drawn, allScoped, large }) => ({
    large,
    nodes: drawn.map(({ lifetime, making, wouldDecorate, wouldHaveOutcome, edges: links }, index) => ({
      making,
      isAuto: lifetime === 'auto' && making !== 'synthetic',
      hasOutcome: wouldHaveOutcome && making !== 'synthetic' && isInScope(lifetimeOf(lifetime, making, allScoped)),
      wouldDecorate,
      lifetime: lifetimeOf(lifetime, making, allScoped),
      // Most edges lead to an earlier service, or few graphs would build.
      edges: links
        .filter(({ backwards }) => making !== 'synthetic' && (backwards || index > 0))
        .map(({ to, backwards, place, kind }, at) => ({
          to: to % (backwards ? drawn.length : index),
          place: place === 'property' && at > 0 ? 'call' : place,
          kind,
        })),
    })),
  }));

export type Graph = typeof drawnGraphs extends fc.Arbitrary<infer T> ? T : never;

export const graphs = drawnGraphs.map(inferLifetimes);

/** The place in `LEVELS` of the shortest lifetime that a service leads to, or has itself. */
export function depthNeeded(graph: Graph, index: number) {
  const reaches = reachability(graph);
  const reached = graph.nodes.filter((_, at) => at === index || reaches(index, at));
  return Math.max(0, ...reached.map(({ lifetime }) => LEVELS.indexOf(lifetime)));
}

function inferLifetimes(graph: Graph): Graph {
  const all = graph.nodes.map((node, at) =>
    node.isAuto ? { ...node, lifetime: LEVELS[depthNeeded(graph, at)] } : node,
  );
  return { ...graph, nodes: all };
}

export const isDeferred = (kind: string) => kind !== 'direct' && kind !== 'expression';

/**
 * The service that each decorator decorates, which is one of its direct dependencies. The original is registered under
 * the id that the decorator's consumers ask for, so the model holds only if decoration gives them the decorator.
 */
export function decorations({ nodes: all }: Graph): Map<number, number> {
  const pairs = new Map<number, number>();
  const isFree = (index: number) => all[index].making !== 'synthetic' && ![...pairs].flat().includes(index);
  for (const [index, { wouldDecorate, edges: links }] of all.entries()) {
    const inner = links.find(({ to, kind }) => kind === 'direct' && to !== index && isFree(to));
    if (wouldDecorate && inner && isFree(index)) pairs.set(index, inner.to);
  }
  return pairs;
}

/** Gives the definition of each node. */
export function register(builder, graph: Graph, { Part, open, Filler }) {
  const { nodes: all, large } = graph;
  const pairs = decorations(graph);
  const definitions = [];
  if (all.some(({ lifetime }) => lifetime === 'tenant')) builder.scopes(['tenant']);
  for (const [index, { lifetime, isAuto, making, edges: links }] of all.entries()) {
    const decorator = [...pairs].find(([, inner]) => inner === index)?.[0];
    const definition = builder
      .register(decorator === undefined ? `s${index}` : `decorated${decorator}`, Part)
      .lifetime(isAuto ? 'auto' : lifetime);
    definitions.push(definition);
    if (decorator !== undefined) builder.setAlias(`s${index}`, `s${decorator}.inner`);
    if (pairs.has(index)) definition.decorates(`decorated${index}`);
    if (making === 'synthetic') definition.synthetic();
    else definition.args(index);
    if (making === 'lazy') definition.lazy();
    if (making === 'init') definition.init('start');
    if (making === 'factory') definition.factory(open);
    for (const { to, place, kind } of links) {
      const id = kind === 'direct' && pairs.get(index) === to ? '.inner' : pairs.has(to) ? `decorated${to}` : `s${to}`;
      const wires = {
        direct: () => ref(id),
        closure: () => serviceClosure(id),
        iterator: () => iterator([ref(id)]),
        locator: () => locator({ only: ref(id) }),
        expression: () => expr(`true ? service('${id}') : null`),
      };
      const link = [kind, to, wires[kind]()];
      if (place === 'argument') definition.addArgument(link);
      else if (place === 'property') definition.property('link', link);
      else definition[place](place === 'call' ? 'add' : 'with', link);
    }
  }
  // Enough for a table, whose rows lead into the graph.
  const plain = all.findIndex(({ lifetime }) => lifetime === 'singleton');
  for (let i = 0; large && i < 210; i++)
    builder
      .register(`f${i}`, Filler)
      .args(i > 0 ? ref(`f${i - 1}`) : null, i > 205 && plain >= 0 ? ref(`s${plain}`) : 0);
  return definitions;
}

export function addOutcomes(definitions, { nodes: all }: Graph) {
  for (const [index, { hasOutcome }] of all.entries())
    if (hasOutcome) definitions[index].onSuccess('commit').onFailure('rollback');
}

/** Each edge with when it is needed: to `construct`, to `setUp`, or `later`. */
function timed({ nodes: all }: Graph) {
  return all.flatMap(({ making, edges: links }, from) =>
    links.map(({ to, place, kind }, at) => {
      const beforeWither = links.some((other, after) => other.place === 'wither' && after >= at);
      const when = place === 'argument' || beforeWither ? 'construct' : 'setUp';
      return { from, to, kind, when: making === 'lazy' || isDeferred(kind) ? 'later' : when };
    }),
  );
}

/** Whether one or more edges lead from one service to another. */
export function reachability(graph: Graph, follows: (edge) => boolean = () => true) {
  const links = timed(graph).filter(follows);
  const reached = graph.nodes.map((_, start) => {
    const found = new Set(links.filter(({ from }) => from === start).map(({ to }) => to));
    for (const at of found) for (const { from, to } of links) if (from === at) found.add(to);
    return found;
  });
  return (from: number, to: number) => reached[from].has(to);
}

/** The codes with which the build has to refuse a graph. */
export function reasonsToRefuse(graph: Graph): string[] {
  const all = graph.nodes;
  const some = (test: (index: number) => boolean) => all.some((_, index) => test(index));
  const is = (index: number, word: string) => all[index].lifetime === word || all[index].making === word;
  const ring = (follows) => some((index) => reachability(graph, follows)(index, index));
  const eager = reachability(graph, ({ when }) => when !== 'later');

  const awaitable = ({ when, kind }) => when !== 'later' && kind === 'direct';
  const awaits = reachability(graph, (edge) => awaitable(edge) && is(edge.to, 'transient'));
  const ownAsync = (index: number) => is(index, 'init') || is(index, 'factory');
  const awaitsTransient = (index: number) => some((to) => ownAsync(to) && awaits(index, to));
  const isAsync = (index: number) => ownAsync(index) || awaitsTransient(index);
  const inAsyncKnot = (index: number) => some((other) => isAsync(other) && eager(index, other) && eager(other, index));

  return Object.entries({
    CIRCULAR_REFERENCE:
      ring(({ when }) => when === 'construct') ||
      ring(({ when, from, to }) => when !== 'later' && is(from, 'transient') && is(to, 'transient')),
    CAPTIVE_DEPENDENCY: some(
      (index) => !is(index, 'transient') && depthNeeded(graph, index) > LEVELS.indexOf(all[index].lifetime),
    ),
    ASYNC_CONFLICT:
      timed(graph).some((edge) => !awaitable(edge) && is(edge.to, 'transient') && isAsync(edge.to)) ||
      some((index) => inAsyncKnot(index) && (is(index, 'transient') || is(index, 'factory') || awaitsTransient(index))),
  }).flatMap(([code, applies]) => (applies ? code : []));
}
