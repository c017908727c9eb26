import { audit } from './audit.mjs';
import { levelsFor } from './model.mjs';
import { Place } from './place.mjs';
import { Random } from './random.mjs';
import { walk } from './walk.mjs';
import { World } from './world.mjs';

/** A round in which nothing fails. `shapes` has what each public service led to, as text. */
export async function calmRound(flavour, deployment, seed) {
  const world = (globalThis.world = new World(deployment, new Random(seed)));
  const shapes = {};
  await world.settle(play(world, flavour, shapes));
  return { world, shapes };
}

async function play(world, flavour, shapes) {
  const { graph, deployment, random } = world;
  await checkVariables(world, flavour);
  const container = await world.waitFor(flavour.create(deployment.options));
  container.checkEnv();
  const ids = await idsThatAreOn(world, container, flavour.ids);

  const parents = new Place(world, container).nest(graph.levels);
  const parentFor = (...wanted) => {
    const levels = wanted.flatMap((id) => levelsFor(graph, id));
    return random.pick(parents.filter((each) => each.covers(levels.filter((level) => level !== 'scoped'))));
  };
  if (graph.isMixed) {
    const first = random.pick(ids);
    if (first && random.chance(0.5)) await getFirst(world, parentFor(first).open(), first);
    if (random.chance(0.7)) await world.start(container);
  }
  await Promise.all([0, 1, 2].map(() => getAllAtOnce(world, parentFor(...ids).open(), ids)));
  if (flavour.hasLazyImports || (graph.isMixed && random.chance(0.5))) await warmUp(world, container);

  for (const id of ids) {
    const visit = async (place) => (shapes[id] = await walk(world, place, id));
    if (graph.isMixed && random.chance(0.3)) await parentFor(id).runInScope(visit);
    else await visitAndMaybeEnd(world, parentFor(id).open(), visit);
  }
  for (const parent of parents.slice(1).reverse()) await visitAndMaybeEnd(world, parent, () => undefined);
  await world.close(container);
  audit(world);
}

/** Given only its conditions, a container has to ask for the variables of what is needed, and no others. */
async function checkVariables(world, flavour) {
  const { conditions, options, variables } = world.deployment;
  if (variables.length === 0) return;
  const container = await world.waitFor(flavour.create({ ...options, env: conditions }));
  let asked = [];
  try {
    container.checkEnv();
  } catch (error) {
    asked = [...new Set(error.message.match(/OF_\w+/g))].sort();
  }
  if (`${asked}` !== `${variables}`) world.problem('variables-differ', `asked for [${asked}], not [${variables}]`);
}

async function idsThatAreOn(world, container, ids) {
  const on = ids.filter((id) => world.deployment.isOn(world.graph.byId.get(id)));
  for (const id of ids) {
    if (container.has(id) !== on.includes(id)) world.problem('has-differs', `has(${id}) is ${container.has(id)}`);
    if (on.includes(id)) continue;
    const code = await container.runInScope((scope) => scope.getAsync(id)).catch((error) => error.code);
    if (code !== 'SERVICE_OFF') world.problem('off-given', id);
  }
  return on;
}

async function getFirst(world, place, id) {
  world.allowed = world.deployment.preparedFor(world.graph.byId.get(id));
  place.claim(world.hand(await place.source.getAsync(id)));
  world.allowed = world.deployment.needed;
}

async function warmUp(world, container) {
  await container.warmUp();
  for (const service of world.deployment.needed) {
    if (service.lifetime === 'singleton' && !service.lazy && !world.latest(service)) {
      world.problem('not-warmed-up', service.id);
    }
  }
}

async function getAllAtOnce(world, place, ids) {
  await Promise.all(
    ids.map(async (id) => {
      await world.pause();
      place.claim(world.hand(await place.source.getAsync(id)));
    }),
  );
  await place.source.dispose();
}

/** The other scopes are left for their parents to dispose of. */
async function visitAndMaybeEnd({ graph, random }, place, visit) {
  await visit(place);
  if (graph.isMixed && random.chance(0.5)) await place.succeed();
  if (random.chance(0.5)) await place.source.dispose();
}
