// Draws a graph of services from a seed.
//
// A service has `deps`, which its constructor takes, and `late` ones, which calls give it. Each is `{ kind, to }`, where
// `to` is an index into `services`. Its `making` is `new`, `init`, `make` (a factory) or `open` (an async factory).
import { mix } from './mix.mjs';
import { isMadeOnCall, withDecorators } from './model.mjs';
import { Random } from './random.mjs';

/** How many classes there are, and so the most services that a graph can have. */
export const CLASS_COUNT = 14;

const KINDS = ['ref', 'ref', 'ref', 'ref', 'closure', 'iterator', 'locator', 'factory', 'tagged', 'ambient'];

export function generate(seed) {
  const random = new Random(seed);
  const count = 4 + random.below(CLASS_COUNT - 3);
  const shape = {
    count,
    // No service before this index leads to a scoped one, or few graphs would build.
    firstScoped: random.chance(0.6) ? 1 + random.below(count) : count,
    async: random.pick([0, 0.2, 0.4]),
    lazy: random.pick([0, 0.15, 0.3]),
    cycle: random.pick([0, 0.15, 0.35]),
    transient: random.pick([0, 0.2, 0.4]),
  };
  const services = Array.from({ length: count }, (_, index) => drawService(random, shape, index));
  for (const service of services) drawDependencies(random, shape, services, service);

  const isReplaceable = (service) => !service.consumer && !isMadeOnCall(services, service);
  for (const service of services) {
    if (isReplaceable(service) && !service.ambient && random.chance(0.15)) {
      service.decorator = drawDecorator(random, shape, service);
    }
  }

  const publics = services.filter((service) => service.public);
  const only = publics.filter(() => random.chance(0.4));
  const overridden = random.chance(0.4) ? publics.filter((each) => isReplaceable(each) && random.chance(0.25)) : [];
  const idsOf = (list) => list.map(({ id }) => id);
  const graph = {
    seed,
    // The other graphs use no feature that a dump has to pay for, and so take other paths through the runtime.
    isMixed: seed % 4 !== 0,
    levels: [],
    environments: [{}],
    services,
    byId: new Map(withDecorators(services).map((each) => [each.id, each])),
    publics: idsOf(publics),
    only: idsOf(only.length > 0 ? only : publics.slice(-1)),
    overridden: idsOf(overridden),
  };
  if (graph.isMixed) mix(random, graph);
  return graph;
}

function drawService(random, shape, index) {
  const service = { index, id: `s${index}`, deps: [], late: [], after: [] };
  const sharedLifetime = index >= shape.firstScoped ? 'scoped' : 'singleton';
  service.public = index === shape.count - 1 || random.chance(0.6);
  service.lifetime = random.chance(shape.transient) ? 'transient' : sharedLifetime;
  if (random.chance(shape.async)) service.making = random.pick(['open', 'init']);
  else service.making = random.chance(0.2) ? 'make' : 'new';
  service.lazy = service.making === 'new' && random.chance(shape.lazy);
  service.consumer = service.lifetime === 'transient' && random.chance(0.3);
  service.ambient = service.lifetime === 'scoped' && random.chance(0.3);
  if (service.lifetime === 'singleton' && random.chance(0.25)) service.tag = { priority: random.below(3) };
  return service;
}

function drawDependencies(random, shape, services, service) {
  const visible = services.filter(({ index }) => service.index >= shape.firstScoped || index < shape.firstScoped);
  const earlier = visible.filter(({ index }) => index < service.index);
  const shared = visible.filter(({ lifetime }) => lifetime !== 'transient');
  const maybeCyclic = () => random.pick(random.chance(shape.cycle) && shared.length > 0 ? shared : earlier);

  for (let left = random.below(4); left > 0; left--) {
    const kind = random.pick(KINDS);
    const target = kind === 'ref' || kind === 'factory' ? random.pick(earlier) : maybeCyclic();
    if (kind === 'tagged') {
      service.deps.push({ kind });
    } else if (kind === 'ambient') {
      const ambient = random.pick(services.filter((each) => each.ambient));
      if (ambient && service.lifetime === 'singleton') service.deps.push({ kind, to: ambient.index });
    } else if (target) {
      service.deps.push({ kind: kind === 'ref' && random.chance(0.15) ? 'alias' : kind, to: target.index });
    }
  }

  const laterLazy = shared.filter(({ lazy, index }) => lazy && index > service.index);
  if (laterLazy.length > 0 && random.chance(shape.cycle)) {
    service.deps.push({ kind: 'ref', to: random.pick(laterLazy).index });
  }
  if ((service.making === 'new' || service.making === 'init') && random.chance(0.35)) {
    const target = service.lifetime === 'transient' ? random.pick(earlier) : maybeCyclic();
    if (target) service.late.push({ kind: 'ref', to: target.index });
  }
}

/** Its `index` only chooses its class. */
function drawDecorator(random, shape, { index, lifetime }) {
  return {
    index: random.below(CLASS_COUNT),
    id: `d${index}`,
    lifetime,
    making: random.chance(shape.async) ? 'open' : 'new',
    deps: [{ kind: 'inner', to: index }],
    late: [],
    after: [],
  };
}
