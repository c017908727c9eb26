// Mixes conditions, starting, levels and outcomes into a graph that `generate.mjs` drew.
//
// A switch is a service whose `making` is `switch` and whose `deps` are its cases. As it keeps no instance, its
// lifetime is `transient`. `after` has a service's `depends_on`.
import { inferLifetimes, longestAllowed, shorten } from './lifetimes.mjs';
import { isMadeOnCall, leads, outermost, withDecorators } from './model.mjs';
import { CONDITIONS, edgesToOff } from './refusals.mjs';

const ENVIRONMENTS = 3;

export function mix(random, graph) {
  const rates = {
    switch: random.pick([0, 0.2, 0.4]),
    if: random.pick([0, 0.2, 0.4]),
    auto: random.pick([0, 0.3, 0.8]),
  };
  for (const service of graph.services) if (random.chance(rates.switch)) drawSwitch(random, graph, service);
  const built = graph.services.filter(({ making }) => making !== 'switch');
  for (const service of built) drawReferences(random, graph, service);
  drawLifetimes(random, graph, built, rates.auto);
  for (const service of built) if (service.lifetime === 'singleton') drawSingleton(random, graph, service);
  drawConditions(random, graph, rates.if);
  if (rates.switch || rates.if) {
    graph.environments = Array.from({ length: ENVIRONMENTS }, () => drawEnvironment(random, graph));
  }
}

const takesCalls = ({ making }) => making === 'new' || making === 'init';

function drawSwitch(random, { services }, service) {
  const earlier = services.slice(0, service.index).filter((each) => !isMadeOnCall(services, each));
  if (earlier.length < 2 || service.lazy || service.ambient || isMadeOnCall(services, service)) return;
  // The case with no key is the default.
  const keys = random.chance(0.4) ? ['x', 'y', undefined] : ['x', 'y'];
  const deps = keys.map((key) => ({ kind: 'case', key, to: random.pick(earlier).index }));
  Object.assign(service, { making: 'switch', lifetime: 'transient', consumer: false, deps, late: [] });
}

function drawReferences(random, { services }, service) {
  const earlier = services.slice(0, service.index);
  const add = (list, kind, chance, targets = earlier) => {
    if (targets.length > 0 && random.chance(chance)) list.push({ kind, to: random.pick(targets).index });
  };
  add(service.deps, 'optional', 0.15);
  add(service.deps, 'list', 0.15);
  const shared = earlier.filter(({ lifetime }) => lifetime !== 'transient');
  add(service.after, 'after', 0.2, shared);
  const plain = earlier.filter(({ ambient }) => !ambient);
  if (takesCalls(service)) add(service.late, 'promise', 0.15, plain);
  if (service.decorator) add(service.decorator.deps, 'ref', 0.4);
  if (random.chance(0.4)) service.deps.push({ kind: 'variable' });
  // Its holder may be given a longer lifetime, and then it only works while a scope is current.
  for (const dep of service.deps) if (dep.kind === 'closure' && services[dep.to].ambient) dep.kind = 'ambient';
}

function drawLifetimes(random, graph, built, autoRate) {
  graph.levels = random.pick([[], ['tenant'], ['tenant', 'connection'], ['tenant', 'connection']]);
  const levels = [...graph.levels, 'scoped'];
  // Levels take more services in scopes than most graphs have.
  const first = random.chance(0.5) ? built.length / 3 : Infinity;
  const scoped = built.filter(
    ({ lifetime, tag }, at) => lifetime === 'scoped' || (lifetime === 'singleton' && !tag && at > first),
  );
  for (const [at, service] of scoped.entries()) {
    service.lifetime = levels[Math.floor(((at + random.next()) / scoped.length) * levels.length)];
    if (service.decorator) service.decorator.lifetime = service.lifetime;
  }
  const shared = withDecorators(graph.services).filter(({ lifetime }) => lifetime !== 'transient');
  for (const service of shared) {
    service.outcome = service.lifetime !== 'singleton' && random.chance(0.6);
    service.isAuto = !service.ambient && random.chance(autoRate);
  }
  inferLifetimes(graph);
  shorten(graph, shared);
  // In a few graphs one service lives a level too long for what it holds, for the build to refuse.
  const holders = shared.filter((each) => !each.ambient && longestAllowed(graph, each) !== 'singleton');
  const moved = random.chance(0.15) && random.pick(holders);
  if (moved) {
    moved.lifetime = levels[levels.indexOf(longestAllowed(graph, moved)) - 1] ?? 'singleton';
    moved.isAuto = false;
    moved.outcome &&= moved.lifetime !== 'singleton';
  }
  inferLifetimes(graph);
}

function drawSingleton(random, graph, service) {
  if (random.chance(0.4)) service.start = random.chance(0.8) ? 'run' : true;
  service.stop = random.chance(service.start ? 0.8 : 0.2);

  // Its scopes are opened in the container, and so have no level between.
  const outer = withDecorators(graph.services).filter(({ lifetime }) => graph.levels.includes(lifetime));
  const member = random.pick(
    graph.services.filter((each) => !outer.some((other) => leads(graph, outermost(each), other))),
  );
  if (member && takesCalls(service) && !isMadeOnCall(graph.services, service) && random.chance(0.2)) {
    service.late.push({ kind: 'scopedLocator', to: member.index });
  }
}

function drawConditions(random, graph, rate) {
  for (const service of graph.services) {
    if (random.chance(rate)) service.condition = random.pick(CONDITIONS);
    if (service.decorator && random.chance(rate * 2)) service.decorator.condition = random.pick(CONDITIONS);
  }
  // A few graphs keep what could require an off service, for the build to refuse.
  if (random.chance(0.15)) return;
  for (let edge; (edge = edgesToOff(graph)[0]);) {
    const { holder, dep, service } = edge;
    if (!holder.condition && !holder.isCopy && random.chance(0.4)) holder.condition = service.condition;
    else if (dep.kind === 'ref' && holder.deps.includes(dep)) dep.kind = 'optional';
    else service.condition = undefined;
  }
}

function drawEnvironment(random, { services }) {
  const switches = services.filter(({ making }) => making === 'switch');
  return Object.fromEntries([
    ...CONDITIONS.map((name) => [name, random.pick(['0', '1'])]),
    ...switches.map(({ id, deps }) => [`CASE_${id}`, random.pick(deps).key ?? 'other']),
  ]);
}

/** The names of the features that a graph has. */
export function featuresOf({ services }) {
  return withDecorators(services).flatMap((service) => [
    ...['condition', 'start', 'stop', 'outcome', 'isAuto'].filter((setting) => service[setting]),
    ...[...service.deps, ...service.late, ...service.after].map(({ kind }) => kind),
    ...(service.decorator?.condition ? ['conditionalDecorator'] : []),
    service.lifetime,
  ]);
}
